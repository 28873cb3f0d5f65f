"""The calls that a notebook makes: `my_data`, `check`, `stand_ins`, `summary`, and the hidden `grade`."""

import copy
import os
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import SimpleNamespace, TracebackType
from typing import Any

from ._catalogue import get_assignment, get_question
from ._collect import (
    Namespace,
    attempt,
    can_stand_in,
    collect,
    describe_error,
    is_blank,
    second_try,
    stand_in,
)
from ._display import show_note, show_summary, show_verdict
from ._guards import quiet, seed_everything
from ._judge import Verdict, judge
from ._paper import PRACTICE_SEED, Handout, Paper, student_seed
from ._questions import FALSE_FAILURE, Assignment, Function, Question, Value
from ._replay import lineage

_PATIENCE = 20.0

_handout: Handout | None = None
_passed: dict[str, bool] = {}


def begin_grading(handout: Handout | None) -> None:
    """In the sandbox, before the first cell: `my_data` now gives the handout's data, and `check` is silent.

    None goes back to practice.
    """
    global _handout
    _handout = handout
    if handout is not None:
        seed_everything(handout.entropy)


def _under_nbgrader() -> bool:
    return os.environ.get("NBGRADER_EXECUTION") == "autograde"


def _grading() -> bool:
    return _handout is not None or _under_nbgrader()


@cache
def _local_paper(assignment: Assignment) -> Paper:
    if not _under_nbgrader():
        return Paper(assignment.name, PRACTICE_SEED)
    # nbgrader runs the notebook in autograded/STUDENT/ASSIGNMENT.
    return Paper(assignment.name, student_seed(os.environ.get("GEOSTAT_SECRET", ""), Path.cwd().parent.name))


def _paper(name: str) -> Paper:
    return _local_paper(get_assignment(name))


def _history(namespace: Namespace) -> list[str]:
    """The cells that IPython has run, as Python."""
    return list(namespace.get("_ih", ()))


def my_data(assignment: str) -> SimpleNamespace:
    """Your data for an assignment, such as `my_data("07")`.

    When your notebook is graded this call returns other data of the same kind, so compute your answers from
    it and do not type them in.
    """
    if _handout is not None and _handout.assignment == get_assignment(assignment).name:
        data = _handout.data
    else:
        data = {name: value for name, value in _paper(assignment).data.items() if not name.startswith("_")}
    return SimpleNamespace(**copy.deepcopy(data))


def _practise(question: Question, answer: Any, namespace: Namespace) -> tuple[Verdict, str]:
    """The verdict on the practice inputs, and what the answer printed."""
    paper, cells = _paper(question.key), _history(namespace)
    handout = paper.handout(question.id)
    report = {"own": attempt(question, handout, lambda: answer, _PATIENCE)}
    verdict = judge(question.id, paper, report)
    _passed[question.id] = verdict.status == "right"
    if namespace.get(question.name) is answer:
        if verdict.status != "right":
            verdict = judge(
                question.id, paper, report | second_try(question, handout, namespace, cells, _PATIENCE)
            )
        elif isinstance(question, Value) and _is_typed_in(question.name, cells, namespace):
            message = "That is the practice value, typed in. You are graded on other data: compute it."
            verdict = replace(verdict, score=0.0, status="wrong", message=message)
    return verdict, report["own"]["printed"]


def _is_typed_in(name: str, cells: list[str], namespace: Namespace) -> bool:
    statements, read = lineage([name], cells, namespace)
    return bool(statements) and read <= {"np", "numpy", "float", "int"}


def check(question_id: str, answer: Any) -> float | None:
    """Try an answer on practice inputs, and say what is likely to be wrong with it. It never raises.

    It returns nothing, except to nbgrader's Validate button, which reads the marks.
    """
    if _grading():
        return None
    try:
        question = get_question(question_id)
        verdict, printed = _practise(question, answer, sys._getframe(1).f_globals)
    except Exception as error:
        show_note(f"This check could not run. {describe_error(error)}")
        return None
    notes = []
    if verdict.status == "unanswered" and isinstance(question, Function) and question.by_hand:
        notes.append("Write this one yourself: calling the engine for it earns nothing.")
    if question.law and verdict.status in ("wrong", "partial"):
        notes.append(f"A right answer fails this test less than once in {1 / FALSE_FAILURE:,.0f} tries.")
    show_verdict(verdict, notes, printed)
    return verdict.score if os.environ.get("NBGRADER_EXECUTION") == "validate" else None


def summary(assignment: str) -> None:
    """Check every question of an assignment as it now stands, and say how to hand in."""
    if _grading():
        return
    namespace = sys._getframe(1).f_globals
    try:
        found = get_assignment(assignment)
        verdicts = [
            _practise(question, namespace.get(question.name), namespace)[0] for question in found.questions
        ]
    except Exception as error:
        show_note(f"The summary could not run. {describe_error(error)}")
        return
    closing = (
        "Written answers are marked by hand. To hand in: choose Kernel > Restart Kernel and Run All Cells, "
        f"read this table again, save, and upload `{found.name}.ipynb`. "
        "It is graded on other inputs of the same kind."
    )
    show_summary(found.title, verdicts, closing)


class stand_ins:
    """Inside `with stand_ins("07.system"):` the engine's answer replaces yours, until yours passes.

    So you can go on when you are stuck. An error in the block is reported, and does not stop the notebook.
    When a notebook is graded nothing is replaced here, so a stand-in never earns its own question's marks.
    """

    def __init__(self, *question_ids: str) -> None:
        self._questions = [get_question(question_id) for question_id in question_ids]
        self._namespace: Namespace = sys._getframe(1).f_globals
        self._replaced: dict[str, tuple[Any, Any]] = {}

    def __enter__(self) -> None:
        for question in [] if _grading() else self._questions:
            own = self._namespace.get(question.name)
            if can_stand_in(question) and not _passed.get(question.id, not is_blank(own)):
                self._namespace[question.name] = stand_in(question, _paper(question.key).data)
                self._replaced[question.name] = own, self._namespace[question.name]
        if self._replaced:
            names = ", ".join(f"`{name}`" for name in self._replaced)
            show_note(f"The engine stands in here for {names}, until yours passes its check.")

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> bool:
        for name, (own, borrowed) in self._replaced.items():
            if self._namespace.get(name) is borrowed:
                self._namespace[name] = own
        # A grader's own interruptions, and a lack of memory, are for it to report.
        if not isinstance(error, Exception) or isinstance(error, MemoryError):
            return False
        show_note(f"This cell could not finish. {describe_error(error)}")
        return True


def grade(question_id: str) -> float:
    """The hidden test of plain nbgrader: print the diagnosis and return the marks.

    They are a Python float and nothing goes to stderr, since nbgrader reads any other result as full marks
    and any warning as none.
    """
    if _handout is not None:
        return 0.0  # `geostat-grade` reaches its verdict outside the notebook.
    namespace = sys._getframe(1).f_globals
    paper = _paper(get_question(question_id).key)
    with quiet():
        handout = paper.handout(question_id)
    report = collect(question_id, handout, namespace, retry=False, seconds=12)
    if judge(question_id, paper, report).status != "right":
        report |= second_try(get_question(question_id), handout, namespace, _history(namespace), 12)
    verdict = judge(question_id, paper, report)
    show_verdict(replace(verdict, given="", returned="", expected=""))
    return verdict.score
