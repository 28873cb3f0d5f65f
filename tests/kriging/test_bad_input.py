import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import geostat_edu as ge
from tests.kriging.plain import survey

MODEL = ge.Exponential(1, 3)
SITES, VALUES, TARGETS = survey()
GOOD = {"sites": SITES, "values": VALUES, "targets": TARGETS, "model": MODEL}


def spoilt(array, row, entry):
    copy = array.copy()
    copy[row] = entry
    return copy


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sites": spoilt(SITES, 9, SITES[4])}, "Rows 4 and 9 .*average_duplicates.*error_variance="),
        ({"values": spoilt(VALUES, 3, np.nan)}, "values .* row 3"),
        ({"values": np.ma.masked_array(VALUES, np.arange(30) == 8)}, "values .* row 8"),
        ({"sites": spoilt(SITES, 5, np.inf)}, "sites .* row 5"),
        ({"targets": spoilt(TARGETS, 2, np.nan)}, "targets .* row 2"),
        ({"values": VALUES[:-1]}, "values has 29 rows for 30 sites"),
        ({"values": ["high"] * 30}, "values must be real numbers"),
        ({"sites": [], "values": []}, "sites is empty"),
        ({"sites": SITES.T}, r"sites has shape \(2, 30\).*column_stack"),
        ({"targets": TARGETS.T}, r"targets has shape \(2, 7\)"),
        ({"targets": np.ones((4, 3))}, "targets has 3 coordinates"),
        ({"model": ge.BoundedLinear(1, 3)}, "on a line only"),
        ({"model": ge.Spherical}, "model must be a variogram model"),
        ({"model": ge.DeWijs(1)}, "no value at h = 0"),
        ({"model": ge.ThinPlate(1)}, "intrinsic_kriging"),
        ({"model": ge.Nugget(0)}, "sill is 0, but the values vary"),
        ({"model": ge.Gaussian(1, 100)}, "singular.*nugget"),
        ({"model": ge.Gaussian(1, 1000), "neighbours": 20}, "singular.*nugget"),
        ({"neighbours": 0}, "neighbours must be a whole number"),
        ({"error_variance": -1}, "error_variance is negative"),
    ],
)
def test_the_error_names_the_cause(change, message):
    with pytest.raises(ValueError, match=message) as caught:
        ge.ordinary_kriging(**GOOD | change)
    assert not isinstance(caught.value, np.linalg.LinAlgError)


def test_both_remedies_for_a_repeated_site_agree_away_from_it():
    sites, values = np.vstack([SITES, SITES[:1]]), np.append(VALUES, VALUES[0] + 1)
    averaged = ge.ordinary_kriging(*ge.average_duplicates(sites, values), TARGETS, MODEL)
    noisy = ge.ordinary_kriging(sites, values, TARGETS, MODEL, error_variance=1e-8)
    assert_allclose(noisy.estimate, averaged.estimate, atol=1e-5)


@pytest.mark.parametrize("model", [MODEL, ge.Nugget(0)], ids=repr)
@pytest.mark.parametrize("neighbours", [None, 1, 5])
@pytest.mark.filterwarnings("error")
def test_equal_values_give_the_constant(model, neighbours):
    result = ge.ordinary_kriging(SITES, np.full(30, 7.3), TARGETS, model, neighbours=neighbours)
    assert_allclose(result.estimate, 7.3)
    assert (result.variance > 0).all() if model.sill else not result.variance.any()


@pytest.mark.parametrize("neighbours", [None, 20])
@pytest.mark.parametrize("scale", [50, 100, 150, 200, 250, 300, 400, 600, 1000, 3000])
def test_a_gaussian_model_never_gives_a_wild_map_in_silence(scale, neighbours):
    meuse = ge.data.meuse()
    zinc, targets = np.log(meuse["zinc"]), ge.data.meuse_grid().sites[::7]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            result = ge.ordinary_kriging(
                meuse.sites, zinc, targets, ge.Gaussian(0.6, scale), neighbours=neighbours
            )
        except (ValueError, ge.KrigingWarning) as complaint:
            assert "nugget" in str(complaint)
            assert scale > 100
        else:
            assert np.abs(result.estimate - zinc.mean()).max() < np.ptp(zinc)


@pytest.mark.filterwarnings("error")
def test_smooth_data_under_a_gaussian_model_are_kriged_quietly():
    sites, between = np.linspace(0, 6, 13), np.linspace(0, 6, 50)
    result = ge.ordinary_kriging(sites, np.sin(sites), between, ge.Gaussian(1, 2))
    assert_allclose(result.estimate, np.sin(between), atol=1e-3)


@pytest.mark.parametrize("direction", [(1, 0), (0.6, 0.8)])
def test_sites_on_a_line_cannot_carry_a_plane(direction):
    line = SITES[:, :1] * direction + [500_000, 9_000_000]
    with pytest.raises(ValueError, match=r"30 sites cannot carry the drift \(1, x, y\)"):
        ge.universal_kriging(line, VALUES, line + 1, MODEL)


def test_a_neighbourhood_that_cannot_carry_the_drift_is_nan():
    line = np.column_stack([np.arange(6.0), np.full(6, 100)])
    sites, values, targets = (
        np.vstack([SITES, line]),
        np.append(VALUES, range(6)),
        [[5, 5], [2, 101], [3, 99]],
    )
    with pytest.warns(ge.KrigingWarning, match="2 of 3 targets are NaN.*cannot carry") as caught:
        result = ge.universal_kriging(sites, values, targets, MODEL, neighbours=5)
    assert [warning.filename for warning in caught] == [__file__]
    assert (
        np.isnan([result.estimate, result.variance, result.weights[:, 0]]).tolist()
        == [[False, True, True]] * 3
    )


def test_a_target_with_no_neighbour_is_nan():
    with pytest.warns(ge.KrigingWarning, match="1 of 2 targets have no site") as caught:
        result = ge.ordinary_kriging(
            SITES, VALUES, [[5, 5], [50, 50]], MODEL, neighbours=ge.Neighbourhood(radius=3)
        )
    assert len(caught) == 1
    assert np.isnan([result.estimate, result.variance]).tolist() == [[False, True]] * 2


def test_a_keyword_of_another_variant_is_refused():
    with pytest.raises(TypeError, match="no keyword mean="):
        ge.ordinary_kriging(**GOOD, mean=5)


def test_simple_kriging_needs_a_sill():
    with pytest.raises(ValueError, match="has no sill"):
        ge.simple_kriging(SITES, VALUES, TARGETS, ge.Linear(1), mean=0)


def test_a_system_too_large_is_refused():
    sites, values, _ = survey(count=50_000)
    with pytest.raises(ValueError, match=r"limit is 10,000.*neighbours="):
        ge.ordinary_kriging(sites, values, TARGETS, MODEL)


def test_inputs_are_left_alone_and_may_be_lists_or_columns():
    frozen = [array.copy() for array in (SITES, VALUES, TARGETS)]
    for array in frozen:
        array.flags.writeable = False
    expected = ge.ordinary_kriging(*frozen, MODEL).estimate
    table = pd.DataFrame({"x": SITES[:, 0], "y": SITES[:, 1], "z": VALUES}, index=range(30, 0, -1))
    assert_array_equal(
        ge.ordinary_kriging(table[["x", "y"]], table["z"], TARGETS.tolist(), MODEL).estimate, expected
    )


@pytest.mark.slow
def test_the_engine_loads_neither_matplotlib_nor_jupyter():
    code = (
        "import sys, geostat_edu; print({'matplotlib', 'IPython', 'ipywidgets', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
