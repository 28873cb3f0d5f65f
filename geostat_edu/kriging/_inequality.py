"""Kriging with data that are only known to lie between bounds."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._inputs import Array, Seed, as_numbers, as_survey, one_each, whole_number
from ..models import Model
from ..targets import Targets, as_targets
from ._assembly import Patch
from ._duplicates import first_equal_row
from ._limit import require_room
from ._neighbourhood import Neighbourhood
from ._problem import aim, pose
from ._result import Estimate, krige


@dataclass(frozen=True, eq=False)
class InequalityResult(Estimate):
    """The `estimate` and `variance` at the targets, and `draws` (draws, s) of the bounded values."""

    draws: Array


def inequality_kriging(
    sites: ArrayLike,
    values: ArrayLike,
    targets: Targets,
    model: Model,
    bounded_sites: ArrayLike,
    *,
    lower: ArrayLike = -np.inf,
    upper: ArrayLike = np.inf,
    mean: float | None = None,
    degree: int = 0,
    neighbours: int | Neighbourhood | None = None,
    error_variance: ArrayLike = 0.0,
    draws: int = 2000,
    sweeps: int = 30,
    seed: Seed = None,
) -> InequalityResult:
    """Soft kriging: at `bounded_sites` all that is known is `lower` ≤ Z ≤ `upper`, as in "deeper than 40 m".

    Z is taken to be Gaussian. A Gibbs sampler makes `draws` independent draws of the bounded values given
    all the data, each after `sweeps` sweeps. Kriging is linear, so the estimate is the kriging of their
    mean, and their covariance S adds wᵀSw to its variance. The result has a Monte Carlo error of about
    1/√draws deviations.

    >>> from geostat_edu import Nugget
    >>> result = inequality_kriging([0], [0], [5], Nugget(1), [5], lower=0, mean=0, seed=1)
    >>> result.estimate.round(1).tolist()  # the mean of a half-normal law is √(2/π)
    [0.8]
    """
    exact, numbers = as_survey(sites, values)
    bounded, _ = as_targets(bounded_sites, exact.shape[1], "bounded_sites")
    low, high = _as_bound(lower, len(bounded), "lower"), _as_bound(upper, len(bounded), "upper")
    if not (low < high).all():
        raise ValueError(
            f"lower is not below upper in row {np.argmin(low < high)}. Give an exact value among the values, "
            "and -np.inf or np.inf for a missing bound."
        )
    both, count = np.vstack([exact, bounded]), len(exact)
    error = np.append(one_each(error_variance, count, "error_variance"), np.zeros(len(bounded)))
    free = np.flatnonzero(error == 0)
    repeats = free[(free[first_equal_row(both[free])] != free) & (free >= count)]
    if len(repeats):
        raise ValueError(
            f"Row {repeats[0] - count} of bounded_sites repeats another site. Keep the exact value, "
            "or merge the bounds into one row."
        )
    require_room(len(both), "The bounded values are drawn from all the data, so use a subset around them.")
    # The exact data must carry the drift alone, or the bounded values could run off to infinity.
    Patch(pose(exact, numbers, model, mean=mean, degree=degree, error_variance=error[:count]))
    padded = np.append(numbers, np.full(len(bounded), mean or 0.0))
    patch = Patch(pose(both, padded, model, mean=mean, degree=degree, error_variance=error))

    # The rows of the inverse matrix give the bounded values' precision, and their kriging from the rest.
    inverse_rows = -patch.system.dual(np.eye(len(bounded), len(both), count))[0]
    covariance: Array = np.asarray(np.linalg.inv(inverse_rows[:, count:]), dtype=float)
    centre = patch.problem.mean - covariance @ inverse_rows @ patch.problem.values
    shape = (whole_number(draws, "draws", minimum=2), whole_number(sweeps, "sweeps"))
    sample = centre + _gibbs(covariance, low - centre, high - centre, *shape, np.random.default_rng(seed))

    # Krige the mean, and a square root of S, as so many data sets.
    root = np.linalg.qr(sample - sample.mean(axis=0)).R.T / np.sqrt(len(sample))
    columns = np.zeros((len(both), 1 + root.shape[1])) + (mean or 0.0)
    columns[:, 0] = np.append(numbers, sample.mean(axis=0))
    columns[count:, 1:] += root
    problem = pose(
        both, columns, model, mean=mean, degree=degree, error_variance=error, neighbours=neighbours
    )
    result = krige(problem, aim(problem, targets))
    added = ((result.estimate[..., 1:] - problem.mean) ** 2).sum(axis=-1)
    return InequalityResult(result.estimate[..., 0], result.variance + added, sample)


def _as_bound(bound: ArrayLike, count: int, name: str) -> Array:
    numbers = as_numbers(bound, name)
    if numbers.shape not in [(), (count,)]:
        raise ValueError(f"{name} must be one number, or one for each of the {count} bounded sites.")
    return np.broadcast_to(numbers, count)


def _gibbs(
    covariance: Array, low: Array, high: Array, draws: int, sweeps: int, rng: np.random.Generator
) -> Array:
    """Draws from N(0, covariance) within the bounds, as many chains side by side.

    Each step redraws the position along one direction. Moving one value at a time is slow when values are
    strongly correlated, so the columns of the covariance, which move neighbours together, are used as well.
    """
    precision, deviation = np.linalg.inv(covariance), np.sqrt(np.diag(covariance))
    state = deviation * _truncated_normal(np.tile(low / deviation, (draws, 1)), high / deviation, rng)
    for _ in range(sweeps):
        for direction in (*np.eye(len(low)), *covariance):
            pull = precision @ direction
            spread, moved = (pull @ direction) ** -0.5, np.flatnonzero(direction)
            likeliest = -(state @ pull) * spread**2
            with np.errstate(over="ignore"):
                to_low, to_high = (
                    (bound[moved] - state[:, moved]) / direction[moved] for bound in (low, high)
                )
            least, most = np.minimum(to_low, to_high).max(axis=1), np.maximum(to_low, to_high).min(axis=1)
            step = likeliest + spread * _truncated_normal(
                (least - likeliest) / spread, (most - likeliest) / spread, rng
            )
            state = np.clip(state + step[:, None] * direction, low, high)
    return state


def _truncated_normal(low: Array, high: Array, rng: np.random.Generator) -> Array:
    """By the inverse distribution function, in logarithms and in the lower tail, where it stays accurate."""
    flip = low > -high
    low, high = np.where(flip, -high, low), np.where(flip, -low, high)
    top = special.log_ndtr(high)
    below = np.exp(special.log_ndtr(low) - top)
    drawn = special.ndtri_exp(top + np.log(below + (1 - below) * (1 - rng.random(low.shape))))
    return np.where(flip, -drawn, drawn)
