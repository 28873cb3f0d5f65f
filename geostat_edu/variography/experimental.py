"""Experimental variograms: half the mean squared difference, class of distance by class of distance."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial.distance import cdist

from .._inputs import Array, Indices, as_sites, as_survey, as_values
from ..models._anisotropy import principal_axes
from ._classes import ROUNDING, lag_and_cutoff, sector
from ._drift import drift_basis
from ._pairs import TileBuffer, sum_over_pairs


@dataclass(frozen=True, eq=False)
class ExperimentalVariogram:
    """One row for each class of distance that holds a pair. Build one directly to fit a printed table.

    Attributes:
        distance: the mean distance of the class's pairs.
        gamma: the estimate of γ at that distance.
        pairs: how many pairs the class holds, each counted once.
        lag, cutoff: the width of a class, and the largest distance used.
        azimuth, dip, tolerance: the direction and the half-angle around it, if there is one.
        dimension: that of the sites, if known.

    >>> ExperimentalVariogram([1.0, 2.9], [0.5, 1.25], pairs=[40, 60], lag=1)
    distance       gamma   pairs
           1         0.5      40
         2.9        1.25      60
    >>> _.classes
    array([1, 3])
    """

    distance: Array
    gamma: Array
    pairs: NDArray[np.int64]
    _: KW_ONLY
    lag: float | None = None
    cutoff: float | None = None
    azimuth: float | None = None
    dip: float = 0.0
    tolerance: float = 0.0
    dimension: int | None = None

    def __post_init__(self) -> None:
        count = np.size(self.distance)
        if count == 0:
            raise ValueError("distance is empty: a variogram needs at least one class.")
        for name in ("distance", "gamma", "pairs"):
            column = np.array(as_values(getattr(self, name), count, name))
            if name != "gamma" and (column <= 0).any():
                row = np.argmax(column <= 0)
                raise ValueError(
                    f"{name} is {column[row]:g} in row {row}; it must be positive. Drop that row."
                )
            if name == "pairs":
                if (column % 1).any():
                    raise ValueError(f"pairs is not a whole number in row {np.argmax(column % 1 > 0)}.")
                column = column.astype(np.int64)
            object.__setattr__(self, name, column)

    @property
    def classes(self) -> NDArray[np.int64]:
        """The number k of each row's class, (k-1)·lag < h ≤ k·lag. A missing number is an empty class."""
        if self.lag is None:
            return np.arange(1, len(self.distance) + 1)
        return np.ceil(self.distance / self.lag * (1 - ROUNDING)).astype(np.int64)

    def __repr__(self) -> str:
        rows = zip(self.distance, self.gamma, self.pairs, strict=True)
        return "\n".join(
            ["distance       gamma   pairs", *(f"{h:8.6g} {g:11.6g} {n:7d}" for h, g, n in rows)]
        )


def experimental_variogram(
    sites: ArrayLike,
    values: ArrayLike,
    lag: float | None = None,
    cutoff: float | None = None,
    *,
    azimuth: float | None = None,
    dip: float | None = None,
    tolerance: float | None = None,
    estimator: Literal["classical", "cressie"] = "classical",
    degree: int = 0,
    drift: ArrayLike | None = None,
) -> ExperimentalVariogram:
    """Estimate γ in classes of distance. Class k holds the N pairs with (k-1)·lag < h ≤ k·lag, and

        classical:   γ̂ = Σ (z_i - z_j)² / 2N
        cressie:     γ̂ = ½ (Σ |z_i - z_j|^½ / N)⁴ / (0.457 + 0.494/N)

    Cressie and Hawkins's estimator gives an outlier less weight. Empty classes are left out, and so
    are pairs of values at one site, since h = 0 lies in no class.

    Args:
        lag: the width of a class; by default a fifteenth of the cutoff.
        cutoff: the largest distance used; by default a third of the diagonal of the sites' bounding box,
            widened when sites are so few that it would hold under 30 pairs.
        azimuth: keep only the pairs along this direction, in degrees clockwise from north.
        dip: in three dimensions, tilt that direction this many degrees above the horizontal.
        tolerance: the largest angle between a pair and the direction; 22.5 degrees by default.
        degree, drift: work on the least-squares residuals from a polynomial in the coordinates,
            from external variables given at the sites as (n,) or (n, p), or from both.

    >>> experimental_variogram([0, 1, 2, 3], [5, 7, 6, 10], lag=1, cutoff=3)
    distance       gamma   pairs
           1         3.5       3
           2         2.5       2
           3        12.5       1
    """
    if estimator not in ("classical", "cressie"):
        raise ValueError(f'estimator must be "classical" or "cressie", not {estimator!r}.')
    sites, values = as_survey(sites, values)
    if degree != 0 or drift is not None:
        basis = drift_basis(sites, degree, drift)
        residuals = values - basis @ (basis.T @ values)
        # What rounding leaves of a perfect fit is not a structure.
        values = residuals * (np.ptp(residuals) > 1e-12 * np.abs(values).max())

    def of_pairs(rows: Indices, columns: Indices) -> Array:
        difference = values[rows, None] - values[columns]
        return np.square(difference, out=difference) if estimator == "classical" else np.sqrt(abs(difference))

    def of_class(mean: Array, pairs: Array) -> Array:
        return mean / 2 if estimator == "classical" else mean**4 / 2 / (0.457 + 0.494 / pairs)

    return _by_class(sites, of_pairs, of_class, lag, cutoff, azimuth, dip, tolerance)


