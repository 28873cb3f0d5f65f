"""The drift that a residual variogram or a restricted likelihood filters out."""

from itertools import combinations_with_replacement

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, as_values, whole_number


def drift_basis(sites: Array, degree: int, drift: ArrayLike | None) -> Array:
    """Orthonormal columns Q that span the constant, the polynomial and the external variables.

    The least-squares residuals of z are then z - QQᵀz.
    """
    degree = whole_number(degree, "degree", minimum=0)
    count = len(sites)
    # Raw map coordinates, squared, would drown the linear terms in rounding.
    coordinates = _standardised(sites)
    columns = [
        coordinates[:, axes].prod(axis=1)
        for power in range(degree + 1)
        for axes in map(list, combinations_with_replacement(range(sites.shape[1]), power))
    ]
    if drift is not None:
        variables = as_values(drift, count, "drift", columns=True).reshape(count, -1).T
        columns += [_standardised(variable) for variable in variables]
    if count <= len(columns):
        raise ValueError(
            f"A drift of {len(columns)} terms leaves no residual at {count} sites. "
            "Use more sites or a simpler drift."
        )
    basis, strengths, _ = np.linalg.svd(np.column_stack(columns), full_matrices=False)
    if strengths[-1] < 1e-9 * strengths[0]:
        raise ValueError(
            "The sites cannot carry this drift: its terms are not independent there (sites in a line, or an "
            "external variable that is constant or repeats another). Lower the degree or drop a variable."
        )
    return basis


def _standardised(columns: Array) -> Array:
    return (columns - columns.mean(axis=0)) / (np.ptp(columns, axis=0).max() or 1.0)
