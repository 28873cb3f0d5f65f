"""Every kriging row of the reference, on the real data."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import geostat_edu as ge

MEUSE = ge.data.meuse()
SITES, ZINC = MEUSE.sites, np.log(MEUSE["zinc"])
M = ge.Nugget(0.05) + ge.Spherical(sill=0.59, scale=897)
JURA = ge.Coregionalisation(
    (ge.Nugget(1), [[0.35, 5], [5, 250]]), (ge.Spherical(1, 0.8), [[0.5, 13], [13, 650]])
)


def ordinary(model, **options):
    return lambda targets, _: ge.ordinary_kriging(SITES, ZINC, targets, model, **options)


ROWS = {
    "ordinary": ordinary(M),
    "ordinary_16_nearest": ordinary(M, neighbours=16),
    "anisotropic": ordinary(ge.Nugget(0.05) + ge.Spherical(0.59, 1200, azimuth=40, ratio=0.5)),
    "power_1.5": ordinary(ge.Nugget(0.05) + ge.Power(3e-5, 1.5)),
    "matern_1.5": ordinary(ge.Nugget(0.09) + ge.Matern(0.59, 200, smoothness=1.5)),
    "simple_mean_5.9": lambda targets, _: ge.simple_kriging(SITES, ZINC, targets, M, mean=5.9),
    "mean": lambda *_: ge.mean_kriging(SITES, ZINC, M),
    "leave_one_out": lambda *_: ge.cross_validate(SITES, ZINC, M),
    "universal_degree_1": lambda targets, _: ge.universal_kriging(SITES, ZINC, targets, M, degree=1),
    "universal_degree_2": lambda targets, _: ge.universal_kriging(SITES, ZINC, targets, M, degree=2),
    "external_drift_sqrt_dist": lambda targets, distance: ge.external_drift_kriging(
        SITES,
        ZINC,
        targets,
        ge.Nugget(0.06) + ge.Exponential(0.18, 340),
        drift=np.sqrt(MEUSE["dist"]),
        target_drift=np.sqrt(distance),
    ),
    "block_200": lambda targets, _: ge.ordinary_kriging(
        SITES, ZINC, ge.Blocks(targets, size=(200, 200), points=4), M
    ),
    "measurement_error_at_first_5_sites": lambda *_: ge.ordinary_kriging(
        SITES, ZINC, SITES[:5], ge.Spherical(0.59, 897), error_variance=0.05
    ),
    "indicator_zinc_below_500": lambda targets, _: ge.indicator_kriging(
        SITES, MEUSE["zinc"], targets, ge.Nugget(0.07) + ge.Spherical(0.16, 700), 500
    ),
}


def assert_agrees(result, row):
    assert_allclose(result.estimate, row["estimate"], rtol=0, atol=1e-8)
    assert_allclose(result.variance, row["variance"], rtol=0, atol=1e-8)


@pytest.mark.parametrize("key", ROWS)
def test_meuse(gstat, key):
    where = gstat["targets"]
    assert_agrees(ROWS[key](np.column_stack([where["x"], where["y"]]), where["dist"]), gstat[key])


def test_zinc_improves_cadmium_in_the_jura(gstat):
    train, test = ge.data.jura_train(), ge.data.jura_test()
    alone = ge.ordinary_kriging(train.sites, train["Cd"], test.sites, JURA.direct(0))
    everywhere, zinc = np.vstack([train.sites, test.sites]), np.append(train["Zn"], test["Zn"])
    helped = ge.cokriging([train.sites, everywhere], [train["Cd"], zinc], test.sites, JURA)
    assert_agrees(alone, gstat["jura_ordinary"])
    assert_agrees(helped, gstat["jura_cokriging"])
    scores = [ge.validate(test.sites, test["Cd"], result.estimate).mae for result in (alone, helped)]
    assert scores == pytest.approx([0.6195, 0.5008], abs=5e-5)
