"""An explorer as ipywidgets."""

import traceback
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from ._explorer import Explorer, Position
from ._frames import Camera, drawn, shown_size, webp


def show(explorer: Explorer) -> None:
    display(panel(explorer))


def panel(explorer: Explorer) -> widgets.VBox:
    camera = Camera()
    image = widgets.Image(format="webp", layout={"max_width": "100%"})
    messages = widgets.Output()
    sliders = [
        widgets.SelectionSlider(
            options=[(text, index) for index, text in enumerate(control.texts)],
            value=control.start,
            description=control.label,
            # A drag would queue one redraw for every value passed on the way.
            continuous_update=False,
            style={"description_width": "initial"},
            layout={"width": "40em", "max_width": "95%"},
        )
        for control in explorer.controls
    ]

    def paint(position: Position) -> None:
        with drawn(explorer, position) as figure:
            picture = camera.photograph(figure)
        image.width = shown_size(picture)[0]
        image.value = webp(picture)

    def moved(_: Any) -> None:
        messages.outputs = ()
        try:
            paint(tuple(slider.value for slider in sliders))
        except Exception:
            # An error in a widget's callback would go to a log that no student opens.
            messages.append_stderr(traceback.format_exc())

    paint(explorer.start)
    for slider in sliders:
        slider.observe(moved, "value")
    return widgets.VBox([*sliders, image, messages])
