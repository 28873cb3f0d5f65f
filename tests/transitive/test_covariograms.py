import numpy as np
import pytest
from numpy.testing import assert_allclose

import geostat_edu as ge
from geostat_edu import transitive as tr


def ball(diameter, dimension):
    axis = np.arange(diameter) - (diameter - 1) / 2
    return sum(c**2 for c in np.meshgrid(*[axis] * dimension)) < (diameter / 2) ** 2


@pytest.mark.parametrize("shape", [(7,), (4, 6), (3, 2, 4)])
def test_covariogram_is_the_sum_of_shifted_products_and_integrates_to_q_squared(shape):
    f = np.random.default_rng(0).normal(1, 1, shape)
    spacing = [2, 3, 0.5][: len(shape)]
    g = tr.covariogram(f, spacing)
    padded = np.pad(f, [(n, n) for n in shape])
    for index in np.ndindex(g.values.shape):
        shifted = np.roll(padded, np.array(index) - shape + 1, range(len(shape)))
        assert g.values[index] == pytest.approx(np.prod(spacing) * np.sum(padded * shifted))
    assert g.integral == pytest.approx((f.sum() * np.prod(spacing)) ** 2)


def test_profiles_follow_the_named_axis():
    g = tr.covariogram(np.ones((2, 4)), spacing=(1, 10))
    assert_allclose(g.profile("x"), [[0, 1, 2, 3], [80, 60, 40, 20]])
    assert_allclose(g.profile("y"), [[0, 10], [80, 40]])


def test_a_segment_has_a_triangular_covariogram():
    h, k = tr.covariogram([0] + [1] * 12 + [0] * 3, 0.25).profile()
    assert_allclose(k, np.maximum(3 - h, 0), atol=1e-12)
    assert_allclose(tr.segment_covariogram(-h, 3), k, atol=1e-12)


def test_a_ball_gives_the_spherical_model():
    h, k = tr.covariogram(ball(30, 3)).profile("z")
    assert_allclose(1 - k / k[0], ge.Spherical(1, 30)(h), atol=0.01)
    assert_allclose(tr.ball_covariogram(h, 30), ge.Spherical(np.pi * 30**3 / 6, 30).covariance(h))


def test_disc_covariogram_matches_a_raster():
    h, k = tr.covariogram(ball(200, 2)).profile()
    assert_allclose(tr.disc_covariogram(h, 200), k, atol=0.002 * k[0])


def test_regularising_convolves_the_covariogram_with_the_windows():
    from scipy.signal import convolve

    f = np.random.default_rng(1).random((5, 6))
    window = tr.covariogram(np.ones((2, 3))).values / 6**2
    assert_allclose(
        tr.covariogram(tr.regularise(f, (3, 2))).values, convolve(tr.covariogram(f).values, window)
    )


def test_the_covariogram_of_the_graded_variable_is_the_graded_covariogram():
    f, spacing = np.random.default_rng(2).random((3, 4, 5)), (1, 2, 3)
    for along, rest in (("x", (2, 3)), ("y", (1, 3)), ("z", (1, 2))):
        graded = tr.covariogram(tr.grade(f, spacing, along), rest).values
        assert_allclose(graded, tr.grade(tr.covariogram(f, spacing).values, spacing, along))


def test_graded_covariogram_against_a_gaussian_and_a_raster():
    h = np.array([0, 0.3, 1, 2.5])
    assert_allclose(tr.graded_covariogram(lambda r: np.exp(-(r**2)), h, 7), np.sqrt(np.pi) * np.exp(-(h**2)))
    h, g = tr.covariogram(tr.grade(ball(40, 3), along="z")).profile()
    assert_allclose(tr.graded_covariogram(lambda r: tr.ball_covariogram(r, 40), h, 40), g, atol=0.01 * g[0])


@pytest.mark.parametrize("angle", [0, 0.2, 0.5, np.pi / 4])
@pytest.mark.parametrize("spacing", [(1, 1), (1, 0.7)])
def test_perimeter_of_a_turned_square_with_a_round_hole(angle, spacing):
    x, y = np.meshgrid(np.arange(-150.3, 150, spacing[0]), np.arange(-150.1, 150, spacing[1]))
    turned = (x + 1j * y) * np.exp(1j * angle)
    mask = (np.maximum(abs(turned.real), abs(turned.imag)) < 100) & (abs(turned) > 40)
    assert tr.perimeter(mask, spacing) == pytest.approx(800 + 80 * np.pi, rel=0.02)


def test_chords_of_a_convex_shape_are_the_slope_of_its_covariogram():
    mask = ball(40, 2)[:25]
    for along in "xy":
        h, k = tr.covariogram(mask, (2, 3)).profile(along)
        longer = np.mean(tr.chord_lengths(mask, (2, 3), along)[:, None] > h[:-1], axis=0)
        assert_allclose(longer, np.diff(k) / np.diff(k)[0], atol=1e-9)


def test_sphere_sizes_come_back_from_simulated_chords():
    rng = np.random.default_rng(3)
    diameters = rng.choice([2.0, 3.0, 5.0], 400_000, p=[0.5, 0.3, 0.2])
    squares = diameters**2 - 4 * np.sum(rng.uniform(-2.5, 2.5, (2, len(diameters))) ** 2, axis=0)
    chords = np.sqrt(squares[squares > 0])
    h = np.arange(6)
    survival = tr.sphere_chord_survival(h, [2] * 5 + [3] * 3 + [5] * 2)
    assert_allclose(np.mean(chords[:, None] > h, axis=0), survival, atol=0.006)
    assert_allclose(tr.sphere_sizes(chords, [0, 2, 3, 4, 5, 6]), [1, 0.5, 0.2, 0.2, 0], atol=0.015)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tr.covariogram([[1, np.nan]]), r"values\[0, 1\]"),
        (lambda: tr.covariogram([]), "1 to 3 dimensions"),
        (lambda: tr.covariogram(np.ma.masked_less([1, 2], 2)), "masked"),
        (lambda: tr.covariogram([1, 2], spacing=(1, 2)), "one for each axis"),
        (lambda: tr.covariogram([1, 2], spacing=-1), "spacing"),
        (lambda: tr.covariogram([1, 2]).profile("y"), "along"),
        (lambda: tr.regularise([1, 2], 1.5), "window"),
        (lambda: tr.disc_covariogram([np.nan], 1), "NaN"),
        (lambda: tr.perimeter([[0, 2]]), "True and False"),
        (lambda: tr.perimeter([0, 1]), "2 dimensions"),
        (lambda: tr.sphere_sizes([1, 2], [1, 2]), "start at 0"),
        (lambda: tr.sphere_sizes([1, 2], [0, 0.5, 2]), "Widen"),
        (lambda: tr.sphere_chord_survival(1, [1, -2]), "row 1"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
