"""Turning a drawing function into pictures, quickly."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ._explorer import Explorer, Position

# A figure seven inches wide fills the page's column with some pixels to spare for dense screens.
DOTS_PER_INCH = 150
SCREEN_DOTS_PER_INCH = 105


class Camera:
    """Photographs the frames of one figure.

    Laying a figure out costs more than drawing it, so the first frame's layout serves them all. That also
    keeps the panels from shifting as a slider moves.
    """

    def __init__(self) -> None:
        self._layouts: dict[Any, tuple[list[Any], list[Any]]] = {}
        self._renderers: dict[Any, Any] = {}

    def photograph(self, figure: Figure) -> Image.Image:
        figure.set_dpi(DOTS_PER_INCH)
        figure.set_facecolor("white")
        canvas = FigureCanvasAgg(figure)
        size = canvas.get_width_height()
        # Matplotlib remembers the size of each text it has measured, but only for as long as the renderer
        # lives.
        renderer = self._renderers.setdefault(size, None) or canvas.get_renderer()
        self._renderers[size] = renderer
        canvas.get_renderer = lambda: renderer  # type: ignore[method-assign]
        canvas.renderer = renderer
        kind = (size, len(figure.axes), len(figure.texts))
        known = kind in self._layouts and not figure.subfigs
        if known:
            figure.set_layout_engine("none")
            boxes, places = self._layouts[kind]
            for ax, box in zip(figure.axes, boxes, strict=True):
                ax.set_position(box)
            for text, place in zip(figure.texts, places, strict=True):
                text.set_position(place)
        else:
            _settle(figure)
        renderer.clear()
        figure.draw(renderer)
        if not known:
            boxes = [ax.get_position(original=True) for ax in figure.axes]
            self._layouts[kind] = (boxes, [text.get_position() for text in figure.texts])
        return Image.fromarray(np.asarray(renderer.buffer_rgba())).convert("RGB")


def _settle(figure: Figure) -> None:
    """One pass of matplotlib's layout can leave the label of a map's colour bar off the edge."""
    engine = figure.get_layout_engine()
    if engine is None or not any(ax.child_axes for ax in figure.axes):
        return
    for _ in range(4):
        engine.execute(figure)
        box = figure.get_tightbbox()
        if box.x0 >= 0 and box.x1 <= figure.get_figwidth():
            break
    figure.set_layout_engine("none")


@contextmanager
def drawn(explorer: Explorer, position: Position) -> Iterator[Figure]:
    """The explorer's figure at one position of its sliders, closed afterwards."""
    # This loads the backend. Loaded under ioff(), a notebook's backend would show no later figure.
    plt.draw_if_interactive()
    before = set(plt.get_fignums())
    try:
        with plt.ioff():
            # So that a bare plt.plot(...) cannot land on a figure that was already open.
            blank = plt.figure() if before else None
            returned = explorer.draw(**explorer.arguments(position))
        made = [plt.figure(number) for number in plt.get_fignums() if number not in before]
        made = [figure for figure in made if figure is not blank or figure.axes]
        if isinstance(returned, Figure):
            made = [returned]
        if len(made) != 1:
            raise ValueError(
                f"The drawing function must make one figure, but left {len(made)}. "
                "Start it with plt.subplots(), and do not call plt.show()."
            )
        yield made[0]
    except Exception as error:
        error.add_note(f"The sliders were at {explorer.describe(position)}.")
        raise
    finally:
        for number in set(plt.get_fignums()) - before:
            plt.close(number)


def webp(picture: Image.Image) -> bytes:
    """Lossless is both sharper and smaller for lines and text, but not for a finely textured map."""
    stream = io.BytesIO()
    picture.save(stream, "WEBP", lossless=True, quality=20, method=1)
    if stream.tell() > 90_000:
        lossy = io.BytesIO()
        picture.save(lossy, "WEBP", quality=85, method=0)
        stream = min(stream, lossy, key=io.BytesIO.tell)
    return stream.getvalue()


def shown_size(picture: Image.Image) -> tuple[int, int]:
    """The picture's width and height on a page, in CSS pixels."""
    shrink = SCREEN_DOTS_PER_INCH / DOTS_PER_INCH
    return round(picture.width * shrink), round(picture.height * shrink)
