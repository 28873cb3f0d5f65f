"""The exact tests, against SciPy's and against their promise that P(p ≤ α) ≤ α."""

import numpy as np
import pytest
from scipy import special, stats

from geostat_edu.practice import FALSE_FAILURE, laws

LAGS = abs(np.arange(6) - np.arange(6)[:, None])
COVARIANCE = 0.7**LAGS
FACTOR = np.linalg.cholesky(COVARIANCE)


def smallest(outcome):
    """Bonferroni's p-value for several tests."""
    values = np.concatenate([np.ravel(p) for p in outcome.values()])
    return values.min() * len(values)


def test_p_values_are_scipys():
    x, y = np.random.default_rng(0).normal(size=(2, 40))
    assert laws.independent(x, x + 3 * y) == pytest.approx(stats.pearsonr(x, x + 3 * y).pvalue)
    assert laws.normal_mean(x, 2, 4) == pytest.approx(2 * stats.norm.cdf(x.mean(), 2, 2 / 40**0.5))
    assert laws.normal_variance(3 * x, 0, 1) == pytest.approx(
        2 * stats.chi2.sf(9 * x @ x, 40), rel=1e-9, abs=0
    )
    assert laws.distribution(x + 1, special.ndtr) >= stats.kstest(x + 1, "norm").pvalue
    for count in range(13):
        tails = [stats.binom.cdf(count, 12, 0.3), stats.binom.sf(count - 1, 12, 0.3)]
        assert laws.binomial(count, 12, 0.3) == pytest.approx(min(1, 2 * min(tails)))


@pytest.mark.parametrize(
    "test",
    [
        lambda rng: laws.normal_mean(rng.normal(2, 3, 4), 2, 9),
        lambda rng: laws.normal_variance(rng.normal(2, 3, 4), 2, 9),
        lambda rng: laws.distribution(rng.random(30), lambda x: x),
        lambda rng: laws.binomial(rng.binomial(50, 0.1), 50, 0.1),
        lambda rng: laws.bounded_mean(rng.choice([-1, 3], 20), 1, -1, 3),
        lambda rng: laws.independent(rng.normal(size=5), rng.exponential(size=5)),
        lambda rng: smallest(laws.gaussian(rng.normal(size=(8, 6)) @ FACTOR.T, 0, COVARIANCE)),
    ],
)
def test_the_right_law_is_rejected_no_more_often_than_the_level(test):
    rng = np.random.default_rng(1)
    rejected = sum(test(rng) <= 0.1 for _ in range(500))
    assert stats.binom.sf(rejected - 1, 500, 0.1) > 1e-4


@pytest.mark.parametrize(
    "draw",
    [
        lambda white: white,
        lambda white: white @ FACTOR,
        lambda white: 1.2 * white @ FACTOR.T,
        lambda white: 0.4 + white @ FACTOR.T,
        lambda white: np.sign(white) @ FACTOR.T * np.nan,
        lambda white: white[:1000].repeat(2, axis=0) @ FACTOR.T,
    ],
)
def test_another_gaussian_law_is_caught(draw):
    draws = draw(np.random.default_rng(2).normal(size=(2000, 6)))
    assert not smallest(laws.gaussian(draws, 0, COVARIANCE)) >= FALSE_FAILURE


def test_a_singular_covariance_is_held_to_its_subspace():
    rng = np.random.default_rng(3)
    level = rng.normal(size=(300, 1)) * np.ones(4)
    assert smallest(laws.gaussian(level, 0, np.ones((4, 4)))) >= FALSE_FAILURE
    assert smallest(laws.gaussian(level + 0.2 * rng.normal(size=(300, 4)), 0, np.ones((4, 4)))) == 0
