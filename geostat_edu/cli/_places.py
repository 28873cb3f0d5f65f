"""Where `geostat-edu krige` estimates: on a grid over the survey, or at the rows of a file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from .._inputs import Array
from ..data import EARTH_RADIUS, Survey
from ..data.projection import wrap_longitude
from ..data.survey import read_targets
from ..targets import Grid

MOST_CELLS = 10_000_000
_METRES_PER_DEGREE = EARTH_RADIUS * np.pi / 180


@dataclass(frozen=True)
class Places:
    coordinates: Array
    """As the survey's file would write them."""
    points: Array
    """As the engine needs them."""
    grid: Grid | None
    covariates: Array | None
    description: str


def unbroken(coordinates: Array, survey: Survey) -> Array:
    """Coordinates with no jump in longitude inside the survey, such as 179, 180, 181."""
    if survey.projection is None:
        return coordinates
    centre = survey.projection.longitude
    longitudes = survey.coordinates[:, 0]
    if centre < 0 and (longitudes.max() > 180 or (longitudes - centre).max() > 180):
        centre += 360
    return np.column_stack([centre + wrap_longitude(coordinates[:, 0] - centre), coordinates[:, 1]])


def grid_over(survey: Survey, cell: float | None) -> Places:
    """Square cells centred on round coordinates. Over degrees, `cell` is their height in metres."""
    corners = unbroken(survey.coordinates, survey)
    low, high = corners.min(axis=0), corners.max(axis=0)
    unit = _METRES_PER_DEGREE if survey.projection else 1.0
    step = cell / unit if cell else _round_step((high - low).max() / 200)
    with np.errstate(over="ignore", invalid="ignore"):
        first, last = np.floor(low / step + 1e-6), np.ceil(high / step - 1e-6)
        cells = np.prod(last - first + 1)
    if not cells <= MOST_CELLS:
        across = f"{(high - low).max() * unit:.6g}{' m' if survey.projection else ''}"
        raise ValueError(
            f"--cell {cell:g} makes more than {MOST_CELLS:,} cells. "
            f"The survey is {across} across, and --cell is in the same unit."
        )
    x, y = (step * np.arange(start, stop + 1) for start, stop in zip(first, last, strict=True))
    grid = Grid(x, y[np.abs(y) <= 90] if survey.projection else y)
    size = f"{step:.6g} degrees ({step * unit:.4g} m high)" if survey.projection else f"{step:g}"
    coordinates = grid.points
    if survey.projection:
        centre = 180 if survey.coordinates[:, 0].max() > 180 else 0
        coordinates[:, 0] -= 360 * np.round((coordinates[:, 0] - centre) / 360)
    description = f"{len(grid.x)} x {len(grid.y)} cells of {size}"
    return Places(coordinates, _projected(coordinates, survey), grid, None, description)


def listed_in(path: Path, survey: Survey, decimal: str | None) -> Places:
    coordinates, covariates, notes = read_targets(path, survey, decimal)
    points = _projected(coordinates, survey)
    low, high = survey.sites.min(axis=0), survey.sites.max(axis=0)
    if np.all(np.hypot(*(points - (low + high) / 2).T) > 2 * np.hypot(*(high - low))):
        notes.append("Every one lies far outside the survey: do the two files use the same coordinates?")
    description = "\n  ".join([f"{len(points):,} from {path.name}", *notes])
    return Places(coordinates, points, None, covariates, description)


def _projected(coordinates: Array, survey: Survey) -> Array:
    """The targets beside `survey.sites`.

    With a nugget the estimate jumps at a site, so a target that misses one only by rounding is put on it.
    """
    points = survey.projection.to_metres(coordinates) if survey.projection else coordinates
    rounding = 1e-13 * (EARTH_RADIUS if survey.projection else np.abs(survey.sites).max())
    distance, site = KDTree(survey.sites, balanced_tree=False).query(points, distance_upper_bound=rounding)
    on_site = np.isfinite(distance)
    points = points.copy()
    points[on_site] = survey.sites[site[on_site]]
    return points


def _round_step(least: float) -> float:
    power = 10.0 ** np.floor(np.log10(least))
    return float(next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * (1 - 1e-9)))
