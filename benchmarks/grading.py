"""Grades one class with `geostat-grade run` and with `nbgrader autograde`, and checks that the marks agree.

python -m benchmarks.grading                   40 submissions through both, then 400 through geostat-grade
python -m benchmarks.grading --students 6 --large 0
"""

import argparse
import itertools
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psutil
from nbgrader.api import Gradebook

from autograder.course import Course
from autograder.run import usable_cores
from autograder.sandbox.host import available_confinements
from examples import submissions as make
from tests.practice.answer_sheets import read_answers

ACTIVITY = "07-kriging-by-hand"


@dataclass
class Measure:
    seconds: float
    peak_mb: float


def measure(course: Course, *words: str) -> Measure:
    """Wall time from start to exit, and the peak of the memory that the whole process tree holds."""
    began, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile() as log:
        process = psutil.Popen([sys.executable, "-m", *words], cwd=course.root, stdout=log, stderr=log)
        while True:
            try:
                status = process.wait(0.5)
                break
            except psutil.TimeoutExpired:
                peak = max(peak, held_by(process))
        seconds = time.perf_counter() - began
        if status:
            log.seek(0)
            raise SystemExit(log.read().decode(errors="replace"))
    return Measure(seconds, peak / 10**6)


def held_by(process: psutil.Process) -> int:
    """Proportional set size, in which a page that forks share counts once."""
    try:
        return sum(member.memory_full_info().pss for member in [process, *process.children(recursive=True)])
    except psutil.Error:  # One of them ended as we looked.
        return 0


def hand_in(course: Course, count: int) -> None:
    """Whole notebooks, figures and all: right ones, and each other route and known mistake in turn."""
    correct = make.solved(ACTIVITY, "In words.")
    answers = [answer for answer in read_answers(ACTIVITY) if answer.kind in ("right", "mistake")]
    notebooks = [correct, *(make.answering(correct, {a.question: a.source}) for a in answers)]
    for number, notebook in zip(range(count), itertools.cycle(notebooks)):
        folder = course.submitted(ACTIVITY, f"student-{number:03}")
        folder.mkdir(parents=True)
        (folder / f"{ACTIVITY}.ipynb").write_bytes(make.as_bytes(notebook))


def marks(course: Course) -> dict[tuple[str, str], float | None]:
    with Gradebook(course.database_url) as book:
        handed_in = book.notebook_submissions(ACTIVITY, ACTIVITY)
        return {(one.student.id, grade.name): grade.auto_score for one in handed_in for grade in one.grades}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--students", type=int, default=40)
    parser.add_argument("--large", type=int, default=400, help="the size of the large class, or 0 for none")
    options = parser.parse_args()
    if not (confinements := available_confinements()):
        raise SystemExit("This benchmark measures confined grading, and nothing here can confine.")
    print(f"Activity 07, {usable_cores()} cores, confined by {confinements[0]}. Start-up is included.\n")
    print("| Grader | Submissions | Seconds | Seconds each | Peak MB |\n|---|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as scratch:
        empty = Path(scratch, "empty")
        init = [sys.executable, "-m", "autograder", "init", str(empty), "--only", ACTIVITY]
        subprocess.run(init, check=True, stdout=subprocess.DEVNULL)

        def grade(title: str, count: int, *words: str) -> tuple[Measure, Course]:
            course = Course.open(shutil.copytree(empty, Path(tempfile.mkdtemp(dir=scratch), "course")))
            hand_in(course, count)
            found = measure(course, *words, ACTIVITY)
            row = f"{count} | {found.seconds:.1f} | {found.seconds / count:.2f} | {found.peak_mb:.0f}"
            print(f"| `{title}` | {row} |", flush=True)
            return found, course

        theirs, their_course = grade("nbgrader autograde", options.students, "nbgrader", "autograde")
        ours, our_course = grade("geostat-grade run", options.students, "autograder", "run")
        if options.large:
            grade("geostat-grade run", options.large, "autograder", "run")
        our_marks, their_marks = marks(our_course), marks(their_course)
    if differing := sorted({key for key, _ in our_marks.items() ^ their_marks.items()}):
        raise SystemExit(f"The marks differ on {differing}.")
    print(
        f"\nAll {len(our_marks)} marks agree. geostat-grade is {theirs.seconds / ours.seconds:.1f}× as fast."
    )


if __name__ == "__main__":
    main()
