"""A terrain model and its variance map, from one inversion; then other variogram models."""

from typing import Any

import numpy as np

import geostat_edu as ge
from geostat_edu._inputs import Array
from geostat_edu.practice import Assignment, Choice, Function, Mistake, Value

from ._terrain import sample, sample_with_checks

Case = dict[str, Any]

_NUGGETS = (1, 10, 100, 1000, 10_000)
_GAUSSIAN = ge.Gaussian(sill=18_000, scale=1000)


def _grid(sites: Array, step: float, beyond: int = 1) -> ge.Grid:
    counts = (np.ptp(sites, axis=0) // step).astype(int) + 1 + beyond
    x, y = (
        start + step * np.arange(count) for start, count in zip(np.min(sites, axis=0), counts, strict=True)
    )
    return ge.Grid(x, y)


def _grid_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for step, extent in [(100.0, [150, 50]), (25.0, [90, 160])]:
        south_west, size = rng.uniform(-500, 500, 2).round(), extent + rng.uniform(-8, 8, 2).round()
        cases.append({"sites": south_west + size * np.array([[0.5, 1], [0, 0.25], [1, 0]]), "step": step})
    return cases


def _matrix(sites: Array, model: ge.Model) -> Array:
    return ge.ordinary_kriging(sites, np.zeros(len(sites)), sites[:1], model).matrix


def _system_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for count, targets in [(3, 2), (12, 5)]:
        case: Case = sample(rng, count) | {"targets": rng.uniform(-2500, 2500, (targets, 2)).round()}
        cases.append(case | {"inverse": np.linalg.pinv(_matrix(case["sites"], case["model"]))})
    return cases


def _inverse_cases(rng: np.random.Generator) -> list[Case]:
    """With a sill near 1, so that the inverse's entries are of one size and none hides in the tolerance."""
    return [case | {"model": case["model"] * 1e-4} for case in (sample(rng, 3), sample(rng, 12))]


def _krige(
    inverse: Array, sites: Array, values: Array, targets: Array, model: ge.Model
) -> tuple[Array, Array]:
    result = ge.ordinary_kriging(sites, values, targets, model)
    return result.estimate, result.variance


def _mu(sites: Array, values: Array, targets: Array, model: ge.Model) -> Array:
    return ge.ordinary_kriging(sites, values, targets, model).multipliers[:, 0]


def _weakest(sites: Array, values: Array, model: ge.Model) -> Array:
    nodes = _grid(sites, 400).points
    deviation = ge.ordinary_kriging(sites, values, nodes, model).deviation
    return np.append(nodes[deviation.argmax()], deviation.max())


def _checked(sites: Array, values: Array, check_sites: Array, check_values: Array, model: ge.Model) -> Any:
    result = ge.ordinary_kriging(sites, values, check_sites, model)
    return ge.validate(check_sites, check_values, result.estimate, result.variance)


def _accuracy(
    sites: Array, values: Array, check_sites: Array, check_values: Array, model: ge.Model
) -> tuple[float, float]:
    checked = _checked(sites, values, check_sites, check_values, model)
    return checked.rmse, checked.variance.mean() ** 0.5


def _smooth_cases(rng: np.random.Generator) -> list[Case]:
    model = ge.Gaussian(sill=round(rng.uniform(15_000, 20_000)), scale=3000)
    return [
        {"sites": sample(rng, count)["sites"], "model": model, "nugget": c}
        for count, c in [(4, 500.0), (15, 2.0)]
    ]


def _condition(sites: Array, model: ge.Model, nugget: float) -> float:
    eigenvalues = np.linalg.eigvalsh((model + ge.Nugget(nugget)).covariance_between(sites, sites))
    return eigenvalues[-1] / eigenvalues[0]


def _rescues(sites: Array, values: Array, check_sites: Array, check_values: Array) -> Array:
    models = (_GAUSSIAN + ge.Nugget(nugget) for nugget in _NUGGETS)
    return np.array([_checked(sites, values, check_sites, check_values, model).rmse for model in models])


_PROMISES = {"spherical": "too cautious", "cubic": "too hopeful", "cubic times 4": "about right"}

ASSIGNMENT = Assignment(
    "08-terrain-model",
    title="A terrain model",
    minutes=110,
    data=lambda rng: sample_with_checks(rng, 80, 40),
    questions=[
        Function(
            "08.grid",
            "grid_nodes",
            marks=1,
            section="ch09-map",
            cases=_grid_cases,
            answer=lambda sites, step: _grid(sites, step).points,
            by_hand=True,
            mistakes=[
                Mistake(
                    "column-by-column",
                    "Your nodes run northwards first. They should run eastwards first, so that they reshape "
                    "to (len(y), len(x)).",
                    lambda right: right[np.lexsort(right.T[::-1])],
                ),
                Mistake(
                    "stops-short",
                    "Your grid stops before the last sites, as `np.arange(low, high, step)` does. "
                    "It needs one more node each way.",
                    lambda sites, step: _grid(sites, step, beyond=0).points,
                ),
            ],
        ),
        Function(
            "08.inverse",
            "invert_system",
            marks=2,
            section="ch09-system",
            cases=_inverse_cases,
            answer=lambda sites, model: np.linalg.pinv(_matrix(sites, model)),
            by_hand=True,
            mistakes=[
                Mistake(
                    "not-inverted",
                    "That is the kriging matrix itself. Return its inverse.",
                    _matrix,
                ),
                Mistake(
                    "no-border",
                    "That is the inverse of Γ alone. Border it with ones, and a 0 in the corner, first.",
                    lambda sites, model: np.linalg.pinv(model.between(sites, sites)),
                ),
                Mistake(
                    "one-in-the-corner",
                    "Before it is inverted, the matrix needs a 0 in its bottom right corner, not a 1.",
                    lambda right: right - np.outer(right[-1], right[-1]) / (1 + right[-1, -1]),
                ),
            ],
        ),
        Function(
            "08.krige",
            "krige_with",
            marks=3,
            parts={"the heights": 2, "the variances": 1},
            section="ch09-map",
            cases=_system_cases,
            answer=_krige,
            by_hand=True,
            mistakes=[
                Mistake(
                    "sign-of-mu",
                    "The sign of μ is wrong. With Γw + μ1 = γ₀, the variance is w·γ₀ + μ.",
                    lambda right, sites, values, targets, model: (
                        right[0],
                        right[1] - 2 * _mu(sites, values, targets, model),
                    ),
                    section="ch09-variance",
                ),
                Mistake(
                    "no-mu",
                    "Your variances lack μ, which is the last unknown for each target.",
                    lambda right, sites, values, targets, model: (
                        right[0],
                        right[1] - _mu(sites, values, targets, model),
                    ),
                    section="ch09-variance",
                ),
            ],
        ),
        Value(
            "08.weakest",
            "weakest_node",
            marks=2,
            section="ch09-map",
            answer=_weakest,
            rtol=1e-4,
            mistakes=[
                Mistake(
                    "variance-for-deviation",
                    "You have the right node, but its variance. Give the standard deviation, in metres.",
                    lambda right: right ** [1, 1, 2],
                ),
            ],
        ),
        Choice(
            "08.candidates",
            "candidates",
            marks=1,
            section="ch07-validity",
            options=["A", "B", "C", "D"],
            answer={"A", "C"},
            mistakes=[
                Mistake(
                    "bounded-linear-in-the-plane",
                    "The bounded linear model is valid on a line only. In the plane it can give a weighted "
                    "sum of heights a negative variance.",
                    when=lambda got: "B" in got,
                ),
                Mistake(
                    "faster-than-h-squared",
                    "No variogram grows faster than h².",
                    when=lambda got: "D" in got,
                ),
                Mistake(
                    "needs-a-sill",
                    "Ordinary kriging asks for a variogram, and not for a covariance, so it needs no sill.",
                    lambda: {"A"},
                ),
            ],
        ),
        Function(
            "08.accuracy",
            "accuracy",
            marks=2,
            parts={"the achieved error": 1, "the promised error": 1},
            section="ch09-limits",
            cases=lambda rng: [sample_with_checks(rng, 4, 3), sample_with_checks(rng, 15, 8)],
            answer=_accuracy,
            mistakes=[
                Mistake(
                    "no-roots",
                    "Both numbers are in m². Take their square roots.",
                    lambda right: (right[0] ** 2, right[1] ** 2),
                ),
                Mistake(
                    "spread-of-errors",
                    "You took the standard deviation of the errors, which forgives a map that is too high "
                    "everywhere. Square the errors themselves, without removing their mean.",
                    lambda right, sites, values, check_sites, check_values, model: (
                        np.std(
                            ge.ordinary_kriging(sites, values, check_sites, model).estimate - check_values
                        ),
                        right[1],
                    ),
                ),
                Mistake(
                    "mean-deviation",
                    "You averaged the standard deviations. To match the RMSE, average the variances and then "
                    "take the root.",
                    lambda right, sites, values, check_sites, model: (
                        right[0],
                        ge.ordinary_kriging(sites, values, check_sites, model).deviation.mean(),
                    ),
                ),
            ],
        ),
        Choice(
            "08.promises",
            "promises",
            marks=3,
            parts=dict.fromkeys(_PROMISES, 1),
            section="ch09-limits",
            options=["too hopeful", "about right", "too cautious"],
            answer=_PROMISES,
            mistakes=[
                Mistake(
                    "hopeful-for-cautious",
                    "A model is too hopeful when it promises a smaller error than it achieves.",
                    when=lambda got: (got["spherical"], got["cubic"]) == ("too hopeful", "too cautious"),
                ),
                Mistake(
                    "deviation-scales-as-variance",
                    "Multiplying γ by 4 multiplies the variance by 4. What does it do to the deviation?",
                    when=lambda got: got["cubic times 4"] == "too cautious",
                    section="ch09-variance",
                ),
            ],
        ),
        Function(
            "08.condition",
            "condition_number",
            marks=2,
            section="ch09-nugget",
            cases=_smooth_cases,
            answer=_condition,
            rtol=1e-5,
            mistakes=[
                Mistake(
                    "nugget-everywhere",
                    "You added the nugget to every covariance. Two different sites do not share it: "
                    "it goes on the diagonal of C alone.",
                    when=lambda got, sites, model, nugget: np.isclose(
                        got, np.linalg.cond(model.covariance_between(sites, sites) + nugget), rtol=1e-3
                    ),
                ),
                Mistake(
                    "variogram-for-covariance",
                    "That is the condition number of Γ. The question asks for that of C, which is the total "
                    "sill minus Γ.",
                    lambda sites, model, nugget: np.linalg.cond(
                        (model + ge.Nugget(nugget)).between(sites, sites)
                    ),
                    section="ch09-covariance",
                ),
                Mistake(
                    "nugget-on-the-variogram",
                    "The diagonal is the right place for the nugget, but your matrix is Γ. Build C, with "
                    "`model.covariance(h)` in place of `model(h)`.",
                    lambda sites, model, nugget: np.linalg.cond(
                        model.between(sites, sites) + nugget * np.eye(len(sites))
                    ),
                    section="ch09-covariance",
                ),
            ],
        ),
        Value(
            "08.rescue",
            "rescued_errors",
            marks=2,
            section="ch09-nugget",
            answer=_rescues,
            rtol=1e-4,
            mistakes=[
                Mistake(
                    "checked-on-the-sites",
                    "Your errors are zero. Kriging returns the data at their own sites, nugget or not, "
                    "so judge it at the check points.",
                    when=lambda got: abs(got).max() < 1e-3,
                ),
                Mistake(
                    "nugget-unused",
                    "Your five errors are the same. Add each nugget to the model that you krige with.",
                    when=lambda got: np.ptp(got) < 1e-9,
                ),
            ],
        ),
    ],
)
