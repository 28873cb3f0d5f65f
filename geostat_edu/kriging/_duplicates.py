"""Two values at one site make two equal rows of Γ, so they are refused, or averaged on request."""

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, Indices, as_survey


def average_duplicates(sites: ArrayLike, values: ArrayLike) -> tuple[Array, Array]:
    """Each site once, in order of first appearance, with the mean of its values.

    >>> sites, values = average_duplicates([[0, 0], [1, 0], [0, 0]], [1, 5, 3])
    >>> sites.tolist(), values.tolist()
    ([[0.0, 0.0], [1.0, 0.0]], [2.0, 5.0])
    """
    points, numbers = as_survey(sites, values)
    first = first_equal_row(points)
    kept = np.flatnonzero(first == np.arange(len(points)))
    means = np.bincount(first, numbers)[kept] / np.bincount(first)[kept]
    return points[kept].reshape(-1, *np.shape(sites)[1:]), means


def refuse_duplicates(centres: Array, shapes: Array, rows: Indices, name: str) -> None:
    """Raise if two of these `rows` have the same centre and shape."""
    first = rows[first_equal_row(np.column_stack([centres, shapes])[rows])]
    repeats = np.flatnonzero(first != rows)
    if len(repeats):
        earlier, later = first[repeats[0]], rows[repeats[0]]
        place = ", ".join(f"{coordinate:.10g}" for coordinate in centres[later])
        more = f", and {len(repeats) - 1} more rows repeat a site" if len(repeats) > 1 else ""
        raise ValueError(
            f"Rows {earlier} and {later} of {name} (counting from 0) are the same site, ({place}){more}. "
            "Either average them, with sites, values = ge.average_duplicates(sites, values), "
            "or state a measurement error, with error_variance=."
        )


def first_equal_row(table: Array) -> Indices:
    order = np.lexsort(table.T)
    starts = np.ones(len(table), dtype=bool)
    starts[1:] = (table[order[1:]] != table[order[:-1]]).any(axis=1)
    first = np.empty_like(order)
    first[order] = order[starts][starts.cumsum() - 1]
    return first
