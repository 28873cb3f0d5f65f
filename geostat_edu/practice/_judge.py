"""Step three, outside the sandbox: judge the reported data against the engine."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from ._catalogue import get_question
from ._compare import WrongForm, agree, as_choice, conform, resemblance
from ._paper import Paper
from ._plain import decode, show
from ._questions import FALSE_FAILURE, Case, Choice, Function, Mistake, Question, Recipe, apply, parameters

Status = Literal["right", "partial", "wrong", "unanswered", "error", "engine"]

_WHOLE = ""


@dataclass(frozen=True)
class Verdict:
    """The outcome of one question. Every text is plain, and may quote the student: escape it in a page.

    `message` is the diagnosis, and gives no answer away. `mistake` is the id of the known mistake, if one was
    recognised. `given`, `returned` and `expected` show the first case that failed. `stand_ins` names the
    earlier answers that the engine replaced, if that earned marks.
    """

    question: str
    score: float
    marks: float
    status: Status
    message: str
    section: str
    mistake: str | None = None
    stand_ins: tuple[str, ...] = ()
    given: str = ""
    returned: str = ""
    expected: str = ""


def judge(question_id: str, paper: Paper, report: Any) -> Verdict:
    """The verdict on what `collect` reported. The report is not trusted: a malformed one earns nothing."""
    question = get_question(question_id)
    report = report if isinstance(report, dict) else {}
    # A warning from the engine would reach stderr, which nbgrader takes for a failed test.
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        own = _judge_attempt(question, paper, report.get("own"))
        if own.status == "right" or "helped" not in report:
            return own
        helped = _judge_attempt(question, paper, report["helped"])
    if helped.score > own.score:
        named = report.get("stand_ins")
        names = tuple(
            q.name for q in paper.assignment.questions if isinstance(named, list) and q.name in named
        )
        note = (
            f" The engine stood in for your {' and '.join(names)}, so an earlier slip is not charged again."
        )
        return replace(helped, message=helped.message + note, stand_ins=names)
    # The second try shows this answer's own fault, without those that it inherits.
    clearer = helped.status in ("wrong", "partial") or own.status in ("error", "unanswered")
    return helped if helped.score == own.score and clearer and helped.status != "unanswered" else own


def _judge_attempt(question: Question, paper: Paper, attempt: Any) -> Verdict:
    cases, rights = paper.cases(question), paper.right(question)

    def nothing(status: Status, message: str, **more: Any) -> Verdict:
        return Verdict(question.id, 0.0, float(question.marks), status, message, question.section, **more)

    try:
        results = [decode(result) for result in attempt["results"]]
        if attempt.get("blank"):
            return nothing("unanswered", "Not answered yet.")
        if attempt.get("engine"):
            used = str(attempt["engine"])[:80]
            return nothing(
                "engine", f"Write this one yourself: it calls the engine ({used}), which earns nothing here."
            )
        if attempt.get("error"):
            given = _given(question, cases[min(len(results), len(cases) - 1)])
            return nothing("error", f"Your answer stopped: {str(attempt['error'])[:500]}.", given=given)
        if len(results) != len(cases):
            raise ValueError("One result a case was expected.")
    except (ValueError, TypeError, KeyError, OverflowError):
        return nothing("error", "Your answer gave no result that could be read.")

    tests, complaint = _test(question, cases, rights, results)
    failed = [
        (index, name) for index, outcome in enumerate(tests) for name, held in outcome.items() if not held
    ]
    if not failed:
        return replace(nothing("right", "Right."), score=float(question.marks))

    first, lost = failed[0][0], list(dict.fromkeys(name for _, name in failed))
    earned = [part for part in question.parts if part not in lost] if set(lost) <= set(question.parts) else []
    mistake = next((m for m in question.mistakes if _made(m, question, paper, results)), None)
    message = mistake.advice if mistake else complaint or _unknown_fault(question, lost, rights, results)
    if earned:
        message += f" You have the marks for: {', '.join(earned)}."
    shows_right = isinstance(question, Function) and not (question.law or question.accept)
    return Verdict(
        question.id,
        float(sum(question.parts[part] for part in earned)),
        float(question.marks),
        "partial" if earned else "wrong",
        message,
        (mistake and mistake.section) or question.section,
        mistake.id if mistake else None,
        given=_given(question, cases[first]),
        returned=show(results[first]),
        expected=show(rights[first]) if shows_right else "",
    )


def _given(question: Question, case: Case) -> str:
    names = parameters(question.answer) if isinstance(question, Function) else ()
    return "\n".join(
        f"{name} = " + show(case[name]).replace("\n", "\n" + " " * (len(name) + 3)) for name in names
    )


def _read(question: Question, got: Any, right: Any) -> Any:
    if isinstance(question, Choice):
        return as_choice(got, right, set(question.options))
    return conform(got, right, question.any_shape)


def _same(question: Question, got: Any, right: Any) -> bool:
    return got == right if isinstance(question, Choice) else agree(got, right, question.rtol, question.atol)


def _test(
    question: Question, cases: list[Case], rights: list[Any], results: list[Any]
) -> tuple[list[dict[str, bool]], str]:
    """For each case, what held and what did not; and a complaint if the answer's form is wrong."""
    answers: list[Any] = []
    for got, right in zip(results, rights, strict=True):
        try:
            answers.append(_read(question, got, right))
        except (WrongForm, ValueError) as error:
            forgot = got is None and isinstance(question, Function)
            complaint = "Your function returned None: is a `return` missing?" if forgot else str(error)
            return [{}] * len(answers) + [{_WHOLE: False}], complaint
    if recipe := question.law or question.accept:
        return _criteria(recipe, cases, rights, answers), ""
    if not question.parts:
        return [{_WHOLE: _same(question, got, right)} for got, right in zip(answers, rights, strict=True)], ""
    if isinstance(question, Choice) and len(set(answers[0].values())) == 1 < len(set(rights[0].values())):
        return [{_WHOLE: False}], "The same choice throughout earns nothing: take the items one by one."
    keys = list(question.parts) if isinstance(rights[0], Mapping) else range(len(rights[0]))
    return [
        {part: _same(question, got[key], right[key]) for part, key in zip(question.parts, keys, strict=True)}
        for got, right in zip(answers, rights, strict=True)
    ], ""


