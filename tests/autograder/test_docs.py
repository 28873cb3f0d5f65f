import json
import re
import subprocess
import sys

import pytest

from docs import activity_table
from examples import submissions as make
from geostat_edu.practice.notebooks import new_cell, to_json
from tests.autograder.support import NAME, command, exported, hand_in, solved

PAGE = (make.REPOSITORY / "docs" / "own-questions.md").read_text(encoding="utf-8")
QUESTIONS = re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1]
DRAFT = re.search(r"````markdown\n(.*?)````", PAGE, re.DOTALL)[1]
RIGHT = "def semivariance(v):\n    return sum((a - b) ** 2 for a, b in zip(v, v[1:])) / (len(v) - 1) / 2"

grouped = pytest.mark.xdist_group("grader")


def test_the_table_of_activities_is_current():
    page = activity_table.PAGE.read_text(encoding="utf-8")
    assert page == activity_table.refreshed(page), "Run: python docs/activity_table.py"


def add(course, name, questions, draft):
    course.source(name).mkdir(exist_ok=True)
    (course.source(name) / "questions.py").write_text(questions, encoding="utf-8")
    (course.root / "draft.md").write_text(draft, encoding="utf-8")
    # In a process of its own, since loading questions changes the catalogue for good.
    words = [sys.executable, "-m", "autograder", "add", name, "draft.md"]
    subprocess.run(words, cwd=course.root, check=True)
    return json.loads((course.release(name) / f"{name}.ipynb").read_bytes())


@pytest.mark.slow
@grouped
def test_the_example_assignment_is_graded(course):
    name = "lab1-increments"
    release = add(course, name, QUESTIONS, DRAFT)
    assert "np.diff" not in json.dumps(release)
    hand_in(course, "blank", release, name=name)
    hand_in(course, "right", make.with_cell(release, RIGHT), name=name)
    hand_in(course, "forgot-the-half", make.with_cell(release, RIGHT.removesuffix(" / 2")), name=name)
    assert command(course, "run", name=name) == 0
    scores = {student: row["score"] for student, row in exported(course, name).items()}
    assert scores == {"blank": "0", "right": "3", "forgot-the-half": "0"}
    assert "half the mean square" in course.feedback(name, "forgot-the-half").read_text(encoding="utf-8")


@pytest.mark.slow
@grouped
def test_the_example_question_joins_a_course_activity(course):
    texts = [text.replace("lab1-increments", NAME).replace("lab1.", "07.") for text in (QUESTIONS, DRAFT)]
    release = add(course, NAME, *texts)
    assert "".join(release["cells"][-1]["source"]).startswith("summary(")
    hand_in(course, "both", make.with_cell(solved(), RIGHT))
    assert command(course, "run") == 0
    row = exported(course)["both"]
    assert (row["score"], row["max_score"]) == ("21", "23")


@pytest.mark.slow
@grouped
def test_a_plain_nbgrader_assignment_is_graded_and_keeps_its_tests_hidden(course, capsys):
    answer = "def double(x):\n    ### BEGIN SOLUTION\n    return 2 * x\n    ### END SOLUTION"
    test = "### BEGIN HIDDEN TESTS\nassert double(617) == 1234, 'expected twice 617'\n### END HIDDEN TESTS"
    cells = [
        new_cell("code", "answer", answer, solution=True),
        new_cell("code", "test", test, grade=True, locked=True, points=2),
    ]
    source = course.source("plain") / "plain.ipynb"
    source.parent.mkdir()
    source.write_text(to_json(dict(solved(), cells=cells)), encoding="utf-8")
    assert command(course, "release", name="plain") == 0
    release = json.loads((course.release("plain") / "plain.ipynb").read_bytes())
    for student, body in [
        ("right", "import warnings; warnings.warn('hm'); return x + x"),
        ("wrong", "return x"),
    ]:
        hand_in(course, student, make.with_cell(release, f"def double(x): {body}"), name="plain")
    assert command(course, "run", name="plain") == 0
    assert [row["score"] for row in exported(course, "plain").values()] == ["2", "0"]
    assert "twice 617" not in course.feedback("plain", "wrong").read_text(encoding="utf-8")

    source.write_text(to_json(dict(solved(), cells=cells[:1])), encoding="utf-8")
    assert command(course, "release", name="plain") == 1
    assert "has been graded" in capsys.readouterr().err
    assert (course.release("plain") / "plain.ipynb").exists()
