"""Write a map as a table, an ESRI ASCII grid or a GeoTIFF."""

from contextlib import ExitStack
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from .._extras import require
from .._inputs import Array, as_sites
from ..targets import Grid
from ._errors import FileError, option
from ._output import replacing

_TABLES, _ASCII_GRIDS, _GEOTIFFS = (".csv",), (".asc",), (".tif", ".tiff")
_NO_DATA = -9999.0


def write_map(
    path: str | PathLike[str],
    targets: Grid | ArrayLike,
    estimate: ArrayLike,
    variance: ArrayLike,
    *,
    crs: str | None = None,
) -> list[Path]:
    """Write a kriged map in the format that the name ends in, and return the files written.

    - `.csv`: the columns x, y, estimate, variance, for a `Grid` or for any (m, 2) targets.
    - `.tif`: a GeoTIFF with the estimate and the variance as its two bands.
    - `.asc`: an ESRI ASCII grid of the estimate, and NAME_variance.asc beside it.

    Rasters need an evenly spaced `Grid` of cell centres. `crs`, such as "EPSG:28992", tells a GIS what the
    coordinates mean. A file of the same name is replaced, and only once the new one is whole.
    """
    path = Path(path).expanduser()
    files = map_files(path, crs)
    points = targets.points if isinstance(targets, Grid) else as_sites(targets, "targets")
    shape = targets.shape if isinstance(targets, Grid) else (len(points),)
    layers = [np.asarray(layer, dtype=float) for layer in (estimate, variance)]
    if points.shape[1] != 2 or any(layer.shape not in (shape, (len(points),)) for layer in layers):
        raise ValueError(
            f"A map needs targets in two dimensions, and an estimate and variance of shape {shape}."
        )
    layers = [layer.ravel() for layer in layers]
    if not is_raster(path):
        _write_table(path, np.column_stack([points, *layers]))
        return files
    if not isinstance(targets, Grid):
        raise FileError(f"{path.name}: a raster needs a grid. Write scattered targets to a .csv file.")
    steps = _steps(targets)
    # A raster's first row is its northern one.
    bands = np.reshape(layers, (2, *shape))[:, np.argsort(-targets.y)][:, :, np.argsort(targets.x)]
    if path.suffix.lower() in _GEOTIFFS:
        _write_geotiff(path, targets, steps, bands, crs)
    else:
        _write_ascii_grids(files, targets, steps, bands, crs)
    return files


def is_raster(path: Path) -> bool:
    return path.suffix.lower() in _ASCII_GRIDS + _GEOTIFFS


def map_files(path: Path, crs: str | None) -> list[Path]:
    """The files that `write_map` would write; or its error, which is better met before the kriging."""
    suffix = path.suffix.lower()
    if suffix not in _TABLES + _ASCII_GRIDS + _GEOTIFFS:
        raise FileError(f"{path}: a map's name must end in .csv, .asc or .tif.")
    if suffix in _GEOTIFFS:
        require("files", "rasterio", purpose="Writing a GeoTIFF")
    if crs:
        _well_known_text(crs, "WKT2_2019")
    if suffix not in _ASCII_GRIDS:
        return [path]
    grids = [path, path.with_stem(f"{path.stem}_variance")]
    return grids + [grid.with_suffix(".prj") for grid in grids if crs]


def _well_known_text(crs: str, flavour: str) -> str:
    require("files", "pyproj", purpose="Naming a coordinate system")
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        return CRS.from_user_input(crs).to_wkt(flavour)
    except CRSError:
        raise FileError(
            f"{crs!r} is no coordinate system. Try one like {option('crs', 'EPSG:28992')}."
        ) from None


def _steps(grid: Grid) -> tuple[float, float]:
    steps = [np.diff(np.sort(axis)) for axis in (grid.x, grid.y) if len(axis) > 1]
    if not steps or not all(np.allclose(step, step.mean(), rtol=1e-5, atol=0) for step in steps):
        raise FileError("A raster needs an evenly spaced grid of two or more cells. Write this one as .csv.")
    return float(steps[0].mean()), float(steps[-1].mean())


def _write_table(path: Path, rows: Array) -> None:
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        np.savetxt(file, rows, fmt="%.14g", delimiter=",", header="x,y,estimate,variance", comments="")


def _write_geotiff(path: Path, grid: Grid, steps: tuple[float, float], bands: Array, crs: str | None) -> None:
    from rasterio import Affine, MemoryFile

    dx, dy = steps
    with MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            count=2,
            height=len(grid.y),
            width=len(grid.x),
            dtype="float64",
            nodata=np.nan,
            compress="deflate",
            crs=_well_known_text(crs, "WKT2_2019") if crs else None,
            transform=Affine(dx, 0, grid.x.min() - dx / 2, 0, -dy, grid.y.max() + dy / 2),
        ) as raster:
            raster.write(bands)
            raster.descriptions = ("estimate", "variance")
        # Python does the writing, as GDAL would take some file names for addresses.
        with replacing(path) as draft:
            draft.write_bytes(memory.read())


def _write_ascii_grids(
    files: list[Path], grid: Grid, steps: tuple[float, float], bands: Array, crs: str | None
) -> None:
    size = steps[0]
    if not np.isclose(*steps, rtol=1e-6, atol=0):
        raise FileError(f"{files[0].name}: an ASCII grid needs square cells. Write this one as .tif.")
    no_data = _NO_DATA
    while np.any(np.isfinite(bands) & (bands <= no_data + 1)):
        no_data = 10 * no_data - 9
    header = (
        f"ncols {len(grid.x)}\nnrows {len(grid.y)}\nxllcorner {grid.x.min() - size / 2:.15g}\n"
        f"yllcorner {grid.y.min() - size / 2:.15g}\ncellsize {size:.15g}\nNODATA_value {no_data:.0f}"
    )
    with ExitStack() as stack:
        drafts = [stack.enter_context(replacing(path)) for path in files]
        for draft, band in zip(drafts, np.where(np.isfinite(bands), bands, no_data), strict=False):
            with draft.open("w", encoding="utf-8", newline="") as file:
                np.savetxt(file, band, fmt="%.10g", header=header, comments="")
        for draft in drafts[2:]:
            draft.write_text(_well_known_text(str(crs), "WKT1_ESRI"), encoding="utf-8")
