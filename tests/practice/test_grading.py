"""The three steps of grading, on an instructor's own file of questions."""

import contextlib
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

from geostat_edu import practice
from geostat_edu.practice import Paper, begin_grading, collect, judge, student_seed

TOY = Path(__file__).with_name("toy_questions.py")
START = """
import numpy as np, geostat_edu as ge
from geostat_edu.practice import *
data = my_data("toy")
"""


@pytest.fixture(autouse=True)
def toy():
    return practice.load_questions(TOY)


def verdict(question, *cells, student="ada", **options):
    paper = Paper("toy", student_seed("secret", student))
    handout = pickle.loads(pickle.dumps(paper.handout()))
    begin_grading(handout)
    namespace, cells = {"__name__": "__main__"}, [START, *cells]
    for cell in cells:
        with contextlib.suppress(Exception):
            exec(cell, namespace)
    before = dict(namespace)
    report = collect(f"toy.{question}", handout, namespace, cells, **options)
    assert namespace.keys() - before.keys() <= {"__warningregistry__"}
    assert all(namespace[name] is before[name] for name in before)
    return judge(f"toy.{question}", paper, json.loads(json.dumps(report, allow_nan=False)))


@pytest.mark.parametrize(
    "body",
    [
        "return sum(v) / len(v)",
        "v /= len(v); return v.sum()",
        "import warnings; warnings.warn('careful'); print('hello'); return np.array(v.mean())",
        "import fractions; return fractions.Fraction(v.mean())",
    ],
)
def test_right_functions_earn_the_marks_in_silence(body, capsys):
    assert verdict("mean", f"def mean(v): {body}").score == 1
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        ("pass", "unanswered", "Not answered"),
        ("raise NotImplementedError", "unanswered", "Not answered"),
        ("v.mean()", "wrong", "`return` missing"),
        ("return v.sum()", "wrong", "Divide by the count"),
        ("return -v.mean()", "wrong", "opposite sign"),
        ("return 2 * v.mean()", "wrong", "constant factor"),
        ("return round(v.mean(), 3)", "wrong", "do not round"),
        ("return np.nan", "wrong", "NaN"),
        ("return False", "wrong", "True or False"),
        ("return [v.mean()]", "wrong", "shape (1,)"),
        ("return [[1], [1, 2]]", "wrong", "a sequence of 2"),
        ("return str(v.mean())", "wrong", "text"),
        ("from unittest.mock import ANY; return ANY", "wrong", "an object"),
        ("return type('Yes', (float,), {'__eq__': lambda a, b: True})(0)", "wrong", "Not right"),
        ("return np.zeros(3_000_000)", "wrong", "too large"),
        ("return v[99]", "error", "IndexError"),
        ("raise SystemExit", "error", "SystemExit"),
    ],
)
def test_wrong_functions_earn_nothing_and_are_told_why(body, status, words):
    result = verdict("mean", f"def mean(v): {body}")
    assert (result.score, result.status) == (0, status)
    assert words in result.message


def test_an_endless_loop_is_stopped_even_if_it_catches_errors():
    cell = "def mean(v):\n while True:\n  try: sum(range(999))\n  except Exception: pass"
    assert "still running" in verdict("mean", cell, seconds=0.05).message


def test_parts_earn_their_stated_marks():
    assert verdict("moments", "def moments(v): return [list(v - v.mean()), v.var()]").score == 3
    half = verdict("moments", "def moments(v): return v - v.mean(), v.var(ddof=1)")
    assert (half.score, half.status) == (1, "partial")
    assert verdict("moments", "def moments(v): return v, v.var()").score == 2


@pytest.mark.parametrize("earlier", ["def mean(v): return v.sum()", "def mean(v): pass", ""])
def test_an_earlier_function_is_not_charged_again(earlier):
    later = "def centre(v): return v - mean(v)\ndef moments(v): return centre(v), np.mean(centre(v)**2)"
    result = verdict("moments", earlier, later)
    assert (result.score, result.stand_ins) == (3, ("mean",))
    assert verdict("moments", earlier, later, retry=False).score == 0


@pytest.mark.parametrize("earlier", ["level = 3.0", "level = None", "level = 1 / 0"])
def test_an_earlier_value_is_not_charged_again(earlier):
    later = "gaps = []\nfor h in data.heights:\n    gaps.append(h - level)\nrelief = max(gaps)"
    assert verdict("relief", earlier, later, "gaps = 'reused'").score == 2
    assert verdict("relief", earlier, "relief = data.heights.min() - level").score == 0


def test_a_stand_in_never_earns_its_own_marks():
    assert (
        verdict("level", "level = None", "with stand_ins('toy.level'):\n    x = level", "level = x").score
        == 0
    )
    assert verdict("mean", "mean = None", "with stand_ins('toy.mean'):\n    f = mean", "mean = f").score == 0


