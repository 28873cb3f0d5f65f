from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

from geostat_edu import transitive as tr


def test_the_variance_over_origins_is_the_grid_sum_less_the_integral():
    f = np.random.default_rng(0).random((11, 14))
    estimates = tr.grid_estimates(f, every=(4, 3), spacing=(2, 5))
    assert_allclose(estimates, [[120 * f[j::3, i::4].sum() for i in range(4)] for j in range(3)])
    g = tr.covariogram(f, (2, 5))
    on_grid = g.values[g.lags("y") % 15 == 0][:, g.lags("x") % 8 == 0]
    assert estimates.mean() == pytest.approx(10 * f.sum())
    assert estimates.var() == pytest.approx(120 * on_grid.sum() - g.integral)


@pytest.mark.parametrize("n", [0, 1, 6])
def test_a_counted_segment_has_variance_eps_one_minus_eps(n):
    a, eps = 2.0, np.arange(0.025, 1, 0.05)
    variances = [tr.grid_variance(partial(tr.segment_covariogram, length=b), a, b) for b in (n + eps) * a]
    assert_allclose(variances, eps * (1 - eps) * a**2)
    assert np.mean(variances) == pytest.approx(a**2 / 6, rel=0.002)
    assert tr.regular_term(a, slope=1) == pytest.approx(a**2 / 6)
    assert tr.grid_estimates(np.ones(10 * n + 3), 10, a / 10).var() == pytest.approx(0.3 * 0.7 * a**2)


@pytest.mark.parametrize(
    ("g", "spacing"), [(tr.disc_covariogram, (1, 1.5)), (tr.ball_covariogram, (1, 1.5, 0.8))]
)
def test_grid_variance_matches_thrown_grids(g, spacing):
    nodes = (np.indices([7] * len(spacing)).reshape(len(spacing), -1).T - 3) * spacing
    origins = np.random.default_rng(1).uniform(-0.5, 0.5, (6000, 1, len(spacing))) * spacing
    totals = np.prod(spacing) * np.sum(np.sum((nodes + origins) ** 2, axis=-1) < 1.7**2, axis=1)
    assert tr.grid_variance(partial(g, diameter=3.4), spacing, 3.4) == pytest.approx(totals.var(), rel=0.07)


@pytest.mark.parametrize("spacing", [(1,), (1, 1), (2, 1), (1, 1.5, 2)])
def test_a_covariogram_with_no_edge_leaves_the_regular_term_alone(spacing):
    exact = tr.grid_variance(lambda h: np.exp(-h / 4), spacing, reach=100)
    assert tr.regular_term(spacing, slope=1 / 4) == pytest.approx(exact, rel=0.015)


@pytest.mark.parametrize("exponent", [0.5, 1.5])
def test_regular_term_of_other_powers(exponent):
    def g(h):
        return np.exp(-((h / 200) ** exponent))

    exact = tr.grid_variance(g, 1, reach=200 * 30 ** (1 / exponent))
    # With θ = ½ the series of g goes on with +h/400, which has a regular term of its own.
    second = tr.regular_term(1, 1 / 400) if exponent == 0.5 else 0
    assert tr.regular_term(1, 200**-exponent, exponent) - second == pytest.approx(exact, rel=0.001)


def test_the_area_formula_holds_on_discs_on_average_but_not_for_each_radius():
    rng = np.random.default_rng(2)
    x, y = np.meshgrid(*[np.arange(-14, 15)] * 2)
    exact, formula = [], []
    for radius in np.arange(8, 12, 0.02):
        exact.append(tr.grid_variance(partial(tr.disc_covariogram, diameter=2 * radius), (1, 1), 2 * radius))
        formula.append(tr.count_area(np.hypot(x - rng.random(), y - rng.random()) < radius).deviation ** 2)
    ratio = np.divide(exact, formula)
    assert ratio.mean() == pytest.approx(1, abs=0.03)
    assert ratio.min() < 0.5 and ratio.max() > 1.7


def test_the_outline_counts_holes_and_puts_the_larger_number_first():
    mask = np.ones((3, 5))
    mask[1, 1] = 0
    for turned in (mask, mask.T):
        count = tr.count_area(turned, (2, 3))
        assert (count.area, count.cells, count.n1, count.n2) == (84, 14, 6, 4)
        assert count.relative_variance == pytest.approx((4 / 6 + 0.061 * 36 / 4) / 14**2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tr.count_area([[0, 0]]), "finer grid"),
        (lambda: tr.grid_estimates([1, 2], 0), "every"),
        (lambda: tr.grid_variance(lambda h: np.exp(-h), 1, reach=3), "vanishes"),
        (lambda: tr.grid_variance(lambda h: 1.0 * (h < 1.9), 1, reach=1.9), "not a covariogram"),
        (lambda: tr.grid_variance(lambda h: np.exp(-h), (1e-3,) * 3, reach=30), "regular_term"),
        (lambda: tr.regular_term(1, 1, exponent=2), "exponent"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
