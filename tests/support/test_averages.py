import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.stats import qmc

import geostat_edu as ge
from geostat_edu import support as su
from geostat_edu.support import Box, Disc, Point, Rectangle, Segment, mean_variogram

LINEAR, LOG = ge.Linear(1), ge.DeWijs(1 / 3)


@pytest.mark.parametrize(
    ("model", "a", "b", "exact", "tolerance"),
    [
        (LOG, Segment(0, 7), None, np.log(7) - 1.5, 1e-9),
        (LOG, Segment((1, 1, 1), (3, 4, 7)), None, np.log(7) - 1.5, 1e-9),
        (LOG, Point(0), Segment(0, 7), np.log(7) - 1, 1e-9),
        (LOG, Disc(3), None, np.log(3) - 0.25, 1e-6),
        (LOG, Rectangle(1, 1), None, np.log(2) / 3 + np.pi / 3 - 25 / 12, 1e-6),
        # The logarithm is harmonic: from outside, a disc acts as its centre does.
        (LOG, Disc(1), Disc(2, (3, 4)), np.log(5), 1e-6),
        (LOG, Disc(2), Point((0.6, 0.8)), np.log(2) - (1 - 1 / 4) / 2, 1e-6),
        (LOG, Disc(1), Segment((1, 0), (3, 0)), 1.5 * np.log(3) - 1, 1e-6),
        (LOG, Disc(2), Rectangle(1, 2), np.log(2) - 0.5 + (5 / 12) / 8, 1e-6),
        (LINEAR, Disc(1), None, 128 / (45 * np.pi), 1e-6),
        (LINEAR, Rectangle(1, 1), None, (2 + np.sqrt(2) + 5 * np.arcsinh(1)) / 15, 1e-7),
        (LINEAR, Box(1, 1, 1), None, 0.661707182267, 1e-6),  # Robbins's constant
        (ge.Spherical(1, 2), Segment(0, 5), None, 1 - 0.75 * 0.4 + 0.2 * 0.4**2, 1e-9),
        (ge.BoundedLinear(1, 2), Point(0), Segment(0, 5), 0.8, 1e-9),
        (ge.Nugget(2), Rectangle(1, 2), Point((0, 0)), 2, 1e-12),
        (ge.Nugget(2), [0, 1, 2, 3], None, 1.5, 1e-12),
    ],
)
def test_closed_forms(model, a, b, exact, tolerance):
    assert mean_variogram(model, a, b) == pytest.approx(exact, abs=tolerance)


def scatter(shape, u):
    if isinstance(shape, Disc):
        angle = 2 * np.pi * u[:, 1]
        return shape.centre + shape.radius * np.sqrt(u[:, :1]) * np.column_stack(
            [np.cos(angle), np.sin(angle)]
        )
    if isinstance(shape, Segment):
        return shape.start + u[:, :1] * np.subtract(shape.end, shape.start)
    sides = [getattr(shape, side) for side in ("width", "depth", "height") if hasattr(shape, side)]
    return shape.centre + (u[:, : len(sides)] - 0.5) * sides if sides else np.array([shape.centre])


PLANE = [
    Point((0.3, 0.1)),
    Segment((-1, 0.2), (2, 0.2)),
    Segment((0, -1), (1, 2)),
    Rectangle(2, 1, (0.5, 0)),
    Disc(0.8, (0, 0.4)),
]
PAIRS = [(a, b) for i, a in enumerate(PLANE) for b in PLANE[max(i, 1) :]] + [
    (Rectangle(1, 3), Rectangle(2, 0.5, (1, 1))),
    (Disc(1), Disc(0.4, (0.9, 0.2))),
    (Box(1, 2, 3), Box(2, 1, 1, (1, 0, 0.5))),
    (Segment((0.2, 0, -2), (0.2, 0, 1)), Box(1, 2, 3)),
    (Segment((0, 0, 0), (1, 1, 1)), Segment((1, 0, 0), (0, 1, 2))),
]


@pytest.mark.parametrize(("a", "b"), PAIRS)
def test_every_pair_of_shapes_against_scattered_points(a, b):
    model = ge.Nugget(0.2) + ge.Spherical(1, 2.5, azimuth=30, ratio=0.5)
    u = qmc.Sobol(6, seed=0).random_base2(16)
    plain = model.at_lags(scatter(a, u[:, :3]) - scatter(b, u[:, 3:])).mean()
    assert mean_variogram(model, a, b) == pytest.approx(plain, abs=3e-4)


