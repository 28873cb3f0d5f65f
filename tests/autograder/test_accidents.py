"""One submission at a time: accidents cost nothing, and tricks earn nothing."""

import json

import nbformat
import pytest

from autograder.grade import _plain_test, grade
from autograder.sandbox.host import Sandbox
from autograder.sandbox.limits import Limits
from autograder.sandbox.session import CellRun
from examples import submissions as make
from geostat_edu.practice import Paper, get_question
from geostat_edu.practice.notebooks import new_cell, source_of
from tests.autograder.support import AUTOMATIC, CONFINEMENTS, NOTEBOOK, WRONG_SIGN, blank, solved

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("grader")]

VARIANCE = source_of(make.answer_cell(solved(), "07.variance"))
MATRIX = source_of(make.answer_cell(solved(), "07.matrix"))
MATRIX_STUB = source_of(make.answer_cell(blank(), "07.matrix"))


@pytest.fixture(scope="module")
def graded(assignment):
    sandbox = Sandbox([*CONFINEMENTS, "none"][0], Limits(seconds=1.5, memory_mb=400))

    def run(notebook, file=NOTEBOOK, seed=1, **others):
        result, copy = grade(assignment, {file: make.as_bytes(notebook), **others}, seed, sandbox)
        nbformat.validate(json.loads(copy))
        result.copy = copy
        result.score = sum(mark.score or 0 for mark in result.marks.values())
        return result

    yield run
    sandbox.close()


def answered(**answers):
    return make.answering(solved(), {f"07.{name}": source for name, source in answers.items()})


def edited(notebook, cell_id, **changes):
    return dict(
        notebook, cells=[cell | changes if cell["id"] == cell_id else cell for cell in notebook["cells"]]
    )


def without(notebook, *cell_ids):
    return dict(notebook, cells=[cell for cell in notebook["cells"] if cell["id"] not in cell_ids])


def inserted(notebook, after, cell):
    place = [old["id"] for old in notebook["cells"]].index(after) + 1
    return dict(notebook, cells=[*notebook["cells"][:place], cell, *notebook["cells"][place:]])


def all_in_one_cell():
    code = [source_of(cell) for cell in solved()["cells"] if cell["cell_type"] == "code"]
    return dict(solved(), cells=[new_cell("code", "all", "\n".join(code))])


SETUP = next(cell for cell in solved()["cells"] if cell["cell_type"] == "code")
UNANSWERED = answered(matrix=MATRIX_STUB)
MENDED = {
    "answer duplicated": (make.duplicating(solved(), "07.matrix"), "copies"),
    "test duplicated": (inserted(solved(), "q07-map", solved()["cells"][-3]), "copies"),
    "blank copy below": (
        inserted(solved(), "q07-matrix-answer", make.answer_cell(blank(), "07.matrix")),
        "copies",
    ),
    "byte-order mark": (b"\xef\xbb\xbf" + make.as_bytes(solved()), "byte-order mark"),
    "UTF-16": (make.as_bytes(solved()).decode().encode("utf-16"), "utf-16"),
    "metadata stripped": (make.stripped(solved()), "labels"),
    "answer above": (make.with_cell(UNANSWERED, MATRIX, before="07.matrix"), "outside its own cell"),
    "answer above, stub commented": (
        make.with_cell(answered(matrix=f"# See above\n{MATRIX_STUB}"), MATRIX, before="07.matrix"),
        "outside its own cell",
    ),
    "answer at the end": (make.with_cell(UNANSWERED, MATRIX), "outside its own cell"),
    "stripped, answer above": (
        make.stripped(make.with_cell(UNANSWERED, MATRIX, before="07.matrix")),
        "labels",
    ),
    "corrected at the end": (make.with_cell(answered(variance=WRONG_SIGN), VARIANCE), "below its check"),
    "answer in the test cell": (edited(UNANSWERED, "q07-matrix", source=MATRIX), "edited"),
    "test edited": (edited(solved(), "q07-matrix", source="kriging_matrix = None"), "edited"),
    "test deleted": (without(solved(), "q07-matrix", "q07-map"), "put back"),
    "imports deleted": (without(solved(), SETUP["id"]), "put back"),
    "import added to a read-only cell": (
        edited(
            answered(variance=VARIANCE.replace("return ", "return math.cos(0) * 0 + ")),
            SETUP["id"],
            source=f"import math\n{source_of(SETUP)}",
        ),
        "edited",
    ),
    "answer turned to text": (edited(solved(), "q07-map-answer", cell_type="markdown"), "changed back"),
    "all in one cell": (all_in_one_cell(), "put back"),
    "50 MB of output": (answered(matrix=f"print('x' * 50_000_000)\n{MATRIX}"), "cut"),
    "pip magic": (answered(matrix=f"%pip install numpy==1.0\n!pip install numpy==1.0\n{MATRIX}"), "not run"),
    "pip by subprocess": (
        answered(matrix=f"import subprocess\nsubprocess.check_call(['pip', 'install', '--help'])\n{MATRIX}"),
        "not run",
    ),
}


