"""Each method reproduces its model: exactly where the law can be computed, and statistically otherwise."""

import numpy as np
import pytest
from scipy import stats

import geostat_edu as ge
from geostat_edu.simulation._circulant import embed
from geostat_edu.simulation._on_grid import by_fft, lattice_for
from geostat_edu.simulation._sequential import by_sequence
from geostat_edu.simulation._turning_bands import _OnLines

METHODS = ["cholesky", "fft", "turning_bands", "sequential"]
STRUCTURES = [
    ge.Exponential(2, 4),
    ge.Spherical(2, 9),
    ge.Cubic(2, 9),
    ge.Gaussian(2, 4),
    ge.Matern(2, 2, 0.3),
    ge.Matern(2, 2, 1.5),
    ge.Linear(0.5),
    ge.Power(0.5, 0.4),
    ge.Power(0.5, 1.8),
]


class Impulses:
    """White noise replaced by unit vectors: the draws' sum of squares is then their exact covariance."""

    def __init__(self):
        self.used = 0

    def standard_normal(self, shape):
        by_draw = not self.used
        count, size = shape if by_draw else shape[::-1]
        noise = np.eye(count, size, -self.used)
        self.used += size
        return noise if by_draw else noise.T

    def permutation(self, count):
        return np.random.default_rng(0).permutation(count)


def variogram_of(covariance):
    return (covariance.diagonal()[:, None] + covariance.diagonal()) / 2 - covariance


def assert_has_variogram(draws, grid, model, lags):
    """The mean over draws is within six standard errors, and those are small enough to mean something."""
    for lag in lags:
        steps = lag[::-1]
        here = tuple(slice(max(-k, 0), n - max(k, 0)) for k, n in zip(steps, grid.shape, strict=True))
        there = tuple(slice(max(k, 0), n - max(-k, 0)) for k, n in zip(steps, grid.shape, strict=True))
        halves = 0.5 * (draws[:, *there] - draws[:, *here]).reshape(len(draws), -1) ** 2
        vector = [k * (axis[1] - axis[0]) for k, axis in zip(lag, grid.axes, strict=True)]
        ratios = halves.mean(axis=1) / model.at_lags(vector)
        assert stats.sem(ratios) < 0.05, lag
        assert ratios.mean() == pytest.approx(1, abs=6 * stats.sem(ratios)), lag


@pytest.mark.parametrize("structure", [*STRUCTURES, ge.Exponential(1, 1e4)], ids=repr)
@pytest.mark.parametrize("shape", [(17,), (9, 12), (4, 5, 6)])
def test_the_torus_has_exactly_the_variogram(structure, shape):
    steps = np.array([[1, 0.3, 0], [-0.2, 1.5, 0.1], [0, 0.4, 1]])[: len(shape), : len(shape)]
    embedding = embed(structure, shape, steps, 2**21, need_level=False)
    row = np.fft.fftn(embedding.amplitudes**2).real
    lags = np.indices(2 * np.array(shape) - 1).reshape(len(shape), -1) - np.array(shape)[:, None] + 1
    gamma = row.flat[0] - row[tuple(lags)]
    if embedding.tilt is None:
        assert row.flat[0] == pytest.approx(structure.sill, rel=1e-5)
    else:
        gamma += 0.5 * ((embedding.tilt @ lags) ** 2).sum(axis=0)
    np.testing.assert_allclose(gamma, structure.at_lags((steps @ lags).T), rtol=1e-5, atol=1e-12)


@pytest.mark.parametrize("structure", [*STRUCTURES, ge.HoleEffect(2, 2)], ids=repr)
def test_a_sequence_that_forgets_nothing_is_exact(structure):
    points = np.random.default_rng(1).uniform(0, 30, (25, 2))
    draws = by_sequence(structure, points, 25, Impulses(), neighbours=24)
    np.testing.assert_allclose(variogram_of(draws.T @ draws), structure.between(points), atol=1e-5)


