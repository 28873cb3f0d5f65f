"""A small class, graded once, and all that an instructor then does with it."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
import zipfile
from html.parser import HTMLParser

import pytest
from nbgrader.api import Gradebook

from autograder.course import Course
from examples import submissions as make
from geostat_edu.practice import Paper, get_question, student_seed
from tests.autograder.support import (
    NAME,
    NOTEBOOK,
    WRONG_SIGN,
    blank,
    command,
    exported,
    hand_in,
    read_grades,
    solved,
)

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("grader")]

SCRIPT = "<script>document.title='hijacked'</script><img src=x onerror=hijacked()> [a](javascript:hijacked())"
SHOWS_OFF = f"""from IPython.display import *
display(HTML({SCRIPT!r}), Javascript("hijacked()"), Markdown({SCRIPT!r}))
print({SCRIPT!r})
plt.plot([1, 2])
raise ValueError({SCRIPT!r})"""
CLASS = {
    "Élève Zéro_1": solved(),
    "wrote_2": solved("It is screened."),
    "blank_3": blank(),
    "pdf_4": b"%PDF-1.7",
    "=1+1 <b>_5": make.with_cell(make.answering(solved(SCRIPT), {"07.variance": WRONG_SIGN}), SHOWS_OFF),
}
ZERO, TRICKY = "Élève_Zéro_1", "1_1_b_5"
FRENCH = (
    "\ufeffIdentifiant;Nom complet;Statut;Note;Note maximale;La note peut être modifiée;"
    "Dernière modification (travail remis);Dernière modification (note);Feedback par commentaires\r\n"
    "Participant1;Élève Zéro;Remis;{};25,00;Oui;vendredi 15 janvier 2027, 16:00;-;\r\n"
    'Participant2;"wrote";Remis;;25,00;Oui;samedi 16 janvier 2027, 17:01;-;Vu.\r\n'
    "Participant3;blank;Remis;{};25,00;Oui;lundi 18 janvier 2027, 09:00;-;\r\n"
    "Participant4;pdf;Remis;;25,00;Oui;vendredi 15 janvier 2027, 16:00;-;{}\r\n"
    "Participant6;absent;Pas de travail remis;;25,00;Oui;-;-;\r\n"
)


@pytest.fixture(scope="module")
def graded_once(new_course, tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    course = Course.open(shutil.copytree(new_course.root, folder / "course"))
    files = {f"{name}_assignsubmission_file/{NOTEBOOK}": notebook for name, notebook in CLASS.items()}
    sheet = course.root / "feuille.csv"
    sheet.write_bytes(FRENCH.format("", "", "[Automatic note: No longer true.]").encode())
    assert command(course, "import", make.write_zip(folder / "in.zip", files), "--sheet", sheet) == 0
    assert command(course, "run") == 0
    return course


@pytest.fixture
def course(graded_once, tmp_path):
    return Course.open(shutil.copytree(graded_once.root, tmp_path / "course"))


def mark_by_hand(course, student, cell, score, comment=None):
    """What formgrader does."""
    with Gradebook(course.database_url) as book:
        grade = book.find_grade(cell, NAME, NAME, student)
        grade.manual_score, grade.needs_manual_grade = score, False
        if comment:
            book.find_comment(cell, NAME, NAME, student).manual_comment = comment
        book.db.commit()


def outcomes(course):
    return {student: (row["score"], row["status"]) for student, row in exported(course).items()}


def page(course, student):
    return course.feedback(NAME, student).read_text(encoding="utf-8")


def assert_inert(html, scripts_allowed=False):
    class Inspector(HTMLParser):
        def handle_starttag(self, tag, attributes):
            assert "hijacked" not in str(attributes)
            assert scripts_allowed or tag != "script"
            if not scripts_allowed and "src" in dict(attributes):
                assert dict(attributes)["src"].startswith("data:image/png")

        def handle_data(self, data):
            assert not (self.cdata_elem == "script" and "hijacked" in data)

    assert "hijacked" in html
    Inspector().feed(html)


def test_missing_not_graded_awaiting_and_zero_are_four_things(course):
    assert outcomes(course) == {
        ZERO: ("18", "graded"),
        "wrote_2": ("18", "awaiting manual marks"),
        "blank_3": ("0", "graded"),
        "pdf_4": ("", "not graded"),
        TRICKY: ("16", "awaiting manual marks"),
        "absent_6": ("", "missing"),
    }
    assert list(exported(course)[ZERO]) == ["student_id", "score", "max_score", "status", "note"]
    assert (course.submitted(NAME, ZERO) / NOTEBOOK).read_bytes() == make.as_bytes(solved())


def test_a_second_run_skips_everyone_and_says_who_needs_attention(course, capsys):
    assert command(course, "run") == 0
    said, _, attention = capsys.readouterr().out.partition("Needs your attention")
    assert "0 run, 5 unchanged" in said
    assert "pdf_4" in attention and "absent_6" in attention and ZERO not in attention


def test_manual_marks_survive_and_a_changed_answer_is_flagged(course):
    mark_by_hand(course, "wrote_2", "written-screening", 1.5, "Say <why>.")
    mark_by_hand(course, TRICKY, "written-screening", 1)
    mark_by_hand(course, TRICKY, "q07-variance", 1)
    assert command(course, "run", "--force", "--student", "wrote_2") == 0
    assert outcomes(course)["wrote_2"] == ("19.5", "graded")
    assert "Say &lt;why&gt;." in page(course, "wrote_2")

    hand_in(course, "wrote_2", solved("A new answer."))
    hand_in(course, TRICKY, make.with_cell(CLASS["=1+1 <b>_5"], "# Nothing that was marked has changed."))
    assert outcomes(course)["wrote_2"] == ("", "not graded")
    assert command(course, "run") == 0
    assert outcomes(course)[TRICKY] == ("18", "graded")
    assert outcomes(course)["wrote_2"] == ("19.5", "awaiting manual marks")
    mark_by_hand(course, "wrote_2", "written-screening", 2)
    assert outcomes(course)["wrote_2"] == ("20", "graded")


def test_what_could_not_be_graded_can_be_marked_by_hand(course, assignment):
    for cell in assignment.marks:
        assert outcomes(course)["pdf_4"] == ("", "not graded")
        mark_by_hand(course, "pdf_4", cell, 1)
    assert outcomes(course)["pdf_4"] == (str(len(assignment.marks)), "graded")


def test_lateness_is_charged_by_the_day_begun_and_extensions_forgive_it(course):
    assert command(course, "due", "2027-01-15 17:00", "--penalty", 10) == 0
    scores = {student: score for student, (score, _) in outcomes(course).items()}
    assert (scores[ZERO], scores["wrote_2"], scores["blank_3"], scores[TRICKY]) == ("18", "14", "0", "16")
    assert "2 days late" in page(course, "wrote_2")
    with Gradebook(course.database_url) as book:
        assert book.find_submission(NAME, "wrote_2").late_submission_penalty == 4
        book.grant_extension(NAME, "wrote_2", days=1)
    assert outcomes(course)["wrote_2"][0] == "16"
    assert (
        command(course, "extend", "wrote_2", "--days", 2)
        == command(course, "extend", "absent_6", "--days", 2)
        == 0
    )
    assert outcomes(course)["wrote_2"][0] == "18"
    assert command(course, "extend", "wrote_2", "--days", 0) == command(course, "due", "none") == 0
    assert outcomes(course)["wrote_2"][0] == "18"


def test_a_french_worksheet_is_filled_in_and_otherwise_untouched(course, tmp_path, capsys):
    out, pages = tmp_path / "out.csv", tmp_path / "pages.zip"
    assert (
        command(course, "export", "--sheet", course.root / "feuille.csv", "--out", out, "--feedback", pages)
        == 0
    )
    cause = f"[Automatic note: Not graded: {NOTEBOOK} is a PDF, not a notebook.]"
    assert out.read_bytes() == FRENCH.format("22,50", "0,00", cause).encode()
    assert f"not in the sheet: {TRICKY}" in capsys.readouterr().out
    with zipfile.ZipFile(pages) as archive:
        assert archive.read("Élève Zéro_1_assignsubmission_file_/feedback.html").decode() == page(
            course, ZERO
        )


def test_a_formula_in_a_sheet_stays_text(course, tmp_path):
    sheet, out = tmp_path / "sheet.csv", tmp_path / "out.csv"
    sheet.write_bytes(b"Identifier,Full name,Grade,Maximum Grade\nParticipant 5,=1+1,,20.00\n")
    assert command(course, "export", "--sheet", sheet, "--out", out, "--provisional") == 0
    assert out.read_bytes().splitlines()[1] == b"Participant 5,'=1+1,16.00,20.00"
    hand_in(course, "=2+2", b"")
    assert "'=2+2" in exported(course)


@pytest.mark.parametrize(("separator", "encoding"), [(",", "utf-8"), ("\t", "utf-16"), (";", "cp1252")])
def test_a_canvas_gradebook_is_filled_in(course, tmp_path, separator, encoding):
    receipt = course.imports(NAME) / ZERO / "receipt.json"
    receipt.write_bytes(receipt.read_bytes().replace(b"moodle", b"canvas"))
    lines = [
        "Student|ID|SIS Login ID|Section|Essay (7)|Kriging by hand (8)|Current Score",
        "|||||Manual Posting|",
        "    Points Possible||||5.00|10.00|(read only)",
        "Zéro Élève|1|zero|A|4.00|{}|80.00",
        "Other|9|other|A|3.00|EX|60.00",
    ]
    text = "\n".join(lines).replace("|", separator)
    sheet, out = tmp_path / "sheet.csv", tmp_path / "out.csv"
    sheet.write_bytes(text.format("").encode(encoding))
    assert command(course, "export", "--sheet", sheet, "--out", out) == 0
    assert out.read_bytes() == text.format("9.00").encode(encoding)


def test_feedback_teaches_and_gives_nothing_away(course):
    html = page(course, TRICKY)
    assert "The sign of μ is wrong" in html and "Reread chapter 9" in html and "data:image/png" in html
    assert "=1+1 &lt;b&gt;" in html
    assert_inert(html)
    question = get_question("07.variance")
    expected = f"{Paper(NAME, student_seed(course.secret(), TRICKY)).right(question)[0]:.6g}"
    assert expected in course.result(NAME, TRICKY).read_text(encoding="utf-8")
    copy = (course.autograded(NAME, TRICKY) / NOTEBOOK).read_text(encoding="utf-8")
    for hidden in (expected, "HIDDEN TESTS", "_practice.grade", "Rubric", course.secret()):
        assert hidden not in html and hidden not in copy


def test_the_class_report_counts_mistakes(course):
    html = course.report(NAME).read_text(encoding="utf-8")
    assert "<b>1 ×</b><div>The sign of μ is wrong" in html
    assert "each tenth of the marks: 1, 0, 0, 0, 0, 0, 0, 0, 1, 2" in html
    assert_inert(html)


def nbgrader(course, *words):
    done = subprocess.run(
        [sys.executable, "-m", "nbgrader", *words],
        cwd=course.root,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr


def test_nbgraders_own_feedback_and_export_still_work(course):
    nbgrader(course, "generate_feedback", NAME, "--student", TRICKY)
    html = (course.root / "feedback" / TRICKY / NAME / f"{NAME}.html").read_text(encoding="utf-8")
    assert "16.0 / 20.0" in html and "The sign of μ is wrong" in html
    assert_inert(html, scripts_allowed=True)
    nbgrader(course, "export", "--to", "theirs.csv")
    assert read_grades(course.root / "theirs.csv")[ZERO]["score"] == "18.0"


def test_plain_autograde_can_take_over_and_hand_back(course, capsys):
    before = outcomes(course)
    hand_in(course, "newcomer", make.answering(solved(), {"07.variance": WRONG_SIGN}))
    nbgrader(course, "autograde", NAME, "--student", "newcomer")
    assert outcomes(course) == before | {"newcomer": ("16", "graded")}
    assert command(course, "run") == 0
    assert "1 run, 5 unchanged" in capsys.readouterr().out
    assert outcomes(course) == before | {"newcomer": ("16", "graded")}


def test_formgrader_shows_a_submission_and_takes_a_mark(course, tmp_path):
    with Gradebook(course.database_url) as book:
        handed_in = book.find_submission_notebook(NAME, NAME, TRICKY).id
        grade = book.find_grade("written-screening", NAME, NAME, TRICKY).id
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    start = [sys.executable, "-m", "jupyter_server", "--allow-root", "--ip=127.0.0.1", f"--port={port}"]
    homes = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("RUNTIME", "CONFIG", "DATA")}
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def is_listening():
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", port)) == 0

    def call(path, body=None):
        request = urllib.request.Request(
            f"http://127.0.0.1:{port}/formgrader/{path}",
            body and json.dumps(body).encode(),
            {"Authorization": "token test"},
            method="PUT" if body else "GET",
        )
        with opener.open(request, timeout=120) as response:
            return response.read().decode()

    options = ["--IdentityProvider.token=test", "--ServerApp.port_retries=0"]
    with subprocess.Popen(
        [*start, *options], cwd=course.root, env=os.environ | homes, stderr=subprocess.DEVNULL
    ) as server:
        try:
            while not is_listening():
                assert server.poll() is None
                time.sleep(0.2)
            html = call(f"submissions/{handed_in}/")
            call(f"api/grade/{grade}", {"manual_score": 0.5})
        finally:
            server.kill()
    assert "The sign of μ is wrong" in html
    assert_inert(html, scripts_allowed=True)
    assert outcomes(course)[TRICKY] == ("16.5", "graded")
