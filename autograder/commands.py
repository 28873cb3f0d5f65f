"""What each command does and says. Each checks its arguments before the slow import of nbgrader."""

import re
import zipfile
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from difflib import get_close_matches
from pathlib import Path

from geostat_edu import _course
from geostat_edu.data._errors import counted, printable
from geostat_edu.data._output import same_file

from .assignment import Assignment
from .course import Course
from .errors import GradingError
from .intake import import_submissions
from .receipts import load_receipts
from .results import Result
from .sandbox.host import available_confinements
from .sandbox.limits import Limits
from .sheets import PlatformSheet, class_list, read_platform_sheet


def _open(options: Namespace) -> tuple[Course, Assignment]:
    course = Course.open(options.course)
    return course, Assignment.load(course, course.find_assignment(options.assignment))


def _sheet(options: Namespace) -> PlatformSheet | None:
    return read_platform_sheet(options.sheet, options.separator, options.encoding) if options.sheet else None


def _list(title: str, lines: Iterable[str]) -> None:
    if lines := list(lines):
        # A file's name or an error's message is the student's text, and could hold a terminal's escape codes.
        print(f"\n{title}:", *(f"  {printable(line, 400)}" for line in lines), sep="\n")


def _known_student(student: str, known: Iterable[str]) -> str:
    known = list(known)
    if student in known:
        return student
    close = [name for name in known if student.casefold() in name.casefold()] or get_close_matches(
        student, known
    )
    hint = (
        f"Did you mean {' or '.join(close[:3])}?" if close else "Import their work, or the class list, first."
    )
    raise GradingError(f"There is no student {student!r}. {hint}")


def init(options: Namespace) -> None:
    if options.book_url and not re.match(r"https?://", options.book_url):
        raise GradingError("--book-url must begin with https:// or http://.")
    from .release import available, initialise

    solutions = options.solutions or _course.solutions_dir()
    names = available(solutions, options.only)
    course = Course.create(options.folder)
    with course.locked():
        if options.book_url:
            course.save_settings(course.settings() | {"book_url": options.book_url})
        for name in initialise(course, names, solutions):
            print(f"Added {name}", flush=True)
    print(
        f"{course.root} has {counted(len(course.assignments()), 'assignment')}. Hand out release/, "
        "and nothing else."
    )
    if solutions is None:
        print(
            "This install has no worked solutions or rubrics, "
            "so source/ lacks them; grading does not need them. "
            "To have them, make the course with --solutions and the repository's solutions folder."
        )


def import_(options: Namespace) -> None:
    course, assignment = _open(options)
    sheet = _sheet(options)
    intake = import_submissions(
        course,
        assignment,
        options.path,
        listed=class_list(sheet) if sheet else {},
        file_times=options.file_times,
        largest_mb=options.max_size,
    )
    print(f"{assignment.name}: {_tally(intake.outcomes.values()) or 'nothing new'}.")
    older = (student for student, outcome in intake.outcomes.items() if outcome == "older")
    _list("Kept, but a later version had already been imported", older)
    _list("Could not be placed", intake.unplaced)


def _confinement(options: Namespace) -> str:
    if options.unconfined:
        return "none"
    found = [kind for kind in available_confinements() if options.confine_with in (None, kind)]
    if not found:
        raise GradingError(
            "This system cannot confine students' code with "
            f"{options.confine_with or 'Landlock or bubblewrap'} "
            "and libseccomp. To run it with your own rights, if you trust it, add --unconfined."
        )
    return found[0]


