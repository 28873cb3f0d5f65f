"""A kriging problem is what was observed, what the drift is, and what is wanted. Here it is put in words
that the system understands, and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypedDict, cast

import numpy as np
from numpy.typing import ArrayLike

from .._chunks import CHUNK_ENTRIES, in_chunks
from .._inputs import Array, Indices, as_numbers, as_values, finite, one_each, whole_number
from ..models import Model, Nugget
from ..models._model import as_model
from ..models._unbounded import has_de_wijs
from ..targets import Targets
from ._drift import drift_exponents
from ._duplicates import refuse_duplicates
from ._neighbourhood import Neighbourhood, as_neighbourhood
from ._support import Gamma, Supports

NO_DRIFT = -1  # the degree of simple kriging


class DataOptions(TypedDict, total=False):
    error_variance: ArrayLike
    position_error: ArrayLike


class Options(DataOptions, total=False):
    """The keywords that the kriging functions share. `ordinary_kriging` describes them."""

    neighbours: int | Neighbourhood | None


def shared(options: Mapping[str, Any]) -> Options:
    """Refuse other keywords, which `pose` might take, and so turn one variant into another."""
    for name in options.keys() - Options.__optional_keys__:
        raise TypeError(
            f"This function has no keyword {name}=. Besides those in its signature, it takes "
            "neighbours=, error_variance= and position_error=."
        )
    return cast(Options, options)


@dataclass(frozen=True)
class Problem:
    observed: Supports
    values: Array  # (n,), or (n, k) for k data sets; a known mean has been taken off
    gamma: Gamma
    exponents: Indices  # of the drift's terms
    error: Array  # the variance of each datum's measurement error
    rules: Neighbourhood
    mean: float = 0.0  # the known mean of what is wanted
    displaced: bool = False  # whether the supports are uncertain positions instead of blocks
    flat: bool = False  # whether the model is zero, and a nugget only stands in for it
    searched: int | None = None  # where the rows that any target may use end, if not all may be used

    @property
    def dimension(self) -> int:
        return len(self.observed.axes)

    @cached_property
    def diagonal(self) -> Array:
        """Γ's diagonal: γ̄(V, V) for a block and 0 for a point, less the measurement error's variance."""
        supports = replace(self.observed, clouds=None, cloud=None) if self.displaced else self.observed
        return self_gamma(self.gamma, supports) - self.error

    @cached_property
    def unit(self) -> Array | None:
        """1 / each datum's typical deviation, where these differ."""
        if not self.observed.mix and not self.error.any():
            return None
        reach = float(np.linalg.norm(np.ptp(self.observed.centres, axis=0))) or 1.0
        levels = np.abs([model(reach) for model in self.gamma.models])
        if self.gamma.matrices is None:
            variance = levels.sum() + self.error
        else:
            variance = np.einsum("s,sii,in->n", levels, self.gamma.matrices, self.observed.mix) + self.error
        return 1 / np.sqrt(np.where(variance > 0, variance, 1.0))

    def subset(self, rows: Indices) -> "Problem":
        return replace(self, observed=self.observed[rows], values=self.values[rows], error=self.error[rows])


@dataclass(frozen=True)
class Wanted:
    supports: Supports
    shape: tuple[int, ...]
    gamma: Gamma  # the structures of the wanted quantity: all the model's, unless some are filtered out
    with_drift: bool = True
    left_out: Indices | None = None  # for each target, a datum that it may not use
    added: Indices | None = None  # for each target, a datum that it alone uses
    own: Array | None = None  # γ₀₀, where a target is itself a datum, errors and all


def self_gamma(gamma: Gamma, supports: Supports) -> Array:
    """γ̄(V, V) of each support with itself."""
    one_shape = supports.clouds is None or len(supports.clouds.offsets) == 1
    if one_shape and not any(np.ptp(coefficient) for coefficient in supports.mix):
        return np.broadcast_to(gamma(supports[:1], supports[:1]), len(supports))
    size = CHUNK_ENTRIES // supports.points_each
    return np.concatenate(in_chunks(lambda rows: gamma(supports[rows], supports[rows]), len(supports), size))


