"""Two ways to average: across many paths at one place, and along one path (chapters 3 and 4)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, as_numbers, as_values, finite, require_finite, whole_number


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Many paths of one process, a path a row of `draws`, and their statistics at each place."""

    draws: Array

    @property
    def mean(self) -> Array:
        return self.draws.mean(axis=0)

    @property
    def variance(self) -> Array:
        """With the divisor count - 1, which makes it unbiased."""
        return self.draws.var(axis=0, ddof=1)

    @property
    def deviation(self) -> Array:
        return np.sqrt(self.variance)

    @property
    def standard_error(self) -> Array:
        """The deviation of `mean` from one ensemble to the next."""
        return self.deviation / np.sqrt(len(self.draws))

    @property
    def covariance(self) -> Array:
        """The matrix between all places, a grid's being taken in the order of its `points`."""
        centred = (self.draws - self.mean).reshape(len(self.draws), -1)
        return centred.T @ centred / (len(self.draws) - 1)

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """The lower and upper quantiles that hold this share of the draws at each place."""
        if not 0 < finite(level, "level") < 1:
            raise ValueError(f"level must lie between 0 and 1, such as 0.95, not {level:g}.")
        lower, upper = np.quantile(self.draws, [(1 - level) / 2, (1 + level) / 2], axis=0)
        return lower, upper


def ensemble_statistics(draws: ArrayLike) -> Ensemble:
    """Statistics across the paths of `draws`, whose shape is (count, *places).

    >>> ensemble = ensemble_statistics([[0, 1], [2, 5], [4, 3]])
    >>> ensemble.mean
    array([2., 3.])
    >>> ensemble.covariance
    array([[4., 2.],
           [2., 4.]])
    """
    paths = as_numbers(draws, "draws")
    if paths.ndim < 2 or len(paths) < 2 or paths.size == 0:
        raise ValueError(
            f"draws must hold two paths or more, one a row, but its shape is {paths.shape}. "
            "For the statistics along a single path, use path_covariance."
        )
    require_finite(paths, "draws")
    return Ensemble(paths)


def path_covariance(path: ArrayLike, max_lag: int, mean: float | None = None) -> Array:
    """The covariogram of one evenly sampled path, at lags τ = 0, 1, ... `max_lag`.

    Ĉ(τ) = Σ (z(t) - m)(z(t + τ) - m) / (n - τ), where m is the path's own average unless `mean` is given.
    It tends to C(τ) only if the process is ergodic for the covariance.

    >>> path_covariance([1, -1, 1, -1], max_lag=2)
    array([ 1., -1.,  1.])
    """
    if np.ndim(path) != 1:
        raise ValueError(f"path must be one flat series, but its shape is {np.shape(path)}. Take one row.")
    z = as_values(path, np.size(path), "path")
    n = len(z)
    if whole_number(max_lag, "max_lag", minimum=0) >= n:
        raise ValueError(f"max_lag must be a whole number from 0 to {n - 1} for this path, not {max_lag}.")
    z = z - (z.mean() if mean is None else finite(mean, "mean"))
    return np.array([z[: n - lag] @ z[lag:] / (n - lag) for lag in range(max_lag + 1)])
