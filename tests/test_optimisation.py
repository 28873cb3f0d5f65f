import numpy as np
import pytest
from scipy import integrate, stats

import geostat_edu as ge

LINE, MODEL = np.linspace(0, 10, 101), ge.Matern(4, 1, 2.5)
ACQUISITIONS = ["expected_improvement", "probability_of_improvement", "upper_confidence_bound"]


def two_hills(x):
    return 2 * np.exp(-((x - 2) ** 2)) + 3 * np.exp(-((x - 7.5) ** 2))


@pytest.mark.parametrize(("estimate", "deviation", "margin"), [(1, 2, 0), (5, 0.3, 0.5), (-6, 1.5, 0)])
def test_the_closed_forms_equal_their_integrals(estimate, deviation, margin):
    law, level = stats.norm(estimate, deviation), 2 + margin
    gain, _ = integrate.quad(lambda z: (z - level) * law.pdf(z), level, 40, points=[5], epsabs=0)
    assert ge.expected_improvement(estimate, deviation, 2, margin) == pytest.approx(gain)
    assert ge.probability_of_improvement(estimate, deviation, 2, margin) == pytest.approx(law.sf(level))
    assert ge.upper_confidence_bound(estimate, deviation, 1.5) == pytest.approx(law.ppf(stats.norm.cdf(1.5)))


@pytest.mark.filterwarnings("error")
def test_sure_values_score_their_plain_gain():
    assert ge.expected_improvement([1, 2, 5], 0, best=2).tolist() == [0, 0, 3]
    assert ge.probability_of_improvement([1, 2, 5], 0, best=2).tolist() == [0, 0, 1]


@pytest.mark.parametrize("acquisition", ACQUISITIONS)
def test_the_search_leaves_the_lower_hill_and_equals_its_steps(acquisition):
    options = {"acquisition": acquisition, "margin": 0.1, "mean": 0}
    search = ge.maximise(two_hills, [1.5, 3], LINE, MODEL, budget=15, **options)
    assert search.reason == "budget"
    assert search.best_site == pytest.approx(7.5, abs=0.21)
    assert len(np.unique(search.sites)) == len(search.values) == 2 + len(search.proposals) == 17
    np.testing.assert_allclose(search.values, two_hills(search.sites[:, 0]))
    for n in (2, 9):
        step = ge.next_site(search.sites[:n], search.values[:n], LINE, MODEL, **options)
        assert step.site == search.sites[n]


def test_a_proposal_is_the_best_bound_of_kriging():
    kriged = ge.ordinary_kriging([1, 4, 9], [0, 3, 1], LINE, MODEL)
    bound = kriged.estimate + 3 * np.sqrt(kriged.variance)
    proposal = ge.next_site([1, 4, 9], [0, 3, 1], LINE, MODEL, acquisition="upper_confidence_bound", q=3)
    np.testing.assert_allclose(proposal.score, bound)
    assert proposal.site == LINE[bound.argmax()]


def test_a_measured_site_has_no_chance_of_improving():
    for values in np.random.default_rng(3).normal(size=(20, 3)):
        proposal = ge.next_site(LINE[[10, 40, 90]], values, LINE, MODEL, acquisition=ACQUISITIONS[1])
        assert not proposal.score[[10, 40, 90]].any()


def test_each_rule_stops_the_search_at_its_first_chance():
    by_target = ge.maximise(two_hills, [1.5, 3], LINE, MODEL, budget=50, target=2.5)
    assert by_target.reason == "target"
    assert by_target.values[:-1].max() < 2.5 <= by_target.values[-1]
    by_step = ge.maximise(two_hills, [1.5, 3], LINE, MODEL, budget=50, tolerance=0.35)
    steps = np.abs(np.diff(by_step.sites[2:, 0]))
    assert by_step.reason == "step"
    assert steps[-1] <= 0.35 < steps[:-1].min()
    assert ge.maximise(two_hills, [7.5], LINE, MODEL, target=1).proposals == ()
    assert ge.maximise(two_hills, [0.3], np.arange(4) * 0.1, MODEL).sites.shape == (4, 1)
    assert ge.maximise(two_hills, [0], [0, 1], MODEL).reason == "exhausted"


@pytest.mark.parametrize("dimension", [2, 3])
def test_several_dimensions(dimension):
    grid, peak = ge.Grid(*[np.linspace(0, 1, 11)] * dimension), np.array([0.7, 0.2, 0.4])[:dimension]
    start = np.random.default_rng(1).random((4, dimension))
    search = ge.maximise(lambda x: -np.sum((x - peak) ** 2), start, grid, ge.Matern(1, 1, 2.5), budget=25)
    np.testing.assert_allclose(search.best_site, peak, atol=1e-12)
    assert search.proposals[0].score.shape == grid.shape


def test_with_noise_a_site_may_be_measured_again_and_a_lucky_value_is_not_believed():
    proposal = ge.next_site([0, 0, 0, 0, 50], [5, 5, 5, 5, 6], [0, 50], MODEL, mean=0, error_variance=4)
    assert proposal.best == pytest.approx(4)  # 5 × 4 / (4 + 4/4), against 6 × 4 / (4 + 4)
    rng = np.random.default_rng(2)
    search = ge.maximise(lambda x: x + rng.normal(0, 0.3), [0], [0, 1, 2], MODEL, error_variance=0.09)
    assert (search.best_site, len(search.sites)) == (2, 11)
    assert search.best_value < search.values.max()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"acquisition": "ucb"}, "upper_confidence_bound"),
        ({"q": -1}, "q must"),
        ({"budget": 2.5}, "budget"),
        ({"tolerance": np.nan}, "tolerance"),
        ({"start": [1, 1]}, "error_variance"),
        ({"candidates": np.zeros((5, 2))}, "candidates"),
        ({"model": ge.Linear(1), "mean": 0}, "sill|bounded"),
    ],
)
def test_a_bad_request_costs_no_measurement(options, message):
    with pytest.raises(ValueError, match=message):
        ge.maximise(pytest.fail, **{"start": [1, 2], "candidates": LINE, "model": MODEL} | options)


def test_bad_values_are_explained():
    with pytest.raises(ValueError, match=r"at \[1.0\] it gave nan"):
        ge.maximise(lambda x: float("nan"), [1], LINE, MODEL)
    with pytest.raises(ValueError, match="measured already"):
        ge.next_site([0, 1], [3, 4], [1, 0], MODEL)
    with pytest.raises(ValueError, match="negative"):
        ge.expected_improvement(1, -1, best=0)
