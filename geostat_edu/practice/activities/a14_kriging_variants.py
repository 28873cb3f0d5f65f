"""Simple, block and universal kriging, on a faulted coal seam."""

from typing import Any

import numpy as np

import geostat_edu as ge
from geostat_edu._inputs import Array
from geostat_edu.practice import Assignment, Choice, Function, Mistake, Value

Case = dict[str, Any]
Pair = tuple[float, float]

_TONNES_PER_METRE = 120_000 * 1.4  # the panel's area in m², times the coal's density


def _draw(rng: np.random.Generator, sites: Array, model: Any) -> Array:
    covariance = model.covariance_between(sites, sites)
    return rng.multivariate_normal(np.zeros(len(sites)), covariance, method="cholesky")


def _lease(rng: np.random.Generator) -> Case:
    """A kilometre square, with sixteen scattered boreholes and eight more around the thickest coal found."""
    spread = ge.Grid(*[np.arange(125, 1000, 250)] * 2).points + rng.uniform(-90, 90, (16, 2))
    model = ge.Nugget(0.02) + ge.Spherical(round(rng.uniform(0.2, 0.3), 2), round(rng.uniform(400, 500)))
    first = 3 + _draw(rng, spread, model)
    turns = np.arange(8) * np.pi / 4 + rng.uniform(0, 0.5, 8)
    ring = rng.uniform(15, 34, (8, 1)) * np.column_stack([np.cos(turns), np.sin(turns)])
    infill = spread[np.argmax(first)] + ring
    second = ge.simulate(infill, model, seed=rng, sites=spread, values=first, mean=3).ravel()
    sites = np.vstack([spread, infill]).round(1)

    fault = float(round(rng.uniform(480, 520)))
    depth_model = ge.Nugget(0.5) + ge.Spherical(9, 450)
    drift = 80 + sites @ [0.012, 0.02] + rng.uniform(14, 24) * (sites[:, 0] > fault)
    square = ge.Grid(*[np.arange(20, 400, 40)] * 2).points
    return {
        "sites": sites,
        "thickness": np.append(first, second).round(2),
        "model": model,
        "panel": square[square.min(axis=1) < 200] + rng.integers([30, 100], [70, 500]),
        "fault": fault,
        "depth": (drift + _draw(rng, sites, depth_model)).round(1),
        "depth_model": depth_model,
    }


def _cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for count, terms, side in [(4, 2, 2), (9, 4, 3)]:
        cells = np.column_stack(np.divmod(rng.choice(16, count, replace=False), 4))
        sites = (100 * cells + rng.uniform(10, 90, (count, 2))).round(1)
        nugget, sill, scale = rng.uniform([0.03, 0.2, 450], [0.08, 0.5, 600]).round(2).tolist()
        target = np.array([rng.uniform(430, 480), rng.uniform(150, 250)]).round(2)
        # The last row is the target's. The drift's functions are 1, an external variable, x and y.
        functions = np.column_stack([np.ones(count + 1), rng.uniform(2, 9, count + 1), [*sites, target]])
        cases.append(
            {
                "sites": sites,
                "values": rng.uniform(2, 4, count).round(2),
                "target": target,
                "model": ge.Nugget(nugget) + ge.Spherical(sill, scale),
                "mean": round(rng.uniform(2.2, 2.8), 2),
                "points": ge.Grid(*[50.0 * np.arange(side)] * 2).points[1:] + rng.uniform(100, 200, 2),
                "drift": functions[:-1, :terms].round(2),
                "target_drift": functions[-1, :terms].round(2),
            }
        )
    return cases


def _simple(sites: Array, values: Array, target: Array, model: Any, mean: float) -> tuple[float, ...]:
    result = ge.simple_kriging(sites, values, [target], model, mean)
    return result.estimate[0], result.variance[0], 1 - result.weights.sum()


def _mean(sites: Array, values: Array, model: Any) -> Pair:
    result = ge.mean_kriging(sites, values, model)
    return float(result.estimate), float(result.variance)


def _piece_cases(rng: np.random.Generator) -> list[Case]:
    return [
        {
            "simple": _simple(case["sites"], case["values"], case["target"], case["model"], case["mean"]),
            "mean": case["mean"],
            "kriged": _mean(case["sites"], case["values"], case["model"]),
        }
        for case in _cases(rng)
    ]


