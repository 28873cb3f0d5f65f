"""Simulation by factoring the covariance matrix: exact for any points and model, at a cost of m³."""

import numpy as np
from scipy import linalg

from .._inputs import Array
from ..models import Model

MOST_POINTS = 8_000


def by_cholesky(model: Model, points: Array, count: int, rng: np.random.Generator) -> Array:
    """Z = Lε, where LLᵀ = Σ and ε is white noise, so that Cov(Z) = L I Lᵀ = Σ. Each row is a draw."""
    return rng.standard_normal((count, len(points))) @ lower_factor(model, points).T


def lower_factor(model: Model, points: Array) -> Array:
    if len(points) > MOST_POINTS:
        raise ValueError(
            f"Cholesky's method needs a {len(points):,} × {len(points):,} matrix here, and the limit is "
            f'{MOST_POINTS:,} points. Leave out method=, or use "fft", "turning_bands" or "sequential".'
        )
    covariance = model.covariance_between(points) if model.bounded else _without_drift(model, points)
    variance = covariance.diagonal().copy()
    if not variance.any():
        return covariance
    # A smooth model's matrix is singular to within rounding. The least white noise that works repairs it.
    for noise in (0, 1e-13, 1e-11, 1e-9, 1e-7):
        np.fill_diagonal(covariance, variance + noise * variance.max())
        try:
            return linalg.cholesky(covariance, lower=True, check_finite=False)
        except linalg.LinAlgError:
            continue
    raise ValueError(f"{model} gives a negative variance at these points. Add a nugget, or change the model.")


def _without_drift(model: Model, points: Array) -> Array:
    """A covariance matrix with the right increments, for a model that has no covariance.

    With P the projection that removes a constant (or a plane, for order 1), PZ is made of authorised
    combinations, and so has covariance −PΓP. An arbitrary drift is put back to keep the matrix regular.
    """
    drift = np.ones((len(points), 1))
    if model.order == 1:
        centred = points - points.mean(axis=0)
        drift = np.hstack([drift, centred / (np.abs(centred).max() or 1)])
    basis = linalg.orth(drift)
    matrix = -model.between(points)
    matrix -= basis @ (basis.T @ matrix)
    matrix -= (matrix @ basis) @ basis.T
    matrix += max(matrix.diagonal().mean(), 0) * basis @ basis.T
    return matrix
