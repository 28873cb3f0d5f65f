import numpy as np
import pytest
from numpy.testing import assert_allclose

import geostat_edu as ge

H = np.arange(10.0, 410, 10)
MEUSE = ge.data.meuse()
ZINC = ge.experimental_variogram(MEUSE.sites, np.log(MEUSE["zinc"]), 100.5, 1507.5)


def exact(model, h=H):
    return ge.ExperimentalVariogram(h, model(h), np.full(len(h), 300))


def exact_along(model, azimuth, dip=0, dimension=2):
    a, d = np.radians([azimuth, dip])
    direction = [np.sin(a) * np.cos(d), np.cos(a) * np.cos(d), np.sin(d)][:dimension]
    gamma = model.at_lags(np.outer(H, direction))
    return ge.ExperimentalVariogram(H, gamma, np.full(40, 300), azimuth=azimuth, dip=dip, dimension=dimension)


def test_fits_at_least_as_closely_as_gstat(gstat):
    expected = gstat["fit_spherical"]
    model = ge.fit_variogram(ZINC, ge.Nugget, ge.Spherical)
    misfit = np.sum(ZINC.pairs / ZINC.distance**2 * (ZINC.gamma - model(ZINC.distance)) ** 2)
    assert misfit <= expected["weighted_sse"]
    assert_allclose([model.nugget, model.practical_range], [expected["nugget"], expected["scale"]], rtol=2e-3)
    assert ge.compare_families(ZINC, ge.Spherical)[0].misfit == pytest.approx(misfit)


@pytest.mark.parametrize(
    "truth",
    [
        *(
            family(4, 70)
            for family in (ge.Spherical, ge.Cubic, ge.Exponential, ge.Gaussian, ge.BoundedLinear)
        ),
        ge.HoleEffect(4, 25),
        ge.Matern(4, 40, 2.2),
        ge.Linear(0.02),
        ge.Power(0.3, 0.6),
        ge.DeWijs(0.4),
        ge.Spherical(2, 55) + ge.Spherical(3, 300),
        ge.Gaussian(2, 30) + ge.Linear(0.01),
    ],
    ids=repr,
)
def test_recovers_a_model_from_its_own_values(truth):
    model = ge.fit_variogram(exact(ge.Nugget(0.5) + truth), ge.Nugget, *map(type, truth.structures))
    h = np.linspace(1, 800, 50)
    assert_allclose(model(h), 0.5 + truth(h), rtol=1e-4)


@pytest.mark.parametrize(("length", "size"), [(1e-5, 1e-12), (1e3, 1e10)])
def test_units_do_not_matter(length, size):
    scaled = ge.ExperimentalVariogram(ZINC.distance * length, ZINC.gamma * size, ZINC.pairs)
    assert_allclose(ge.fit_variogram(scaled)(H * length), size * ge.fit_variogram(ZINC)(H), rtol=1e-5)


def test_a_poor_start_is_no_trap_and_fixed_values_are_held():
    start = ge.Nugget(0.2) + ge.Spherical(5, 3)
    assert_allclose(ge.fit_variogram(ZINC, start).practical_range, 936, rtol=2e-3)
    assert ge.fit_variogram(ZINC, start, fixed="nugget").nugget == 0.2
    held = ge.fit_variogram(ZINC, ge.Nugget, ge.Spherical(1, 700), fixed="scale")
    columns = np.column_stack([np.ones(15), ge.Spherical(1, 700)(ZINC.distance)])
    w = np.sqrt(ZINC.pairs) / ZINC.distance
    sills = np.linalg.lstsq(columns * w[:, None], ZINC.gamma * w)[0]
    assert_allclose([s.sill for s in held.structures], sills)


@pytest.mark.parametrize(
    ("azimuth", "directions"),
    [(40, [0, 45, 90, 135]), (172, [0, 60, 120]), (120, [30, 120]), (30, [30, 120])],
)
def test_finds_the_anisotropy(azimuth, directions):
    truth = ge.Nugget(1) + ge.Spherical(4, 300, azimuth=azimuth, ratio=0.4)
    found = ge.fit_variogram([exact_along(truth, a) for a in directions], ge.Nugget, ge.Spherical).structures[
        1
    ]
    assert_allclose([found.sill, found.scale, found.azimuth, found.ratio], [4, 300, azimuth, 0.4], rtol=1e-4)


