"""Draws with a model's variogram. The structures of a nested model are drawn apart and added."""

from dataclasses import replace
from typing import Literal

import numpy as np

from .._inputs import Array
from ..models import Model, Zonal
from ..models._anisotropy import Structure, principal_axes
from ..targets import Grid
from ._cholesky import by_cholesky
from ._on_grid import by_fft, lattice_for
from ._sequential import by_sequence
from ._turning_bands import by_turning_bands

Method = Literal["auto", "cholesky", "fft", "turning_bands", "sequential"]

_SMALL = 2_000  # up to here Cholesky's method, which is exact, is also quick
_MEDIUM = 4_000  # and up to here it is no slower than turning bands
_MOST_CELLS = 2**25


def draw_structures(
    structures: list[Model],
    points: Array,
    grid: Grid | None,
    count: int,
    rng: np.random.Generator,
    method: Method,
    neighbours: int,
    need_level: bool,
) -> Array:
    """An array (count, len(points)). The points are distinct, and begin with the grid's nodes, if any.

    Without `need_level` the caller will filter out any constant, so that only the variogram has to be right.
    """
    lattice = None if grid is None else lattice_for(grid, points[np.prod(grid.shape) :])
    if method == "fft" and lattice is None:
        raise ValueError(
            'method="fft" needs targets that are an evenly spaced ge.Grid. Use "turning_bands" for others.'
        )
    if len(points) <= (_SMALL if method == "auto" else 1):
        method = "cholesky"
    # Past this size of torus, turning bands are quicker.
    most_cells = _MOST_CELLS if method == "fft" else min(2**20 + 40 * len(points), _MOST_CELLS)

    def draw(structure: Model) -> Array:
        if method == "cholesky":
            return by_cholesky(structure, points, count, rng)
        if structure.order > 0 and method in ("fft", "sequential"):
            raise ValueError(
                f'method="{method}" needs a variogram, and {structure} is not one. Leave it out.'
            )
        plain, stretch = _made_isotropic(structure, points.shape[1])
        if method in ("auto", "fft") and lattice and structure.order < 1 and not isinstance(structure, Zonal):
            draws = by_fft(plain, stretch, lattice, count, rng, most_cells, need_level)
            if draws is not None:
                return draws
            if method == "fft":
                raise ValueError(
                    f"The FFT finds no torus, within {_MOST_CELLS:,} cells, for {structure}: the "
                    "correlation or the sites reach too far beyond the grid. Leave out method=."
                )
        if method == "auto" and len(points) <= _MEDIUM:
            return by_cholesky(structure, points, count, rng)
        stretched = (points - points[0]) @ stretch.T
        if method == "sequential" and not isinstance(structure, Zonal):
            return by_sequence(plain, stretched, count, rng, neighbours)
        return by_turning_bands(plain, stretched, count, rng, need_level)

    if not structures:
        return np.zeros((count, len(points)))
    total = draw(structures[0])
    for structure in structures[1:]:
        total += draw(structure)
    return total


def _made_isotropic(structure: Model, dimension: int) -> tuple[Model, Array]:
    """An isotropic structure, and the matrix A such that it gives at A h what this one gives at h."""
    if isinstance(structure, Zonal):
        return structure.structure, principal_axes(structure.azimuth, structure.dip)[:1, :dimension]
    assert isinstance(structure, Structure)
    return replace(structure, ratio=1, dip=0, vertical_ratio=1), structure._stretch(dimension)
