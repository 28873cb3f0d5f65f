"""Extension, estimation and dispersion variances: three uses of the mean variogram."""

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import as_values
from ..models import Model
from ._averages import Support, as_shapes, mean_variogram, pair_means


def estimation_variance(
    model: Model, samples: Support, block: Support, weights: ArrayLike | None = None
) -> float:
    """The variance of the error made in taking Σ w_i Z(v_i) for the mean of the block V.

        σ²_E = 2 Σ w_i γ̄(v_i, V) - Σ Σ w_i w_j γ̄(v_i, v_j) - γ̄(V, V)

    `samples` is an array of sites or a list of shapes. The weights must sum to 1, and are equal by default.

    >>> import geostat_edu as ge
    >>> round(estimation_variance(ge.Linear(1), [0.5, 1.5, 2.5], ge.support.Segment(0, 3)) * 18, 9)
    1.0
    """
    parts, target = as_shapes(samples, "samples"), as_shapes(block, "block")
    w = np.full(len(parts), 1 / len(parts)) if weights is None else as_values(weights, len(parts), "weights")
    if abs(w.sum() - 1) > 1e-6:
        raise ValueError(
            f"The weights sum to {w.sum():.7g}. Unless they sum to 1 the error depends on the unknown mean, "
            "and a variogram cannot give its variance: divide them by their sum."
        )
    to_block = w @ pair_means(model, parts, target).mean(axis=1)
    among_samples = w @ pair_means(model, parts, parts) @ w
    return max(float(2 * to_block - among_samples - mean_variogram(model, target)), 0.0)


def extension_variance(model: Model, sample: Support, block: Support) -> float:
    """The variance of the error made in giving the block V the value of the sample v.

        σ²_E(v, V) = 2 γ̄(v, V) - γ̄(v, v) - γ̄(V, V)

    >>> import geostat_edu as ge
    >>> from geostat_edu.support import Point, Segment
    >>> round(extension_variance(ge.Linear(1), Point(3), Segment(0, 6)), 9)
    1.0
    """
    return estimation_variance(model, as_shapes(sample, "sample"), block)


def dispersion_variance(model: Model, support: Support, field: Support) -> float:
    """The expected spread of the means over supports v that tile a field V, around the field's own mean.

        D²(v | V) = γ̄(V, V) - γ̄(v, v)

    Only the two shapes matter, not where they lie. These variances add (Krige's relation):
    D²(v | field) = D²(v | V) + D²(V | field).

    >>> import geostat_edu as ge
    >>> from geostat_edu.support import Segment
    >>> round(dispersion_variance(ge.Linear(1), Segment(0, 1), Segment(0, 10)), 9)
    3.0
    """
    small = mean_variogram(model, as_shapes(support, "support"))
    large = mean_variogram(model, as_shapes(field, "field"))
    if small - large > 1e-5 * max(abs(small), abs(large)):
        raise ValueError(
            f"The mean variogram is larger in the support ({small:.4g}) than in the field ({large:.4g}), "
            "so such supports cannot tile the field. Give the smaller shape first."
        )
    return max(large - small, 0.0)
