"""An assignment as it was released, and which of a student's files answers it."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import PurePosixPath
from typing import Any

from .course import Course, files_in
from .errors import GradingError
from .notebooks import Cell, Notebook, UnreadableError, read_notebook

QUESTIONS = "questions.py"
"""Beside an assignment's notebook, an instructor's own questions."""


class OtherAssignmentError(UnreadableError):
    """A sound notebook, but not this assignment's."""


class Role(Enum):
    FREE = auto()  # Text or code that nbgrader does not track.
    LOCKED = auto()
    ANSWER = auto()  # Code that a test marks.
    TEST = auto()
    WRITTEN = auto()  # An answer, in words or in code, that a person marks.
    TASK = auto()  # nbgrader's instruction whose answer may be anywhere.


_MARKED = (Role.TEST, Role.WRITTEN, Role.TASK)


def role_of(cell: Cell) -> Role:
    flags = cell.nbgrader
    if not cell.grade_id:
        return Role.FREE
    if flags.get("task"):
        return Role.TASK
    if flags.get("solution"):
        return Role.WRITTEN if flags.get("grade") else Role.ANSWER
    return Role.TEST if flags.get("grade") else Role.LOCKED


@dataclass(frozen=True)
class Assignment:
    name: str
    notebook: str
    """The notebook's name in the gradebook: its file name without .ipynb."""
    cells: list[Cell]
    tests: dict[str, str]
    """Each test cell with its hidden part, by grade id."""
    files: dict[str, bytes]
    """Data released beside the notebook."""
    metadata: dict[str, Any]

    @classmethod
    def load(cls, course: Course, name: str) -> "Assignment":
        sources = sorted(course.source(name).glob("*.ipynb"))
        if len(sources) != 1:
            raise GradingError(
                f"source/{name} has {len(sources)} notebooks. Make each an assignment of its own."
            )
        released = course.release(name) / sources[0].name
        if not released.is_file():
            raise GradingError(f"{name} has not been released. Run: geostat-grade release {name}")
        try:
            source, release = (read_notebook(path.read_bytes()) for path in (sources[0], released))
        except UnreadableError as error:
            raise GradingError(f"The source or release of {name} {error}.") from None
        files = {
            file: path.read_bytes()
            for file, path in files_in(course.release(name)).items()
            if path != released
        }
        own = course.source(name) / QUESTIONS
        questions = own.read_bytes() if own.is_file() else None
        if _marks(source.cells) != _marks(release.cells) or questions != files.get(QUESTIONS):
            raise GradingError(
                f"source/{name} has changed since its release. Run: geostat-grade release {name}"
            )
        return cls(
            name=name,
            notebook=released.stem,
            cells=release.cells,
            tests={cell.grade_id: cell.source for cell in source.cells if role_of(cell) is Role.TEST},
            files=files,
            metadata=json.loads(released.read_bytes()).get("metadata", {}),
        )

    @property
    def marks(self) -> dict[str, float]:
        """The most that each marked cell can earn, by grade id, in the notebook's order."""
        return _marks(self.cells)

    @property
    def title(self) -> str:
        headings = (re.search(r"(?m)^# +(.+)", cell.source) for cell in self.cells if cell.kind == "markdown")
        return next((heading[1].strip() for heading in headings if heading), self.name)

    def heading(self, grade_id: str) -> str:
        """The last heading between the marked cell before and this one, if there is any."""
        heading = ""
        for cell in self.cells:
            if cell.grade_id == grade_id and role_of(cell) is not Role.TASK:
                break
            if cell.kind == "markdown":
                heading = last_heading(cell.source) or heading
            if cell.grade_id == grade_id:
                break
            if role_of(cell) in _MARKED:
                heading = ""
        return heading

    def choose(self, files: Mapping[str, bytes]) -> tuple[str, Notebook]:
        """The file to grade: the last of `files` that holds work on this assignment.

        Raises UnreadableError, with a whole sentence, if there is none.
        """
        found, reasons = [], []
        for name, content in files.items():
            try:
                notebook = read_notebook(content)
                self.recognise(notebook)
                found.append((name, notebook))
            except UnreadableError as error:
                reasons.append((not name.lower().endswith(".ipynb"), f"{name} {error}."))
        if not found:
            raise UnreadableError(
                " ".join(text for _, text in sorted(reasons)[:3]) or "No file was handed in."
            )
        worked = [(name, notebook) for name, notebook in found if self.work_in(notebook)]
        name, notebook = (worked or found)[-1]
        repairs = list(notebook.repairs)
        if len(found) > 1:
            repairs.append(f"{len(found)} notebooks were handed in, and {name} was graded.")
        elif PurePosixPath(name).name != f"{self.notebook}.ipynb":
            repairs.append(f"The file had been renamed to {name}.")
        return name, replace(notebook, repairs=repairs)

    def work_in(self, notebook: Notebook) -> int:
        """How many of its cells are the student's own."""
        released = {cell.essence for cell in self.cells} | {""}
        return sum(cell.essence not in released for cell in notebook.cells)

    def recognise(self, notebook: Notebook) -> None:
        ours = {question for cell in self.cells for question in cell.questions}
        theirs = {question for cell in notebook.cells for question in cell.questions}
        if ours & theirs:
            return
        if ours and theirs:
            raise OtherAssignmentError(f"is another assignment's notebook (it checks {min(theirs)[:40]})")
        answers = {name for cell in self.cells if role_of(cell) is Role.ANSWER for name in cell.names}
        sources = {cell.essence for cell in notebook.cells}
        grade_ids = {cell.grade_id for cell in notebook.cells}
        shared = sum(cell.essence in sources or (cell.grade_id or None) in grade_ids for cell in self.cells)
        if 2 * shared < len(self.cells) and not any(cell.names & answers for cell in notebook.cells):
            raise OtherAssignmentError(f"is a notebook, but has none of the questions of {self.name}")


def last_heading(markdown: str) -> str:
    """As plain text, and without the marks that it may state."""
    headings = re.findall(r"(?m)^#{2,} +(.+)", markdown) or [""]
    return re.sub(r"[`*$]| *\([\d.]+ marks?\b.*\)", "", headings[-1]).strip()


def _marks(cells: list[Cell]) -> dict[str, float]:
    return {
        cell.grade_id: float(cell.nbgrader.get("points", 0)) for cell in cells if role_of(cell) in _MARKED
    }
