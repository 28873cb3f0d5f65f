"""Bad input is met alike by every function that kriges."""

import tracemalloc
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

import geostat_edu as ge
from tests.kriging.plain import survey

MODEL = ge.Exponential(1, 3)
SITES, VALUES, TARGETS = survey()


def joint(model):
    return ge.Coregionalisation((model, [[1, 50], [50, 10_000]]))


def second(values):
    return 1000 + 100 * np.roll(values, 1)


# Each takes sites, values, targets, a model and options.
MOVING = {
    "ordinary": ge.ordinary_kriging,
    "simple": lambda *given, **options: ge.simple_kriging(*given, mean=5, **options),
    "universal": ge.universal_kriging,
    "intrinsic": ge.intrinsic_kriging,
    "factorial": lambda s, z, t, m, **options: ge.factorial_kriging(s, z, t, m, keep=m, **options),
    "indicator": lambda s, z, t, m, **options: ge.indicator_kriging(s, z, t, [m, m], [4.5, 5.5], **options),
    "lognormal": lambda s, z, t, m, **options: ge.lognormal_kriging(s, np.exp(z), t, m, **options),
    "inequality": lambda *given, **options: ge.inequality_kriging(
        *given, [[1, 1]], lower=5, draws=20, sweeps=1, seed=1, **options
    ),
    "cokriging": lambda s, z, t, m, **options: ge.cokriging([s, s], [z, second(z)], t, joint(m), **options),
    "ratio": lambda s, z, t, m, **options: ge.ratio_cokriging(
        [s, s], [z, 1e6 + second(z)], t, joint(m), **options
    ),
    "simulate": lambda s, z, t, m, **options: ge.simulate(t, m, 2, 1, sites=s, values=z, **options),
}
EVERY = MOVING | {
    "dual": lambda s, z, t, m: ge.dual_kriging(s, z, m)(t),
    "mean": lambda s, z, t, m: ge.mean_kriging(s, z, m),
    "drift": lambda s, z, t, m: ge.estimate_drift(s, z, m),
    "leave one out": lambda s, z, t, m: ge.cross_validate(s, z, m),
    "folds": lambda s, z, t, m: ge.cross_validate(s, z, m, folds=10, seed=1),
    "next site": ge.next_site,
}
BAD = {
    "Rows 0 and 29 .*average_duplicates": (np.vstack([SITES[:-1], SITES[:1]]), VALUES, MODEL),
    "values.* row 3": (SITES, np.where(np.arange(30) == 3, np.nan, VALUES), MODEL),
    "values.* has 29 rows": (SITES, VALUES[:-1], MODEL),
    r"sites.* has shape \(2, 30\)": (SITES.T, VALUES, MODEL),
    "on a line only": (SITES, VALUES, ge.BoundedLinear(1, 3)),
    "singular.*nugget": (SITES, VALUES, ge.Gaussian(1, 300)),
    "no values? at": (SITES, VALUES, ge.Zonal(ge.DeWijs(0.01)) + MODEL),
}


@pytest.mark.parametrize("name", EVERY)
def test_the_error_names_the_cause(name):
    for message, (sites, values, model) in BAD.items():
        with pytest.raises(ValueError, match=message):
            EVERY[name](sites, values, TARGETS, model)


def test_the_likelihood_refuses_a_zonal_de_wijs_model():
    with pytest.raises(ValueError, match="no likelihood at points"):
        ge.restricted_log_likelihood(SITES, VALUES, ge.Zonal(ge.DeWijs(0.01)) + MODEL)


@pytest.mark.parametrize("name", MOVING)
def test_targets_with_no_neighbour_are_counted_in_one_warning(name):
    with pytest.warns(ge.KrigingWarning, match="1 of 2 targets have no site") as caught:
        MOVING[name](SITES, VALUES, [[5, 5], [50, 50]], MODEL, neighbours=ge.Neighbourhood(radius=4))
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("name", EVERY)
def test_rough_data_under_a_gaussian_model_are_never_kriged_in_silence(name):
    with pytest.warns(ge.KrigingWarning, match="Add a nugget") as caught:
        EVERY[name](SITES, VALUES, TARGETS, ge.Gaussian(1, 6))
    assert len(caught) == 1


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.filterwarnings("error")
def test_the_nugget_that_is_advised_ends_the_warning(name):
    EVERY[name](SITES, VALUES, TARGETS, ge.Gaussian(1, 6) + ge.Nugget(1))