def test_finds_a_vertical_ratio():
    truth = ge.Exponential(4, 100, azimuth=70, ratio=0.6, vertical_ratio=0.2)
    directions = [exact_along(truth, *angles, 3) for angles in [(0, 0), (60, 0), (120, 0), (0, 90)]]
    found = ge.fit_variogram(directions, ge.Exponential)
    assert_allclose([found.azimuth, found.ratio, found.vertical_ratio], [70, 0.6, 0.2], rtol=1e-4)


def test_fits_a_zonal_structure():
    truth = ge.Spherical(2, 100) + ge.Zonal(ge.Spherical(3, 250), azimuth=90)
    start = ge.Spherical, ge.Zonal(ge.Spherical(1, 50), azimuth=90)
    model = ge.fit_variogram([exact_along(truth, a) for a in (0, 45, 90)], *start)
    lags = np.random.default_rng(0).normal(0, 100, (20, 2))
    assert_allclose(model.at_lags(lags), truth.at_lags(lags), rtol=1e-4)


def test_the_width_of_the_sectors_is_allowed_for():
    truth = ge.Spherical(1, 300, azimuth=45, ratio=0.3)
    sectors = []
    for azimuth in (0, 45, 90, 135):
        gamma = np.mean([exact_along(truth, azimuth + a).gamma for a in np.arange(-22, 23)], axis=0)
        sectors.append(ge.ExperimentalVariogram(H, gamma, np.full(40, 300), azimuth=azimuth, tolerance=22.5))
    found = ge.fit_variogram(sectors, ge.Spherical)
    assert_allclose([found.scale, found.ratio], [300, 0.3], rtol=0.06)


@pytest.mark.parametrize(
    "truth",
    [ge.Spherical(4, 200), ge.Exponential(4, 60), ge.Matern(4, 40, 1.5), ge.Power(0.1, 1.4)],
    ids=repr,
)
def test_chooses_the_true_family(truth):
    assert type(ge.fit_variogram(exact(ge.Nugget(0.5) + truth)).structures[-1]) is type(truth)


@pytest.mark.parametrize("families", [(), (ge.Nugget, ge.Spherical), (ge.Gaussian,), (ge.Power,)])
def test_constant_values_and_flat_variograms_give_a_nugget(families):
    constant = ge.experimental_variogram(MEUSE.sites, np.full(155, 0.1))
    assert ge.fit_variogram(constant, *families) == ge.Nugget(0)
    assert ge.fit_variogram(exact(ge.Nugget(3)), *families) == ge.Nugget(3)


@pytest.mark.parametrize("count", [50, 200, 1000])
def test_white_noise_seldom_gets_a_structure(count):
    generator = np.random.default_rng(count)
    surveys = [(generator.random((count, 2)), generator.normal(size=count)) for _ in range(20)]
    variograms = [ge.experimental_variogram(*survey) for survey in surveys]
    assert sum(isinstance(ge.fit_variogram(v), ge.Nugget) for v in variograms) >= 18
    for v in variograms[:4]:
        assert ge.fit_variogram(v, ge.Nugget, ge.Spherical).practical_range <= v.cutoff


def test_the_chosen_model_kriges_a_very_smooth_field_stably():
    generator = np.random.default_rng(0)
    sites, targets = generator.random((200, 2)), generator.uniform(0.1, 0.9, (200, 2))
    sites[100:] = sites[:100] + generator.normal(0, 1e-3, (100, 2))

    def field(points):
        return np.sin(6 * points[:, 0]) * np.cos(5 * points[:, 1])

    model = ge.fit_variogram(ge.experimental_variogram(sites, field(sites)))
    assert abs(ge.ordinary_kriging(sites, field(sites), targets, model).estimate - field(targets)).max() < 0.1


