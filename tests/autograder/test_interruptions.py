import sqlite3
import subprocess
import sys
from contextlib import closing

import psutil
import pytest

from autograder import gradebook, run
from autograder.cli import main
from examples import submissions as make
from geostat_edu.practice.notebooks import source_of
from tests.autograder.support import NAME, WHEREVER, command, exported, hand_in, solved

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("grader")]


def start(course):
    words = ["run", NAME, "--course", str(course.root), "--jobs", "1", *WHEREVER]
    return subprocess.Popen([sys.executable, "-m", "autograder", *words], stdout=subprocess.PIPE, text=True)


def test_a_killed_run_leaves_nothing_running_and_two_at_once_finish_it(course):
    students = [f"student-{number:02}" for number in range(12)]
    for student in students:
        hand_in(course, student, solved())
    with start(course) as first:
        assert any("automatic marks" in line for line in first.stdout)
        family = psutil.Process(first.pid).children(recursive=True)
        first.kill()
    _, alive = psutil.wait_procs(family, timeout=10)
    assert len(family) >= 2 and all(process.status() == psutil.STATUS_ZOMBIE for process in alive)
    with closing(sqlite3.connect(course.root / "gradebook.db")) as database:
        assert database.execute("pragma integrity_check").fetchall() == [("ok",)]
    assert {row["score"] for row in exported(course).values()} == {"18", ""}

    with start(course) as second, start(course) as third:
        counts = sorted(process.communicate()[0].count("automatic marks") for process in (second, third))
    assert second.returncode == third.returncode == 0
    assert counts[0] == 0 < counts[1] < len(students)
    assert {student: row["score"] for student, row in exported(course).items()} == dict.fromkeys(
        students, "18"
    )


@pytest.mark.parametrize("moment", [(gradebook.api, "Comment"), (run, "save_result")])
def test_an_interrupt_while_recording_gives_no_wrong_grade(course, moment, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    hand_in(course, "one", solved())
    with monkeypatch.context() as patch:
        patch.setattr(*moment, interrupt)
        assert command(course, "run") == 130
    assert exported(course)["one"]["score"] in ("", "18")


def test_more_time_regrades_only_those_who_ran_out_and_is_not_taken_back(course, capsys):
    wait = "import time\nend = time.process_time() + 1\nwhile time.process_time() < end: pass\n"
    notebook = solved()
    slow = make.answering(
        notebook, {"07.interval": wait + source_of(make.answer_cell(notebook, "07.interval"))}
    )
    hand_in(course, "quick", notebook)
    hand_in(course, "slow", slow)
    assert command(course, "run", "--timeout", 0.5) == 0
    assert "slow" in capsys.readouterr().out.partition("Needs your attention")[2]
    for words, tally in [([], "1 run, 1 unchanged"), (["--timeout", 0.5], "0 run, 2 unchanged")]:
        assert command(course, "run", *words) == 0
        said = capsys.readouterr().out
        assert tally in said and "Nobody needs your attention" in said


def test_init_again_changes_nothing(course):
    source = course.source(NAME) / f"{NAME}.ipynb"
    source.write_bytes(source.read_bytes().replace(b"A pile", b"A pillar"))
    before = {path: path.read_bytes() for path in course.root.rglob("*.*") if path.suffix != ".db"}
    assert main(["init", str(course.root), "--only", NAME]) == 0
    assert before == {path: path.read_bytes() for path in before}
