"""Kriging of one variable. The variants differ only in what they assume about the mean."""

from dataclasses import replace
from typing import Unpack

from numpy.typing import ArrayLike

from .._inputs import finite, whole_number
from ..models import Model
from ..models._model import as_model
from ..targets import Targets
from ._problem import Options, aim, pose, shared
from ._result import KrigingResult, krige
from ._support import Gamma


def ordinary_kriging(
    sites: Targets,
    values: ArrayLike,
    targets: Targets,
    model: Model,
    *,
    variance: bool = True,
    **options: Unpack[Options],
) -> KrigingResult:
    """The best linear unbiased estimate when the mean is constant and unknown.

    The weights solve  Γw + μ1 = γ₀  and  Σw = 1.  The estimate is w·z, and its variance w·γ₀ + μ.

    Most kriging functions share these:

    - `sites` and `targets`: points, a `Grid` or `Blocks`. For a block V, γ₀ is the mean γ̄(xᵢ, V), and the
      variance is w·γ₀ + μ − γ̄(V, V).
    - `neighbours`: a count, or a `Neighbourhood`. By default every site takes part.
    - `error_variance`: the variance of the measurement error, one for all sites or one each. It comes off
      Γ's diagonal, and the estimate is of the value without error, so it no longer passes through the data.
    - `position_error`: the deviation along each axis of a normal error in the sites' positions, one for all
      or one each. γ is averaged over where each site may be (random kriging), by Gauss-Hermite quadrature.

    Here and in the variants with a mean or a drift, `values` may be (n, k), for k data sets at the same
    sites; the estimate then has a last axis of k. `variance=False` saves the variance's cost, O(n²) a
    target, and leaves it NaN.

    >>> from geostat_edu import Linear
    >>> result = ordinary_kriging([0, 4], [10, 18], [1], Linear(slope=1))
    >>> result.weights.round(6).tolist(), result.estimate.round(6).tolist(), result.variance.round(6).tolist()
    ([[0.75, 0.25]], [12.0], [1.5])
    """
    problem = pose(sites, values, model, **shared(options))
    return krige(problem, aim(problem, targets), variance)


def simple_kriging(
    sites: Targets,
    values: ArrayLike,
    targets: Targets,
    model: Model,
    mean: float,
    *,
    variance: bool = True,
    **options: Unpack[Options],
) -> KrigingResult:
    """Kriging about a known mean m, which needs a model with a sill.

    The weights solve  Cw = c₀.  The estimate is m + w·(z − m), and its variance C(0) − w·c₀. The options
    are those of `ordinary_kriging`.

    >>> from geostat_edu import Spherical
    >>> result = simple_kriging([0], [9], [0.5, 3], Spherical(sill=1, scale=1), mean=5)
    >>> result.estimate.tolist()
    [6.25, 5.0]
    """
    problem = pose(sites, values, model, mean=finite(mean, "mean"), **shared(options))
    return krige(problem, aim(problem, targets), variance)


def universal_kriging(
    sites: Targets,
    values: ArrayLike,
    targets: Targets,
    model: Model,
    degree: int = 1,
    *,
    variance: bool = True,
    **options: Unpack[Options],
) -> KrigingResult:
    """Kriging when the mean is a polynomial of this `degree` with unknown coefficients.

    The weights solve  Γw + Fμ = γ₀  and  Fᵀw = f₀,  where F holds the terms 1, x, y ... at the sites and f₀
    at the target. The variance is w·γ₀ + μ·f₀. `model` is the variogram of the residual about the drift.
    The options are those of `ordinary_kriging`.

    >>> from geostat_edu import Linear
    >>> universal_kriging([0, 1, 2], [1, 3, 5], [10], Linear(slope=1), degree=1).estimate.round(6).tolist()
    [21.0]
    """
    problem = pose(sites, values, model, degree=degree, **shared(options))
    return krige(problem, aim(problem, targets), variance)