def test_a_wild_variable_cannot_hide_in_the_range_of_another():
    model = ge.Coregionalisation((ge.Gaussian(1, 4), [[1, 0], [0, 1e8]]))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        grid = ge.Grid.covering(SITES, 1)
        alone = ge.ordinary_kriging(SITES, VALUES, grid, model.direct(0))
        both = ge.cokriging([SITES, SITES], [VALUES, 1e4 * (VALUES - 5)], grid, model)
    assert_allclose(both.estimate, alone.estimate, atol=1e-5)
    assert len(caught) == 2
    assert str(caught[0].message) == str(caught[1].message)


def test_a_ratio_with_no_denominator_nearby_is_nan_with_a_warning():
    model, near = joint(MODEL), ge.Neighbourhood(radius=2)
    with pytest.warns(ge.KrigingWarning, match="1 of 2 targets are NaN"):
        result = ge.ratio_cokriging([[0, 10], [0]], [[1, 2], [4]], [1, 9], model, neighbours=near)
    assert_allclose(result.estimate, [0.25, np.nan])


def test_a_drift_that_no_sites_can_carry_is_an_error_with_neighbours_too():
    with pytest.raises(ValueError, match="30 sites cannot carry the drift"):
        ge.universal_kriging(SITES[:, :1] * [1, 2], VALUES, TARGETS, MODEL, neighbours=8)


def test_a_collocated_secondary_takes_one_value_a_site():
    with pytest.raises(ValueError, match=r"Rows 0 and 2 .*average_duplicates"):
        ge.collocated_cokriging(
            [0, 1, 0], [1, 2, 3], [4], joint(MODEL), [5], secondary=[6, 7, 6], error_variance=0.1
        )


@pytest.mark.parametrize("neighbours", [11_000, ge.Neighbourhood(radius=100)], ids=repr)
def test_a_neighbourhood_too_large_is_refused_before_it_is_listed(neighbours):
    sites, values, _ = survey(count=12_000)
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=r"limit is 10,000.*neighbours="):
            ge.ordinary_kriging(sites, values, sites[:400], MODEL, neighbours=neighbours)
        assert tracemalloc.get_traced_memory()[1] < 35e6  # the list alone would take 70 MB
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", ["dual", "mean", "drift", "inequality"])
def test_neighbours_are_not_proposed_where_they_cannot_help(name):
    with pytest.raises(ValueError, match=r"limit is 10,000.*subset") as caught:
        EVERY[name](*survey(count=10_001), MODEL)
    assert "neighbours=32" not in str(caught.value)


def test_a_simulation_is_refused_before_anything_is_drawn():
    sites, values, _ = survey(count=10_001)
    generator = np.random.default_rng(1)
    with pytest.raises(ValueError, match=r"limit is 10,000.*neighbours="):
        ge.simulate(TARGETS, MODEL, seed=generator, sites=sites, values=values)
    assert generator.random() == np.random.default_rng(1).random()


def test_a_search_that_fails_hands_back_its_measurements():
    with pytest.raises(ValueError, match="finite number") as caught:
        ge.maximise(lambda x: {0: 1.5, 10: 2.5}.get(x, np.nan), [0, 10], np.arange(11), MODEL)
    assert "sites=[[0.0], [10.0]], values=[1.5, 2.5]" in caught.value.__notes__[0]


def test_a_variable_that_the_model_lacks_is_named():
    with pytest.raises(ValueError, match="no variable 2"):
        joint(MODEL).direct(2)
    with pytest.raises(ValueError, match="variables is empty"):
        ge.fit_coregionalisation(SITES, [])


def test_equal_values_all_lie_in_their_intervals():
    assert ge.cross_validate(SITES, np.full(30, 7.3), ge.Nugget(0)).coverage() == 1
