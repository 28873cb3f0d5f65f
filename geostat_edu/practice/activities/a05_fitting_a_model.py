"""Recognise a variogram, write its model, and fit one by trying every break point."""

from functools import cache
from typing import Any

import numpy as np

import geostat_edu as ge
from geostat_edu._inputs import Array
from geostat_edu.practice import Assignment, Choice, Function, Mistake, Value

Case = dict[str, Any]

_CURVES = {
    "1": ge.Spherical(1, 8),
    "2": ge.Nugget(0.4) + ge.Spherical(0.6, 30),
    "3": ge.Gaussian(1, 10),
    "4": ge.Nugget(1),
    "5": ge.Spherical(1, 30),
}
_MATCHES = {"A": "5", "B": "4", "C": "2", "D": "1", "E": "3"}


@cache
def _fields() -> Array:
    grid = ge.Grid(np.arange(100), np.arange(100))
    return np.array([ge.simulate(grid, _CURVES[curve], seed=int(curve))[0] for curve in _MATCHES.values()])


def _data(rng: np.random.Generator) -> Case:
    nugget, sill, scale, distance = rng.uniform([2, 10, 100, 50], [6, 30, 300, 120]).round(1).tolist()
    return {
        "fields": _fields().astype(np.float32),
        "curves": np.array([model(np.linspace(0.01, 50, 200)) for model in _CURVES.values()]),
        "nugget": nugget,
        "sill": sill,
        "scale": scale,
        "distance": distance,
    }


def _model_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for shape in [(4,), (2, 3)]:
        nugget, total_sill, reach = rng.uniform([1, 6, 100], [4, 12, 400]).round(1).tolist()
        h = (
            np.append([0, 0.5, 1.5 * reach], rng.uniform(10, reach, 3))
            .round(1)[: np.prod(shape)]
            .reshape(shape)
        )
        cases.append({"h": h, "nugget": nugget, "total_sill": total_sill, "reach": reach})
    return cases


def _table(rng: np.random.Generator, count: int, rising: int) -> Case:
    """Points near a bounded linear model that breaks between points `rising` and `rising` + 1."""
    h = (40 * np.arange(1, count + 1) + rng.uniform(-8, 8, count)).round()
    model = ge.Nugget(rng.uniform(3, 8)) + ge.BoundedLinear(
        rng.uniform(30, 50), h[rising - 1 : rising + 1].mean()
    )
    return {"h": h, "gamma": (model(h) + rng.normal(0, 0.3, count)).round(2), "k": rising}


def _misfit_cases(rng: np.random.Generator) -> list[Case]:
    return [
        _table(rng, count, 2)
        | {
            "pairs": rng.integers(30, 400, count),
            "model": ge.Exponential(*rng.uniform([30, 60], [50, 90]).round()),
        }
        for count in (3, 9)
    ]


def _weight_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for count, dimension in [(3, 1), (8, 2)]:
        weights = rng.normal(0, 1, count).round(2)
        weights[-1] -= weights.sum()
        model = ge.Nugget(0.5) + ge.Spherical(*rng.uniform([3, 40], [9, 80]).round(1))
        cases.append(
            {"sites": rng.uniform(0, 60, (count, dimension)).round(2), "weights": weights, "model": model}
        )
    # The checkerboard on which the bounded linear model gives a negative variance.
    board, (sill, spacing) = ge.Grid(np.arange(8), np.arange(8)).points, rng.uniform(3, 9, 2).round(1)
    model = ge.BoundedLinear(sill, spacing * 2**0.5)
    return [*cases, {"sites": spacing * board, "weights": (-1) ** board.sum(axis=1), "model": model}]


def _spherical(h: Array, nugget: float, total_sill: float, reach: float) -> Array:
    return (ge.Nugget(nugget) + ge.Spherical(total_sill - nugget, reach))(h)


def _exponential(h: Array, nugget: float, total_sill: float, reach: float) -> Array:
    return (ge.Nugget(nugget) + ge.Exponential(total_sill - nugget, reach / 3))(h)


def _reading(nugget: float, sill: float, scale: float, distance: float) -> tuple[float, ...]:
    model = ge.Nugget(nugget) + ge.Gaussian(sill, scale)
    return model.sill, model.practical_range, float(model.correlation(distance))


def _split(h: Array, gamma: Array, k: int) -> tuple[float, ...]:
    line = np.polynomial.polynomial.polyfit(h[:k], gamma[:k], 1)
    return (*line, np.average(gamma[k:]), ge.fit_break_point(h, gamma).errors[k - 2])


