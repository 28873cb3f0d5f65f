import html

import pytest

from examples import sample_class
from geostat_edu.practice import get_assignment
from tests.autograder.support import NAME, read_grades

pytestmark = pytest.mark.slow

PARTIAL_CREDIT = {
    "weights-sign-of-mu": 2,
    "map-sign-of-mu": 2,
    "what-changes-variance-follows-values": 1.5,
    "what-changes-weights-follow-the-sill": 1.5,
}
FULL_MARKS = """correct another-route duplicated-a-cell lost-the-metadata answered-at-the-end waits-for-input
    installs-a-package renamed-the-file"""


def test_each_sample_student_gets_their_score_and_their_diagnosis(tmp_path, capsys):
    sample_class.main([str(tmp_path)])
    said = capsys.readouterr().out
    grades = read_grades(tmp_path / "grades.csv")
    rows = {student.rpartition("_")[0]: row for student, row in grades.items()}
    expected = dict.fromkeys(FULL_MARKS.split(), ("20", "graded")) | {
        "blank": ("0", "graded"),
        "not-yet-marked": ("18", "awaiting manual marks"),
        "upload-cut-short": ("", "not graded"),
        "handed-in-a-pdf": ("", "not graded"),
        "handed-in-nothing": ("", "missing"),
    }
    for question in get_assignment(NAME).questions:
        for mistake in question.mistakes:
            name = f"{question.id.partition('.')[2]}-{mistake.id}"
            expected[name] = (f"{20 - question.marks + PARTIAL_CREDIT.get(name, 0):g}", "graded")
            page = tmp_path / "feedback" / NAME / f"{rows[name]['student_id']}.html"
            text = (
                html.unescape(page.read_text(encoding="utf-8")).replace("<code>", "`").replace("</code>", "`")
            )
            assert mistake.advice in text and str(page) in said
    assert {name: (row["score"], row["status"]) for name, row in rows.items()} == expected

    sample_class.main([str(tmp_path)])
    assert "\n0 run, " in capsys.readouterr().out
    assert read_grades(tmp_path / "grades.csv") == grades


def test_the_sample_never_replaces_other_work(tmp_path):
    (tmp_path / "thesis.txt").touch()
    with pytest.raises(SystemExit, match="new folder"):
        sample_class.main([str(tmp_path)])
