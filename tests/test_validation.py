import numpy as np
import pytest
from numpy.testing import assert_allclose

import geostat_edu as ge
from tests.kriging.plain import survey

MODEL = ge.Nugget(0.1) + ge.Exponential(1, 3)
SITES, VALUES, _ = survey()
NOISE, COVARIATE = np.linspace(0, 0.5, 30), np.sin(SITES[:, 0])


def by_loop(labels, degree=0, mean=None, drift=None, error_variance=0 * NOISE, **options):
    found = np.empty((2, 30))
    for label in set(labels):
        out = labels == label
        data = SITES[~out], VALUES[~out], SITES[out], MODEL
        options["error_variance"] = error_variance[~out]
        if mean is not None:
            result = ge.simple_kriging(*data, mean=mean, **options)
        elif drift is not None:
            result = ge.external_drift_kriging(*data, drift[~out], drift[out], **options)
        else:
            result = ge.universal_kriging(*data, degree=degree, **options)
        found[:, out] = result.estimate, result.variance + error_variance[out]
    return found


@pytest.mark.parametrize("folds", [None, ge.random_folds(30, 4, seed=1), ge.spatial_folds(SITES, 3)])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"mean": 4},
        {"degree": 2},
        {"drift": COVARIATE},
        {"error_variance": NOISE, "degree": 1},
        {"neighbours": 7, "error_variance": NOISE},
        {"neighbours": ge.Neighbourhood(radius=7)},
        {"neighbours": ge.Neighbourhood(sectors=4, per_sector=2)},
    ],
)
def test_cross_validation_equals_its_loop(folds, options):
    result = ge.cross_validate(SITES, VALUES, MODEL, folds=folds, **options)
    assert_allclose(
        [result.estimate, result.variance], by_loop(np.arange(30) if folds is None else folds, **options)
    )


def test_statistics_of_a_case_worked_by_hand():
    result = ge.validate(range(4), [1, 2, 3, 6], [2, 2, 0, 6], [1, 1, 1, 4])
    assert result.error.tolist() == [1, 0, -3, 0]
    assert [result.bias, result.mae, result.rmse**2] == pytest.approx([-0.5, 1, 2.5])
    assert result.explained_variance == pytest.approx(1 - 2.5 / 3.5)
    assert result.correlation == pytest.approx(np.corrcoef([1, 2, 3, 6], [2, 2, 0, 6])[0, 1])
    assert (result.coverage(0.95), result.mean_square_standardised) == (0.75, 2.5)
    assert result.outliers(0.5).tolist() == [2, 0]


def test_a_site_that_the_drift_depends_on_is_nan_and_counts_in_no_score():
    sites = [[0, 0], [1, 0], [2, 0], [3, 0], [1, 1]]
    with pytest.warns(ge.KrigingWarning, match="1 of 5 sites are NaN"):
        result = ge.cross_validate(sites, [1, 2, 4, 3, 9], MODEL, degree=1)
    assert result.mae == pytest.approx(np.abs(result.error[:4]).mean())


def test_spatial_folds_are_compact_and_even():
    sites = ge.Grid(np.arange(6), 0.9 * np.arange(6)).points
    labels = ge.spatial_folds(sites, 4).reshape(6, 6)
    assert labels.tolist() == np.kron([[0, 2], [1, 3]], np.ones((3, 3))).tolist()


@pytest.mark.parametrize("folds", [1, 31, [0, 1], np.zeros(30), 2.5])
def test_impossible_folds_are_refused(folds):
    with pytest.raises(ValueError, match="folds"):
        ge.cross_validate(SITES, VALUES, MODEL, folds=folds)
