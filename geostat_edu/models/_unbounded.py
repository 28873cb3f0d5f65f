"""Models that grow without a sill, and the generalised covariances of chapter 13."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from .._inputs import Array, finite, not_negative
from ._anisotropy import Structure, Zonal
from ._model import Model


class Unbounded(Structure):
    @property
    def sill(self) -> float:
        return math.inf


@dataclass(frozen=True, repr=False)
class Sloped(Unbounded):
    slope: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self.__dict__.update(slope=not_negative(self.slope, "slope"))

    def _times(self, factor: float) -> Model:
        return replace(self, slope=self.slope * factor)


class Linear(Sloped):
    """γ = slope · h: the variogram of Brownian motion, and the generalised covariance −h."""

    def _at_distance(self, h: Array) -> Array:
        return self.slope * h


@dataclass(frozen=True, repr=False)
class Power(Sloped):
    """γ = slope · h^θ, with an `exponent` θ strictly between 0 and 2.

    >>> Power(slope=0.5, exponent=1.5)([4]).tolist()
    [4.0]
    """

    exponent: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self.__dict__.update(exponent=finite(self.exponent, "exponent"))
        if not 0 < self.exponent < 2:
            raise ValueError(
                f"exponent must lie strictly between 0 and 2, not {self.exponent:g}. At 0 use Nugget; "
                "growth like h² or faster is the sign of a drift, so use universal_kriging."
            )

    def _at_distance(self, h: Array) -> Array:
        return self.slope * h**self.exponent


@dataclass(frozen=True, repr=False)
class DeWijs(Unbounded):
    """γ = 3α ln h. It describes samples with a size, never points: average it with `ge.support`."""

    alpha: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self.__dict__.update(alpha=not_negative(self.alpha, "alpha"))

    def _at_distance(self, h: Array) -> Array:
        return special.xlogy(3 * self.alpha * np.sign(h), h)

    def _times(self, factor: float) -> Model:
        return replace(self, alpha=self.alpha * factor)


def has_de_wijs(model: Model) -> bool:
    return any(isinstance(s.structure if isinstance(s, Zonal) else s, DeWijs) for s in model.structures)


class ThinPlate(Sloped):
    """The generalised covariance K = slope · h² ln h, of order 1. Calling it gives −K, which stands for γ.

    Kriging with it in the plane is the thin-plate spline.
    """

    @property
    def order(self) -> int:
        return 1

    def _at_distance(self, h: Array) -> Array:
        return -self.slope * special.xlogy(h * h, h)


class CubicSpline(Sloped):
    """The generalised covariance K = slope · h³, of order 1. Calling it gives −K, which stands for γ.

    Kriging with it on a line is the natural cubic spline.
    """

    @property
    def order(self) -> int:
        return 1

    def _at_distance(self, h: Array) -> Array:
        return -self.slope * h**3
