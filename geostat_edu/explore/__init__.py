"""Figures with sliders: live widgets in a notebook, drawn frames in the published book."""

import sys
from collections.abc import Callable
from typing import Any

import matplotlib.pyplot as plt

from ._explorer import Explorer, Slider

__all__ = ["Slider", "explore"]

# The book's builder puts its own function here, to draw every frame ahead of time.
_recorder: Callable[[Explorer], None] | None = None


def explore(draw: Callable[..., Any], /, **sliders: Any) -> None:
    """Show the figure that `draw` makes, with a slider for each of the arguments named.

    `draw` makes one matplotlib figure, and does not call `plt.show()`. Each keyword gives the values of one
    of its arguments: a list, a dictionary from names to values, or a `Slider`, which adds a label and a unit.

        def draw(scale):
            h = np.linspace(0, 500)
            plt.plot(h, ge.Spherical(sill=1, scale=scale)(h))

        explore(draw, scale=[100, 200, 300])

    Outside a notebook there is nothing to slide, so the figure is shown at the sliders' starting values.
    """
    explorer = Explorer(draw, sliders)
    if _recorder is not None:
        _recorder(explorer)
        return
    if _in_notebook():
        try:
            from ._live import show
        except ModuleNotFoundError:
            print("Sliders need ipywidgets: run  %pip install ipywidgets  and restart JupyterLab.")
        else:
            show(explorer)
            return
    draw(**explorer.arguments(explorer.start))
    if plt.get_backend().lower() != "agg":
        plt.show()


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")
