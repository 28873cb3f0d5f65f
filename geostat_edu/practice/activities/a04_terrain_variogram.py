"""The variogram of a real survey in longitude and latitude: by a plain loop, then in one pass."""

from functools import cache
from typing import Any

import numpy as np

import geostat_edu as ge
from geostat_edu._inputs import Array
from geostat_edu.practice import Assignment, Choice, Function, Mistake, Value

from ._variogram_tables import NO_HALF, PAIRS_TWICE, SITE_WITH_ITSELF, full_table, with_diagonal

Case = dict[str, Any]

_terrain = cache(ge.data.terrain_survey)


def _own_survey(rng: np.random.Generator) -> Case:
    rows = rng.choice(len(_terrain()), 120, replace=False)
    return {name: _terrain()[name][rows] for name in ("lon", "lat", "height")}


def _survey(rng: np.random.Generator, count: int) -> Case:
    """The first two sites are exactly 500 m apart, on the edge of a class, and the next is close by."""
    sites = rng.uniform(0, 900, (count, 2)).round()
    sites[1], sites[2] = sites[0] + [300, 400], sites[0] + rng.uniform(20, 60, 2).round()
    if len(np.unique(sites, axis=0)) < count:  # the questions do not say where a pair at no distance goes
        return _survey(rng, count)
    return {"sites": sites, "heights": (rng.normal(300, 20, count) + sites[:, 0] / 10).round(1)}


def _degree_cases(rng: np.random.Generator) -> list[Case]:
    places = [(3, rng.uniform(2, 20), rng.uniform(45, 60)), (8, rng.uniform(-75, -65), rng.uniform(-50, -35))]
    return [
        {"lon": rng.normal(lon, 0.03, count).round(4), "lat": rng.normal(lat, 0.03, count).round(4)}
        for count, lon, lat in places
    ]


def _direction_cases(rng: np.random.Generator) -> list[Case]:
    return [
        _survey(rng, 30)
        | {"azimuth": azimuth + round(rng.uniform(0, 8), 2), "tolerance": tolerance}
        | {"lag": lag, "classes": 3}
        for azimuth, tolerance, lag in [(5, 22.5, 300.0), (160, 30.0, 250.0)]
    ]


def _projected(lon: Array, lat: Array) -> Array:
    degrees = np.column_stack([lon, lat])
    return ge.data.LocalProjection.around(degrees).to_metres(degrees)


def _other_cosine(right: Array, lat: Array, cosine: Any) -> Array:
    """The projected sites, had `cosine` been used for that of the mean latitude."""
    return np.column_stack([right[:, 0] * cosine / np.cos(np.radians(lat.mean())), right[:, 1]])


def _one_class(sites: Array, heights: Array, low: float, high: float) -> tuple[int, float]:
    cloud = ge.variogram_cloud(sites, heights, high)
    halves = cloud.gamma[cloud.distance > low]
    return len(halves), halves.mean() if len(halves) else np.nan


def _one_pass(sites: Array, heights: Array, lag: float, classes: int) -> tuple[Array, Array]:
    pairs, _, gamma = full_table(sites, heights, lag, classes)
    return pairs, gamma


def _along(sites: Array, heights: Array, azimuth: float, tolerance: float, lag: float, classes: int) -> Array:
    found = ge.experimental_variogram(
        sites, heights, lag, lag * classes, azimuth=azimuth, tolerance=tolerance
    )
    gamma = np.full(classes, np.nan)
    gamma[found.classes - 1] = found.gamma
    return gamma


def _cut_at_north(azimuth: float, tolerance: float) -> tuple[float, float]:
    """The middle and half-width of what is left of a wedge whose bearings do not wrap round."""
    low, high = np.clip([azimuth - tolerance, azimuth + tolerance], -1e-3, 180 - 1e-3)
    return (low + high) / 2, (high - low) / 2


def _class_with_diagonal(right: tuple[int, float], heights: Array, low: float) -> tuple[int, float]:
    pairs = right[0] + len(heights) * (low == 0)
    return pairs, right[1] * right[0] / max(pairs, 1)


_NO_COSINE = (
    "The cosine of the latitude is missing, so east-west distances are too long. "
    "A degree of longitude is shorter than a degree of latitude by that factor."
)
_FAULTS = {"A": "no half", "B": "site with itself", "C": "degrees", "D": "pairs twice"}

