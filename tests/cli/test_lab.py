import json
import re

import pytest

import geostat_edu as ge
from geostat_edu import _course, _workspace
from geostat_edu.cli import main


def test_the_folder_has_the_whole_course_and_the_start_page_links_to_it(tmp_path):
    assert main(["lab", str(tmp_path / "my course"), "--no-open"]) == 0
    start = json.loads((tmp_path / "my course" / "start-here.ipynb").read_bytes())
    links = set(re.findall(r"\]\((.+?\.ipynb)\)", "\n".join(cell["source"] for cell in start["cells"])))
    assert links >= {f"chapters/{path.stem}.ipynb" for path in _course.chapter_sources()}
    assert links >= {f"exercises/{name}/{name}.ipynb" for name in _course.exercise_names()}
    assert "chapters/09-ordinary-kriging.ipynb" in links
    assert all((tmp_path / "my course" / link).is_file() for link in links)


@pytest.mark.parametrize("record", ["kept", "lost", "damaged"])
def test_a_second_run_adds_what_is_new_and_leaves_a_students_work(tmp_path, monkeypatch, record):
    monkeypatch.setattr(_workspace, "course_files", lambda: {"a/worked": b"old", "a/unopened": b"old"})
    _workspace.lay_out(tmp_path)
    (tmp_path / "a/worked").write_bytes(b"my answers")
    if record == "lost":
        (tmp_path / ".geostat-edu.json").unlink()
    elif record == "damaged":
        (tmp_path / ".geostat-edu.json").write_bytes(b"[1")

    monkeypatch.setattr(
        _workspace, "course_files", lambda: dict.fromkeys(["a/worked", "a/unopened", "b/new"], b"new")
    )
    for _ in range(2):
        _workspace.lay_out(tmp_path)
        assert (tmp_path / "a/worked").read_bytes() == b"my answers"
        assert (tmp_path / "a/unopened").read_bytes() == (b"new" if record == "kept" else b"old")
        assert (tmp_path / "b/new").read_bytes() == b"new"


def test_a_file_is_not_a_folder(tmp_path, capsys):
    (tmp_path / "notes").write_bytes(b"mine")
    assert main(["lab", str(tmp_path / "notes"), "--no-open"]) == 1
    assert "is a file" in capsys.readouterr().err


@pytest.mark.parametrize("command", [[], ["lab"], ["krige"], ["book"]])
def test_help_has_examples_and_version_is_the_packages(command, capsys):
    for flag, expected in [("--help", "examples:\n  geostat-edu"), ("--version", ge.__version__)]:
        with pytest.raises(SystemExit, match="0"):
            main([*command, flag])
        assert expected in capsys.readouterr().out


def test_a_start_page_that_jupyter_has_merely_saved_is_not_the_students_work(tmp_path):
    _workspace.lay_out(tmp_path)
    path = tmp_path / "start-here.ipynb"
    page = json.loads(path.read_bytes())
    page["metadata"]["language_info"]["version"] = "3.11"
    for note, kept in [("", []), ("My notes", [path.name])]:
        page["cells"][0]["source"] += note
        path.write_text(json.dumps(page), encoding="utf-8")
        assert _workspace.lay_out(tmp_path).kept == kept
