import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from PIL import Image

from geostat_edu.explore import Slider, explore
from geostat_edu.explore._explorer import Explorer
from geostat_edu.explore._frames import Camera, drawn, webp
from geostat_edu.explore._live import panel


@pytest.fixture(autouse=True)
def no_windows():
    plt.switch_backend("agg")
    yield
    plt.close("all")


def paint(shade=0.5):
    plt.figure(figsize=(1, 1)).add_artist(plt.Rectangle((0, 0), 1, 1, color=(shade, 0, 0)))


def control(values):
    return Explorer(lambda step_size=0.3: None, {"step_size": values}).controls[0]


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        (np.arange(-0.3, 0.15, 0.1), ("−0.3", "−0.2", "−0.1", "0", "0.1")),
        ([1.00001, 1.00002], ("1.00001", "1.00002")),
        ([0, 1e-16, 1.0, 25000.0, np.inf], ("0", "1e−16", "1", "25000", "∞")),
        (Slider(np.array([1, 2]), unit="m"), ("1 m", "2 m")),
        (Slider([0, 45], unit="°"), ("0°", "45°")),
        ([False, True], ("no", "yes")),
        ({"low": np.zeros(3), "high": np.ones(3)}, ("low", "high")),
    ],
)
def test_values_read_well(values, texts):
    assert control(values).texts == texts


def test_label_and_start():
    assert (control([1, 2]).label, control([1, 2]).start) == ("Step size", 0)
    assert control(np.arange(0, 1, 0.1)).start == 3
    named = control(Slider({"low": 0.3, "high": 9}, "Level", start="high"))
    assert (named.label, named.values[named.start]) == ("Level", 9)


@pytest.mark.parametrize(
    ("draw", "sliders", "message"),
    [
        (None, {"shade": [0, 1]}, "function itself"),
        (paint, {}, "at least one slider"),
        (paint, {"shad": [0, 1]}, "must match the arguments"),
        (paint, {"shade": 0.5}, "list of values"),
        (paint, {"shade": [0.5]}, "at least two values"),
        (paint, {"shade": Slider([0, 1], start=2)}, "cannot start at 2"),
    ],
)
def test_bad_sliders_are_explained(draw, sliders, message):
    with pytest.raises((TypeError, ValueError), match=message):
        explore(draw, **sliders)


def test_a_script_gets_the_starting_figure():
    explore(paint, shade=[0, 0.5, 1])
    assert plt.gcf().artists[0].get_facecolor() == (0.5, 0, 0, 1)


def test_live_slider_redraws_and_shows_errors():
    *sliders, image, messages = panel(Explorer(paint, {"shade": [0, 1, 7]})).children

    def colour():
        return Image.open(io.BytesIO(image.value)).getpixel((50, 50))

    assert colour() == (0, 0, 0)
    sliders[0].index = 2
    assert "shade = 7" in messages.outputs[0]["text"]
    sliders[0].index = 1
    assert (colour(), messages.outputs, plt.get_fignums()) == ((255, 0, 0), (), [])


def test_other_figures_are_left_alone():
    mine = plt.figure()
    with drawn(Explorer(lambda a: plt.plot([0, a]), {"a": [1, 2]}), (1,)) as figure:
        assert list(figure.axes[0].lines[0].get_ydata()) == [0, 2]
    assert mine.axes == [] and plt.get_fignums() == [mine.number]


def test_a_function_that_draws_nothing_is_explained():
    with pytest.raises(ValueError, match="must make one figure"):
        panel(Explorer(lambda a: None, {"a": [1, 2]}))


def test_panels_hold_still_and_no_frame_leaks_into_the_next():
    def draw(label):
        plt.subplots(figsize=(2, 1.5), layout="constrained")[1].set(ylabel=label, xticks=[], yticks=[])

    explorer, camera, boxes, pictures = Explorer(draw, {"label": ["a", "b\nc\nd"]}), Camera(), [], []
    for index in (0, 1, 0):
        with drawn(explorer, (index,)) as figure:
            pictures.append(webp(camera.photograph(figure)))
            boxes.append(figure.axes[0].get_position().bounds)
    assert boxes[0] == boxes[1]
    assert pictures[0] == pictures[2] != pictures[1]


@pytest.mark.slow
def test_an_explorer_as_a_kernels_first_figure_does_not_hide_later_ones(monkeypatch):
    from nbclient import execute
    from nbformat.v4 import new_code_cell, new_notebook

    monkeypatch.delenv("MPLBACKEND", raising=False)
    cells = [
        "import matplotlib.pyplot as plt\nfrom geostat_edu.explore import explore",
        "explore(lambda a: plt.plot([0, a]), a=[1, 2])",
        "plt.plot([0, 1]);",
    ]
    _, sliders, still = execute(new_notebook(cells=[new_code_cell(text) for text in cells])).cells
    assert [set(output.data) - {"text/plain"} for output in [*sliders.outputs, *still.outputs]] == [
        {"application/vnd.jupyter.widget-view+json"},
        {"image/png"},
    ]
