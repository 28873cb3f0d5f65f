"""The error of a total estimated from a regular grid whose origin falls at random."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, positive
from ._covariograms import unit_rule
from ._rasters import as_cell_counts, as_mask, as_raster, as_spacing

_MOST_NODES = 20_000_000


def grid_estimates(values: ArrayLike, every: ArrayLike, spacing: ArrayLike = 1) -> Array:
    """Q* = a Σ f(x₀ + ka) for every origin x₀ of a grid that keeps one cell in `every` along each axis.

    The result is indexed by the origin's cell, like the raster. Its mean is the total Q, and its variance
    is exactly a Σ g(ka) - ∫ g. `every` and `spacing` are one number, or one for each axis, x first.

    >>> grid_estimates([1, 3, 2, 5, 1], every=2)
    array([ 8., 16.])
    """
    raster = as_raster(values)
    steps = as_cell_counts(every, raster.ndim, "every")
    mesh = np.prod(steps) * as_spacing(spacing, raster.ndim).prod()
    padded = np.pad(raster, [(0, -size % step) for size, step in zip(raster.shape, steps, strict=True)])
    folded = padded.reshape(
        [n for size, step in zip(padded.shape, steps, strict=True) for n in (size // step, step)]
    )
    return mesh * folded.sum(axis=tuple(range(0, folded.ndim, 2)))


def grid_variance(g: Callable[[Array], Array], spacing: ArrayLike, reach: float) -> float:
    """The variance of Q* over the grid's origins, for an isotropic covariogram `g` that is 0 past `reach`.

        σ² = a Σ_k g(ka) - ∫ g(h) dh

    `spacing` is one number on a line, (a₁, a₂) in the plane and (a₁, a₂, a₃) in space; a is their product.

    >>> from geostat_edu.transitive import segment_covariogram
    >>> round(grid_variance(lambda h: segment_covariogram(h, 3.25), spacing=1, reach=3.25), 9)
    0.1875
    """
    sides, reach = as_spacing(spacing), positive(reach, "reach")
    counts = np.floor(reach / sides) + 1
    if counts.prod() > _MOST_NODES:
        raise ValueError(
            f"The sum has {counts.prod():.3g} terms, and the limit is {_MOST_NODES:,}. "
            "For so fine a grid, use regular_term."
        )
    at_origin, beyond = g(np.array([0, reach * (1 + 1e-9)]))
    if abs(beyond) > 1e-8 * abs(at_origin):
        raise ValueError(
            f"g is still {beyond:.3g} past reach={reach:g}. Give the distance at which it vanishes."
        )
    # g is even along each axis, so a node off an axis stands for two.
    steps = [np.arange(count) for count in counts]
    distances = np.sqrt(reduce(np.add.outer, [(k * side) ** 2 for k, side in zip(steps, sides, strict=True)]))
    copies = reduce(np.multiply.outer, [np.where(k == 0, 1, 2) for k in steps])
    on_grid = sides.prod() * np.sum(copies * g(distances))

    share, weights = unit_rule()
    r = reach * share
    shell = (2, 2 * np.pi * r, 4 * np.pi * r**2)[len(sides) - 1]
    variance = float(on_grid - reach * weights @ (shell * g(r)))
    if variance < -1e-7 * abs(on_grid):
        raise ValueError(
            f"The variance comes out negative, so g is not a covariogram in {len(sides)} dimension(s)."
        )
    return max(variance, 0.0)


def regular_term(spacing: ArrayLike, slope: float, exponent: float = 1) -> float:
    """The part of `grid_variance` that comes from the origin, where g(h) ≈ g(0) - slope · |h|^exponent.

    With exponent 1 it is slope · a²/6 on a line, and slope · (a₁² a₂/6 + 0.0609 a₂³) in the plane, for
    a₁ ≤ a₂. The rest of the variance is the fluctuating term (Zitterbewegung), which averages to about 0.

    >>> round(regular_term(1, slope=1), 4), round(regular_term((1, 1), slope=1), 4)
    (0.1667, 0.2276)
    """
    from scipy.special import gamma, zeta

    sides, slope = np.sort(as_spacing(spacing)), positive(slope, "slope")
    if not 0 < exponent < 2:
        raise ValueError(f"exponent must lie strictly between 0 and 2, but it is {exponent}.")
    # Points make lines, lines make planes, planes make the volume: one term for each step, the finest first.
    # Each sums the d-dimensional Fourier transform of -|h|^exponent over the frequencies k / side.
    total = 0.0
    for d, side in enumerate(sides, start=1):
        transform = -gamma((exponent + d) / 2) / (gamma(-exponent / 2) * np.pi ** (exponent + d / 2))
        total += 2 * zeta(exponent + d) * transform * side ** (exponent + d) * sides[d:].prod()
    return float(slope * total)


@dataclass(frozen=True)
class AreaCount:
    """An area counted on a grid: n `cells`, whose outline has 2 `n1` and 2 `n2` sides along the two axes."""

    area: float
    cells: int
    n1: int
    n2: int

    @property
    def relative_variance(self) -> float:
        """σ² / area² ≈ (N₂/6 + 0.061 N₁²/N₂) / n², with N₂ ≤ N₁."""
        return (self.n2 / 6 + 0.061 * self.n1**2 / self.n2) / self.cells**2

    @property
    def deviation(self) -> float:
        """The standard deviation of the area's error, in the area's units."""
        return float(self.area * np.sqrt(self.relative_variance))


def count_area(mask: ArrayLike, spacing: ArrayLike = 1) -> AreaCount:
    """The area of a shape from the grid nodes that fall in it, with an error read from the same nodes.

    `mask` is True at those nodes. The error is the regular term alone: it is right on average over shapes
    and sizes, and can be far out for one of them, above all if its sides run along the grid.

    >>> count = count_area([[0, 1, 1, 0], [1, 1, 1, 1], [0, 1, 0, 0]], spacing=10)
    >>> count, round(count.deviation, 1)
    (AreaCount(area=700.0, cells=7, n1=4, n2=3), 90.8)
    """
    inside = as_mask(mask, 2)
    cells = int(inside.sum())
    if cells == 0:
        raise ValueError(
            "No node falls in the shape, so the count says nothing of its error. Use a finer grid."
        )
    n2, n1 = sorted(int(np.sum(np.diff(inside, axis=axis, prepend=0) > 0)) for axis in (0, 1))
    return AreaCount(float(cells * as_spacing(spacing, 2).prod()), cells, n1, n2)