def _ordinary(simple: Array, mean: float, kriged: Array) -> Pair:
    """The kriged mean's departure from the assumed one, propagated through the weight of the mean."""
    correction = ge.propagate_linear([[simple[2]]], [kriged[0] - mean], [[kriged[1]]])
    return simple[0] + correction.mean[0], simple[1] + correction.variance[0]


def _kriged_block(sites: Array, values: Array, points: Array, model: Any) -> Any:
    return ge.ordinary_kriging(sites, values, ge.Blocks.from_points([points]), model)


def _gammas(sites: Array, points: Array, model: Any) -> tuple[Array, float]:
    """One site alone has the error variance 2γ̄(x, V) − γ̄(V, V), which gives the last term away."""
    to_block = _kriged_block(sites, np.zeros(len(sites)), points, model).right_hand_side[0, :-1]
    return to_block, 2 * to_block[0] - _kriged_block(sites[:1], np.zeros(1), points, model).variance[0]


def _block(sites: Array, values: Array, points: Array, model: Any) -> Pair:
    result = _kriged_block(sites, values, points, model)
    return result.estimate[0], result.variance[0]


def _tonnage(sites: Array, thickness: Array, panel: Array, model: Any) -> Array:
    return _TONNES_PER_METRE * np.ravel(_kriged_block(sites, thickness, panel, model).interval(0.95))


def _another_level(got: Array, right: Array) -> bool:
    """Whether the interval reaches 1, 1.645 or 2 standard deviations each way."""
    deviations = (right - right.mean()) / 1.96
    return any(np.allclose(got, right.mean() + reach * deviations, rtol=1e-4) for reach in (1, 1.645, 2))


def _kriged_drift(
    sites: Array, values: Array, target: Array, model: Any, drift: Array, target_drift: Array
) -> Any:
    functions, at_target = np.asarray(drift)[:, 1:], np.asarray(target_drift)[None, 1:]
    return ge.external_drift_kriging(sites, values, [target], model, functions, at_target)


def _universal(
    sites: Array, values: Array, target: Array, model: Any, drift: Array, target_drift: Array
) -> Pair:
    result = _kriged_drift(sites, values, target, model, drift, target_drift)
    return result.estimate[0], result.variance[0]


def _with_multipliers_times(factors: Any) -> Any:
    """The answer of a student whose variance has `factors(f₀)` in place of f₀."""

    def gives(
        sites: Array, values: Array, target: Array, model: Any, drift: Array, target_drift: Array
    ) -> Pair:
        result = _kriged_drift(sites, values, target, model, drift, target_drift)
        slip = result.multipliers[0] @ (factors(target_drift) - target_drift)
        return result.estimate[0], result.variance[0] + slip

    return gives


def _detrended(
    sites: Array, values: Array, target: Array, model: Any, drift: Array, target_drift: Array
) -> Pair:
    coefficients = np.linalg.lstsq(drift, values)[0]
    estimate, variance, _ = _simple(sites, values - drift @ coefficients, target, model, 0)
    return estimate + float(target_drift @ coefficients), variance


def _throw(sites: Array, depth: Array, depth_model: Any, fault: float, degree: int = 1) -> Array:
    fit = ge.estimate_drift(sites, depth, depth_model, degree, drift=1.0 * (sites[:, 0] > fault))
    return np.array([fit.coefficients[-1], np.sqrt(fit.covariance[-1, -1])])


_METHODS = {"scores": "simple", "field": "block", "frost": "drift", "well": "ordinary"}

