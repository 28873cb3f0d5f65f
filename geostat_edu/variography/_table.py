"""The rows of one or several experimental variograms, stacked for a fit."""

from collections.abc import Sequence

import numpy as np

from .._inputs import Array
from ..models import Model
from ..models._anisotropy import principal_axes
from .experimental import ExperimentalVariogram

Variograms = ExperimentalVariogram | Sequence[ExperimentalVariogram]


class Table:
    """The columns `distance`, `gamma`, `pairs` and `weights`; and `lags`, the lag vectors, if rows have a
    direction.
    """

    def __init__(self, variogram: Variograms) -> None:
        parts = list(variogram) if isinstance(variogram, list | tuple) else [variogram]
        self.parts = [part for part in parts if isinstance(part, ExperimentalVariogram)]
        if not parts or len(self.parts) < len(parts):
            raise TypeError(
                "variogram must be what experimental_variogram(sites, values) returns, or a list of those. "
                "For a table of numbers, use ge.ExperimentalVariogram(distance, gamma, pairs)."
            )
        self.distance, self.gamma, self.pairs = (
            np.concatenate([getattr(part, name) for part in parts]) for name in ("distance", "gamma", "pairs")
        )
        if (self.gamma < 0).any():
            raise ValueError(
                f"gamma is negative in row {np.argmax(self.gamma < 0)}, which no variogram model can be. "
                "Cross-variograms are fitted by fit_coregionalisation."
            )
        self.weights = self.pairs / self.distance**2
        self.dimension = self.parts[0].dimension
        self.lags = None
        directed = [part.azimuth is not None for part in self.parts]
        if any(directed) != all(directed):
            raise ValueError(
                "Some of these variograms have an azimuth and some do not: fit one kind at a time."
            )
        if all(directed):
            self.dimension = self.dimension or (3 if any(part.dip for part in self.parts) else 2)
            self.lags = np.concatenate([_typical_lags(part, self.dimension) for part in self.parts])

    def predicted(self, model: Model) -> Array:
        """What each row would hold, on average, under the model."""
        if self.lags is None:
            return np.asarray(model(self.distance))
        return np.asarray(model.at_lags(self.lags).mean(axis=1))

    def anisotropy(self) -> tuple[list[str], list[float]]:
        """The parameters of direction that the rows can tell; and two azimuths, if there are only two."""
        azimuths = {
            round(part.azimuth % 180, 6)
            for part in self.parts
            if part.azimuth is not None and abs(part.dip) < 90 and part.tolerance < 90
        }
        names = ["ratio", "azimuth"][: max(len(azimuths) - 1, 0)]
        if azimuths and len({abs(part.dip) for part in self.parts}) > 1:
            names.append("vertical_ratio")
        return names, sorted(azimuths) if len(azimuths) == 2 else []

    def rises(self) -> bool:
        """Does the best rising curve fit clearly better than a flat line?"""
        from scipy.optimize import isotonic_regression

        level = np.average(self.gamma, weights=self.pairs)
        if np.ptp(self.gamma) <= 1e-9 * level:
            return False
        order = np.argsort(self.distance)
        relative = self.gamma[order] / level
        # With no structure, a mean of N squared differences has a relative variance near 2/N. The floor of 3%
        # stands for what more pairs do not cure: they are made of the same few sites.
        precision = 1 / (2 / self.pairs[order] + 0.03**2)
        flat = precision @ (relative - np.average(relative, weights=precision)) ** 2
        rising = precision @ (relative - isotonic_regression(relative, weights=precision).x) ** 2
        # A long table that rises with hardly any scatter is believed, however few its pairs.
        return bool(flat - rising > 6 or (len(order) >= 5 and rising < 0.1 * flat))


def _typical_lags(variogram: ExperimentalVariogram, dimension: int) -> Array:
    """Shape (rows, 2 or 4, d): each distance laid on either side of the direction.

    Pairs fill a sector, which makes a field look less anisotropic than it is. The model is therefore read
    at the root mean square angle of a sector (tolerance/√3) or of a cone (tolerance/√2).
    """
    axes = principal_axes(variogram.azimuth or 0.0, variogram.dip)[:dimension, :dimension]
    axis, sideways = axes[0], axes[1:]
    angle = np.radians(variogram.tolerance) * np.sqrt((dimension - 1) / (dimension + 1))
    directions = np.cos(angle) * axis + np.sin(angle) * np.concatenate([sideways, -sideways])
    return np.asarray(variogram.distance[:, None, None] * directions)
