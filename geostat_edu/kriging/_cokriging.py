"""Kriging one variable, or a combination of variables, with the help of the others."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, as_numbers, as_values, whole_number
from ..models import Coregionalisation
from ..targets import Blocks, Targets, as_targets
from ._drift import drift_exponents
from ._duplicates import first_equal_row
from ._neighbourhood import NOBODY, Neighbourhood, as_neighbourhood
from ._problem import NO_DRIFT, Problem, Wanted, aim, as_covariates, check_displacement, check_model, observe
from ._result import Estimate, KrigingResult, krige
from ._solve import estimate_and_variance, warn
from ._support import Gamma, Supports

PerVariable = Sequence[ArrayLike] | None


def _each(given: Any, count: int, name: str) -> Sequence[Any]:
    if given is None:
        return [0.0] * count
    if not isinstance(given, list | tuple) or len(given) != count:
        raise ValueError(
            f"The model has {count} variables, so {name} must be a list of {count} entries, one each."
        )
    return given


def _as_joint(model: object) -> Coregionalisation:
    if not isinstance(model, Coregionalisation):
        raise ValueError(
            f"Cokriging needs a ge.Coregionalisation as its model, not {model!r:.80}. "
            "Build one, or fit it with ge.fit_coregionalisation."
        )
    return model


def _pose(
    parts: list[tuple[Supports, Array, bool]],
    values: Sequence[ArrayLike],
    model: Coregionalisation,
    mix: Array,
    means: ArrayLike | None,
    degree: int,
    neighbours: int | Neighbourhood | None,
) -> Problem:
    supports, errors, displaced = zip(*parts, strict=True)
    degree = whole_number(degree, "degree", minimum=0)
    if means is not None and degree:
        raise ValueError("Known means leave no drift to estimate. Give means= or degree=, not both.")
    known = np.zeros(model.variables) if means is None else as_values(means, model.variables, "means")
    degree, dimension = degree if means is None else NO_DRIFT, len(supports[0].axes)
    for structure in model.structures:
        check_model(structure, dimension, degree)
    exponents = drift_exponents(dimension, degree)
    check_displacement(any(displaced), exponents)
    if any(displaced) and any(part.clouds and not moved for part, _, moved in parts):
        raise ValueError("position_error is for points. Leave it out, or give the blocks' centres as sites.")
    centred = [as_values(values[k], len(supports[k]), f"values[{k}]") - known[k] for k in range(len(parts))]
    return Problem(
        Supports.joined(list(supports)),
        np.concatenate(centred),
        Gamma(model.structures, model.matrices, from_sill=means is not None),
        exponents,
        np.concatenate(errors),
        as_neighbourhood(neighbours),
        mean=float(mix @ known),
        displaced=any(displaced),
    )


def _pose_each(
    sites: Sequence[Targets],
    values: Sequence[ArrayLike],
    model: Coregionalisation,
    mix: Array,
    *,
    means: ArrayLike | None = None,
    degree: int = 0,
    neighbours: int | Neighbourhood | None = None,
    error_variance: PerVariable = None,
    position_error: PerVariable = None,
) -> Problem:
    """The problem for data given variable by variable."""
    count = model.variables
    errors, shifts = (
        _each(error_variance, count, "error_variance"),
        _each(position_error, count, "position_error"),
    )
    parts: list[tuple[Supports, Array, bool]] = []
    for k, where in enumerate(_each(sites, count, "sites")):
        dimension = len(parts[0][0].axes) if parts else None
        parts.append(observe(where, errors[k], shifts[k], dimension, f"sites[{k}]"))
    return _pose(parts, _each(values, count, "values"), model, mix, means, degree, neighbours)


def _aim(problem: Problem, targets: Targets, mix: Array) -> Wanted:
    return _mixed(aim(problem, targets), mix)


def _mixed(wanted: Wanted, mix: Array) -> Wanted:
    coefficients = tuple(np.broadcast_to(coefficient, len(wanted.supports)) for coefficient in mix)
    return replace(wanted, supports=replace(wanted.supports, mix=coefficients))


def cokriging(
    sites: Sequence[Targets],
    values: Sequence[ArrayLike],
    targets: Targets,
    model: Coregionalisation,
    *,
    variable: int | None = None,
    combination: ArrayLike | None = None,
    means: ArrayLike | None = None,
    degree: int = 0,
    neighbours: int | Neighbourhood | None = None,
    error_variance: PerVariable = None,
    position_error: PerVariable = None,
) -> KrigingResult:
    """Estimate one `variable` (the first by default), or a `combination` (α, β ...) for αA + βB + ...

    `sites` and `values` are lists with an entry for each variable, whose sites may differ. Γ holds the direct
    and cross variograms, and each variable has a drift of its own, of this `degree`. At degree 0, ordinary
    cokriging, the weights of A sum to α and those of B to β. With known `means` it is simple cokriging.

    The weights come in the order of the data. The other options are those of `ordinary_kriging`, with an
    entry for each variable in `error_variance` and `position_error`.

    >>> from geostat_edu import Coregionalisation, Nugget
    >>> model = Coregionalisation((Nugget(1), [[1, 1], [1, 4]]))  # no spatial structure: a regression
    >>> cokriging([[0], [5]], [[3], [18]], [5], model, means=[2, 10]).estimate.round(6).tolist()
    [4.0]
    """
    count = _as_joint(model).variables
    if combination is not None and variable is not None:
        raise ValueError("Give variable= or combination=, not both.")
    if combination is not None:
        mix = as_numbers(combination, "combination")
        if mix.shape != (count,) or not np.isfinite(mix).all():
            raise ValueError(f"combination needs {count} finite numbers, one a variable, not {combination}.")
    elif whole_number(variable or 0, "variable", minimum=0) < count:
        mix = np.eye(count)[variable or 0]
    else:
        raise ValueError(
            f"The model has {count} variables, counted from 0, so there is no variable {variable}."
        )
    problem = _pose_each(
        sites,
        values,
        model,
        mix,
        means=means,
        degree=degree,
        neighbours=neighbours,
        error_variance=error_variance,
        position_error=position_error,
    )
    return krige(problem, _aim(problem, targets, mix))


def collocated_cokriging(
    sites: Targets,
    values: ArrayLike,
    targets: Targets,
    model: Coregionalisation,
    target_secondary: ArrayLike,
    *,
    secondary: ArrayLike | None = None,
    means: ArrayLike | None = None,
    degree: int = 0,
    neighbours: int | Neighbourhood | None = None,
    error_variance: ArrayLike = 0.0,
) -> KrigingResult:
    """Cokriging of A when B is known at every target: of all those values, each target uses only its own.

    `target_secondary` is B at the targets. On its own it needs known `means`, since weights on B that sum
    to 0 would leave a single value of B no weight. Give B at the sites as `secondary`, and the means may be
    unknown. The weights are those of A, then of `secondary`, then of `target_secondary`.

    >>> from geostat_edu import Coregionalisation, Nugget
    >>> model = Coregionalisation((Nugget(1), [[1, 1], [1, 4]]))
    >>> collocated_cokriging([0], [3], [5, 6], model, [18, 2], means=[2, 10]).estimate.round(6).tolist()
    [4.0, 0.0]
    """
    if _as_joint(model).variables != 2:
        raise ValueError("Collocated cokriging takes a model of two variables. For more, use cokriging.")
    if secondary is None and means is None:
        raise ValueError(
            "A single value of B gets no weight if its mean is unknown. Give means= or secondary=."
        )
    primary = observe(sites, error_variance, 0.0)
    at_targets, shape = Supports.of(targets, len(primary[0].axes), "targets")
    if secondary is not None and (isinstance(sites, Blocks) or isinstance(targets, Blocks)):
        raise ValueError("secondary= is for points. With blocks, give means= instead, or use cokriging.")
    known = as_covariates(target_secondary, shape, "target_secondary")
    if len(known) != 1:
        raise ValueError("target_secondary needs one number a target. For more variables, use cokriging.")

    count, second, b = len(primary[0]), at_targets, known[0]
    own = count + np.arange(len(at_targets))
    if secondary is not None:
        both = np.vstack([as_targets(sites)[0], at_targets.centres])
        _require_distinct(both[:count])
        second, b = Supports(tuple(both.T)), np.append(as_values(secondary, count, "secondary"), b)
        own = np.where(first_equal_row(both)[count:] < count, NOBODY, own + count)  # a site has it already
    first = np.array([1.0, 0.0])
    parts = [primary, (second, np.zeros(len(second)), False)]
    problem = _pose(parts, [values, b], model, first, means, degree, neighbours)
    problem = replace(problem, searched=len(problem.observed) - len(at_targets))
    return krige(problem, replace(_aim(problem, targets, first), added=own))


def _require_distinct(sites: Array) -> None:
    first = first_equal_row(sites)
    if len(repeats := np.flatnonzero(first != np.arange(len(sites)))):
        raise ValueError(
            f"Rows {first[repeats[0]]} and {repeats[0]} of sites are the same site, where secondary can have "
            "one value only. Average each variable with ge.average_duplicates, or use cokriging."
        )


def ratio_cokriging(
    sites: Sequence[Targets],
    values: Sequence[ArrayLike],
    targets: Targets,
    model: Coregionalisation,
    **options: Any,
) -> Estimate:
    """The ratio R = A*/B* of the first two variables, such as a grade as accumulation over thickness.

    To first order its error is (e_A − R e_B) / B*, so its variance is that of cokriging A − R·B, over B*².
    This holds while B's deviation is small beside B*. The options are those of `cokriging`.

    >>> from geostat_edu import Coregionalisation, Linear
    >>> model = Coregionalisation((Linear(1), [[4, 1], [1, 1]]))
    >>> result = ratio_cokriging([[0, 2], [0, 2]], [[6, 10], [3, 5]], [1], model)
    >>> result.estimate.round(6).tolist(), result.variance.round(6).tolist()
    ([2.0], [0.25])
    """
    if _as_joint(model).variables < 2:
        raise ValueError(
            "A ratio needs a model of at least two variables: the numerator, then the denominator."
        )
    first, second = np.eye(model.variables)[:2]
    posed = _pose_each(sites, values, model, first, **options)
    wanted = aim(posed, targets)
    troubles: list[str] = []

    def cokrige(mix: Array) -> tuple[Array, Array]:
        means = options.get("means")
        problem = replace(posed, mean=0.0 if means is None else float(mix @ np.asarray(means)))
        return estimate_and_variance(problem, _mixed(wanted, mix), report=troubles.append)

    (top, top_variance), (bottom, bottom_variance) = cokrige(first), cokrige(second)
    if (bottom <= 0).any():
        raise ValueError(
            f"The denominator is kriged as 0 or less at {(bottom <= 0).sum()} targets, where a ratio has no "
            "first-order error. Keep to targets where the second variable is clearly positive."
        )
    # The covariance of the two errors follows from the variance of one more combination, in balanced units.
    balance = np.sqrt(np.divide(*np.maximum(model.matrices.sum(axis=0).diagonal()[:2], 1e-300)))
    both = cokrige(first + balance * second)[1]
    if troubles:
        warn(max(reversed(troubles), key=lambda text: text.count(" targets ")))  # the sum has the NaN of both
    covariance = (both - top_variance - balance**2 * bottom_variance) / (2 * balance)
    ratio = top / bottom
    variance = (top_variance - 2 * ratio * covariance + ratio**2 * bottom_variance) / bottom**2
    return Estimate(ratio, np.maximum(variance, 0))
