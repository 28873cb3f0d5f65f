"""Where each student stands: the gradebook's marks, with lateness settled, and a status."""

import math
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import StrEnum
from textwrap import shorten

from .assignment import Assignment
from .course import Course
from .gradebook import Entry, Gradebook
from .receipts import Receipt, load_receipts, read_timestamp
from .results import TIMESTAMP, Result, digest_of, load_result, submitted_files


class Status(StrEnum):
    GRADED = "graded"
    AWAITING = "awaiting manual marks"
    NOT_GRADED = "not graded"
    MISSING = "missing"


@dataclass
class Standing:
    student: str
    name: str
    receipt: Receipt | None
    status: Status = Status.MISSING
    score: float | None = None
    """After any penalty. While manual marks are awaited, the marks so far."""
    result: Result = field(default_factory=Result)
    entries: dict[str, Entry] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)
    cause: str = ""
    """Why it is not simply graded."""
    lateness: str = ""
    repairs: list[str] = field(default_factory=list)

    @property
    def note(self) -> str:
        return " ".join(f"{self.cause} {self.incidents}".split())

    @property
    def incidents(self) -> str:
        problems = [
            f"{describe_cell(p.cell)} {shorten(p.what, 150, placeholder=' …').rstrip('.')}."
            for p in self.result.problems[:3]
        ]
        return " ".join([self.lateness, *self.repairs, *problems]).strip()


def describe_cell(position: int | None) -> str:
    return f"Cell {position}" if position else "A restored cell"


def enrol(course: Course, assignment: Assignment, book: Gradebook) -> None:
    names = {
        student: receipt.person.name for student, receipt in load_receipts(course, assignment.name).items()
    }
    book.enrol(dict.fromkeys(course.students(assignment.name), "") | names)


def settle(course: Course, assignment: Assignment, book: Gradebook) -> list[Standing]:
    """Everyone's standing. Late penalties, which depend on the marks, are updated in the gradebook."""
    enrol(course, assignment, book)
    receipts, entries, comments = load_receipts(course, assignment.name), book.entries(), book.comments()
    lateness, due = book.lateness(), book.due
    policy = course.settings()["late"].get(assignment.name, {})
    standings = []
    for student, name in sorted(book.names().items(), key=lambda item: item[0].casefold()):
        receipt = receipts.get(student)
        name = (receipt.person.name if receipt else "") or name or student
        standing = Standing(student, name, receipt, entries=entries.get(student, {}))
        standings.append(standing)
        folder = course.submitted(assignment.name, student)
        if not folder.is_dir() and not standing.entries:
            standing.cause = "Nothing was handed in."
            continue
        standing.comments = {cell: text for (owner, cell), text in comments.items() if owner == student}
        result = load_result(course, assignment.name, student)
        is_stale = (
            result is not None and folder.is_dir() and result.submission != digest_of(submitted_files(folder))
        )
        _set_status(standing, assignment, None if is_stale else result, is_stale)
        if student not in lateness:
            continue
        time, extension, penalty = lateness[student]
        if (folder / TIMESTAMP).is_file():
            stamp = read_timestamp((folder / TIMESTAMP).read_text(encoding="utf-8", errors="replace"))
            time = stamp.replace(tzinfo=None) if stamp else None
        elif standing.receipt:
            time = None
        if student in policy.get("extensions", {}):
            extension = timedelta(days=policy["extensions"][student]) if due else None
        days = _days_late(standing, time, due, extension)
        if "percent_per_day" in policy:
            charge = days * policy["percent_per_day"] / 100 * sum(assignment.marks.values())
            penalty = round(min(charge, max(standing.score or 0, 0)), 4) or None
        if standing.score is not None and penalty:
            standing.score = round(max(standing.score - penalty, 0), 4)
            # With its scale, since the note also goes into sheets that have another maximum.
            cost = f"{penalty:g} of the {sum(assignment.marks.values()):g} marks"
            standing.lateness = f"{standing.lateness} The late penalty is {cost}.".strip()
        if (time, extension, penalty) != lateness[student]:
            book.set_lateness(student, time, extension, penalty)
    return standings


def _set_status(standing: Standing, assignment: Assignment, result: Result | None, is_stale: bool) -> None:
    standing.result = result or Result()
    latest = standing.receipt.latest if standing.receipt else None
    standing.repairs = list(dict.fromkeys([*(latest.notes if latest else []), *standing.result.repairs]))
    entries = standing.entries
    again = [cell for cell in standing.result.to_mark_again if cell in entries and entries[cell].flagged]
    by_hand = bool(entries) and not again and all(entry.manual is not None for entry in entries.values())
    standing.status = Status.NOT_GRADED
    if is_stale:
        standing.cause = "The submission has changed since it was graded. Run geostat-grade run."
    elif standing.result.not_graded and not by_hand:
        standing.cause = standing.result.not_graded
        if standing.receipt and len(standing.receipt.versions) > 1:
            standing.cause += " An earlier version was kept."
    elif not entries or any(entries[cell].score is None for cell in assignment.tests):
        standing.cause = "It has not been run yet. Run geostat-grade run."
    else:
        standing.score = round(sum(entry.score or 0 for entry in entries.values()), 4)
        awaited = sum(assignment.marks[cell] for cell, entry in entries.items() if entry.score is None)
        is_open = any(entry.score is None for entry in entries.values())
        standing.status = Status.AWAITING if is_open or again else Status.GRADED
        if is_open:
            standing.cause = f"{awaited:g} of the marks are still to be given by hand."
        if again:
            standing.cause += f" Changed since it was marked by hand: {', '.join(again)}."


def _days_late(
    standing: Standing, time: datetime | None, due: datetime | None, extension: timedelta | None
) -> int:
    """Every day begun counts. Lateness that cannot be shown is not charged."""
    latest = standing.receipt.latest if standing.receipt else None
    if time and due:
        days = max(0, math.ceil((time - due - (extension or timedelta())) / timedelta(days=1)))
        if days:
            standing.lateness = f"Handed in {days} day{'s' * (days > 1)} late."
        return days
    if latest and latest.late and not extension:
        standing.lateness = "Canvas marked it late, without saying by how much; it counts as one day."
        return 1
    return 0
