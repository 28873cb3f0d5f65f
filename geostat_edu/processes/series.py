"""Noise, walks and waves: the processes on which stationarity is learned (chapters 3 and 4)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._inputs import Array, finite, positive
from ._base import Process, distinct, refuse_where, same_place


@dataclass(frozen=True)
class WhiteNoise(Process):
    """An independent normal value of mean 0 at every place: C(0) = deviation², and C(h) = 0 otherwise.

    >>> WhiteNoise(deviation=2).covariance([0, 1])
    array([[4., 0.],
           [0., 4.]])
    """

    deviation: float = 1.0
    _on_a_line: ClassVar[bool] = False

    def __post_init__(self) -> None:
        positive(self.deviation, "deviation")

    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        unique, place = distinct(points)
        return rng.normal(0, self.deviation, (count, len(unique)))[:, place]

    def _covariance(self, x: Array, y: Array) -> Array:
        return np.where(same_place(x, y), self.deviation**2, 0.0)


@dataclass(frozen=True)
class RandomWalk(Process):
    """Z(0) = 0 and Z(t) = Z(t - 1) + b ± k, the sign by a coin, with k the step and b the drift.

    m(t) = b t and Cov(Z(s), Z(t)) = k² min(s, t), at times 0, 1, 2, ... A loaded coin, with `chance` p of a
    step up, adds k(2p - 1) to the drift and multiplies the covariance by 4p(1 - p).

    >>> walk = RandomWalk(step=2, drift=0.5)
    >>> walk.mean([3, 10]), walk.covariance(3, 10)
    (array([1.5, 5. ]), array([[12.]]))
    """

    step: float = 1.0
    drift: float = 0.0
    chance: float = 0.5

    def __post_init__(self) -> None:
        positive(self.step, "step")
        finite(self.drift, "drift")
        if not 0 <= finite(self.chance, "chance") <= 1:
            raise ValueError(f"chance is a probability, from 0 to 1, not {self.chance:g}.")

    def _check_domain(self, points: Array, name: str) -> None:
        t = points[:, 0]
        rule = "A RandomWalk exists at times 0, 1, 2, ... (BrownianMotion exists between them)"
        refuse_where((t < 0) | (t != np.round(t)), points, name, rule)

    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        times, place = distinct(points)
        # Between two wanted times only the number of heads matters, not their order.
        tosses = np.diff(times[:, 0], prepend=0).astype(np.int64)
        heads = rng.binomial(tosses, self.chance, (count, len(times)))
        return self.drift * points[:, 0] + self.step * np.cumsum(2 * heads - tosses, axis=1)[:, place]

    def _mean(self, points: Array) -> Array:
        return (self.drift + self.step * (2 * self.chance - 1)) * points[:, 0]

    def _covariance(self, x: Array, y: Array) -> Array:
        return 4 * self.chance * (1 - self.chance) * self.step**2 * np.minimum(x, y)[..., 0]


@dataclass(frozen=True)
class BrownianMotion(Process):
    """The walk in continuous time: Z(0) = 0, with independent normal increments of variance σ²h.

    m(t) = b t and Cov(Z(s), Z(t)) = σ² min(s, t) for s, t ≥ 0, with σ the deviation and b the drift. An
    independent half runs backwards from 0. It is intrinsic, with γ(h) = σ²h/2, and not stationary.

    >>> BrownianMotion().variogram([0.5, 100.5], [1.5, 101.5]).diagonal()
    array([0.5, 0.5])
    """

    deviation: float = 1.0
    drift: float = 0.0

    def __post_init__(self) -> None:
        positive(self.deviation, "deviation")
        finite(self.drift, "drift")

    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        times, place = distinct(np.vstack([points, [[0.0]]]))
        gaps = np.diff(times[:, 0], prepend=times[0, 0])
        paths = np.cumsum(self.deviation * np.sqrt(gaps) * rng.standard_normal((count, len(gaps))), axis=1)
        return self._mean(points) + paths[:, place[:-1]] - paths[:, place[-1:]]

    def _mean(self, points: Array) -> Array:
        return self.drift * points[:, 0]

    def _covariance(self, x: Array, y: Array) -> Array:
        return self.deviation**2 * np.where(x * y > 0, np.minimum(abs(x), abs(y)), 0.0)[..., 0]


@dataclass(frozen=True)
class Autoregressive(Process):
    """AR(1): Z(t) = c + ρ Z(t - 1) + σ ε(t), with ε standard normal, started in its stationary law.

    m = c/(1 - ρ) and C(τ) = σ² ρ^|τ| / (1 - ρ²), with c the constant and σ the deviation.

    >>> process = Autoregressive(rho=0.5, constant=3)
    >>> process.mean(0), process.covariance(0, [0, 1, 2]).round(3)
    (array([6.]), array([[1.333, 0.667, 0.333]]))
    """

    rho: float
    constant: float = 0.0
    deviation: float = 1.0

    def __post_init__(self) -> None:
        if abs(finite(self.rho, "rho")) >= 1:
            raise ValueError(
                f"AR(1) has a stationary law only if |rho| < 1, and rho is {self.rho:g}. "
                "At rho = 1 it is a walk: use BrownianMotion."
            )
        finite(self.constant, "constant")
        positive(self.deviation, "deviation")

    def _check_domain(self, points: Array, name: str) -> None:
        t = points[:, 0]
        refuse_where(t != np.round(t), points, name, "AR(1) exists at whole times")

    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        times, place = distinct(points)
        paths = rng.standard_normal((len(times), count))
        # Across a gap of τ steps a share ρ^τ is remembered, and fresh noise makes up the variance.
        for i, memory in enumerate(float(self.rho) ** np.diff(times[:, 0]), start=1):
            paths[i] = memory * paths[i - 1] + np.sqrt(1 - memory**2) * paths[i]
        return self._mean(points) + np.sqrt(self._variance(points)) * paths[place].T

    def _mean(self, points: Array) -> Array:
        return np.full(len(points), self.constant / (1 - self.rho))

    def _covariance(self, x: Array, y: Array) -> Array:
        return self.deviation**2 * float(self.rho) ** abs(x - y)[..., 0] / (1 - self.rho**2)


@dataclass(frozen=True)
class GaussianWave(Process):
    """Z(t) = A cos ωt + B sin ωt, with A and B independent standard normals and ω in radians a unit time.

    m = 0 and C(τ) = cos ωτ. It is ergodic for the mean only: one path has variance (A² + B²)/2, not 1.

    >>> GaussianWave(omega=np.pi).covariance(0, [0, 1, 2])
    array([[ 1., -1.,  1.]])
    """

    omega: float = 1.0

    def __post_init__(self) -> None:
        positive(self.omega, "omega")

    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        angle = self.omega * points[:, 0]
        return rng.standard_normal((count, 2)) @ np.array([np.cos(angle), np.sin(angle)])

    def _covariance(self, x: Array, y: Array) -> Array:
        return np.cos(self.omega * (x - y))[..., 0]


@dataclass(frozen=True)
class RandomAmplitudeCosine(Process):
    """Z(t) = A cos ωt, with A standard normal.

    m = 0 but Cov(Z(s), Z(t)) = cos ωs cos ωt, so it is stationary at first order only.

    >>> RandomAmplitudeCosine(omega=np.pi).variance([0, 0.5, 1]).round(9)
    array([1., 0., 1.])
    """

    omega: float = 1.0

    def __post_init__(self) -> None:
        positive(self.omega, "omega")

    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        return rng.standard_normal((count, 1)) * np.cos(self.omega * points[:, 0])

    def _covariance(self, x: Array, y: Array) -> Array:
        return (np.cos(self.omega * x) * np.cos(self.omega * y))[..., 0]


@dataclass(frozen=True)
class RandomPhaseCosine(Process):
    """Z(t) = r cos(ωt + Φ), with r the amplitude and Φ uniform on [0, 2π).

    m = 0 and C(τ) = (r²/2) cos ωτ: the half is the mean of cos² over a turn.

    >>> RandomPhaseCosine(amplitude=3).variance(0)
    array([4.5])
    """

    omega: float = 1.0
    amplitude: float = 1.0

    def __post_init__(self) -> None:
        positive(self.omega, "omega")
        positive(self.amplitude, "amplitude")

    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        return self.amplitude * np.cos(self.omega * points[:, 0] + rng.uniform(0, 2 * np.pi, (count, 1)))

    def _covariance(self, x: Array, y: Array) -> Array:
        return self.amplitude**2 / 2 * np.cos(self.omega * (x - y))[..., 0]
