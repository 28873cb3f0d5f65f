"""Every activity, through both graders."""

import json

import pytest
from nbgrader.api import Gradebook
from nbgrader.converters import Autograde
from nbgrader.coursedir import CourseDirectory
from traitlets.config import PyFileConfigLoader

from autograder.assignment import Assignment
from autograder.cli import main
from autograder.course import Course
from autograder.results import load_result
from examples import submissions as make
from tests.autograder.support import command, hand_in

NAMES = sorted(path.stem for path in (make.REPOSITORY / "solutions").glob("*/*.ipynb"))


def automatic_marks(course, assignment, student):
    with Gradebook(course.database_url) as book:
        grades = book.find_submission_notebook(assignment.name, assignment.name, student).grades
        return {grade.name: grade.auto_score for grade in grades if grade.name in assignment.tests}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::sqlalchemy.exc.SAWarning:nbgrader.api")
@pytest.mark.parametrize("name", NAMES)
def test_the_solution_earns_every_mark_and_the_release_none(name, tmp_path):
    assert main(["init", str(tmp_path), "--only", name]) == 0
    course = Course.open(tmp_path)
    assignment = Assignment.load(course, name)
    full = {cell: assignment.marks[cell] for cell in assignment.tests}
    expected = {"solution": full, "blank": dict.fromkeys(full, 0)}
    hand_in(course, "solution", make.solved(name, "In words."), name=name)
    hand_in(course, "blank", make.released(name), name=name)

    assert command(course, "run", name=name) == 0
    result = load_result(course, name, "solution")
    assert (result.problems, result.repairs) == ([], [])
    assert {student: automatic_marks(course, assignment, student) for student in expected} == expected
    cells = json.loads((course.autograded(name, "solution") / f"{name}.ipynb").read_bytes())["cells"]
    assert "could not finish" not in str([cell.get("outputs") for cell in cells])

    with Gradebook(course.database_url) as book:
        for student in expected:
            book.remove_submission(name, student)
    config = PyFileConfigLoader("nbgrader_config.py", str(tmp_path)).load_config()
    config.Execute.timeout = 300  # By the clock, which a busy machine would run down.
    Autograde(CourseDirectory(config=config, assignment_id=name), config=config, force=True).start()
    assert {student: automatic_marks(course, assignment, student) for student in expected} == expected
