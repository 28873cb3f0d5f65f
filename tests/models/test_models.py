import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import null_space

import geostat_edu as ge

MODELS = [
    ge.Nugget(2),
    ge.Linear(2),
    ge.Power(2, 0.6),
    ge.Spherical(2, 3),
    ge.Cubic(2, 3),
    ge.Exponential(2, 3),
    ge.Gaussian(2, 3),
    ge.HoleEffect(2, 0.5),
    ge.Matern(2, 3, 0.8),
    ge.Matern(2, 1, 2.5),
    ge.Matern(2, 0.3, 40),
    ge.Nugget(1) + ge.Spherical(1, 5, azimuth=30, ratio=0.4, dip=20, vertical_ratio=0.1),
    ge.Zonal(ge.BoundedLinear(1, 2), dip=90),
]


@pytest.mark.parametrize("model", MODELS, ids=repr)
class TestEveryModel:
    def test_gives_no_authorised_combination_a_negative_variance(self, model):
        sites, authorised = np.random.default_rng(0).uniform(0, 6, (60, 3)), null_space(np.ones((1, 60)))
        assert np.linalg.eigvalsh(-authorised.T @ model.between(sites) @ authorised)[0] > -1e-10

    def test_starts_at_zero_is_even_and_keeps_the_shape(self, model):
        assert model(0) == 0
        assert model(-1.5) == model([[1.5]])[0, 0] > 0
        assert not model.bounded or model(1e12) == pytest.approx(model.sill)

    def test_scales_adds_and_prints_as_python(self, model):
        assert (np.float64(2) * model + model)(1.5) == pytest.approx(3 * model(1.5))
        assert eval(repr(model), vars(ge)) == model == pickle.loads(pickle.dumps(model))


@pytest.mark.parametrize(
    ("model", "value"),
    [
        (ge.Spherical(1, 2), 11 / 16),
        (ge.Cubic(1, 2), 7 / 4 - 35 / 32 + 7 / 64 - 3 / 512),
        (ge.Exponential(1, 2), 1 - np.exp(-1 / 2)),
        (ge.Gaussian(1, 2), 1 - np.exp(-1 / 4)),
        (ge.HoleEffect(1, 2), 1 - 2 * np.sin(1 / 2)),
        (ge.BoundedLinear(1, 2), 1 / 2),
    ],
)
def test_values_at_half_the_scale(model, value):
    assert model(1) == pytest.approx(value)


@pytest.mark.parametrize("smoothness", [0.5, 1.5, 2.5])
def test_materns_closed_forms_are_its_bessel_form(smoothness):
    h = np.linspace(0, 9, 20)
    assert_allclose(ge.Matern(1, 2, smoothness)(h), ge.Matern(1, 2, smoothness + 1e-10)(h), atol=1e-9)


@pytest.mark.parametrize(
    "model", [ge.Exponential(2, 5), ge.Gaussian(2, 5), ge.Matern(2, 5, 3), ge.HoleEffect(2, 5)]
)
def test_the_practical_range_leaves_five_per_cent(model):
    assert model.correlation(model.practical_range) == pytest.approx(np.exp(-3))


def test_the_long_axis_is_clockwise_from_north_and_dips_upward():
    flat = ge.Linear(1, azimuth=np.degrees(np.arctan2(3, 4)), ratio=0.5)
    assert_allclose(flat.at_lags([[3, 4], [4, -3]]), [5, 10])
    tilted = ge.Linear(1, azimuth=90, dip=45, ratio=0.5, vertical_ratio=0.1)
    assert_allclose(tilted.at_lags([[1, 0, 1], [0, 1, 0], [-1, 0, 1]]), [2**0.5, 2, 10 * 2**0.5])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ge.Spherical(-1, 5), "cannot be negative"),
        (lambda: ge.Nugget(np.nan), "finite"),
        (lambda: ge.Exponential(1, 0), "scale must be greater than 0"),
        (lambda: ge.Exponential(1, 1, ratio=2), "ratio=0.5"),
        (lambda: ge.Power(1, 2), "between 0 and 2"),
        (lambda: -1 * ge.Linear(1), "0 or more"),
        (lambda: ge.Linear(1).covariance(1), "no sill"),
        (lambda: ge.Linear(1, ratio=0.5).between([0, 1]), "a line has one direction"),
        (lambda: ge.Coregionalisation((ge.Nugget(1), [[1, 2e6], [2e6, 1e12]])), "positive semi-definite"),
        (lambda: ge.Coregionalisation((ge.Nugget(1), [[0, 1e-6], [1e-6, 1]])), "positive semi-definite"),
        (lambda: ge.Coregionalisation((ge.Nugget(1), [[1, 0.5], [0, 1]])), "symmetric"),
        (lambda: ge.Grid(np.ones((2, 2)), [1]), "not a mesh"),
        (lambda: ge.Grid.covering([[0, 0], [1e6, 1e6]], 1), "wider spacing"),
        (lambda: ge.Blocks([[0, 0]], size=(1, 2, 3)), "each of the 2 axes"),
    ],
)
def test_an_impossible_model_or_target_says_why(make, message):
    with pytest.raises(ValueError, match=message):
        make()
