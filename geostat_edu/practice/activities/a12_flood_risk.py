"""The capstone: from a survey of Olinda to a flooded area, a map of probability and a safe height."""

from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

import geostat_edu as ge
from geostat_edu._inputs import Array, Indices
from geostat_edu.practice import Assignment, Function, Mistake, Value, fresh_generator, laws

Case = dict[str, Any]


def _survey(rng: np.random.Generator) -> Case:
    terrain = ge.data.olinda()
    land = terrain.heights > 0
    index = rng.choice(land.sum(), 150, replace=False)
    return {
        "index": index,
        "sites": terrain.grid.points[land.ravel()][index],
        "values": terrain.heights[land][index],
    }


def _area_cases(rng: np.random.Generator) -> list[Case]:
    """One map, then a stack of them. In each, one cell is exactly at the level."""
    cases = []
    for shape in [(7,), (6, 40)]:
        level = float(rng.integers(5, 10))
        heights = level + rng.choice([-3, -1, 1, 2, 6], shape)
        heights[..., :3] = level + np.array([-2, 0, 4])
        cases.append({"heights": heights, "level": level, "cell_area": round(rng.uniform(0.4, 0.9), 2)})
    return cases


def _kriging_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for count, side in [(5, 4), (12, 15)]:
        sites = 100 * np.column_stack(np.divmod(rng.choice(81, count, replace=False), 9)) + 7.0
        values = rng.permutation(np.linspace(2, 20, count).round(1))
        cells = ge.Grid(*[np.linspace(0, 840, side)] * 2).points
        model = ge.Exponential(*rng.uniform([20, 200], [40, 400]).round())
        level = np.quantile(ge.ordinary_kriging(sites, values, cells, model, variance=False).estimate, 0.3)
        area = round(rng.uniform(0.4, 0.9), 2)
        cases.append(
            {
                "sites": sites,
                "values": values,
                "cells": cells,
                "model": model,
                "level": round(level, 1) + 0.013,
                "cell_area": area,
            }
        )
    return cases


def _condition_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for count, cells, known in [(2, 4, 2), (5, 9, 3)]:
        index = rng.choice(cells, known, replace=False)
        values = rng.uniform(5, 15, known).round(1)
        weights = ge.ordinary_kriging(index, values, np.arange(cells), ge.Spherical(1, 6)).weights
        free = rng.normal(0, 2, (count, cells)).round(1)
        cases.append({"free": free, "index": index, "values": values, "weights": weights})
    return cases


def _score_cases(rng: np.random.Generator) -> list[Case]:
    distinct = rng.permutation(np.cumsum(rng.integers(1, 9, 5))).astype(float)
    return [{"values": distinct}, {"values": rng.integers(2, 12, 25).astype(float) ** 2}]


def _ensemble_cases(rng: np.random.Generator) -> list[Case]:
    """Draws that share part of their error, so that the cells are far from independent."""
    cases = []
    for count, cells, coverage in [(21, 6, 0.8), (201, 300, 0.95), (41, 200, 0.7)]:
        draws = (
            rng.uniform(6, 13, cells) + rng.normal(0, 1.5, (count, 1)) + rng.normal(0, 1.5, (count, cells))
        )
        level, cell_area, height = rng.uniform([7, 0.4, 0.5], [8, 0.9, 1.5]).round(2).tolist()
        cases.append(
            {
                "draws": draws.round(3) + 0.0005,
                "level": level,
                "levels": rng.normal(level, 1.5, count).round(2),
                "cell_area": cell_area,
                "coverage": coverage,
                "ground": rng.normal(rng.uniform(7.5, 9, 4), 1.5, (count, 4)).round(3) + 0.0005,
                "height": height,
            }
        )
    return cases


def _level_cases(rng: np.random.Generator) -> list[Case]:
    mean, deviation = rng.uniform([6, 1.8], [9, 2.5]).round(1).tolist()
    common = {"mean": mean, "deviation": deviation, "count": 8000}
    return [
        {"law": law, **common, "rng": fresh_generator(rng)}
        for law in ("fixed", "uniform", "normal", "exponential")
    ]


def _area(heights: Array, level: Any, cell_area: float) -> Array:
    return np.heaviside(level - np.asarray(heights), 0) @ np.full(np.shape(heights)[-1], cell_area)


def _kriged_area(
    sites: Array, values: Array, cells: Array, model: ge.Model, level: float, cell_area: float
) -> Array:
    return _area(ge.ordinary_kriging(sites, values, cells, model, variance=False).estimate, level, cell_area)


def _conditioned(free: Array, index: Indices, values: Array, weights: Array) -> Array:
    """The kriged map, plus the error that kriging makes on each free draw."""
    return np.inner(values, weights) + (free - np.inner(np.take(free, index, axis=1), weights))


def _summarised(draws: Array, level: float, cell_area: float, coverage: float) -> Array:
    areas = _area(draws, level, cell_area)
    return np.append(areas.mean(), np.percentile(areas, 50 + 50 * coverage * np.array([-1, 1])))


