"""`export`: the plain CSV, a filled-in Moodle or Canvas sheet, and the feedback pages as a zip."""

import csv
import re
import zipfile
from pathlib import Path

from geostat_edu.data._output import replacing

from .assignment import Assignment
from .course import Course
from .errors import GradingError
from .sheets import PlatformSheet, as_number
from .standings import Standing, Status

_SIGNATURE = "Automatic note"


def as_text(cell: str) -> str:
    """With an apostrophe before it if a spreadsheet would take it for a formula."""
    is_formula = re.match(r"\s*[=+@-]\s*\S", cell) and as_number(cell) is None
    return f"'{cell}" if is_formula else cell


def write_plain(assignment: Assignment, standings: list[Standing], out: Path) -> None:
    with replacing(out) as draft, draft.open("w", encoding="utf-8", errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["student_id", "score", "max_score", "status", "note"])
        for standing in standings:
            score = "" if standing.score is None else f"{standing.score:g}"
            most = f"{sum(assignment.marks.values()):g}"
            writer.writerow([as_text(standing.student), score, most, standing.status, as_text(standing.note)])


def fill_sheet(
    assignment: Assignment,
    standings: list[Standing],
    found: PlatformSheet,
    out: Path,
    *,
    column: str | None,
    provisional: bool,
) -> list[str]:
    """Only a settled score is filled in, unless `provisional`. Returns what the instructor should know."""
    path = found.sheet.path
    if found.platform == "folder":
        raise GradingError(f"{path.name} is neither Moodle's grading worksheet nor Canvas's gradebook.")
    grades, maximum = found.grade_column(
        column, [assignment.name, assignment.name.partition("-")[2] or assignment.name, assignment.title]
    )
    comments = found.comment_column()
    most = sum(assignment.marks.values())
    rows = [[as_text(cell) for cell in row] for row in found.sheet.rows]
    decimal = found.sheet.decimal or ("," if found.sheet.dialect.separator == ";" else ".")
    owners = _owners(found, standings)
    if not owners:
        raise GradingError(
            f"Nobody in {path.name} handed in {assignment.name}. Download it from the same assignment."
        )
    filled, replaced, excused = 0, [], []
    for index, standing in owners.items():
        row = rows[index]
        row += [""] * (max(grades, comments or 0) + 1 - len(row))
        score = standing.score if standing.status is Status.GRADED or provisional else None
        before = found.cell(index, grades)
        if found.platform == "canvas" and before.upper() == "EX":
            excused.append(standing.student)
        elif score is not None:
            scaled = score * maximum / most if maximum and most else score
            # Moodle refuses a grade above the maximum, which extra credit could give.
            scaled = min(scaled, maximum) if maximum and found.platform == "moodle" else scaled
            row[grades] = f"{scaled:.2f}".replace(".", decimal)
            filled += 1
            if before not in ("", "-") and as_number(before) != as_number(row[grades]):
                replaced.append(f"{standing.student} ({before} by {row[grades]})")
        if comments is not None and standing.status is not Status.MISSING:
            row[comments] = _comment(standing, row[comments])
    found.sheet.write(out, rows)
    notes = [f"Filled in {filled} of {len(found.people)} grades under {found.titles[grades]!r}."]
    if replaced:
        notes.append(f"Replaced a different grade that the sheet had: {', '.join(replaced)}.")
    if excused:
        notes.append(f"Left as they were, excused: {', '.join(excused)}.")
    if maximum and maximum != most:
        notes.append(f"Scores out of {most:g} were scaled to the sheet's {maximum:g}.")
    for status in (Status.NOT_GRADED,) if provisional else (Status.NOT_GRADED, Status.AWAITING):
        if left := [standing.student for standing in owners.values() if standing.status is status]:
            hint = " (--provisional fills in their marks so far)" * (status is Status.AWAITING)
            notes.append(f"Left as they were, {status}{hint}: {', '.join(left)}.")
    placed = {standing.student for standing in owners.values()}
    if absent := [s.student for s in standings if s.status is not Status.MISSING and s.student not in placed]:
        notes.append(f"Handed in, but not in the sheet: {', '.join(absent)}.")
    return notes


def _comment(standing: Standing, present: str) -> str:
    """The grader's note takes the place of its own earlier one, and never of what a person wrote."""
    if present.strip() and not re.fullmatch(rf"\[{_SIGNATURE}: .*\]", present.strip()):
        return present
    cause = standing.result.not_graded if standing.status is Status.NOT_GRADED else ""
    text = " ".join(filter(None, [cause and f"Not graded: {cause}", standing.lateness, *standing.repairs]))
    # Moodle shows a comment as HTML, and a file's name is the student's to choose.
    return text and f"[{_SIGNATURE}: {text.replace('<', '‹').replace('>', '›')}]"


def _owners(found: PlatformSheet, standings: list[Standing]) -> dict[int, Standing]:
    """By row. Work from a plain folder is matched by any cell that is its id: a login, an email, a name."""

    def plain(text: str) -> str:
        return " ".join(re.split(r"[\s_,]+", text.strip().casefold()))

    by_number = {person.id: row for row, person in found.people.items()}
    owners = {}
    unnumbered = []
    for standing in standings:
        person = standing.receipt.person if standing.receipt else None
        if person and person.platform == found.platform:
            if person.id in by_number:
                owners[by_number[person.id]] = standing
        elif standing.status is not Status.MISSING:
            unnumbered.append(standing)
    identities = {
        row: {person.id, *map(plain, found.sheet.rows[row][:5])} for row, person in found.people.items()
    }
    for standing in unnumbered:
        rows = [row for row, cells in identities.items() if plain(standing.student) in cells]
        if len(rows) == 1 and (rows[0] not in owners or owners[rows[0]].status is Status.MISSING):
            owners[rows[0]] = standing
    return owners


def pack_feedback(course: Course, assignment: Assignment, standings: list[Standing], out: Path) -> None:
    """For Moodle, the pages are named as its "Upload multiple feedback files in a zip" expects."""
    with replacing(out) as draft, zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
        for standing in standings:
            if standing.status is Status.MISSING:
                continue
            name = f"{standing.student}.html"
            if standing.receipt and (person := standing.receipt.person).platform == "moodle":
                owner = re.sub(r"[_/\\]", " ", person.name)
                name = f"{owner}_{person.id}_assignsubmission_file_/feedback.html"
            archive.write(course.feedback(assignment.name, standing.student), name)
