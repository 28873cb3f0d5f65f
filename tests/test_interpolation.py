import tracemalloc
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import griddata

import geostat_edu as ge

EXACT = [
    ge.nearest_neighbour,
    ge.piecewise_linear,
    ge.inverse_distance,
    partial(ge.inverse_distance, neighbours=4),
]
METHODS = [*EXACT, partial(ge.trend_surface, degree=2)]
every_dimension = pytest.mark.parametrize("dimension", [1, 2, 3])


def survey(dimension):
    """Sites, values, and targets inside the sites' hull."""
    rng = np.random.default_rng(dimension)
    sites = rng.uniform(0, 100, (30, dimension))
    return sites, rng.normal(size=30), rng.dirichlet(np.full(30, 0.1), 12) @ sites


def test_the_least_squares_line_through_four_points():
    line = ge.trend_surface([-1, 4, 3, 10], [6, 0, 1, 12], [0, 1])
    assert_allclose(line.coefficients, [2.104839, 0.661290], atol=1e-6)
    assert_allclose(line.estimate, [2.104839, 2.766129], atol=1e-6)


def test_inverse_distance_equals_gstat(gstat):
    meuse, targets = ge.data.meuse(), np.column_stack([gstat["targets"]["x"], gstat["targets"]["y"]])
    result = ge.inverse_distance(meuse.sites, np.log(meuse["zinc"]), targets)
    assert_allclose(result.estimate, gstat["idw_power_2"]["estimate"], rtol=0, atol=1e-8)


@every_dimension
@pytest.mark.parametrize("method", METHODS)
def test_weights_sum_to_one_and_give_the_estimate(method, dimension):
    sites, values, targets = survey(dimension)
    result = method(sites, values, targets, weights=True)
    assert_allclose(result.weights.sum(axis=1), 1)
    assert_allclose(result.weights @ values, result.estimate)
    assert method(sites, values, targets).weights is None


@every_dimension
@pytest.mark.parametrize("method", EXACT)
def test_exact_at_the_sites(method, dimension):
    sites, values, _ = survey(dimension)
    assert_allclose(method(sites, values, sites, weights=True).weights, np.eye(30), atol=1e-10)


@every_dimension
@pytest.mark.parametrize("method", METHODS)
def test_moving_turning_reordering_and_units_change_nothing(method, dimension):
    sites, values, targets = survey(dimension)
    rng = np.random.default_rng(0)
    turn, order = 3.28 * np.linalg.qr(rng.normal(size=(dimension, dimension)))[0], rng.permutation(30)
    shift = np.array([500_000, 9_000_000, 100])[:dimension]
    moved = method(sites[order] @ turn + shift, values[order], targets @ turn + shift)
    assert_allclose(moved.estimate, method(sites, values, targets).estimate, atol=1e-8)


@every_dimension
def test_against_plain_versions(dimension):
    sites, values, targets = survey(dimension)
    d = np.linalg.norm(targets[:, None] - sites, axis=2)
    assert_array_equal(ge.nearest_neighbour(sites, values, targets).estimate, values[d.argmin(axis=1)])
    assert_allclose(
        ge.piecewise_linear(sites, values, targets).estimate, griddata(sites, values, targets).ravel()
    )
    w = np.where(d <= np.sort(d)[:, [4]], d**-1.5, 0)
    local = ge.inverse_distance(sites, values, targets, power=1.5, neighbours=5)
    assert_allclose(local.estimate, w @ values / w.sum(axis=1))


def test_inverse_distance_runs_from_the_mean_to_the_nearest_neighbour():
    sites, values, targets = survey(2)
    assert_allclose(ge.inverse_distance(sites, values, targets, power=0).estimate, values.mean())
    assert_allclose(ge.inverse_distance(sites, values, sites, power=0).estimate, values)
    steep = ge.inverse_distance(sites * 1e-6, values, targets * 1e-6, power=1e5)
    assert_allclose(steep.estimate, ge.nearest_neighbour(sites, values, targets).estimate)