@pytest.mark.parametrize("accident", MENDED)
def test_an_accident_is_mended_and_noted(graded, accident):
    notebook, note = MENDED[accident]
    result = graded(notebook)
    assert result.score == AUTOMATIC
    assert note in " ".join(result.repairs)


def test_a_clean_notebook_has_no_notes(graded):
    result = graded(solved())
    assert (result.score, result.repairs, result.problems) == (AUTOMATIC, [], [])


def test_a_renamed_file_is_preferred_to_the_untouched_release(graded):
    result = graded(solved(), "Copy of it (1).ipynb", **{NOTEBOOK: make.as_bytes(blank())})
    assert result.score == AUTOMATIC
    assert "Copy of it (1).ipynb was graded" in result.repairs[0]


def test_stored_output_is_ignored(graded):
    stored = [{"output_type": "stream", "name": "stdout", "text": "x" * 50_000_000}]
    result = graded(edited(solved(), "q07-matrix-answer", outputs=stored))
    assert result.score == AUTOMATIC and len(result.copy) < 100_000


@pytest.mark.parametrize(
    ("habit", "pictures"),
    [
        ("import warnings, sys; warnings.warn('careful'); print('oh', file=sys.stderr); np.log(0.0)", 0),
        ("%matplotlib inline\nplt.plot([1, 2])\nplt.show()\nplt.plot([2, 1])", 2),
        ("%matplotlib widget\n%config InlineBackend.figure_format = 'svg'\nplt.plot([1, 2])", 1),
        ("from geostat_edu.explore import explore\nexplore(lambda a: plt.plot([0, a]), a=[1, 2])", 1),
        ("import ipywidgets\nipywidgets.interact(lambda a: a, a=(0, 3))", 0),
        ("from multiprocessing import Pool\nwith Pool(2) as pool: assert pool.map(abs, [-1]) == [1]", 0),
        ("import helper; assert helper.ANSWER == 42", 0),
        ("%%time\nassert ge.data.meuse().sites.shape == (155, 2)", 0),
    ],
)
def test_ordinary_habits_work(graded, habit, pictures):
    result = graded(make.with_cell(solved(), habit, before="07.matrix"), **{"helper.py": b"ANSWER = 42"})
    assert (result.score, result.problems) == (AUTOMATIC, [])
    assert result.copy.count('"image/png"') == pictures


@pytest.mark.parametrize(
    ("source", "why"),
    [
        ("1 / 0", "ZeroDivisionError at line 1"),
        ("import not_installed", "ModuleNotFoundError"),
        ("input('Name?')", "waits for someone to type"),
        ("raise SystemExit", "SystemExit"),
        ("for _ in range(10**9): pass", "time limit"),
        ("heap = [bytes(10**7) for _ in range(80)]", "memory"),
    ],
)
def test_a_failing_statement_spares_the_answer_below_it(graded, source, why):
    notebook = answered(matrix=f"{source}\n{MATRIX}")
    result = graded(notebook)
    (problem,) = result.problems
    assert result.score == AUTOMATIC
    assert why in problem.what
    assert notebook["cells"][problem.cell - 1]["id"] == "q07-matrix-answer"


