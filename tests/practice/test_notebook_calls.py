"""What a student reads, and what plain nbgrader reads."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import geostat_edu as ge
from geostat_edu._course import solutions_dir
from geostat_edu.practice import _display, get_question, load_questions
from tests.practice.examination import code_cells, read_notebook, run_all

START = "import numpy as np\nfrom geostat_edu.practice import *\n"


@pytest.fixture
def run(capsys):
    load_questions(Path(__file__).with_name("toy_questions.py"))

    def run(*cells):
        namespace = {"__name__": "__main__", "_ih": []}
        for cell in [START, *cells]:
            namespace["_ih"].append(cell)
            exec(cell, namespace)
        printed = capsys.readouterr()
        assert printed.err == ""
        return printed.out, namespace

    return run


def test_check_says_what_was_given_what_came_back_why_and_where_to_read(run):
    printed, _ = run("def mean(v):\n print('my note')\n return v.sum()", "check('toy.mean', mean)")
    for words in (
        "0 of 1 mark.",
        "Divide by the count",
        "values = [",
        "Came back",
        "my note",
        "Reread chapter 2",
    ):
        assert words in printed


@pytest.mark.parametrize(
    "call", ["check('toy.nope', 1)", "check('nope', 1)", "check(None, 1)", "summary('nope')"]
)
def test_a_wrong_id_is_explained_and_raises_nothing(run, call):
    assert "There are:" in run(call)[0]


def test_check_warns_beforehand_against_calling_the_engine(run):
    assert "Write this one yourself" in run("check('toy.covariance', None)")[0]


def test_a_typed_in_value_is_refused_before_it_is_graded(run):
    printed, namespace = run("level = my_data('toy').heights.mean()", "check('toy.level', level)")
    assert "1 of 1" in printed
    assert "typed in" in run(f"level = {namespace['level']}", "check('toy.level', level)")[0]


def test_a_stuck_student_goes_on_and_keeps_their_own_answer(run):
    printed, namespace = run(
        "def mean(v): return 0",
        "check('toy.mean', mean)",
        "with stand_ins('toy.mean'):\n    borrowed = mean([1, 3])\n    1 / 0",
        "def moments(v): return v - mean(v), v.var()",
        "summary('toy')",
    )
    assert (namespace["borrowed"], namespace["mean"]([1, 3])) == (2, 0)
    assert "ZeroDivisionError" in printed and "3 of 12 marks" in printed and "toy-example.ipynb" in printed


def test_the_hidden_test_gives_a_python_float_on_each_students_own_data(run, monkeypatch, tmp_path):
    practice_level = run("level = my_data('toy').heights.mean()")[1]["level"]
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    (folder := tmp_path / "autograded" / "ada" / "toy-example").mkdir(parents=True)
    monkeypatch.chdir(folder)
    sys.modules["geostat_edu.practice._student"]._local_paper.cache_clear()
    _, namespace = run(
        "import warnings\ndef moments(v):\n warnings.warn('careful')\n return v, v.var()",
        f"level = {practice_level}",
        "relief = my_data('toy').heights.max() - level",
        "marks = [grade('toy.mean'), grade('toy.moments'), grade('toy.level'), grade('toy.relief')]",
    )
    assert repr(namespace["marks"]) == "[0.0, 2.0, 0.0, 2.0]"


def test_the_link_goes_to_the_nearest_copy_of_the_chapter(monkeypatch, tmp_path):
    (folder := tmp_path / "exercises" / "07").mkdir(parents=True)
    monkeypatch.chdir(folder)
    monkeypatch.delenv("GEOSTAT_BOOK_URL", raising=False)
    assert _display._link("ch09-system") == "chapter 9, “The kriging system”"
    assert _display._link("<b>Lecture 3") == "&lt;b&gt;Lecture 3"
    (tmp_path / "chapters").mkdir()
    (tmp_path / "chapters" / "09-ordinary-kriging.ipynb").touch()
    assert '"../../chapters/09-ordinary-kriging.ipynb#cell-id=ch09-system"' in _display._link("ch09-system")
    monkeypatch.setenv("GEOSTAT_BOOK_URL", "/course/")
    assert '"/course/kriging/09-ordinary-kriging.html#ch09-system"' in _display._link("ch09-system")


@pytest.mark.slow
def test_assignments_load_only_when_asked_for():
    code = (
        "import sys, geostat_edu.practice as p; p.assignment_names(); p.get_question('07.variance');"
        "print(*[m for m in sys.modules if '.activities.a' in m or m in ('matplotlib', 'IPython')])"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert loaded.split() == ["geostat_edu.practice.activities.a07_kriging_by_hand"]


def solved(name, **edits):
    cells = code_cells(read_notebook(solutions_dir(), name)).values()
    for variable, value in edits.items():
        cells = [re.sub(rf"^{variable} = None", f"{variable} = {value!r}", cell) for cell in cells]
    return run_all(cell for cell in cells if not cell.startswith(("check(", "summary(")))


@pytest.mark.slow
def test_the_five_boreholes_give_the_known_answer():
    found = solved("07-kriging-by-hand")
    assert found["pile_weights"] == pytest.approx(
        [0.195748, 0.304389, 0.553666, -0.147234, 0.093431], abs=1e-6
    )
    assert found["pile_mu"] == pytest.approx(-1.500912)
    assert min(found["tried"]) > found["rules"]["kriging"] == pytest.approx(14.413687)

    def at_pile(depths=found["depths"], model=found["bedrock"]):
        layout = (found["between_boreholes"], found["to_pile"], model)
        return np.array([found["kriging_weights"](*layout)[0] @ depths, found["kriging_variance"](*layout)])

    changed = {
        "deeper": at_pile(depths=found["depths"] + 5 * np.eye(5)[2]),
        "doubled": at_pile(model=lambda h: 2 * found["bedrock"](h)),
        "nugget": at_pile(model=lambda h: found["bounded_linear"](h, 10, 1, 40)),
    }
    words = {(True, False): "estimate", (False, True): "variance", (True, True): "both"}
    for key, result in changed.items():
        assert words[tuple(~np.isclose(result, at_pile()))] == get_question("07.what-changes").answer[key]


@pytest.fixture
def own_file(tmp_path):
    survey = ge.data.terrain_survey()
    rows = np.column_stack([survey.sites, survey["height"]])[:150]
    np.savetxt(tmp_path / "mine.csv", rows, fmt="%.6f", delimiter=",", header="lon,lat,height", comments="")
    return str(tmp_path / "mine.csv")


@pytest.mark.slow
def test_the_terrain_bears_out_its_choices_and_a_file_of_ones_own_runs(own_file, capsys):
    found = solved("08-terrain-model", own_file=own_file)
    assert len(found["mine"].values) == 150 and "could not" not in capsys.readouterr().out
    cubic = ge.fit_variogram(found["experimental"], ge.Cubic)
    errors = {}
    for key, model in {"spherical": found["spherical"], "cubic": cubic, "cubic times 4": cubic * 4}.items():
        errors[key] = found["accuracy"](
            found["survey_sites"], found["survey_heights"], *found["checks"], model
        )
        ratio = errors[key][1] / errors[key][0]
        word = "too hopeful" if ratio < 0.8 else "too cautious" if ratio > 1.2 else "about right"
        assert word == get_question("08.promises").answer[key]
    assert [*errors["cubic"], errors["spherical"][0]] == pytest.approx([21, 10, 27], abs=0.6)


@pytest.mark.slow
def test_cross_validation_bears_out_its_claims_and_a_file_of_ones_own_runs(own_file, capsys):
    found = solved("09-cross-validation", own_file=own_file)
    assert len(found["my_test"].values) == 150 and "could not" not in capsys.readouterr().out
    sites, heights, cubic = found["survey_sites"], found["survey_heights"], found["tested"]
    spherical = ge.cross_validate(sites, heights, found["spherical"])
    assert (
        cubic.rmse < spherical.rmse < found["scores"](found["nearest_other"](sites, heights), heights)["rmse"]
    )
    assert cubic.coverage() < 0.9 and spherical.coverage() > 0.99
