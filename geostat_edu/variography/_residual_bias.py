"""What fitting a drift does to the variogram of what is left."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import null_space

from .._inputs import Array, Indices, as_sites
from ..models import Model
from ..models._model import as_model
from ._drift import drift_basis
from .experimental import ExperimentalVariogram, _by_class

_MOST_SITES = 5_000


def expected_residual_variogram(
    sites: ArrayLike,
    model: Model,
    lag: float | None = None,
    cutoff: float | None = None,
    *,
    degree: int = 1,
    drift: ArrayLike | None = None,
    method: Literal["least-squares", "optimal"] = "least-squares",
    azimuth: float | None = None,
    dip: float | None = None,
    tolerance: float | None = None,
) -> ExperimentalVariogram:
    """The exact mean, over all draws of the process, of the experimental variogram of the residuals.

    The residuals are r = Pz, where P removes the drift fitted by least squares or optimally (as universal
    kriging does). Whatever the drift's true coefficients, with S = -PΓPᵀ,

        E ½ (r_i - r_j)² = ½ (S_ii + S_jj) - S_ij

    and this is averaged in the classes of `experimental_variogram`. The drift is a polynomial of this
    `degree`, plus the external variables in `drift`; write degree=0 to have those alone.

    >>> import geostat_edu as ge
    >>> expected_residual_variogram([0, 1, 2], ge.Linear(1), lag=1, cutoff=2, method="optimal").gamma.round(9)
    array([0.5, 0. ])
    """
    if method not in ("least-squares", "optimal"):
        raise ValueError(f'method must be "least-squares" or "optimal", not {method!r}.')
    if as_model(model).order > (degree if method == "least-squares" else 0):
        raise ValueError(
            f"{model} is a generalised covariance: only least-squares residuals from a drift of "
            f"degree {model.order} or more have a variogram under it."
        )
    sites = as_sites(sites)
    if len(sites) > _MOST_SITES:
        raise ValueError(
            f"This builds a matrix of all pairs, so takes at most {_MOST_SITES:,} sites, not {len(sites):,}. "
            "The bias depends little on the number of sites: pass a random subset."
        )
    model.check_dimension(sites.shape[1])
    basis, gamma = drift_basis(sites, degree, drift), model.between(sites, sites)
    covariance = _least_squares(gamma, basis) if method == "least-squares" else _optimal(gamma, basis)
    variance = covariance.diagonal()
    expected = np.maximum((variance[:, None] + variance) / 2 - covariance, 0)

    def of_pairs(rows: Indices, columns: Indices) -> Array:
        return expected[np.ix_(rows, columns)]

    return _by_class(sites, of_pairs, lambda mean, _: mean, lag, cutoff, azimuth, dip, tolerance)


def _least_squares(gamma: Array, basis: Array) -> Array:
    """-PΓPᵀ with P = I - QQᵀ."""
    left = gamma - basis @ (basis.T @ gamma)
    return (left @ basis) @ basis.T - left


def _optimal(gamma: Array, basis: Array) -> Array:
    """Up to a constant, the optimal residuals are the regression of z on its drift-free contrasts."""
    contrasts = null_space(basis.T)
    with_contrasts = -gamma @ contrasts
    variances, axes = np.linalg.eigh(contrasts.T @ with_contrasts)
    if variances[0] <= 1e-12 * variances[-1]:
        raise ValueError(
            "The optimal drift is not defined here: under this model some sites repeat the others. "
            "Merge sites that coincide, or add a small nugget to the model."
        )
    factor = with_contrasts @ axes / np.sqrt(variances)
    return factor @ factor.T
