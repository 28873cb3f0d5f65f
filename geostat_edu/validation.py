"""Cross-validation: estimate each datum from the others, and see whether the errors are as promised."""

from dataclasses import dataclass
from functools import partial
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Array, Indices, Seed, as_sites, as_survey, as_values, one_each, positive, whole_number
from .kriging._assembly import Patch, why_no_drift
from .kriging._problem import Options, Problem, Wanted, pose, shared
from .kriging._result import normal_quantile
from .kriging._solve import WILD, estimate_and_variance, uses_all_data, warn, wild_estimates
from .models import Model
from .targets import Targets

__all__ = ["Validation", "cross_validate", "random_folds", "spatial_folds", "validate"]


@dataclass(frozen=True, eq=False)
class Validation:
    """Estimates beside the values they were meant to find. A site with no estimate counts in no score."""

    sites: Array
    values: Array
    estimate: Array
    variance: Array

    @property
    def error(self) -> Array:
        """e = estimate − value, so an overestimate is positive."""
        return self.estimate - self.values

    @property
    def standardised(self) -> Array:
        """e / σ, with mean 0 and variance 1 if the model is right."""
        return self.error / np.sqrt(np.where(self.variance > 0, self.variance, np.nan))

    @property
    def bias(self) -> float:
        """The mean of e."""
        return _mean(self.error)

    @property
    def mae(self) -> float:
        """The mean of |e|."""
        return _mean(np.abs(self.error))

    @property
    def rmse(self) -> float:
        """The square root of the mean of e²."""
        return _mean(self.error**2) ** 0.5

    @property
    def correlation(self) -> float:
        """Between estimates and values; NaN if either is constant."""
        estimate, values = self.estimate - _mean(self.estimate), self._centred_values
        spread = (_mean(estimate**2) * _mean(values**2)) ** 0.5
        return _mean(estimate * values) / spread if spread > 0 else np.nan

    @property
    def explained_variance(self) -> float:
        """1 − mean(e²) / Var(z): 1 is perfect, and 0 is no better than the values' mean."""
        variance = _mean(self._centred_values**2)
        return 1 - self.rmse**2 / variance if variance > 0 else np.nan

    @property
    def mean_square_standardised(self) -> float:
        """The mean of (e / σ)². Above 1 the kriging variance is too hopeful; below 1, too cautious."""
        return _mean(self.standardised**2)

    def coverage(self, level: float = 0.95) -> float:
        """The share of values inside their Gaussian interval of this level."""
        rounding = 1e-13 * np.abs(self.values)  # or an exact estimate would miss an interval of no width
        margin = normal_quantile(level) * np.sqrt(self.variance) + rounding - np.abs(self.error)
        return _mean(np.heaviside(margin, 1))

    def outliers(self, threshold: float = 3.0) -> Indices:
        """The rows where |e / σ| exceeds the threshold, worst first."""
        size = np.abs(self.standardised)
        rows = np.flatnonzero(size > positive(threshold, "threshold"))
        return rows[np.argsort(-size[rows])]

    def __repr__(self) -> str:
        scores = {
            "bias": self.bias,
            "mae": self.mae,
            "rmse": self.rmse,
            "correlation": self.correlation,
            "explained_variance": self.explained_variance,
            "mean_square_standardised": self.mean_square_standardised,
            "coverage(0.95)": self.coverage(),
        }
        heading = f"Validation at {np.isfinite(self.estimate).sum()} of {len(self.values)} sites"
        return "\n".join([heading, *(f"  {name:<25}{score: .4g}" for name, score in scores.items())])

    @property
    def _centred_values(self) -> Array:
        scored = np.where(np.isnan(self.estimate), np.nan, self.values)
        return scored - _mean(scored)


def _mean(numbers: Array) -> float:
    return np.nan if np.isnan(numbers).all() else float(np.nanmean(numbers))


def validate(
    sites: ArrayLike, values: ArrayLike, estimate: ArrayLike, variance: ArrayLike | None = None
) -> Validation:
    """Score estimates from any method against held-out values. Scores that need a variance are NaN without.

    >>> validate([0, 1], [10, 20], [13, 16]).mae
    3.5
    """
    points, truth = as_survey(sites, values)
    promised = (
        np.full(len(points), np.nan) if variance is None else one_each(variance, len(points), "variance")
    )
    return Validation(points, truth, as_values(estimate, len(points), "estimate"), promised)


