"""Exact tests for judging a random answer by its law.

Each returns a p-value p, or an array of them, such that under the stated law P(p ≤ α) ≤ α for every α and
every sample size. None rests on a large-sample approximation, which could not be trusted at one in ten
million. NaN in the draws gives NaN, which fails.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

_Array = NDArray[np.float64]


def _two_sided(below: ArrayLike, above: ArrayLike) -> _Array:
    return np.minimum(1.0, 2 * np.minimum(below, above))


def normal_mean(draws: ArrayLike, mean: ArrayLike, variance: ArrayLike) -> _Array:
    """Independent normal draws, along the first axis, have this mean. One p-value a column.

    >>> print(f"{normal_mean([1.96], 0, 1):.3f}")
    0.050
    """
    draws = np.asarray(draws, dtype=float)
    score = (draws.mean(axis=0) - mean) / np.sqrt(np.divide(variance, len(draws)))
    return 2 * special.ndtr(-np.abs(score))


def normal_variance(draws: ArrayLike, mean: ArrayLike, variance: ArrayLike) -> _Array:
    """Independent normal draws of known mean have this variance (χ²). One p-value a column."""
    draws = np.asarray(draws, dtype=float)
    squares = ((draws - mean) ** 2).sum(axis=0) / variance
    return _two_sided(special.chdtr(len(draws), squares), special.chdtrc(len(draws), squares))


def distribution(draws: ArrayLike, cdf: Callable[[_Array], ArrayLike]) -> float:
    """Independent draws follow a continuous distribution, by the Dvoretzky-Kiefer-Wolfowitz bound 2
    exp(-2nD²).
    """
    levels = np.asarray(cdf(np.sort(np.asarray(draws, dtype=float), axis=None)))
    count = len(levels)
    gap = np.abs(levels - (np.arange(count) + 0.5) / count).max() + 0.5 / count
    return float(np.minimum(1.0, 2 * np.exp(-2 * count * gap**2)))


def binomial(successes: ArrayLike, trials: int, chance: ArrayLike) -> _Array:
    """A count of successes in independent trials with this chance."""
    count, chance = np.asarray(successes, dtype=float), np.asarray(chance, dtype=float)
    below = np.where(count == trials, 1.0, special.betainc(trials - count, count + 1, 1 - chance))
    above = np.where(count == 0, 1.0, special.betainc(count, trials - count + 1, chance))
    return _two_sided(below, above)


def bounded_mean(draws: ArrayLike, mean: ArrayLike, low: float, high: float) -> _Array:
    """Independent draws between `low` and `high` have this mean (Hoeffding's bound), column by column."""
    draws = np.asarray(draws, dtype=float)
    return np.minimum(1.0, 2 * np.exp(-2 * len(draws) * ((draws.mean(axis=0) - mean) / (high - low)) ** 2))


def independent(normal: ArrayLike, other: ArrayLike) -> float:
    """Independent draws from one normal law are independent of `other`, whatever its law (Pearson's r)."""
    first, second = np.ravel(normal).astype(float), np.ravel(other).astype(float)
    first, second = first - first.mean(), second - second.mean()
    r_squared = (first @ second) ** 2 / ((first @ first) * (second @ second))
    return float(special.betainc((len(first) - 2) / 2, 0.5, np.maximum(0.0, 1 - r_squared)))


def standard_normal(draws: ArrayLike) -> _Array:
    """All entries are independent standard normals: p-values of their mean, variance and distribution."""
    flat = np.ravel(draws)
    return np.array([normal_mean(flat, 0, 1), normal_variance(flat, 0, 1), distribution(flat, special.ndtr)])


def gaussian(draws: ArrayLike, mean: ArrayLike, covariance: ArrayLike) -> dict[str, _Array]:
    """The rows of `draws` are independent Gaussian vectors with this mean and covariance, which may be
    singular.

    The draws are projected on the covariance's eigenvectors, where they should be independent normals, and
    each component is tested alone and with all the others. The result can be a question's whole `law`.
    """
    centred = np.asarray(draws, dtype=float) - mean
    variances, vectors = np.linalg.eigh(np.asarray(covariance, dtype=float))
    # Below this, a component is at the mercy of the small jitter that a factorisation may need.
    kept = variances > 1e-4 * variances[-1]
    components = centred @ vectors
    white = components[:, kept] / np.sqrt(variances[kept])
    negligible = np.all(np.abs(components[:, ~kept]) <= 0.12 * np.sqrt(variances[-1]))
    spread = [normal_variance(white, 0, 1), np.array([normal_variance(white.ravel(), 0, 1), negligible])]
    if white.shape[1] > 1:
        spread.append(normal_variance((white[:, 1:] + white[:, :-1]) / np.sqrt(2), 0, 1))
    pairs = len(white) // 2
    return {
        "the mean": np.append(
            normal_mean(white, 0, 1), normal_variance(white.mean(axis=0), 0, 1 / len(white))
        ),
        "the covariance": np.concatenate(spread),
        "the normal shape": np.array([distribution(white, special.ndtr)]),
        "independence between draws": np.array(
            [
                independent(white[0 : 2 * pairs : 2], white[1 : 2 * pairs : 2])
                if white[:pairs].size > 2
                else 1.0
            ]
        ),
    }
