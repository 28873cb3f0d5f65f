"""Restricted maximum likelihood: fit a model to the data themselves, with no lag classes."""

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import LinAlgError, cholesky, solve_triangular
from scipy.spatial.distance import pdist, squareform

from .._inputs import Array, as_survey
from ..models import Exponential, Matern, Model, Nugget, Spherical
from ..models._model import as_model
from ..models._unbounded import has_de_wijs
from ._drift import drift_basis
from ._search import Family, assemble, is_anisotropic, plan_search

_MOST_SITES = 3000
_SINGULAR = (
    "Under this model some combination of the data has no variance, to within rounding. "
    "Add a small nugget: ge.Nugget among the families, or model + ge.Nugget(...)."
)


def restricted_log_likelihood(
    sites: ArrayLike, values: ArrayLike, model: Model, *, degree: int = 0, drift: ArrayLike | None = None
) -> float:
    """The Gaussian log-likelihood of the increments, the combinations of the data that filter out the drift.

    With A an orthonormal basis of the n - p weight vectors such that FᵀA = 0, the increments y = Aᵀz have
    mean 0 and covariance S = -AᵀΓA, whether or not the model has a sill, and

        ℓ = -½ [(n - p) ln 2π + ln det S + yᵀS⁻¹y].

    The drift is a polynomial of the given `degree`, plus any external variables `drift`, (n,) or (n, q).
    Values of ℓ compare models under one drift, and never one drift with another.

    >>> round(restricted_log_likelihood([0, 1], [0, 2], Nugget(1)), 4)  # one increment, √2, of variance 1
    -1.9189
    """
    increments = _Increments(sites, values, degree, drift)
    increments.check(as_model(model))
    log_determinant, square = increments.terms(increments.gamma([model], np.ones(1)))
    if not np.isfinite(log_determinant):
        raise ValueError(_SINGULAR)
    return -0.5 * (increments.count * float(np.log(2 * np.pi)) + log_determinant + square)


def fit_reml(
    sites: ArrayLike,
    values: ArrayLike,
    *families: Family,
    degree: int = 0,
    drift: ArrayLike | None = None,
    fixed: str | Collection[str] = (),
) -> Model:
    """The model of greatest `restricted_log_likelihood`, which allows for the drift.

    `families` and `fixed` are as in `fit_variogram`. The azimuth and ratio of a starting model are fitted
    if it is anisotropic. With no family named, the choice is among a nugget plus a spherical, an
    exponential or a Matérn 3/2 structure, and a pure nugget, which wins unless a structure raises ℓ by 3.

    A named family with a sill faces that test only if its range is shorter or longer than any in the data.

    Each trial factors an n × n matrix: a few hundred sites take seconds, and the limit is 3,000.

    >>> round(fit_reml([0, 1, 2, 3], [1, 5, 3, 7], Nugget).sill, 4)  # the sample variance, with n - 1
    6.6667
    """
    increments = _Increments(sites, values, degree, drift)
    if fixed and not families:
        raise ValueError("fixed= needs a starting model whose values it can hold.")
    noise = Nugget(increments.variance)
    if families:
        model, likelihood = _maximise(increments, families, fixed)
    else:
        smooth = Matern(1, float(np.median(increments.distances)), 1.5)
        candidates: list[tuple[Family, Collection[str]]] = [
            (Spherical, ()),
            (Exponential, ()),
            (smooth, ("smoothness",)),
        ]
        fits = [_maximise(increments, [Nugget, family], held) for family, held in candidates]
        model, likelihood = max(fits, key=lambda fit: fit[1])
    # A named family gives way to the nugget only if its range is one that the data cannot show.
    within_data = increments.shortest * 1.001 < model.practical_range <= increments.distances.max()
    if fixed or (families and (within_data or not model.bounded)):
        return model
    return model if likelihood > _maximise(increments, [Nugget], ())[1] + 3 else noise