ASSIGNMENT = Assignment(
    "14-kriging-variants",
    title="Kriging variants",
    minutes=120,
    data=_lease,
    questions=[
        Function(
            "14.simple",
            "krige_simple",
            marks=3,
            parts={"the estimate": 1, "the variance": 1, "the weight of the mean": 1},
            section="ch11-simple",
            cases=_cases,
            answer=_simple,
            by_hand=True,
            mistakes=[
                Mistake(
                    "mean-left-out",
                    "Your estimate is w·z, which takes the mean to be zero. Krige the departures from "
                    "`mean`, and add it back.",
                    lambda right, mean: (right[0] - right[2] * mean, *right[1:]),
                ),
                Mistake(
                    "partial-sill",
                    "Your variance is short by the nugget. C(0) is the total sill, nugget included.",
                    lambda right, model: (right[0], right[1] - model.nugget, right[2]),
                ),
                Mistake(
                    "sum-of-weights",
                    "Your third number is the sum of the weights. The mean gets what is left of 1.",
                    lambda right: (*right[:2], 1 - right[2]),
                    section="ch11-weight",
                ),
            ],
        ),
        Function(
            "14.mean",
            "krige_mean",
            marks=2,
            parts={"the mean": 1, "its variance": 1},
            section="ch11-mean",
            cases=_cases,
            answer=_mean,
            by_hand=True,
            mistakes=[
                Mistake(
                    "plain-average",
                    "That is the plain average, in which a cluster votes many times. "
                    "The weights should come from solving Cu = 1.",
                    when=lambda got, values: abs(got[0] - values.mean()) < 1e-9,
                ),
                Mistake(
                    "independent-samples",
                    "C(0)/n is the variance for independent samples. These are correlated, and worth fewer.",
                    lambda right, values, model: (right[0], model.sill / len(values)),
                ),
            ],
        ),
        Function(
            "14.ordinary",
            "ordinary_from_pieces",
            marks=2,
            parts={"the estimate": 1, "the variance": 1},
            section="ch11-additivity",
            cases=_piece_cases,
            answer=_ordinary,
            by_hand=True,
            mistakes=[
                Mistake(
                    "factor-dropped",
                    "You added the whole variance of the mean. The mean's error reaches the estimate only "
                    "through its weight, so multiply by (1 − Σw)².",
                    lambda right, simple, kriged: (right[0], simple[1] + kriged[1]),
                ),
                Mistake(
                    "factor-not-squared",
                    "An error multiplied by the weight of the mean has its variance multiplied by the "
                    "square of that weight.",
                    lambda right, simple, kriged: (right[0], simple[1] + simple[2] * kriged[1]),
                ),
                Mistake(
                    "two-means",
                    "The simple estimate already holds a share of the assumed `mean`. Take that out as you "
                    "put the kriged mean in.",
                    lambda right, simple, mean: (right[0] + simple[2] * mean, right[1]),
                ),
            ],
        ),
        Function(
            "14.gammas",
            "block_gammas",
            marks=2,
            parts={"the sites to the block": 1, "the block with itself": 1},
            section="ch12-averages",
            cases=_cases,
            answer=_gammas,
            by_hand=True,
            mistakes=[
                Mistake(
                    "nugget-lost",
                    "Where a point is paired with itself you have γ = 0. Each point stands for a cell, so "
                    "those pairs carry the nugget too.",
                    lambda right, points, model: (right[0], right[1] - model.nugget / len(points)),
                    section="ch12-numpy",
                ),
                Mistake(
                    "nugget-twice",
                    "You added the nugget to every pair, but γ already holds it for two different points. "
                    "Only the diagonal lacks it.",
                    lambda right, points, model: (right[0], right[1] + model.nugget * (1 - 1 / len(points))),
                    section="ch12-numpy",
                ),
                Mistake(
                    "diagonal-left-out",
                    "You averaged over pairs of different points only. Keep all q² pairs, with the nugget "
                    "for a point paired with itself.",
                    lambda right, points, model: (
                        right[0],
                        right[1] + (right[1] - model.nugget) / (len(points) - 1),
                    ),
                    section="ch12-numpy",
                ),
                Mistake(
                    "centre-for-block",
                    "You took γ from each site to the block's centre. Average γ over all the block's points.",
                    when=lambda got, sites, points, model: np.allclose(
                        got[0], model.between(sites, [points.mean(axis=0)])[:, 0]
                    ),
                ),
            ],
        ),
        Function(
            "14.block",
            "krige_block",
            marks=3,
            parts={"the estimate": 1, "the variance": 2},
            section="ch12-variance",
            cases=_cases,
            answer=_block,
            by_hand=True,
            mistakes=[
                Mistake(
                    "last-term-lost",
                    "Your variance is w·γ̄ + μ, as for a point. Subtract γ̄(V, V), the variation inside "
                    "the block.",
                    lambda right, sites, points, model: (
                        right[0],
                        right[1] + _gammas(sites, points, model)[1],
                    ),
                ),
                Mistake(
                    "mean-of-variances",
                    "You averaged the variances of the points. That works for the estimates, but the "
                    "points' errors partly cancel, so the block needs its own formula.",
                    lambda right, sites, values, points, model: (
                        right[0],
                        ge.ordinary_kriging(sites, values, points, model).variance.mean(),
                    ),
                ),
            ],
        ),
        Value(
            "14.tonnage",
            "tonnage_interval",
            marks=2,
            section="ch12-terrain",
            answer=_tonnage,
            rtol=1e-4,
            mistakes=[
                Mistake(
                    "cubic-metres",
                    "That is the volume in cubic metres. Multiply by the density.",
                    lambda right: right / 1.4,
                ),
                Mistake(
                    "another-level",
                    "Your centre and your standard deviation are right, but a 95% interval reaches 1.96 "
                    "standard deviations each way.",
                    when=_another_level,
                ),
                Mistake(
                    "variance-scaled-once",
                    "Your interval is far too narrow. A factor on the thickness multiplies its standard "
                    "deviation, and so its variance by the factor squared.",
                    lambda right: right.mean() + (right - right.mean()) / np.sqrt(_TONNES_PER_METRE),
                ),
            ],
        ),
        Function(
            "14.drift",
            "krige_drift",
            marks=3,
            parts={"the estimate": 2, "the variance": 1},
            section="ch13-system",
            cases=_cases,
            answer=_universal,
            by_hand=True,
            mistakes=[
                Mistake(
                    "first-multiplier-only",
                    "Your variance has only the first multiplier. They all count: add μ·f₀.",
                    _with_multipliers_times(lambda f0: np.eye(len(f0))[0]),
                ),
                Mistake(
                    "multipliers-summed",
                    "You added up the multipliers. Each must first be multiplied by its function at the "
                    "target: μ·f₀.",
                    _with_multipliers_times(np.ones_like),
                ),
                Mistake(
                    "least-squares-drift",
                    "You fitted the drift by least squares and kriged its residuals. That ignores their "
                    "correlation and the drift's own error. Put the drift inside the system.",
                    _detrended,
                    section="ch13-additivity",
                ),
            ],
        ),
        Value(
            "14.throw",
            "fault_throw",
            marks=2,
            section="ch13-coefficients",
            answer=lambda sites, depth, depth_model, fault: _throw(sites, depth, depth_model, fault),
            rtol=1e-4,
            mistakes=[
                Mistake(
                    "variance-for-deviation",
                    "The diagonal of the covariance matrix holds variances. Take the square root.",
                    lambda right: right ** [1, 2],
                ),
                Mistake(
                    "west-minus-east",
                    "Your throw has the wrong sign. It is the depth east of the fault minus the depth west "
                    "of it, and depths count downwards.",
                    lambda right: right * [-1, 1],
                    section="ch13-external",
                ),
                Mistake(
                    "dip-left-out",
                    "Your drift has no x and y, so the seam's dip has been counted as part of the throw.",
                    lambda sites, depth, depth_model, fault: _throw(sites, depth, depth_model, fault, 0),
                    section="ch13-external",
                ),
                Mistake(
                    "least-squares",
                    "That throw comes from ordinary least squares, which takes the boreholes to be "
                    "independent. The optimal drift weighs them by C⁻¹.",
                    when=lambda got, sites, depth, fault: (
                        abs(got[0] - _throw(sites, depth, ge.Nugget(1), fault)[0]) < 1e-6
                    ),
                ),
            ],
        ),
        Choice(
            "14.methods",
            "methods",
            marks=2,
            parts=dict.fromkeys(_METHODS, 0.5),
            section="ch13-summary",
            options=["simple", "ordinary", "block", "drift"],
            answer=_METHODS,
            mistakes=[
                Mistake(
                    "mean-without-a-sill",
                    "A variogram with no sill has no covariance and no level to return to, so simple "
                    "kriging cannot use it, whatever average is on record.",
                    when=lambda got: got["well"] == "simple",
                    section="ch11-limits",
                ),
            ],
        ),
    ],
)
