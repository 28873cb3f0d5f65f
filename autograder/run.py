"""`run`: grades what has changed, on every core, and records each result as it arrives."""

import atexit
import itertools
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from dataclasses import asdict, dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path

import geostat_edu
from geostat_edu import _course, practice

from .assignment import QUESTIONS, Assignment
from .course import Course, write_whole
from .errors import GradingError
from .grade import grade, not_graded
from .notebooks import LARGEST_NOTEBOOK
from .results import TIMESTAMP, Result, digest_of, load_result, save_result, submitted_files
from .sandbox.host import Sandbox
from .sandbox.limits import Limits


@dataclass(frozen=True)
class Job:
    course: Course
    assignment: str
    confinement: str
    limits: Limits


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def grade_class(
    job: Job,
    students: list[str],
    *,
    workers: int,
    force: bool,
    progress: Callable[[int, int, str, Result], None],
) -> int:
    """Returns how many were graded anew. Call it with the course locked."""
    # Imported here to spare the workers, which load this module too.
    from .gradebook import open_gradebook
    from .standings import enrol

    course, name = job.course, job.assignment
    assignment = Assignment.load(course, name)
    conditions, limits = _conditions(job), asdict(job.limits)
    with open_gradebook(course, assignment) as book:
        enrol(course, assignment, book)
        entries = book.entries()

        def is_current(student: str) -> bool:
            result = load_result(course, name, student)
            if result is None or result.conditions != conditions or student not in entries:
                return False
            if result.reached_limit and any(
                most > result.limits.get(kind, 0) for kind, most in limits.items()
            ):
                return False
            recorded = {cell: entry.automatic for cell, entry in entries[student].items()}
            return (
                recorded
                == dict.fromkeys(assignment.marks) | {cell: m.score for cell, m in result.marks.items()}
                and (course.autograded(name, student) / f"{assignment.notebook}.ipynb").is_file()
                and result.submission == digest_of(submitted_files(course.submitted(name, student)))
            )

        waiting = [student for student in students if force or not is_current(student)]
        for count, (student, result, notebook, sound) in enumerate(_in_parallel(job, waiting, workers), 1):
            # The result goes last: until it is written, a later run takes the student for ungraded.
            folder = course.autograded(name, student)
            write_whole(folder / f"{assignment.notebook}.ipynb", notebook)
            if (stamp := course.submitted(name, student) / TIMESTAMP).is_file():
                write_whole(folder / TIMESTAMP, stamp.read_bytes())
            result.to_mark_again = book.record(student, result, load_result(course, name, student))
            result.conditions, result.limits = conditions if sound else "", limits
            save_result(course, name, student, result)
            progress(count, len(waiting), student, result)
    return len(waiting)


def _conditions(job: Job) -> str:
    files: dict[str, bytes | Path] = {
        "settings": repr((job.course.secret(), version("numpy"), version("scipy"))).encode()
    }
    for kind in ("source", "release"):
        folder = job.course.root / kind / job.assignment
        files |= {f"{kind}/{name}": path for name, path in submitted_files(folder).items()}
    for package in (Path(geostat_edu.__file__).parent, Path(__file__).parent):
        files |= {str(path.relative_to(package.parent)): path for path in package.rglob("*.py")}
    return digest_of(files)


def _in_parallel(job: Job, students: list[str], workers: int) -> Iterator[tuple[str, Result, str, bool]]:
    """Only a few results are under way at once, so memory does not grow with the class."""
    if not students:
        return
    workers = min(workers, len(students))
    queue = iter(students)
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker) as pool:
        try:
            running = {pool.submit(_grade_student, job, s) for s in itertools.islice(queue, 2 * workers)}
            while running:
                done, running = wait(running, return_when=FIRST_COMPLETED)
                running |= {pool.submit(_grade_student, job, s) for s in itertools.islice(queue, len(done))}
                yield from (future.result() for future in done)
        except BrokenProcessPool:
            raise GradingError(
                "A grading process was killed, perhaps for lack of memory. Run again with fewer --jobs."
            ) from None
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()  # Its sandbox sees it go, and cleans up.
            raise


def _start_worker() -> None:
    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()


@cache
def _equip(job: Job) -> tuple[Assignment, Sandbox]:
    hidden = [job.course.root, *filter(None, [_course.solutions_dir()])]
    sandbox = Sandbox(job.confinement, job.limits, hidden)
    atexit.register(sandbox.close)
    load_own_questions(job.course.release(job.assignment))
    return Assignment.load(job.course, job.assignment), sandbox


def load_own_questions(folder: Path) -> None:
    if (path := folder / QUESTIONS).is_file():
        try:
            practice.load_questions(path)
        except Exception as error:
            raise GradingError(f"{path} cannot be loaded: {type(error).__name__}: {error}") from None


def _grade_student(job: Job, student: str) -> tuple[str, Result, str, bool]:
    """The last item is False if the grader itself failed, in which case the next run tries again."""
    assignment, sandbox = _equip(job)
    digest, sound = "", True
    try:
        paths = submitted_files(job.course.submitted(job.assignment, student))
        digest = digest_of(paths)
        files = {}
        for name, path in paths.items():
            with path.open("rb") as file:
                files[name] = file.read(min(path.stat().st_size, LARGEST_NOTEBOOK) + 1)
        result, notebook = grade(
            assignment, files, practice.student_seed(job.course.secret(), student), sandbox
        )
    except GradingError:
        raise
    except Exception as error:  # One submission must never stop the class.
        result, notebook = not_graded(
            assignment, f"The grader failed on it ({type(error).__name__}: {error})."
        )
        sound = False
    result.submission = digest
    return student, result, notebook, sound
