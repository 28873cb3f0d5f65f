"""The bounded linear model fitted with nothing but a straight line and a mean."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, as_values
from ..models import BoundedLinear, Model, Nugget


@dataclass(frozen=True, eq=False)
class BreakPointFit:
    """The line `nugget` + `slope`·h through the first `count` points meets the plateau `total_sill` at
    `range`.

    `rmse` is the root mean square error of that split, and `errors[i]` that of the split after `counts[i]`
    points.
    """

    count: int
    rmse: float
    nugget: float
    slope: float
    total_sill: float
    range: float
    counts: np.ndarray
    errors: Array

    @property
    def model(self) -> Model:
        """The fit as a model, which is valid on a line only."""
        if self.range == 0:
            return Nugget(self.total_sill)
        if self.nugget < -1e-9 * self.total_sill:
            raise ValueError(
                f"The line starts at {self.nugget:g}, and a nugget cannot be negative. "
                "fit_variogram(v, ge.Nugget, ge.BoundedLinear) keeps it at zero or above."
            )
        nugget = max(self.nugget, 0.0)
        return Nugget(nugget) + BoundedLinear(self.total_sill - nugget, self.range)


def fit_break_point(distance: ArrayLike, gamma: ArrayLike) -> BreakPointFit:
    """Try every k: a least-squares line through the first k points, and the mean of the rest.

    The best k has the least root mean square error, each point being compared with its own piece. If
    that line does not rise to its plateau, there is no structure and the answer is a pure nugget, of range 0.

    >>> fit = fit_break_point([1, 2, 3, 4, 5], [3, 5, 7, 8, 8])
    >>> fit.count, round(fit.nugget, 6), round(fit.range, 6)
    (3, 1.0, 3.5)
    """
    h = as_values(distance, np.size(distance), "distance")
    gamma = as_values(gamma, len(h), "gamma")
    if len(h) < 3:
        raise ValueError(f"A line and a plateau need at least 3 points, and distance has {len(h)}.")
    if (np.diff(h) <= 0).any():
        raise ValueError(f"distance must increase, and does not at row {np.argmax(np.diff(h) <= 0) + 1}.")
    if (gamma < 0).any():
        raise ValueError(f"gamma is negative in row {np.argmax(gamma < 0)}; a variogram never is.")

    def split(k: int) -> tuple[float, float, float, float]:
        slope, nugget = np.polyfit(h[:k], gamma[:k], 1)
        plateau = gamma[k:].mean()
        misfit = np.concatenate([gamma[:k] - nugget - slope * h[:k], gamma[k:] - plateau])
        return float(np.sqrt(np.mean(misfit**2))), float(nugget), float(slope), float(plateau)

    counts = np.arange(2, len(h))
    errors = np.array([split(k)[0] for k in counts.tolist()])
    count = int(counts[errors.argmin()])
    rmse, nugget, slope, plateau = split(count)
    if min(slope * h[count - 1], plateau - nugget) <= 1e-12 * plateau:
        level = float(gamma.mean())
        return BreakPointFit(0, float(gamma.std()), level, 0.0, level, 0.0, counts, errors)
    return BreakPointFit(count, rmse, nugget, slope, plateau, (plateau - nugget) / slope, counts, errors)
