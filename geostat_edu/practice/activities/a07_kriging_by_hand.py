"""Ordinary kriging, from a table of distances to a map."""

from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

import geostat_edu as ge
from geostat_edu._inputs import Array
from geostat_edu.practice import Assignment, Choice, Function, Mistake, Value

Case = dict[str, Any]


def _survey(rng: np.random.Generator, count: int) -> Case:
    """Boreholes on a plot 60 m square, no two in the same 15 m cell, with depths drawn from their model."""
    cells = rng.choice(16, count, replace=False)
    sites = (15 * np.column_stack(np.divmod(cells, 4)) + rng.uniform(2, 13, (count, 2))).round(1)
    nugget, sill, scale = rng.uniform([0.2, 4, 45], [0.6, 8, 70]).round(2).tolist()
    model = ge.Nugget(nugget) + ge.Spherical(sill, scale)
    depths = rng.multivariate_normal(
        np.full(count, 14.0), model.covariance_between(sites, sites), method="cholesky"
    )
    return {
        "sites": sites,
        "values": depths.round(1),
        "target": rng.uniform(20, 40, 2).round(2),
        "model": model,
    }


def _variogram_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for shape in [(5,), (2, 3)]:
        nugget, slope, reach = rng.uniform([1, 0.2, 25], [4, 0.8, 45]).round(2).tolist()
        h = np.append([0, 0.5, reach + 10], rng.uniform(2, 60, 3).round(1))[: np.prod(shape)].reshape(shape)
        cases.append({"h": h, "nugget": nugget, "slope": slope, "reach": reach})
    return cases


def _system_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for count in (3, 6):
        survey = _survey(rng, count)
        sites, target = survey["sites"], survey["target"]
        case = {
            "distances": cdist(sites, sites),
            "to_target": cdist([target], sites)[0],
            "model": survey["model"],
        }
        cases.append(case | {"weights": rng.dirichlet(np.ones(count))})
    return cases


def _map_cases(rng: np.random.Generator) -> list[Case]:
    cases = [
        _survey(rng, count) | {"targets": rng.uniform(0, 60, (m, 2)).round(2)}
        for count, m in [(4, 2), (7, 9)]
    ]
    cases[1]["targets"][0] = cases[1]["sites"][3]
    return cases


def _solved(distances: Array, to_target: Array, model: Any) -> Any:
    gamma = model(np.asarray(distances))
    return ge.solve_kriging_system(gamma, model(np.asarray(to_target)), np.zeros(len(gamma)))


def _weights(distances: Array, to_target: Array, model: Any) -> tuple[Array, float]:
    result = _solved(distances, to_target, model)
    return result.weights, result.multipliers[0]


def _error_variance(weights: Array, distances: Array, to_target: Array, model: Any) -> float:
    """The kriging variance, plus the variance of the gap between the two estimates."""
    best = _solved(distances, to_target, model)
    gap = weights - best.weights
    return best.variance - gap @ best.matrix[:-1, :-1] @ gap


def _mu(distances: Array, to_target: Array, model: Any) -> float:
    return _weights(distances, to_target, model)[1]


def _interval(sites: Array, values: Array, target: Array, model: Any) -> Array:
    return np.ravel(ge.ordinary_kriging(sites, values, [target], model).interval(0.95))


def _map(sites: Array, values: Array, targets: Array, model: Any) -> tuple[Array, Array]:
    result = ge.ordinary_kriging(sites, values, targets, model)
    return result.estimate, result.variance


def _changed(matrix: Array, where: Any, value: Any) -> Array:
    changed = matrix.copy()
    changed[where] = value
    return changed


_SIGN_OF_MU = (
    "The sign of μ is wrong. With the system written Γw + μ1 = γ₀, the variance is w·γ₀ + μ. "
    "Texts that subtract μ write their system with the other sign."
)
_NUGGET_ON_DIAGONAL = (
    "You have a nugget on the diagonal of Γ. A site does not differ from itself, so γ(0) = 0: "
    "the nugget is a jump just after zero."
)
_DISTANCES_FOR_GAMMA = "You used the distances to the target as they are. γ₀ is `model(to_target)`."
_CHANGES = {"deeper": "estimate", "doubled": "variance", "nugget": "both", "shifted": "neither"}

