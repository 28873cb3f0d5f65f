"""What every variogram model can do, and how models add."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import MISSING, dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._chunks import CHUNK_ENTRIES, in_chunks
from .._inputs import Array, as_numbers, as_sites, not_negative


class Model(ABC):
    """A variogram γ(h) = ½ Var[Z(x + h) − Z(x)]. Models are immutable, add with `+` and scale with `*`.

    Every model has a `sill`, which is infinite when γ grows without bound.
    """

    __array_ufunc__ = None  # so that a NumPy number times a model is a model

    if TYPE_CHECKING:

        @property
        def sill(self) -> float: ...

    def __call__(self, h: ArrayLike) -> Array:
        """γ at the distances h, taken along each structure's long axis. γ(0) is 0."""
        distance = np.abs(as_numbers(h, "h"))
        return self._at_distance(distance.ravel()).reshape(distance.shape)[()]

    def covariance(self, h: ArrayLike) -> Array:
        """C(h) = sill − γ(h)."""
        return self._finite_sill() - self(h)

    def correlation(self, h: ArrayLike) -> Array:
        """ρ(h) = 1 − γ(h) / sill."""
        if self._finite_sill() == 0:
            raise ValueError(f"{self} has no variance, so no correlation. Give it a sill above 0.")
        return 1 - self(h) / self.sill

    def at_lags(self, vectors: ArrayLike) -> Array:
        """γ for lag vectors of shape (..., d), anisotropy included."""
        lags = np.atleast_1d(as_numbers(vectors, "vectors"))
        if lags.shape[-1] > 3:
            raise ValueError(f"vectors has shape {lags.shape}; its last axis must hold 1 to 3 coordinates.")
        self._check_axes(lags.shape[-1])
        return self._at_lags(list(lags.reshape(-1, lags.shape[-1]).T)).reshape(lags.shape[:-1])[()]

    def between(self, a: ArrayLike, b: ArrayLike | None = None) -> Array:
        """The matrix of γ(aᵢ − bⱼ). Without `b`, the matrix Γ of the sites `a` among themselves."""
        first = as_sites(a, "a")
        second = first if b is None else as_sites(b, "b")
        if first.shape[1] != second.shape[1]:
            raise ValueError(f"a has shape {first.shape} and b {second.shape}: give both the same columns.")
        self._check_axes(first.shape[1])
        matrix, columns = np.empty((len(first), len(second))), np.ascontiguousarray(second.T)

        def fill(rows: slice) -> None:
            matrix[rows] = self._at_lags(
                [x[:, None] - y for x, y in zip(first[rows].T, columns, strict=True)]
            )

        in_chunks(fill, len(first), CHUNK_ENTRIES // len(second))
        return matrix

    def covariance_between(self, a: ArrayLike, b: ArrayLike | None = None) -> Array:
        """The matrix of C(aᵢ − bⱼ)."""
        sill, matrix = self._finite_sill(), self.between(a, b)
        return np.subtract(sill, matrix, out=matrix)

    @property
    def structures(self) -> tuple["Model", ...]:
        """The terms of the sum."""
        return (self,)

    @property
    def nugget(self) -> float:
        """The jump of γ at the origin."""
        return 0.0

    @property
    def bounded(self) -> bool:
        """Whether γ has a sill, and so the process a covariance."""
        return math.isfinite(self.sill)

    @property
    def practical_range(self) -> float:
        """The range where there is one; otherwise where the correlation falls to e⁻³, about 5%.

        A sum takes that of its longest structure.
        """
        return math.inf

    @property
    def order(self) -> int:
        """The lowest degree of drift that kriging with this model must filter: −1 (none) if it is bounded."""
        return -1 if self.bounded else 0

    def check_dimension(self, dimension: int) -> None:
        """Raise a ValueError that says why, unless the model is valid with this many coordinates."""
        self._check_axes(dimension)

    def __add__(self, other: "Model") -> "Model":
        if not isinstance(other, Model):
            return NotImplemented
        return Nested(self.structures + other.structures)

    def __radd__(self, other: int) -> "Model":
        return self if other == 0 else NotImplemented  # sum() starts from 0

    def __mul__(self, factor: float) -> "Model":
        return self._times(not_negative(factor, "The factor of a model"))

    __rmul__ = __mul__

    def __repr__(self) -> str:
        model: Any = self
        shown = [
            f"{field.name}={_as_python(getattr(self, field.name))}"
            for field in sorted(fields(model), key=lambda field: bool(field.kw_only))
            if field.default is MISSING or not field.kw_only or getattr(self, field.name) != field.default
        ]
        return f"{type(self).__name__}({', '.join(shown)})"

    @abstractmethod
    def _at_distance(self, h: Array) -> Array:
        """γ as a new array, leaving h as it is."""

    @abstractmethod
    def _times(self, factor: float) -> "Model": ...

    def _at_lags(self, lags: Sequence[Array]) -> Array:
        """γ for lags given as one array an axis, which is the layout that NumPy runs through fastest."""
        return self._at_distance(length(lags))

    @property
    def _isotropic(self) -> bool:
        return True

    def _check_axes(self, dimension: int) -> None:  # noqa: B027
        """Raise unless the model's directions exist with this many coordinates."""

    def _finite_sill(self) -> float:
        if not self.bounded:
            raise ValueError(
                f"{self} has no sill, so it has no covariance. Work with the variogram, or use a bounded "
                "model such as Spherical or Exponential."
            )
        return self.sill


@dataclass(frozen=True, repr=False)
class Nested(Model):
    """A sum of structures: the variogram of a sum of independent processes. `+` makes one."""

    terms: tuple[Model, ...]

    @property
    def structures(self) -> tuple[Model, ...]:
        return self.terms

    @property
    def sill(self) -> float:
        return sum(term.sill for term in self.terms)

    @property
    def nugget(self) -> float:
        return sum(term.nugget for term in self.terms)

    @property
    def practical_range(self) -> float:
        return max((term.practical_range for term in self.terms if term.sill > 0), default=0.0)

    @property
    def order(self) -> int:
        return max(term.order for term in self.terms)

    def check_dimension(self, dimension: int) -> None:
        for term in self.terms:
            term.check_dimension(dimension)

    def __repr__(self) -> str:
        return " + ".join(map(repr, self.terms))

    def _at_distance(self, h: Array) -> Array:
        gamma = self.terms[0]._at_distance(h)
        for term in self.terms[1:]:
            gamma += term._at_distance(h)
        return gamma

    def _at_lags(self, lags: Sequence[Array]) -> Array:
        if self._isotropic:  # one distance serves every term
            return super()._at_lags(lags)
        return np.add.reduce([term._at_lags(lags) for term in self.terms])

    def _times(self, factor: float) -> Model:
        return Nested(tuple(term * factor for term in self.terms))

    @property
    def _isotropic(self) -> bool:
        return all(term._isotropic for term in self.terms)

    def _check_axes(self, dimension: int) -> None:
        for term in self.terms:
            term._check_axes(dimension)


def as_model(model: object, name: str = "model") -> Model:
    if not isinstance(model, Model):
        raise ValueError(
            f"{name} must be a variogram model with its numbers, such as "
            f"ge.Spherical(sill=1, scale=100) or what ge.fit_variogram returns, not {model!r:.80}."
        )
    return model


def length(lags: Sequence[Array]) -> Array:
    squares = np.square(lags[0])
    for lag in lags[1:]:
        squares += np.square(lag)
    return np.sqrt(squares, out=squares)


def _as_python(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else repr(value)
