"""Recognising notebooks and cells, for every activity. Nothing is run."""

import pytest

from autograder.assignment import Assignment, Role
from autograder.notebooks import UnreadableError, read_notebook
from autograder.repair import repair
from examples import submissions as make
from geostat_edu import _course

NAMES = _course.exercise_names()


def cells_of(notebook):
    return read_notebook(make.as_bytes(notebook)).cells


def assignment_of(name):
    return Assignment(name, name, cells_of(make.released(name)), {}, {}, {})


@pytest.mark.parametrize("name", NAMES)
def test_every_cell_is_recognised_without_its_metadata(name):
    assignment = assignment_of(name)
    for notebook in (make.released(name), make.solved(name, "In words.")):
        steps, _ = repair(assignment, cells_of(make.stripped(notebook)))
        assert [step.released for step in steps] == assignment.cells
        assert [step.cell.source for step in steps] == [cell.source for cell in cells_of(notebook)]
        assert all(step.instead is None for step in steps)


@pytest.mark.parametrize("name", NAMES)
def test_one_unanswered_question_is_not_taken_to_be_answered_elsewhere(name):
    assignment = assignment_of(name)
    solved = cells_of(make.solved(name))
    for index, step in enumerate(repair(assignment, solved)[0]):
        if step.role is Role.ANSWER:
            cells = [*solved[:index], assignment.cells[index], *solved[index + 1 :]]
            assert repair(assignment, cells)[1] == []


@pytest.mark.parametrize("name", NAMES)
def test_no_other_activitys_notebook_is_taken_for_it(name):
    assignment = assignment_of(name)
    for other in set(NAMES) - {name}:
        with pytest.raises(UnreadableError, match="another assignment"):
            assignment.choose({f"{name}.ipynb": make.as_bytes(make.released(other))})
