import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

import geostat_edu as ge

JURA = ge.data.jura_train()
CLASSES = {"lag": 0.15, "cutoff": 1.5}


def test_multiples_of_one_variable_have_multiples_of_its_model():
    z = JURA["Zn"]
    alone = ge.fit_variogram(ge.experimental_variogram(JURA.sites, z, **CLASSES), ge.Nugget, ge.Spherical)
    model = ge.fit_coregionalisation(JURA.sites, np.column_stack([z, -1e-4 * z]), **CLASSES)
    h = np.linspace(0.1, 2, 9)
    assert_allclose(model(h), np.multiply.outer(alone(h), [[1, -1e-4], [-1e-4, 1e-8]]), rtol=1e-4)


def test_the_constrained_fit_is_the_best_valid_one():
    columns = [JURA[metal] for metal in ("Cd", "Ni", "Zn")]
    shapes = ge.Nugget(1) + ge.Spherical(1, 0.2) + ge.Spherical(1, 1.3)
    model = ge.fit_coregionalisation(JURA.sites, columns, shapes, fixed="scale", **CLASSES)
    v = ge.experimental_variogram(JURA.sites, columns[0], **CLASSES)
    gamma = np.array(
        [[ge.cross_variogram(JURA.sites, a, b, **CLASSES).gamma for a in columns] for b in columns]
    ).T
    spread = np.sqrt(np.average(gamma, axis=0, weights=v.pairs).diagonal())
    units, g = np.outer(spread, spread), np.array([s(v.distance) for s in shapes.structures])

    def misfit(matrices):
        squares = (gamma / units - np.tensordot(g.T, matrices, 1)) ** 2
        return np.average(squares.sum(axis=(1, 2)), weights=v.pairs / v.distance**2)

    def from_factors(entries):
        factors = entries.reshape(3, 3, 3)
        return misfit(factors @ factors.transpose(0, 2, 1))

    best = minimize(from_factors, np.tile(np.eye(3).ravel() / 2, 3)).fun
    assert abs(np.linalg.eigvalsh(model.matrices / units).min()) < 1e-9  # the constraint is at work
    assert misfit(model.matrices / units) <= best * 1.001


def test_bad_input():
    with pytest.raises(ValueError, match="Variable 1 is constant"):
        ge.fit_coregionalisation(JURA.sites, [JURA["Cd"], np.ones(259)])
    with pytest.raises(ValueError, match=r"variables\[1\] has 10 rows"):
        ge.fit_coregionalisation(JURA.sites, [JURA["Cd"], JURA["Zn"][:10]])
