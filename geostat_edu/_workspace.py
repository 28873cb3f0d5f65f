"""A student's folder: the chapters as notebooks, the exercises and a start page."""

import hashlib
import json
import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ._book import chapter_notebooks
from ._book.notebooks import markdown_cell, notebook
from ._course import exercise_names, exercises_dir, files_under
from .data._errors import FileError
from .data._output import replacing

START_PAGE = "start-here.ipynb"
_RECORD = ".geostat-edu.json"

_WELCOME = """\
# Geostatistics

Read a **chapter**, after choosing *Run > Run All Cells* to bring its figures and sliders to life. Then work
its **exercise**: fill in each `YOUR CODE HERE`, and run the `check(...)` below it to learn at once whether
you are right and, if not, why. To hand an exercise in, save it and upload that one `.ipynb` file.

These copies are yours to change. To start one afresh, rename it and run `geostat-edu lab` again.
"""
_OWN_SURVEY = """\
## Your own survey

Drag the file into the list on the left. Then, in any notebook beside it:

```python
import geostat_edu as ge

survey = ge.data.read_survey("my-survey.csv", value="height")
model = ge.fit_variogram(ge.experimental_variogram(survey.sites, survey.values))
```
"""


@dataclass
class Changes:
    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    """The files that hold a student's work."""


def course_files() -> dict[str, bytes]:
    """Everything that belongs in the folder, by relative path."""
    chapters = {f"chapters/{name}": _as_bytes(content) for name, content in chapter_notebooks().items()}
    exercises = {
        f"exercises/{path.relative_to(exercises_dir()).as_posix()}": path.read_bytes()
        for name in exercise_names()
        for path in files_under(exercises_dir() / name)
    }
    cells = [_WELCOME, _contents("Chapters", chapters), _contents("Exercises", exercises), _OWN_SURVEY]
    return {START_PAGE: _as_bytes(notebook(list(map(markdown_cell, cells)))), **chapters, **exercises}


def lay_out(folder: Path) -> Changes:
    """Add what the folder lacks. A file is replaced only if it is still an earlier copy, unchanged."""
    if folder.exists() and not folder.is_dir():
        raise FileError(f"{folder} is a file. Name a folder for the course.")
    copied = _read_record(folder / _RECORD)
    changes = Changes()
    for name, content in course_files().items():
        path = folder / name
        present = _digest(name, path.read_bytes()) if path.is_file() else None
        if present != _digest(name, content):
            if path.is_symlink() or (path.exists() and (present is None or present != copied.get(name))):
                changes.kept.append(name)
                continue
            with replacing(path) as draft:
                draft.write_bytes(content)
            (changes.updated if present else changes.added).append(name)
        copied[name] = _digest(name, content)
    if copied != _read_record(folder / _RECORD):
        with replacing(folder / _RECORD) as draft:
            draft.write_bytes(_as_bytes(copied))
    return changes


def _read_record(path: Path) -> dict[str, str]:
    """With no readable record, every file that differs counts as the student's."""
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _contents(heading: str, files: dict[str, bytes]) -> str:
    links = []
    for name, content in files.items():
        if name.endswith(".ipynb"):
            prose = (
                cell["source"] for cell in json.loads(content)["cells"] if cell["cell_type"] == "markdown"
            )
            title = re.search(r"^# (.+)", "\n".join(map("".join, prose)), re.MULTILINE)
            links.append(f"- [{title[1] if title else Path(name).stem}]({name})")
    return "\n".join([f"## {heading}", "", *links])


def _digest(name: str, content: bytes) -> str:
    if name == START_PAGE:  # JupyterLab saves it unasked, so only a change to its text counts
        with suppress(ValueError, LookupError, TypeError):
            content = _as_bytes(["".join(cell["source"]) for cell in json.loads(content)["cells"]])
    return hashlib.sha256(content).hexdigest()


def _as_bytes(content: Any) -> bytes:
    # ASCII, so that a tool which forgets to name an encoding still reads it.
    return json.dumps(content, indent=1).encode("ascii") + b"\n"
