"""Processes that show why each hypothesis is needed (appendix B).

Intrinsic but not stationary is `BrownianMotion`, which lives with the walks.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._inputs import Array, not_negative, positive
from ._base import Process, distinct, refuse_where, same_place


@dataclass(frozen=True)
class NormalAndSquare(Process):
    """Uncorrelated but dependent: Z(0) = X, a standard normal, and Z(1) = X².

    Cov(X, X²) = E[X³] = 0, although the first value decides the second.

    >>> NormalAndSquare().covariance([0, 1])
    array([[1., 0.],
           [0., 2.]])
    """

    def _check_domain(self, points: Array, name: str) -> None:
        rule = "NormalAndSquare exists at 0 (X) and 1 (X²)"
        refuse_where(~np.isin(points[:, 0], [0, 1]), points, name, rule)

    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        x = rng.standard_normal((count, 1))
        return np.where(points[:, 0] == 0, x, x**2)

    def _mean(self, points: Array) -> Array:
        return points[:, 0].copy()

    def _covariance(self, x: Array, y: Array) -> Array:
        return np.where(same_place(x, y), 1 + x[..., 0], 0.0)


@dataclass(frozen=True)
class CauchyNoise(Process):
    """No mean: independent values of density 1/(π(1 + z²)). The average of n of them has that same law.

    It is strictly stationary, yet `mean` and `covariance` have nothing to return.

    >>> CauchyNoise().mean(0)
    Traceback (most recent call last):
    ValueError: CauchyNoise has no mean, since E|Z| is infinite. Use the median of its draws.
    """

    _on_a_line: ClassVar[bool] = False

    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        unique, place = distinct(points)
        return rng.standard_cauchy((count, len(unique)))[:, place]

    def _mean(self, points: Array) -> Array:
        raise ValueError("CauchyNoise has no mean, since E|Z| is infinite. Use the median of its draws.")

    def _covariance(self, x: Array, y: Array) -> Array:
        raise ValueError("CauchyNoise has no variance, since E[Z²] is infinite. Use quantiles of its draws.")


@dataclass(frozen=True)
class ParetoNoise(Process):
    """A mean but no variance: independent values of density 2/z³ above 1.

    E[Z] = 2, while E[Z²] = ∫ 2/z dz diverges.

    >>> ParetoNoise().mean(0)
    array([2.])
    """

    _on_a_line: ClassVar[bool] = False

    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        unique, place = distinct(points)
        # Invert the distribution function F(z) = 1 - 1/z².
        return 1 / np.sqrt(1 - rng.random((count, len(unique))))[:, place]

    def _mean(self, points: Array) -> Array:
        return np.full(len(points), 2.0)

    def _covariance(self, x: Array, y: Array) -> Array:
        raise ValueError("ParetoNoise has no variance, since E[Z²] is infinite. Use quantiles of its draws.")


@dataclass(frozen=True)
class RandomLevel(Process):
    """Stationary but not ergodic: Z(x) = L + white noise, the normal level L being drawn once a path.

    `deviation` is that of L and `noise` that of the white noise. m = 0, but a path's average tends to L,
    and C(h) stays at Var L however long the lag.

    >>> RandomLevel(deviation=2, noise=1).covariance(0, [0, 1, 1000])
    array([[5., 4., 4.]])
    """

    deviation: float = 1.0
    noise: float = 1.0
    _on_a_line: ClassVar[bool] = False

    def __post_init__(self) -> None:
        not_negative(self.deviation, "deviation")
        not_negative(self.noise, "noise")

    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        unique, place = distinct(points)
        level = self.deviation * rng.standard_normal((count, 1))
        return level + self.noise * rng.standard_normal((count, len(unique)))[:, place]

    def _covariance(self, x: Array, y: Array) -> Array:
        return self.deviation**2 + np.where(same_place(x, y), self.noise**2, 0.0)


@dataclass(frozen=True)
class RandomScaleNoise(Process):
    """Ergodic for the mean only: white noise whose deviation is `low` or `high`, by one toss a path.

    Every path averages to m = 0, but its variance tends to low² or high², never to C(0) = (low² + high²)/2.

    >>> RandomScaleNoise(low=1, high=3).variance(0)
    array([5.])
    """

    low: float = 1.0
    high: float = 3.0
    _on_a_line: ClassVar[bool] = False

    def __post_init__(self) -> None:
        positive(self.low, "low")
        positive(self.high, "high")

    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        unique, place = distinct(points)
        deviation = rng.choice([self.low, self.high], (count, 1))
        return deviation * rng.standard_normal((count, len(unique)))[:, place]

    def _covariance(self, x: Array, y: Array) -> Array:
        return np.where(same_place(x, y), (self.low**2 + self.high**2) / 2, 0.0)


@dataclass(frozen=True)
class RandomStep(Process):
    """Mean-square continuous with every path broken: Z(t) jumps from 0 to 1 at a time uniform on [0, 1].

    On [0, 1], m(t) = t and Cov(Z(s), Z(t)) = min(s, t) - st, so E[(Z(t + h) - Z(t))²] = |h| tends to 0.

    >>> RandomStep().covariance(0.25, 0.5)
    array([[0.125]])
    """

    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        return (points[:, 0] > rng.random((count, 1))).astype(float)

    def _mean(self, points: Array) -> Array:
        return np.clip(points[:, 0], 0, 1)

    def _covariance(self, x: Array, y: Array) -> Array:
        s, t = np.clip(x[..., 0], 0, 1), np.clip(y[..., 0], 0, 1)
        return np.minimum(s, t) - s * t
