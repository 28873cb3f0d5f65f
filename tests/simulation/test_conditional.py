"""Conditional draws pass through the data, and scatter around kriging by the kriging deviation."""

import numpy as np
import pytest
from scipy import stats

import geostat_edu as ge

RNG = np.random.default_rng(1)
SITES, VALUES = RNG.uniform(0, 10, (12, 2)), RNG.normal(5, 1, 12)
GRID = ge.Grid(np.linspace(0, 10, 9), np.linspace(0, 10, 8))
MODEL = ge.Nugget(0.1) + ge.Exponential(1, 3, azimuth=60, ratio=0.5)


def assert_scatters_as(draws, kriged):
    """Five and a half standard errors at every target."""
    count = len(draws)
    errors = (draws - kriged.estimate) / np.sqrt(kriged.variance)
    assert np.abs(errors.mean(axis=0)).max() < 5.5 / np.sqrt(count)
    assert np.abs(errors.std(axis=0) - 1).max() < 5.5 / np.sqrt(2 * count)


@pytest.mark.parametrize("method", ["cholesky", "fft", "sequential"])
@pytest.mark.parametrize("model", [MODEL, ge.Power(1, 1.2), ge.Gaussian(1, 4)], ids=repr)
@pytest.mark.filterwarnings("error")
def test_ordinary(method, model):
    values = ge.simulate(SITES, model, seed=1)[0]
    draws = ge.simulate(GRID, model, 1500, 2, sites=SITES, values=values, method=method)
    assert_scatters_as(draws, ge.ordinary_kriging(SITES, values, GRID, model))


@pytest.mark.parametrize(
    ("kriging", "model", "options"),
    [
        ("simple_kriging", MODEL, {"mean": 3}),
        ("universal_kriging", MODEL, {"degree": 2}),
        ("universal_kriging", ge.ThinPlate(1), {"degree": 1}),
        ("ordinary_kriging", MODEL, {"error_variance": np.linspace(0, 2, 12)}),
        ("ordinary_kriging", MODEL, {"neighbours": 4}),
    ],
)
@pytest.mark.parametrize("targets", [GRID, ge.Blocks(GRID, size=2, points=2)], ids=["points", "blocks"])
def test_the_variants_of_kriging(kriging, model, options, targets):
    draws = ge.simulate(targets, model, 2000, 3, sites=SITES, values=VALUES, **options)
    assert_scatters_as(draws, getattr(ge, kriging)(SITES, VALUES, targets, model, **options))


def test_the_covariance_between_targets_is_that_of_the_conditional_normal_law():
    targets = np.array([[1, 1], [1.5, 1.2], [9, 3]])
    cross = MODEL.covariance_between(targets, SITES)
    law = MODEL.covariance_between(targets) - cross @ np.linalg.solve(
        MODEL.covariance_between(SITES), cross.T
    )
    draws = ge.simulate(targets, MODEL, 40_000, 4, sites=SITES, values=VALUES, mean=5)
    np.testing.assert_allclose(np.cov(draws.T), law, atol=0.03)


@pytest.mark.parametrize("method", ["cholesky", "fft", "turning_bands", "sequential"])
@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("scores", [False, True])
def test_draws_pass_through_the_data_on_nodes_despite_a_nugget(method, dimension, scores):
    grid = ge.Grid(*[np.arange(6) * 0.1 + 500_000] * dimension)
    sites, values = np.vstack([grid.points[[4, 1]], grid.points[2] + 0.03]), [3, 8, 1]
    model = ge.Nugget(0.3) + ge.Spherical(1, 0.3)
    draws = ge.simulate(grid, model, 2, 5, sites=sites, values=values, method=method, normal_scores=scores)
    np.testing.assert_allclose(draws.reshape(2, -1)[:, [4, 1]], [[3, 8]] * 2, atol=1e-8)


@pytest.mark.parametrize(("method", "count"), [("auto", 200), ("turning_bands", 40)])
def test_sites_are_not_snapped_to_the_grid(method, count):
    """Moving the sites to their nodes would take away most of the spread at those nodes."""
    rng = np.random.default_rng(6)
    grid, model = ge.Grid(range(50), range(50)), ge.Nugget(0.01) + ge.Exponential(1, 8)
    sites, values = rng.uniform(0, 49, (150, 2)), rng.normal(size=150)
    draws = ge.simulate(grid, model, count, 6, sites=sites, values=values, method=method)
    kriged = ge.ordinary_kriging(sites, values, grid, model)
    squares = (draws - kriged.estimate) ** 2 / kriged.variance
    column, row = np.rint(sites).astype(int).T
    assert squares.mean() == pytest.approx(1, abs=0.35 / np.sqrt(count))
    assert squares[:, row, column].mean() == pytest.approx(1, abs=0.6 / np.sqrt(count))


