"""The classes of distance and direction that pairs are sorted into: their defaults and their checks."""

import numpy as np
from scipy.spatial.distance import pdist

from .._inputs import Array, finite, positive

# A pair that rounding puts a hair beyond the edge of a class, or of a sector, still belongs to it.
ROUNDING = 1e-9
_MOST_CLASSES = 10_000
_FEWEST_PAIRS = 30


def lag_and_cutoff(
    sites: Array, lag: float | None, cutoff: float | None, classes: int = 15
) -> tuple[float, float]:
    """Check the two, and fill in whichever is missing."""
    diagonal = float(np.linalg.norm(np.ptp(sites, axis=0)))
    if diagonal == 0:
        raise ValueError("sites holds a single place; a variogram needs at least two distinct sites.")
    lag = None if lag is None else positive(lag, "lag")
    if cutoff is None:
        cutoff = diagonal / 3
        if len(sites) <= 100:
            distances = np.sort(pdist(sites))
            cutoff = max(cutoff, float(distances[distances > 0][:_FEWEST_PAIRS][-1]))
        if lag is not None:
            cutoff = lag * float(np.ceil(cutoff / lag * (1 - ROUNDING)))
    cutoff = positive(cutoff, "cutoff")
    lag = cutoff / classes if lag is None else lag
    if lag > cutoff:
        raise ValueError(
            f"lag={lag:g} exceeds cutoff={cutoff:g}. The lag is the width of one class: swap them?"
        )
    if cutoff / lag > _MOST_CLASSES:
        raise ValueError(
            f"lag={lag:g} and cutoff={cutoff:g} make over {_MOST_CLASSES:,} classes. Widen the lag, "
            f"and check its units: the sites span {diagonal:g}."
        )
    return lag, cutoff


def sector(
    dimension: int, azimuth: float | None, dip: float | None, tolerance: float | None
) -> tuple[float | None, float, float]:
    """Check a direction and fill in its defaults. No azimuth comes back when every direction counts."""
    if azimuth is None and dip is None:
        if tolerance is not None:
            raise ValueError("tolerance is an angle around a direction: give azimuth= too.")
        return None, 0.0, 0.0
    if dimension == 1:
        raise ValueError("Sites on a line have one direction only: leave out azimuth and dip.")
    if dip and dimension == 2:
        raise ValueError("dip needs sites in three dimensions.")
    azimuth, dip = finite(azimuth or 0, "azimuth"), finite(dip or 0, "dip")
    tolerance = 22.5 if tolerance is None else finite(tolerance, "tolerance")
    if not 0 <= tolerance <= 90:
        raise ValueError(f"tolerance is a half-angle, from 0 to 90 degrees, not {tolerance:g}.")
    return azimuth, dip, tolerance
