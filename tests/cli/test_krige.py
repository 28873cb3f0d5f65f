import re

import numpy as np
import pytest
import rasterio
from matplotlib.image import imread

import geostat_edu as ge
from geostat_edu.cli import _mapping, main
from geostat_edu.data.datasets import _SETS

MEUSE = _SETS / "meuse.csv"
MODEL = "Nugget(20000) + Spherical(sill=130000, scale=900)"


@pytest.fixture
def krige(tmp_path, monkeypatch, capsys):
    """Run the command in an empty folder, and return its exit code and what it printed."""
    monkeypatch.chdir(tmp_path)

    def krige(*arguments):
        try:
            code = main(["krige", *map(str, arguments)])
        except SystemExit as stop:
            code = stop.code
        printed = capsys.readouterr()
        return code, printed.err or printed.out

    return krige


def save(name, header, *columns):
    np.savetxt(name, np.column_stack(columns), fmt="%.17g", delimiter=",", header=header, comments="")


def load(name="map.csv"):
    return np.loadtxt(name, delimiter=",", skiprows=1)


def pasted_model(printed):
    return eval(re.search("model = (.*)", printed)[1], {"ge": ge})


@pytest.mark.parametrize(
    ("options", "degree"), [([], 0), (["--drift", "quadratic", "--model", "gaussian"], 2)]
)
def test_the_printed_model_reproduces_the_map_and_the_scores(krige, tmp_path, options, degree):
    code, printed = krige(MEUSE, "--value", "ZINC", "--out", "map.csv", "--cell", 200, *options)
    assert code == 0 and "x = x, y = y, value = zinc" in printed
    assert (tmp_path / "map.csv").read_text(encoding="utf-8").startswith("x,y,estimate,variance\n")
    meuse, model, rows = ge.data.meuse(), pasted_model(printed), load()
    expected = ge.universal_kriging(meuse.sites, meuse["zinc"], rows[:, :2], model, degree=degree)
    np.testing.assert_allclose(rows[:, 2:].T, [expected.estimate, expected.variance], rtol=1e-9)
    assert np.all(rows[:, :2].min(0) <= meuse.sites.min(0)) and np.all(
        rows[:, :2].max(0) >= meuse.sites.max(0)
    )
    assert f"{ge.cross_validate(meuse.sites, meuse['zinc'], model, degree=degree).rmse:.4g}" in printed


def test_targets_keep_their_order_and_carry_an_external_drift(krige):
    meuse, grid = ge.data.meuse(), ge.data.meuse_grid()
    rows = [900, 5, 5, 2000]
    save("cells.csv", "Dist,Northing,Easting", grid["dist"][rows], grid["y"][rows], grid["x"][rows])
    options = "--targets", "cells.csv", "--drift", "dist", "--model", MODEL, "--neighbours", 20
    _, printed = krige(MEUSE, "--value", "zinc", "--out", "map.csv", *options)
    given = (
        meuse.sites,
        meuse["zinc"],
        grid.sites[rows],
        pasted_model(printed),
        meuse["dist"],
        grid["dist"][rows],
    )
    expected = ge.external_drift_kriging(*given, neighbours=20)
    np.testing.assert_allclose(
        load(), np.column_stack([grid.sites[rows], expected.estimate, expected.variance])
    )


def test_a_survey_moved_onto_the_date_line_gives_the_same_map(krige):
    survey = ge.data.terrain_survey()
    maps = []
    for shift in (0, -95.7):
        save(
            "in.csv",
            "Latitude,Longitude,h",
            survey["lat"],
            (survey["lon"] + shift + 180) % 360 - 180,
            survey["height"],
        )
        save("at.csv", "lon,lat", (np.array([-84.31, -84.29]) + shift + 180) % 360 - 180, [36.55, 36.56])
        assert krige("in.csv", "--out", "map.csv", "--targets", "at.csv")[0] == 0
        maps.append(load())
    np.testing.assert_allclose(maps[0][:, 1:], maps[1][:, 1:], rtol=1e-5, atol=1e-9)
    assert maps[0][1, 2] == pytest.approx(808)  # this target is a site, but for rounding
    np.testing.assert_allclose(maps[1][:, 0], [179.99, -179.99])

    for name in ("map.csv", "map.tif"):
        assert krige("in.csv", "--out", name, "--cell", 500)[0] == 0
    rows = load()
    assert len(rows) < 300 and np.all((np.abs(rows[:, 0]) > 179.9) & (np.abs(rows[:, 0]) <= 180))
    with rasterio.open("map.tif") as raster:
        assert raster.crs.to_epsg() == 4326 and raster.bounds.left < 180 < raster.bounds.right
        rows[:, 0] = (rows[:, 0] - raster.bounds.left) % 360 + raster.bounds.left
        np.testing.assert_allclose(list(raster.sample(rows[:, :2])), rows[:, 2:])


