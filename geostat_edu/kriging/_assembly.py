"""Fills in Γ, F, γ₀ and f₀, for all the data or for a stack of neighbourhoods."""

from typing import Any

import numpy as np

from .._chunks import CHUNK_ENTRIES, in_chunks
from .._inputs import Array, Indices
from ._drift import Drift, term_names
from ._limit import require_room
from ._problem import Problem, Wanted
from ._support import Supports
from ._system import SingularSystemError, System, tells_terms_apart


def whole_matrix(problem: Problem) -> Array:
    """Γ for all the data."""
    observed = problem.observed
    require_room(len(observed))
    matrix = np.empty((len(observed), len(observed)))

    def fill(rows: slice) -> None:
        part = problem.gamma(observed[rows, None], observed[None, : rows.stop])
        matrix[rows, : rows.stop], matrix[: rows.stop, rows] = part, part.T

    in_chunks(fill, len(observed), CHUNK_ENTRIES // (len(observed) * observed.points_each))
    np.fill_diagonal(matrix, problem.diagonal)
    return matrix


def _stacked_matrices(problem: Problem, near: Supports, rows: Any) -> Array:
    """Γ for each row of neighbours. Only one triangle is computed."""
    count = rows.shape[1]
    matrices = np.empty((len(rows), count, count), order="F")
    for j in range(count - 1):
        matrices[:, j + 1 :, j] = matrices[:, j, j + 1 :] = problem.gamma(near[:, j + 1 :], near[:, j, None])
    matrices[:, range(count), range(count)] = problem.diagonal[rows]
    return matrices


class Patch:
    """The factored system of all the data or, given `rows` (m, n), of m neighbourhoods of n data each."""

    def __init__(self, problem: Problem, rows: Indices | None = None) -> None:
        self.problem, self.stacked = problem, rows is not None
        self.rows: Any = slice(None) if rows is None else np.asfortranarray(rows)
        self.observed = problem.observed[self.rows]
        # A row for each data set.
        self.values = np.asfortranarray(problem.values.reshape(len(problem.values), -1)[self.rows].mT)

        self.drift = Drift.around(self.observed, problem.exponents)
        matrix = (
            whole_matrix(problem) if rows is None else _stacked_matrices(problem, self.observed, self.rows)
        )
        unit = None if problem.unit is None else problem.unit[self.rows]
        try:
            self.system = System(matrix, self.drift(self.observed), unit)
        except SingularSystemError:
            raise ValueError(_why_singular(problem)) from None
        if not (self.stacked or self.system.carries_drift):
            require_drift(problem)
        if problem.flat and (self.system.spread(self.values) > 1e-20 * np.max(self.values**2)).any():
            raise ValueError("The model's sill is 0, but the values vary. Fit one with ge.fit_variogram.")

    def right_hand_side(self, wanted: Wanted, index: slice | Indices) -> tuple[Array, Array]:
        """γ₀ and f₀ for the targets in `index`: one each for stacked systems, or all for the one system."""
        targets = wanted.supports[index]
        if self.stacked:
            g, f = wanted.gamma(targets[:, None], self.observed)[:, None], self.drift(targets[:, None])
        else:
            g, f = wanted.gamma(targets[:, None], self.observed[None]), self.drift(targets)
        return g, f * wanted.with_drift


def require_drift(problem: Problem) -> None:
    """Raise unless all the data together carry the drift."""
    observed = problem.observed
    if not tells_terms_apart(Drift.around(observed, problem.exponents)(observed), problem.unit):
        raise ValueError(f"These {len(observed)} sites {why_no_drift(problem)}")


def why_no_drift(problem: Problem) -> str:
    terms = ", ".join(term_names(problem.exponents, problem.dimension))
    return (
        f"cannot carry the drift ({terms}): they are fewer than its terms, or lie on one line or curve, or "
        "an external variable is constant there or repeats another term. Use fewer terms, or more sites."
    )


def _why_singular(problem: Problem) -> str:
    models = " + ".join(map(repr, problem.gamma.models))
    return (
        f"The kriging system is singular: under {models}, some data follow from the others to within "
        "rounding. A very smooth model does this with close sites; so do blocks that make up another block, "
        "and variables that are perfectly correlated. Add a small nugget, as in "
        "model + ge.Nugget(0.001 * np.var(values)), or state error_variance=."
    )
