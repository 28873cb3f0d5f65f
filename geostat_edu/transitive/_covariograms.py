"""The transitive covariogram g(h) = ∫ f(x) f(x + h) dx, and what averaging and grading do to it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, positive
from ._rasters import array_axis, as_cell_counts, as_distances, as_raster, as_spacing


@dataclass(frozen=True, eq=False)
class Covariogram:
    """g at every whole-cell lag: `values` is indexed like the raster, with lag 0 in the middle."""

    values: Array
    spacing: Array

    @property
    def integral(self) -> float:
        """∫ g(h) dh, which equals Q², the square of the total."""
        return float(self.values.sum() * self.spacing.prod())

    def lags(self, along: str = "x") -> Array:
        """The lags, negative to positive, at which `values` is given along "x", "y" or "z"."""
        axis = array_axis(along, self.values.ndim)
        reach = self.values.shape[axis] // 2
        return np.arange(-reach, reach + 1) * self.spacing[::-1][axis]

    def profile(self, along: str = "x") -> tuple[Array, Array]:
        """The lags h ≥ 0 along one axis, and g there."""
        axis = array_axis(along, self.values.ndim)
        middle = [size // 2 for size in self.values.shape]
        line = tuple(slice(index, None) if k == axis else index for k, index in enumerate(middle))
        return self.lags(along)[middle[axis] :], self.values[line]


def covariogram(values: ArrayLike, spacing: ArrayLike = 1) -> Covariogram:
    """The covariogram of a variable that is constant in each cell of a raster and 0 outside it.

        g(h) = ∫ f(x) f(x + h) dx

    No mean is removed and nothing is divided by a number of pairs. For a mask of True and False it is the
    geometric covariogram K(h), the measure of what the shape shares with its translate. `values` is indexed
    [x], [y, x] or [z, y, x]; `spacing` is the cell's side, or its sides along x, y and z.

    >>> g = covariogram([1, 3, 2], spacing=10)
    >>> g.profile()[1].round(9), round(g.integral, 9)
    (array([140.,  90.,  20.]), 3600.0)
    """
    from scipy import fft

    raster = as_raster(values)
    sides = as_spacing(spacing, raster.ndim)
    # Padding to twice the size stops the transform's products from wrapping round.
    padded = [fft.next_fast_len(2 * size - 1, real=True) for size in raster.shape]
    products = fft.irfftn(np.abs(fft.rfftn(raster, padded)) ** 2, padded)
    products[np.abs(products) < 1e-14 * products.flat[0]] = 0
    centred = products[np.ix_(*(np.arange(1 - size, size) for size in raster.shape))]
    return Covariogram(centred * sides.prod(), sides)


def segment_covariogram(h: ArrayLike, length: float) -> Array:
    """K(h) = b - |h| for a segment of length b, and 0 beyond.

    >>> segment_covariogram([0, -1, 5], length=3)
    array([3., 2., 0.])
    """
    return np.maximum(positive(length, "length") - as_distances(h), 0)


def disc_covariogram(h: ArrayLike, diameter: float) -> Array:
    """K(h) = (D²/2) (arccos u - u √(1 - u²)), with u = |h|/D, for a disc of diameter D.

    >>> disc_covariogram([0, 1, 2], diameter=2).round(4)
    array([3.1416, 1.2284, 0.    ])
    """
    u = np.minimum(as_distances(h) / positive(diameter, "diameter"), 1)
    return diameter**2 / 2 * (np.arccos(u) - u * np.sqrt(1 - u**2))


def ball_covariogram(h: ArrayLike, diameter: float) -> Array:
    """K(h) = (πD³/6) (1 - 3u/2 + u³/2), with u = |h|/D, for a ball: the spherical model's covariance.

    >>> (ball_covariogram([0, 1, 2], diameter=2) / (4 * np.pi / 3)).round(4)
    array([1.    , 0.3125, 0.    ])
    """
    u = np.minimum(as_distances(h) / positive(diameter, "diameter"), 1)
    return np.pi * diameter**3 / 6 * (1 - 1.5 * u + 0.5 * u**3)


def regularise(values: ArrayLike, window: ArrayLike) -> Array:
    """The moving average over `window` cells (one number, or one for each axis, x first).

    The result is larger than the raster, since a window that overlaps the edge holds something. So the total
    is kept, and the covariogram becomes g ∗ K / v², with K the covariogram of the window and v its measure.

    >>> regularise([2, 6, 4], window=2)
    array([1., 4., 5., 2.])
    """
    raster = as_raster(values)
    for axis, cells in enumerate(as_cell_counts(window, raster.ndim, "window")):
        raster = np.apply_along_axis(np.convolve, axis, raster, np.full(cells, 1 / cells))
    return raster


def grade(values: ArrayLike, spacing: ArrayLike = 1, along: str = "x") -> Array:
    """Grading (montée): integrate along "x", "y" or "z", which leaves a variable with one dimension fewer.

    >>> grade([[1, 2], [0, 4]], spacing=10, along="y")
    array([10., 60.])
    """
    raster = as_raster(values)
    axis = array_axis(along, raster.ndim)
    return raster.sum(axis=axis) * as_spacing(spacing, raster.ndim)[::-1][axis]


def graded_covariogram(g: Callable[[Array], Array], h: ArrayLike, reach: float) -> Array:
    """The covariogram of a graded variable, from the isotropic `g` of the original, which is 0 past `reach`.

        g₁(h) = 2 ∫₀^∞ g(√(h² + u²)) du

    >>> graded_covariogram(lambda r: disc_covariogram(r, 1), [0, 1], reach=1).round(6)
    array([0.666667, 0.      ])
    """
    distances = as_distances(h)[..., None]
    length = np.sqrt(np.maximum(positive(reach, "reach") ** 2 - distances**2, 0))
    share, weights = unit_rule()
    return 2 * (length * g(np.hypot(np.minimum(distances, reach), length * share))) @ weights


def unit_rule() -> tuple[Array, Array]:
    """Nodes and weights on [0, 1], crowded at both ends, where a covariogram is least smooth."""
    t, weights = np.polynomial.legendre.leggauss(96)
    return (1 + np.sin(np.pi * t / 2)) / 2, weights * np.pi / 4 * np.cos(np.pi * t / 2)