def test_a_large_survey_gets_a_neighbourhood_and_is_told(krige, monkeypatch):
    monkeypatch.setattr(_mapping, "_SAMPLE", 3000)
    monkeypatch.setattr(_mapping, "_TARGETS_A_STEP", 50)
    ground = ge.data.olinda()
    sites, heights = ground.grid.points[::2], ground.heights.ravel()[::2]
    save("in.csv", "x,y,z", sites, heights)
    _, printed = krige("in.csv", "--out", "map.csv", "--cell", 1000)
    assert (
        "moving neighbourhood of the nearest 32" in printed
        and "holding out" in printed
        and "% done" in printed
    )
    expected = ge.ordinary_kriging(sites, heights, load()[:, :2], pasted_model(printed), neighbours=32)
    np.testing.assert_allclose(load()[:, 2], expected.estimate, atol=1e-8)


@pytest.mark.slow
def test_the_picture_takes_a_column_name_as_text(krige):
    meuse = ge.data.meuse()
    save("in.csv", r"x,y,$\nonsense$", meuse.sites, meuse["zinc"])
    assert krige("in.csv", "--out", "map.asc", "--cell", 200, "--picture", "map.png")[0] == 0
    pixels = imread("map.png")
    quarters = [part for half in np.array_split(pixels, 2) for part in np.array_split(half, 2, axis=1)]
    assert all(np.ptp(quarter[..., :3], axis=2).max() > 0.3 for quarter in quarters)  # each has colour


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--value", "gold"], "no column 'gold'.*zinc.*--value"),
        (["--out", "in.csv"], "overwrite the input"),
        (["--out", "new/../in.csv"], "overwrite the input"),
        (["--out", "in.csv/map.csv"], "cannot be written"),
        (["--out", "map.xlsx"], "must end in"),
        (["--picture", "map.doc"], "--picture"),
        (["--cell", "-1"], "not a positive number"),
        (["--cell", "1e-300"], "more than 10,000,000 cells"),
        (["--neighbours", "0"], "--neighbours"),
        (["--model", "cubist"], "no model 'cubist'"),
        (["--model", "Spherical(1)"], "scale"),
        (["--model", "Spherical(-1, 5)"], "sill"),
        (["--model", "open('made', 'w')"], "no model 'open'"),
        (["--model", "Nugget(open('made', 'w').close())"], "neither a model nor a number"),
        (["--model", "zonal"], "cannot be fitted"),
        (["--drift", "quadratic", "--neighbours", "3"], "more --neighbours"),
        (["--drift", "dist"], "--targets"),
        (["--targets", "none.csv"], "no file none.csv"),
        (["--targets", "in.csv", "--out", "map.tif"], "needs a grid"),
        (["--encoding", "klingon"], "no encoding"),
        (["--encoding", "hex"], "no encoding"),
        (["--x", "x"], "both --x and --y"),
        (["--degrees"], "line 2: .*--no-degrees"),
        (["--colour"], "unrecognized"),
    ],
)
def test_a_mistake_gets_one_line_and_writes_nothing(krige, tmp_path, options, message):
    (tmp_path / "in.csv").write_bytes(MEUSE.read_bytes())
    code, printed = krige("in.csv", "--value", "zinc", "--out", "map.csv", *options)
    assert code != 0 and re.search(message, printed) and printed.count("\n") == 1
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [MEUSE.read_bytes()]


def test_a_second_raster_does_not_overwrite_the_input(krige, tmp_path):
    (tmp_path / "map_variance.asc").write_bytes((_SETS / "olinda.asc").read_bytes())
    code, printed = krige("map_variance.asc", "--out", "map.asc")
    assert code == 1 and "overwrite the input" in printed


def test_the_option_that_a_message_names_settles_it(krige, tmp_path):
    options = "--value", "zinc", "--out", "map.csv", "--cell", 500
    krige(MEUSE, *options)
    clean = load()
    (tmp_path / "in.csv").write_bytes(MEUSE.read_bytes() + b"180000,331000,1,1,1,-1e30,1,1\n")
    code, printed = krige("in.csv", *options)
    assert code == 1 and "line 157" in printed
    assert krige("in.csv", *options, re.search(r"--missing[^,]+", printed)[0])[0] == 0
    np.testing.assert_array_equal(load(), clean)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[500, 0, 1], [501, 1, 2]], "at least 3"),
        ([[500 + i, i * i % 7, 5] for i in range(30)], "do not vary"),
    ],
)
def test_a_survey_that_cannot_give_a_model_says_why(krige, rows, message):
    save("in.csv", "x,y,z", rows)
    code, printed = krige("in.csv", "--out", "map.csv")
    assert code == 1 and message in printed
