"""What a machine can see to be wrong with a figure that has been drawn."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure

from ..explore._explorer import Explorer, Position


def problems(figure: Figure) -> Iterator[str]:
    panels = _panels(figure)
    if figure.get_figwidth() > 8:
        yield "the figure is over 8 inches wide, too small to read on a phone"
    for name in "xy":
        axes = [getattr(ax, f"{name}axis") for ax in panels]
        for count, (ax, axis) in enumerate(zip(panels, axes, strict=True), 1):
            numbered = any(_is_number(label.get_text()) for label in axis.get_ticklabels())
            siblings = getattr(ax, f"get_shared_{name}_axes")().get_siblings(ax)
            labelled = any(getattr(other, f"get_{name}label")() for other in siblings)
            shared = getattr(figure, f"get_sup{name}label")()
            if axis.get_visible() and numbered and not (labelled or shared or ax.name == "polar"):
                yield f"panel {count} has no {name} label"
    pictures = [p for ax in panels for p in [*ax.images, *ax.collections] if _is_colour_coded(p, ax)]
    if pictures and not any(picture.colorbar for ax in panels for picture in [*ax.images, *ax.collections]):
        yield "the figure codes values by colour but has no colour bar"
    titles = [(ax.get_title(), ax.title.get_window_extent()) for ax in panels if ax.get_title()]
    for text, box in titles:
        if box.x0 < -2 or box.x1 > figure.bbox.x1 + 2:
            yield f'the title "{text}" runs off the figure'
    for (text, box), (_, other) in itertools.combinations(titles, 2):
        if box.overlaps(other):
            yield f'the title "{text}" runs into its neighbour'


def scales(figure: Figure) -> dict[str, Any]:
    """The limits of each panel's axes and colour bars."""
    found = {}
    for count, ax in enumerate(_panels(figure), 1):
        found[f"the x axis of panel {count}"] = ax.get_xlim()
        found[f"the y axis of panel {count}"] = ax.get_ylim()
        for picture in [*ax.images, *ax.collections]:
            if picture.colorbar or _is_colour_coded(picture, ax):
                found[f"the colour scale of panel {count}"] = picture.get_clim()
    return found


def movements(scales: dict[Position, dict[str, Any]], explorer: Explorer) -> Iterator[str]:
    for name, limits in scales[explorer.start].items():
        slack = 1e-6 * np.ptp(limits)
        if any(not np.allclose(frame.get(name, limits), limits, 0, slack) for frame in scales.values()):
            yield f"{name} moves with the sliders: fix its limits"


def idle_sliders(frames: dict[Position, str], explorer: Explorer) -> Iterator[str]:
    start = explorer.start
    for axis, control in enumerate(explorer.controls):
        ends = {frames[(*start[:axis], index, *start[axis + 1 :])] for index in (0, len(control.values) - 1)}
        if ends == {frames[start]}:
            yield f"the slider {control.name} changes nothing when moved from the start to either end"


def _panels(figure: Figure) -> list[Axes]:
    return [ax for ax in figure.axes if ax.axison and ax.get_visible() and not hasattr(ax, "_colorbar")]


def _is_number(text: str) -> bool:
    return "mathdefault" in text or text.lstrip("−-").replace(".", "").isdigit()


def _is_colour_coded(picture: Any, ax: Axes) -> bool:
    """An image or mesh of more than a few distinct values; a mask needs no colour bar."""
    if picture not in ax.images and not isinstance(picture, QuadMesh):
        return False
    values = picture.get_array()
    return values is not None and values.ndim < 3 and len(np.unique(np.ma.compressed(values))) > 3
