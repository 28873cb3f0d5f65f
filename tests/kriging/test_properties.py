"""The theorems, for each variant, in one to three dimensions, from all the sites and from the nearest."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import ortho_group

import geostat_edu as ge
from geostat_edu.kriging import _solve
from tests.kriging.plain import bordered, nearest, quadratic_terms, survey

MODEL = ge.Nugget(0.1) + ge.Exponential(1, 3)
VARIANTS = {
    "simple": partial(ge.simple_kriging, mean=0),
    "ordinary": ge.ordinary_kriging,
    "quadratic": partial(ge.universal_kriging, degree=2),
}


@pytest.fixture(params=[(name, count) for name in VARIANTS for count in (None, 15)], ids=str)
def krige(request):
    return partial(VARIANTS[request.param[0]], neighbours=request.param[1])


@pytest.mark.parametrize("dimension", [1, 2, 3])
class TestEveryVariant:
    def test_is_exact_even_with_a_nugget(self, krige, dimension):
        sites, values, _ = survey(dimension)
        result = krige(sites, values, sites, MODEL)
        assert_allclose(result.estimate, values)
        assert ((result.variance >= 0) & (result.variance < 1e-12)).all()

    def test_ignores_moving_turning_reordering_and_units(self, krige, dimension):
        sites, values, targets = survey(dimension)
        turn = ortho_group.rvs(dimension, random_state=1) if dimension > 1 else -np.eye(1)
        shift, order = [500_000, 9_000_000, 300][:dimension], np.random.default_rng(2).permutation(30)
        here = krige(sites, values, targets, MODEL)
        there = krige(
            1000 * sites[order] @ turn + shift,
            1e-6 * values[order],
            1000 * targets @ turn + shift,
            1e-12 * (ge.Nugget(0.1) + ge.Exponential(1, 3000)),
        )
        assert_allclose(
            [1e6 * there.estimate, 1e12 * there.variance], [here.estimate, here.variance], rtol=1e-8
        )

    def test_reports_the_mean_square_error_of_its_weights(self, krige, dimension):
        sites, values, targets = survey(dimension)
        result = krige(sites, values, targets, MODEL)
        w, among, across = (
            result.weights,
            MODEL.covariance_between(sites),
            MODEL.covariance_between(targets, sites),
        )
        assert_allclose(result.estimate, w @ values)
        assert_allclose(result.variance, MODEL.sill + np.vecdot(w, w @ among - 2 * across))

    def test_a_block_is_the_mean_of_its_points(self, krige, dimension):
        sites, values, targets = survey(dimension, count=15)
        block = ge.Blocks(targets[:1], size=2, points=3)
        points = krige(sites, values, targets[0] + block.offsets[0], MODEL)
        assert krige(sites, values, block, MODEL).estimate[0] == pytest.approx(points.estimate.mean())


def test_scaling_the_model_scales_only_the_variance(krige):
    sites, values, targets = survey()
    once, seven = (krige(sites, values, targets, factor * MODEL) for factor in (1, 7))
    assert_allclose([seven.estimate, seven.variance], [once.estimate, 7 * once.variance])


def test_several_data_sets_are_kriged_alike(krige):
    sites, values, _ = survey()
    grid = ge.Grid([1, 2, 3], [4, 5])
    both = krige(sites, np.column_stack([values, values**2]), grid, MODEL, variance=False)
    assert both.estimate.shape == (2, 3, 2)
    assert both.estimate[1, 2, 1] == pytest.approx(krige(sites, values**2, [3, 5], MODEL).estimate[0])


@pytest.mark.parametrize("neighbours", [None, 12])
@pytest.mark.parametrize("model", [MODEL, ge.Power(1, 1.7), ge.ThinPlate(1) + ge.Nugget(0.1)], ids=repr)
def test_the_bordered_system_is_what_is_solved(model, neighbours):
    sites, values, targets = survey()
    result = ge.universal_kriging(sites, values, targets, model, degree=2, neighbours=neighbours)
    assert_allclose(result.weights @ quadratic_terms(sites), quadratic_terms(targets))
    for index, target in enumerate(targets):
        rows = nearest(sites, target, neighbours)
        near = sites[rows]
        w, mu, variance = bordered(
            model.between(near),
            quadratic_terms(near),
            model.between(near, [target]),
            quadratic_terms([target]),
        )
        assert_allclose(
            [*result.weights[index, rows], *result.multipliers[index], result.variance[index]],
            [*w, *mu, variance],
            atol=1e-8,
        )


@pytest.mark.parametrize("name", VARIANTS)
def test_the_matrix_on_request_is_the_one_that_the_weights_solve(name):
    result = VARIANTS[name](*survey(), MODEL, error_variance=0.2)
    assert_allclose(
        np.hstack([result.weights, result.multipliers]) @ result.matrix, result.right_hand_side, atol=1e-10
    )
    assert result.matrix[0, 0] == pytest.approx(1.3 if name == "simple" else -0.2)


def test_the_dual_form_is_the_same_surface():
    sites, values, targets = survey()
    surface = ge.dual_kriging(sites, values, MODEL, degree=2)
    expected = ge.universal_kriging(sites, values, targets, MODEL, degree=2).weights @ values
    by_hand = (
        MODEL.between(targets, sites) @ surface.coefficients
        + quadratic_terms(targets) @ surface.drift_coefficients
    )
    assert_allclose([surface(targets), by_hand], [expected, expected])
    known = ge.dual_kriging(sites, values, MODEL, mean=5)
    assert_allclose(known(targets), 5 + MODEL.covariance_between(targets, sites) @ known.coefficients)


def test_coordinates_as_external_drift_are_a_plane():
    sites, values, _ = survey()
    grid = ge.Grid([1, 2, 3], [4, 5])
    external = ge.external_drift_kriging(
        sites, values, grid, MODEL, sites, grid.points.reshape(2, 3, 2), neighbours=9
    )
    assert_allclose(
        external.estimate, ge.universal_kriging(sites, values, grid, MODEL, neighbours=9).estimate
    )


@pytest.mark.parametrize("neighbours", [None, 4])
def test_plots_of_any_shape_to_plots_and_to_points(neighbours):
    rng, model = np.random.default_rng(3), ge.Spherical(1, 8)
    clouds = [
        centre + rng.normal(0, 0.3, (size, 2)) for size, centre in enumerate(rng.uniform(0, 10, (7, 2)), 2)
    ]
    plots, values = ge.Blocks.from_points(clouds[:6]), rng.normal(size=6)
    for cloud, target in [(clouds[6], ge.Blocks.from_points(clouds[6:])), (clouds[6][:1], clouds[6][:1])]:
        rows = nearest(plots.centres, cloud.mean(axis=0), neighbours)
        among = np.array([[model.between(clouds[i], clouds[j]).mean() for j in rows] for i in rows])
        across = [model.between(clouds[i], cloud).mean() for i in rows]
        w, _, variance = bordered(among, np.ones((len(rows), 1)), across, 1, model.between(cloud).mean())
        result = ge.ordinary_kriging(plots, values, target, model, neighbours=neighbours)
        assert [*result.estimate, *result.variance] == pytest.approx([w @ values[rows], variance])


@pytest.mark.parametrize("neighbours", [None, 12])
def test_chunks_and_threads_do_not_change_the_answer(neighbours, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    monkeypatch.setattr(_solve, "_BATCH_ENTRIES", 300_000)
    sites, values, _ = survey(count=400)
    targets = np.random.default_rng(1).uniform(0, 10, (10_100, 2))
    whole = ge.ordinary_kriging(sites, values, targets, MODEL, neighbours=neighbours)
    few = ge.ordinary_kriging(sites, values, targets[::281], MODEL, neighbours=neighbours)
    assert_allclose([whole.estimate[::281], whole.variance[::281]], [few.estimate, few.variance])


@pytest.mark.parametrize(("dimension", "sectors"), [(1, 2), (2, 4), (2, 8), (3, 8)])
@pytest.mark.parametrize(("count", "radius"), [(None, None), (5, None), (None, 4), (7, 4)])
@pytest.mark.parametrize("by_sector", [False, True])
def test_neighbourhoods_follow_their_rules(dimension, sectors, count, radius, by_sector):
    sites, values, targets = survey(dimension, count=150)
    rules = ge.Neighbourhood(count, radius, *((sectors, 3) if by_sector else ()))
    weights = ge.ordinary_kriging(sites, values, targets, MODEL, neighbours=rules).weights
    for target, row in zip(targets, weights, strict=True):
        chosen, seen = [], []
        for index in nearest(sites, target, None):
            lag = sites[index] - target
            sector = (
                np.degrees(np.arctan2(*lag)) % 360 // (360 / sectors) if dimension == 2 else tuple(lag > 0)
            )
            seen.append(sector)
            if np.linalg.norm(lag) <= (radius or np.inf) and (not by_sector or seen.count(sector) <= 3):
                chosen.append(index)
        assert rules.select(sites, target).tolist() == chosen[:count]
        assert np.flatnonzero(row).tolist() == sorted(chosen[:count])


def test_ties_between_neighbours_do_not_depend_on_the_order_of_rows():
    sites, rng = ge.Grid(range(8), range(8)).points, np.random.default_rng(0)
    values, order = rng.normal(size=64), rng.permutation(64)
    first, second = (
        ge.ordinary_kriging(sites[rows], values[rows], sites + 0.5, MODEL, neighbours=6)
        for rows in (slice(None), order)
    )
    assert_allclose(first.estimate, second.estimate)
