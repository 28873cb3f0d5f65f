"""What a geometric covariogram's slope and curvature measure: perimeters, chords and the sizes of spheres."""

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, as_values
from ._rasters import array_axis, as_distances, as_mask, as_spacing

# Whole-cell steps (x, y) in eight directions, in the order of their angles.
_STEPS = np.array([(1, 0), (2, 1), (1, 1), (1, 2), (0, 1), (-1, 2), (-1, 1), (-2, 1)])


def perimeter(mask: ArrayLike, spacing: ArrayLike = 1) -> float:
    """The perimeter of a plane shape, holes included: π times the mean over directions of -K'(0).

    Counting the sides of cells gives 4/π times too much on a disc, however fine the raster. This takes the
    slope of K in eight directions; on square cells a straight edge comes out within 2%.

    >>> y, x = np.mgrid[-60:61, -60:61]
    >>> round(perimeter(np.hypot(x, y) < 50.3) / (2 * np.pi * 50.3), 2)
    1.0
    """
    inside = np.pad(as_mask(mask, 2), 2)
    sides = as_spacing(spacing, 2)
    lags = _STEPS * sides
    lost = [np.sum(inside > np.roll(inside, step, axis=(1, 0))) for step in _STEPS]
    slopes = sides.prod() * np.array(lost) / np.hypot(*lags.T)
    gaps = np.diff(np.arctan2(lags[:, 1], lags[:, 0]), append=np.pi)
    return float(slopes @ (gaps + np.roll(gaps, 1)) / 2)


def chord_lengths(mask: ArrayLike, spacing: ArrayLike = 1, along: str = "x") -> Array:
    """The length of every unbroken run of the shape along "x", "y" or "z", line after line.

    For a convex shape, the share of chords longer than h is K'(h) / K'(0).

    >>> chord_lengths([[1, 1, 0, 1], [0, 1, 1, 1]], spacing=5)
    array([10.,  5., 15.])
    """
    inside = as_mask(mask)
    axis = array_axis(along, inside.ndim)
    changes = np.diff(np.moveaxis(inside, axis, -1), prepend=0, append=0).ravel()
    cells = np.flatnonzero(changes < 0) - np.flatnonzero(changes > 0)
    return cells * as_spacing(spacing, inside.ndim)[::-1][axis]


def sphere_chord_survival(h: ArrayLike, diameters: ArrayLike) -> Array:
    """The share of chords longer than h, when random lines cross spheres with these diameters.

        P(L > h) = Σ max(D² - h², 0) / Σ D²

    >>> sphere_chord_survival([0, 1, 2], diameters=[1, 2])
    array([1. , 0.6, 0. ])
    """
    squares = _lengths(diameters, "diameters") ** 2
    return np.maximum(squares - as_distances(h)[..., None] ** 2, 0).sum(axis=-1) / squares.sum()


def sphere_sizes(chords: ArrayLike, edges: ArrayLike) -> Array:
    """From the chords that random lines cut, the share of the spheres that are wider than each class.

    Chords have density p(h) = 2h P(D > h) / E[D²], so P(D > h) is proportional to a class's count divided by
    the difference of its squared `edges`. The first class, which starts at 0, sets the scale, and so must end
    below the smallest diameter. It holds few chords: the result is noisy, and is not forced to decrease.

    >>> chords = np.sqrt(np.r_[np.arange(0.5, 100), np.arange(0.5, 400)])  # even hits on diameters 10 and 20
    >>> sphere_sizes(chords, edges=[0, 5, 10, 15, 20])
    array([1. , 1. , 0.5, 0.5])
    """
    lengths, bounds = _lengths(chords, "chords"), as_values(edges, np.size(edges), "edges")
    if len(bounds) < 2 or bounds[0] != 0 or np.any(np.diff(bounds) <= 0):
        raise ValueError(f"edges must start at 0 and increase, but they are {bounds.tolist()}.")
    heights = np.histogram(lengths, bounds)[0] / np.diff(bounds**2)
    if heights[0] == 0:
        raise ValueError(
            f"No chord is shorter than {bounds[1]:g}, so nothing sets the scale. Widen the first class."
        )
    return heights / heights[0]


def _lengths(lengths: ArrayLike, name: str) -> Array:
    checked = as_values(np.atleast_1d(lengths), np.size(lengths), name)
    if len(checked) == 0:
        raise ValueError(f"{name} is empty.")
    if checked.min() <= 0:
        raise ValueError(f"{name} must be positive, but row {checked.argmin()} is {checked.min():g}.")
    return checked
