"""What an author declares: an assignment, its questions and their known mistakes.

A case is a dictionary. Each function that an author supplies names, as its parameters, the entries of the
case that it wants. It may also ask for `right`, the right answer, and `got`, the student's.
"""

import inspect
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cache
from typing import Any

import numpy as np

Case = dict[str, Any]
Recipe = Callable[..., Any]

FALSE_FAILURE = 1e-7
"""The largest chance that a right random answer fails its question."""


@cache
def parameters(recipe: Recipe) -> tuple[str, ...]:
    return tuple(inspect.signature(recipe).parameters)


def apply(recipe: Recipe, case: Mapping[str, Any], **more: Any) -> Any:
    """Call `recipe` with the entries that its parameters name."""
    known = {**case, **more}
    return recipe(**{name: known[name] for name in parameters(recipe) if name in known})


@dataclass(frozen=True)
class Mistake:
    """A wrong answer that can be recognised, and a sentence of advice.

    Either `gives` returns what the mistake produces, or `when` tests `got` as a question's `accept` or `law`
    does. `section` is the label to reread, where it is not the question's own.
    """

    id: str
    advice: str
    gives: Recipe | None = None
    _: KW_ONLY
    when: Recipe | None = None
    section: str | None = None

    def __post_init__(self) -> None:
        if (self.gives is None) == (self.when is None):
            raise ValueError(f"Mistake {self.id!r} needs one of `gives` and `when`, and not both.")


@dataclass(frozen=True, eq=False)
class Question:
    """What all questions share. Declare a `Function`, a `Value` or a `Choice`.

    `id` is such as "07.variance", `name` is the variable that holds the answer in the notebook, and `section`
    the label to reread. `parts` shares the marks between the items of a tuple or dictionary, or between the
    criteria of `accept` or `law`; without it the question is all or nothing.

    Numbers agree within `atol + rtol * |right|`, and rounding noise about zero is forgiven. `accept` replaces
    that comparison: it returns a truth value, or a dictionary from what should hold to whether it does. `law`
    does the same for a random answer, with p-values. Either sees only answers of the right shape, unless
    `any_shape` is set. `read` turns an object, such as a model, into numbers before they are compared.
    """

    id: str
    name: str
    _: KW_ONLY
    marks: float
    section: str
    answer: Any
    mistakes: Sequence[Mistake] = ()
    parts: Mapping[str, float] = field(default_factory=dict)
    rtol: float = 1e-6
    atol: float = 0.0
    accept: Recipe | None = None
    law: Recipe | None = None
    any_shape: bool = False
    read: Callable[[Any], Any] | None = None

    def __post_init__(self) -> None:
        if not re.fullmatch(r"\w+\.[\w-]+", self.id, re.ASCII):
            raise ValueError(f"A question's id reads like '07.variance', not {self.id!r}.")
        if not self.name.isidentifier():
            raise ValueError(f"{self.id}: {self.name!r} cannot be the name of a variable.")
        if not 0 < self.marks < math.inf:
            raise ValueError(f"{self.id}: the marks must be positive, not {self.marks!r}.")
        if self.parts and not math.isclose(sum(self.parts.values()), self.marks):
            raise ValueError(f"{self.id}: the parts must add up to its {self.marks:g} marks.")
        if self.accept and self.law:
            raise ValueError(f"{self.id}: give `accept` or `law`, not both. A law may include truth values.")
        if len({mistake.id for mistake in self.mistakes}) < len(self.mistakes):
            raise ValueError(f"{self.id}: two mistakes have the same id.")

    @property
    def key(self) -> str:
        """The assignment's key: "07" for "07.variance"."""
        return self.id.partition(".")[0]

    @property
    def grade_id(self) -> str:
        """The nbgrader id of the cell that carries the marks: "q07-variance" for "07.variance"."""
        return "q" + self.id.replace(".", "-")


@dataclass(frozen=True, eq=False, kw_only=True)
class Function(Question):
    """The student writes a function.

    `answer` is the right function, with the very parameters that the student's has. `cases(rng)` returns a
    list of cases; entries that `answer` does not name are kept from the student. With `repeats`, each case is
    called that many times and the results are stacked, for a `law` to judge.

    `by_hand` forbids the engine, except for callables that the case supplies and for what `allow` lists:
    modules of `geostat_edu`, or names of its functions and classes.
    """

    cases: Callable[[np.random.Generator], Sequence[Case]]
    repeats: int | None = None
    by_hand: bool = False
    allow: Sequence[str] = ("models", "targets", "data")


@dataclass(frozen=True, eq=False, kw_only=True)
class Value(Question):
    """The student computes numbers from `my_data(...)`. `answer` computes them from the same data."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Choice(Question):
    """The student picks among `options`. `answer` is an option, a set of them, or a dictionary of either."""

    options: Sequence[str]


@dataclass(frozen=True, eq=False)
class Assignment:
    """A notebook's questions, in its order.

    `data(rng)` draws the dictionary that `my_data` hands to the student, who does not see the entries whose
    names begin with an underscore. `minutes` is the time that a student should expect to spend.
    """

    name: str
    _: KW_ONLY
    title: str
    questions: Sequence[Question]
    data: Callable[[np.random.Generator], Case] | None = None
    minutes: int = 90

    def __post_init__(self) -> None:
        for question in self.questions:
            if question.key != self.key:
                raise ValueError(f"{question.id} is in {self.name}, so its id must begin with '{self.key}.'.")
        for attribute in ("id", "name"):
            if len({getattr(question, attribute) for question in self.questions}) < len(self.questions):
                raise ValueError(f"Two questions of {self.name} have the same {attribute}.")

    @property
    def key(self) -> str:
        """What precedes the name's first hyphen: "07" for "07-kriging-by-hand"."""
        return self.name.partition("-")[0]

    @property
    def marks(self) -> float:
        """The marks of the questions, without those of written answers."""
        return float(sum(question.marks for question in self.questions))