def external_drift_kriging(
    sites: Targets,
    values: ArrayLike,
    targets: Targets,
    model: Model,
    drift: ArrayLike,
    target_drift: ArrayLike,
    *,
    degree: int = 0,
    variance: bool = True,
    **options: Unpack[Options],
) -> KrigingResult:
    """Kriging when the mean is β₀ + β₁ s(x) + ..., for variables s that are known everywhere.

    The system is that of `universal_kriging`, with a column of F for each variable. `drift` holds them at
    the sites, (n,) or (n, k), and `target_drift` at the targets; for a block, give their means over it.
    `degree` adds a polynomial. The options are those of `ordinary_kriging`.

    >>> from geostat_edu import Linear
    >>> sites, beyond_fault = [0, 1, 3, 4], [0, 0, 1, 1]
    >>> result = external_drift_kriging(sites, [5, 5, 9, 9], [1.9, 2.1], Linear(1), beyond_fault, [0, 1])
    >>> result.estimate.round(6).tolist()
    [5.0, 9.0]
    """
    problem = pose(sites, values, model, degree=degree, drift=drift, **shared(options))
    return krige(problem, aim(problem, targets, target_drift), variance)


def intrinsic_kriging(
    sites: Targets,
    values: ArrayLike,
    targets: Targets,
    model: Model,
    order: int = 1,
    *,
    variance: bool = True,
    **options: Unpack[Options],
) -> KrigingResult:
    """Kriging of an intrinsic random function of order k, whose generalised covariance is K = −`model`.

    The weights filter every polynomial of degree k, so the system is that of `universal_kriging` with −K
    for γ. Any variogram serves, and from order 1 so do `CubicSpline` (K = h³) and `ThinPlate` (K = h² ln h).

    >>> from geostat_edu import CubicSpline
    >>> intrinsic_kriging([0, 1, 2], [0, 1, 0], [0.5], CubicSpline(slope=1)).estimate.round(6).tolist()
    [0.6875]
    """
    degree = whole_number(order, "order", minimum=0)
    return universal_kriging(sites, values, targets, model, degree, variance=variance, **options)


def factorial_kriging(
    sites: Targets,
    values: ArrayLike,
    targets: Targets,
    model: Model,
    keep: Model,
    *,
    with_mean: bool = False,
    degree: int = 0,
    variance: bool = True,
    **options: Unpack[Options],
) -> KrigingResult:
    """One component of Z = m + Y₁ + Y₂ + ..., where each Y is a structure of the nested `model`.

    `keep` is the structure that is wanted, or a sum of them. The left-hand side is the whole model's, but c₀
    is the covariance of `keep` alone and the weights sum to 0. `with_mean=True` adds the mean, or the drift
    of this `degree`, so that the other structures are filtered out of the map. All the components and the
    kriged mean add up to ordinary kriging. The options are those of `ordinary_kriging`.

    >>> from geostat_edu import Nugget, Spherical
    >>> model = Nugget(1) + Spherical(sill=1, scale=1)
    >>> factorial_kriging([0, 5], [2, 6], [0], model, keep=Nugget(1)).estimate.round(6).tolist()
    [-1.0]
    """
    problem = pose(sites, values, model, degree=degree, from_sill=True, **shared(options))
    filtered = list(model.structures)
    for structure in as_model(keep, "keep").structures:
        if structure not in filtered:
            raise ValueError(f"keep has {structure}, which is not in {model}. Pick from model.structures.")
        filtered.remove(structure)
    if not all(structure.bounded for structure in (filtered if with_mean else keep.structures)):
        raise ValueError(
            "A structure with no sill has no level of its own, so it cannot be told from the mean. "
            "Keep it and set with_mean=True, or leave out both."
        )
    component = Gamma(() if problem.flat else (keep,), from_sill=True)
    return krige(problem, replace(aim(problem, targets), gamma=component, with_drift=with_mean), variance)
