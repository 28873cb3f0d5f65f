import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import geostat_edu as ge

MEUSE = ge.data.meuse()
LOG_ZINC = np.log(MEUSE["zinc"])


def survey(count, dimension, seed=0):
    generator = np.random.default_rng(seed)
    sites = generator.uniform(0, 100, (count, dimension))
    return sites, generator.normal(size=count) + np.sin(sites[:, 0] / 15)


def all_pairs(sites, values):
    i, j = np.triu_indices(len(sites), 1)
    return sites[i] - sites[j], (values[i] - values[j]) ** 2 / 2


def assert_matches_plain_version(v, lags, halves, lag, cutoff):
    h = np.linalg.norm(lags, axis=1)
    masks = {k: ((k - 1) * lag < h) & (h <= min(k * lag, cutoff)) for k in range(1, int(cutoff / lag) + 2)}
    masks = {k: mask for k, mask in masks.items() if mask.any()}
    assert_array_equal(v.classes, list(masks))
    assert_array_equal(v.pairs, [mask.sum() for mask in masks.values()])
    assert_allclose(v.distance, [h[mask].mean() for mask in masks.values()], rtol=1e-11)
    assert_allclose(v.gamma, [halves[mask].mean() for mask in masks.values()], rtol=1e-11)


@pytest.mark.parametrize(
    ("key", "options"),
    [
        ("variogram", {}),
        ("variogram_cressie", {"estimator": "cressie"}),
        ("variogram_azimuth_45", {"azimuth": 45, "tolerance": 22.5}),
        ("variogram_residual_sqrt_dist", {"drift": np.sqrt(MEUSE["dist"])}),
    ],
)
def test_equals_gstat(gstat, key, options):
    v = ge.experimental_variogram(MEUSE.sites, LOG_ZINC, lag=100.5, cutoff=1507.5, **options)
    for column, expected in gstat[key].items():
        assert_allclose(getattr(v, column), expected, rtol=1e-10)


def test_cross_variogram_equals_gstat(gstat):
    jura = ge.data.jura_train()
    v = ge.cross_variogram(jura.sites, jura["Cd"], jura["Zn"], lag=0.1503, cutoff=1.503)
    for column, expected in gstat["jura_cross_variogram"].items():
        assert_allclose(getattr(v, column), expected, rtol=1e-10)


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize(("lag", "cutoff"), [(5, 40), (7, 31), (0.05, 2), (60, 600)])
def test_tiles_give_what_all_pairs_give(dimension, lag, cutoff):
    sites, values = survey(400, dimension)
    sites[50:110] = sites[0]  # more coincident sites than a tile has rows
    v = ge.experimental_variogram(sites, values, lag, cutoff + 0.0)
    assert_matches_plain_version(v, *all_pairs(sites, values), lag, cutoff)


def test_a_dipping_cone_in_three_dimensions():
    sites, values = survey(200, 3)
    lags, halves = all_pairs(sites, values)
    east_and_up = np.array([np.sqrt(3) / 2, 0, 0.5])
    inside = abs(lags @ east_and_up) >= np.cos(np.radians(20)) * np.linalg.norm(lags, axis=1)
    v = ge.experimental_variogram(sites, values, 10, 60, azimuth=90, dip=30, tolerance=20)
    assert_matches_plain_version(v, lags[inside], halves[inside], 10, 60)


def test_directions_share_out_the_pairs():
    sites, values = survey(200, 2)
    whole = ge.experimental_variogram(sites, values, 10, 50)
    parts = ge.directional_variograms(sites, values, 10, 50)
    assert_array_equal(sum(v.pairs for v in parts), whole.pairs)
    assert_allclose(sum(v.pairs * v.gamma for v in parts), whole.pairs * whole.gamma)


@pytest.mark.parametrize(("step", "origin"), [(1, 0), (0.1, 0), (0.3, 1000), (25, 9e6)])
def test_a_pair_on_the_edge_of_a_class_belongs_to_the_lower_one(step, origin):
    v = ge.experimental_variogram(origin + step * np.arange(50), np.arange(50), step, 7 * step)
    assert_array_equal(v.pairs, 49 - np.arange(7))
    assert_allclose(v.gamma, np.arange(1, 8) ** 2 / 2)


def test_moving_turning_reordering_and_changing_units():
    sites, values = survey(150, 2)
    v = ge.experimental_variogram(sites, values, 8, 48, azimuth=10, degree=2)
    c, s = np.cos(np.radians(35)), np.sin(np.radians(35))
    moved = 3 * sites @ [[c, -s], [s, c]] + [5e5, 9e6]
    w = ge.experimental_variogram(moved[::-1], 2 * values[::-1] + 7, 24, 144, azimuth=45, degree=2)
    assert_array_equal(w.pairs, v.pairs)
    assert_allclose(w.distance, 3 * v.distance)
    assert_allclose(w.gamma, 4 * v.gamma)


