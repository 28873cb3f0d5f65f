"""Each process's draws against its exact moments, and those moments against independent formulas."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

import geostat_edu as ge
from geostat_edu import processes as p

TIMES = [7, 0, 2, 3, 2, 12]
PLACES = np.array([[0, 0, 0], [0.5, 0.2, 0.1], [0.9, -0.7, 0.6], [0, 0, 0], [2.5, 0, 0]])
CASES = [
    (p.WhiteNoise(2), PLACES, 20_000),
    (p.RandomWalk(1.5, -0.4), TIMES, 20_000),
    (p.RandomWalk(1.5, -0.4, chance=0.8), TIMES, 20_000),
    (p.BrownianMotion(1.5, 0.3), [2.5, -1, 0, -3.5, 0.5], 20_000),
    (p.Autoregressive(0.8, 1), TIMES, 20_000),
    (p.Autoregressive(-0.6, 2, deviation=3), TIMES, 20_000),
    (p.GaussianWave(0.7), TIMES, 20_000),
    (p.RandomAmplitudeCosine(0.7), TIMES, 20_000),
    (p.RandomPhaseCosine(0.7, amplitude=3), TIMES, 20_000),
    (p.Bumps(), [-50, 0, 300, 380, 999], 10_000),
    (p.NormalAndSquare(), [1, 0], 20_000),
    (p.RandomLevel(2, 0.5), TIMES, 20_000),
    (p.RandomScaleNoise(), TIMES, 20_000),
    (p.RandomStep(), [-1, 0, 0.2, 0.7, 1, 2], 20_000),
    *[
        (process, PLACES[:, :dimension], 2_000)
        for process in (p.PoissonCounts(0.7, 1.5), p.Dilution(0.7, 1.5), p.RandomPartition(1.2, sill=2))
        for dimension in (1, 2, 3)
    ],
]


@pytest.mark.parametrize(("process", "sites", "count"), CASES, ids=lambda case: type(case).__name__)
def test_draws_have_the_exact_mean_and_covariance(process, sites, count):
    centred = process.draw(sites, count, seed=1) - process.mean(sites)
    products = centred[:, :, None] * centred[:, None, :]
    half_squares = (centred[:, :, None] - centred[:, None, :]) ** 2 / 2
    for sample, exact in [
        (centred, 0),
        (centred**2, process.variance(sites)),
        (products, process.covariance(sites)),
        (half_squares, process.variogram(sites)),
    ]:
        assert (abs(sample.mean(axis=0) - exact) <= 5 * sample.std(axis=0) / np.sqrt(count) + 1e-9).all()


@pytest.mark.parametrize(("process", "sites", "count"), CASES, ids=lambda case: type(case).__name__)
def test_a_seed_repeats_and_a_place_has_one_value(process, sites, count):
    twice = np.concatenate([sites, sites])
    paths = process.draw(twice, 3, seed=2)
    assert_array_equal(paths, process.draw(twice, 3, seed=np.random.default_rng(2)))
    assert_allclose(paths[:, : len(sites)], paths[:, len(sites) :], atol=1e-12)


def test_the_walk_against_all_its_paths():
    k, b, t = 1.5, 0.25, np.arange(1, 7)
    paths = np.cumsum(b + k * np.array(list(itertools.product([-1, 1], repeat=6))), axis=1)
    walk = p.RandomWalk(k, b)
    assert_allclose(walk.mean(t), paths.mean(axis=0))
    assert_allclose(walk.covariance(t), np.cov(paths.T, ddof=0))
    assert_allclose(walk.covariance(t), k**2 * np.minimum.outer(t, t))
    assert set(np.diff(walk.draw(np.arange(50), seed=1)[0])) == {b - k, b + k}


@pytest.mark.parametrize("rho", [-0.7, 0, 0.9])
def test_ar1_has_its_moments_and_obeys_its_recursion(rho):
    process, lags = p.Autoregressive(rho, constant=2), np.arange(5)
    assert_allclose(process.mean([0, 50]), 2 / (1 - rho))
    assert_allclose(process.covariance(3, 3 + lags)[0], rho**lags / (1 - rho**2))
    z = process.draw(np.arange(2000), seed=3)[0]
    assert stats.kstest(z[1:] - 2 - rho * z[:-1], "norm").pvalue > 1e-6


def test_the_three_waves():
    t = np.linspace(0, 9, 7)
    cosines = np.cos(0.8 * np.subtract.outer(t, t))
    assert_allclose(p.GaussianWave(0.8).covariance(t), cosines)
    over_phases = 3 * np.cos(0.8 * t[:, None] + np.arange(12) * np.pi / 6)
    assert_allclose(p.RandomPhaseCosine(0.8, 3).covariance(t), over_phases @ over_phases.T / 12)
    assert_allclose(p.RandomPhaseCosine(0.8, 3).covariance(t), 3**2 / 2 * cosines)
    first_order_only = p.RandomAmplitudeCosine(np.pi)
    assert_allclose(first_order_only.mean(t), 0)
    assert_allclose(first_order_only.variance([0, 0.5]), [1, 0], atol=1e-12)


@pytest.mark.parametrize(("s", "t"), [(0, 0), (20, 150), (300, 500), (990, 1100)])
def test_bumps_against_quadrature(s, t):
    overlap = integrate.quad(lambda u: np.exp(-(((s - u) / 100) ** 2) - ((t - u) / 100) ** 2), 0, 1000)[0]
    assert p.Bumps().covariance(s, t).item() == pytest.approx(100 * overlap / 1000)


def test_bumps_follow_their_stationary_model_and_can_be_read_again():
    bumps, x = p.Bumps(number=40, width=50), np.arange(300.0, 700, 50)
    assert_allclose(bumps.covariance(x), bumps.stationary_model().covariance(abs(x - x[:, None])), rtol=1e-9)
    assert_allclose(bumps.draw(np.arange(1000), 2, seed=4)[:, [17, 640]], bumps.draw([17, 640], 2, seed=4))


def test_diluted_balls_give_the_spherical_model():
    h = np.linspace(0, 3, 7)
    covariance = p.Dilution(2, diameter=2).covariance([[0, 0, 0]], np.outer(h, [0.6, 0, 0.8]))[0]
    assert_allclose(covariance, ge.Spherical(sill=2 * 4 / 3 * np.pi, scale=2).covariance(h), atol=1e-12)


def test_a_partition_with_many_cuts_keeps_its_cells_apart():
    grid = ge.Grid(np.arange(60.0), np.arange(40.0))
    maps = p.RandomPartition(scale=2).draw(grid, 30, seed=5)
    assert maps.shape == (30, 40, 60)
    shared = (maps[:, :, 1:] == maps[:, :, :-1]).mean(axis=(1, 2))
    assert abs(shared.mean() - np.exp(-1 / 2)) < 5 * shared.std() / np.sqrt(30)


def test_heavy_tails_have_their_laws_and_refuse_missing_moments():
    averages = p.CauchyNoise().draw(np.arange(50), 2000, seed=6).mean(axis=1)
    assert stats.kstest(averages, "cauchy").pvalue > 1e-6
    assert stats.kstest(p.ParetoNoise().draw(np.arange(5000), seed=6)[0], stats.pareto(2).cdf).pvalue > 1e-6
    assert p.ParetoNoise().mean(0) == pytest.approx(integrate.quad(lambda z: 2 / z**2, 1, np.inf)[0])
    for moment in (p.CauchyNoise().mean, p.CauchyNoise().variance, p.ParetoNoise().covariance):
        with pytest.raises(ValueError, match="has no"):
            moment([0, 1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: p.Autoregressive(1), r"\|rho\| < 1"),
        (lambda: p.Autoregressive(-1.2), r"\|rho\| < 1"),
        (lambda: p.Autoregressive(np.nan), "rho"),
        (lambda: p.RandomWalk(step=-1), "step"),
        (lambda: p.RandomWalk(chance=60), "probability"),
        (lambda: p.RandomWalk().draw([0, 1.5]), "row 1 of targets"),
        (lambda: p.RandomWalk().mean([0, -1]), "row 1 of sites"),
        (lambda: p.Bumps().draw([[0, 1], [1, 2], [2, 3]]), "on a line"),
        (lambda: p.Bumps(start=5, end=5), "less than end"),
        (lambda: p.WhiteNoise().draw([0, np.nan]), "targets"),
        (lambda: p.WhiteNoise().draw([0, 1], count=0), "count"),
        (lambda: p.WhiteNoise().covariance([[0, 1]], [0]), "coordinates"),
        (lambda: p.Dilution(1e9).draw([[0, 0], [9, 9]]), "limit"),
        (lambda: p.poisson_points(1, [0, 0], [1, 0]), "must exceed"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