def _criteria(
    recipe: Recipe, cases: list[Case], rights: list[Any], answers: list[Any]
) -> list[dict[str, bool]]:
    """Truth values and p-values alike pass if they reach FALSE_FAILURE shared among them all (Bonferroni)."""
    outcomes = []
    for case, right, got in zip(cases, rights, answers, strict=True):
        try:
            outcome = apply(recipe, case, right=right, got=got)
        except (ValueError, IndexError, ArithmeticError):  # NaN, or an absurd index, in the student's numbers
            outcome = False
        outcomes.append(outcome if isinstance(outcome, Mapping) else {_WHOLE: outcome})
    level = FALSE_FAILURE / sum(np.size(p) for outcome in outcomes for p in outcome.values())
    return [
        {name: bool(np.all(np.asarray(p) >= level)) for name, p in outcome.items()} for outcome in outcomes
    ]


def _made(mistake: Mistake, question: Question, paper: Paper, results: list[Any]) -> bool:
    """Whether the mistake accounts for the answer on every case."""
    cases, rights = paper.cases(question), paper.right(question)
    try:
        if mistake.when:
            answers = [_read(question, got, right) for got, right in zip(results, rights, strict=True)]
            return all(all(outcome.values()) for outcome in _criteria(mistake.when, cases, rights, answers))
        assert mistake.gives
        for index, got in enumerate(results):
            wrong = paper.wrong(question, mistake.gives, index)
            if not _same(question, _read(question, got, wrong), wrong):
                return False
    except ValueError:  # The wrong form, or a mistaken system that is singular on this case.
        return False
    return True


def _unknown_fault(question: Question, lost: list[str], rights: list[Any], results: list[Any]) -> str:
    named = "; ".join(name for name in lost if name != _WHOLE)
    if question.law:
        return "The result does not follow the law that was asked for." + (
            f" What fails: {named}." if named else ""
        )
    if named:
        return f"Not right yet: {named}."
    if isinstance(question, Choice):
        return "That is not the right choice."
    answers = [_read(question, got, right) for got, right in zip(results, rights, strict=True)]
    hint = "" if question.accept else resemblance(answers, rights)
    return "Not right yet. " + (
        hint or "It matches no mistake that I know: work a small case on paper, and compare."
    )