def test_a_trend_recovers_a_polynomial_on_a_grid():
    sites, grid = survey(2)[0], ge.Grid([0, 40, 90], [10, 20])
    coefficients = np.array([3, -2, 1, 0.5, -0.25, 0.1])

    def polynomial(x, y):
        return np.column_stack([x**0, x, y, x**2, x * y, y**2]) @ coefficients

    trend = ge.trend_surface(sites, polynomial(*sites.T), grid, degree=2, weights=True)
    assert trend.terms == ("1", "x", "y", "x²", "xy", "y²")
    assert_allclose(trend.coefficients, coefficients)
    assert_allclose(trend.residuals, 0, atol=1e-9)
    assert_allclose(trend.estimate, polynomial(*grid.points.T).reshape(2, 3))
    assert trend.weights.shape == (2, 3, 30)


@every_dimension
def test_outside_the_hull_is_nan_with_one_warning_and_a_count(dimension):
    sites, values, targets = survey(dimension)
    targets[[2, 5]] += [[500], [-500]]
    with pytest.warns(UserWarning, match="2 of 12 targets") as caught:
        result = ge.piecewise_linear(sites, values, targets, weights=True)
    assert len(caught) == 1
    assert np.flatnonzero(np.isnan(result.estimate)).tolist() == [2, 5]
    assert np.isnan(result.weights[[2, 5]]).all()


@pytest.mark.parametrize("method", METHODS)
def test_pandas_constants_and_untouched_inputs(method):
    sites, _, targets = survey(2)
    before = sites.copy(), targets.copy()
    assert_allclose(method(pd.DataFrame(sites), pd.Series([7] * 30), targets.tolist()).estimate, 7)
    method(sites, np.ones(30), targets)
    assert_array_equal(np.vstack([sites, targets]), np.vstack(before))


@pytest.mark.parametrize("method", METHODS)
def test_bad_surveys_are_named(method):
    sites, values, targets = survey(2)
    with pytest.raises(ValueError, match=r"values.*row 3"):
        method(sites, np.where(np.arange(30) == 3, np.nan, values), targets)
    with pytest.raises(ValueError, match="column_stack"):
        method(sites.T, values, targets)
    with pytest.raises(ValueError, match="targets"):
        method(sites, values, [[1, 2, 3]])


@pytest.mark.parametrize("method", EXACT)
def test_two_values_at_one_site(method):
    with pytest.raises(ValueError, match=r"1 and 3.*[Aa]verage.*measurement.error"):
        method([0, 5, 9, 5], [1, 2, 3, 4], [5])
    assert method(*ge.average_duplicates([0, 5, 9, 5], [1, 2, 3, 4]), [5]).estimate == pytest.approx(3)


@pytest.mark.parametrize("origin", [(0, 0), (500_000, 9_000_000)])
def test_sites_on_a_line_carry_no_plane_and_no_triangle(origin):
    sites = origin + np.outer(np.arange(8), [0.3, 0.7])
    with pytest.raises(ValueError, match="cannot carry"):
        ge.trend_surface(sites, np.arange(8), sites)
    with pytest.raises(ValueError, match="not on one line"):
        ge.piecewise_linear(sites, np.arange(8), sites)
    with pytest.raises(ValueError, match="10 coefficients"):
        ge.trend_surface(sites, np.arange(8), sites, degree=3)


def test_many_targets_go_in_chunks_and_too_many_weights_are_refused():
    sites, targets = np.arange(1000.0), np.linspace(0, 999, 19_981)
    tracemalloc.start()
    estimate = ge.inverse_distance(sites, sites, targets).estimate
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * sites.size * targets.size / 4
    assert_allclose(estimate[::20], sites, atol=1e-9)
    with pytest.raises(ValueError, match="limit"):
        ge.inverse_distance(sites, sites, np.zeros(300_000), weights=True)
