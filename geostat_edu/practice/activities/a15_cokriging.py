"""Cokriging, from the cross-variogram to a map, and the shortcuts that intrinsic correlation allows."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

import geostat_edu as ge
from geostat_edu._inputs import Array
from geostat_edu.practice import Assignment, Choice, Function, Mistake, Value

Case = dict[str, Any]


def _scattered(rng: np.random.Generator, side: int) -> Array:
    """One site near each node of a unit grid, in random order, so that no lag class is empty."""
    nodes = np.column_stack(np.divmod(rng.permutation(side**2), side))
    return nodes + rng.uniform(-0.15, 0.15, nodes.shape)


def _sills(rng: np.random.Generator) -> Array:
    first, second, rho = rng.uniform([1.2, 3, 0.4], [2, 5, 0.8])
    return np.array([[first**2, rho * first * second], [rho * first * second, second**2]]).round(2)


def _cross_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for side, lag, classes, slope in [(3, 1.5, 2, 2), (6, 1.375, 3, -2)]:
        a, noise = rng.normal(size=(2, side**2))
        values = {"a": (10 + a).round(2), "b": (30 + slope * a + 2 * noise).round(2)}
        cases.append({"sites": _scattered(rng, side), **values, "lag": lag, "classes": classes})
    return cases


def _sill_cases(rng: np.random.Generator) -> list[Case]:
    """The weakest matrix is the last, then the first, then one that is valid pair by pair and not whole."""
    too_strong = _sills(rng) * [[1, 3], [3, 1]]
    links = np.triu(rng.uniform(0.7, 0.9, (3, 3)), 1).round(2) * [[0, 1, 1], [0, 0, -1], [0, 0, 0]]
    three = [2 * np.eye(3), np.eye(3) + links + links.T, 3 * np.eye(3)]
    stacks = [[_sills(rng), too_strong], [_sills(rng) / 10, _sills(rng)], three]
    return [{"sills": np.array(stack)} for stack in stacks]


def _survey(rng: np.random.Generator, in_a: int, in_b: slice, targets: int, model: Any) -> Case:
    sites = _scattered(rng, 4)
    return {
        "sites_a": sites[:in_a],
        "a": rng.normal(10, 2, in_a).round(1),
        "sites_b": sites[in_b],
        "b": rng.normal(40, 4, len(sites[in_b])).round(1),
        "targets": rng.uniform(0, 3, (targets, 2)).round(2),
        "model": model,
    }


def _cokriging_cases(rng: np.random.Generator) -> list[Case]:
    """The two variables share some of their sites."""
    model = ge.Coregionalisation((ge.Nugget(1), _sills(rng) / 4), (ge.Spherical(1, 4), _sills(rng)))
    return [_survey(rng, 2, np.s_[1:4], 2, model), _survey(rng, 6, np.s_[3:11], 5, model)]


def _intrinsic_cases(rng: np.random.Generator) -> list[Case]:
    """The two variables share no site."""
    model = ge.Coregionalisation((ge.Spherical(1, 4), _sills(rng)))
    return [_survey(rng, 2, np.s_[2:5], 2, model), _survey(rng, 4, np.s_[4:13], 4, model)]


def _regression_cases(rng: np.random.Generator) -> list[Case]:
    return [
        {"a": rng.normal(10, 2, in_a).round(1), "b": rng.normal(40, 4, in_b).round(1), "sills": _sills(rng)}
        for in_a, in_b in [(3, 4), (9, 6)]
    ]


def _holes(rng: np.random.Generator, count: int) -> Case:
    """A seam that is rich where it is thin; `sills` are those of its accumulation and thickness."""
    thickness = rng.permutation(np.linspace(1.2, 3.2, count) + rng.uniform(-0.1, 0.1, count)).round(2)
    metal, ore, rho = rng.uniform([1.5, 0.5, 0.4], [2.5, 0.7, 0.7])
    return {
        "thickness": thickness,
        "grades": (9 - 2 * thickness + rng.uniform(-0.5, 0.5, count)).round(2),
        "sills": np.array([[metal**2, rho * metal * ore], [rho * metal * ore, ore**2]]).round(2),
    }


def _seam_cases(rng: np.random.Generator) -> list[Case]:
    return [
        _holes(rng, count)
        | {"weights": rng.dirichlet(np.full(count, 8)), "unit_variance": rng.uniform(0.03, 0.1)}
        for count in (3, 7)
    ]


def _own_panel(rng: np.random.Generator) -> Case:
    return _holes(rng, 9) | {
        "sites": (40 * _scattered(rng, 3) + 10).round(1),
        "structure": ge.Spherical(1, round(rng.uniform(70, 110))),
        "panel": ge.Blocks([[50, 50]], size=100, points=6),
    }


def _cross(sites: Array, a: Array, b: Array, lag: float, classes: int) -> Array:
    return ge.cross_variogram(sites, a, b, lag, lag * classes).gamma


def _lowest(sills: Array) -> float:
    return min(np.linalg.eigvals(matrix).real.min() for matrix in np.asarray(sills))


def _matrix(sites_a: Array, sites_b: Array, model: Any) -> Array:
    blank = [np.zeros(len(sites_a)), np.zeros(len(sites_b))]
    return ge.cokriging([sites_a, sites_b], blank, sites_a[:1], model).matrix


def _cokrige(
    sites_a: Array, a: Array, sites_b: Array, b: Array, targets: Array, model: Any
) -> tuple[Array, Array]:
    result = ge.cokriging([sites_a, sites_b], [a, b], targets, model)
    return result.estimate, result.variance


def _nugget_everywhere(right: Array, sites_a: Array, sites_b: Array, model: Any) -> Array:
    """The matrix with the cross nugget wherever the two variables share a site."""
    extra = np.zeros_like(right)
    extra[: len(sites_a), len(sites_a) : -2] = model.matrices[0, 0, 1] * (cdist(sites_a, sites_b) == 0)
    return right + extra + extra.T


def _slipped(slip: str) -> Callable[..., bool]:
    """Recognises the estimates, or the variances, that one slip in the system leads to."""

    def matches(
        got: Any, right: Any, sites_a: Array, a: Array, sites_b: Array, b: Array, targets: Array, model: Any
    ) -> bool:
        if np.allclose(got[0], right[0]) != (slip == "sign"):  # only that slip leaves the estimates right
            return False
        result = ge.cokriging([sites_a, sites_b], [a, b], targets, model)
        if slip == "sign":
            return np.allclose(got[1], result.variance - 2 * result.multipliers[:, 0])
        sides = result.right_hand_side.copy()
        if slip == "sum":
            sides[:, -1] = 1
        else:
            sides[:, len(a) : -2] = model.direct(1).between(targets, sites_b)
        return np.allclose(got[0], np.append(a, b) @ np.linalg.solve(result.matrix, sides.T)[:-2])

    return matches


def _regression(a: Array, b: Array, sills: Array) -> Array:
    here, there = -1.0 - np.arange(len(a)), np.arange(len(b))
    return ge.cokriging([here, there], [a, b], there, ge.Coregionalisation((ge.Nugget(1), sills))).estimate


def _two_steps(
    sites_a: Array, a: Array, sites_b: Array, b: Array, targets: Array, model: Any
) -> tuple[Array, Array, Array]:
    estimate, variance = _cokrige(sites_a, a, sites_b, b, targets, model)
    sites = np.vstack([sites_a, sites_b])
    return estimate, ge.ordinary_kriging(sites, sites[:, 0], targets, model.direct(0)).variance, variance


def _shortcut(sites_a: Array, a: Array, sites_b: Array, b: Array, targets: Array, model: Any) -> Array:
    values = np.append(a, _regression(a, b, model.matrices.sum(axis=0)))
    return ge.ordinary_kriging(np.vstack([sites_a, sites_b]), values, targets, model.direct(0)).estimate


def _grade(
    weights: Array, thickness: Array, grades: Array, sills: Array, unit_variance: float
) -> tuple[float, float]:
    kriged = np.array([np.multiply(thickness, grades), thickness]) @ weights
    ratio = ge.propagate_jacobian(lambda pair: pair[0] / pair[1], kriged, np.multiply(sills, unit_variance))
    return np.asarray(ratio.mean).item(), np.asarray(ratio.deviation).item()


def _interval(
    sites: Array, thickness: Array, grades: Array, sills: Array, structure: Any, panel: Any
) -> Array:
    model = ge.Coregionalisation((structure, sills))
    return np.ravel(ge.ratio_cokriging([sites] * 2, [thickness * grades, thickness], panel, model).interval())


_SITUATIONS = {"shared": "kriging", "uncorrelated": "kriging", "nugget": "regression", "dense": "neither"}

ASSIGNMENT = Assignment(
    "15-cokriging",
    title="Cokriging",
    minutes=120,
    data=_own_panel,
    questions=[
        Function(
            "15.cross-variogram",
            "cross_gamma",
            marks=2,
            section="ch14-cross",
            cases=_cross_cases,
            answer=_cross,
            by_hand=True,
            mistakes=[
                Mistake(
                    "no-half",
                    "Your values are twice too large. A cross-variogram is half the mean product.",
                    lambda right: 2 * right,
                ),
                Mistake(
                    "opposite-directions",
                    "The sign is reversed. Take both differences the same way round, from site j to site i.",
                    lambda right: -right,
                ),
                Mistake(
                    "signs-lost",
                    "Your values are too high, and never negative. Keep the sign of each difference: "
                    "`pdist` and `abs` lose it.",
                    when=lambda got, right: (
                        np.all(got > abs(right) - 1e-9)
                        and not np.allclose(got, 2 * right)
                        and not np.allclose(got, -right)
                    ),
                ),
            ],
        ),
        Function(
            "15.validity",
            "least_eigenvalue",
            marks=2,
            section="ch14-model",
            cases=_sill_cases,
            answer=_lowest,
            by_hand=True,
            mistakes=[
                Mistake(
                    "total-sills",
                    "You tested the sum of the matrices. A valid total can hide an invalid structure, "
                    "so test each on its own.",
                    lambda sills: _lowest(sills.sum(axis=0, keepdims=True)),
                ),
                Mistake(
                    "direct-sills-only",
                    "That is the least direct sill. The eigenvalues depend on the cross sills too.",
                    lambda sills: sills.diagonal(axis1=1, axis2=2).min(),
                ),
            ],
        ),
        Function(
            "15.matrix",
            "cokriging_matrix",
            marks=2,
            section="ch14-system",
            cases=_cokriging_cases,
            answer=_matrix,
            by_hand=True,
            mistakes=[
                Mistake(
                    "one-condition",
                    "You have one condition on all the weights together. Each variable has its own unknown "
                    "mean, and so its own row and column in the border.",
                    lambda right: np.block(
                        [[right[:-2, :-2], np.ones((len(right) - 2, 1))], [np.ones(len(right) - 2), 0]]
                    ),
                ),
                Mistake(
                    "cross-nugget-at-zero",
                    "Where A and B share a site you have the cross nugget. Like any variogram, the "
                    "cross-variogram is 0 at a distance of 0.",
                    _nugget_everywhere,
                ),
            ],
        ),
        Function(
            "15.cokrige",
            "cokrige",
            marks=3,
            parts={"the estimates": 2, "the variances": 1},
            section="ch14-system",
            cases=_cokriging_cases,
            answer=_cokrige,
            by_hand=True,
            mistakes=[
                Mistake(
                    "secondary-sums-to-one",
                    "The weights of B sum to 1, which adds B's mean to the estimate. They must sum to 0.",
                    when=_slipped("sum"),
                ),
                Mistake(
                    "direct-on-the-right",
                    "B's rows of the right-hand side hold B's own variogram. They link a datum of B with "
                    "the unknown A, so they take the cross-variogram.",
                    when=_slipped("direct"),
                ),
                Mistake(
                    "sign-of-mu",
                    "The sign of A's multiplier is wrong in the variance: with this system it is added.",
                    when=_slipped("sign"),
                ),
            ],
        ),
        Choice(
            "15.reduces-to",
            "reduces_to",
            marks=2,
            parts=dict.fromkeys(_SITUATIONS, 0.5),
            section="ch23-intrinsic",
            options=["kriging", "regression", "neither"],
            answer=_SITUATIONS,
            mistakes=[
                Mistake(
                    "strong-correlation-must-help",
                    "A strong correlation is not enough. What does B know, at a site, that A there does not?",
                    when=lambda got: got["shared"] != "kriging",
                    section="ch23-shared",
                ),
                Mistake(
                    "regression-is-enough",
                    "With a spatial structure, the regression's residuals at nearby sites say something "
                    "about the residual at the target.",
                    when=lambda got: got["dense"] == "regression",
                    section="ch23-shortcut",
                ),
            ],
        ),
        Function(
            "15.regression",
            "regress",
            marks=2,
            section="ch23-regression",
            cases=_regression_cases,
            answer=_regression,
            by_hand=True,
            mistakes=[
                Mistake(
                    "wrong-variance",
                    "That slope predicts B from A. To predict A, divide the covariance by B's variance.",
                    lambda right, sills: right.mean() + (right - right.mean()) * sills[1, 1] / sills[0, 0],
                ),
                Mistake(
                    "correlation-for-slope",
                    "Your slope is the unitless correlation. Divide the covariance by B's variance.",
                    lambda right, sills: (
                        right.mean() + (right - right.mean()) * np.sqrt(sills[1, 1] / sills[0, 0])
                    ),
                ),
                Mistake(
                    "not-centred",
                    "Subtract B's mean first: only B's departure from its mean says anything about A.",
                    lambda right, b, sills: right + b.mean() * sills[0, 1] / sills[1, 1],
                ),
            ],
        ),
        Function(
            "15.two-steps",
            "fill_then_krige",
            marks=3,
            parts={"the estimates": 1, "the reported variances": 1, "the true variances": 1},
            section="ch23-transitivity",
            cases=_intrinsic_cases,
            answer=_two_steps,
            mistakes=[
                Mistake(
                    "trusts-the-second-kriging",
                    "The second kriging takes the filled-in values for data, so its variance is too small. "
                    "Which other method gives this very estimate, with its true variance?",
                    lambda right: (right[0], right[1], right[1]),
                ),
                Mistake(
                    "filled-by-regression",
                    "You filled in by regression, which ignores the values of A nearby. Cokrige them.",
                    when=lambda got, sites_a, a, sites_b, b, targets, model: np.allclose(
                        got[0], _shortcut(sites_a, a, sites_b, b, targets, model)
                    ),
                    section="ch23-shortcut",
                ),
            ],
        ),
        Function(
            "15.grade",
            "seam_grade",
            marks=2,
            parts={"the grade": 1, "its deviation": 1},
            section="ch23-ratio",
            cases=_seam_cases,
            answer=_grade,
            rtol=1e-4,
            by_hand=True,
            mistakes=[
                Mistake(
                    "kriged-the-grades",
                    "That is the mean grade by area. A thick hole stands for more ore than a thin one: "
                    "krige the accumulation and the thickness, and divide.",
                    when=lambda got, weights, grades: np.isclose(got[0], weights @ grades),
                ),
                Mistake(
                    "no-cross-term",
                    "You took the two errors to be independent. They are correlated, and partly cancel "
                    "in the ratio.",
                    lambda weights, thickness, grades, sills, unit_variance: _grade(
                        weights, thickness, grades, sills * np.eye(2), unit_variance
                    ),
                ),
                Mistake(
                    "variance-for-deviation",
                    "That is the variance. Take its square root.",
                    lambda right: (right[0], right[1] ** 2),
                ),
                Mistake(
                    "relative-deviation",
                    "That is the relative deviation. Multiply it by the grade.",
                    lambda right: (right[0], right[1] / right[0]),
                ),
            ],
        ),
        Value(
            "15.panel",
            "grade_interval",
            marks=2,
            section="ch23-ratio",
            answer=_interval,
            atol=1e-3,
            mistakes=[
                Mistake(
                    "one-deviation",
                    "One standard deviation each way makes a 68% interval. For 95% it takes 1.96.",
                    lambda right: right.mean() + (right - right.mean()) / 1.96,
                ),
                Mistake(
                    "two-deviations",
                    "Two standard deviations each way make a 95.4% interval. For 95% it takes 1.96.",
                    lambda right: right.mean() + (right - right.mean()) * 2 / 1.96,
                ),
                Mistake(
                    "centre-for-panel",
                    "That is the grade at the panel's centre. Give `data.panel` itself as the target.",
                    lambda sites, thickness, grades, sills, structure, panel: _interval(
                        sites, thickness, grades, sills, structure, panel.centres
                    ),
                ),
            ],
        ),
    ],
)