def cross_validate(
    sites: Targets,
    values: ArrayLike,
    model: Model,
    *,
    folds: int | ArrayLike | None = None,
    seed: Seed = None,
    degree: int = 0,
    mean: float | None = None,
    drift: ArrayLike | None = None,
    **options: Unpack[Options],
) -> Validation:
    """Krige each datum without itself or, given `folds`, without the rest of its fold.

    `folds` is a number of random folds, drawn from `seed`, or a label for each site, as `spatial_folds`
    returns. `mean`, `degree` and `drift` choose simple, universal or external-drift kriging, and the options
    are those of `ordinary_kriging`. The variance is that of estimate − datum, measurement error included.

    Leave-one-out from all the sites needs no loop. With A the inverse of the bordered matrix and b = A[z, 0],
    the error at site i is −bᵢ / Aᵢᵢ and its variance is −1 / Aᵢᵢ.

    >>> from geostat_edu import Linear
    >>> cross_validate([0, 1, 2], [1, 5, 3], Linear(slope=1)).estimate.round(6).tolist()
    [5.0, 2.0, 5.0]
    """
    problem = pose(sites, values, model, degree=degree, mean=mean, drift=drift, **shared(options))
    count = len(problem.observed)
    truth = as_values(values, count)
    if count < 2:
        raise ValueError(
            "Cross-validation needs at least two sites: one to leave out, and one to krige it from."
        )
    if folds is not None:
        estimate, variance = _by_fold(problem, _as_labels(folds, count, seed))
    elif uses_all_data(problem):
        estimate, variance = _closed_form(problem)
    else:
        estimate, variance = estimate_and_variance(problem, _data_as_targets(problem, np.arange(count), True))
    return Validation(problem.observed.centres, truth, estimate.ravel(), variance)


def random_folds(count: int, folds: int, seed: Seed = None) -> Indices:
    """A fold's number for each of `count` sites, at random, with folds as equal in size as can be.

    >>> np.bincount(random_folds(10, 3, seed=1)).tolist()
    [4, 3, 3]
    """
    count = whole_number(count, "count")
    return np.random.default_rng(seed).permutation(count) % _fold_count(folds, count)


def spatial_folds(sites: ArrayLike, folds: int) -> Indices:
    """A fold's number for each site, such that each fold is a compact patch with about as many sites.

    The sites are cut across their longest side, again and again. Random folds measure how well gaps between
    sites are filled; these measure how well a whole unsurveyed area is.

    >>> spatial_folds([9, 1, 8, 2], 2).tolist()
    [1, 0, 1, 0]
    """
    points = as_sites(sites)
    labels = np.zeros(len(points), dtype=np.intp)

    def cut(rows: Indices, first: int, parts: int) -> None:
        labels[rows] = first
        if parts > 1:
            longest = np.ptp(points[rows], axis=0).argmax()
            ordered, half = rows[np.lexsort([*points[rows].T, points[rows, longest]])], parts // 2
            cut(ordered[: len(rows) * half // parts], first, half)
            cut(ordered[len(rows) * half // parts :], first + half, parts - half)

    cut(np.arange(len(points)), 0, _fold_count(folds, len(points)))
    return labels


def _fold_count(folds: object, count: int) -> int:
    number = whole_number(folds, "folds", minimum=2)
    if number > count:
        raise ValueError(f"{count} sites cannot fill {number} folds. Use {count} folds or fewer.")
    return number


def _as_labels(folds: int | ArrayLike, count: int, seed: Seed) -> Indices:
    if np.ndim(folds) == 0:
        return random_folds(count, _fold_count(folds, count), seed)
    names, labels = np.unique(np.asarray(folds), return_inverse=True)
    if labels.shape != (count,) or len(names) < 2:
        raise ValueError(
            f"folds must be a number, or a label for each of the {count} sites, not all the same."
        )
    return labels


def _data_as_targets(problem: Problem, rows: Indices, left_out: bool = False) -> Wanted:
    skip = rows if left_out else None
    return Wanted(
        problem.observed[rows], (len(rows),), problem.gamma, left_out=skip, own=problem.diagonal[rows]
    )


def _closed_form(problem: Problem) -> tuple[Array, Array]:
    patch = Patch(problem)
    variance = 1 / patch.system.inverse_diagonal()
    dual = patch.system.dual(patch.values)[0]
    estimate = patch.values + dual * variance
    troubles = [
        (np.isnan(variance).sum(), f"are NaN, because without them the rest {why_no_drift(problem)}"),
        (np.sum(wild_estimates(patch, dual, estimate.T)), WILD),
    ]
    if message := " ".join(f"{hit} of {len(variance)} sites {text}" for hit, text in troubles if hit):
        warn(message)
    return problem.mean + estimate[0], variance * (not problem.flat)


def _by_fold(problem: Problem, labels: Indices) -> tuple[Array, Array]:
    estimate, variance = np.empty(len(labels)), np.empty(len(labels))
    troubles: dict[int, str] = {}
    for fold in range(labels.max() + 1):
        held, rest = np.flatnonzero(labels == fold), problem.subset(np.flatnonzero(labels != fold))
        note = partial(troubles.__setitem__, fold)
        try:
            found, variance[held] = estimate_and_variance(rest, _data_as_targets(problem, held), report=note)
        except ValueError as error:
            raise ValueError(f"With fold {fold} left out: {error}") from None
        estimate[held] = found.ravel()
    if troubles:
        fold, message = next(iter(troubles.items()))
        warn(
            f"{np.isnan(estimate).sum()} sites are NaN, and {len(troubles)} folds had trouble. "
            f"In fold {fold}, {message}"
        )
    return estimate, variance