@pytest.mark.slow
def test_a_small_map_far_from_the_sites():
    grid = ge.Grid(np.linspace(40, 40.1, 50), np.linspace(0, 0.1, 45))
    draws = ge.simulate(grid, MODEL, 400, 7, sites=SITES, values=VALUES)
    assert_scatters_as(draws, ge.ordinary_kriging(SITES, VALUES, grid, MODEL))


def test_two_values_at_one_site_need_a_measurement_error():
    survey = {"sites": [0, 1, 0], "values": [1, 2, 3]}
    with pytest.raises(ValueError, match="error_variance"):
        ge.simulate([0, 0.5], ge.Linear(1), **survey)
    draws = ge.simulate([0, 0.5], ge.Linear(1), 3000, 8, error_variance=0.5, **survey)
    assert_scatters_as(
        draws, ge.ordinary_kriging(targets=[0, 0.5], model=ge.Linear(1), error_variance=0.5, **survey)
    )


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (MODEL, {"values": VALUES[1:]}, "values has 11 rows"),
        (MODEL, {"sites": SITES[:, 0]}, "coordinates"),
        (MODEL, {"mean": 1, "degree": 1}, "not both"),
        (MODEL, {"error_variance": -1}, "negative"),
        (ge.Linear(1), {"mean": 1}, "sill|bounded"),
    ],
)
def test_bad_data_are_explained(model, options, message):
    with pytest.raises(ValueError, match=message):
        ge.simulate(GRID, model, **{"sites": SITES, "values": VALUES} | options)


def test_normal_scores_are_the_quantiles_of_the_mean_ranks():
    values = np.array([5, 1, 5, 40, 2, 5, 0.5])
    transform = ge.normal_scores(values)
    np.testing.assert_allclose(transform.scores, stats.norm.ppf((stats.rankdata(values) - 0.5) / 7))
    np.testing.assert_allclose(transform.back(transform.scores), values)
    np.testing.assert_allclose(transform.forward(values), transform.scores)
    np.testing.assert_allclose(transform.back(transform.forward([0.7, 33])), [0.7, 33])
    np.testing.assert_allclose(transform.back([-9, 9]), [0.5, 40])
    np.testing.assert_allclose(ge.normal_scores(values, bounds=(0, 90)).back([-9, 9]), [0, 90], atol=1e-9)
    weighted = ge.normal_scores([1, 5], weights=[1, 3]).scores
    np.testing.assert_allclose(weighted, ge.normal_scores([1, 5, 5, 5]).scores[:2])
    assert ge.normal_scores([4, 4]).back([-1, 2]).tolist() == [4, 4]


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([], {}, "empty"),
        ([1, np.nan], {}, "row 1"),
        ([1, 2], {"weights": [1, 0]}, "row 1"),
        ([1, 2], {"bounds": (0, 1.5)}, "around the data"),
    ],
)
def test_bad_normal_scores_are_explained(values, options, message):
    with pytest.raises(ValueError, match=message):
        ge.normal_scores(values, **options)


def test_a_spike_of_equal_values_keeps_its_share():
    transform = ge.normal_scores(np.r_[np.zeros(60), np.arange(1, 41)])
    evenly = stats.norm.ppf((np.arange(10_000) + 0.5) / 10_000)
    assert np.mean(transform.back(evenly) == 0) == pytest.approx(0.6, abs=0.006)


def test_normal_scores_give_the_draws_the_histogram_of_the_data():
    values = np.random.default_rng(9).lognormal(size=200)
    options = {"sites": np.arange(200), "values": values, "normal_scores": True, "mean": 0}
    draws = ge.simulate(np.arange(300, 500), ge.Spherical(1, 0.5), 100, 9, **options)
    assert stats.ks_2samp(draws.ravel(), values).statistic < 0.02
    blocks = ge.simulate(ge.Blocks([400], size=100, points=100), ge.Spherical(1, 0.5), 200, 9, **options)
    assert blocks.mean() == pytest.approx(values.mean(), rel=0.05)