def test_the_mean_over_a_shape_is_the_mean_over_its_halves():
    model, other = ge.Spherical(1, 1.7) + LOG, Rectangle(1, 1, (0.7, 0.2))
    halves = [Rectangle(1, 3, (x, 0)) for x in (-0.5, 0.5)]
    assert mean_variogram(model, halves, other) == pytest.approx(
        mean_variogram(model, other, Rectangle(2, 3)), abs=1e-5
    )
    assert mean_variogram(model, halves) == pytest.approx(mean_variogram(model, Rectangle(2, 3)), abs=1e-5)


def test_far_origins_and_units_change_nothing():
    near = mean_variogram(ge.Exponential(1, 2), Point((1, 0.5)), Rectangle(3, 2))
    far = mean_variogram(ge.Exponential(1, 200), Point((500_100, 9_000_050)), Rectangle(300, 200, (5e5, 9e6)))
    assert far == pytest.approx(near, abs=1e-9)


@pytest.mark.parametrize(
    ("shape", "integral"),
    [(Segment(0, 500), 0.75), (Rectangle(300, 200), np.pi / 5), (Box(200, 300, 250), np.pi / 6)],
)
def test_a_fine_structure_has_variance_inverse_to_the_support(shape, integral):
    assert 1 - mean_variogram(ge.Spherical(1, 1), shape) == pytest.approx(integral / shape.measure, rel=0.02)


def test_the_linear_variogram_regularised_over_unit_segments():
    h = np.linspace(0, 3, 13)
    exact = np.where(h <= 1, h**2 - h**3 / 3, h - 1 / 3)
    assert_allclose(su.regularised_variogram(LINEAR, Segment(0, 1), h), exact, atol=1e-10)
    core = Segment((0, 0), (0.6, 0.8))
    assert_allclose(su.regularised_variogram(LINEAR, core, h), exact, atol=1e-10)
    assert_allclose(su.regularised_variogram(LINEAR, core, np.outer(h, (0.6, 0.8))), exact, atol=1e-10)


def test_regularising_removes_a_nugget_but_a_point_keeps_it():
    model = ge.Nugget(3) + LINEAR
    assert su.regularised_variogram(model, Segment(0, 1), 2) == pytest.approx(5 / 3)
    assert_allclose(su.regularised_variogram(model, Point(0), [0, 2]), [0, 5])


def test_auxiliary_functions_are_their_integrals():
    model = ge.Exponential(2, 1.5)
    assert su.auxiliary_chi(model, 4) == pytest.approx(quad(model, 0, 4)[0] / 4, abs=1e-10)
    assert su.auxiliary_f(model, 4) == pytest.approx(
        quad(lambda h: (4 - h) * model(h), 0, 4)[0] / 8, abs=1e-10
    )
    # χ = ∂(l²F)/∂l / 2l, and H = ∂(w²χ)/∂w / 2w.
    step = np.array([-1e-3, 1e-3])
    assert su.auxiliary_chi(model, 4, 3) == pytest.approx(
        np.diff([x**2 * su.auxiliary_f(model, x, 3) for x in 4 + step])[0] / 2e-3 / 8
    )
    assert su.auxiliary_h(model, 4, 3) == pytest.approx(
        np.diff([w**2 * su.auxiliary_chi(model, 4, w) for w in 3 + step])[0] / 2e-3 / 6
    )


def test_linear_equivalents():
    assert su.linear_equivalent(Rectangle(1, 1)) == pytest.approx(2.004, abs=5e-4)
    assert su.linear_equivalent(Segment(2, 9)) == pytest.approx(7)
    assert su.linear_equivalent(Disc(1)) == pytest.approx(np.exp(1.25))
    for width in (0.001, 0.1, 0.5):
        assert su.linear_equivalent(Rectangle(1, width)) == pytest.approx(1 + width, rel=0.003)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Rectangle(1, -1), "height"),
        (lambda: Disc(1, (0, np.nan)), "centre"),
        (lambda: Segment(1, 1), "Use Point"),
        (lambda: Segment((0, 0), 1), "end"),
        (lambda: mean_variogram(LINEAR, (0, 0), Disc(1)), r"Point\(\(x, y\)\)"),
        (lambda: mean_variogram(LINEAR, [[0, 0], [1, np.inf]], Disc(1)), "row 1"),
        (lambda: mean_variogram(LINEAR, [Disc(1), (0, 0)]), "mixes"),
        (lambda: mean_variogram(ge.ThinPlate(1), Disc(1)), "generalised"),
        (lambda: mean_variogram(abs, Disc(1)), "variogram model"),
        (lambda: mean_variogram(ge.BoundedLinear(1, 1), Disc(1)), "BoundedLinear"),
        (lambda: mean_variogram(LOG, Point(0)), "infinite variance"),
        (lambda: su.regularised_variogram(LINEAR, Disc(1), [[1, 2, 3]]), "coordinates"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