ASSIGNMENT = Assignment(
    "07-kriging-by-hand",
    title="Kriging by hand",
    minutes=90,
    data=lambda rng: _survey(rng, 9),
    questions=[
        Function(
            "07.variogram",
            "bounded_linear",
            marks=2,
            section="ch09-nugget",
            cases=_variogram_cases,
            answer=lambda h, nugget, slope, reach: (
                ge.Nugget(nugget) + ge.BoundedLinear(slope * reach, reach)
            )(h),
            by_hand=True,
            allow=(),
            mistakes=[
                Mistake(
                    "nugget-at-zero",
                    "Your γ(0) is the nugget, which would put a nugget on the diagonal of Γ. It must be 0: "
                    "the nugget counts only where h > 0.",
                    lambda right, h, nugget: right + nugget * (h == 0),
                ),
                Mistake(
                    "no-sill",
                    "Your variogram keeps rising. Beyond `reach` it should stay level.",
                    lambda right, h, slope, reach: right + slope * (h - reach).clip(0),
                ),
            ],
        ),
        Function(
            "07.matrix",
            "kriging_matrix",
            marks=2,
            section="ch09-system",
            cases=_system_cases,
            answer=lambda distances, model: _solved(distances, distances[0], model).matrix,
            by_hand=True,
            mistakes=[
                Mistake(
                    "nugget-on-diagonal",
                    _NUGGET_ON_DIAGONAL,
                    lambda right, model: _changed(right, np.diag_indices(len(right) - 1), model.nugget),
                ),
                Mistake(
                    "one-in-the-corner",
                    "The bottom right entry must be 0. The last row says that the weights sum to 1, "
                    "and μ has no part in that sum.",
                    lambda right: _changed(right, (-1, -1), 1),
                ),
                Mistake(
                    "no-border",
                    "That is Γ alone. Add a column of ones for μ, and a row of ones to sum the weights.",
                    lambda right: right[:-1, :-1],
                    section="ch09-constraints",
                ),
                Mistake(
                    "distances-for-gamma",
                    "The matrix holds the distances themselves. Pass them through `model` first.",
                    lambda right, distances: _changed(right, np.s_[:-1, :-1], distances),
                ),
            ],
        ),
        Function(
            "07.weights",
            "kriging_weights",
            marks=3,
            parts={"the weights": 2, "μ": 1},
            section="ch09-system",
            cases=_system_cases,
            answer=_weights,
            by_hand=True,
            mistakes=[
                Mistake(
                    "sign-of-mu",
                    "The sign of μ is wrong. This course writes the system Γw + μ1 = γ₀, "
                    "so μ is the last unknown just as it comes out.",
                    lambda right: (right[0], -right[1]),
                ),
                Mistake(
                    "weights-sum-to-zero",
                    "Your weights sum to 0. The right-hand side must end in 1, their sum.",
                    when=lambda got: abs(got[0].sum()) < 1e-9 < abs(got[0]).max(),
                    section="ch09-constraints",
                ),
                Mistake(
                    "distances-for-gamma",
                    _DISTANCES_FOR_GAMMA,
                    when=lambda got, distances, to_target, model: np.allclose(
                        model(distances) @ got[0] + got[1], to_target
                    ),
                ),
                Mistake(
                    "rescaled-weights",
                    "You solved Γw = γ₀ and then rescaled the weights. They sum to 1, but are not "
                    "the best that do: the constraint belongs inside the system.",
                    when=lambda got, distances, to_target, model: (
                        abs(got[0].sum() - 1) < 1e-9
                        and np.ptp(model(distances) @ got[0] / model(to_target)) < 1e-9
                    ),
                    section="ch09-constraints",
                ),
            ],
        ),
        Function(
            "07.variance",
            "kriging_variance",
            marks=2,
            section="ch09-variance",
            cases=_system_cases,
            answer=lambda distances, to_target, model: _solved(distances, to_target, model).variance,
            by_hand=True,
            mistakes=[
                Mistake(
                    "sign-of-mu",
                    _SIGN_OF_MU,
                    lambda right, distances, to_target, model: right - 2 * _mu(distances, to_target, model),
                ),
                Mistake(
                    "distances-for-gamma",
                    _DISTANCES_FOR_GAMMA,
                    lambda right, distances, to_target, model: (
                        right + _weights(distances, to_target, model)[0] @ (to_target - model(to_target))
                    ),
                ),
                Mistake(
                    "no-mu",
                    "μ is missing. The variance is w·γ₀ + μ.",
                    lambda right, distances, to_target, model: right - _mu(distances, to_target, model),
                ),
                Mistake(
                    "deviation-for-variance",
                    "That is the standard deviation. The question asks for its square.",
                    lambda right: np.sqrt(right),
                ),
            ],
        ),
        Function(
            "07.error-variance",
            "error_variance",
            marks=2,
            section="ch09-constraints",
            cases=_system_cases,
            answer=_error_variance,
            by_hand=True,
            mistakes=[
                Mistake(
                    "no-factor-two",
                    "The term between the sites and the target counts twice, like the 2ab in (a − b)².",
                    lambda right, weights, to_target, model: right - weights @ model(to_target),
                ),
                Mistake(
                    "signs-of-covariances",
                    "Your variance is negative: those are the signs that go with covariances. "
                    "With variograms both are reversed.",
                    lambda right: -right,
                ),
            ],
        ),
        Choice(
            "07.what-changes",
            "what_changes",
            marks=2,
            parts=dict.fromkeys(_CHANGES, 0.5),
            section="ch09-variance",
            options=["estimate", "variance", "both", "neither"],
            answer=_CHANGES,
            mistakes=[
                Mistake(
                    "variance-follows-values",
                    "Look for the depths in the system and in the variance: they appear in neither.",
                    when=lambda got: got["deeper"] in ("variance", "both"),
                ),
                Mistake(
                    "weights-follow-the-sill",
                    "Double Γ and γ₀ in Γw + μ1 = γ₀, and see whether the same weights still solve it.",
                    when=lambda got: got["doubled"] in ("estimate", "both"),
                ),
            ],
        ),
        Value(
            "07.interval",
            "depth_interval",
            marks=2,
            section="ch09-variance",
            answer=_interval,
            atol=1e-3,
            mistakes=[
                Mistake(
                    "variance-for-deviation",
                    "The half-width is 1.96 standard deviations: take the square root of the variance.",
                    lambda right: right.mean() + np.array([-1.96, 1.96]) * (np.ptp(right) / 3.92) ** 2,
                ),
                Mistake(
                    "two-deviations",
                    "Two standard deviations is the rule of thumb. For 95% it takes 1.96.",
                    lambda right: right.mean() + (right - right.mean()) * 2 / 1.96,
                ),
                Mistake(
                    "one-deviation",
                    "One standard deviation each way makes a 68% interval. For 95% it takes 1.96.",
                    lambda right: right.mean() + (right - right.mean()) / 1.96,
                ),
            ],
        ),
        Function(
            "07.map",
            "krige",
            marks=3,
            parts={"the estimates": 2, "the variances": 1},
            section="ch09-map",
            cases=_map_cases,
            answer=_map,
            by_hand=True,
            mistakes=[
                Mistake(
                    "sign-of-mu",
                    _SIGN_OF_MU,
                    lambda right, sites, values, targets, model: (
                        right[0],
                        right[1] - 2 * ge.ordinary_kriging(sites, values, targets, model).multipliers[:, 0],
                    ),
                    section="ch09-variance",
                ),
            ],
        ),
    ],
)