def run(options: Namespace) -> None:
    course, assignment = _open(options)
    confinement = _confinement(options)
    students = course.students(assignment.name)
    students = sorted({_known_student(student, students) for student in options.student}) or students
    if not students:
        raise GradingError(f"Nobody has handed in {assignment.name}. See: geostat-grade import --help")
    from .gradebook import open_gradebook
    from .pages import needing_attention, write_pages
    from .run import Job, grade_class, usable_cores
    from .standings import Status, settle

    most = sum(assignment.marks[cell] for cell in assignment.tests)

    def progress(done: int, total: int, student: str, result: Result) -> None:
        score = sum(result.marks[cell].score or 0 for cell in assignment.tests if cell in result.marks)
        outcome = "not graded" if result.not_graded else f"{score:g} of {most:g} automatic marks"
        print(f"[{done:{len(str(total))}}/{total}] {printable(student, 130)}: {outcome}", flush=True)

    how = "UNCONFINED, with your own rights" if confinement == "none" else f"confined by {confinement}"
    print(f"Grading {assignment.name}, {how}.", flush=True)
    job = Job(
        course, assignment.name, confinement, Limits(float(options.timeout), options.memory, options.disk)
    )
    with course.locked():
        count = grade_class(
            job, students, workers=options.jobs or usable_cores(), force=options.force, progress=progress
        )
        with open_gradebook(course, assignment) as book:
            standings, due, times = settle(course, assignment, book), book.due, book.lateness()
        write_pages(course, assignment, standings)
    print(f"{count} run, {len(students) - count} unchanged. {_tally(s.status for s in standings)}.")
    print(
        f"Feedback: {course.feedback(assignment.name, '').parent}\nClass report: "
        f"{course.report(assignment.name)}"
    )
    _list("Mended", (f"{s.student}: {' '.join(s.repairs)}" for s in standings if s.repairs))
    if any(standing.status is Status.AWAITING for standing in standings):
        print(
            f"\nTo give the manual marks, start jupyter lab in {course.root} and open Nbgrader > Formgrader."
        )
    if due and (undated := sum(time is None for time, _, _ in times.values())):
        print(
            f"\nThe hand-in time is unknown for {counted(undated, 'submission')}. To give it: import --sheet."
        )
    attention = needing_attention(standings)
    _list("Needs your attention", (f"{s.student}: {s.status}. {s.note}" for s in attention))
    if not attention:
        print("\nNobody needs your attention.")


def _tally(statuses: Iterable[str]) -> str:
    return ", ".join(f"{count} {status}" for status, count in Counter(statuses).most_common())


def export(options: Namespace) -> None:
    course, assignment = _open(options)
    sheet = _sheet(options)
    if sheet is None and (options.column or options.provisional):
        raise GradingError("--column and --provisional apply to a sheet. Name it with --sheet.")
    _protect(course, options.out, options.feedback, options.sheet)
    from .export import fill_sheet, pack_feedback, write_plain
    from .gradebook import open_gradebook
    from .pages import write_pages
    from .standings import settle

    with course.locked():
        with open_gradebook(course, assignment) as book:
            standings = settle(course, assignment, book)
        if not standings:
            raise GradingError(f"Nobody has handed in {assignment.name}. See: geostat-grade import --help")
        write_pages(course, assignment, standings)
        if sheet:
            notes = fill_sheet(
                assignment,
                standings,
                sheet,
                options.out,
                column=options.column,
                provisional=options.provisional,
            )
            print(*(printable(note, 10_000) for note in notes), sep="\n")
        else:
            write_plain(assignment, standings, options.out)
        print(f"Wrote {options.out}: {_tally(standing.status for standing in standings)}.")
        if options.feedback:
            pack_feedback(course, assignment, standings, options.feedback)
            print(f"Wrote {options.feedback}.")


