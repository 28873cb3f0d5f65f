"""What grading one submission found: results/ASSIGNMENT/STUDENT.json."""

import hashlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path

from .course import Course, files_in, read_json, write_json
from .errors import GradingError

TIMESTAMP = "timestamp.txt"


@dataclass
class Mark:
    score: float | None
    """None where a person has to decide."""
    status: str
    """right, partial, wrong, unanswered, error, engine, or written."""
    message: str = ""
    name: str = ""
    """The variable that holds the answer."""
    section: str = ""
    mistake: str = ""
    advice: str = ""
    written: str = ""
    evidence: dict[str, str] = field(default_factory=dict)
    """What was given, returned and expected. For the instructor, never for the student."""


@dataclass
class Problem:
    """A cell that did not finish."""

    cell: int | None
    first_line: str
    what: str


@dataclass
class Result:
    marks: dict[str, Mark] = field(default_factory=dict)
    not_graded: str = ""
    """The cause, if it was not."""
    repairs: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    reached_limit: bool = False
    limits: dict[str, float] = field(default_factory=dict)
    to_mark_again: list[str] = field(default_factory=list)
    """Cells whose answer changed after a person had marked it."""
    submission: str = ""
    """The digest of the files that were graded."""
    conditions: str = ""
    """The digest of all else that the grade depends on."""


def load_result(course: Course, assignment: str, student: str) -> Result | None:
    """None also if the file is damaged, since grading again makes a new one."""
    try:
        stored = read_json(course.result(assignment, student))
        stored["marks"] = {grade_id: Mark(**mark) for grade_id, mark in stored["marks"].items()}
        stored["problems"] = [Problem(**problem) for problem in stored["problems"]]
        return Result(**stored)
    except (FileNotFoundError, GradingError, KeyError, TypeError):
        return None


def save_result(course: Course, assignment: str, student: str, result: Result) -> None:
    write_json(course.result(assignment, student), asdict(result))


def submitted_files(folder: Path) -> dict[str, Path]:
    return {name: path for name, path in files_in(folder).items() if name != TIMESTAMP}


def digest_of(files: Mapping[str, bytes | Path]) -> str:
    whole = hashlib.sha256()
    for name, content in sorted(files.items()):
        if isinstance(content, Path):
            with content.open("rb") as file:
                part = hashlib.file_digest(file, "sha256")
        else:
            part = hashlib.sha256(content)
        whole.update(ascii(name).encode() + part.digest())
    return whole.hexdigest()