ASSIGNMENT = Assignment(
    "04-terrain-variogram",
    title="The variogram of a terrain",
    minutes=100,
    data=_own_survey,
    questions=[
        Function(
            "04.project",
            "project",
            marks=3,
            section="ch05-degrees",
            cases=_degree_cases,
            answer=_projected,
            rtol=6e-5,  # 111.2 km for a degree
            atol=1e-3,
            by_hand=True,
            allow=(),
            mistakes=[
                Mistake("no-cosine", _NO_COSINE, lambda right, lat: _other_cosine(right, lat, 1)),
                Mistake(
                    "cosine-of-degrees",
                    "`np.cos` takes radians, and you gave it the latitude in degrees.",
                    lambda right, lat: _other_cosine(right, lat, np.cos(lat.mean())),
                ),
                Mistake(
                    "cosine-of-each-site",
                    "Very close, but you took the cosine of each site's own latitude. Use that of the mean "
                    "latitude.",
                    lambda right, lat: _other_cosine(right, lat, np.cos(np.radians(lat))),
                ),
                Mistake(
                    "kilometres",
                    "These are kilometres. Give the radius in metres.",
                    lambda right: right / 1000,
                ),
                Mistake(
                    "offsets-in-degrees",
                    "Your coordinates are 57 times too large. An arc is the radius times an angle in "
                    "radians.",
                    lambda right: np.degrees(right),
                ),
            ],
        ),
        Function(
            "04.cutoff",
            "longest_useful_lag",
            marks=1,
            section="ch05-lag",
            cases=lambda rng: [{"sites": rng.normal(0, 900, (n, 2)).round()} for n in (4, 40)],
            answer=lambda sites: ge.Linear(0.5).between(sites).max(),
            by_hand=True,
            allow=(),
            mistakes=[
                Mistake(
                    "whole-diameter",
                    "That is the whole diameter. Beyond half of it, pairs only join one edge to the other.",
                    lambda right: 2 * right,
                ),
                Mistake(
                    "bounding-box",
                    "You used the diagonal of the bounding box, whose corners need not be sites. "
                    "The diameter is the largest distance between two sites.",
                    lambda sites: np.hypot(*np.ptp(sites, axis=0)) / 2,
                ),
            ],
        ),
        Function(
            "04.loop",
            "one_class",
            marks=3,
            parts={"the count": 1, "γ": 2},
            section="ch05-classes",
            cases=lambda rng: [
                _survey(rng, count) | {"low": low, "high": high}
                for count, low, high in [(4, 0, 500), (15, 500, 800), (3, 2000, 2500), (3, 499, 500)]
            ],
            answer=_one_class,
            by_hand=True,
            mistakes=[
                Mistake("no-half", NO_HALF, lambda right: (right[0], 2 * right[1]), section="ch05-traps"),
                Mistake(
                    "pairs-twice", PAIRS_TWICE, lambda right: (2 * right[0], right[1]), section="ch05-traps"
                ),
                Mistake(
                    "edges-swapped",
                    "A pair exactly on an edge is in the wrong class. The rule is `low < h <= high`.",
                    lambda sites, heights, low, high: _one_class(sites, heights, low - 1e-4, high - 1e-4),
                ),
                Mistake("site-with-itself", SITE_WITH_ITSELF, _class_with_diagonal, section="ch05-traps"),
            ],
        ),
        Function(
            "04.one-pass",
            "one_pass",
            marks=4,
            parts={"the counts": 2, "γ": 2},
            section="ch05-classes",
            cases=lambda rng: [
                _survey(rng, 4) | {"lag": 500.0, "classes": 5},
                _survey(rng, 40) | {"lag": 100.0, "classes": 6},
            ],
            answer=_one_pass,
            by_hand=True,
            mistakes=[
                Mistake("no-half", NO_HALF, lambda right: (right[0], 2 * right[1]), section="ch05-traps"),
                Mistake(
                    "pairs-twice", PAIRS_TWICE, lambda right: (2 * right[0], right[1]), section="ch05-traps"
                ),
                Mistake(
                    "site-with-itself",
                    SITE_WITH_ITSELF,
                    lambda right, heights: with_diagonal(right, len(heights)),
                    section="ch05-traps",
                ),
                Mistake(
                    "edge-goes-up",
                    "A pair exactly k·lag apart belongs to class k, and you put it in the next. "
                    "Round h / lag up, not down.",
                    lambda sites, heights, lag, classes: _one_pass(sites, heights, lag * (1 - 1e-8), classes),
                ),
                Mistake(
                    "zero-for-empty",
                    "An empty class has no estimate, so give it `np.nan`. A zero would claim perfect "
                    "agreement.",
                    lambda right: (right[0], np.nan_to_num(right[1])),
                ),
            ],
        ),
        Choice(
            "04.faults",
            "faults",
            marks=2,
            parts=dict.fromkeys(_FAULTS, 0.5),
            section="ch05-traps",
            options=["no half", "pairs twice", "site with itself", "degrees", "no cosine"],
            answer=_FAULTS,
            mistakes=[
                Mistake(
                    "double-count-doubles-gamma",
                    "Counting each pair twice doubles both the sum and the count, and leaves their ratio "
                    "alone.",
                    when=lambda got: got["A"] == "pairs twice",
                ),
            ],
        ),
        Value(
            "04.own-variogram",
            "own_gamma",
            marks=2,
            section="ch05-degrees",
            answer=lambda lon, lat, height: _one_pass(_projected(lon, lat), height, 400, 8)[1],
            mistakes=[
                Mistake(
                    "distances-in-degrees",
                    "Every pair has landed in the first class: the distances are in degrees, and the lag is "
                    "in metres. Project the sites first.",
                    lambda lon, lat, height: _one_pass(np.column_stack([lon, lat]), height, 400, 8)[1],
                ),
                Mistake(
                    "no-cosine",
                    _NO_COSINE,
                    lambda lon, lat, height: _one_pass(
                        _other_cosine(_projected(lon, lat), lat, 1), height, 400, 8
                    )[1],
                ),
            ],
        ),
        Function(
            "04.direction",
            "along",
            marks=3,
            section="ch07-directional",
            cases=_direction_cases,
            answer=_along,
            by_hand=True,
            mistakes=[
                Mistake(
                    "no-wrap",
                    "You lose the pairs on the other side of north. Lines at 175° and 5° are only 10° apart: "
                    "take the smaller of the gap and 180° less the gap.",
                    lambda sites, heights, azimuth, tolerance, lag, classes: _along(
                        sites, heights, *_cut_at_north(azimuth, tolerance), lag, classes
                    ),
                ),
                Mistake(
                    "angle-from-east",
                    "Your angles run anticlockwise from east. An azimuth runs clockwise from north: "
                    "its unit vector is (sin, cos).",
                    lambda sites, heights, azimuth, tolerance, lag, classes: _along(
                        sites, heights, 90 - azimuth, tolerance, lag, classes
                    ),
                ),
                Mistake("no-half", NO_HALF, lambda right: 2 * right, section="ch05-traps"),
            ],
        ),
    ],
)