def _protect(course: Course, out: Path, feedback: Path | None, sheet: Path | None) -> None:
    """An export may replace an earlier export, and nothing else."""
    if out.suffix.lower() not in (".csv", ".tsv", ".txt") or (feedback and feedback.suffix.lower() != ".zip"):
        raise GradingError("--out must name a .csv file, and --feedback a .zip file.")
    for path in filter(None, [out, feedback]):
        kept = ("secret.txt", "source", "release", "submitted", "imports")
        if any(path.resolve().is_relative_to(course.root / name) for name in kept):
            raise GradingError(f"{path} would be among the course's own files. Choose another place.")
    if sheet is None and out.is_file() and out.stat().st_size:
        with out.open("rb") as file:
            if b"student_id" not in file.read(20):
                raise GradingError(
                    f"{out} exists and is not an earlier export. To fill it in, name it with --sheet."
                )
    if feedback and feedback.is_file() and feedback.stat().st_size and not _holds_only_pages(feedback):
        raise GradingError(f"{feedback} exists and is not earlier feedback. Choose another name.")
    if sheet and same_file(sheet, out):
        raise GradingError(f"{out} is the sheet being read. Choose another name for --out.")


def _holds_only_pages(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return all(name.endswith(".html") for name in archive.namelist())
    except zipfile.BadZipFile:
        return False


def due(options: Namespace) -> None:
    course, assignment = _open(options)
    try:
        # A bare date means the end of that day.
        text = options.date + " 23:59:59" * bool(re.fullmatch(r"\d{4}-\d\d-\d\d", options.date))
        date = None if text.lower() == "none" else datetime.fromisoformat(text).astimezone(UTC)
    except ValueError:
        raise GradingError(
            f'{options.date!r} is not a date. Write it as "2027-01-15 17:00", or none.'
        ) from None
    from .gradebook import open_gradebook

    with course.locked(), open_gradebook(course, assignment) as book:
        book.set_due(date.replace(tzinfo=None) if date else None)
        settings = course.settings()
        policy = settings["late"].setdefault(assignment.name, {})
        if options.penalty is not None or date is None:
            policy["percent_per_day"] = options.penalty if date else 0
        course.save_settings(settings)
    if date is None:
        print(f"{assignment.name} has no due date.")
    else:
        penalty = policy.get("percent_per_day", 0)
        print(
            f"{assignment.name} is due {date.astimezone():%Y-%m-%d %H:%M %Z}. "
            f"Each late day costs {penalty:g}% of the marks."
        )


def extend(options: Namespace) -> None:
    course, assignment = _open(options)
    from .gradebook import open_gradebook

    with course.locked(), open_gradebook(course, assignment) as book:
        known = {*book.names(), *course.students(assignment.name), *load_receipts(course, assignment.name)}
        student = _known_student(options.student, sorted(known))
        if book.due is None:
            raise GradingError(f"{assignment.name} has no due date to extend. See: geostat-grade due --help")
        # Kept here as well as in the gradebook, which has no place for it until the student hands in.
        settings = course.settings()
        settings["late"].setdefault(assignment.name, {}).setdefault("extensions", {})[student] = options.days
        course.save_settings(settings)
    print(f"{student} has {options.days:g} more day{'s' * (options.days != 1)} for {assignment.name}.")


def add(options: Namespace) -> None:
    course = Course.open(options.course)
    name = options.assignment
    if name.isdecimal():
        name = course.find_assignment(name)
    if not re.fullmatch(r"\w[\w-]*", name):
        raise GradingError(f"{name!r} cannot name an assignment. Use letters, digits and hyphens.")
    if options.draft.resolve().is_relative_to(course.root / "source"):
        raise GradingError(
            f"Move {options.draft} out of source/, or it would be released, solutions and all."
        )
    from . import release as releasing

    with course.locked():
        releasing.add(course, name, options.draft)
    print(f"Wrote {course.source(name)}, and released it to {course.release(name)}.")


def release(options: Namespace) -> None:
    course = Course.open(options.course)
    name = course.find_assignment(options.assignment)
    from . import release as releasing

    with course.locked():
        releasing.load_own_questions(course.source(name))
        releasing.release(course, name)
    print(f"Released {course.release(name)}.")


COMMANDS: dict[str, Callable[[Namespace], None]] = {
    command.__name__.rstrip("_"): command
    for command in (init, import_, run, export, due, extend, add, release)
}
