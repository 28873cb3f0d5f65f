"""Processes built on points thrown at random, in one to three dimensions (chapter 21)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, Indices, Seed, as_numbers, positive
from ._base import Process

_MOST_POINTS = 20_000_000


def poisson_points(intensity: float, lower: ArrayLike, upper: ArrayLike, seed: Seed = None) -> Array:
    """Points of a Poisson process in the box between two corners, as an (n, d) array.

    Their number follows the Poisson law of mean intensity × volume, and each is uniform in the box.

    >>> poisson_points(2, [0, 0], [10, 5], seed=1).shape[1]
    2
    """
    positive(intensity, "intensity")
    low, high = np.atleast_1d(as_numbers(lower, "lower"), as_numbers(upper, "upper"))
    if low.ndim > 1 or low.shape != high.shape or not np.isfinite([low, high]).all():
        raise ValueError(
            f"lower and upper must each be one corner, such as [0, 0] and [10, 5], not {low} and {high}."
        )
    if (high <= low).any():
        raise ValueError(f"upper ({high.tolist()}) must exceed lower ({low.tolist()}) along every axis.")
    expected = intensity * np.prod(high - low)
    if expected > _MOST_POINTS:
        raise ValueError(
            f"This would take about {expected:.3g} random points, and the limit is {_MOST_POINTS:,}. "
            "Lower the intensity or shrink the region."
        )
    rng = np.random.default_rng(seed)
    return rng.uniform(low, high, (rng.poisson(expected), len(low)))


def _count_near(
    points: Array, intensity: float, reach: float, norm: float, count: int, rng: np.random.Generator
) -> Array:
    """How many Poisson points lie within `reach` of each point: in a ball (norm 2) or a cube (norm inf)."""
    from scipy.spatial import KDTree

    lower, upper = points.min(axis=0) - reach, points.max(axis=0) + reach
    counts = np.empty((count, len(points)))
    for path in counts:
        tree = KDTree(poisson_points(intensity, lower, upper, rng))
        path[:] = tree.query_ball_point(points, reach, p=norm, return_length=True)
    return counts


@dataclass(frozen=True)
class PoissonCounts(Process):
    """Z(x) is the number of Poisson points in the segment, square or cube of side `size` centred on x.

    With λ the intensity and v = size^d, the mean and the variance are both λv, and the covariance is λ times
    the volume that the two cells share. The grade Z/v thus has variance λ/v, inverse to its support.

    >>> PoissonCounts(intensity=3, size=2).covariance([[0, 0]], [[0, 0], [1, 0], [2, 0]])
    array([[12.,  6.,  0.]])
    """

    intensity: float
    size: float = 1.0
    _on_a_line: ClassVar[bool] = False

    def __post_init__(self) -> None:
        positive(self.intensity, "intensity")
        positive(self.size, "size")

    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        return _count_near(points, self.intensity, self.size / 2, np.inf, count, rng)

    def _mean(self, points: Array) -> Array:
        return self._variance(points)

    def _covariance(self, x: Array, y: Array) -> Array:
        return self.intensity * np.maximum(self.size - abs(x - y), 0).prod(axis=-1)


@dataclass(frozen=True)
class Dilution(Process):
    """Z(x) is the number of balls that cover x, a ball of this diameter being centred on each Poisson point.

    m = λK(0) and C(h) = λK(h), where K(h) is the volume that two balls h apart share. That gives the bounded
    linear model on a line, the circular model in the plane and the spherical model in space.

    >>> Dilution(intensity=0.5, diameter=4).covariance(0, [0, 1, 4])
    array([[2. , 1.5, 0. ]])
    """

    intensity: float
    diameter: float = 1.0
    _on_a_line: ClassVar[bool] = False

    def __post_init__(self) -> None:
        positive(self.intensity, "intensity")
        positive(self.diameter, "diameter")

    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        return _count_near(points, self.intensity, self.diameter / 2, 2, count, rng)

    def _mean(self, points: Array) -> Array:
        return self._variance(points)

    def _covariance(self, x: Array, y: Array) -> Array:
        dimension = x.shape[-1]
        u = np.minimum(np.linalg.norm(x - y, axis=-1) / self.diameter, 1)
        if dimension == 1:
            shared = 1 - u
        elif dimension == 2:
            shared = (np.arccos(u) - u * np.sqrt(1 - u**2)) / 2
        else:
            shared = np.pi / 6 * (1 - 1.5 * u + 0.5 * u**3)
        return self.intensity * self.diameter**dimension * shared


@dataclass(frozen=True)
class RandomPartition(Process):
    """Poisson points, lines or planes cut space into cells, and each cell takes its own normal value.

    A segment of length h meets h/a cuts on average, a being the scale, so its ends share a cell with
    probability exp(-h/a). Hence m = 0 and C(h) = sill × exp(-h/a), from paths that are mosaics.

    >>> RandomPartition(scale=10, sill=2).covariance(0, [0, 10]).round(3)
    array([[2.   , 0.736]])
    """

    scale: float
    sill: float = 1.0
    _on_a_line: ClassVar[bool] = False

    def __post_init__(self) -> None:
        positive(self.scale, "scale")
        positive(self.sill, "sill")

    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        centred = points - (points.min(axis=0) + points.max(axis=0)) / 2
        radius = np.linalg.norm(centred, axis=1).max() + self.scale
        # A segment's shadow on a random direction is on average this share of its length.
        shadow = (1, 2 / np.pi, 1 / 2)[points.shape[1] - 1]
        paths = np.empty((count, len(points)))
        for path in paths:
            offsets = poisson_points(1 / (shadow * self.scale), -radius, radius, rng)[:, 0]
            cell = _cells(centred, offsets, rng)
            path[:] = rng.normal(0, np.sqrt(self.sill), cell.max() + 1)[cell]
        return paths

    def _covariance(self, x: Array, y: Array) -> Array:
        return self.sill * np.exp(-np.linalg.norm(x - y, axis=-1) / self.scale)


def _cells(points: Array, offsets: Array, rng: np.random.Generator) -> Indices:
    """Number the cells made by cuts of random direction at these signed distances from the origin."""
    if points.shape[1] == 1:
        return np.searchsorted(np.sort(offsets), points[:, 0])
    normals = rng.standard_normal((len(offsets), points.shape[1]))
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    # Two points share a cell when they are on the same side of every cut: a bit a cut names the cell.
    cell = np.zeros(len(points), dtype=np.int64)
    for first in range(0, len(offsets), 24):
        sides = points @ normals[first : first + 24].T > offsets[first : first + 24]
        cell = np.unique((cell << 24) + sides @ (1 << np.arange(sides.shape[1])), return_inverse=True)[1]
    return cell
