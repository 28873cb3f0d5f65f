import json

import pytest

from autograder import commands
from autograder.cli import main
from geostat_edu import _course
from tests.autograder.support import NAME, NOTEBOOK, command, exported, hand_in, solved

grouped = pytest.mark.xdist_group("grader")


@pytest.mark.parametrize("words", [[], *([name] for name in [*commands.COMMANDS, "kit"])])
def test_help_has_examples(words, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([*words, "--help"])
    assert f"examples:\n  geostat-grade {''.join(words)}" in capsys.readouterr().out


@pytest.mark.slow
@grouped
@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("run 07 --course nowhere", "not a course"),
        ("run 07-kriging-by-hnad", f"Did you mean {NAME}?"),
        ("run 07 --unconfined", "Nobody has handed in"),
        ("run 07 --jobs 0", "more than 0"),
        ("run 07 --timeout nan", "not a number"),
        ("run 07 --unconfined --student nobody", "no student"),
        ("import 07 absent.zip", "does not exist"),
        ("import 07 secret.txt", "not a zip"),
        ("import 07 source --sheet nbgrader_config.py", "neither Moodle"),
        ("export 07", "--out"),
        ("export 07 --out gradebook.db", ".csv"),
        ("export 07 --out secret.txt", "course's own files"),
        ("due 07 tomorrow", "not a date"),
        ("init secret.txt --only 07", "secret.txt"),
        ("init new --only 99", "no assignment"),
        ("init new --solutions nowhere", "solutions folder"),
        ("add ../up draft.md", "cannot name"),
        ("add mine draft.md", "draft.md"),
    ],
)
def test_a_mistake_gets_one_clear_line(course, line, says, capsys, monkeypatch):
    monkeypatch.chdir(course.root)
    try:
        status = main(line.split())
    except SystemExit as stop:
        status = stop.code
    (said,) = capsys.readouterr().err.splitlines()
    assert status != 0 and says in said


@pytest.mark.slow
@grouped
def test_a_later_format_is_refused(course, capsys):
    course.save_settings({"format": 2})
    assert command(course, "run") == 1
    assert "format 2" in capsys.readouterr().err


@pytest.mark.slow
@grouped
def test_with_no_solutions_and_nothing_to_confine_with(tmp_path, capsys, monkeypatch, new_course):
    monkeypatch.setattr(_course, "solutions_dir", lambda: None)
    monkeypatch.setattr(commands, "available_confinements", list)
    assert main(["init", str(tmp_path), "--only", "07"]) == 0
    assert "no worked solutions or rubrics" in capsys.readouterr().out
    course = commands.Course.open(tmp_path)

    def released(course):
        return [
            cell["source"] for cell in json.loads((course.release(NAME) / NOTEBOOK).read_bytes())["cells"]
        ]

    assert released(course) == released(new_course)
    hand_in(course, "one", solved())
    assert main(["run", NAME, "--course", str(tmp_path)]) == 1
    assert "--unconfined" in capsys.readouterr().err
    assert command(course, "run", "--unconfined") == 0
    assert "UNCONFINED" in capsys.readouterr().out
    assert exported(course)["one"]["score"] == "18"
