import numpy as np
import pytest
from numpy.testing import assert_allclose

import geostat_edu as ge
from geostat_edu.variography._residual_bias import expected_residual_variogram


def coefficient_variances(x, model, degree):
    """Of the least-squares and of the optimal coefficients, the constant left out."""
    f, gamma = np.vander(x, degree + 1, increasing=True), model.between(x, x)
    system = np.block([[gamma, f], [f.T, np.zeros((degree + 1, degree + 1))]])
    optimal = np.linalg.inv(system)[len(x) :, : len(x)]
    return [-np.diag(a @ gamma @ a.T)[1:] for a in (np.linalg.pinv(f), optimal)], optimal


def in_the_limit(start, end, model, **options):
    """The whole interval known: n sites are out by a term in 1/n, which two values of n cancel."""
    length = end - start
    coarse, fine = (
        expected_residual_variogram(np.linspace(start, end, n + 1), model, length / n, length, **options)
        for n in (100, 200)
    )
    return coarse.distance, 2 * fine.gamma[1::2] - coarse.gamma


def test_brownian_motion_with_a_linear_drift():
    x, model = np.linspace(0, 1, 401), ge.Linear(0.5)
    (least_squares, optimal), weights = coefficient_variances(x, model, 1)
    assert_allclose(weights[1], np.r_[-1, np.zeros(399), 1], atol=1e-9)
    assert optimal == pytest.approx([1])
    assert least_squares == pytest.approx([6 / 5], rel=0.005)

    h, gamma = in_the_limit(0, 1, model)
    assert_allclose(gamma, (h - 4 * h**2 / 5 - 2 * h**3 + 2 * h**4) / 2, atol=1e-4)
    assert gamma[[49, 99]] == pytest.approx([7 / 80, 1 / 10], abs=1e-4)
    h, gamma = in_the_limit(0, 1, model, method="optimal")
    assert_allclose(gamma, (h - h**2) / 2, atol=1e-10)


def test_subtracting_the_squared_slope_from_the_raw_variogram_overcorrects():
    x = np.linspace(0, 1, 101)
    paths = 2 * x + np.random.default_rng(0).normal(0, 0.1, (20_000, 101)).cumsum(axis=1)
    slopes = paths @ np.linalg.pinv(np.vander(x, 2))[0]
    for k in (25, 50, 100):
        h = k / 100
        corrected = np.mean((paths[:, k:] - paths[:, :-k]) ** 2) / 2 - np.mean((slopes * h) ** 2) / 2
        assert corrected == pytest.approx((h - 6 * h**2 / 5) / 2, abs=0.03 * h)


def test_linear_variogram_with_a_quadratic_drift():
    x = np.linspace(-1, 1, 301)
    (least_squares, optimal), _ = coefficient_variances(x, ge.Linear(1), 2)
    assert optimal == pytest.approx([1, 3 / 4], rel=1e-4)
    assert least_squares == pytest.approx([6 / 5, 15 / 14], rel=0.01)
    h, gamma = in_the_limit(-1, 1, ge.Linear(1), degree=2, method="optimal")
    assert_allclose(gamma, h - h**2 / 2 - h**2 * (2 - h) ** 2 / 8, atol=1e-4)
    assert gamma[-1] == pytest.approx(0, abs=1e-10)


@pytest.mark.parametrize("method", ["least-squares", "optimal"])
def test_it_is_the_sum_of_the_variograms_of_independent_components(method):
    rng = np.random.default_rng(1)
    sites, external = rng.uniform(0, 10, (25, 2)), rng.random(25)
    model = ge.Nugget(0.1) + ge.Exponential(1, 4, azimuth=20, ratio=0.5)
    covariance, f = model.covariance_between(sites, sites), np.column_stack([np.ones(25), sites, external])
    weighted = np.linalg.solve(covariance, f) if method == "optimal" else f
    root = np.linalg.cholesky(covariance)
    residuals = root - f @ np.linalg.solve(weighted.T @ f, weighted.T @ root)
    plain = sum(ge.experimental_variogram(sites, column, 2, 8, azimuth=45).gamma for column in residuals.T)
    far = sites + np.array([500_000, 9_000_000])
    v = expected_residual_variogram(far, model, 2, 8, drift=external, method=method, azimuth=45)
    assert_allclose(v.gamma, plain, rtol=1e-7)


def test_removing_a_constant_changes_nothing():
    v = expected_residual_variogram(np.arange(9), ge.Power(1, 1.5), lag=1, cutoff=8, degree=0)
    assert_allclose(v.gamma, v.distance**1.5)


def test_the_slope_of_a_gaussian_process():
    a, step, h = 2.0, 1e-3, np.linspace(0, 5, 11)
    c = ge.Gaussian(1, a).covariance
    of_slopes = (2 * c(h) - c(h + step) - c(abs(h - step))) / step**2
    assert_allclose(of_slopes, 2 / a**2 * (1 - 2 * h**2 / a**2) * np.exp(-(h**2) / a**2), atol=1e-6)


@pytest.mark.parametrize(
    ("sites", "model", "options", "message"),
    [
        (np.arange(30), ge.Gaussian(1, 20), {"method": "optimal"}, "nugget"),
        ([0, 1, 1, 2, 3], ge.Linear(1), {"method": "optimal"}, "coincide"),
        (np.arange(5), ge.Linear(1), {"method": "ols"}, "least-squares"),
        ([(k, k) for k in range(6)], ge.Linear(1), {}, "cannot carry"),
        (np.arange(5), ge.CubicSpline(1), {"degree": 0}, "generalised"),
        (np.arange(6000), ge.Linear(1), {}, "subset"),
    ],
)
def test_bad_input_is_named(sites, model, options, message):
    with pytest.raises(ValueError, match=message):
        expected_residual_variogram(sites, model, **options)
