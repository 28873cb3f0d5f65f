"""The one place where arguments are checked. Each function returns a copy, so no input is ever changed."""

import math
import operator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Seed: TypeAlias = int | np.random.Generator | None


def as_numbers(numbers: ArrayLike, name: str) -> Array:
    """A new array of floats, in which a masked entry is NaN."""
    try:
        if np.iscomplexobj(numbers):
            raise TypeError("complex numbers")
        if isinstance(numbers, np.ma.MaskedArray):
            return np.array(np.ma.filled(numbers.astype(float), np.nan))
        return np.array(numbers, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name} must be real numbers in rows of equal length ({error}). "
            "Convert text, and leave out rows with a missing entry."
        ) from None


def require_finite(numbers: Array, name: str) -> None:
    finite = np.isfinite(np.atleast_1d(numbers))
    if not finite.all():
        rows = np.flatnonzero(~finite.reshape(len(finite), -1).all(axis=1))
        others = f" (and in {len(rows) - 1} more)" if len(rows) > 1 else ""
        raise ValueError(
            f"{name} has a NaN or infinite entry in row {rows[0]}{others}, counting from 0. "
            "Correct such rows or leave them out."
        )


def as_sites(sites: ArrayLike, name: str = "sites") -> Array:
    """Coordinates as an (n, d) array with d from 1 to 3. A flat array is n sites on a line."""
    points = as_numbers(sites, name)
    if points.size == 0:
        raise ValueError(f"{name} is empty. Give at least one row of coordinates.")
    if points.ndim < 2:
        points = points.reshape(-1, 1)
    if points.ndim > 2 or points.shape[1] > 3:
        sideways = points.ndim == 2 and len(points) <= 3
        raise ValueError(
            f"{name} has shape {points.shape}, but needs one row a site and one to three columns. "
            + ("Its rows look like axes: use" if sideways else "Use")
            + " np.column_stack([x, y])."
        )
    require_finite(points, name)
    return points


def as_values(values: ArrayLike, count: int, name: str = "values", *, columns: bool = False) -> Array:
    """One finite number for each of `count` sites; with `columns`, one row of numbers is accepted too."""
    numbers = np.atleast_1d(as_numbers(values, name))
    if numbers.ndim == 2 and numbers.shape[1] == 1 and not columns:
        numbers = numbers[:, 0]
    if numbers.ndim > 1 + columns:
        raise ValueError(f"{name} has shape {numbers.shape}, but needs one number a site: shape ({count},).")
    if len(numbers) != count:
        raise ValueError(
            f"{name} has {len(numbers)} rows for {count} sites, so row {min(len(numbers), count)} has no "
            "partner. Give one value a site, and sites one to a row, as np.column_stack([x, y]) does."
        )
    require_finite(numbers, name)
    return numbers


def as_survey(sites: ArrayLike, values: ArrayLike) -> tuple[Array, Array]:
    points = as_sites(sites)
    return points, as_values(values, len(points))


def one_each(numbers: ArrayLike, count: int, name: str) -> Array:
    """A number that cannot be negative, given once for all sites or once for each."""
    given = as_numbers(numbers, name)
    each = as_values(np.full(count, given) if given.ndim == 0 else given, count, name)
    if (each < 0).any():
        raise ValueError(f"{name} is negative in row {np.argmax(each < 0)}. It must be 0 or more.")
    return each


def finite(number: Any, name: str) -> float:
    try:
        if not isinstance(number, str) and np.ndim(number) == 0 and math.isfinite(number):
            return float(number)
    except TypeError:
        pass
    raise ValueError(f"{name} must be one finite number, not {number!r}.")


def positive(number: Any, name: str) -> float:
    if finite(number, name) <= 0:
        raise ValueError(f"{name} must be greater than 0, not {number}.")
    return float(number)


def not_negative(number: Any, name: str) -> float:
    if finite(number, name) < 0:
        raise ValueError(f"{name} must be 0 or more, not {number}.")
    return float(number)


def whole_number(number: Any, name: str, minimum: int = 1) -> int:
    try:
        if not isinstance(number, bool) and operator.index(number) >= minimum:
            return operator.index(number)
    except TypeError:
        pass
    raise ValueError(f"{name} must be a whole number, {minimum} or more, not {number!r}.")