class _Increments:
    """A survey with its drift filtered out."""

    def __init__(self, sites: ArrayLike, values: ArrayLike, degree: int, drift: ArrayLike | None) -> None:
        self.sites, values = as_survey(sites, values)
        if len(values) > _MOST_SITES:
            raise ValueError(
                f"The likelihood takes at most {_MOST_SITES:,} sites, and here are {len(values):,}. "
                "Use a random subset, or fit_variogram, which has no limit."
            )
        self.basis = drift_basis(self.sites, degree, drift)
        self.distances = pdist(self.sites)
        if not self.distances.all():
            first, second = (rows[self.distances.argmin()] for rows in np.triu_indices(len(values), 1))
            raise ValueError(
                f"Rows {first} and {second} of sites are the same place, where the model allows one value "
                "only. Average them with ge.average_duplicates, or use fit_variogram, which skips such pairs."
            )
        self.degree = degree
        self.shortest = float(self.distances.min())
        residuals = values - self.basis @ (self.basis.T @ values)
        self.residuals = residuals * (np.ptp(residuals) > 1e-12 * np.abs(values).max())
        self.count = len(values) - self.basis.shape[1]
        self.variance = float(self.residuals @ self.residuals / self.count)

    def check(self, model: Model) -> None:
        model.check_dimension(self.sites.shape[1])
        if model.order > self.degree:
            raise ValueError(
                f"{model} describes increments of order {model.order}: give degree={model.order}."
            )
        if has_de_wijs(model):
            raise ValueError(
                "DeWijs describes samples with a size, and has no likelihood at points. Try Power."
            )

    def gamma(self, shapes: Sequence[Model], amounts: Array) -> Array:
        """The matrix Γ of Σ c_s g_s."""
        total = np.zeros(len(self.distances))
        for shape, amount in zip(shapes, amounts, strict=True):
            if any(map(is_anisotropic, shape.structures)):
                total += amount * squareform(shape.between(self.sites, self.sites), checks=False)
            else:
                total += amount * shape(self.distances)
        return np.asarray(squareform(total))

    def terms(self, gamma: Array) -> tuple[float, float]:
        """ln det S and yᵀS⁻¹y; infinite if S is singular.

        Forming A would cost more than the factorisation. With Q the drift's basis and P = I - QQᵀ,
        the matrix -PΓP + sQQᵀ acts as S on the increments and as the number s on the drift.
        """
        q, s = self.basis, np.abs(gamma).mean()
        product = gamma @ q
        half = product - q @ (q.T @ product - s * np.eye(q.shape[1])) / 2
        matrix = np.hstack([half, q]) @ np.hstack([q, half]).T - gamma
        try:
            lower = cholesky(matrix, lower=True, overwrite_a=True, check_finite=False)
        except LinAlgError:
            return np.inf, np.inf
        if lower.diagonal().min() ** 2 < 1e-12 * s:
            return np.inf, np.inf
        whitened = solve_triangular(lower, self.residuals, lower=True, check_finite=False)
        return float(2 * np.log(lower.diagonal()).sum() - q.shape[1] * np.log(s)), float(whitened @ whitened)


def _maximise(
    increments: _Increments, families: Sequence[Family], fixed: str | Collection[str]
) -> tuple[Model, float]:
    """The best model, and its log-likelihood up to a constant."""
    from scipy.optimize import minimize

    dimension = increments.sites.shape[1]
    given = [s for family in families if isinstance(family, Model) for s in family.structures]
    turning = ["azimuth", "ratio", "vertical_ratio"][:dimension] if any(map(is_anisotropic, given)) else []
    typical = np.median(increments.distances)
    covered = np.array([increments.shortest, increments.distances.max()])
    search = plan_search(families, covered, dimension, fixed, turning)
    for template in search.templates:
        increments.check(template)
    if increments.variance == 0:
        return Nugget(0.0), 0.0
    free, moving = np.isnan(search.held), len(search.parameters)
    # Unless a nugget is held, the best overall size of the model has a closed form: only shares are
    # searched for.
    sized = not np.nan_to_num(search.held).any()
    shares = int(free.sum()) - sized
    if shares < 0:
        raise ValueError("This model is held at zero, and the values vary: add a structure to it.")

    def trial(vector: Array) -> tuple[float, list[Model], Array]:
        shapes = search.shapes(vector[:moving])
        # Shares of γ at a typical distance: the data know these far better than they know the sills.
        amounts = np.array([increments.variance / _level(shape, typical, dimension) for shape in shapes])
        amounts[free] *= np.append(np.exp(vector[moving:]), [1.0] * sized)
        amounts[~free] = search.held[~free]
        log_determinant, square = increments.terms(increments.gamma(shapes, amounts))
        if not np.isfinite(square):
            return 1e6, shapes, amounts
        size = square / increments.count if sized else 1.0
        deviance = (log_determinant + square / size) / increments.count + np.log(size / increments.variance)
        return float(deviance), shapes, amounts * size

    starts = [np.append(start, [share] * shares) for start in search.starts(20) for share in (-0.5, -3.0)]
    starts.sort(key=lambda vector: trial(vector)[0])
    best = starts[0]
    if len(best):
        bounds = [*search.bounds.T, *[(-18, 18)] * shares]
        options = {"ftol": 1e-10, "gtol": 1e-6, "eps": 1e-6}
        runs = [
            minimize(lambda v: trial(v)[0], s, method="L-BFGS-B", bounds=bounds, options=options)
            for s in starts[:2]
        ]
        best = min(runs, key=lambda run: run.fun).x
    deviance, shapes, amounts = trial(best)
    if deviance == 1e6:
        raise ValueError(_SINGULAR)
    return assemble(shapes, amounts), -0.5 * increments.count * deviance


def _level(shape: Model, distance: float, dimension: int) -> float:
    """The size of γ up to this distance, averaged over the axes."""
    lags = np.multiply.outer([distance / 2, distance], np.eye(dimension))
    return float(np.abs(shape.at_lags(lags)).mean())