def _best(h: Array, gamma: Array) -> tuple[float, ...]:
    fit = ge.fit_break_point(h, gamma)
    return fit.count, fit.nugget, fit.total_sill, fit.range


def _misfit(h: Array, gamma: Array, pairs: Array, model: Any) -> float:
    return np.linalg.norm((gamma - model(h)) * np.sqrt(pairs) / h) ** 2


_TOTAL_FOR_PARTIAL = (
    "Your model levels off at `nugget + total_sill`. The structure's own sill is the partial one: "
    "the total sill less the nugget."
)
_NUGGET_AT_ZERO = Mistake(
    "nugget-at-zero",
    "Your γ(0) is the nugget. It must be 0: the nugget is a jump just after zero.",
    lambda right, h, nugget: right + nugget * (h == 0),
    section="ch06-reading",
)

ASSIGNMENT = Assignment(
    "05-fitting-a-model",
    title="Fitting a model",
    minutes=110,
    data=_data,
    questions=[
        Choice(
            "05.match",
            "matches",
            marks=2.5,
            parts=dict.fromkeys(_MATCHES, 0.5),
            section="ch06-origin",
            options=list(_CURVES),
            answer=_MATCHES,
            mistakes=[
                Mistake(
                    "smooth-for-long-range",
                    "Smoothness is set by the start of the curve, and not by its range. "
                    "Only a variogram that starts as a parabola gives smooth contours.",
                    when=lambda got: got["E"] == "5",
                ),
            ],
        ),
        Function(
            "05.spherical",
            "spherical",
            marks=2,
            section="ch06-models",
            cases=_model_cases,
            answer=_spherical,
            by_hand=True,
            allow=(),
            mistakes=[
                Mistake(
                    "total-for-partial",
                    _TOTAL_FOR_PARTIAL,
                    lambda h, nugget, total_sill, reach: _spherical(h, nugget, total_sill + nugget, reach),
                    section="ch06-range",
                ),
                _NUGGET_AT_ZERO,
                Mistake(
                    "falls-beyond-the-range",
                    "Your curve comes down again beyond the range. The polynomial holds up to the range "
                    "only; from there on γ is the total sill.",
                    when=lambda got, right, h, reach: (
                        np.allclose(got[h <= reach], right[h <= reach])
                        and (got < right - 1e-3)[h > reach].all()
                    ),
                ),
            ],
        ),
        Function(
            "05.exponential",
            "exponential",
            marks=2,
            section="ch06-range",
            cases=_model_cases,
            answer=_exponential,
            rtol=2e-3,  # ln 20 for 3 is as good a reading of "5%"
            by_hand=True,
            allow=(),
            mistakes=[
                Mistake(
                    "range-for-scale",
                    "You used the practical range as the scale a of exp(−h/a). The practical range is 3a.",
                    lambda h, nugget, total_sill, reach: _exponential(h, nugget, total_sill, 3 * reach),
                ),
                Mistake(
                    "total-for-partial",
                    _TOTAL_FOR_PARTIAL,
                    lambda h, nugget, total_sill, reach: _exponential(h, nugget, total_sill + nugget, reach),
                ),
                _NUGGET_AT_ZERO,
            ],
        ),
        Value(
            "05.reading",
            "reading",
            marks=1.5,
            section="ch06-range",
            answer=_reading,
            rtol=1.5e-3,  # 1.73 for √3
            mistakes=[
                Mistake(
                    "three-scales",
                    "3a is the practical range of the exponential model. The Gaussian has h² in its "
                    "exponent, so its practical range is √3 a.",
                    lambda right, scale: (right[0], 3 * scale, right[2]),
                ),
                Mistake(
                    "scale-for-range",
                    "The scale is not the range: at h = a, a Gaussian structure has reached only 63% of its "
                    "sill.",
                    lambda right, scale: (right[0], scale, right[2]),
                ),
                Mistake(
                    "correlation-without-nugget",
                    "That is the correlation of the signal alone. Between measured values it is "
                    "1 − γ(h) / total sill, with the nugget in both.",
                    lambda right, sill: (*right[:2], right[2] * right[0] / sill),
                    section="ch06-reading",
                ),
            ],
        ),
        Function(
            "05.split",
            "fit_split",
            marks=3,
            parts={"the nugget": 0.5, "the slope": 0.5, "the plateau": 1, "the RMSE": 1},
            section="ch06-break-point",
            cases=lambda rng: [_table(rng, 5, 3), _table(rng, 12, 7) | {"k": 5}],
            answer=_split,
            by_hand=True,
            mistakes=[
                Mistake(
                    "slope-and-nugget-swapped",
                    "The nugget and the slope are swapped. `np.polyfit` gives the highest power first.",
                    when=lambda got, right: np.allclose(got[:2], right[1::-1]),
                ),
                Mistake(
                    "no-root",
                    "That is the mean square error. Take its root.",
                    lambda right: (*right[:3], right[3] ** 2),
                ),
                Mistake(
                    "lower-of-the-pieces",
                    "You compared each point with the lower of the line and the plateau. Compare the first k "
                    "with the line and the others with the plateau, wherever the two meet.",
                    lambda right, h, gamma: (
                        *right[:3],
                        np.linalg.norm(gamma - (right[0] + right[1] * h).clip(max=right[2])) / len(h) ** 0.5,
                    ),
                ),
                Mistake(
                    "one-point-too-many",
                    "Your line takes k + 1 points. The first k are `h[:k]`, and the rest are `h[k:]`.",
                    lambda h, gamma, k: _split(h, gamma, k + 1),
                ),
            ],
        ),
        Function(
            "05.break-point",
            "best_fit",
            marks=3,
            parts={"k": 1, "the nugget": 0.5, "the total sill": 0.5, "the range": 1},
            section="ch06-break-point",
            cases=lambda rng: [
                _table(rng, 5, 2),
                _table(rng, 6, 5),
                _table(rng, 13, int(rng.integers(4, 9))),
            ],
            answer=_best,
            by_hand=True,
            mistakes=[
                Mistake(
                    "range-at-a-point",
                    "Your range is the distance of the last point on the line. It should be where the line "
                    "meets the plateau, which is usually between two points.",
                    lambda right, h: (*right[:3], h[right[0] - 1]),
                ),
                Mistake(
                    "last-split-missed",
                    "You never try k = n − 1, which leaves one point for the plateau. "
                    "`range` stops before its second argument.",
                    when=lambda got, right, h: got[0] == min(right[0], len(h) - 2),
                ),
                Mistake(
                    "first-split-missed",
                    "You never try k = 2. Two points are enough for a line.",
                    when=lambda got, right: got[0] == max(right[0], 3),
                ),
                Mistake(
                    "range-without-nugget",
                    "The line starts from the nugget, so it has only the partial sill to climb.",
                    lambda right: (*right[:3], right[3] * right[2] / (right[2] - right[1])),
                ),
                Mistake(
                    "partial-for-total",
                    "That is the partial sill. The total sill is the level of the plateau itself.",
                    lambda right: (*right[:2], right[2] - right[1], right[3]),
                    section="ch06-reading",
                ),
            ],
        ),
        Function(
            "05.misfit",
            "misfit",
            marks=2,
            section="ch06-least-squares",
            cases=_misfit_cases,
            answer=_misfit,
            by_hand=True,
            mistakes=[
                Mistake(
                    "pairs-alone",
                    "You weighted by the pairs alone. Divide by h² too, so that short distances count most.",
                    lambda h, gamma, pairs, model: _misfit(h, gamma, pairs * h**2, model),
                ),
                Mistake(
                    "weights-squared",
                    "The weights went inside the square. They multiply the squared errors.",
                    lambda h, gamma, pairs, model: _misfit(h, gamma, (pairs / h) ** 2, model),
                ),
            ],
        ),
        Function(
            "05.variance",
            "sum_variance",
            marks=2,
            section="ch07-validity",
            cases=_weight_cases,
            answer=lambda sites, weights, model: ge.combination_variance(model, sites, weights),
            by_hand=True,
            mistakes=[
                Mistake(
                    "no-minus",
                    "The sign is wrong. γ is the covariance upside down, so the double sum takes a minus "
                    "sign.",
                    lambda right: -right,
                ),
                Mistake(
                    "absolute-value",
                    "Do not take an absolute value. An invalid model can make the result negative, "
                    "and that is what this function is meant to reveal.",
                    lambda right: abs(right),
                ),
                Mistake(
                    "each-pair-once",
                    "Here each pair does count twice: the double sum runs over all i and all j.",
                    lambda right: right / 2,
                ),
            ],
        ),
    ],
)
