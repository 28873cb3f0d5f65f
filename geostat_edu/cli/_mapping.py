"""The steps from a survey to a map: variogram, model, validation, kriging."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from .._inputs import Array, Indices
from ..data import Survey
from ..data._errors import printable
from ..kriging import external_drift_kriging, universal_kriging
from ..models import Model
from ..validation import Validation, cross_validate
from ..variography import ExperimentalVariogram, experimental_variogram, fit_variogram
from ._model_text import as_python, rounded
from ._places import Places

_LARGE_SURVEY = 2000
_USUAL_NEIGHBOURS = 32
_LARGEST_SYSTEM = 10_000
_SAMPLE = 20_000
_HELD_OUT = 2000
_TARGETS_A_STEP = 100_000

Kriging = Callable[[Indices | slice, Array, Array | None], tuple[Array, Array]]


@dataclass(frozen=True)
class Mapping:
    variogram: ExperimentalVariogram | None
    model: Model
    validation: Validation
    estimate: Array
    variance: Array
    has_drift: bool


def make_map(
    survey: Survey, places: Places, model: Model | list[type[Model]], degree: int, asked: int | str | None
) -> Mapping:
    """Do each step and say what it found. `model` is a whole model, or the families to fit."""
    neighbours = _neighbours(len(survey.sites), asked)
    drift = survey.covariates if survey.covariates.size else None
    terms = [["constant", "linear", "quadratic"][degree], *map(printable, survey.columns[3:])]
    print(f"Drift: {' + '.join(terms)}")

    variogram = None
    try:
        variogram = _variogram(survey, places, degree, drift, neighbours)
        if not isinstance(model, Model):
            if not variogram.gamma.any():
                raise ValueError("The values do not vary, apart from any drift.")
            model = rounded(fit_variogram(variogram, *model))
    except ValueError as error:
        if not isinstance(model, Model):
            raise ValueError(
                f"No model can be fitted. {error} A whole model can be given with --model."
            ) from None
    print(f"Model{', with distances in metres' if survey.projection else ''}:\n  model = {as_python(model)}")
    if model.nugget == model.sill:
        print("  This is a pure nugget: the values show no spatial structure, and the map will show none.")

    options: dict[str, Any] = {"degree": degree, "neighbours": neighbours}

    def krige(rows: Indices | slice, points: Array, target_drift: Array | None) -> tuple[Array, Array]:
        given = survey.sites[rows], survey.values[rows], points, model
        if drift is None or target_drift is None:
            result = universal_kriging(*given, **options)
        else:
            result = external_drift_kriging(*given, drift=drift[rows], target_drift=target_drift, **options)
        return result.estimate, result.variance

    if len(survey.sites) <= _SAMPLE:
        print("Cross-validation, leaving out each site in turn:")
        validation = cross_validate(survey.sites, survey.values, model, drift=drift, **options)
    else:
        print(f"Cross-validation, holding out {_HELD_OUT:,} sites drawn at random:")
        held, rest = np.split(_shuffled(survey), [_HELD_OUT])
        found = krige(rest, survey.sites[held], survey.covariates[held])
        validation = Validation(survey.sites[held], survey.values[held], *found)
    if np.isnan(validation.estimate).all():
        raise ValueError("No site can be estimated from the others. Use more --neighbours, or less --drift.")
    print(_scores(validation))
    return Mapping(variogram, model, validation, *_in_steps(krige, places), degree > 0 or drift is not None)


def _neighbours(count: int, asked: int | str | None) -> int | None:
    if asked is None and count > _LARGE_SURVEY:
        print(
            f"Neighbours: with over {_LARGE_SURVEY:,} sites, a moving neighbourhood of the nearest "
            f"{_USUAL_NEIGHBOURS} is used. --neighbours changes that."
        )
        return _USUAL_NEIGHBOURS
    used = min(asked, count) if isinstance(asked, int) else count
    if used > _LARGEST_SYSTEM:
        raise ValueError(f"{used:,} sites are too many for one system. Try --neighbours {_USUAL_NEIGHBOURS}.")
    print(f"Neighbours: {'all' if used == count else 'the nearest'} {used:,}")
    return None if used == count else used


def _shuffled(survey: Survey) -> Indices:
    """A fixed order of the sites that looks random, and does not depend on the order of the file's rows."""
    return np.random.default_rng(0).permutation(np.lexsort(survey.coordinates.T))


def _variogram(
    survey: Survey, places: Places, degree: int, drift: Array | None, neighbours: int | None
) -> ExperimentalVariogram:
    rows = _shuffled(survey)[:_SAMPLE]
    cutoff = None
    if neighbours and len(survey.sites) > _LARGE_SURVEY:
        # Kriging will use the model only across a neighbourhood, so that is where it must fit.
        some = np.vstack([survey.sites[rows[:500]], places.points[:: 1 + len(places.points) // 500]])
        reach = KDTree(survey.sites, balanced_tree=False).query(some, [max(neighbours, _USUAL_NEIGHBOURS)])[0]
        cutoff = float(min(4 * np.quantile(reach, 0.9), np.hypot(*np.ptp(survey.sites, axis=0)) / 3))
    if len(rows) < len(survey.sites):
        print(f"Variogram: from {len(rows):,} of the sites, drawn at random")
    return experimental_variogram(
        survey.sites[rows],
        survey.values[rows],
        cutoff=cutoff,
        degree=degree,
        drift=None if drift is None else drift[rows],
    )


def _scores(validation: Validation) -> str:
    return (
        f"  RMSE                              {validation.rmse:.4g}\n"
        f"  mean error                        {validation.bias:.4g}\n"
        f"  variance explained                {validation.explained_variance:.1%}\n"
        f"  mean squared standardised error   {validation.mean_square_standardised:.3g} (ideally 1)\n"
        f"  inside the 95% interval           {validation.coverage():.0%}"
    )


def _in_steps(krige: Kriging, places: Places) -> tuple[Array, Array]:
    count = len(places.points)
    estimate, variance = np.empty(count), np.empty(count)
    for start in range(0, count, _TARGETS_A_STEP):
        print(f"Kriging {count:,} targets" + (f": {start / count:.0%} done" if start else ""))
        step = slice(start, start + _TARGETS_A_STEP)
        covariates = None if places.covariates is None else places.covariates[step]
        estimate[step], variance[step] = krige(slice(None), places.points[step], covariates)
    return estimate, variance
