"""What kriging returns."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from .._chunks import slices
from .._inputs import Array, finite
from ._assembly import Patch, whole_matrix
from ._drift import Drift
from ._problem import Problem, Wanted
from ._solve import estimate_and_variance, for_each_neighbourhood, uses_all_data

_MOST_ENTRIES = 250_000_000  # in a table of targets by data: 2 GB


def normal_quantile(level: float) -> float:
    """The q for which ±q deviations hold this share of a normal law."""
    if not 0 < finite(level, "level") < 1:
        raise ValueError(f"level is a probability strictly between 0 and 1, such as 0.95, not {level}.")
    return float(special.ndtri((1 + level) / 2))


@dataclass(frozen=True, eq=False)
class Estimate:
    """An `estimate` and the `variance` of its error at each target."""

    estimate: Array
    variance: Array

    @property
    def deviation(self) -> Array:
        """The square root of the variance, in the units of the values."""
        return np.sqrt(self.variance)

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """The bounds that hold the truth with this probability, if the errors are Gaussian."""
        half = normal_quantile(level) * self.deviation
        if np.ndim(self.estimate) > np.ndim(half):  # several data sets
            half = half[..., None]
        return self.estimate - half, self.estimate + half


@dataclass(frozen=True, eq=False)
class KrigingResult(Estimate):
    """The `estimate` and `variance`. The system behind them is worked out when asked for.

    `matrix @ [weights, multipliers]` equals `right_hand_side` for each target, in the rows of its neighbours
    and of the drift. When the weights need not sum to 1, Γ and γ₀ hold covariances instead.
    """

    _problem: Problem = field(repr=False)
    _wanted: Wanted = field(repr=False)

    @cached_property
    def weights(self) -> Array:
        """w, of shape (*targets, n). A site outside a target's neighbourhood has weight 0."""
        self._require_room()
        return self._solve(with_weights=True)[0]

    @cached_property
    def multipliers(self) -> Array:
        """μ, of shape (*targets, p), for the terms 1, x, y, x², xy, y² ..., then the external variables."""
        return self._sign * self._solve(with_weights=False)[1]

    @cached_property
    def matrix(self) -> Array:
        """[[Γ, F], [Fᵀ, 0]] for all the data."""
        drift = self._raw_drift(self._problem.observed)
        corner = np.zeros((drift.shape[1],) * 2)
        return np.block([[self._sign * whole_matrix(self._problem), drift], [drift.T, corner]])

    @cached_property
    def right_hand_side(self) -> Array:
        """[γ₀, f₀], of shape (*targets, n + p)."""
        self._require_room()
        wanted, observed = self._wanted, self._problem.observed
        g = self._sign * wanted.gamma(wanted.supports[:, None], observed[None])
        return np.hstack([g, self._raw_drift(wanted.supports) * wanted.with_drift]).reshape(*wanted.shape, -1)

    @property
    def _sign(self) -> int:
        return -1 if self._problem.gamma.from_sill else 1

    @property
    def _raw_drift(self) -> Drift:
        exponents = self._problem.exponents
        return Drift(exponents, np.zeros((exponents.shape[1], 1)), np.ones((exponents.shape[1], 1)))

    def _drift_term(self) -> Array:
        """μ·f₀, taken in centred coordinates, where nothing cancels."""
        return self._solve(with_weights=False)[2]

    def _require_room(self) -> None:
        entries = math.prod(self._wanted.shape) * len(self._problem.observed)
        if entries > _MOST_ENTRIES:
            raise ValueError(
                f"A number for each target and site makes {entries:,}, and the limit is {_MOST_ENTRIES:,}. "
                "Krige only the targets that you want to look at."
            )

    def _solve(self, with_weights: bool) -> tuple[Array, Array, Array]:
        problem, wanted = self._problem, self._wanted
        count, terms = len(wanted.supports), len(problem.exponents) * max(len(problem.observed.mix), 1)
        weights = np.zeros((count, len(problem.observed) * with_weights))
        multipliers, drift_term = np.zeros((count, terms)), np.zeros(count)

        def work(patch: Patch, index: Any) -> None:
            g, f = patch.right_hand_side(wanted, index)
            w, mu = patch.system.solve(g, f)
            mu *= not problem.flat
            drift_term[index] = np.vecdot(mu, f).ravel()
            multipliers[index] = patch.drift.to_raw(mu).reshape(multipliers[index].shape)
            if with_weights and patch.stacked:
                weights[index[:, None], patch.rows] = w[:, 0]
            elif with_weights:
                weights[index] = w

        if uses_all_data(problem):
            patch = Patch(problem)
            for index in slices(count, 2**21 // (len(problem.observed) * wanted.supports.points_each)):
                work(patch, index)
        else:
            for_each_neighbourhood(problem, wanted, work)
        failed = np.isnan(self.estimate).reshape(count, -1).any(axis=1)
        weights[failed] = multipliers[failed] = np.nan
        shape = wanted.shape
        return (
            weights.reshape(*shape, weights.shape[1]),
            multipliers.reshape(*shape, terms),
            drift_term.reshape(shape),
        )


def krige(problem: Problem, wanted: Wanted, variance: bool = True) -> KrigingResult:
    return KrigingResult(*estimate_and_variance(problem, wanted, variance), problem, wanted)
