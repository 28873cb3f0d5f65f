import shutil

import pytest

pytest.importorskip("fcntl", reason="grading needs Linux or macOS")

from autograder.assignment import Assignment
from autograder.cli import main
from autograder.course import Course
from tests.autograder.support import NAME


@pytest.fixture(scope="session")
def new_course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("new") / "course"
    assert main(["init", str(folder), "--only", NAME]) == 0
    return Course.open(folder)


@pytest.fixture(scope="session")
def assignment(new_course):
    return Assignment.load(new_course, NAME)


@pytest.fixture
def course(new_course, tmp_path):
    return Course.open(shutil.copytree(new_course.root, tmp_path / "course"))
