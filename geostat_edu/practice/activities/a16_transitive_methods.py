"""A lake's covariogram, shore, area and volume, and the error that a grid leaves in them."""

from typing import Any

import numpy as np

from geostat_edu import transitive
from geostat_edu._inputs import Array
from geostat_edu.practice import Assignment, Choice, Function, Mistake, Value

Case = dict[str, Any]


def _lake(rng: np.random.Generator) -> Case:
    """A bowl with a wavy shore and a shoal, clear of the map's edges."""
    y, x = np.mgrid[-1:1:96j, -1:1:128j]
    angle = np.arctan2(y, x)[..., None] * np.arange(2, 7) + rng.uniform(0, 2 * np.pi, 5)
    shore = 0.64 + np.cos(angle) @ rng.uniform(0.02, 0.065, 5)
    shoal = np.exp(-((x - rng.uniform(-0.2, 0.2)) ** 2 + (y - rng.uniform(-0.2, 0.2)) ** 2) / 0.02)
    depths = rng.uniform(8, 14) * (1 - (x**2 + y**2) / shore**2 - 1.4 * shoal).clip(0)
    return {
        "depths": depths.round(2),
        "cell": round(rng.uniform(4, 8), 1),
        "goal": round(rng.uniform(0.01, 0.02), 4),
    }


def _cell(rng: np.random.Generator) -> float:
    return round(rng.uniform(2.1, 9), 2)


