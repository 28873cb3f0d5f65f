"""From the errors of measurements X to the errors of Y = f(X) (chapters 2 and 18)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Array, Seed, as_numbers, as_values, require_finite, whole_number

__all__ = ["Propagation", "propagate_jacobian", "propagate_linear", "propagate_monte_carlo"]

Function = Callable[[Array], ArrayLike]


@dataclass(frozen=True, eq=False)
class Propagation:
    """The mean and covariance matrix of the outputs, with the `jacobian` or the `draws` that gave them.

    `mean`, `variance` and `deviation` are numbers for a single output, and arrays for several.
    """

    mean: Array
    covariance: Array
    jacobian: Array | None = None
    draws: Array | None = None

    @property
    def variance(self) -> Array:
        # Rounding can take a variance of zero just below it.
        return np.maximum(np.diag(self.covariance), 0).reshape(np.shape(self.mean))[()]

    @property
    def deviation(self) -> Array:
        return np.sqrt(self.variance)


def propagate_linear(matrix: ArrayLike, mean: ArrayLike, covariance: ArrayLike) -> Propagation:
    """Y = AX has mean Am and covariance A Σ Aᵀ, exactly and whatever the law of X.

    `matrix` has a row an output; a flat list of weights gives one output. Two heights whose errors have
    variance 1 and correlation 0.8 give a poor sum and a good difference:

    >>> propagate_linear([[1, 1], [1, -1]], [12, 10], [[1, 0.8], [0.8, 1]]).variance
    array([3.6, 0.4])
    """
    m, sigma = _as_law(mean, covariance)
    a = as_numbers(matrix, "matrix")
    if a.ndim not in (1, 2) or a.shape[-1] != len(m):
        raise ValueError(
            f"matrix needs a column for each of the {len(m)} inputs and a row for each output, "
            f"but its shape is {a.shape}."
        )
    require_finite(a, "matrix")
    return _sandwich(a @ m, a, sigma)


def propagate_jacobian(function: Function, mean: ArrayLike, covariance: ArrayLike) -> Propagation:
    """To first order, Y = f(X) has mean f(m) and covariance J Σ Jᵀ, with J_ij = ∂f_i/∂x_j at m.

    `function` takes the array of inputs and returns a number or a flat array. The result holds while f is
    nearly linear across the errors; `propagate_monte_carlo` tells whether it is.

    The area of a field of 30 m by 40 m, each side known to 0.1 m:

    >>> area = propagate_jacobian(lambda x: x[0] * x[1], [30, 40], [[0.01, 0], [0, 0.01]])
    >>> print(area.mean, area.deviation.round(6))
    1200.0 5.0
    """
    m, sigma = _as_law(mean, covariance)
    centre = _evaluate(function, m)
    # Steps follow the errors, not the values: a northing of 9,000,000 m may be known to a centimetre.
    steps = np.maximum(0.01 * np.sqrt(np.diag(sigma)), 1e-9 * abs(m))
    steps = 2 ** np.round(np.log2(np.where(steps > 0, steps, 1e-6)))  # powers of two add without rounding
    columns = []
    for step, move in zip(steps, np.diag(steps), strict=True):
        near, far = (_evaluate(function, m + k * move) - _evaluate(function, m - k * move) for k in (1, 2))
        columns.append((8 * near - far) / (12 * step))  # the central difference of fourth order
    return _sandwich(centre[()], np.stack(columns, axis=-1), sigma)


def propagate_monte_carlo(
    function: Function,
    mean: ArrayLike,
    covariance: ArrayLike,
    *,
    count: int = 10_000,
    seed: Seed = None,
    vectorised: bool = False,
) -> Propagation:
    """Draw `count` normal inputs X, apply f to each, and take the mean and covariance of the `draws`.

    With `vectorised=True`, f is called once, on an array with a row an input and a column a draw.

    The square of a standard normal has mean 1 and variance 2, where the Jacobian says 0 and 0:

    >>> square = propagate_monte_carlo(lambda x: x[0] ** 2, [0], [[1]], seed=1)
    >>> print(square.mean.round(), square.variance.round())
    1.0 2.0
    """
    m, sigma = _as_law(mean, covariance)
    count = whole_number(count, "count", minimum=2)
    # Unlike Cholesky's factor, this square root exists when inputs are exact or perfectly correlated.
    deviation, correlation = _standardise(sigma)
    eigenvalues, vectors = np.linalg.eigh(correlation)
    root = (vectors * np.sqrt(np.maximum(eigenvalues, 0))) @ vectors.T
    inputs = m + deviation * (np.random.default_rng(seed).standard_normal((count, len(m))) @ root)
    outputs = np.transpose(function(inputs.T.copy())) if vectorised else [function(x.copy()) for x in inputs]
    draws = np.asarray(outputs, dtype=float)
    if draws.ndim not in (1, 2) or len(draws) != count:
        raise ValueError(
            f"function must give a number or a flat array for each draw, but {count} draws gave shape "
            f"{draws.shape}." + " If it takes one draw at a time, leave out vectorised=True." * vectorised
        )
    failed = ~np.isfinite(draws.reshape(count, -1)).all(axis=1)
    if failed.any():
        raise ValueError(
            f"function returned NaN or infinity for {failed.sum()} of {count} draws, the first at "
            f"{inputs[np.argmax(failed)]}. Normal errors of this size leave its domain."
        )
    return Propagation(draws.mean(axis=0), np.atleast_2d(np.cov(draws, rowvar=False)), draws=draws)


def _sandwich(mean: Array, jacobian: Array, sigma: Array) -> Propagation:
    rows = np.atleast_2d(jacobian)
    return Propagation(mean, rows @ sigma @ rows.T, jacobian=jacobian)


def _evaluate(function: Function, x: Array) -> Array:
    y = np.asarray(function(x.copy()), dtype=float)
    if y.ndim > 1:
        raise ValueError(f"function must return a number or a flat array, not shape {y.shape}. Use .ravel().")
    if not np.isfinite(y).all():
        raise ValueError(f"function returned {y} at {x}. It must be finite at the mean and around it.")
    return y


def _standardise(sigma: Array) -> tuple[Array, Array]:
    """Deviations and correlations, so that inputs in very different units are judged alike."""
    deviation = np.sqrt(np.diag(sigma))
    unit = np.where(deviation > 0, deviation, 1)
    return deviation, sigma / np.outer(unit, unit)


def _as_law(mean: ArrayLike, covariance: ArrayLike) -> tuple[Array, Array]:
    if np.size(mean) == 0:
        raise ValueError("mean is empty. Give one number for each input.")
    m = as_values(mean, np.size(mean), "mean")
    sigma = np.atleast_2d(as_numbers(covariance, "covariance"))
    if sigma.shape != (len(m), len(m)):
        raise ValueError(
            f"covariance must be {len(m)} × {len(m)}, like mean, but its shape is {np.shape(covariance)}. "
            "For independent errors, give np.diag(variances)."
        )
    require_finite(sigma, "covariance")
    if (np.diag(sigma) < 0).any():
        raise ValueError(f"covariance has a negative variance in row {np.argmin(np.diag(sigma))}.")
    correlation = _standardise(sigma)[1]
    asymmetry = abs(correlation - correlation.T)
    if asymmetry.max() > 1e-8:
        i, j = np.unravel_index(np.argmax(asymmetry), sigma.shape)
        raise ValueError(
            f"covariance must be symmetric, but [{i}, {j}] is {sigma[i, j]:g} and [{j}, {i}] is "
            f"{sigma[j, i]:g}. Set both."
        )
    if np.linalg.eigvalsh(correlation)[0] < -1e-8:
        raise ValueError(
            "covariance would give some combination of the inputs a negative variance. Each entry must be "
            "correlation × deviation × deviation, and the correlations must be possible together."
        )
    return m, sigma