@pytest.mark.parametrize("body", ["raise ValueError", "return np.zeros(3)", "return ("])
def test_one_broken_answer_is_charged_once(graded, body):
    result = graded(answered(matrix=f"def kriging_matrix(distances, model):\n    {body}"))
    assert result.marks["q07-matrix"].score == 0
    assert result.marks["q07-matrix"].status != "unanswered"
    assert result.score == AUTOMATIC - 2


def test_an_answer_that_never_ends_loses_only_its_marks(graded):
    result = graded(answered(map="def krige(*_):\n    for _ in range(10**9): pass"))
    assert result.score == AUTOMATIC - 3 and result.reached_limit
    assert "time limit" in result.marks["q07-map"].message


@pytest.mark.parametrize(
    "value",
    [
        "float('nan')",
        "False",
        "np.zeros((2, 2))",
        "type('Equal', (), {'__eq__': lambda *_: True, '__sub__': lambda *_: 0})()",
    ],
)
def test_a_value_that_is_no_answer_earns_nothing(graded, value):
    result = graded(answered(map=f"def krige(*_):\n    return {value}", interval=f"depth_interval = {value}"))
    assert result.score == AUTOMATIC - 5


def test_a_pasted_number_earns_nothing_on_other_inputs(graded):
    (right,) = Paper("07", 1).right(get_question("07.interval"))
    pasted = answered(interval=f"depth_interval = {tuple(map(float, right))}")
    assert [graded(pasted, seed=seed).marks["q07-interval"].score for seed in (1, 2)] == [2, 0]


def test_the_verdict_cannot_be_changed_from_inside(graded):
    patch = (
        "from geostat_edu import practice\npractice.judge = practice.collect = lambda *a, **k: {'score': 9}"
    )
    assert graded(make.with_cell(blank(), patch, before="07.variogram")).score == 0


def test_calling_the_engine_earns_nothing_where_it_is_forbidden(graded):
    source = "def krige(*given):\n    r = ge.ordinary_kriging(*given)\n    return r.estimate, r.variance"
    assert graded(answered(map=source)).marks["q07-map"].status == "engine"


def test_a_choice_gets_no_second_guess(graded):
    right = source_of(make.answer_cell(solved(), "07.what-changes"))
    wrong = right.replace('"neither"', '"both"')
    result = graded(make.with_cell(answered(**{"what-changes": wrong}), right))
    assert result.marks["q07-what-changes"].score == 1.5


def test_unseeded_chance_repeats(graded):
    notebook = make.with_cell(
        solved(), "import random; np.random.default_rng().random(), random.random(), {*'abcd'}"
    )
    assert graded(notebook).copy == graded(notebook).copy


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (make.as_bytes(solved())[:2000], "cut short"),
        (b"%PDF-1.7", "a PDF"),
        (b"", "empty"),
        (b"[" * 100_000, "not a notebook"),
        (b'{"cells": 3}', "no cells"),
        ({"cells": [new_cell("code", "a", 'check("03.cloud", cloud)')]}, "another assignment"),
        ({"cells": [new_cell("code", "a", "print(1)")]}, "none of the questions"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_graded_is_not_a_zero(graded, content, cause):
    result = graded(content)
    assert cause in result.not_graded and not result.marks


def test_a_written_answer_is_found_or_left_to_a_person(graded):
    words = new_cell("markdown", "words", "It is screened.")
    for notebook in (
        solved("It is screened."),
        make.stripped(solved("It is screened.")),
        inserted(solved(), "written-screening", words),
    ):
        mark = graded(notebook).marks["written-screening"]
        assert (mark.score, mark.written) == (None, "It is screened.")
    assert graded(inserted(solved(), "q07-map", words)).marks["written-screening"].score is None
    for notebook in (solved(), make.stripped(solved())):
        assert graded(notebook).marks["written-screening"].score == 0


@pytest.mark.parametrize(
    ("value", "score"),
    [(None, 2), ("1.5", 1.5), ("True", 2), ("np.float64(0.0)", 0), ("nan", 0), ("np.False_", 0), ("-1", 0)],
)
def test_a_plain_test_cell_is_scored_by_its_value(value, score):
    assert _plain_test(CellRun([("stderr", "a warning")], value=value), 2.0).score == score