# Root mean square errors of R's gstat 2.1-0: variogram(), fit.variogram(vgm(NA, "Sph", NA, NA)), krige().
# The Jura is judged on its 100 held-out sites, and the logarithms of Meuse on five folds by row number.
GSTAT_JURA = {
    "Cd": 0.75165,
    "Co": 2.43933,
    "Cr": 9.30639,
    "Cu": 25.8114,
    "Ni": 6.30913,
    "Pb": 40.2029,
    "Zn": 34.3375,
}
GSTAT_MEUSE = {"cadmium": 0.870342, "copper": 0.328523, "lead": 0.399477, "zinc": 0.392569}


@pytest.mark.slow
def test_predicts_held_out_sites_as_well_as_gstat():
    def errors(sites, values, targets, truth):
        model = ge.fit_variogram(ge.experimental_variogram(sites, values))
        return ge.ordinary_kriging(sites, values, targets, model).estimate - truth

    train, test = ge.data.jura_train(), ge.data.jura_test()
    ratios = []
    for metal, theirs in GSTAT_JURA.items():
        ratios.append(
            np.sqrt(np.mean(errors(train.sites, train[metal], test.sites, test[metal]) ** 2)) / theirs
        )
    for metal, theirs in GSTAT_MEUSE.items():
        x, z, folds = MEUSE.sites, np.log(MEUSE[metal]), [np.arange(155) % 5 == k for k in range(5)]
        ratios.append(np.sqrt(np.mean([errors(x[~f], z[~f], x[f], z[f]) ** 2 for f in folds])) / theirs)
    assert np.mean(ratios) < 1.005
    assert max(ratios) < 1.03


def test_break_point_of_the_worked_table():
    fit = ge.fit_break_point(np.arange(50, 551, 50), [10, 13.5, 17, 23.5, 27, 31, 34.5, 40.5, 42, 40, 42])
    assert (fit.count, round(fit.rmse, 4), round(fit.nugget, 3), round(fit.slope, 4)) == (
        7,
        0.7708,
        5.429,
        0.0846,
    )
    assert (fit.total_sill, round(fit.range, 2)) == (41.125, 421.73)
    assert_allclose(fit.model([100, 500]), [fit.nugget + 100 * fit.slope, 41.125])


@pytest.mark.parametrize("gamma", [[0, 0, 0, 0], [2, 2, 2, 2], [4, 3, 2, 1]])
def test_break_point_without_a_rise_is_a_nugget(gamma):
    assert ge.fit_break_point([1, 2, 3, 4], gamma).model == ge.Nugget(np.mean(gamma))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ge.fit_variogram(ZINC, ge.BoundedLinear), "line only"),
        (lambda: ge.fit_variogram(ZINC, "spherical"), "ge.Spherical"),
        (lambda: ge.fit_variogram(ZINC.gamma), "experimental_variogram"),
        (lambda: ge.fit_variogram(ZINC, ge.Spherical, fixed="scale"), "starting value"),
        (lambda: ge.fit_variogram(ZINC, ge.Spherical(1, 1), fixed="range"), "scale"),
        (lambda: ge.fit_variogram(ZINC, ge.Spherical(1, 900, ratio=0.5)), "directional_variograms"),
        (lambda: ge.fit_variogram(exact(ge.Linear(1), H[:2]), ge.Nugget, ge.Spherical), "2 classes"),
        (lambda: ge.fit_variogram(ge.ExperimentalVariogram([1, 2], [1, -1], [5, 5])), "coregionalisation"),
        (lambda: ge.ExperimentalVariogram([1, 2], [1, 1], [5, 0]), "pairs is 0 in row 1"),
        (lambda: ge.fit_break_point([1, 3, 2], [1, 2, 3]), "increase"),
        (lambda: ge.fit_break_point([1, 2, 3, 4], [0, 2, 4, 4]).model, "negative"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_a_named_family_is_kept_on_a_short_rising_table():
    table = ge.ExperimentalVariogram([10, 20, 40], [3, 5, 6], [20, 40, 40])
    assert ge.fit_variogram(table, ge.Linear).slope == pytest.approx(0.22)
    assert ge.fit_reml([0, 1, 2, 6], [0, 2, 1, 5], ge.Linear).slope == pytest.approx(1.5)
