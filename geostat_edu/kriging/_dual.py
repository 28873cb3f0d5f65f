"""What one solution of the system gives for every target at once: the dual form, and the drift itself."""

from dataclasses import dataclass, field, replace
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from .._chunks import CHUNK_ENTRIES, in_chunks
from .._inputs import Array, as_values
from ..models import Model
from ..targets import Targets
from ._assembly import Patch, whole_matrix
from ._drift import term_names
from ._limit import require_room
from ._problem import DataOptions, Problem, aim, pose, shared
from ._result import Estimate, krige
from ._solve import WILD, warn, wild_estimates
from ._support import Gamma


def _one_data_set(problem: Problem) -> Patch:
    if problem.rules.count or problem.rules.radius or problem.rules.sectors:
        raise ValueError("This solves one system for all the data. Leave out neighbours=.")
    require_room(len(problem.values), "Use a subset of the sites, since this has no moving neighbourhood.")
    return Patch(replace(problem, values=as_values(problem.values, len(problem.values))))


@dataclass(frozen=True, eq=False)
class DualKriging:
    """The kriged surface z*(x) = Σ bᵢ γ(x − xᵢ) + Σ cₗ fₗ(x). Call it on targets.

    b is `coefficients`, and c is `drift_coefficients`, for the drift's `terms`. With a known mean m the
    surface is m + Σ bᵢ C(x − xᵢ).
    """

    coefficients: Array
    drift_coefficients: Array
    terms: tuple[str, ...]
    _patch: Patch = field(repr=False)
    _dual: tuple[Array, Array] = field(repr=False)

    def __call__(self, targets: Targets, target_drift: ArrayLike | None = None) -> Array:
        patch, (b, c) = self._patch, self._dual
        wanted = aim(patch.problem, targets, target_drift)

        def evaluate(rows: slice) -> Array:
            g, f = patch.right_hand_side(wanted, rows)
            return g @ b.T + f @ c.T

        size = CHUNK_ENTRIES // (b.size * max(wanted.supports.points_each, patch.observed.points_each))
        estimate = np.concatenate(in_chunks(evaluate, len(wanted.supports), size))
        if wild := np.sum(wild_estimates(patch, b, estimate)):
            warn(f"{wild:,} of {len(estimate):,} targets {WILD}")
        return patch.problem.mean + estimate.reshape(wanted.shape)


def dual_kriging(
    sites: Targets,
    values: ArrayLike,
    model: Model,
    *,
    degree: int = 0,
    mean: float | None = None,
    drift: ArrayLike | None = None,
    **options: Unpack[DataOptions],
) -> DualKriging:
    """Solve  Γb + Fc = z  and  Fᵀb = 0  once; each estimate b·γ₀ + c·f₀ then costs O(n). It has no variance.

    >>> from geostat_edu import Linear
    >>> surface = dual_kriging([0, 4], [10, 18], Linear(slope=1))
    >>> surface.coefficients.round(6).tolist(), surface([1, 2]).round(6).tolist()
    ([1.0, -1.0], [12.0, 14.0])
    """
    patch = _one_data_set(
        pose(sites, values, model, degree=degree, mean=mean, drift=drift, **shared(options))
    )
    b, c = patch.system.dual(patch.values)
    terms = term_names(patch.problem.exponents, patch.problem.dimension)
    return DualKriging(b[0] if mean is None else -b[0], patch.drift.to_raw(c)[0], terms, patch, (b, c))


@dataclass(frozen=True, eq=False)
class DriftEstimate:
    """The `coefficients` β̂ = `weights` @ z of the drift's `terms`, and their `covariance`.

    An unbounded model leaves the process no level, so the constant's variance is infinite, its covariances
    are NaN, and only differences of the drift have a meaning.
    """

    terms: tuple[str, ...]
    coefficients: Array
    covariance: Array
    weights: Array = field(repr=False)
    _problem: Problem = field(repr=False)

    def at(self, targets: Targets, target_drift: ArrayLike | None = None) -> Estimate:
        """The estimated drift f₀·β̂ at the targets, and its variance."""
        result = krige(self._problem, replace(aim(self._problem, targets, target_drift), gamma=Gamma(())))
        bounded = np.isfinite(self.covariance).all()
        return Estimate(
            result.estimate, result.variance if bounded else np.full_like(result.variance, np.inf)
        )


def estimate_drift(
    sites: Targets,
    values: ArrayLike,
    model: Model,
    degree: int = 1,
    *,
    drift: ArrayLike | None = None,
    **options: Unpack[DataOptions],
) -> DriftEstimate:
    """The optimal drift, β̂ = (FᵀC⁻¹F)⁻¹ FᵀC⁻¹z, whose covariance is (FᵀC⁻¹F)⁻¹.

    Each coefficient is a kriging in which c₀ = 0 and f₀ picks out one term. For an external drift alone,
    give `degree=0` and `drift=`.

    >>> from geostat_edu import Linear
    >>> fit = estimate_drift([0, 0.3, 1], [2, 9, 5], Linear(slope=0.5))  # only the two ends count
    >>> fit.terms, float(fit.coefficients[1].round(6)), float(fit.covariance[1, 1].round(6))
    (('1', 'x'), 3.0, 1.0)
    """
    patch = _one_data_set(
        pose(sites, values, model, degree=degree, drift=drift, from_sill=True, **shared(options))
    )
    problem, terms = patch.problem, len(patch.problem.exponents)
    centred, _ = patch.system.solve(np.zeros((terms, len(problem.values))), np.eye(terms))
    to_raw = patch.drift.to_raw(np.eye(terms)).T
    covariance = to_raw @ -(centred @ whole_matrix(problem) @ centred.T) @ to_raw.T * (not problem.flat)
    polynomial = ~problem.exponents[:, problem.dimension :].any(axis=1)
    unknowable = polynomial & (problem.exponents.sum(axis=1) <= model.order)
    covariance[unknowable] = covariance[:, unknowable] = np.nan
    covariance[unknowable, unknowable] = np.inf
    at_sites = patch.drift(problem.observed) @ (centred @ problem.values)
    # An unbounded model leaves the drift no level, so its distance from the data says nothing.
    if model.bounded and np.any(wild_estimates(patch, patch.system.dual(patch.values)[0], at_sites[:, None])):
        warn(f"The estimated mean {WILD}")
    names = term_names(problem.exponents, problem.dimension)
    return DriftEstimate(names, to_raw @ (centred @ problem.values), covariance, to_raw @ centred, problem)


@dataclass(frozen=True, eq=False)
class MeanEstimate(Estimate):
    """The kriged mean's `estimate` and `variance`, each one number, and the `weights` that give it."""

    weights: Array = field(repr=False)


def mean_kriging(
    sites: Targets, values: ArrayLike, model: Model, **options: Unpack[DataOptions]
) -> MeanEstimate:
    """Kriging of the mean:  w = C⁻¹1 / (1ᵀC⁻¹1),  with variance  1 / (1ᵀC⁻¹1).  Clustered sites share a vote.

    >>> from geostat_edu import Spherical
    >>> mean_kriging([0, 0.001, 50], [2, 2, 8], Spherical(sill=1, scale=10)).weights.round(2).tolist()
    [0.25, 0.25, 0.5]
    """
    fit = estimate_drift(sites, values, model, degree=0, **options)
    if not model.bounded:
        raise ValueError(f"{model} has no sill, so the process has no mean to estimate. Use a bounded model.")
    return MeanEstimate(fit.coefficients[0], fit.covariance[0, 0], fit.weights[0])
