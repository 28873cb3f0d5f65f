"""Is a function a variogram? Look for weights that it would give a negative variance."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import eigh, helmert
from scipy.spatial.distance import pdist, squareform

from .._inputs import Array, as_numbers, as_sites, as_values
from ..models import Model

Variogram = Model | Callable[[Array], ArrayLike]

_MOST_SITES = 3000


@dataclass(frozen=True, eq=False)
class Validity:
    """The verdict of `check_validity`, true in an `if` when no fault was found.

    `weights` sum to 0, their squares sum to 1, and no other such weights have a lower `variance`.
    """

    valid: bool
    variance: float
    weights: Array

    def __bool__(self) -> bool:
        return self.valid


def combination_variance(variogram: Variogram, sites: ArrayLike, weights: ArrayLike) -> float:
    """Var Σ w_i Z(x_i) = -wᵀΓw, for weights that sum to 0. It is negative only under an invalid variogram.

    `variogram` is a model, or any function from an array of distances to γ.

    >>> combination_variance(lambda h: h**3, [0, 1, 2], [1, -2, 1])
    -8.0
    """
    sites = as_sites(sites)
    weights = as_values(weights, len(sites), "weights")
    if abs(weights.sum()) > 1e-9 * abs(weights).sum():
        raise ValueError(
            f"weights sum to {weights.sum():g}, but a variogram gives the variance only of weights that sum "
            "to 0. For the error of an estimate, add the target to the sites with weight -1."
        )
    return float(-weights @ _matrix(variogram, sites) @ weights)


def check_validity(variogram: Variogram, sites: ArrayLike) -> Validity:
    """Find the combination of these sites to which the variogram gives the least variance.

    A variogram must be conditionally negative definite: -wᵀΓw ≥ 0 whenever Σw = 0. With A an orthonormal
    basis of such weights, the worst case is the least eigenvalue of -AᵀΓA. A negative one proves the function
    invalid. A pass speaks only for these sites: try regular grids, at spacings below the range.

    >>> step = lambda h: 1.0 * (h > 1.5)
    >>> verdict = check_validity(step, [0, 1, 2])
    >>> verdict.valid, round(verdict.variance, 4), (verdict.weights / verdict.weights[0]).round(6)
    (False, -0.3333, array([ 1., -2.,  1.]))
    """
    sites = as_sites(sites)
    if len(sites) < 2:
        raise ValueError("sites holds a single place; weights that sum to 0 need at least two.")
    gamma = _matrix(variogram, sites)
    basis = helmert(len(sites)).T
    (least,), vector = eigh(-basis.T @ gamma @ basis, subset_by_index=[0, 0])
    weights = basis @ vector[:, 0]
    weights *= np.sign(weights[np.argmax(abs(weights) > 1e-9)])  # -w is as bad as w: choose one
    valid = bool(least >= -1e-13 * len(sites) * abs(gamma).max())
    return Validity(valid, max(float(least), 0.0) if valid else float(least), weights)


def _matrix(variogram: Variogram, sites: Array) -> Array:
    if len(sites) > _MOST_SITES:
        raise ValueError(
            f"The limit is {_MOST_SITES:,} sites, and here are {len(sites):,}. Use a smaller set."
        )
    if isinstance(variogram, Model):
        return variogram.between(sites)
    if isinstance(variogram, type) or not callable(variogram):
        raise ValueError(
            f"variogram must be a model with its numbers, or a function of h, not {variogram!r}."
        )
    distances = pdist(sites)
    gamma = np.zeros_like(distances)
    gamma[distances > 0] = function_values(variogram, distances[distances > 0], "variogram")
    return np.asarray(squareform(gamma))


def function_values(function: Callable[[Array], ArrayLike], h: Array, name: str) -> Array:
    """Call a user's function of distance, and check what comes back."""
    result = as_numbers(function(h.copy()), name)
    if result.shape not in ((), h.shape):
        raise ValueError(f"{name} must return one number for each distance, not shape {result.shape}.")
    result = np.broadcast_to(result, h.shape)
    if not np.isfinite(result).all():
        raise ValueError(f"{name} is NaN or infinite at h = {h[~np.isfinite(result)][0]:g}.")
    return result
