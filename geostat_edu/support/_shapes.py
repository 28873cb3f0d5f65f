"""The supports over which a variable is averaged: points, segments, rectangles, boxes and discs."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, as_numbers, positive

Place = tuple[float, ...]


def _place(coordinates: ArrayLike, name: str, dimension: int | None = None) -> Place:
    place = np.atleast_1d(as_numbers(coordinates, name))
    allowed = (1, 2, 3) if dimension is None else (dimension,)
    if place.ndim != 1 or len(place) not in allowed or not np.isfinite(place).all():
        count = "one to three" if dimension is None else dimension
        raise ValueError(f"{name} must hold {count} finite coordinates, but it is {coordinates!r}.")
    return tuple(place.tolist())


class Shape:
    """A part of space. Each kind has a `centre`, a `dimension` (of the space around it) and a `measure`."""

    centre: Place

    @property
    def dimension(self) -> int:
        """The number of coordinates."""
        return len(self.centre)

    @property
    def _edges(self) -> Array:
        """Rows e_k such that the shape is centre + Σ u_k e_k with -½ ≤ u_k ≤ ½ (for a disc, its square)."""
        return np.empty((0, self.dimension))

    @property
    def measure(self) -> float:
        """The length, area or volume; 0 for a point."""
        return float(np.prod(np.linalg.norm(self._edges, axis=1))) if len(self._edges) else 0.0

    def moved(self, shift: ArrayLike) -> Self:
        """The same shape, translated by the vector `shift`."""
        return replace(self, centre=self._shifted(self.centre, shift))  # type: ignore[type-var]

    def _shifted(self, place: Place, shift: ArrayLike) -> Place:
        return tuple(np.add(place, _place(shift, "shift", self.dimension)).tolist())


@dataclass(frozen=True)
class Point(Shape):
    """One point: `Point(0.5)` on a line, `Point((3, 4))` in the plane."""

    centre: Place

    def __post_init__(self) -> None:
        object.__setattr__(self, "centre", _place(self.centre, "centre"))


@dataclass(frozen=True)
class Segment(Shape):
    """A straight sample, such as a core or a drive, in any direction.

    >>> Segment(0, 2).measure, Segment((0, 0), (3, 4)).measure
    (2.0, 5.0)
    """

    start: Place
    end: Place

    def __post_init__(self) -> None:
        object.__setattr__(self, "start", _place(self.start, "start"))
        object.__setattr__(self, "end", _place(self.end, "end", len(self.start)))
        if self.start == self.end:
            raise ValueError(f"The segment starts and ends at {self.start}. Use Point for a point.")
        object.__setattr__(self, "centre", tuple((np.add(self.start, self.end) / 2).tolist()))

    @property
    def _edges(self) -> Array:
        return np.subtract([self.end], self.start)

    def moved(self, shift: ArrayLike) -> Self:
        """The same segment, translated by the vector `shift`."""
        return replace(self, start=self._shifted(self.start, shift), end=self._shifted(self.end, shift))


@dataclass(frozen=True)
class Rectangle(Shape):
    """A rectangle, `width` along x and `height` along y, around `centre`.

    >>> Rectangle(20, 5).measure
    100.0
    """

    width: float
    height: float
    centre: Place = (0.0, 0.0)

    def __post_init__(self) -> None:
        positive(self.width, "width")
        positive(self.height, "height")
        object.__setattr__(self, "centre", _place(self.centre, "centre", 2))

    @property
    def _edges(self) -> Array:
        return np.diag(np.array([self.width, self.height], dtype=float))


@dataclass(frozen=True)
class Box(Shape):
    """A box, `width` along x, `depth` along y and `height` along z, around `centre`."""

    width: float
    depth: float
    height: float
    centre: Place = (0.0, 0.0, 0.0)

    def __post_init__(self) -> None:
        for side in ("width", "depth", "height"):
            positive(getattr(self, side), side)
        object.__setattr__(self, "centre", _place(self.centre, "centre", 3))

    @property
    def _edges(self) -> Array:
        return np.diag(np.array([self.width, self.depth, self.height], dtype=float))


@dataclass(frozen=True)
class Disc(Shape):
    """A disc of the plane, around `centre`."""

    radius: float
    centre: Place = (0.0, 0.0)

    def __post_init__(self) -> None:
        positive(self.radius, "radius")
        object.__setattr__(self, "centre", _place(self.centre, "centre", 2))

    @property
    def _edges(self) -> Array:
        return 2.0 * self.radius * np.eye(2)

    @property
    def measure(self) -> float:
        """The area."""
        return float(np.pi * self.radius**2)
