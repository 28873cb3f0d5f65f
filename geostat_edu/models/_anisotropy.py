"""Variograms that depend on direction."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._inputs import Array, finite, positive
from ._model import Model, as_model, length


def principal_axes(azimuth: float, dip: float) -> Array:
    """Unit vectors as rows: along the azimuth and dip, level and across it, and square to both."""
    turn, tilt = np.radians([azimuth, dip])
    along = [np.sin(turn) * np.cos(tilt), np.cos(turn) * np.cos(tilt), np.sin(tilt)]
    across = [np.cos(turn), -np.sin(turn), 0.0]
    third = [-np.sin(turn) * np.sin(tilt), -np.cos(turn) * np.sin(tilt), np.cos(tilt)]
    axes = np.array([along, across, third])
    return np.where(np.abs(axes) < 1e-15, 0.0, axes)  # cos 90° should be exactly 0


def _component(lags: Sequence[Array], direction: Array) -> Array:
    return np.asarray(sum(share * lag for share, lag in zip(direction, lags, strict=False)))


@dataclass(frozen=True, repr=False, kw_only=True)
class Structure(Model):
    """One term of a variogram, with geometric anisotropy: γ is constant on ellipses instead of circles.

    `azimuth` is the long axis in degrees clockwise from north (the y axis), and `ratio` is the short axis
    over the long one. In three dimensions the long axis rises `dip` degrees above the horizontal, and
    `vertical_ratio` is the third axis over the long one.
    """

    azimuth: float = 0.0
    ratio: float = 1.0
    dip: float = 0.0
    vertical_ratio: float = 1.0

    def __post_init__(self) -> None:
        self.__dict__.update(
            azimuth=finite(self.azimuth, "azimuth"),
            ratio=positive(self.ratio, "ratio"),
            dip=finite(self.dip, "dip"),
            vertical_ratio=positive(self.vertical_ratio, "vertical_ratio"),
        )
        if self.ratio > 1:
            raise ValueError(
                f"ratio is the short axis over the long one, so at most 1, not {self.ratio:g}. "
                f"Use ratio={1 / self.ratio:.6g}, with the azimuth and scale of the long axis."
            )

    def _stretch(self, dimension: int) -> Array:
        """The matrix A for which γ(h) is the isotropic γ at |A h|."""
        if self._isotropic:
            return np.eye(dimension)
        axes = principal_axes(self.azimuth, self.dip) / np.array([[1], [self.ratio], [self.vertical_ratio]])
        return axes[:dimension, :dimension]

    def _at_lags(self, lags: Sequence[Array]) -> Array:
        if not self._isotropic:
            lags = [_component(lags, axis) for axis in self._stretch(len(lags))]
        return self._at_distance(length(lags))

    @property
    def _isotropic(self) -> bool:
        return self.ratio == self.vertical_ratio == 1

    def _check_axes(self, dimension: int) -> None:
        if dimension < 3 and (self.dip or self.vertical_ratio != 1):
            raise ValueError(f"{self} needs three coordinates. Leave out dip and vertical_ratio.")
        if dimension < 2 and self.ratio != 1:
            raise ValueError(f"{self} is anisotropic, but a line has one direction. Leave out ratio.")


@dataclass(frozen=True, repr=False)
class Zonal(Model):
    """Zonal anisotropy: a structure that varies along one direction and is constant across it.

    Add it to an isotropic model to raise the sill in that direction. `dip=90` gives horizontal layers.

    >>> from geostat_edu import Linear
    >>> Zonal(Linear(1), azimuth=90).at_lags([[3, 0], [0, 3]]).tolist()
    [3.0, 0.0]
    """

    structure: Model
    azimuth: float = 0.0
    dip: float = 0.0

    def __post_init__(self) -> None:
        self.__dict__.update(azimuth=finite(self.azimuth, "azimuth"), dip=finite(self.dip, "dip"))
        plain = isinstance(as_model(self.structure, "structure"), Structure) and self.structure._isotropic
        if not plain:
            raise ValueError(
                f"Zonal takes one continuous, isotropic structure, not {self.structure}. "
                "Make a Zonal of each structure, and add the nugget outside."
            )

    @property
    def sill(self) -> float:
        return self.structure.sill

    @property
    def practical_range(self) -> float:
        return self.structure.practical_range

    @property
    def order(self) -> int:
        return self.structure.order

    def _at_distance(self, h: Array) -> Array:
        return self.structure._at_distance(h)

    def _at_lags(self, lags: Sequence[Array]) -> Array:
        return self._at_distance(np.abs(_component(lags, principal_axes(self.azimuth, self.dip)[0])))

    def _times(self, factor: float) -> Model:
        return replace(self, structure=self.structure * factor)

    @property
    def _isotropic(self) -> bool:
        return False

    def _check_axes(self, dimension: int) -> None:
        if dimension < (3 if self.dip else 2):
            raise ValueError(
                f"{self} points in a direction that {dimension}-dimensional sites do not have. "
                + ("Leave out dip." if dimension == 2 else "Use the structure itself.")
            )