def observe(
    sites: Targets,
    error_variance: ArrayLike,
    position_error: ArrayLike,
    dimension: int | None = None,
    name: str = "sites",
) -> tuple[Supports, Array, bool]:
    """One variable's supports, its measurement errors, and whether its positions are uncertain."""
    supports, _ = Supports.of(sites, dimension, name)
    error = one_each(error_variance, len(supports), "error_variance")
    deviation = one_each(position_error, len(supports), "position_error")
    if deviation.any() and supports.clouds is not None:
        raise ValueError("position_error is for points. Leave it out, or give the blocks' centres as sites.")
    shapes = np.zeros((len(supports), 0))
    if supports.clouds is not None and len(supports.clouds.offsets) > 1:
        shapes = supports.clouds.offsets.reshape(len(supports), -1)
    refuse_duplicates(supports.centres, shapes, np.flatnonzero((error == 0) & (deviation == 0)), name)
    return supports.displaced(deviation) if deviation.any() else supports, error, bool(deviation.any())


def check_model(model: Model, dimension: int, degree: int) -> None:
    model.check_dimension(dimension)
    if has_de_wijs(model):
        raise ValueError(
            "De Wijs's model has no value at h = 0, so it cannot krige. Use it with ge.support, "
            "or krige with a Power model of small exponent."
        )
    if model.order > max(degree, 0):
        raise ValueError(
            f"{model} is a generalised covariance of order {model.order}: it gives variances only to weights "
            f"that filter a drift of that degree. Use intrinsic_kriging with order={model.order}."
        )
    if model.order > degree:
        raise ValueError(
            f"A known mean needs a covariance, but {model} has no sill. Leave the mean unknown, as "
            "ordinary_kriging does, or use a bounded model such as Spherical."
        )


def check_displacement(displaced: bool, exponents: Indices) -> None:
    if displaced and exponents.any():
        raise ValueError(
            "With a drift, the error that comes from an uncertain position depends on the drift's unknown "
            "slope. Leave out position_error, and add (slope × position error)² to error_variance."
        )


def as_covariates(drift: ArrayLike | None, shape: tuple[int, ...], name: str) -> tuple[Array, ...]:
    """External variables, given flat or in the targets' shape, with a last axis if there are several."""
    if drift is None:
        return ()
    numbers, count = as_numbers(drift, name), int(np.prod(shape))
    if numbers.shape[: len(shape)] == shape:
        numbers = numbers.reshape(count, -1)
    return tuple(as_values(numbers, count, name, columns=True).reshape(count, -1).T)


def pose(
    sites: Targets,
    values: ArrayLike,
    model: Model,
    *,
    degree: int = 0,
    mean: float | None = None,
    drift: ArrayLike | None = None,
    from_sill: bool = False,
    neighbours: int | Neighbourhood | None = None,
    error_variance: ArrayLike = 0.0,
    position_error: ArrayLike = 0.0,
) -> Problem:
    """The problem for one variable. A known `mean` replaces the drift."""
    observed, error, displaced = observe(sites, error_variance, position_error)
    numbers = as_values(values, len(observed), columns=True)
    observed = replace(observed, covariates=as_covariates(drift, (len(observed),), "drift"))
    degree = whole_number(degree, "degree", minimum=0)
    if mean is not None and (degree or drift is not None):
        raise ValueError(
            "A known mean leaves no drift to estimate. Give mean=, or degree= and drift=, not both."
        )
    known, degree = (0.0, degree) if mean is None else (finite(mean, "mean"), NO_DRIFT)
    check_model(as_model(model), len(observed.axes), degree)
    exponents = drift_exponents(len(observed.axes), degree, len(observed.covariates))
    check_displacement(displaced, exponents)
    flat = model.sill == 0 and not error.any()
    return Problem(
        observed,
        numbers - known,
        Gamma((Nugget(1) if flat else model,), from_sill=from_sill or mean is not None),
        exponents,
        error,
        as_neighbourhood(neighbours),
        mean=known,
        displaced=displaced,
        flat=flat,
    )


def aim(problem: Problem, targets: Targets, target_drift: ArrayLike | None = None) -> Wanted:
    """The variable itself is wanted at these targets."""
    supports, shape = Supports.of(targets, problem.dimension, "targets")
    covariates = as_covariates(target_drift, shape, "target_drift")
    if len(covariates) != len(problem.observed.covariates):
        raise ValueError(
            f"drift has {len(problem.observed.covariates)} variables and target_drift has {len(covariates)}. "
            "Give the same ones at the sites and at the targets, one column each."
        )
    return Wanted(replace(supports, covariates=covariates), shape, problem.gamma)
