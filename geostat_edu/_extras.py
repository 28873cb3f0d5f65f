"""Tell the user how to install an optional part, from the place that this copy came from."""

import importlib.util
import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

_DISTRIBUTION = "geostat-edu"


class MissingExtraError(ImportError):
    """An optional part is not installed. The message is one line, ending on the install command."""


def require(extra: str, *modules: str, purpose: str) -> None:
    """Raise unless all of `modules` can be imported. `purpose` opens the sentence: "Building the book"."""
    missing = [module for module in modules if importlib.util.find_spec(module) is None]
    if missing:
        raise MissingExtraError(
            f"{purpose} needs the '{extra}' extra ({', '.join(missing)} not found). "
            f"Install it with: {install_command(extra)}"
        )


def install_command(extra: str) -> str:
    """The pip command that adds an extra to this environment.

    The project is not on PyPI, where its bare name could fetch a stranger's package, so the command names
    the wheel, folder or repository that pip recorded. If that is gone, it names the extra's own packages.
    """
    from importlib.metadata import PackageNotFoundError, distribution

    try:
        installed = distribution(_DISTRIBUTION)
    except PackageNotFoundError:
        arguments = ["-e", f"{Path(__file__).resolve().parents[1]}[{extra}]"]
    else:
        origin = json.loads(installed.read_text("direct_url.json") or "{}")
        arguments = _from_origin(origin, extra) or _packages_of(installed.requires or [], extra)
    return shell_line([sys.executable, "-m", "pip", "install", *arguments])


def shell_line(words: list[str]) -> str:
    """A command as it is typed on this system."""
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _from_origin(origin: dict, extra: str) -> list[str]:
    from urllib.request import url2pathname

    if "url" not in origin:
        return []
    url = urlsplit(origin["url"])
    if url.scheme == "file":
        path = Path(url2pathname(url.path))
        if not path.exists():
            return []
        if "vcs_info" not in origin:
            editable = ["-e"] if origin.get("dir_info", {}).get("editable") else []
            return [*editable, f"{path}[{extra}]"]
        url = url._replace(netloc="localhost")  # pip 23 refuses a git+file URL that has no host
    address = url.geturl()
    if repository := origin.get("vcs_info"):
        address = f"{repository['vcs']}+{address}@{repository['commit_id']}"
    return [f"{_DISTRIBUTION}[{extra}] @ {address}"]


def _packages_of(requirements: list[str], extra: str) -> list[str]:
    marker = re.compile(rf"""(;| and) *extra == ['"]{re.escape(extra)}['"]""")
    return [marker.sub("", line).strip() for line in requirements if marker.search(line)]
