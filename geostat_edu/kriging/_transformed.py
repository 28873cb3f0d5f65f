"""Kriging a transform of the values: their indicators, or their logarithm."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, as_numbers, as_values, require_finite
from ..models import Model
from ..targets import Blocks, Targets
from ._problem import Options, aim, pose, shared
from ._result import KrigingResult, krige
from ._solve import estimate_and_variance, warn


def repair_order_relations(probabilities: ArrayLike) -> Array:
    """Make kriged indicators a distribution function along their last axis: within [0, 1], and rising.

    After clipping, it takes the mean of an upward pass, which never lets a value fall, and a downward pass.

    >>> repair_order_relations([-0.1, 0.5, 0.3, 1.2]).tolist()
    [0.0, 0.4, 0.4, 1.0]
    """
    clipped = np.clip(np.atleast_1d(as_numbers(probabilities, "probabilities")), 0, 1)
    upward = np.maximum.accumulate(clipped, axis=-1)
    downward = np.minimum.accumulate(clipped[..., ::-1], axis=-1)[..., ::-1]
    return (upward + downward) / 2


@dataclass(frozen=True, eq=False)
class IndicatorResult:
    """P[Z ≤ threshold] as kriged (`estimate`, with its `variance`) and as repaired (`probability`).

    With several `thresholds`, the last axis runs over them.
    """

    thresholds: Array
    estimate: Array
    variance: Array
    probability: Array


def indicator_kriging(
    sites: Targets,
    values: ArrayLike,
    targets: Targets,
    model: Model | Sequence[Model],
    thresholds: ArrayLike,
    *,
    degree: int = 0,
    **options: Unpack[Options],
) -> IndicatorResult:
    """Krige the indicator 1[z ≤ t] for one threshold t, or for each of a rising list.

    `model` is the indicators' variogram: one for all thresholds, or a list with one each. On a block the
    result is the share of its points at or below t, and not the chance that its mean is. The options are
    those of `ordinary_kriging`.

    >>> from geostat_edu import Linear
    >>> indicator_kriging([0, 4], [10, 18], [1], Linear(1), [12, 20]).probability.round(6).tolist()
    [[0.75, 1.0]]
    """
    given = as_numbers(thresholds, "thresholds")
    require_finite(given, "thresholds")
    levels = given.ravel()
    if given.ndim > 1 or not levels.size or (np.diff(levels) <= 0).any():
        raise ValueError("thresholds must be one number, or a list of numbers in rising order.")
    numbers = np.atleast_1d(as_numbers(values, "values"))
    indicators = as_values(numbers, len(numbers))[:, None] <= levels
    if isinstance(model, Sequence) and len(model) != len(levels):
        raise ValueError(
            f"There are {len(levels)} thresholds and {len(model)} models. Give one, or one each."
        )
    groups = (
        [(model, indicators)]
        if not isinstance(model, Sequence)
        else zip(model, indicators.T[..., None], strict=True)
    )
    problems = [pose(sites, columns, each, degree=degree, **shared(options)) for each, columns in groups]
    troubles: list[str] = []
    results = [estimate_and_variance(each, aim(each, targets), report=troubles.append) for each in problems]
    if troubles:
        warn(max(troubles, key=len))  # every threshold has the same NaN, so the fullest report serves for all
    estimates, variances = zip(*results, strict=True)
    estimate = np.concatenate(estimates, axis=-1)
    variance = np.stack(variances, axis=-1) * np.ones(len(levels))
    shape = estimate.shape[:-1] + given.shape
    repaired = repair_order_relations(estimate)
    return IndicatorResult(given, estimate.reshape(shape), variance.reshape(shape), repaired.reshape(shape))


@dataclass(frozen=True, eq=False)
class LognormalResult:
    """The unbiased `estimate` of Z, and `log`, the kriging of ln Z."""

    estimate: Array
    log: KrigingResult

    @property
    def median(self) -> Array:
        """exp(Y*), which is too high as often as too low, and too low on average."""
        return np.exp(self.log.estimate)

    @property
    def variance(self) -> Array:
        """estimate² (exp(σ²) − 1): the variance of Z given the data. It is exact when the mean is known."""
        return self.estimate**2 * np.expm1(self.log.variance)

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """The bounds that hold Z with this probability: those of ln Z, transformed back."""
        low, high = self.log.interval(level)
        return np.exp(low), np.exp(high)


def lognormal_kriging(
    sites: Targets,
    values: ArrayLike,
    targets: Targets,
    model: Model,
    *,
    mean: float | None = None,
    degree: int = 0,
    **options: Unpack[Options],
) -> LognormalResult:
    """Krige Y = ln Z, and transform back without bias:  Z* = exp(Y* + σ²/2 − μ·f₀).

    `values` are in their own units; `model`, a known `mean` and `error_variance` are those of ln Z. With a
    known mean there is no μ. The result leans on the sill, which ordinary kriging's estimate does not.

    >>> from geostat_edu import Linear
    >>> result = lognormal_kriging([0, 2], [1, 100], [1], Linear(slope=1))
    >>> result.median.round(3).tolist(), result.estimate.round(3).tolist()
    ([10.0], [16.487])
    """
    if isinstance(sites, Blocks) or isinstance(targets, Blocks):
        raise ValueError(
            "The mean of a lognormal variable over a block is not lognormal. Krige points, and average "
            "the estimates inside each block."
        )
    numbers = np.atleast_1d(as_numbers(values, "values"))
    numbers = as_values(numbers, len(numbers))
    if (numbers <= 0).any():
        row = np.argmax(numbers <= 0)
        raise ValueError(
            f"values is {numbers[row]:g} in row {row}, which has no logarithm. Use ordinary_kriging, or "
            "indicator_kriging."
        )
    problem = pose(sites, np.log(numbers), model, mean=mean, degree=degree, **shared(options))
    log = krige(problem, aim(problem, targets))
    return LognormalResult(np.exp(log.estimate + log.variance / 2 - log._drift_term()), log)
