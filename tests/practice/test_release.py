"""The release tool, against nbgrader's own."""

import json

import pytest

from geostat_edu._course import exercise_names, exercises_dir, solutions_dir
from geostat_edu.practice import assignment_names, authoring
from geostat_edu.practice.notebooks import CODE_STUB, source_from_release, source_of, to_json


def source(name):
    return (solutions_dir() / name / f"{name}.ipynb").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_release_is_what_nbgrader_makes():
    import nbformat
    from nbgrader import preprocessors as steps

    for name in assignment_names():
        notebook = nbformat.reads(source(name), as_version=4)
        nbformat.validate(notebook)
        for step in (
            steps.LockCells(),
            steps.ClearSolutions(code_stub={"python": CODE_STUB}),
            steps.ClearOutput(),
            steps.ClearHiddenTests(),
            steps.ClearMarkScheme(),
            steps.ComputeChecksums(),
            steps.CheckCellMetadata(),
        ):
            notebook, _ = step.preprocess(notebook, {})
        assert json.loads(authoring.release(source(name))) == json.loads(to_json(notebook)), name


@pytest.mark.parametrize("name", assignment_names())
def test_the_release_is_not_stale(name):
    released = (exercises_dir() / name / f"{name}.ipynb").read_text(encoding="utf-8")
    assert released == authoring.release(source(name)), f"run: python -m {authoring.__name__} release {name}"
    assert authoring.release(to_json(source_from_release(json.loads(released), name))) == released


@pytest.mark.parametrize("name", assignment_names())
def test_a_source_has_no_outputs_and_survives_the_trip_through_text(name):
    notebook = json.loads(source(name))
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook["cells"])
    rebuilt = authoring.from_text(authoring.to_text(notebook, name))
    assert list(map(source_of, rebuilt["cells"])) == list(map(source_of, notebook["cells"]))


def test_every_assignment_has_its_source_and_its_release():
    assert sorted(path.stem for path in solutions_dir().glob("*/*.ipynb")) == assignment_names()
    assert exercise_names() == assignment_names()


def test_a_draft_is_written_and_released_alone(tmp_path, monkeypatch, capsys):
    name = "07-kriging-by-hand"
    authoring.main(["text", "07"])
    (draft := tmp_path / f"{name}.md").write_text(capsys.readouterr().out, encoding="utf-8")
    monkeypatch.setattr(authoring, "solutions_dir", lambda: tmp_path / "solutions")
    monkeypatch.setattr(authoring, "exercises_dir", lambda: tmp_path / "exercises")
    authoring.main(["write", str(draft)])
    assert (tmp_path / "solutions" / name / f"{name}.ipynb").read_text(encoding="utf-8") == source(name)
    assert [path.name for path in (tmp_path / "exercises").iterdir()] == [name]


@pytest.mark.parametrize(
    ("draft", "words"),
    [
        ("```python\n### BEGIN SOLUTION\nx = 1\n### END SOLUTION\n```", "not an answer cell"),
        ("```answer 07.variance\n### BEGIN SOLUTION\nx = 1\n```", "do not pair up"),
        ("```answer 07.variance\nx = 1\n```", "no ### BEGIN SOLUTION"),
        ("```python hidden\nx = 1\n```", "not a kind of cell"),
    ],
)
def test_a_solution_that_would_leak_is_refused(draft, words):
    with pytest.raises(ValueError, match=words):
        authoring.release(to_json(authoring.from_text(draft)))