@pytest.mark.parametrize("structure", [ge.Exponential(1, 8), ge.Spherical(1, 12), ge.Linear(1)], ids=repr)
def test_a_sequence_with_32_neighbours_errs_by_a_few_per_cent(structure):
    points = ge.Grid(range(22), range(22)).points
    draws = by_sequence(structure, points, len(points), Impulses(), neighbours=32)
    apart = ~np.eye(len(points), dtype=bool)
    ratios = variogram_of(draws.T @ draws)[apart] / structure.between(points)[apart]
    assert np.abs(ratios - 1).mean() < 0.02
    assert np.abs(ratios - 1).max() < 0.15


def test_the_lines_of_turning_bands_have_the_known_covariances():
    h = np.linspace(0, 3, 14)
    np.testing.assert_allclose(_OnLines(ge.Exponential(1, 1)).covariance(h), (1 - h) * np.exp(-h), atol=1e-8)
    np.testing.assert_allclose(_OnLines(ge.HoleEffect(1, 1)).covariance(h), np.cos(h), atol=1e-8)
    spherical = np.where(h < 1, 1 - 3 * h + 2 * h**3, 0)
    np.testing.assert_allclose(_OnLines(ge.Spherical(1, 1)).covariance(h), spherical, atol=1e-8)


NESTED = ge.Nugget(0.2) + ge.Spherical(1, 8, azimuth=40, ratio=0.4) + ge.Zonal(ge.Exponential(0.3, 2), 100)
CASES = {
    "line": (ge.Grid(np.arange(900) / 2), ge.BoundedLinear(2, 4), [(1,), (4,), (12,)]),
    "nested": (ge.Grid(range(30), np.arange(28) * -1.5), NESTED, [(1, 0), (1, 1), (1, -1), (5, 2)]),
    "unbounded": (ge.Grid(range(30), range(28)), ge.Power(1, 0.7, azimuth=90, ratio=0.3), [(1, 0), (0, 2)]),
    "smooth": (ge.Grid(range(30), range(28)), ge.Gaussian(3, 2), [(1, 0), (2, 2)]),
    "space": (
        ge.Grid(range(10), range(9), range(8)),
        ge.Spherical(1, 5, azimuth=30, dip=35, ratio=0.6, vertical_ratio=0.4),
        [(1, 0, 0), (0, 1, 1), (0, 1, -1)],
    ),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("case", CASES)
def test_draws_have_the_variogram(case, method):
    grid, model, lags = CASES[case]
    draws = ge.simulate(grid, model, count=21, seed=1, mean=7, method=method)
    assert draws.shape == (21, *grid.shape)
    assert_has_variogram(draws, grid, model, lags)
    if model.bounded:
        assert draws.mean() == pytest.approx(7, abs=0.25)
        assert draws.var() == pytest.approx(model.sill, rel=0.15)
    else:
        np.testing.assert_allclose(draws[:, 0, 0], 7)


@pytest.mark.parametrize(
    ("grid", "model", "lags"),
    [
        (ge.Grid(range(70), range(60)), ge.HoleEffect(1, 1), [(1, 0), (4, 2)]),
        (ge.Grid(range(70), range(60)), ge.Exponential(1, 1e5), [(1, 0), (2, 2)]),
        (ge.Grid(range(70), range(60)), ge.Zonal(ge.Spherical(1, 2), 33), [(1, 0), (2, 2)]),
        (ge.Grid(range(5000)), ge.Linear(2), [(1,), (9,)]),
    ],
    ids=["hole effect", "long range", "zonal", "long line"],
)
@pytest.mark.slow
def test_large_jobs_find_a_method(grid, model, lags):
    assert_has_variogram(ge.simulate(grid, model, count=32, seed=2), grid, model, lags)


def test_scattered_points_are_simulated_where_they_are():
    points = np.random.default_rng(3).uniform(0, 100, (2100, 2))
    model = ge.Exponential(1, 5)
    draws = ge.simulate(np.vstack([points, points + np.array([0.3, 0.4])]), model, count=12, seed=3)
    assert 0.5 * np.mean((draws[:, :2100] - draws[:, 2100:]) ** 2) == pytest.approx(model(0.5), rel=0.05)


@pytest.mark.parametrize("structure", [ge.Exponential(1, 3), ge.Gaussian(1, 3), ge.Linear(1)], ids=repr)
def test_sites_between_the_nodes_and_beyond_them_have_the_joint_law(structure):
    grid = ge.Grid(range(10), range(9))
    others = np.array([[4.5, 4.5], [4.6, 4.45], [0.01, 0], [-2.3, 3.3], [11.5, 9.2]])
    draws = by_fft(
        structure, np.eye(2), lattice_for(grid, others), 3000, np.random.default_rng(4), 2**20, False
    )
    gamma = structure.between(others, np.vstack([grid.points, others]))
    found = np.array([0.5 * np.mean((draws - draws[:, [k]]) ** 2, axis=0) for k in range(90, 95)])
    np.testing.assert_allclose(found, gamma, rtol=5.5 * np.sqrt(2 / 3000))


@pytest.mark.parametrize("method", METHODS)
def test_a_seed_repeats_and_the_draws_are_independent_and_normal(method):
    grid, model = ge.Grid(range(24), range(24)), ge.Spherical(1, 0.9)
    draws = ge.simulate(grid, model, count=2, seed=5, method=method).reshape(2, -1)
    again = ge.simulate(grid, model, count=2, seed=np.random.default_rng(5), method=method)
    np.testing.assert_array_equal(draws, again.reshape(2, -1))
    assert abs(np.corrcoef(draws)[0, 1]) < 5 / 24
    assert stats.kstest(draws.ravel(), "norm").pvalue > 1e-4


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("targets", [ge.Grid([3]), ge.Grid([3], [4]), ge.Grid([1, 2, 3], [4])])
@pytest.mark.parametrize("model", [ge.Exponential(1, 2), ge.Linear(1), ge.Nugget(1)], ids=repr)
def test_the_smallest_grids(method, targets, model):
    draws = ge.simulate(targets, model, seed=1, method=method)
    assert draws.shape == (1, *targets.shape)
    assert np.isfinite(draws).all()


def test_a_repeated_target_has_one_value_and_no_variance_gives_the_mean():
    draws = ge.simulate([0, 1, 0, 2], ge.Nugget(1) + ge.Spherical(1, 3), count=3, seed=1)
    np.testing.assert_array_equal(draws[:, 0], draws[:, 2])
    assert (draws[:, 0] != draws[:, 1]).all()
    np.testing.assert_array_equal(ge.simulate(range(5000), ge.Spherical(0, 3) + ge.Linear(0), mean=2), 2)


@pytest.mark.parametrize(
    ("targets", "model", "options", "message"),
    [
        ([0, np.nan], ge.Linear(1), {}, "targets.*row 1"),
        ([], ge.Linear(1), {}, "empty"),
        (np.zeros((2, 9)), ge.Linear(1), {}, "column_stack"),
        ([0, 1], ge.Spherical, {}, "model must be"),
        ([[0, 1]], ge.BoundedLinear(1, 2), {}, "line only"),
        ([0, 1], ge.DeWijs(1), {}, "de Wijs"),
        ([0, 1], ge.Linear(1), {"count": 0}, "count"),
        ([0, 1], ge.Linear(1), {"method": "lu"}, "turning_bands"),
        ([0, 1], ge.Linear(1), {"method": "fft"}, "evenly spaced"),
        (ge.Grid([0, 1, 3]), ge.Linear(1), {"method": "fft"}, "evenly spaced"),
        (ge.Grid(range(9), range(9)), ge.HoleEffect(1, 2), {"method": "fft"}, "torus"),
        ([0, 1], ge.CubicSpline(1), {"method": "sequential"}, "needs a variogram"),
        (range(9000), ge.Linear(1), {"method": "cholesky"}, "limit is 8,000"),
        (range(9000), ge.Linear(1), {"count": 10**6}, "batches"),
        (ge.Grid(range(9000), range(9000)), ge.Linear(1), {"count": 10}, "batches"),
        ([0, 1], ge.Linear(1), {"sites": [0]}, "both sites and values"),
        ([0, 1], ge.Linear(1), {"normal_scores": True}, "normal_scores is about the data"),
        ([0, 1], ge.Linear(1), {"mean": np.nan}, "mean"),
    ],
)
def test_bad_requests_are_explained(targets, model, options, message):
    with pytest.raises(ValueError, match=message):
        ge.simulate(targets, model, **options)
