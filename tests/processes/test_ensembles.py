import numpy as np
import pytest
from numpy.testing import assert_allclose

from geostat_edu import processes as p


def test_ensemble_statistics_of_maps():
    draws = np.random.default_rng(1).normal(size=(41, 2, 3))
    ensemble = p.ensemble_statistics(draws)
    assert_allclose(ensemble.covariance, np.cov(draws.reshape(41, 6).T))
    assert_allclose(ensemble.variance.ravel(), ensemble.covariance.diagonal())
    assert_allclose(ensemble.standard_error**2 * 41, ensemble.variance)
    assert_allclose(ensemble.interval(0.9), np.sort(draws, axis=0)[[2, 38]])


def test_path_covariance_equals_its_loop():
    z = np.random.default_rng(2).normal(3, 1, 30)
    loop = [np.mean([(z[t] - 3) * (z[t + lag] - 3) for t in range(30 - lag)]) for lag in range(6)]
    assert_allclose(p.path_covariance(z, 5, mean=3), loop)
    assert p.path_covariance(z, 0)[0] == pytest.approx(z.var())


def test_one_path_gives_the_covariance_only_when_the_process_is_ergodic():
    t = np.arange(2000)
    ergodic = p.RandomPhaseCosine(omega=0.5, amplitude=2)
    for path in ergodic.draw(t, 5, seed=3):
        assert_allclose(p.path_covariance(path, 8), ergodic.covariance(0, t[:9])[0], atol=0.01)
    for path in p.RandomScaleNoise(1, 3).draw(t, 5, seed=3):
        assert abs(path.mean()) < 5 * 3 / np.sqrt(2000)
        assert abs(p.path_covariance(path, 0)[0] - 5) > 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: p.ensemble_statistics([1, 2, 3]), "two paths"),
        (lambda: p.ensemble_statistics([[1, 2], [3, np.nan]]), "row 1"),
        (lambda: p.ensemble_statistics([[1], [2]]).interval(95), "0.95"),
        (lambda: p.path_covariance([1, 2, 3], 3), "0 to 2"),
        (lambda: p.path_covariance([[1, 2, 3]], 1), "one row"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