def directional_variograms(
    sites: ArrayLike,
    values: ArrayLike,
    lag: float | None = None,
    cutoff: float | None = None,
    *,
    azimuths: Sequence[float] = (0, 45, 90, 135),
    tolerance: float | None = None,
    estimator: Literal["classical", "cressie"] = "classical",
    degree: int = 0,
    drift: ArrayLike | None = None,
) -> tuple[ExperimentalVariogram, ...]:
    """One `experimental_variogram` for each azimuth, ready for `fit_variogram` to find the anisotropy.

    The default tolerance, 90° over the number of azimuths, shares the pairs among evenly spread directions.

    >>> square = [(0, 0), (1, 0), (0, 1), (1, 1)]
    >>> north, east = directional_variograms(square, [0, 4, 1, 5], 1, 1, azimuths=[0, 90])
    >>> north.gamma, east.gamma
    (array([0.5]), array([8.]))
    """
    if np.ndim(azimuths) != 1 or len(azimuths) == 0:
        raise ValueError("azimuths must be a list of directions in degrees, such as [0, 45, 90, 135].")
    tolerance = 90 / len(azimuths) if tolerance is None else tolerance
    return tuple(
        experimental_variogram(
            sites,
            values,
            lag,
            cutoff,
            azimuth=azimuth,
            tolerance=tolerance,
            estimator=estimator,
            degree=degree,
            drift=drift,
        )
        for azimuth in azimuths
    )


def cross_variogram(
    sites: ArrayLike,
    first: ArrayLike,
    second: ArrayLike,
    lag: float | None = None,
    cutoff: float | None = None,
    *,
    azimuth: float | None = None,
    dip: float | None = None,
    tolerance: float | None = None,
) -> ExperimentalVariogram:
    """How two variables measured at the same sites change together: γ̂_AB = Σ (a_i - a_j)(b_i - b_j) / 2N.

    It is negative where one falls as the other rises. The classes are those of `experimental_variogram`.

    >>> cross_variogram([0, 1, 2], [1, 2, 4], [6, 4, 3], lag=1, cutoff=2).gamma
    array([-1. , -4.5])
    """
    sites = as_sites(sites)
    a, b = as_values(first, len(sites), "first"), as_values(second, len(sites), "second")

    def of_pairs(rows: Indices, columns: Indices) -> Array:
        return (a[rows, None] - a[columns]) * (b[rows, None] - b[columns])

    return _by_class(sites, of_pairs, lambda mean, _: mean / 2, lag, cutoff, azimuth, dip, tolerance)


def _by_class(
    sites: Array,
    of_pairs: Callable[[Indices, Indices], Array],
    of_class: Callable[[Array, Array], Array],
    lag: float | None,
    cutoff: float | None,
    azimuth: float | None,
    dip: float | None,
    tolerance: float | None,
) -> ExperimentalVariogram:
    """Average `of_pairs` within each class, and let `of_class` turn that mean into γ."""
    lag, cutoff = lag_and_cutoff(sites, lag, cutoff)
    azimuth, dip, tolerance = sector(sites.shape[1], azimuth, dip, tolerance)
    # With the lag as unit, the class of a pair is its distance rounded up.
    unit = lag * (1 + ROUNDING)
    scaled = (sites - sites.min(axis=0)) / unit
    reach = cutoff / lag
    last = int(np.ceil(reach * (1 - ROUNDING)))
    if azimuth is not None:
        along = scaled @ principal_axes(azimuth, dip)[0, : sites.shape[1]]
        least_cosine = np.cos(np.radians(tolerance)) - ROUNDING

    # Pairs beyond the cutoff can simply fall in classes that are then dropped, if those are whole and few.
    must_cut = reach < last * (1 - ROUNDING) or scaled.max() > 1000
    distance_buffer, class_buffer = TileBuffer(np.float64), TileBuffer(np.intp)

    def tally(rows: Indices, columns: Indices) -> Array:
        h = cdist(scaled[rows], scaled.take(columns, axis=0), out=distance_buffer.shaped(rows, columns))
        if must_cut:
            h *= h <= reach  # class 0 collects the pairs to ignore
        if azimuth is not None:
            projected = along[rows, None] - along[columns]
            h *= np.abs(projected, out=projected) >= least_cosine * h
        k = np.ceil(h, out=class_buffer.shaped(rows, columns), casting="unsafe").ravel()
        summed = (None, h.ravel(), of_pairs(rows, columns).ravel())
        return np.array([np.bincount(k, weights, last + 1)[1 : last + 1] for weights in summed])

    totals = sum_over_pairs(scaled, reach, tally)
    pairs, distances, sums = totals[:, totals[0] > 0]
    if len(pairs) == 0:
        where, remedy = ("", "") if azimuth is None else (f" along azimuth {azimuth:g}", " or the tolerance")
        raise ValueError(
            f"No pair of sites{where} lies within cutoff={cutoff:g}. Raise the cutoff{remedy}, "
            "and check that the cutoff is in the units of the coordinates."
        )
    return ExperimentalVariogram(
        distances / pairs * unit,
        of_class(sums / pairs, pairs),
        pairs,
        lag=lag,
        cutoff=cutoff,
        azimuth=azimuth,
        dip=dip,
        tolerance=tolerance,
        dimension=sites.shape[1],
    )
