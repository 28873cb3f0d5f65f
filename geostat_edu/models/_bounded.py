"""Models with a sill c. In the formulas r = h / a, where a is the `scale`."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from .._inputs import Array, finite, positive
from ._anisotropy import Structure
from ._model import Model


def _as_sill(sill: float) -> float:
    if finite(sill, "sill") < 0:
        raise ValueError(f"sill is a variance, so it cannot be negative ({sill}). Give 0 or more.")
    return float(sill)


@dataclass(frozen=True, repr=False)
class Nugget(Model):
    """γ = c for every h > 0: variation on a scale finer than the survey.

    >>> Nugget(0.05)([0, 1e-9, 100]).tolist()
    [0.0, 0.05, 0.05]
    """

    sill: float

    def __post_init__(self) -> None:
        self.__dict__.update(sill=_as_sill(self.sill))

    @property
    def nugget(self) -> float:
        return self.sill

    @property
    def practical_range(self) -> float:
        return 0.0

    def _at_distance(self, h: Array) -> Array:
        jump = np.sign(h)
        jump *= self.sill
        return jump

    def _times(self, factor: float) -> Model:
        return Nugget(self.sill * factor)


@dataclass(frozen=True, repr=False)
class Bounded(Structure):
    """γ = c f(h / a), where the shape f rises from 0 to 1."""

    sill: float
    scale: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self.__dict__.update(sill=_as_sill(self.sill), scale=positive(self.scale, "scale"))

    @property
    def practical_range(self) -> float:
        return self.scale

    @abstractmethod
    def _shape(self, r: Array) -> Array:
        """f(r). It may overwrite r."""

    def _at_distance(self, h: Array) -> Array:
        gamma = self._shape(h / self.scale)
        gamma *= self.sill
        return gamma

    def _times(self, factor: float) -> Model:
        return replace(self, sill=self.sill * factor)

    def _where_correlation_fades(self, beyond: float) -> float:
        from scipy.optimize import brentq

        return self.scale * brentq(lambda r: 1 - self._shape(np.array([r]))[0] - math.exp(-3), 0, beyond)


class BoundedLinear(Bounded):
    """γ = c min(r, 1). It is valid on a line only.

    >>> BoundedLinear(sill=40, scale=40)([10, 50]).tolist()
    [10.0, 40.0]
    """

    def _shape(self, r: Array) -> Array:
        return np.minimum(r, 1, out=r)

    def check_dimension(self, dimension: int) -> None:
        super().check_dimension(dimension)
        if dimension > 1:
            raise ValueError(
                f"{self} is valid on a line only: in {dimension} dimensions it can give a negative "
                "variance. Use Spherical, which is also linear at the origin."
            )


class Spherical(Bounded):
    """γ = c (3r/2 − r³/2) up to the range r = 1, and c beyond.

    >>> model = Nugget(0.05) + Spherical(sill=0.59, scale=897)
    >>> model([0, 448.5, 2000]).round(6).tolist()
    [0.0, 0.455625, 0.64]
    """

    def _shape(self, r: Array) -> Array:
        np.minimum(r, 1, out=r)
        return r * (1.5 - 0.5 * r * r)


class Cubic(Bounded):
    """γ = c (7r² − 35r³/4 + 7r⁵/2 − 3r⁷/4) up to the range r = 1, and c beyond. Its paths are smooth."""

    def _shape(self, r: Array) -> Array:
        np.minimum(r, 1, out=r)
        square = r * r
        return square * (7 - r * (8.75 - square * (3.5 - 0.75 * square)))


class Exponential(Bounded):
    """γ = c (1 − exp(−r)). Its practical range is 3a.

    >>> Exponential(sill=1, scale=300).practical_range
    900.0
    """

    @property
    def practical_range(self) -> float:
        return 3 * self.scale

    def _shape(self, r: Array) -> Array:
        np.exp(np.negative(r, out=r), out=r)
        return np.subtract(1, r, out=r)


class Gaussian(Bounded):
    """γ = c (1 − exp(−r²)). Its practical range is √3 a. It is so smooth that real data need a nugget."""

    @property
    def practical_range(self) -> float:
        return math.sqrt(3) * self.scale

    def _shape(self, r: Array) -> Array:
        return -np.expm1(-r * r)


class HoleEffect(Bounded):
    """γ = c (1 − sin(r) / r), the cardinal sine: it overshoots the sill, most of all near r = 4.49."""

    @property
    def practical_range(self) -> float:
        return self._where_correlation_fades(beyond=math.pi)

    def _shape(self, r: Array) -> Array:
        return 1 - np.sinc(r / np.pi)


@dataclass(frozen=True, repr=False)
class Matern(Bounded):
    """γ = c (1 − 2¹⁻ᵛ rᵛ Kᵥ(r) / Γ(ν)), where ν is the `smoothness` and K a Bessel function.

    ν = ½ is the exponential model, ν = 3/2 has correlation (1 + r) exp(−r), and a large ν tends to the
    Gaussian shape.
    """

    smoothness: float = 1.5

    def __post_init__(self) -> None:
        super().__post_init__()
        self.__dict__.update(smoothness=positive(self.smoothness, "smoothness"))
        if self.smoothness > 40:
            raise ValueError(
                f"A smoothness of {self.smoothness:g} overflows the Bessel function; the limit is 40. "
                "Use Gaussian, the limit of this family."
            )

    @property
    def practical_range(self) -> float:
        return self._where_correlation_fades(beyond=50)

    def _shape(self, r: Array) -> Array:
        nu = self.smoothness
        np.minimum(r, 1e3, out=r)  # the correlation is 0 long before
        if nu in (0.5, 1.5, 2.5):  # a polynomial times exp(−r), and much quicker than K
            return 1 - (1 + (nu > 1) * r + (nu > 2) * r * r / 3) * np.exp(-r)
        bessel = special.kv(nu, r)
        at_origin = np.isinf(bessel)
        bessel[at_origin] = 0
        correlation = 2 ** (1 - nu) / math.gamma(nu) * (r**nu * bessel)
        return np.where(at_origin, 0.0, np.maximum(1 - correlation, 0))
