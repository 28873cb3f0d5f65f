"""The student kit: one zip with the engine as a wheel, the chapters and the exercises.

The wheel is assembled from this install's own files, so that making a kit needs no checkout and no network.
It leaves out the autograder, and nothing is read from a course's folder, where the secret is.
"""

import base64
import hashlib
import io
import json
import re
import zipfile
from importlib.metadata import distribution
from pathlib import Path

from . import __version__
from ._course import files_under, material
from ._workspace import course_files
from .data._errors import FileError
from .data._output import replacing

_PACKAGE = Path(__file__).resolve().parent
_WHEEL = f"geostat_edu-{__version__}-py3-none-any.whl"
_INSTRUCTORS_ONLY = (
    "geostat_edu/_kit.py",
    "geostat_edu/practice/authoring.py",
    "geostat_edu/practice/notebooks.py",
)
_WORKED = re.compile(r"(BEGIN|END) (SOLUTION|HIDDEN TESTS|MARK SCHEME)")

_README = f"""\
Geostatistics: the student kit

You need Python 3.11 or later. Unpack this folder, open a terminal in it, and type:

  Windows (Command Prompt)        macOS and Linux
  py -m venv .venv                python3 -m venv .venv
  .venv\\Scripts\\activate          source .venv/bin/activate

Then, on any system:

  python -m pip install "./{_WHEEL}[lab]"
  geostat-edu lab .

JupyterLab opens on a start page. Next time, only the activate line and the last line are needed.
"""


def make_kit(out: Path) -> Path:
    """Write the kit to `out`, a .zip file."""
    if out.suffix.lower() != ".zip":
        raise FileError(f"{out}: the kit's name must end in .zip.")
    files = course_files()
    for name, content in files.items():
        if name.endswith(".ipynb") and _holds_answers(name, content):
            raise FileError(f"{name} holds a solution, a hidden test or an output. Release it again first.")
    files |= {"README.txt": _README.encode("ascii"), _WHEEL: _student_wheel()}
    with replacing(out) as draft:
        draft.write_bytes(_zipped({f"geostat-edu-kit/{name}": content for name, content in files.items()}))
    return out


def _holds_answers(name: str, content: bytes) -> bool:
    cells = json.loads(content)["cells"] if name.startswith("exercises/") else []
    return any(cell.get("outputs") or _WORKED.search("".join(cell["source"])) for cell in cells)


def _student_wheel() -> bytes:
    paths = {
        path.relative_to(_PACKAGE.parent).as_posix(): path for path in files_under(_PACKAGE)
    } | material()
    files = {name: path.read_bytes() for name, path in paths.items() if name not in _INSTRUCTORS_ONLY}
    installed = distribution("geostat-edu")
    headers = (installed.read_text("METADATA") or "").partition("\n\n")[0].splitlines()
    about = {
        "METADATA": "".join(
            f"{line}\n" for line in headers if not re.search(r"(Extra: |extra == .)(grade|dev|peers)", line)
        ),
        "WHEEL": "Wheel-Version: 1.0\nGenerator: geostat-edu\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "entry_points.txt": "[console_scripts]\ngeostat-edu = geostat_edu.cli:main\n",
        "licenses/LICENSE": installed.read_text("licenses/LICENSE") or "",
    }
    folder = f"geostat_edu-{__version__}.dist-info"
    files |= {f"{folder}/{name}": text.encode("utf-8") for name, text in about.items()}
    record = [f'"{name}",sha256={_checksum(content)},{len(content)}\n' for name, content in files.items()]
    files[f"{folder}/RECORD"] = "".join([*record, f"{folder}/RECORD,,\n"]).encode("utf-8")
    return _zipped(files)


def _checksum(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode("ascii")


def _zipped(files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o100644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