def _raster(rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
    return rng.uniform(1, 9, shape).round(1)


def _shift_cases(rng: np.random.Generator) -> list[Case]:
    shifts = [
        ((2, 3), 1, 0),
        ((4, 6), 0, 0),
        ((4, 6), 2, 1),
        ((5, 4), -1, 3),
        ((5, 6), 4, -2),
        ((4, 5), -3, -1),
        ((6, 4), 1, -4),
    ]
    return [
        {"raster": _raster(rng, shape), "east": east, "north": north, "cell": _cell(rng)}
        for shape, east, north in shifts
    ]


def _at(raster: Array, east: int, north: int, cell: float) -> float:
    rows, columns = np.shape(raster)
    return transitive.covariogram(np.pad(raster, (0, 6)), cell).values[rows + 5 + north, columns + 5 + east]


def _wrapped(raster: Array, east: int, north: int, cell: float) -> float:
    rows, columns = raster.shape
    return sum(
        _at(raster, i, j, cell)
        for i in {east % columns, east % -columns}
        for j in {north % rows, north % -rows}
    )


def _mask_cases(rng: np.random.Generator) -> list[Case]:
    """Ragged shapes that touch every edge: one wide, one tall, and one with a hole and a stray piece."""
    wide = np.arange(3)[:, None] < np.r_[3, 2, rng.integers(1, 3, 5)]
    tall = (np.arange(4)[:, None] < np.r_[4, 3, np.sort(rng.integers(1, 4, 9))[::-1]]).T
    holed = np.pad(np.ones((4, rng.integers(7, 10)), dtype=bool), [(0, 0), (0, 2)])
    holed[1, 2], holed[3, -1] = False, True
    return [
        {"mask": mask, "hits": mask, "cell": _cell(rng), "mesh": _cell(rng)} for mask in (wide, tall, holed)
    ]


def _lost(mask: Array, cell: float) -> Array:
    """K(0) - K(h) for the eight neighbouring lags, and the zero lag among them."""
    k = transitive.covariogram(mask, cell).values
    rows, columns = np.shape(mask)
    return k.max() - k[rows - 2 : rows + 1, columns - 2 : columns + 1]


def _shore(mask: Array, cell: float) -> float:
    return float(np.sum(_lost(mask, cell) / np.sqrt([[2, 1, 2], [1, 1, 1], [2, 1, 2]])) * np.pi / (8 * cell))


def _grid_cases(rng: np.random.Generator) -> list[Case]:
    return [
        {"raster": _raster(rng, shape), "every": every, "cell": _cell(rng)}
        for shape, every in [((2, 4), 2), ((7, 11), 3)]
    ]


def _line_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for count, every in [(4, 2), (12, 3), (11, 5)]:
        step, sections = _cell(rng), _raster(rng, (count,))
        sections[::every] += 9  # so that the origins cannot all agree by chance
        cases.append(
            {"g": transitive.covariogram(sections, step).profile()[1].round(3), "every": every, "step": step}
        )
    return cases


def _line_variance(g: Array, every: int, step: float) -> float:
    """By Poisson's formula: the spectrum of g, summed over the frequencies that the grid takes for 0."""
    waves = np.cos(2 * np.pi / every * np.outer(np.arange(1, every), np.arange(1 - len(g), len(g))))
    return float(step * np.sum(waves @ np.r_[g[:0:-1], g]))


def _counted(hits: Array, mesh: float) -> tuple[float, float]:
    count = transitive.count_area(hits, mesh)
    return count.area, count.deviation


def _miscounted(hits: Array, mesh: float, factor: int = 1, swap: bool = False) -> tuple[float, float]:
    count = transitive.count_area(hits, mesh)
    n1, n2 = (count.n2, count.n1) if swap else (count.n1, count.n2)
    return count.area, transitive.AreaCount(count.area, count.cells, factor * n1, factor * n2).deviation


def _without_edges(hits: Array, mesh: float) -> tuple[float, float]:
    count = transitive.count_area(hits, mesh)
    inner = [int(np.count_nonzero(rows[1:] != rows[:-1])) for rows in (hits, hits.T)]
    doubled = transitive.AreaCount(count.area, count.cells, max(inner), min(inner))
    return count.area, doubled.deviation / np.sqrt(2)


def _plan(depths: Array, cell: float, goal: float) -> Array:
    area = transitive.count_area(depths > 0, cell).area
    unit_mesh = transitive.regular_term((1, 1), _shore(np.sign(depths), cell) / np.pi)
    return np.array([area, np.cbrt((goal * area) ** 2 / unit_mesh)])


_HALVING = {"length": "1/4", "area": "1/8", "random": "1/4", "lines": "1/8"}

ASSIGNMENT = Assignment(
    "16-transitive-methods",
    title="Transitive methods",
    minutes=100,
    data=_lake,
    questions=[
        Function(
            "16.covariogram",
            "covariogram_at",
            marks=3,
            section="ch20-covariogram",
            cases=_shift_cases,
            answer=_at,
            by_hand=True,
            mistakes=[
                Mistake(
                    "wraps-round",
                    "What leaves one edge comes back at the other, as with `np.roll`. Outside the raster "
                    "the variable is 0: pad it first, or use slices.",
                    _wrapped,
                ),
                Mistake(
                    "cell-not-squared",
                    "The integral is over an area, so each product counts for `cell**2`, not `cell`.",
                    lambda right, cell: right / cell,
                ),
                Mistake(
                    "mean-of-pairs",
                    "You divided by the number of pairs, as for a variogram. A covariogram is a sum: it "
                    "shrinks as the overlap does.",
                    lambda right, raster, east, north: right / _at(np.ones_like(raster), east, north, 1),
                ),
                Mistake(
                    "axes-swapped",
                    "East and north are swapped. The first index of the raster is the row, and goes north.",
                    lambda raster, east, north, cell: _at(raster, north, east, cell),
                ),
                Mistake(
                    "north-reversed",
                    "Your shift goes south where it should go north. The rows of the raster go north, so "
                    "give both shifts the same sign.",
                    lambda raster, east, north, cell: _at(raster, east, -north, cell),
                ),
                Mistake(
                    "sign-ignored",
                    "A shift to the north-west is not a shift to the north-east. Only reversing both signs "
                    "leaves g as it is.",
                    lambda raster, east, north, cell: _at(raster, abs(east), abs(north), cell),
                ),
            ],
        ),
        Function(
            "16.shore",
            "shore_length",
            marks=3,
            section="ch20-perimeter",
            cases=_mask_cases,
            answer=_shore,
            by_hand=True,
            mistakes=[
                Mistake(
                    "mean-slope",
                    "That is the mean slope, which for a disc is its diameter. One factor turns it into the "
                    "perimeter.",
                    lambda right: right / np.pi,
                ),
                Mistake(
                    "short-diagonal",
                    "A shift of one cell east and one north is √2 cells long. Divide each loss by the "
                    "length of its own shift.",
                    lambda mask, cell: _lost(mask, cell).sum() * np.pi / (8 * cell),
                ),
            ],
        ),
        Function(
            "16.totals",
            "grid_totals",
            marks=2,
            section="ch20-grid",
            cases=_grid_cases,
            by_hand=True,
            answer=lambda raster, every, cell: transitive.grid_estimates(raster, every, cell),
            mistakes=[
                Mistake(
                    "area-of-a-cell",
                    "Each node stands for a whole mesh, whose side is `every * cell`, and not for one cell "
                    "of the map.",
                    lambda right, every: right / every**2,
                ),
                Mistake(
                    "every-not-squared",
                    "The grid skips cells along both axes, so a mesh holds `every**2` cells, not `every`.",
                    lambda right, every: right / every,
                ),
                Mistake(
                    "transposed",
                    "Your table is transposed: the row of the origin comes first.",
                    lambda right: right.T,
                ),
            ],
        ),
        Function(
            "16.variance",
            "section_variance",
            marks=3,
            section="ch20-grid",
            cases=_line_cases,
            answer=_line_variance,
            by_hand=True,
            mistakes=[
                Mistake(
                    "one-sided",
                    "The sum and the integral both run over negative lags too. As g(−h) = g(h), every lag "
                    "but 0 counts twice.",
                    lambda right, g, every, step: (right + (every - 1) * step * g[0]) / 2,
                ),
                Mistake(
                    "zero-lag-twice",
                    "You doubled every term, but lag 0 has no twin: it counts once.",
                    lambda right, g, every, step: right + (every - 1) * step * g[0],
                ),
                Mistake(
                    "mean-square",
                    "That is the mean square of the estimates. Subtract Q², which is the integral of g.",
                    lambda right, g, step: right + step * (2 * g.sum() - g[0]),
                ),
            ],
        ),
        Function(
            "16.area",
            "area_and_error",
            marks=3,
            parts={"the area": 1, "the deviation": 2},
            section="ch20-area",
            cases=_mask_cases,
            answer=_counted,
            rtol=2e-3,
            by_hand=True,
            mistakes=[
                Mistake(
                    "sides-not-halved",
                    "The outline has 2N₁ and 2N₂ sides: halve your counts, or count runs of cells instead.",
                    lambda hits, mesh: _miscounted(hits, mesh, factor=2),
                ),
                Mistake(
                    "larger-is-n2",
                    "N₂ must be the smaller of the two counts, and you have made it the larger.",
                    lambda hits, mesh: _miscounted(hits, mesh, swap=True),
                ),
                Mistake(
                    "edge-forgotten",
                    "You missed the sides that lie on the edge of the array. Surround `hits` with `False` "
                    "before you count.",
                    _without_edges,
                ),
                Mistake(
                    "relative-error",
                    "That is the relative error. Multiply it by the area to have square metres.",
                    lambda right: (right[0], right[1] / right[0]),
                ),
                Mistake(
                    "variance-for-deviation",
                    "That is the variance. The question asks for its square root.",
                    lambda right: (right[0], right[1] ** 2),
                ),
            ],
        ),
        Value(
            "16.plan",
            "survey_plan",
            marks=2,
            section="ch20-area",
            answer=_plan,
            rtol=1e-3,
            mistakes=[
                Mistake(
                    "perimeter-for-slope",
                    "The s of the regular term is the mean slope of K, which is the shore's length divided "
                    "by π.",
                    lambda right: right / [1, np.cbrt(np.pi)],
                    section="ch20-perimeter",
                ),
                Mistake(
                    "square-root",
                    "On a square mesh the variance of an area goes as the cube of the spacing, so take a "
                    "cube root.",
                    lambda right: right ** [1, 1.5],
                ),
            ],
        ),
        Choice(
            "16.halving",
            "halving",
            marks=2,
            parts=dict.fromkeys(_HALVING, 0.5),
            section="ch20-area",
            options=["1/2", "1/4", "1/8", "1/16"],
            answer=_HALVING,
            mistakes=[
                Mistake(
                    "grid-as-random",
                    "One over the number of points is the law for independent points. A grid does better: "
                    "look at the power of the spacing in its regular term.",
                    when=lambda got: got["length"] == "1/2" or got["area"] == "1/4",
                ),
                Mistake(
                    "lines-as-points",
                    "The lines survey the graded shape, which is smoother than a segment. Of the two terms "
                    "in the variance of an area, only the one in a₂³ is left.",
                    when=lambda got: got["lines"] == "1/4",
                ),
            ],
        ),
    ],
)
