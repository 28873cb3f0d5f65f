"""The system for those who have its matrices, and no coordinates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, as_numbers, as_values, require_finite
from ._result import Estimate
from ._system import SingularSystemError, System


@dataclass(frozen=True, eq=False)
class SystemSolution(Estimate):
    """A solved system: `matrix @ [weights, multipliers]` equals `right_hand_side`."""

    weights: Array
    multipliers: Array
    matrix: Array
    right_hand_side: Array


def solve_kriging_system(gamma: ArrayLike, gamma_0: ArrayLike, values: ArrayLike) -> SystemSolution:
    """Ordinary kriging from Γ (n, n) and γ₀, which is (n,) for one target or (m, n) for several.

    >>> solution = solve_kriging_system([[0, 4], [4, 0]], [1, 3], [10, 18])
    >>> solution.weights.round(6).tolist(), float(solution.variance.round(6))
    ([0.75, 0.25], 1.5)
    """
    matrix, g = as_numbers(gamma, "gamma"), as_numbers(gamma_0, "gamma_0")
    require_finite(matrix, "gamma")
    require_finite(g, "gamma_0")
    square = matrix.ndim == 2 and matrix.size and matrix.shape == matrix.T.shape
    if not (square and np.allclose(matrix, matrix.T, rtol=0, atol=1e-9 * np.abs(matrix).max())):
        raise ValueError("gamma must be a square, symmetric matrix. Fill in both triangles, with no border.")
    count, shape = len(matrix), g.shape[:-1]
    if g.shape[-1:] != (count,):
        raise ValueError(f"gamma_0 has shape {g.shape}, but needs {count} numbers a target, one a site.")
    z, ones, rows = as_values(values, count), np.ones((count, 1)), g.reshape(-1, count)
    try:
        weights, multipliers = System(matrix.copy(), ones).solve(rows, np.ones((len(rows), 1)))
    except SingularSystemError:
        raise ValueError(
            "gamma gives some authorised combination a variance of 0 or less, so it is no valid variogram "
            "matrix. Check that its diagonal is 0 and that no two sites coincide, or add a nugget."
        ) from None
    variance = np.vecdot(weights, rows) + multipliers[:, 0]
    if (variance < -1e-9 * np.abs(rows).max()).any():
        raise ValueError(
            "gamma and gamma_0 give a negative variance, so they do not come from one valid model and one "
            "set of sites. Check the distances, and that the model is valid in this dimension."
        )
    return SystemSolution(
        (weights @ z).reshape(shape)[()],
        np.maximum(variance, 0).reshape(shape)[()],
        weights.reshape(g.shape),
        multipliers.reshape(*shape, 1),
        np.block([[matrix, ones], [ones.T, np.zeros((1, 1))]]),
        np.concatenate([g, np.ones((*shape, 1))], axis=-1),
    )
