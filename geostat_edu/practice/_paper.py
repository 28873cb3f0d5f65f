"""Step one, outside the sandbox: draw a student's inputs from a seed."""

import copy
import hashlib
import hmac
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ._catalogue import get_assignment, get_question
from ._questions import Case, Choice, Function, Question, Recipe, Value, apply, parameters

PRACTICE_SEED = 0


def student_seed(secret: str | bytes, student_id: str) -> int:
    """A seed that is the same at every run, and that cannot be guessed without the secret."""
    key = secret.encode() if isinstance(secret, str) else secret
    return int.from_bytes(hmac.digest(key, student_id.encode(), "sha256"))


def fresh_generator(rng: np.random.Generator) -> np.random.Generator:
    """A generator to put in a case. It does not carry the seed of `rng`."""
    return np.random.default_rng(int(rng.integers(2**63)))


@dataclass(frozen=True)
class Handout:
    """All that enters the sandbox: the student's data, and the arguments of each call by question id.

    `entropy` makes unseeded random code repeat itself. It tells nothing of the paper's seed.
    """

    assignment: str
    data: Case
    calls: dict[str, list[tuple[Any, ...]]]
    entropy: int


class Paper:
    """One student's cases and right answers for one assignment, each worked out when first needed."""

    def __init__(self, assignment: str, seed: int) -> None:
        self.assignment = get_assignment(assignment)
        self._seed = seed
        self._cases: dict[Question, list[Case]] = {}
        self._right: dict[Question, list[Any]] = {}
        self._wrong: dict[tuple[Question, Recipe, int], Any] = {}

    def _generator(self, purpose: str) -> np.random.Generator:
        digest = hashlib.sha256(f"{self._seed}/{self.assignment.key}/{purpose}".encode()).digest()
        return np.random.default_rng(int.from_bytes(digest))

    @cached_property
    def data(self) -> Case:
        return dict(self.assignment.data(self._generator("data"))) if self.assignment.data else {}

    def cases(self, question: Question) -> list[Case]:
        if question not in self._cases:
            if isinstance(question, Function):
                self._cases[question] = list(question.cases(self._generator(question.id)))
                if not self._cases[question]:
                    raise ValueError(f"{question.id} drew no case, so any answer would pass.")
            else:
                self._cases[question] = [self.data if isinstance(question, Value) else {}]
        return self._cases[question]

    def right(self, question: Question) -> list[Any]:
        """The right answer to each case. For a random question it is one draw, and gives only the shape."""
        if question not in self._right:
            self._right[question] = [_right(question, case) for case in self.cases(question)]
        return self._right[question]

    def wrong(self, question: Question, gives: Recipe, index: int) -> Any:
        """What a known mistake gives on one case."""
        if (key := (question, gives, index)) not in self._wrong:
            self._wrong[key] = apply(gives, self.cases(question)[index], right=self.right(question)[index])
        return self._wrong[key]

    def handout(self, *question_ids: str) -> Handout:
        """What the sandbox needs for these questions, or for all if none is named."""
        questions = [get_question(name) for name in question_ids] or self.assignment.questions
        calls = {
            question.id: [
                tuple(case[name] for name in parameters(question.answer)) for case in self.cases(question)
            ]
            for question in questions
            if isinstance(question, Function)
        }
        data = {name: value for name, value in self.data.items() if not name.startswith("_")}
        return Handout(self.assignment.name, data, calls, int(self._generator("entropy").integers(2**32)))


def _right(question: Question, case: Case) -> Any:
    if isinstance(question, Choice):
        return question.answer
    # A copy, because drawing from a case's generator would change what the student is handed.
    answer = apply(question.answer, copy.deepcopy(case) if question.law else case)
    answer = question.read(answer) if question.read else answer
    if isinstance(question, Function) and question.repeats:
        return stack([answer] * question.repeats)
    return answer


def stack(draws: list[Any]) -> Any:
    """Repeated results as one array, or as a tuple of arrays if each is a tuple."""
    if isinstance(draws[0], tuple):
        return tuple(np.array(column) for column in zip(*draws, strict=True))
    return np.array(draws)