def _levels(law: str, mean: float, deviation: float, count: int, rng: np.random.Generator) -> Array:
    """By inverting the distribution function."""
    quantiles = {
        "fixed": np.zeros_like,
        "uniform": lambda p: (p - 0.5) * 12**0.5,
        "normal": ndtri,
        "exponential": lambda p: -np.log1p(-p) - 1,
    }
    return mean + deviation * quantiles[law](rng.random(count))


def _follows(got: Array, law: str, mean: float, deviation: float) -> Any:
    if law == "fixed":
        return bool(np.allclose(got, mean))
    cdf = {
        "uniform": lambda u: np.clip(0.5 + u / 12**0.5, 0, 1),
        "normal": ndtr,
        "exponential": lambda u: -np.expm1(-np.maximum(u + 1, 0)),
    }[law]
    return laws.distribution((got - mean) / deviation, cdf)


def _chances(draws: Array, levels: Any) -> Array:
    return _area(np.transpose(draws), levels, 1 / len(draws))


def _depths(ground: Array, levels: Array) -> Array:
    """How deep the water stands at each pylon, a row a pylon."""
    return np.asarray(levels) - np.transpose(ground)


def _line_risk(ground: Array, levels: Array, height: float) -> tuple[float, float]:
    deepest = _depths(ground, levels).max(axis=0)
    return np.count_nonzero(deepest > height) / len(deepest), float(np.percentile(deepest, 95))


