"""Slips that must cost no marks and overwrite nothing. No notebook is run."""

import pytest

from autograder.assignment import Assignment, Role
from autograder.commands import _protect
from autograder.course import Course
from autograder.errors import GradingError
from autograder.export import fill_sheet
from autograder.grade import _written
from autograder.notebooks import Cell, read_notebook
from autograder.platforms import Person
from autograder.receipts import Receipt
from autograder.repair import repair
from autograder.sheets import read_platform_sheet
from autograder.standings import Standing, Status
from examples import submissions as make
from tests.autograder.support import NAME

CELLS = read_notebook(make.as_bytes(make.released(NAME))).cells
ASSIGNMENT = Assignment(NAME, NAME, CELLS, {}, {}, {})


@pytest.mark.parametrize(
    ("source", "score"),
    [("The near site screens it.", None), ("# It is screened.", None), ('"Screened."', None), ("x = 1", 0)],
)
def test_words_in_a_code_cell_go_to_a_person_and_are_not_given_zero(source, score):
    steps, _ = repair(ASSIGNMENT, [*CELLS, Cell("code", source)])
    assert [_written(step, steps).score for step in steps if step.role is Role.WRITTEN] == [score]


def test_an_excused_student_stays_so_and_a_replaced_grade_is_listed(tmp_path):
    text = "Student,ID,Lab (9)\nPoints Possible,,20\na,1,EX\nb,2,{}\nc,3,{}\n"
    sheet, out = tmp_path / "in.csv", tmp_path / "out.csv"
    sheet.write_text(text.format("19", "12"), encoding="utf-8")
    standings = [
        Standing(name, name, Receipt(Person("canvas", str(number), name)), Status.GRADED, 12)
        for number, name in enumerate("abc", 1)
    ]
    notes = fill_sheet(ASSIGNMENT, standings, read_platform_sheet(sheet), out, column=None, provisional=False)
    assert out.read_text(encoding="utf-8") == text.format("12.00", "12.00")
    assert "Replaced a different grade that the sheet had: b (19 by 12.00)." in notes


def test_feedback_replaces_earlier_feedback_and_no_other_zip(tmp_path):
    course, out = Course(tmp_path), tmp_path / "out.csv"
    _protect(course, out, make.write_zip(tmp_path / "pages.zip", {"a.html": b"a"}), None)
    with pytest.raises(GradingError, match="not earlier feedback"):
        _protect(course, out, make.write_zip(tmp_path / "work.zip", {"a.ipynb": b"a"}), None)


def test_a_course_that_lost_its_settings_keeps_its_secret(tmp_path):
    secret = Course.create(tmp_path).secret()
    (tmp_path / "geostat.json").unlink()
    assert Course.create(tmp_path).secret() == secret
