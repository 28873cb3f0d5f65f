"""The only writer to nbgrader's gradebook.db. A submission goes in as one transaction."""

import os
import sysconfig
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta

from nbgrader import api
from sqlalchemy import select
from sqlalchemy.exc import DatabaseError

from .assignment import Assignment
from .course import Course
from .errors import GradingError
from .results import Result


@dataclass
class Entry:
    """One cell's marks for one student."""

    automatic: float | None
    manual: float | None
    extra: float | None
    flagged: bool

    @property
    def score(self) -> float | None:
        base = self.automatic if self.manual is None else self.manual
        return None if base is None else base + (self.extra or 0)


class Gradebook:
    """One assignment's part of the gradebook. Times are in UTC, with no zone, as nbgrader keeps them."""

    def __init__(self, book: api.Gradebook, assignment: Assignment) -> None:
        self._db = book.db
        try:
            self._assignment = book.find_assignment(assignment.name)
            self._notebook = book.find_notebook(assignment.notebook, assignment.name)
            cells = {
                cell.name: cell.max_score
                for cell in (*self._notebook.grade_cells, *self._notebook.task_cells)
            }
        except api.MissingEntry:
            cells = None
        if cells != assignment.marks:
            raise GradingError(
                f"The gradebook does not match {assignment.name}. Run: "
                f"geostat-grade release {assignment.name}"
            )

    @property
    def due(self) -> datetime | None:
        due: datetime | None = self._assignment.duedate
        return due

    def set_due(self, due: datetime | None) -> None:
        self._assignment.duedate = due
        if due is None:  # nbgrader cannot add an extension to no date.
            for submission in self._assignment.submissions:
                submission.extension = None
        self._db.commit()

    def names(self) -> dict[str, str]:
        rows = self._db.execute(select(api.Student.id, api.Student.first_name, api.Student.last_name))
        return {student: " ".join(filter(None, name)) for student, *name in rows}

    def enrol(self, names: dict[str, str]) -> None:
        known = self.names()
        for student in names.keys() - known.keys():
            # A platform gives one full name, and no rule splits it rightly in every culture.
            # Formgrader puts it in its pages as it is.
            name = names[student][:128].translate(str.maketrans('<>"', "‹›”"))
            self._db.add(api.Student(id=student, first_name="", last_name=name))
        self._db.commit()

    def entries(self) -> dict[str, dict[str, Entry]]:
        """By student, then by grade id."""
        grade = api.Grade
        columns = grade.auto_score, grade.manual_score, grade.extra_credit, grade.needs_manual_grade
        found: dict[str, dict[str, Entry]] = defaultdict(dict)
        for student, cell, *values in self._rows(grade, *columns):
            found[student][cell] = Entry(*values)
        return dict(found)

    def comments(self) -> dict[tuple[str, str], str]:
        """What a person wrote, by student and cell."""
        return {
            (student, cell): text
            for student, cell, text in self._rows(api.Comment, api.Comment.manual_comment)
            if text
        }

    def _rows(self, table: type[api.Grade | api.Comment], *columns: object) -> list[tuple]:
        query = (
            select(api.SubmittedAssignment.student_id, api.BaseCell.name, *columns)
            .select_from(table)
            .join(api.BaseCell, api.BaseCell.id == table.cell_id)
            .join(api.SubmittedNotebook, api.SubmittedNotebook.id == table.notebook_id)
            .join(api.SubmittedAssignment, api.SubmittedAssignment.id == api.SubmittedNotebook.assignment_id)
            .where(api.SubmittedNotebook.notebook_id == self._notebook.id)
        )
        return list(self._db.execute(query))

    def record(self, student: str, result: Result, before: Result | None) -> list[str]:
        """Store the automatic marks, keeping a person's. Returns the cells that they should look at again."""
        handed_in = self._submission(student) or self._add_submission(student)
        again = []
        for grade in handed_in.grades:
            mark = result.marks.get(grade.name)
            grade.auto_score = mark.score if mark else None
            if grade.manual_score is None:
                grade.needs_manual_grade = grade.auto_score is None
            elif before is not None:
                old = before.marks.get(grade.name)
                answers = [(seen.score, seen.written) if seen else None for seen in (mark, old)]
                changed = before.submission != result.submission and (
                    answers[0] != answers[1] or mark is None
                )
                if changed or (grade.needs_manual_grade and grade.name in before.to_mark_again):
                    grade.needs_manual_grade = True
                    again.append(grade.name)
        for comment in handed_in.comments:
            mark = result.marks.get(comment.name) or result.marks.get(comment.name.removesuffix("-answer"))
            comment.auto_comment = "No response." if mark and mark.status == "unanswered" else None
        self._db.commit()
        return again

    def _submission(self, student: str) -> api.SubmittedNotebook | None:
        query = (
            select(api.SubmittedNotebook)
            .join(api.SubmittedAssignment, api.SubmittedAssignment.id == api.SubmittedNotebook.assignment_id)
            .where(
                api.SubmittedNotebook.notebook_id == self._notebook.id,
                api.SubmittedAssignment.student_id == student,
            )
        )
        return self._db.scalars(query).first()

    def _add_submission(self, student: str) -> api.SubmittedNotebook:
        """As nbgrader's add_submission, which would commit a submission that has no marks yet."""
        notebook = self._notebook
        graded, commented = (
            notebook.grade_cells + notebook.task_cells,
            notebook.solution_cells + notebook.task_cells,
        )
        submission = api.SubmittedAssignment(assignment_id=self._assignment.id, student_id=student)
        handed_in = api.SubmittedNotebook(notebook_id=notebook.id, assignment=submission)
        handed_in.grades = [api.Grade(cell_id=cell.id) for cell in graded]
        handed_in.comments = [api.Comment(cell_id=cell.id) for cell in commented]
        self._db.add_all([submission, handed_in])
        self._db.flush()
        return handed_in

    def lateness(self) -> dict[str, tuple[datetime | None, timedelta | None, float | None]]:
        """Each submission's time, extension and penalty."""
        submission, notebook = api.SubmittedAssignment, api.SubmittedNotebook
        query = (
            select(
                submission.student_id,
                submission.timestamp,
                submission.extension,
                notebook.late_submission_penalty,
            )
            .join(notebook, notebook.assignment_id == submission.id)
            .where(notebook.notebook_id == self._notebook.id)
        )
        return {row[0]: (row[1], row[2], row[3]) for row in self._db.execute(query)}

    def set_lateness(
        self, student: str, time: datetime | None, extension: timedelta | None, penalty: float | None
    ) -> None:
        if handed_in := self._submission(student):
            handed_in.assignment.timestamp, handed_in.assignment.extension = time, extension
            handed_in.late_submission_penalty = penalty
            self._db.commit()


@contextmanager
def open_database(course: Course) -> Iterator[api.Gradebook]:
    # nbgrader runs `alembic` to make a gradebook, and this environment may not have been activated.
    scripts = sysconfig.get_path("scripts")
    if scripts not in os.get_exec_path():
        os.environ["PATH"] = os.pathsep.join([scripts, *os.get_exec_path()])
    try:
        with api.Gradebook(course.database_url) as book:
            yield book
    except DatabaseError as error:
        raise GradingError(f"{course.root / 'gradebook.db'} cannot be used: {error.orig}.") from None


@contextmanager
def open_gradebook(course: Course, assignment: Assignment) -> Iterator[Gradebook]:
    with open_database(course) as book:
        yield Gradebook(book, assignment)