def test_a_value_comes_from_the_students_own_data():
    ada = Paper("toy", student_seed("secret", "ada")).data["heights"].mean()
    assert verdict("level", f"level = {ada}").score == 1
    assert verdict("level", f"level = {ada}", student="bob").score == 0
    assert verdict("level", "level = data.heights.mean()", student="bob").score == 1
    assert student_seed("secret", "ada") != student_seed("other", "ada")


def test_the_handout_holds_only_what_the_student_is_given():
    handout = Paper("toy", 1).handout()
    assert list(handout.data) == ["heights"]
    assert [len(call) for call in handout.calls["toy.mean"]] == [1, 1]


@pytest.mark.parametrize(
    ("question", "answer", "score"),
    [
        ("bounded", "{'cubic': ' Yes', 'power': 'no'}", 2),
        ("bounded", "{'cubic': 'yes', 'power': 'yes'}", 0),
        ("bounded", "{'cubic': 'yes'}", 0),
        ("smooth", "['gaussian', 'cubic']", 1),
        ("smooth", "{'gaussian', 'cubic', 'linear'}", 0),
        ("smooth", "[]", 0),
        ("smooth", "True", 0),
    ],
)
def test_choices(question, answer, score):
    assert verdict(question, f"{question} = {answer}").score == score


def test_a_wrong_choice_is_recognised():
    assert verdict("smooth", "smooth = 'gaussian'").mistake == "one"


def test_by_hand_allows_what_is_given_and_nothing_else_of_the_engine():
    assert verdict("covariance", "def covariance(m, h, f): return m.sill - m(h) + f(h)").score == 1
    cell = "S = ge.Spherical\ndef g(h): return S(2, 5)(h)\ndef covariance(m, h, f): return 2 - g(h) + f(h)"
    result = verdict("covariance", cell)
    assert (result.score, result.status) == (0, "engine")
    assert "Spherical" in result.message


@pytest.mark.parametrize(
    "draw", ["rng.standard_normal(3)", "np.random.randn(3)", "np.random.default_rng().normal(size=3)"]
)
def test_random_answers_are_judged_by_their_law_and_repeat(draw):
    assert verdict("noise", f"def noise(v, rng): return v**0.5 * {draw}").score == 1
    wrong = f"def noise(v, rng): return v * {draw}"
    assert verdict("noise", wrong).mistake == "no-root"
    assert verdict("noise", wrong) == verdict("noise", wrong)


@pytest.mark.parametrize("draw", ["np.full(3, rng.normal())", "np.full(3, np.nan)", "rng.choice([-1, 1], 3)"])
def test_another_law_earns_nothing(draw):
    assert verdict("noise", f"def noise(v, rng): return v**0.5 * {draw}").score == 0


@pytest.mark.parametrize(
    "result",
    [None, 1, True, "x", [], {}, {"items": 3}, {"items": {}}, {"other": []}, [[None]], [{"items": {}}, "a"],
     {"shape": [2], "float64": "", "boolean": 0}, {"shape": "x", "float64": 1}],
)  # fmt: skip
def test_a_forged_report_earns_nothing(result, toy):
    paper = Paper("toy", 1)
    for question in toy.questions:
        attempt = {"results": [result] * len(paper.cases(question)), "score": 9}
        for report in (result, {"own": result}, {"own": attempt, "helped": attempt, "stand_ins": result}):
            assert judge(question.id, paper, report).score == 0


def test_an_instructor_can_add_to_an_assignment(tmp_path, toy):
    extra = tmp_path / "questions.py"
    text = """
from geostat_edu.practice import *
top = Value("toy.top", "top", marks=4, section="ch01", answer=lambda heights: heights.max())
ASSIGNMENT = Assignment("toy-example", title="", questions=[top])
"""
    extra.write_text(text, encoding="utf-8")
    assert practice.load_questions(extra).marks == toy.marks + 4
    assert verdict("top", "top = max(data.heights)").score == 4
    extra.write_text(text.replace("toy-example", "toy-other"), encoding="utf-8")
    with pytest.raises(ValueError, match="both begin"):
        practice.load_questions(extra)


def test_zero_and_nan_are_right_only_where_expected():
    from geostat_edu.practice._compare import agree

    right = np.array([0.0, np.nan, 5.0])
    assert agree(np.array([1e-13, np.nan, 5.0]), right, 1e-6, 0)
    for wrong in ([0, 0, 5], [np.nan, np.nan, 5], [1e-4, np.nan, 5], [0, np.inf, 5]):
        assert not agree(np.array(wrong), right, 1e-6, 0)
