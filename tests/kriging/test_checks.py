"""Closed forms and worked numbers of chapters 9 to 15 and 23."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.interpolate import CubicSpline, RBFInterpolator
from scipy.spatial.distance import squareform

import geostat_edu as ge
from tests.kriging.plain import quadratic_terms, survey

MODEL = ge.Nugget(0.1) + ge.Exponential(0.6, 1) + ge.Spherical(0.5, 6)


def test_five_site_system():
    model = ge.BoundedLinear(sill=40, scale=40)
    between = squareform([24.2, 30.5, 44.0, 46.3, 33.0, 47.4, 36.2, 14.8, 22.1, 25.7])
    result = ge.solve_kriging_system(
        model(between), model([20.6, 19.0, 14.4, 29.1, 25.8]), [10, 11, 15.5, 17, 14]
    )
    assert_allclose(result.weights, [0.195748, 0.304389, 0.553666, -0.147234, 0.093431], atol=5e-7)
    found = [result.multipliers[0], result.estimate, result.variance]
    assert found == pytest.approx([-1.500912, 12.692638, 14.413687], abs=5e-7)
    assert result.variance - 2 * result.multipliers[0] == pytest.approx(17.4155, abs=5e-5)


def test_ordinary_is_simple_about_the_kriged_mean():
    sites, values, targets = survey()
    mean = ge.mean_kriging(sites, values, MODEL)
    simple = ge.simple_kriging(sites, values, targets, MODEL, mean=mean.estimate)
    ordinary = ge.ordinary_kriging(sites, values, targets, MODEL)
    assert_allclose(ordinary.estimate, simple.estimate)
    assert_allclose(
        ordinary.variance, simple.variance + (1 - simple.weights.sum(axis=1)) ** 2 * mean.variance
    )


@pytest.mark.parametrize(
    ("model", "outer"),
    [(ge.Power(1, 0.5), 0.0739), (ge.Linear(1), 0), (ge.Power(1, 1.5), -0.0332), (ge.Nugget(1), 0.25)],
)
def test_outer_weights_of_a_segment(model, outer):
    result = ge.ordinary_kriging([-1, 0, 1, 2], np.zeros(4), ge.Blocks([0.5], size=1, points=1000), model)
    assert_allclose(result.weights[0], [outer, 0.5 - outer, 0.5 - outer, outer], atol=5e-5)


def test_block_variance_has_its_last_term():
    result = ge.ordinary_kriging([0, 1], [0, 0], ge.Blocks([0.5], size=1, points=500), ge.Linear(1))
    assert result.variance[0] == pytest.approx(1 / 6, abs=1e-5)


def test_universal_is_optimal_drift_plus_kriged_residuals():
    sites, values, targets = survey()
    universal = ge.universal_kriging(sites, values, targets, MODEL, degree=2)
    drift, terms = ge.estimate_drift(sites, values, MODEL, degree=2), quadratic_terms(sites)
    precision = np.linalg.inv(MODEL.covariance_between(sites))
    assert drift.terms == ("1", "x", "y", "x^2", "x y", "y^2")
    assert_allclose(drift.covariance, np.linalg.inv(terms.T @ precision @ terms), atol=1e-10)
    assert_allclose(drift.at(targets).estimate, quadratic_terms(targets) @ drift.coefficients)

    def in_two_steps(coefficients):
        simple = ge.simple_kriging(sites, values - terms @ coefficients, targets, MODEL, mean=0)
        return quadratic_terms(targets) @ coefficients + simple.estimate, simple

    estimate, simple = in_two_steps(drift.coefficients)
    left = quadratic_terms(targets) - simple.weights @ terms
    assert_allclose(universal.estimate, estimate)
    assert_allclose(universal.variance, simple.variance + np.vecdot(left @ drift.covariance, left))
    assert np.abs(in_two_steps(np.linalg.lstsq(terms, values)[0])[0] - universal.estimate).max() > 1e-3


def test_extrapolating_a_quadratic_drift():
    sites, k = np.linspace(-1, 1, 401), np.array([0.25, 1, 2])
    result = ge.universal_kriging(sites, np.zeros(401), 1 + k, ge.Linear(1), degree=2)
    assert_allclose(result.variance, 2 * k + k**2 + 0.75 * (k**2 + 2 * k) ** 2, rtol=1e-5)
    drift = ge.estimate_drift(sites, np.zeros(401), ge.Linear(1), degree=2)
    assert_allclose(np.diag(drift.covariance), [np.inf, 1, 0.75], rtol=1e-5)


def test_generalised_covariances_give_splines():
    sites, values, targets = survey()
    plate = ge.intrinsic_kriging(sites, values, targets, ge.ThinPlate(1))
    assert_allclose(plate.estimate, RBFInterpolator(sites, values, kernel="thin_plate_spline")(targets))
    knots, between = np.array([0, 1, 2.5, 4, 7]), np.linspace(0, 7, 9)
    spline = ge.intrinsic_kriging(knots, values[:5], between, ge.CubicSpline(1))
    assert_allclose(spline.estimate, CubicSpline(knots, values[:5], bc_type="natural")(between))


def test_factorial_components_and_mean_sum_to_ordinary_kriging():
    sites, values, targets = survey()
    targets = np.vstack([targets, sites[:2]])  # the nugget's component lives at the sites alone
    parts = [ge.factorial_kriging(sites, values, targets, MODEL, keep=term) for term in MODEL.structures]
    total = sum(part.estimate for part in parts) + ge.mean_kriging(sites, values, MODEL).estimate
    assert_allclose(total, ge.ordinary_kriging(sites, values, targets, MODEL).estimate)
    w, term = parts[1].weights, MODEL.structures[1]
    mean_square = term.sill + np.vecdot(
        w, w @ MODEL.covariance_between(sites) - 2 * term.covariance_between(targets, sites)
    )
    assert_allclose(parts[1].variance, mean_square)


@pytest.mark.parametrize("signal", [ge.Spherical(1, 5), ge.Linear(0.3)])
def test_filtering_the_nugget_is_measurement_error(signal):
    sites, values, _ = survey()
    filtered = ge.factorial_kriging(sites, values, sites, ge.Nugget(0.2) + signal, signal, with_mean=True)
    noisy = ge.ordinary_kriging(sites, values, sites, signal, error_variance=0.2)
    assert_allclose([filtered.estimate, filtered.variance], [noisy.estimate, noisy.variance])


def test_uncertain_positions_blur_a_gaussian_covariance():
    sites, values, targets = survey(count=8)
    shift, scale = np.array([0, 0, 0.2, 0.2, 0.5, 0.5, 0.3, 0.1]), 3

    def blurred(a, b, variance):  # the mean of exp(-|h + u|²/a²) for normal u in the plane
        width = scale**2 + 2 * variance
        return scale**2 / width * np.exp(-((a[:, None] - b) ** 2).sum(axis=-1) / width)

    among, to_targets = (
        blurred(sites, sites, shift[:, None] ** 2 + shift**2),
        blurred(targets, sites, shift**2),
    )
    np.fill_diagonal(among, 1.1)
    weights = np.linalg.solve(among, to_targets.T).T
    model = ge.Nugget(0.1) + ge.Gaussian(1, scale)
    result = ge.simple_kriging(sites, values, targets, model, mean=0, position_error=shift)
    assert_allclose(result.weights, weights, atol=1e-6)
    assert_allclose(result.variance, 1.1 - np.vecdot(weights, to_targets), atol=1e-6)


@pytest.mark.parametrize("options", [{}, {"mean": 0.5}, {"degree": 1}, {"neighbours": 5}])
def test_lognormal_kriging_is_unbiased(options):
    sites, values, targets = survey()
    result = ge.lognormal_kriging(sites, np.exp(values), targets, MODEL, **options)
    w = result.log.weights
    # E exp(Y*) falls short of E exp(Y) by half the difference of their variances.
    shortfall = (MODEL.sill - np.vecdot(w, w @ MODEL.covariance_between(sites))) / 2
    assert_allclose(np.log(result.estimate / result.median), shortfall)


def test_indicators_become_a_distribution():
    sites, values, targets = survey()
    models = [ge.Gaussian(1, 2) + ge.Nugget(0.01), ge.Nugget(1), ge.Spherical(1, 4)]
    result = ge.indicator_kriging(sites, values, targets, models, [4.8, 5, 5.2])
    assert_allclose(result.estimate[:, 1], np.mean(values <= 5))
    assert (np.diff(result.estimate) < 0).any()
    assert (np.diff(result.probability, prepend=0, append=1) >= 0).all()


def test_one_inequality_is_a_truncated_normal():
    sites, values, targets = survey()
    there, draws = targets[:1], 20_000
    prior = ge.ordinary_kriging(sites, values, there, MODEL)
    law = stats.truncnorm(1, np.inf, prior.estimate[0], prior.deviation[0])
    soft = ge.inequality_kriging(
        sites, values, targets, MODEL, there, lower=law.support()[0], draws=draws, sweeps=2, seed=0
    )
    filled = ge.ordinary_kriging(np.vstack([sites, there]), np.append(values, law.mean()), targets, MODEL)
    assert_allclose(soft.estimate, filled.estimate, atol=5 * law.std() / draws**0.5)
    assert_allclose(soft.variance, filled.variance + filled.weights[:, -1] ** 2 * law.var(), rtol=0.07)


def test_correlated_inequalities_agree_with_rejection():
    model, bounded = ge.Gaussian(1, 3) + ge.Nugget(0.001), np.array([2, 2.2, 2.4, 5])
    lower, upper = np.array([1.2, 1.2, -np.inf, -np.inf]), np.array([np.inf, np.inf, 2.5, 1])
    soft = ge.inequality_kriging(
        [0], [1.5], bounded, model, bounded, lower=lower, upper=upper, mean=1, seed=0
    )
    pull = model.covariance(bounded) / model.sill
    covariance = model.covariance_between(bounded) - model.sill * np.outer(pull, pull)
    free = np.random.default_rng(1).multivariate_normal(1 + 0.5 * pull, covariance, 200_000)
    kept = free[((free >= lower) & (free <= upper)).all(axis=1)]
    assert (np.abs(soft.estimate - kept.mean(axis=0)) < 5 * kept.std(axis=0) / 2000**0.5).all()
    assert_allclose(soft.variance, kept.var(axis=0), rtol=0.2)
