import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import null_space
from scipy.stats import multivariate_normal

import geostat_edu as ge

SITES = np.random.default_rng(0).uniform(0, 100, (70, 2))
TRUTH = ge.Nugget(0.2) + ge.Exponential(1, 20)


def draw(model, seed=1):
    return np.linalg.cholesky(model.covariance_between(SITES)) @ np.random.default_rng(seed).normal(size=70)


VALUES = draw(TRUTH)


@pytest.mark.parametrize(
    "model", [TRUTH, ge.Power(0.1, 1.3), ge.Spherical(1, 50, azimuth=30, ratio=0.5)], ids=repr
)
def test_likelihood_is_the_density_of_the_increments(model):
    external = np.sqrt(SITES[:, 0])
    a = null_space(np.column_stack([np.ones(70), SITES, external]).T)
    expected = multivariate_normal(cov=-a.T @ model.between(SITES) @ a).logpdf(a.T @ VALUES)
    assert ge.restricted_log_likelihood(SITES, VALUES, model, degree=1, drift=external) == pytest.approx(
        expected
    )


def test_brownian_motion_has_a_closed_form():
    x, z = np.sort(SITES[:, 0]), VALUES.cumsum()
    assert ge.fit_reml(x, z, ge.Linear).slope == pytest.approx(np.mean(np.diff(z) ** 2 / np.diff(x)) / 2)


@pytest.mark.parametrize("fixed", [(), ("nugget",)])
def test_no_nearby_model_is_more_likely(fixed):
    model = ge.fit_reml(SITES, VALUES, TRUTH, fixed=fixed)
    best = ge.restricted_log_likelihood(SITES, VALUES, model)
    found = np.array([model.nugget, model.structures[1].sill, model.structures[1].scale])
    for change in np.random.default_rng(0).normal(0, 0.05, (30, 3)):
        nugget, sill, scale = found * np.exp(change * [not fixed, 1, 1])
        assert (
            ge.restricted_log_likelihood(SITES, VALUES, ge.Nugget(nugget) + ge.Exponential(sill, scale))
            < best
        )
    assert (model.nugget == 0.2) == bool(fixed)


def test_the_drift_the_origin_and_the_units_do_not_matter():
    model = ge.fit_reml(SITES, VALUES, ge.Nugget, ge.Exponential, degree=2)
    bent = 1e4 * (VALUES + SITES[:, 0] * SITES[:, 1] / 50)
    other = ge.fit_reml(10 * SITES + [5e5, 9e6], bent, ge.Nugget, ge.Exponential, degree=2)
    assert_allclose(other([50, 200, 500]), 1e8 * model([5, 20, 50]), rtol=1e-3)


def test_turns_an_anisotropic_start():
    values = draw(ge.Matern(1, 30, 1.5, azimuth=120, ratio=0.25))
    found = ge.fit_reml(SITES, values, ge.Matern(1, 10, 1.5, azimuth=80, ratio=0.8), fixed="smoothness")
    assert abs(found.azimuth - 120) < 10
    assert 0.15 < found.ratio < 0.4


def test_choice_of_family():
    assert isinstance(ge.fit_reml(SITES, draw(ge.Matern(1, 20, 1.5))).structures[-1], ge.Matern)
    noise = draw(ge.Nugget(2))
    model = ge.fit_reml(SITES, noise)
    assert isinstance(model, ge.Nugget)
    assert model.sill == pytest.approx(noise.var(ddof=1))
    assert ge.fit_reml(SITES, np.full(70, 0.1)) == ge.Nugget(0)


def test_bad_input():
    with pytest.raises(ValueError, match=r"Rows 1 and 3.*Average"):
        ge.fit_reml([0, 1, 2, 1], [1, 2, 3, 4])
    with pytest.raises(ValueError, match="nugget"):
        ge.restricted_log_likelihood(SITES, VALUES, ge.Gaussian(1, 500))
    with pytest.raises(ValueError, match="3,000"):
        ge.fit_reml(np.arange(4000), np.arange(4000))
    with pytest.raises(ValueError, match="degree=1"):
        ge.fit_reml(SITES, VALUES, ge.ThinPlate)
