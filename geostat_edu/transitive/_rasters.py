"""Checks on a variable given cell by cell, as an array indexed [x], [y, x] or [z, y, x]."""

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, as_numbers, positive, whole_number


def as_raster(values: ArrayLike, name: str = "values") -> Array:
    raster = as_numbers(values, name)
    if not 1 <= raster.ndim <= 3 or raster.size == 0:
        raise ValueError(
            f"{name} must be an array of cells in 1 to 3 dimensions, but has shape {raster.shape}."
        )
    if np.ma.is_masked(values):
        raise ValueError(
            f"{name} has masked cells. Outside the field the variable is 0: use {name}.filled(0)."
        )
    if not np.isfinite(raster).all():
        cell = np.argwhere(~np.isfinite(raster))[0].tolist()
        raise ValueError(f"{name}{cell} is not a finite number. Outside the field, write 0.")
    return raster


def as_mask(mask: ArrayLike, dimension: int | None = None) -> Array:
    raster = as_raster(mask, "mask")
    if not np.isin(raster, (0, 1)).all():
        raise ValueError(
            "mask must hold only True and False, or 1 and 0. Try a comparison such as heights > 0."
        )
    if dimension is not None and raster.ndim != dimension:
        raise ValueError(f"mask must have {dimension} dimensions, but it has shape {raster.shape}.")
    return raster


def _per_axis(numbers: ArrayLike, dimension: int | None, name: str) -> list[float]:
    given = np.atleast_1d(numbers).tolist()
    if np.ndim(numbers) == 0:
        return given * (dimension or 1)
    if np.ndim(numbers) > 1 or len(given) not in ((dimension,) if dimension else (1, 2, 3)):
        raise ValueError(f"{name} must be one number, or one for each axis (x first), but it is {numbers!r}.")
    return given


def as_spacing(spacing: ArrayLike, dimension: int | None = None, name: str = "spacing") -> Array:
    """Lengths along x, y and z, from one number or one for each axis."""
    return np.array([positive(length, name) for length in _per_axis(spacing, dimension, name)], dtype=float)


def as_cell_counts(counts: ArrayLike, dimension: int, name: str) -> list[int]:
    """Numbers of cells, given x first and returned in the order of the array's axes."""
    return [whole_number(count, name) for count in _per_axis(counts, dimension, name)][::-1]


def array_axis(along: str, dimension: int) -> int:
    names = list("xyz"[:dimension])
    if along not in names:
        raise ValueError(f"along must be one of {names}, but it is {along!r}.")
    return dimension - 1 - names.index(along)


def as_distances(h: ArrayLike) -> Array:
    distances = np.abs(as_numbers(h, "h"))
    if np.isnan(distances).any():
        raise ValueError("h holds NaN, and must hold distances.")
    return distances
