"""`init`, `add` and `release`: fills source/, and has nbgrader make release/ and the gradebook from it."""

import json
import logging
import shutil
from collections.abc import Iterator
from pathlib import Path

from nbgrader.api import MissingEntry
from nbgrader.converters import GenerateAssignment, NbGraderException
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config, PyFileConfigLoader

from geostat_edu import _course
from geostat_edu.practice import authoring
from geostat_edu.practice.notebooks import CODE_STUB, source_from_release, source_of, to_json

from .course import Course, files_in, find_name, write_whole
from .errors import GradingError
from .gradebook import open_database
from .notebooks import UnreadableError, read_notebook
from .run import load_own_questions

_CONFIG = f'''"""nbgrader's settings for this course."""

import os
from pathlib import Path

c = get_config()  # noqa: F821
root = Path(__file__).resolve().parent
c.CourseDirectory.root = str(root)
c.CourseDirectory.course_id = "geostatistics"
# nbgrader's own stub raises an error, which would stop Run All at the first unanswered question.
c.ClearSolutions.code_stub = {{"python": "{CODE_STUB}"}}
# So that plain `nbgrader autograde` hands each student the same inputs as `geostat-grade run`.
os.environ["GEOSTAT_SECRET"] = (root / "secret.txt").read_text(encoding="utf-8").strip()
'''


def available(solutions: Path | None, wanted: list[str]) -> list[str]:
    """The assignments to put in a new course."""
    if solutions is None:
        names = _course.exercise_names()
    else:
        names = sorted({path.parent.name for path in solutions.glob("[!.]*/*.ipynb")})
        if not names:
            raise GradingError(
                f"{solutions} holds no NAME/NAME.ipynb. Name the repository's solutions folder."
            )
    return [find_name(name, names, "The course has") for name in wanted] or names


def initialise(course: Course, names: list[str], solutions: Path | None) -> Iterator[str]:
    """Add the assignments that the course lacks, naming each. Nothing that it has is touched."""
    if not (course.root / "nbgrader_config.py").exists():
        write_whole(course.root / "nbgrader_config.py", _CONFIG)
    with open_database(course) as book:
        recorded = {assignment.name for assignment in book.assignments}
    for name in names:
        if not course.source(name).exists():
            _copy_source(course, name, solutions)
        elif name in recorded and any(course.release(name).glob("*.ipynb")):
            continue
        release(course, name)
        yield name


def _copy_source(course: Course, name: str, solutions: Path | None) -> None:
    draft = course.source(f".{name}")
    shutil.rmtree(draft, ignore_errors=True)
    for file, path in files_in((solutions or _course.exercises_dir()) / name).items():
        content: str | bytes = path.read_bytes()
        if solutions is None and file == f"{name}.ipynb":
            content = to_json(source_from_release(json.loads(content), name))
        write_whole(draft / file, content)
    draft.rename(course.source(name))


def add(course: Course, name: str, draft: Path) -> None:
    """Make an assignment from a draft, or add the draft's cells to one, before its closing summary."""
    load_own_questions(course.source(name))
    try:
        notebook = authoring.from_text(draft.read_text(encoding="utf-8-sig"))
    except (LookupError, ValueError) as error:
        raise GradingError(f"{draft}: {error}") from None
    path = next(course.source(name).glob("*.ipynb"), course.source(name) / f"{name}.ipynb")
    if path.exists():
        added, notebook = notebook["cells"], json.loads(path.read_bytes())
        cells = notebook["cells"]
        taken = {cell.get("id") for cell in cells}
        for cell in added:
            if cell["id"].startswith("after-start-"):
                cell["id"] = cell["id"].replace("start", f"cell-{len(cells)}")
                if "nbgrader" in cell["metadata"]:
                    cell["metadata"]["nbgrader"]["grade_id"] = cell["id"]
            if cell["id"] in taken:
                raise GradingError(
                    f"{name} already has {cell['id']}. Edit {path} and run: geostat-grade release {name}"
                )
        closing = [i for i, cell in enumerate(cells) if source_of(cell).startswith("summary(")]
        place = closing[-1] if closing else len(cells)
        if (
            closing
            and cells[place - 1]["cell_type"] == "markdown"
            and "nbgrader" not in cells[place - 1]["metadata"]
        ):
            place -= 1
        cells[place:place] = added
    content = to_json(notebook).encode()
    _refuse_new_cells_after_grading(course, name, path.stem, content)
    write_whole(path, content)
    release(course, name)


def _refuse_new_cells_after_grading(course: Course, name: str, notebook: str, content: bytes) -> None:
    try:
        cells = {cell.grade_id for cell in read_notebook(content).cells} - {""}
    except UnreadableError as error:
        raise GradingError(f"source/{name}/{notebook}.ipynb {error}.") from None
    with open_database(course) as book:
        try:
            recorded = book.find_notebook(notebook, name)
        except MissingEntry:
            return
        if recorded.submissions and cells != {cell.name for cell in recorded.source_cells}:
            raise GradingError(
                f"{name} has been graded, so nbgrader cannot add or remove its cells. Make a new assignment."
            )


class _LastError(logging.Handler):
    """nbgrader logs a traceback and raises something vaguer. The traceback's last line is the cause."""

    cause = ""

    def emit(self, record: logging.LogRecord) -> None:
        if (text := record.getMessage()).startswith("Traceback"):
            self.cause = text.strip().splitlines()[-1]


def release(course: Course, name: str) -> None:
    """`nbgrader generate_assignment --force`, which leaves the old release in place if it fails."""
    for path in course.source(name).glob("*.ipynb"):
        _refuse_new_cells_after_grading(course, name, path.stem, path.read_bytes())
    config = Config({"ClearSolutions": {"code_stub": {"python": CODE_STUB}}})
    try:
        if (course.root / "nbgrader_config.py").exists():
            config.merge(PyFileConfigLoader("nbgrader_config.py", str(course.root)).load_config())
    except Exception as error:
        raise GradingError(f"{course.root / 'nbgrader_config.py'} cannot be loaded: {error}") from None
    drafts = course.root / ".release"
    config.CourseDirectory.update(
        root=str(course.root), assignment_id=name, db_url=course.database_url, release_directory=drafts.name
    )
    log, errors = logging.Logger("nbgrader"), _LastError()
    log.addHandler(errors)
    try:
        GenerateAssignment(CourseDirectory(config=config), config=config, log=log, force=True).start()
        shutil.rmtree(course.release(name), ignore_errors=True)
        course.release(name).parent.mkdir(exist_ok=True)
        (drafts / name).rename(course.release(name))
    except NbGraderException as error:
        raise GradingError(f"nbgrader cannot release {name}: {errors.cause or error}") from None
    finally:
        shutil.rmtree(drafts, ignore_errors=True)
