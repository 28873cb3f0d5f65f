"""Samples of the terrain survey, for activities 08 and 09."""

from functools import cache
from typing import Any

import numpy as np

import geostat_edu as ge
from geostat_edu._inputs import Array


@cache
def _survey() -> tuple[Array, Array]:
    survey = ge.data.terrain_survey()
    return ge.data.LocalProjection.around(survey.sites).to_metres(survey.sites), survey["height"]


def sample(rng: np.random.Generator, count: int) -> dict[str, Any]:
    """Some of the survey's sites in metres, their heights, and a model near the one that fits the whole."""
    sites, heights = _survey()
    rows = rng.choice(len(sites), count, replace=False)
    nugget, sill, scale = rng.uniform([50, 19_000, 2800], [150, 22_000, 3200]).round().tolist()
    model = ge.Nugget(nugget) + ge.Spherical(sill, scale)
    return {"sites": sites[rows].round(1), "values": heights[rows], "model": model}


def sample_with_checks(rng: np.random.Generator, count: int, checks: int) -> dict[str, Any]:
    """A sample, and other sites at which to check a map made from it."""
    case = sample(rng, count + checks)
    for name in ("sites", "values"):
        case[name], case[f"check_{name}"] = case[name][:count], case[name][count:]
    return case
