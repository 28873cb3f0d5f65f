"""Where to estimate: at points, at the nodes of a grid, or over blocks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Array, as_numbers, as_sites, positive, require_finite, whole_number

__all__ = ["Blocks", "Grid"]

_MOST_NODES = 100_000_000


@dataclass(frozen=True, init=False, eq=False)
class Grid:
    """Every combination of the given coordinates. A result on it has shape (len(y), len(x)).

    With `z` the shape is (len(z), len(y), len(x)).

    >>> grid = Grid([0, 10, 20], [0, 5])
    >>> grid.shape
    (2, 3)
    >>> grid.points[:4].tolist()
    [[0.0, 0.0], [10.0, 0.0], [20.0, 0.0], [0.0, 5.0]]
    """

    axes: tuple[Array, ...]

    def __init__(self, x: ArrayLike, y: ArrayLike | None = None, z: ArrayLike | None = None) -> None:
        if y is None and z is not None:
            raise ValueError("A Grid with z needs y too. For a vertical section, use Grid(x, z).")
        given = {"x": x, "y": y, "z": z}
        axes = tuple(_as_axis(axis, name) for name, axis in given.items() if axis is not None)
        object.__setattr__(self, "axes", axes)

    @classmethod
    def covering(cls, sites: ArrayLike, spacing: float) -> "Grid":
        """The grid of this spacing that starts at the sites' lowest coordinates and reaches their highest."""
        points, spacing = as_sites(sites), positive(spacing, "spacing")
        counts = np.ceil(np.ptp(points, axis=0) / spacing - 1e-9) + 1
        _require_room(float(counts.prod()))
        return cls(*(low + spacing * np.arange(n) for low, n in zip(points.min(axis=0), counts, strict=True)))

    @property
    def x(self) -> Array:
        return self.axes[0]

    @property
    def y(self) -> Array:
        return self._axis(1)

    @property
    def z(self) -> Array:
        return self._axis(2)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(axis) for axis in reversed(self.axes))

    @property
    def points(self) -> Array:
        """The nodes as an (m, d) array, with x changing fastest."""
        _require_room(math.prod(self.shape))
        mesh = np.meshgrid(*reversed(self.axes), indexing="ij", copy=False)
        return np.stack(mesh[::-1], axis=-1).reshape(-1, len(self.axes))

    def _axis(self, index: int) -> Array:
        if index >= len(self.axes):
            raise AttributeError(f"This grid has no {'xyz'[index]} axis.")
        return self.axes[index]


@dataclass(frozen=True, init=False, eq=False)
class Blocks:
    """Segments, areas or volumes over which the variable is averaged. They serve as targets and as sites.

    Each block stands for the mean of a few points in it: `points` midpoints along each side of a box of
    this `size`, or the centre plus each row of `offsets` for any other shape. `centres` may be a `Grid`.
    As in gstat, the nugget averages out completely over a block.

    >>> Blocks([0.5], size=1, points=4).offsets.ravel().tolist()
    [-0.375, -0.125, 0.125, 0.375]
    """

    centres: Array  # (m, d)
    offsets: Array  # (1, q, d) when all blocks have one shape, else (m, q, d)
    shares: Array  # (1, q) or (m, q): each point's part in its block's mean
    shape: tuple[int, ...]

    def __init__(
        self,
        centres: ArrayLike | Grid,
        size: ArrayLike | None = None,
        points: int = 4,
        *,
        offsets: ArrayLike | None = None,
    ) -> None:
        middle, shape = as_targets(centres, name="centres")
        dimension = middle.shape[1]
        if size is not None and offsets is None:
            cloud = _midpoints(size, whole_number(points, "points"), dimension)
        elif offsets is not None and size is None:
            cloud, _ = as_targets(offsets, dimension, "offsets")
        else:
            raise ValueError("Blocks needs either size=, for boxes, or offsets=, for any other shape.")
        self._set(middle, cloud[None], np.full((1, len(cloud)), 1 / len(cloud)), shape)

    @classmethod
    def from_points(cls, clouds: Sequence[ArrayLike]) -> "Blocks":
        """Blocks of differing shapes, each given as points spread evenly over it.

        >>> Blocks.from_points([[[0, 0], [2, 0]], [[5, 5], [5, 6], [5, 7]]]).centres.tolist()
        [[1.0, 0.0], [5.0, 6.0]]
        """
        filled = [as_sites(cloud, f"clouds[{index}]") for index, cloud in enumerate(clouds)]
        if len({cloud.shape[1] for cloud in filled}) != 1:
            raise ValueError("clouds needs at least one block, and the same number of coordinates in each.")
        centres = np.array([cloud.mean(axis=0) for cloud in filled])
        offsets = np.zeros((len(filled), max(map(len, filled)), centres.shape[1]))
        shares = np.zeros(offsets.shape[:2])
        for index, cloud in enumerate(filled):
            offsets[index, : len(cloud)] = cloud - centres[index]
            shares[index, : len(cloud)] = 1 / len(cloud)
        blocks = cls.__new__(cls)
        blocks._set(centres, offsets, shares, (len(filled),))
        return blocks

    def _set(self, centres: Array, offsets: Array, shares: Array, shape: tuple[int, ...]) -> None:
        self.__dict__.update(centres=centres, offsets=offsets, shares=shares, shape=shape)


Targets: TypeAlias = ArrayLike | Grid | Blocks


def as_targets(
    targets: Targets, dimension: int | None = None, name: str = "targets"
) -> tuple[Array, tuple[int, ...]]:
    """Point targets as an (m, d) array, and the shape that a result on them takes."""
    if isinstance(targets, Blocks):
        raise ValueError(
            f"{name} must be points or a Grid here, not Blocks. Average over a fine Grid instead."
        )
    if isinstance(targets, Grid):
        points, shape = targets.points, targets.shape
    else:
        numbers = as_numbers(targets, name)
        one_point = dimension is not None and numbers.shape == (dimension,)
        points = as_sites(numbers[None] if one_point else numbers, name)
        shape = (len(points),)
    if dimension is not None and points.shape[1] != dimension:
        raise ValueError(
            f"{name} has {points.shape[1]} coordinates a row, but the sites have {dimension}. "
            f"Give an (m, {dimension}) array, one row a point, or a Grid with {dimension} axes."
        )
    return points, shape


def _as_axis(coordinates: ArrayLike, name: str) -> Array:
    axis = np.atleast_1d(as_numbers(coordinates, name))
    if axis.ndim != 1 or axis.size == 0:
        raise ValueError(
            f"A Grid's {name} has shape {axis.shape}. Give the coordinates along that axis alone, "
            "as np.linspace makes them, and not a mesh."
        )
    require_finite(axis, name)
    return axis


def _require_room(nodes: float) -> None:
    if nodes > _MOST_NODES:
        raise ValueError(
            f"This grid has {nodes:,.0f} nodes, and the limit is {_MOST_NODES:,}. Use a wider spacing."
        )


def _midpoints(size: ArrayLike, points: int, dimension: int) -> Array:
    sides = as_numbers(size, "size")
    if sides.shape not in [(), (dimension,)] or not (np.isfinite(sides) & (sides >= 0)).all():
        raise ValueError(f"size must be one length, or one for each of the {dimension} axes, not {size!r}.")
    if not sides.any():
        raise ValueError("size is 0, which is a point. Give the centres themselves instead of Blocks.")
    steps = (np.arange(points) + 0.5) / points - 0.5
    return Grid(*(side * steps if side else [0] for side in np.broadcast_to(sides, dimension))).points
