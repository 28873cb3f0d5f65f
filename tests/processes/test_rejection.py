import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from geostat_edu import processes as p


def test_rejection_on_brownian_motion_gives_the_bridge():
    t = np.array([0.25, 0.5, 0.75])
    kept = p.interpolate_by_rejection(
        p.BrownianMotion(), [1], [0.8], t, tolerance=0.05, trials=200_000, seed=1
    )
    assert_allclose(kept.estimate, 0.8 * t, atol=5 * 0.5 / np.sqrt(kept.accepted))
    assert_allclose(kept.variance, t * (1 - t), rtol=5 * np.sqrt(2 / kept.accepted))
    chance = stats.norm.cdf(0.85) - stats.norm.cdf(0.75)
    assert kept.acceptance_rate == pytest.approx(chance, abs=5 * np.sqrt(chance / 200_000))


def test_the_shortcut_for_bumps_keeps_what_plain_rejection_keeps():
    sites, values, targets = [300, 500, 800], np.array([1, 5, -3]), [100, 400, 650]
    paths = p.Bumps().draw(sites + targets, 5000, seed=2)
    misfit = abs(paths[:, :3] - values).max(axis=1)
    kept = p.interpolate_by_rejection(p.Bumps(), sites, values, targets, tolerance=2, trials=5000, seed=2)
    assert kept.accepted > 20
    assert_allclose(kept.draws, paths[misfit <= 2, 3:])
    assert_allclose(kept.misfit, misfit[misfit <= 2])
    assert_allclose(kept.within(1.5).draws, paths[misfit <= 1.5, 3:])
    with pytest.raises(ValueError, match="were not kept"):
        kept.within(3)


@pytest.mark.parametrize("process", [p.Bumps(), p.WhiteNoise()])
def test_keeping_nothing_gives_a_rate_of_zero_and_no_estimate(process):
    kept = p.interpolate_by_rejection(process, [300, 400], [99, 0], [0, 1], tolerance=0.1, trials=100, seed=3)
    assert kept.acceptance_rate == 0
    assert kept.draws.shape == (0, 2)
    with pytest.raises(ValueError, match="Raise trials or tolerance"):
        _ = kept.estimate


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="values"):
        p.interpolate_by_rejection(p.Bumps(), [1, 2], [1], [0], tolerance=1)
    with pytest.raises(ValueError, match="tolerance"):
        p.interpolate_by_rejection(p.Bumps(), [1], [1], [0], tolerance=0)
    with pytest.raises(TypeError, match=r"Bumps\(\)"):
        p.interpolate_by_rejection(p.Bumps, [1], [1], [0], tolerance=1)
