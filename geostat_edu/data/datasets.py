"""The course's data sets. Their sources and licences are in sets/README.md."""

from collections.abc import Iterator, KeysView
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..targets import Grid
from .projection import LocalProjection

_SETS = Path(__file__).parent / "sets"


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Named columns, of which the first two are the coordinates. `pandas.DataFrame(dict(table))` works."""

    _columns: dict[str, NDArray[np.float64]]

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self._columns)

    @property
    def sites(self) -> NDArray[np.float64]:
        """The coordinates, shape (n, 2)."""
        return np.column_stack([self[name] for name in self.columns[:2]])

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        if name not in self._columns:
            raise KeyError(f"There is no column {name!r}. Choose from {', '.join(self._columns)}.")
        return self._columns[name].copy()

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        """The number of sites."""
        return len(self._columns[self.columns[0]])

    def keys(self) -> KeysView[str]:
        return self._columns.keys()

    def __repr__(self) -> str:
        return f"<Table of {len(self)} sites: {', '.join(self._columns)}>"


@dataclass(frozen=True, eq=False, repr=False)
class Terrain:
    """Heights in metres: `heights[j, i]` is at `(x[i], y[j])`. Both axes ascend, so row 0 is the south."""

    x: NDArray[np.float64]
    y: NDArray[np.float64]
    heights: NDArray[np.float64]
    degrees: bool = False
    """Whether x and y are longitude and latitude."""

    @property
    def grid(self) -> Grid:
        """The cell centres as kriging targets."""
        return Grid(self.x, self.y)

    def in_metres(self, projection: LocalProjection | None = None) -> "Terrain":
        """The same heights with x and y in metres, by default from the middle of the terrain."""
        if not self.degrees:
            return self
        projection = projection or LocalProjection(float(self.x.mean()), float(self.y.mean()))
        along_x = np.column_stack([self.x, np.full_like(self.x, projection.latitude)])
        along_y = np.column_stack([np.full_like(self.y, projection.longitude), self.y])
        return Terrain(projection.to_metres(along_x)[:, 0], projection.to_metres(along_y)[:, 1], self.heights)

    def __repr__(self) -> str:
        return (
            f"<Terrain of {len(self.y)} x {len(self.x)} cells, in {'degrees' if self.degrees else 'metres'}>"
        )


def _table(name: str) -> Table:
    header, *rows = (_SETS / name).read_text(encoding="utf-8").splitlines()
    return Table(dict(zip(header.split(","), np.loadtxt(rows, delimiter=",").T, strict=True)))


def meuse() -> Table:
    """Topsoil at 155 sites on the Meuse flood plain (van Rijn and Rikken, 1993; from R's sp).

    `x`, `y` in metres; `cadmium`, `copper`, `lead`, `zinc` in ppm; `elev` in metres above the river bed;
    `dist`, the distance to the river scaled to [0, 1].

    >>> survey = meuse()
    >>> survey.sites.shape, float(survey["zinc"].max())
    ((155, 2), 1839.0)
    """
    return _table("meuse.csv")


def meuse_grid() -> Table:
    """The centres `x`, `y` of the 3,103 cells of 40 m that cover the Meuse flood plain, with their `dist`."""
    return _table("meuse_grid.csv")


def jura_train() -> Table:
    """Topsoil at 259 sites in the Swiss Jura (Goovaerts, 1997; from R's gstat).

    `Xloc`, `Yloc` in km; `Cd`, `Co`, `Cr`, `Cu`, `Ni`, `Pb`, `Zn` in mg/kg.
    """
    return _table("jura_train.csv")


def jura_test() -> Table:
    """The 100 Jura sites kept back for validation, with the columns of `jura_train`."""
    return _table("jura_test.csv")


def olinda() -> Terrain:
    """The coast at Olinda, Brazil (from R's stars): 111 × 111 cells of 90 m in UTM 25 south, the sea at 0."""
    lines = (_SETS / "olinda.asc").read_text(encoding="utf-8").splitlines()
    header = {key: float(number) for key, number in map(str.split, lines[:6])}
    heights = np.loadtxt(lines[6:])[::-1].copy()
    x = header["xllcorner"] + header["cellsize"] * (np.arange(heights.shape[1]) + 0.5)
    y = header["yllcorner"] + header["cellsize"] * (np.arange(heights.shape[0]) + 0.5)
    return Terrain(x, y, heights)


def _matplotlib_sample(name: str) -> dict[str, NDArray[np.float64]]:
    from matplotlib.cbook import get_sample_data

    with np.load(str(get_sample_data(name, asfileobj=False))) as arrays:
        return {key: arrays[key].astype(float) for key in arrays}


def jacksboro() -> Terrain:
    """The Jacksboro fault, Tennessee (from matplotlib): 344 × 403 cells of 3″, in longitude and latitude."""
    sample = _matplotlib_sample("jacksboro_fault_dem.npz")
    heights = sample["elevation"][::-1].copy()
    # The file's rows run from north to south, and it calls its southern edge "ymax".
    longitude = sample["xmin"] + sample["dx"] * (np.arange(heights.shape[1]) + 0.5)
    latitude = sample["ymax"] + sample["dy"] * (np.arange(heights.shape[0]) + 0.5)
    return Terrain(longitude, latitude, heights, degrees=True)


def topobathy() -> Terrain:
    """Land and seabed around southern Vancouver Island (from matplotlib): 91 × 120 cells, the sea below 0.

    In longitude and latitude. The spacing of the rows shrinks by 4 % from south to north.
    """
    sample = _matplotlib_sample("topobathy.npz")
    return Terrain(sample["longitude"] - 360, sample["latitude"], sample["topo"], degrees=True)


def terrain_truth() -> Terrain:
    """The ground that `terrain_survey` samples: 64 × 80 cells of `jacksboro`, a square of about 6 km."""
    whole = jacksboro()
    rows, columns = slice(100, 164), slice(100, 180)
    return Terrain(whole.x[columns], whole.y[rows], whole.heights[rows, columns], degrees=True)


def terrain_survey() -> Table:
    """400 distinct cells of `terrain_truth`, always the same: `lon`, `lat` in degrees and `height` in metres.

    >>> survey = terrain_survey()
    >>> sites = LocalProjection.around(survey.sites).to_metres(survey.sites)
    >>> np.ptp(sites, axis=0).round(-2)
    array([5900., 5800.])
    """
    ground = terrain_truth()
    # NumPy promises that RandomState's stream will never change; it makes no such promise for Generator.
    cells = np.random.RandomState(1).permutation(ground.heights.size)[:400]
    row, column = np.unravel_index(cells, ground.heights.shape)
    return Table({"lon": ground.x[column], "lat": ground.y[row], "height": ground.heights[row, column]})
