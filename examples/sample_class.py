"""Grades a made-up class from end to end:  python -m examples.sample_class DIR

It makes the zip and the worksheet that Moodle would give for activity 07, runs the instructor's commands on
them, and prints the scores. Each student is named for what they did.
"""

import argparse
import csv
import hashlib
import shlex
import shutil
from pathlib import Path

from autograder.cli import main as geostat_grade
from autograder.course import Course
from autograder.sandbox.host import available_confinements
from geostat_edu.practice.notebooks import source_of
from tests.practice.answer_sheets import read_answers

from . import submissions as make

ACTIVITY = "07-kriging-by-hand"
NOTEBOOK = f"{ACTIVITY}.ipynb"
ABSENT = "handed-in-nothing"
UNMARKED = "not-yet-marked"

_WRITTEN = (
    "Borehole 3 lies between borehole 4 and the pile, so it screens it: 4 says little that 3 has not said. "
    "Borehole 5 is alone on its side. The negative weight carries the slope from 4 to 3 on towards the pile, "
    "so the estimate can leave the range of the data, which an average with positive weights never does."
)
_WORKSHEET_TITLES = (
    "Identifier,Full name,Status,Grade,Maximum Grade,Grade can be changed,"
    "Last modified (submission),Last modified (grade),Feedback comments"
)


def sample_class() -> dict[str, tuple[str, bytes]]:
    """Each student's file, as its name and its bytes."""
    correct = make.solved(ACTIVITY, _WRITTEN)
    answers = read_answers(ACTIVITY)
    variance = source_of(make.answer_cell(correct, "07.variance"))
    stub = source_of(make.answer_cell(make.released(ACTIVITY), "07.variance"))
    notebooks = {
        "correct": correct,
        "blank": make.released(ACTIVITY),
        "another-route": make.answering(
            correct, {a.question: a.source for a in answers if a.kind == "right"}
        ),
        UNMARKED: correct,
        "duplicated-a-cell": make.duplicating(correct, "07.matrix"),
        "lost-the-metadata": make.stripped(correct),
        "answered-at-the-end": make.with_cell(make.answering(correct, {"07.variance": stub}), variance),
        "waits-for-input": make.with_cell(correct, 'name = input("Your name? ")', before="07.matrix"),
        "installs-a-package": make.with_cell(correct, "%pip install seaborn", before="07.variogram"),
    }
    for answer in answers:
        if answer.kind == "mistake":
            name = f"{answer.question.partition('.')[2]}-{answer.name}"
            notebooks.setdefault(name, make.answering(correct, {answer.question: answer.source}))
    files = {name: (NOTEBOOK, make.as_bytes(notebook)) for name, notebook in notebooks.items()}
    whole = make.as_bytes(correct)
    return files | {
        "renamed-the-file": (f"Copy of {ACTIVITY} (1).ipynb", b"\xef\xbb\xbf" + whole),
        "upload-cut-short": (NOTEBOOK, whole[: len(whole) // 2]),
        "handed-in-a-pdf": (f"{ACTIVITY}.pdf", b"%PDF-1.7\n"),
    }


def _download(folder: Path) -> tuple[Path, Path]:
    files = sample_class()
    numbers = {name: number for number, name in enumerate([*files, ABSENT], 101)}
    entries = {
        f"{name}_{numbers[name]}_assignsubmission_file/{file}": data for name, (file, data) in files.items()
    }
    archive = make.write_zip(folder / "submissions.zip", entries)
    rows = [_WORKSHEET_TITLES]
    for name, number in numbers.items():
        status, time = (
            ("Submitted", '"Friday, 15 January 2027, 4:30 PM"') if name in files else ("No submission", "-")
        )
        rows.append(f"Participant {number},{name},{status},,20.00,Yes,{time},-,")
    worksheet = folder / "worksheet.csv"
    worksheet.write_text("\n".join(rows) + "\n", encoding="utf-8-sig")
    return archive, worksheet


def _command(*words: object) -> None:
    arguments = [str(word) for word in words]
    print(f"\n$ geostat-grade {shlex.join(arguments)}", flush=True)
    if status := geostat_grade(arguments):
        raise SystemExit(status)


def _mark_written_answers(course: Course) -> None:
    """Stands in for the instructor at formgrader. Everyone who answered wrote the same, right, thing."""
    from nbgrader.api import Gradebook

    with Gradebook(course.database_url) as book:
        for handed_in in book.notebook_submissions(ACTIVITY, ACTIVITY):
            waiting = [grade for grade in handed_in.grades if grade.needs_manual_grade]
            was_graded = len(waiting) < len(handed_in.grades)
            for grade in waiting if was_graded and not handed_in.student.id.startswith(UNMARKED) else []:
                grade.manual_score, grade.needs_manual_grade = grade.max_score, False
        book.db.commit()


def _discard_if_outdated(folder: Path) -> None:
    """`init` never replaces an assignment, so a sample made from an older activity has to go."""
    edition = folder / "moodle" / "sample-class.txt"
    current = repr(sorted(sample_class().items())) + (
        make.REPOSITORY / "solutions" / ACTIVITY / NOTEBOOK
    ).read_text("utf-8")
    digest = hashlib.sha256(current.encode()).hexdigest()
    if not edition.exists() and folder.exists() and any(folder.iterdir()):
        raise SystemExit(f"{folder} holds something other than the sample class. Name a new folder.")
    if edition.exists() and edition.read_text(encoding="utf-8") != digest:
        if {path.name for path in (folder / "source").glob("*")} - {ACTIVITY}:
            raise SystemExit(
                f"{folder} is an old sample class that has been added to. Move it, or name a new folder."
            )
        shutil.rmtree(folder)
    edition.parent.mkdir(parents=True, exist_ok=True)
    edition.write_text(digest, encoding="utf-8")


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="python -m examples.sample_class", description="Grade a made-up class."
    )
    parser.add_argument("folder", type=Path, metavar="DIR")
    folder = parser.parse_args(arguments).folder
    _discard_if_outdated(folder)
    archive, worksheet = _download(folder / "moodle")
    here = (ACTIVITY, "--course", folder)
    _command("init", folder, "--only", ACTIVITY)
    _command("import", *here, archive, "--sheet", worksheet)
    # These notebooks are the repository's own, so they can be trusted where nothing can confine them.
    _command("run", *here, *([] if available_confinements() else ["--unconfined"]))
    course = Course.open(folder)
    _mark_written_answers(course)
    print(f"\n(The written answers are now marked, as you would in formgrader, but for that of {UNMARKED}.)")
    _command("export", *here, "--sheet", worksheet, "--out", folder / "moodle" / "upload.csv")
    _command("export", *here, "--out", folder / "grades.csv")
    with (folder / "grades.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    width = max(len(row["student_id"]) for row in rows)
    print(f"\n{'student':{width}}  {'score':>9}  {'status':21}  feedback")
    for row in rows:
        score = row["score"] and f"{row['score']} / {row['max_score']}"
        page = folder / course.feedback(ACTIVITY, row["student_id"]).relative_to(course.root)
        print(f"{row['student_id']:{width}}  {score:>9}  {row['status']:21}  {page if page.exists() else ''}")
    print(f"\nClass report: {course.report(ACTIVITY)}")


if __name__ == "__main__":
    main()