def test_residuals_do_not_see_the_drift():
    sites, values = survey(100, 2)
    x, y = sites.T
    external = np.column_stack([np.sqrt(x), np.cos(y)])
    options = {"degree": 2, "drift": external}
    bent = ge.experimental_variogram(sites, values + x * y - y**2 + external @ [3, 4], **options)
    assert_allclose(bent.gamma, ge.experimental_variogram(sites, values, **options).gamma)
    assert not ge.experimental_variogram(sites, x * y, degree=2).gamma.any()


def test_defaults():
    v = ge.experimental_variogram(MEUSE.sites, LOG_ZINC)
    assert v.cutoff == pytest.approx(np.hypot(181390 - 178605, 333611 - 329714) / 3)
    assert len(v.gamma) == 15
    assert ge.experimental_variogram(MEUSE.sites, LOG_ZINC, lag=500).cutoff == 2000
    assert ge.experimental_variogram([0, 1], [0, 2]).gamma.tolist() == [2]


def test_lists_and_pandas_columns_work_and_nothing_is_changed():
    sites, values = survey(40, 2)
    sites.flags.writeable = values.flags.writeable = False
    frame = pd.DataFrame({"x": sites[:, 0], "y": sites[:, 1], "z": values}, index=range(40, 0, -1))
    expected = ge.experimental_variogram(sites, values, degree=1).gamma
    assert_allclose(ge.experimental_variogram(frame[["x", "y"]], frame.z, degree=1).gamma, expected)
    assert_allclose(ge.experimental_variogram(sites.tolist(), list(values), degree=1).gamma, expected)


def test_cloud_holds_each_pair_once():
    sites, values = survey(30, 3)
    lags, halves = all_pairs(sites, values)
    near = np.linalg.norm(lags, axis=1) <= 50
    assert_allclose(ge.variogram_cloud(sites, values).gamma, halves)
    cloud = ge.variogram_cloud(sites, values, cutoff=50)
    assert_allclose(cloud.gamma, halves[near])
    assert_allclose(sites[cloud.first] - sites[cloud.second], lags[near])
    assert_allclose(cloud.distance, np.linalg.norm(lags[near], axis=1))


def test_map_is_a_two_dimensional_histogram_of_the_lags():
    sites, values = survey(300, 2)
    lags, halves = all_pairs(sites, values)
    dx, dy = np.concatenate([lags, -lags]).T
    edges = np.arange(-35, 36, 10)
    pairs = np.histogram2d(dy, dx, [edges, edges])[0]
    result = ge.variogram_map(sites, values, lag=10, cutoff=30)
    assert_allclose(
        result.gamma, np.histogram2d(dy, dx, [edges, edges], weights=np.tile(halves, 2))[0] / pairs
    )
    pairs[3, 3] /= 2
    assert_array_equal(result.pairs, pairs)
    assert_array_equal(result.x, np.arange(-30, 31, 10))


def test_memory_does_not_grow_with_the_pairs():
    sites, values = survey(5000, 2)  # their distances alone would take 100 MB
    tracemalloc.start()
    v = ge.experimental_variogram(sites, values, 10, 150)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert v.pairs.sum() == 5000 * 4999 // 2
    assert peak < 30e6


LINE, PLANE = survey(20, 1), survey(20, 2)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([0, 1, 2], [1, np.nan, 2]), {}, "values.*row 1"),
        (([0, 1, np.inf], [1, 0, 2]), {}, "sites.*row 2"),
        (([0, 1, 2], [1, 2]), {}, "values has 2 rows"),
        (([], []), {}, "empty"),
        ((PLANE[0].T, PLANE[1]), {}, "column_stack"),
        (([3, 3], [1, 2]), {}, "two distinct"),
        (PLANE, {"lag": -1}, "lag"),
        (PLANE, {"lag": 50, "cutoff": 5}, "swap"),
        (PLANE, {"lag": 1e-6}, "units"),
        (PLANE, {"cutoff": 1e-3}, "No pair"),
        (PLANE, {"tolerance": 10}, "azimuth"),
        (PLANE, {"azimuth": 0, "tolerance": 120}, "half-angle"),
        (PLANE, {"dip": 10}, "three dimensions"),
        (LINE, {"azimuth": 10}, "one direction"),
        (PLANE, {"estimator": "median"}, "cressie"),
        (PLANE, {"degree": 5}, "no residual"),
        (PLANE, {"drift": np.ones(20)}, "cannot carry"),
        ((np.tile(LINE[0], 2), LINE[1]), {"degree": 1}, "cannot carry"),
    ],
)
def test_bad_input(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        ge.experimental_variogram(*arguments, **options)


def test_a_cloud_too_large_is_refused():
    with pytest.raises(ValueError, match="cutoff="):
        ge.variogram_cloud(*survey(6000, 2))
