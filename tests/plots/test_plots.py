import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.backend_bases import MouseEvent
from matplotlib.colors import to_hex

import geostat_edu as ge
from geostat_edu import plots


@pytest.fixture
def ax():
    plt.switch_backend("agg")
    with plt.rc_context():
        plots.use_style()
        yield plt.subplots()[1]
    plt.close("all")


def value_at(ax, x, y):
    """What a pointer at (x, y) would be over."""
    ax.apply_aspect()
    return ax.images[0].get_cursor_data(MouseEvent("move", ax.figure.canvas, *ax.transData.transform((x, y))))


@pytest.mark.parametrize("y", [[5, 6], [6, 5]], ids=["northwards", "southwards"])
def test_map_puts_each_value_in_its_place(ax, y):
    grid = ge.Grid([0, 1, 2], y)
    assert plots.map(grid, grid.points @ [1, 10], ax=ax, label="Height (m)", limits=np.array([0, 99])) is ax
    assert [value_at(ax, *point) for point in [(0, 5), (2, 5), (1, 6)]] == [50, 52, 61]
    assert (ax.get_xlim(), ax.get_ylim()) == ((-0.5, 2.5), (4.5, 6.5))
    assert (ax.images[0].get_clim(), ax.images[0].colorbar.ax.get_ylabel()) == ((0, 99), "Height (m)")


def test_map_of_some_cells_leaves_the_rest_blank(ax):
    plots.map([[0.3, 0], [0, 0.2], [0.1, 0]], [1, 2, 3], ax=ax, unit="km")
    assert ax.images[0].get_array().filled(0).tolist() == [[0, 3, 0, 1], [2, 0, 0, 0]]
    assert ax.images[0].get_array().count() == 3
    assert ax.get_xlabel() == "x (km)"


def test_map_with_uneven_rows(ax):
    plots.map(ge.Grid([0, 1], [0, 1, 5]), np.arange(6), ax=ax)
    assert ax.collections[0].get_coordinates()[:, 0, 1].tolist() == [-0.5, 0.5, 3, 7]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plots.map(ge.Grid([0, 1, 2], [0, 1]), np.zeros((3, 2))), r"\(len\(y\), len\(x\)\)"),
        (lambda: plots.map(ge.Grid([0, 1]), [0, 1]), "plots.profile"),
        (lambda: plots.map(ge.data.meuse().sites, np.zeros(155)), "plots.sites"),
        (lambda: plots.sites([0, 1, 2]), r"shape \(n, 2\)"),
        (lambda: plots.weights([[0, 0], [1, 1]], [1]), "one for each"),
        (lambda: plots.variogram(), "a model, or both"),
        (lambda: plots.variogram(model=ge.Linear(1)), "cutoff="),
        (lambda: plots.profile([0, 1], [0, 1], sites=[0]), "both sites and values"),
    ],
)
def test_bad_input_is_explained_and_leaves_no_figure(call, message):
    before = plt.get_fignums()
    with pytest.raises(ValueError, match=message):
        call()
    assert plt.get_fignums() == before


def test_variogram_shows_the_nugget_and_makes_room_for_a_second_model(ax):
    measured = ge.experimental_variogram([0, 1, 2, 3], [5, 7, 6, 10], lag=1, cutoff=3)
    plots.variogram(measured, ge.Nugget(2) + ge.Linear(1), ax=ax, value_unit="m²", pairs=True)
    dots, curve = ax.lines
    assert dots.get_xydata().tolist() == [[1, 3.5], [2, 2.5], [3, 12.5]]
    assert curve.get_ydata() == pytest.approx(2 + curve.get_xdata())
    assert [text.get_text() for text in ax.texts] == ["3", "2", "1"]
    assert ax.get_ylabel() == "γ(h) (m²)"
    plots.variogram(ge.Linear(10), cutoff=3, ax=ax)
    assert ax.get_ylim()[0] == 0 and ax.get_ylim()[1] >= 30


def test_weights_have_area_sign_and_number(ax):
    plots.weights([[0, 0], [1, 0], [0, 1]], [1.25, -0.25, 0], [1, 1], ax=ax, smallest=0.01)
    discs = ax.collections[0]
    assert discs.get_sizes()[0] == 5 * discs.get_sizes()[1]
    assert [to_hex(colour) for colour in discs.get_facecolors()[:2]] == [plots.SKY, plots.ORANGE]
    assert [text.get_text() for text in ax.texts] == ["1.25", "−0.25"]


def test_sites_are_coloured_by_value(ax):
    plots.sites([[0, 0], [1, 2]], [3, 4], ax=ax, label="Zinc (ppm)")
    dots = ax.collections[0]
    assert (dots.get_offsets().tolist(), dots.get_array().tolist()) == ([[0, 0], [1, 2]], [3, 4])
    assert dots.colorbar.ax.get_ylabel() == "Zinc (ppm)"


def test_profile_band_uses_the_deviation(ax):
    plots.profile([0, 1], [10, 10], [4, -1e-17], ax=ax)
    heights = ax.collections[0].get_paths()[0].vertices[:, 1]
    assert (heights.min(), heights.max()) == pytest.approx((6.08, 13.92))


def test_validation_charts_lose_no_site(ax):
    result = ge.cross_validate([0, 1, 2], [1, 50, 3], ge.Linear(1))
    plots.validation(result, ax=ax)
    assert ax.lines[-1].get_xydata() == pytest.approx(np.array([[50, 1], [2, 50], [50, 3]]))
    bars = plots.standardised_errors(result).patches[0].get_data()
    shares = bars.values * np.diff(bars.edges)
    assert sorted(shares[[0, -1]]) == pytest.approx([1 / 3, 2 / 3])
