import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import integrate

import geostat_edu as ge

MARK_WEIGHTS = np.array([12, 7, 7, 4, 2]) / 32


@pytest.mark.parametrize(("correlation", "variance"), [(0, 2.302734), (0.5, 3.041016)])
def test_variance_of_a_weighted_mean_of_five_marks(correlation, variance):
    sigma = 9 * np.eye(5)
    sigma[0, 2] = sigma[2, 0] = 9 * correlation
    marks = [14, 9, 12, 16, 11]
    assert ge.propagate_linear(MARK_WEIGHTS, marks, sigma).variance == pytest.approx(variance, abs=1e-6)
    assert ge.propagate_jacobian(MARK_WEIGHTS.dot, marks, sigma).variance == pytest.approx(variance, abs=1e-6)


def test_rounding_to_the_unit_has_variance_one_twelfth():
    rounding = ge.propagate_monte_carlo(
        lambda x: np.round(x[0]) - x[0], 0.3, 25, count=200_000, seed=1, vectorised=True
    )
    assert rounding.variance == pytest.approx(1 / 12, abs=5 * np.sqrt(1 / 180 / 200_000))


def test_the_shorter_and_the_longer_of_two_waits():
    from scipy.special import ndtr

    def expect(f):
        return integrate.dblquad(lambda short, long: f(short, long) / 50, 0, 10, 0, lambda long: long)[0]

    mean = expect(lambda short, long: short)
    variance = expect(lambda short, long: (short - mean) ** 2)
    assert (mean, variance) == pytest.approx((10 / 3, 50 / 9))
    assert expect(lambda short, long: (short - mean) * (long - 20 / 3)) / variance == pytest.approx(1 / 2)

    waits = ge.propagate_monte_carlo(
        lambda x: np.sort(10 * ndtr(x), axis=0), [0, 0], np.eye(2), count=200_000, seed=2, vectorised=True
    )
    assert_allclose(waits.mean, [10 / 3, 20 / 3], atol=0.03)
    assert_allclose(waits.covariance, 50 / 9 * np.array([[1, 0.5], [0.5, 1]]), atol=0.08)


def test_three_methods_agree_with_the_double_sum_on_a_linear_map():
    rng = np.random.default_rng(3)
    a, root, mean = rng.normal(size=(2, 4)), rng.normal(size=(4, 4)), rng.normal(size=4)
    sigma = root @ root.T
    expected = sum(np.outer(a[:, i], a[:, j]) * sigma[i, j] for i in range(4) for j in range(4))
    assert_allclose(ge.propagate_linear(a, mean, sigma).covariance, expected)
    assert_allclose(ge.propagate_jacobian(a.dot, mean, sigma).covariance, expected)
    drawn = ge.propagate_monte_carlo(a.dot, mean, sigma, count=100_000, seed=4, vectorised=True)
    assert_allclose(drawn.covariance, expected, atol=5 * expected.max() * np.sqrt(2 / 100_000))
    assert_allclose(drawn.mean, a @ mean, atol=5 * np.sqrt(expected.max() / 100_000))


def test_jacobian_of_polar_coordinates():
    r, angle = 250.0, 0.7
    result = ge.propagate_jacobian(
        lambda x: [x[0] * np.cos(x[1]), x[0] * np.sin(x[1])], [r, angle], np.diag([1e-2, 1e-8])
    )
    c, s = np.cos(angle), np.sin(angle)
    assert_allclose(result.jacobian, [[c, -r * s], [s, r * c]], rtol=1e-8)
    assert_allclose(np.linalg.eigvalsh(result.covariance), [r**2 * 1e-8, 1e-2], rtol=1e-7)


def test_a_short_distance_between_points_with_large_coordinates():
    ends = np.array([500_000, 9_000_000, 500_003, 9_000_004])
    distance = ge.propagate_jacobian(lambda x: np.hypot(*(x[2:] - x[:2])), ends, 1e-4 * np.eye(4))
    assert distance.variance == pytest.approx(2e-4, rel=1e-8)


def test_exact_and_perfectly_correlated_inputs():
    sigma = [[4, 4, 0], [4, 4, 0], [0, 0, 0]]
    for method in (ge.propagate_jacobian, ge.propagate_monte_carlo):
        result = method(lambda x: x[0] - x[1] + x[2], [5, 3, 0], sigma)
        assert result.mean == pytest.approx(2)
        assert 0 <= result.variance < 1e-12


def test_vectorised_draws_equal_the_loop():
    law = (lambda x: [x[0] * x[1], x[0]], [1, 2], [[1, 0.3], [0.3, 2]])
    loop = ge.propagate_monte_carlo(*law, count=50, seed=5)
    assert_allclose(loop.draws, ge.propagate_monte_carlo(*law, count=50, seed=5, vectorised=True).draws)


def test_pandas_works_and_a_function_cannot_change_the_inputs():
    def doubles_in_place(x):
        x *= 2
        return x.sum()

    mean = np.array([1.0, 2.0])
    assert ge.propagate_jacobian(doubles_in_place, mean, np.eye(2)).variance == pytest.approx(8)
    assert mean.tolist() == [1, 2]
    assert ge.propagate_linear(pd.Series([1, 1]), pd.Series(mean), pd.DataFrame(np.eye(2))).variance == 2


@pytest.mark.parametrize(
    ("mean", "covariance", "message"),
    [
        ([0, 0], [1, 1], "np.diag"),
        ([], [], "mean is empty"),
        ([0, np.nan], np.eye(2), "mean.*1"),
        ([0, 0], [[1, 0], [0, np.inf]], "covariance.*row 1"),
        ([0, 0], [[1, 0], [0, -1]], "negative variance in row 1"),
        ([0, 0], [[1, 0.5], [0, 1]], "symmetric"),
        ([0, 0], [[1e-12, 2e-3], [2e-3, 1e6]], "negative variance"),
        ([0, 0, 0], [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]], "possible together"),
    ],
)
def test_an_impossible_law_is_refused(mean, covariance, message):
    for method, first in [
        (ge.propagate_linear, np.ones(len(mean))),
        (ge.propagate_jacobian, np.sum),
        (ge.propagate_monte_carlo, np.sum),
    ]:
        with pytest.raises(ValueError, match=message):
            method(first, mean, covariance)


def test_a_bad_map_is_refused():
    with pytest.raises(ValueError, match="a column for each of the 2 inputs"):
        ge.propagate_linear([[1], [1]], [0, 0], np.eye(2))
    with pytest.raises(ValueError, match="vectorised"):
        ge.propagate_monte_carlo(np.sum, [0, 0], np.eye(2), vectorised=True)
    with np.errstate(invalid="ignore"):
        with pytest.raises(ValueError, match="finite at the mean"):
            ge.propagate_jacobian(np.sqrt, 0, 1)
        with pytest.raises(ValueError, match="leave its domain"):
            ge.propagate_monte_carlo(np.sqrt, 1, 1, count=100, seed=1)
