import numpy as np
import pytest

import geostat_edu as ge
from geostat_edu import support as su
from geostat_edu.support import Point, Rectangle, Segment

LINEAR = ge.Linear(1)


@pytest.mark.parametrize("theta", [0.1, 0.5, 1, 1.5, 1.9])
def test_extending_the_centre_or_the_ends_of_a_segment(theta):
    model, segment = ge.Power(1, theta), Segment(0, 1)
    centre = 2 / (theta + 1) * (2**-theta - 1 / (theta + 2))
    assert su.extension_variance(model, Point(0.5), segment) == pytest.approx(centre, abs=1e-9)
    assert su.extension_variance(model, [0, 1], segment) == pytest.approx(2 / (theta + 2) - 0.5, abs=1e-9)


@pytest.mark.parametrize("n", [1, 7])
def test_three_designs_on_a_line(n):
    a = 2.5
    for design, exact in (("regular", a / (6 * n)), ("stratified", a / (3 * n)), ("random", a / 3)):
        assert su.sampling_variance(LINEAR, Segment(0, n * a), n, design) == pytest.approx(exact)


def test_three_designs_in_the_plane_against_their_definitions():
    model, field = ge.Nugget(0.1) + ge.Exponential(1, 2), Rectangle(6, 2, (3, 1))
    corners = np.array([(x, y) for x in (0, 2, 4) for y in (0, 1)])
    assert su.sampling_variance(model, field, (3, 2)) == pytest.approx(
        su.estimation_variance(model, corners + np.array([1, 0.5]), field)
    )
    # Averaged over the draw of the sites, γ̄(site, V) is γ̄(V, V): only the term among sites needs drawing.
    u = np.random.default_rng(0).random((8000, 6, 2))
    for design, sites in (("stratified", corners + u * (2, 1)), ("random", u * (6, 2))):
        drawn = su.mean_variogram(model, field) - model.at_lags(sites[:, None] - sites[:, :, None]).mean()
        assert su.sampling_variance(model, field, (3, 2), design) == pytest.approx(drawn, rel=0.025)


def test_weighted_estimation_variance_against_a_finely_cut_block():
    model, sites, w = ge.Spherical(1, 3), np.array([-1, 0.3, 2.5]), np.array([-0.1, 0.8, 0.3])
    points, contrast = np.r_[sites, np.arange(0.002, 2, 0.004)], np.r_[w, np.full(500, -1 / 500)]
    plain = contrast @ model.covariance_between(points, points) @ contrast
    assert su.estimation_variance(model, sites, Segment(0, 2), w) == pytest.approx(plain, abs=1e-5)


def test_a_block_that_is_wholly_sampled_has_no_error():
    assert (
        0
        <= su.estimation_variance(ge.DeWijs(1), [Segment(0, 1), Segment(1, 3)], Segment(0, 3), [1 / 3, 2 / 3])
        < 1e-9
    )


def test_dispersion_is_the_mean_extension_variance_of_the_tiles_and_adds():
    model, field = ge.Nugget(0.3) + ge.Spherical(1, 3), Rectangle(4, 3)
    tiles = [Rectangle(2, 1, (x, y)) for x in (-1, 1) for y in (-1, 0, 1)]
    between = np.mean([su.extension_variance(model, tile, field) for tile in tiles])
    assert su.dispersion_variance(model, tiles[0], field) == pytest.approx(between, abs=1e-5)
    within = su.dispersion_variance(model, Point((0, 0)), tiles[0])
    assert su.dispersion_variance(model, Point((0, 0)), field) == pytest.approx(within + between, abs=1e-5)


def test_de_wijs_dispersion_of_similar_shapes():
    dispersion = su.dispersion_variance(ge.DeWijs(0.1), Rectangle(1, 2), Rectangle(10, 20))
    assert dispersion == pytest.approx(0.3 * np.log(10))


def test_the_tungsten_vein():
    gamma = [5.88, 7.82, 9.12, 8.54, 10.47, 10.24, 10.84, 11.03, 12.07]
    slope = np.polyfit(np.log(1.5 * np.arange(1, 10)), gamma, 1)[0]
    assert slope == pytest.approx(2.5817, abs=5e-5)
    # A long drive through the middle of a panel: σ² tends to (π/2) α height / length.
    drive = su.extension_variance(ge.DeWijs(slope / 3), Segment((-600, 0), (600, 0)), Rectangle(1200, 30))
    assert drive == pytest.approx(np.pi / 2 * slope / 3 * 30 / 1200, rel=0.01)


def test_line_and_slice_terms_come_close_to_the_exact_variance():
    model, field = ge.Nugget(0.05) + ge.Spherical(1, 40), Rectangle(100, 60)
    design = su.line_design(model, field, lines=3, samples_per_line=12)
    assert design.variance == pytest.approx(su.sampling_variance(model, field, (12, 3)), rel=0.1)
    assert su.line_design(ge.DeWijs(1), field, 3, 10, sample_length=10).line_term == pytest.approx(
        0, abs=1e-12
    )


def test_the_best_design_is_affordable_and_beats_the_others():
    model, field = ge.Nugget(5) + LINEAR, Rectangle(100, 60)
    best = su.best_line_design(model, field, budget=100, line_cost=12, sample_cost=2)
    assert best.lines * (12 + 2 * best.samples_per_line) <= 100
    others = [su.line_design(model, field, n, (100 // n - 12) // 2).variance for n in range(1, 8)]
    assert best.variance == min(others)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: su.estimation_variance(LINEAR, [0, 1], Segment(0, 1), [1, 1]), "sum to 2"),
        (lambda: su.estimation_variance(LINEAR, [0, 1], Segment(0, 1), [1]), "weights"),
        (lambda: su.estimation_variance(LINEAR, [], Segment(0, 1)), "samples"),
        (lambda: su.dispersion_variance(LINEAR, Segment(0, 2), Segment(0, 1)), "smaller shape first"),
        (lambda: su.sampling_variance(LINEAR, Rectangle(1, 1), 4), "one count for each"),
        (lambda: su.sampling_variance(LINEAR, Segment(0, 1), 4, "grid"), "stratified"),
        (lambda: su.sampling_variance(ge.DeWijs(1), Segment(0, 1), 4, "random"), "infinite variance"),
        (lambda: su.line_design(LINEAR, Rectangle(10, 5), 2, 6, sample_length=2), "do not fit"),
        (lambda: su.best_line_design(LINEAR, Rectangle(10, 5), 5, 10, 1), "Raise the budget"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
