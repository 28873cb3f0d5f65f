"""New virtual environments, made quickly and offline.

Third-party packages are hard-linked from the running environment, but only those that the project's
requirements reach: an undeclared dependency is as absent here as it would be for a user.
"""

import os
import shutil
import subprocess
import sys
import tomllib
import venv
from importlib.metadata import distribution
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

REPOSITORY = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((REPOSITORY / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def reached_by(*requirements):
    """The names of the third-party distributions that these requirements lead to."""
    seen, waiting = set(), list(map(Requirement, requirements))
    while waiting:
        requirement = waiting.pop()
        name = canonicalize_name(requirement.name)
        for extra in {"", *requirement.extras} - {extra for known, extra in seen if known == name}:
            seen.add((name, extra))
            if name == PROJECT["name"]:
                lines = PROJECT["optional-dependencies"][extra] if extra else PROJECT["dependencies"]
            else:
                lines = distribution(name).requires or []
            needs = map(Requirement, lines)
            waiting += [need for need in needs if not need.marker or need.marker.evaluate({"extra": extra})]
    return {name for name, _ in seen} - {PROJECT["name"]}


def _link(source, target):
    try:
        os.link(source, target)
    except FileExistsError:
        pass
    except OSError:
        shutil.copy2(source, target)


class Environment:
    """A virtual environment, never activated, and an unrelated folder, under a locale that is not UTF-8."""

    def __init__(self, root):
        self.root, self.folder = root / "venv", root / "my folder"
        self.folder.mkdir()
        venv.create(self.root, symlinks=True)
        self.packages = next(self.root.glob("lib/python*/site-packages"))
        self.borrowed = set()
        self.variables = {
            "PATH": os.pathsep.join(
                [os.defpath, *filter(None, [os.path.dirname(shutil.which("git") or "")])]
            ),
            "HOME": str(root),
            "MPLCONFIGDIR": str(root.parent / "matplotlib"),
            "LC_ALL": "C",
            "PYTHONUTF8": "0",
            "PYTHONCOERCECLOCALE": "0",
            "OPENBLAS_NUM_THREADS": "1",
            "PIP_CONFIG_FILE": os.devnull,
            "PIP_NO_INDEX": "1",
            "PIP_DISABLE_PIP_VERSION_CHECK": "1",
        }
        self.borrow("pip")

    def borrow(self, *requirements):
        for name in reached_by(*requirements) - self.borrowed:
            self.borrowed.add(name)
            package = distribution(name)
            tops = {file.parts[0] for file in package.files} - {"..", "__pycache__"}
            for source in (Path(package.locate_file(top)) for top in tops):
                if source.is_dir():
                    shutil.copytree(
                        source, self.packages / source.name, copy_function=_link, dirs_exist_ok=True
                    )
                else:
                    _link(source, self.packages / source.name)
            # Scripts, and Jupyter's kernels, templates and front end, are kept beside the packages.
            for file in (file for file in package.files if file.parts[0] == ".."):
                source = Path(os.path.normpath(file.locate()))
                if source.is_relative_to(sys.prefix) and source.exists():
                    self._borrow_file(source, self.root / source.relative_to(sys.prefix))

    def _borrow_file(self, source, target):
        target.parent.mkdir(parents=True, exist_ok=True)
        if source.parent.name == "bin":
            target.write_bytes(source.read_bytes().replace(os.fsencode(sys.prefix), os.fsencode(self.root)))
            target.chmod(0o755)
        else:
            _link(source, target)

    def start(self, program, *words):
        return subprocess.Popen(
            [self.root / "bin" / program, *map(str, words)],
            cwd=self.folder,
            env=self.variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )

    def run(self, *words, succeeds=True):
        with self.start(*words) as process:
            try:
                printed = process.communicate(timeout=900)[0]
            finally:
                process.kill()
        assert (process.returncode == 0) == succeeds and "Traceback" not in printed, printed
        return printed
