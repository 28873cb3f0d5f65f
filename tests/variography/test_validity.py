import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.special import j0

import geostat_edu as ge

GRID = np.array([(i, j) for i in range(8) for j in range(8)], dtype=float)


def test_the_bounded_linear_model_fails_on_a_checkerboard_but_not_on_a_line():
    model = ge.BoundedLinear(1, np.sqrt(2))
    assert ge.combination_variance(model, GRID, (-1) ** GRID.sum(axis=1)) == pytest.approx(
        -1.608081, abs=5e-7
    )
    verdict = ge.check_validity(model, GRID)
    assert not verdict
    assert verdict.variance <= -1.608081 / 64
    assert ge.combination_variance(model, GRID, verdict.weights) == pytest.approx(verdict.variance)
    assert ge.check_validity(model, np.arange(0, 20, 0.2))


@pytest.mark.parametrize(
    "gamma", [lambda h: h > 1.5, lambda h: h**2.1, lambda h: 1 - np.exp(-((h / 3) ** 3))]
)
def test_the_offending_weights_do_offend(gamma):
    verdict = ge.check_validity(gamma, GRID)
    w, h = verdict.weights, np.linalg.norm(GRID[:, None] - GRID, axis=2)
    assert not verdict.valid
    assert_allclose([w.sum(), w @ w, -w @ gamma(h) @ w], [0, 1, verdict.variance], atol=1e-10)


@pytest.mark.parametrize(
    "model",
    [
        ge.Gaussian(1e9, 30),
        ge.Spherical(1, 2),
        ge.HoleEffect(1, 1),
        ge.Power(1, 1.99),
        ge.Nugget(0),
        np.square,
    ],
    ids=repr,
)
def test_valid_models_pass_even_when_singular(model):
    verdict = ge.check_validity(model, GRID)
    assert verdict.valid
    assert verdict.variance >= 0


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("model", [ge.Exponential(2, 3), ge.Gaussian(2, 3), ge.Matern(2, 3, 2.5)], ids=repr)
def test_closed_forms_equal_the_integral(model, dimension):
    omega = [0, 0.1, 0.5, 1]
    by_quadrature = ge.spectral_density(model.covariance, omega, dimension, reach=150)
    assert_allclose(ge.spectral_density(model, omega, dimension), by_quadrature, rtol=1e-8)


def test_the_triangle_has_a_squared_cardinal_sine():
    omega = np.linspace(0.1, 300, 40)
    expected = (1 - np.cos(2 * omega)) / (2 * np.pi * omega**2)
    assert_allclose(ge.spectral_density(ge.BoundedLinear(1, 2), omega), expected, atol=1e-13)


@pytest.mark.parametrize(("family", "highest"), [(ge.BoundedLinear, 1), (ge.Spherical, 3), (ge.Cubic, 3)])
def test_the_density_goes_negative_just_where_a_model_is_invalid(family, highest):
    for dimension in (1, 2, 3):
        least = ge.spectral_density(family(1, 1), np.linspace(0, 40, 100), dimension).min()
        assert (least > -1e-13) == (dimension <= highest)


@pytest.mark.parametrize(("dimension", "wave"), [(1, np.cos), (2, j0), (3, lambda x: np.sinc(x / np.pi))])
def test_a_power_density_gives_back_its_variogram(dimension, wave):
    model, area = ge.Power(0.7, 1.3), [2, 2 * np.pi, 4 * np.pi][dimension - 1]

    def shell(w):
        return area * w ** (dimension - 1) * ge.spectral_density(model, w, dimension)

    gamma = quad(lambda w: shell(w) * (1 - wave(2 * w)), 0, 60, limit=200)[0] + quad(shell, 60, np.inf)[0]
    assert gamma == pytest.approx(model(2), rel=1e-3)


@pytest.mark.parametrize(
    ("dimension", "shell"), [(1, lambda w: 2 * np.cos(3 * w)), (2, lambda w: 2 * np.pi * w * j0(3 * w))]
)
def test_the_hole_effect_density_gives_back_its_covariance(dimension, shell):
    model = ge.HoleEffect(5, 2)
    covariance = quad(lambda w: shell(w) * ge.spectral_density(model, w, dimension), 0, 0.5)[0]
    assert covariance == pytest.approx(model.covariance(3))


def test_bad_input():
    with pytest.raises(ValueError, match="sum to 3"):
        ge.combination_variance(ge.Linear(1), [0, 1], [1, 2])
    with pytest.raises(ValueError, match="NaN or infinite at h = 1"):
        ge.check_validity(lambda h: h * np.nan, [0, 1])
    with pytest.raises(ValueError, match="reach="):
        ge.spectral_density(np.cos, 1)
    with pytest.raises(ValueError, match="direction"):
        ge.spectral_density(ge.Gaussian(1, 1, ratio=0.5), 1, 2)