ASSIGNMENT = Assignment(
    "12-flood-risk",
    title="Flood risk in Olinda",
    minutes=120,
    data=_survey,
    questions=[
        Function(
            "12.area",
            "flooded_area",
            marks=2,
            section="ch19-smoothing",
            cases=_area_cases,
            answer=_area,
            by_hand=True,
            mistakes=[
                Mistake(
                    "cells-for-area",
                    "That is the number of flooded cells. Multiply by `cell_area`.",
                    lambda right, cell_area: right / cell_area,
                ),
                Mistake(
                    "level-included",
                    "A cell exactly at the level stays dry. Count those strictly below it.",
                    lambda heights, level, cell_area: _area(heights, level + 0.5, cell_area),
                ),
                Mistake(
                    "all-maps-together",
                    "You added up all the maps. Sum along the last axis only, to get one area for each.",
                    lambda right: np.sum(right),
                ),
            ],
        ),
        Value(
            "12.variogram",
            "survey_gamma",
            marks=1,
            section="ch05",
            answer=lambda sites, values: ge.experimental_variogram(sites, values, 400, 4000).gamma,
            mistakes=[
                Mistake(
                    "no-half", "The variogram is half the mean squared difference.", lambda right: 2 * right
                ),
                Mistake(
                    "distances",
                    "Those are the classes' mean distances. The variogram's values are in `.gamma`.",
                    lambda sites, values: ge.experimental_variogram(sites, values, 400, 4000).distance,
                ),
            ],
        ),
        Function(
            "12.kriged",
            "kriged_area",
            marks=2,
            section="ch19-smoothing",
            cases=_kriging_cases,
            answer=_kriged_area,
            mistakes=[
                Mistake(
                    "dry-area",
                    "That is the area that stays dry. A cell floods when its height is below the level.",
                    lambda right, cells, cell_area: len(cells) * cell_area - right,
                )
            ],
        ),
        Function(
            "12.condition",
            "condition",
            marks=3,
            section="ch19-residuals",
            cases=_condition_cases,
            answer=_conditioned,
            by_hand=True,
            mistakes=[
                Mistake(
                    "data-for-residuals",
                    "You added the kriged data to the free draw, so it misses the data by its own values "
                    "there. Krige the residuals: the data minus the free draw at the sites.",
                    lambda free, values, weights: free + weights @ values,
                ),
                Mistake(
                    "residuals-reversed",
                    "Your correction pushes the draw away from the data. A residual is the datum minus the "
                    "draw.",
                    lambda right, free: 2 * free - right,
                ),
                Mistake(
                    "data-pasted-in",
                    "You changed the draw at the sites alone, which leaves a spike at each. "
                    "Every cell needs its correction, through the weights.",
                    when=lambda got, free, index, values: (
                        np.allclose(got[:, index], values)
                        and np.allclose(np.delete(got - free, index, axis=1), 0)
                    ),
                ),
            ],
        ),
        Function(
            "12.interval",
            "area_summary",
            marks=3,
            section="ch19-cable",
            cases=_ensemble_cases,
            answer=_summarised,
            by_hand=True,
            mistakes=[
                Mistake(
                    "one-tail",
                    "You left out 1 − coverage on each side. The 5% and 95% quantiles bound a 90% interval, "
                    "not a 95% one: share what is left out between the two tails.",
                    lambda draws, level, cell_area, coverage: _summarised(
                        draws, level, cell_area, 2 * coverage - 1
                    ),
                ),
                Mistake(
                    "always-90",
                    "You took the 5% and 95% quantiles, which bound a 90% interval, whatever `coverage` "
                    "asks for.",
                    lambda draws, level, cell_area: _summarised(draws, level, cell_area, 0.9),
                ),
                Mistake(
                    "area-of-the-mean",
                    "Your first number is the area of the mean map, which is as smooth as the kriged one. "
                    "Find the area of each draw, and then take the mean.",
                    when=lambda got, right, draws, level, cell_area: np.allclose(
                        got, [_area(draws.mean(axis=0), level, cell_area), *right[1:]]
                    ),
                    section="ch19-smoothing",
                ),
            ],
        ),
        Function(
            "12.scores",
            "to_scores",
            marks=2,
            section="ch19-scores",
            cases=_score_cases,
            answer=lambda values: ge.normal_scores(values).scores,
            by_hand=True,
            mistakes=[
                Mistake(
                    "standardised",
                    "Subtracting the mean and dividing by the deviation keeps the histogram's shape. "
                    "Normal scores come from the ranks.",
                    lambda values: (values - values.mean()) / values.std(),
                ),
                Mistake(
                    "order-for-ranks",
                    "`np.argsort` says which value comes at each rank, and not which rank each value has. "
                    "Use `rankdata`.",
                    lambda values: ndtri((np.argsort(values) + 0.5) / len(values)),
                ),
                Mistake(
                    "ties-broken",
                    "Equal heights got different scores. Give them all their mean rank.",
                    when=lambda got, values: (
                        np.allclose(np.sort(got), ge.normal_scores(range(len(values))).scores)
                        and np.corrcoef(got, values)[0, 1] > 0.7
                    ),
                ),
                Mistake(
                    "no-half",
                    "The highest score is infinite, because its fraction is n/n. Take ½ from each rank.",
                    when=lambda got, right: np.allclose(ndtr(got), ndtr(right) + 0.5 / len(right)),
                ),
            ],
        ),
        Function(
            "12.levels",
            "draw_levels",
            marks=3,
            section="ch02-moments",
            cases=_level_cases,
            answer=_levels,
            law=lambda got, law, mean, deviation: {f"the {law} levels": _follows(got, law, mean, deviation)},
            by_hand=True,
            mistakes=[
                Mistake(
                    "uniform-too-narrow",
                    "Your uniform levels run from mean − deviation to mean + deviation, which is too narrow. "
                    "A uniform law of width w has variance w²/12.",
                    when=lambda got, law, mean, deviation: _follows(
                        got, law, mean, deviation / (3**0.5 if law == "uniform" else 1)
                    ),
                ),
                Mistake(
                    "exponential-not-centred",
                    "Your exponential levels start at the mean, so they are too high on average. An "
                    "exponential variable has a mean equal to its deviation: start that far below.",
                    when=lambda got, law, mean, deviation: _follows(
                        got, law, mean + deviation * (law == "exponential"), deviation
                    ),
                ),
            ],
        ),
        Function(
            "12.probability",
            "flood_probability",
            marks=2,
            section="ch19-probability",
            cases=_ensemble_cases,
            answer=_chances,
            by_hand=True,
            mistakes=[
                Mistake(
                    "mean-level",
                    "You used the mean level for every draw, which throws its uncertainty away. "
                    "Compare each draw with its own level.",
                    lambda draws, levels: _chances(draws, levels.mean()),
                ),
                Mistake("dry", "That is the probability of staying dry.", lambda right: 1 - right),
            ],
        ),
        Function(
            "12.power-line",
            "line_risk",
            marks=4,
            parts={"the chance": 2, "the safe height": 2},
            section="ch19-probability",
            cases=_ensemble_cases,
            answer=_line_risk,
            by_hand=True,
            mistakes=[
                Mistake(
                    "weakest-pylon",
                    "That is the chance for the most exposed pylon alone. The line is cut if any pylon is "
                    "reached, and it is not the same one in every draw: test each draw as a whole.",
                    when=lambda got, ground, levels, height: np.isclose(
                        got[0], (_depths(ground, levels) > height).mean(axis=1).max()
                    ),
                ),
                Mistake(
                    "independent-pylons",
                    "You multiplied the pylons' chances as if they were independent, but one flood reaches "
                    "them all. Count the draws in which any pylon is reached.",
                    when=lambda got, ground, levels, height: np.isclose(
                        1 - got[0], (_depths(ground, levels) <= height).mean(axis=1).prod()
                    ),
                ),
                Mistake(
                    "height-for-each-pylon",
                    "Your height leaves each pylon a risk of up to 5%, and the line as a whole more. Take "
                    "the deepest water in each draw first, and then the quantile.",
                    lambda right, ground, levels: (
                        right[0],
                        np.percentile(_depths(ground, levels), 95, axis=1).max(),
                    ),
                ),
                Mistake(
                    "two-tails",
                    "You took the 97.5% quantile, the end of a two-sided 95% interval. Only deep water cuts "
                    "the line, so the whole 5% goes in the upper tail.",
                    lambda right, ground, levels: (
                        right[0],
                        np.percentile(_depths(ground, levels).max(axis=0), 97.5),
                    ),
                    section="ch19-cable",
                ),
            ],
        ),
    ],
)
