"""Maps of cells, of sites and of weights."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from .._inputs import Array
from ..targets import Grid
from ._style import ORANGE, SKY, VALUES, axes_or_new, with_unit

Limits = tuple[float, float] | None


def map(
    cells: Any,
    values: ArrayLike,
    *,
    ax: Axes | None = None,
    label: str = "Value",
    unit: str = "m",
    limits: Limits = None,
    cmap: Any = VALUES,
    sites: ArrayLike | None = None,
    colour_bar: bool = True,
) -> Axes:
    """A map of values on a `Grid`, or on the (m, 2) centres of some of the cells of a regular grid.

    `label` names the colour bar, such as "Height (m)", and `limits` fixes its two ends. `unit` is that of the
    coordinates. `sites` are marked as dots. Cells that hold NaN stay blank.
    """
    values = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
    cells = getattr(cells, "grid", cells)
    if isinstance(cells, Grid):
        if len(cells.shape) != 2:
            raise ValueError("A map needs a grid with two axes; plots.profile draws values along a line.")
        x, y = np.asarray(cells.x, dtype=float), np.asarray(cells.y, dtype=float)
        if values.shape not in ((len(y), len(x)), (len(y) * len(x),)):
            raise ValueError(
                f"values has shape {values.shape}, but the grid needs (len(y), len(x)) = {(len(y), len(x))}."
            )
        raster = values.reshape(len(y), len(x))
    else:
        x, y, raster = _rasterise(_in_plane(getattr(cells, "sites", cells), "cells"), values)
    ax = axes_or_new(ax)
    low, high = (None, None) if limits is None else limits
    picture: ScalarMappable
    if _evenly_spaced(x) and _evenly_spaced(y):
        dx, dy = (x[1] - x[0]) / 2, (y[1] - y[0]) / 2
        extent = (x[0] - dx, x[-1] + dx, y[0] - dy, y[-1] + dy)
        picture = ax.imshow(raster, cmap, vmin=low, vmax=high, extent=extent, origin="lower")
        picture.set(interpolation="nearest", interpolation_stage="data")
        # East is to the right and north is up, whichever way the grid's axes run.
        ax.set(xlim=sorted(extent[:2]), ylim=sorted(extent[2:]))
    else:
        picture = ax.pcolormesh(x, y, raster, cmap=cmap, vmin=low, vmax=high, shading="nearest")
    if sites is not None:
        east, north = _in_plane(sites, "sites").T
        ax.plot(east, north, "o", ms=2.5, color="black", mec="white", mew=0.4, scalex=False, scaley=False)
    _dress(ax, unit)
    if colour_bar:
        _colour_bar(ax, picture, label)
    return ax


def sites(
    sites: ArrayLike,
    values: ArrayLike | None = None,
    *,
    ax: Axes | None = None,
    label: str = "Value",
    unit: str = "m",
    limits: Limits = None,
    cmap: Any = VALUES,
    size: float = 22,
    colour_bar: bool = True,
) -> Axes:
    """A map of the sites, coloured by their values if there are any. The keywords are those of `map`."""
    east, north = _in_plane(sites, "sites").T
    colours = None if values is None else _one_each(values, len(east), "values")
    ax = axes_or_new(ax)
    if colours is None:
        ax.scatter(east, north, size, "black", linewidths=0)
    else:
        low, high = (None, None) if limits is None else limits
        dots = ax.scatter(east, north, size, colours, cmap=cmap, vmin=low, vmax=high, ec="#333333", lw=0.3)
        if colour_bar:
            _colour_bar(ax, dots, label)
    _dress(ax, unit)
    return ax


def weights(
    sites: ArrayLike,
    weights: ArrayLike,
    target: ArrayLike | None = None,
    *,
    ax: Axes | None = None,
    unit: str = "m",
    smallest: float = 0.0,
) -> Axes:
    """Sites as discs whose areas are their weights, orange if negative, and the target as a star.

    A weight is also written beside its site, unless its size is under `smallest`.
    """
    points = _in_plane(sites, "sites")
    w = _one_each(weights, len(points), "weights")
    ax = axes_or_new(ax)
    areas = 900 * np.abs(w)
    ax.scatter(points[:, 0], points[:, 1], areas, np.where(w < 0, ORANGE, SKY).tolist(), ec="#333333", lw=0.5)
    ax.plot(*points.T, ".", color="black", ms=3)
    for point, weight, area in zip(points, w, areas, strict=True):
        if abs(weight) >= smallest:
            text = f"{weight:z.2f}".replace("-", "−")
            above = (0, np.sqrt(area) / 2 + 3)
            ax.annotate(text, tuple(point), above, textcoords="offset points", ha="center", size=10, zorder=5)
    if target is not None:
        ax.plot(*_in_plane(np.reshape(target, (1, -1)), "target").T, "*", color="black", mec="white", ms=15)
    ax.margins(0.15)
    _dress(ax, unit)
    return ax


def _in_plane(points: ArrayLike, name: str) -> Array:
    array = np.asarray(points, dtype=float)
    if array.ndim != 2 or array.shape[1] != 2:
        raise ValueError(f"{name} must have shape (n, 2) to go on a map, but has shape {array.shape}.")
    return array


def _one_each(numbers: ArrayLike, count: int, name: str) -> Array:
    array = np.ravel(np.asarray(numbers, dtype=float))
    if len(array) != count:
        raise ValueError(f"There are {count} points but {len(array)} {name}: give one for each.")
    return array


def _evenly_spaced(axis: Array) -> bool:
    return len(axis) > 1 and bool(np.allclose(np.diff(axis), axis[1] - axis[0], rtol=1e-4, atol=0))


def _rasterise(centres: Array, values: Array) -> tuple[Array, Array, Array]:
    """Put the cells back on the regular grid from which they came, with NaN in the others."""
    values = _one_each(values, len(centres), "values")
    axes, indices = [], []
    for coordinate in centres.T:
        gaps = np.diff(np.unique(coordinate))
        gaps = gaps[gaps > 1e-9 * np.ptp(coordinate)]
        step = gaps.min() if len(gaps) else 1.0
        steps = (coordinate - coordinate.min()) / step
        if np.abs(steps - steps.round()).max() > 0.01 or steps.max() > 10 * len(centres):
            raise ValueError("These points do not lie on a regular grid: draw them with plots.sites.")
        indices.append(steps.round().astype(int))
        axes.append(coordinate.min() + step * np.arange(indices[-1].max() + 1))
    raster = np.full((len(axes[1]), len(axes[0])), np.nan)
    raster[indices[1], indices[0]] = values
    return axes[0], axes[1], raster


def _dress(ax: Axes, unit: str) -> None:
    ax.set(aspect="equal", xlabel=with_unit("x", unit), ylabel=with_unit("y", unit))
    # National-grid coordinates are long, so only a few fit under a map.
    long_numbers = np.abs(ax.get_xlim()).max() >= 10_000
    ax.xaxis.set_major_locator(MaxNLocator(2 if long_numbers else 4, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def _colour_bar(ax: Axes, picture: ScalarMappable, label: str) -> None:
    # An inset keeps the bar as tall as the map, whatever the map's shape.
    bar = ax.figure.colorbar(picture, cax=ax.inset_axes((1.04, 0, 0.05, 1)), label=label)
    bar.outline.set_linewidth(0.5)
