"""Leave-one-out on the terrain survey: scores, a baseline, the error bars, and a mistyped height."""

from typing import Any

import numpy as np
from scipy.spatial import KDTree

import geostat_edu as ge
from geostat_edu._inputs import Array
from geostat_edu.practice import Assignment, Choice, Function, Mistake, Value

from ._terrain import sample

Case = dict[str, Any]


def _data(rng: np.random.Generator) -> Case:
    """A survey, and a copy in which swapping two digits has made one height much too great."""
    while True:
        data = sample(rng, 120)
        swapped = np.array(
            [float(f"{text[1]}{text[0]}{text[2]}") for text in map("{:.0f}".format, data["values"])]
        )
        # A sample holds some twenty such heights, and nearly any of them stands out.
        for row in np.flatnonzero(swapped - data["values"] >= 270)[:3]:
            typed = np.where(np.arange(len(swapped)) == row, swapped, data["values"])
            if _suspect(data["sites"], typed, data["model"])[0] == row:
                return data | {"typed": typed}


def _suspect(sites: Array, typed: Array, model: ge.Model) -> Array:
    result = ge.cross_validate(sites, typed, model)
    row = result.outliers(threshold=0.1)[0]
    return np.array([row, result.standardised[row], result.estimate[row]])


def _samples(rng: np.random.Generator) -> list[Case]:
    return [sample(rng, 3), sample(rng, 5)]


def _leave_one_out(sites: Array, values: Array, model: ge.Model) -> tuple[Array, Array]:
    result = ge.cross_validate(sites, values, model)
    return result.estimate, result.variance


def _inverse_cases(rng: np.random.Generator) -> list[Case]:
    cases = _samples(rng)
    for case in cases:
        system = ge.ordinary_kriging(case["sites"], case["values"], [[0, 0]], case["model"])
        case["inverse"] = np.linalg.pinv(system.matrix)
    return cases


def _by_deletion(inverse: Array, values: Array) -> tuple[Array, Array]:
    """The slow way round, since an inverse is all that is given: recover Γ, and solve without each site."""
    gamma, values = np.linalg.inv(inverse)[:-1, :-1], np.asarray(values)
    gamma = (gamma + gamma.T) / 2 * (1 - np.eye(len(gamma)))
    results = [
        ge.solve_kriging_system(gamma[rest][:, rest], gamma[~rest][0, rest], values[rest])
        for rest in ~np.eye(len(gamma), dtype=bool)
    ]
    return np.array([r.estimate for r in results]) - values, np.array([r.variance for r in results])


def _estimate_cases(rng: np.random.Generator) -> list[Case]:
    """Errors of both signs, whose mean is clearly not zero."""
    cases = []
    for count in (4, 30):
        values = rng.uniform(450, 950, count).round()
        errors = np.append(
            -rng.uniform(5, 12), rng.uniform(15, 40, count - 1) * np.resize([1, 1, -1], count - 1)
        )
        cases.append({"estimates": values + errors.round(2), "values": values})
    return cases


def _validation(estimates: Array, values: Array) -> Any:
    return ge.validate(np.arange(len(values)), values, estimates)


def _scores(estimates: Array, values: Array) -> dict[str, float]:
    return {name: getattr(_validation(estimates, values), name) for name in ("bias", "mae", "rmse")}


def _nearest_other(sites: Array, values: Array) -> Array:
    return np.asarray(values)[KDTree(sites).query(sites, k=2)[1][:, 1]]


def _scattered_cases(rng: np.random.Generator) -> list[Case]:
    """Not on the survey's lattice, where two sites can be equally near."""
    return [
        {"sites": rng.uniform(0, 1000, (n, 2)), "values": rng.uniform(450, 950, n).round(1)} for n in (4, 25)
    ]


def _error_cases(rng: np.random.Generator) -> list[Case]:
    """Standardised errors on both sides of ±1.96, and none close enough to it for rounding to matter."""
    cases = []
    for count in (6, 200):
        scores = np.append([-2.5, 1.98, -1.9, 0.4], rng.normal(0, 1.5, count - 4).round(1))
        variances = rng.uniform(200, 900, count).round()
        cases.append({"errors": scores * np.sqrt(variances), "variances": variances})
    return cases


def _outside(errors: Array, variances: Array) -> float:
    return 1 - ge.validate(np.arange(len(errors)), np.zeros(len(errors)), errors, variances).coverage(0.95)


def _ratio_of_means(sites: Array, values: Array, model: ge.Model) -> float:
    result = ge.cross_validate(sites, values, model)
    return float(result.rmse**2 / np.mean(result.variance))


_SITE_LEFT_IN = "Every estimate equals its own height, because the site was left in. "

ASSIGNMENT = Assignment(
    "09-cross-validation",
    title="Cross-validation",
    minutes=100,
    data=_data,
    questions=[
        Function(
            "09.leave-one-out",
            "leave_one_out",
            marks=3,
            parts={"the estimates": 2, "the variances": 1},
            section="ch16-leave-one-out",
            cases=_samples,
            answer=_leave_one_out,
            by_hand=True,
            allow=("models", "targets", "kriging"),
            mistakes=[
                Mistake(
                    "site-left-in",
                    _SITE_LEFT_IN
                    + "Kriging is exact at a site that it knows: remove it from the data first.",
                    when=lambda got, values: np.allclose(got[0], values),
                ),
                Mistake(
                    "deviation-for-variance",
                    "Your second array holds standard deviations. Return the variances.",
                    lambda right: (right[0], np.sqrt(right[1])),
                ),
            ],
        ),
        Function(
            "09.closed-form",
            "errors_from_inverse",
            marks=2,
            parts={"the errors": 1, "the variances": 1},
            section="ch16-closed-form",
            cases=_inverse_cases,
            answer=_by_deletion,
            by_hand=True,
            mistakes=[
                Mistake(
                    "signs-of-covariances",
                    "Your variances are negative. That formula is for a matrix of covariances: "
                    "with variograms, the diagonal of the inverse is negative.",
                    when=lambda got, right: np.allclose(got[1], -right[1]),
                ),
                Mistake(
                    "sign-of-error",
                    "Your errors are value − estimate. This course takes estimate − value.",
                    lambda right: (-right[0], right[1]),
                ),
            ],
        ),
        Function(
            "09.scores",
            "scores",
            marks=3,
            parts={"bias": 1, "mae": 1, "rmse": 1},
            section="ch16-statistics",
            cases=_estimate_cases,
            answer=_scores,
            by_hand=True,
            mistakes=[
                Mistake(
                    "root-of-mae",
                    "The MAE takes no square root: the mean of |e| is already in metres.",
                    lambda right: right | {"mae": right["mae"] ** 0.5},
                ),
                Mistake(
                    "no-root-on-rmse",
                    "Your RMSE is the mean square, in m². Take its root.",
                    lambda right: right | {"rmse": right["rmse"] ** 2},
                ),
                Mistake(
                    "deviation-for-rmse",
                    "The errors' standard deviation leaves their bias out. The RMSE is taken about zero.",
                    lambda right, estimates, values: right | {"rmse": np.std(estimates - values)},
                ),
                Mistake(
                    "sign-of-bias",
                    "The error is estimate − value, so a map that is too high has a positive bias.",
                    lambda right: right | {"bias": -right["bias"]},
                ),
            ],
        ),
        Function(
            "09.nearest",
            "nearest_other",
            marks=2,
            section="ch16-choosing",
            cases=_scattered_cases,
            answer=_nearest_other,
            by_hand=True,
            mistakes=[
                Mistake(
                    "site-left-in",
                    _SITE_LEFT_IN + "Each site is its own nearest, at distance 0: rule it out first.",
                    lambda values: values,
                    section="ch16-leave-one-out",
                ),
            ],
        ),
        Function(
            "09.outside",
            "share_outside",
            marks=2,
            section="ch16-statistics",
            cases=_error_cases,
            answer=_outside,
            by_hand=True,
            mistakes=[
                Mistake(
                    "no-absolute-value",
                    "You test e > 1.96σ, which misses every estimate that is too low. Test |e|.",
                    lambda errors, variances: _outside(errors.clip(0), variances),
                ),
                Mistake(
                    "variance-for-deviation",
                    "You compare the error with 1.96 variances. Take their square root first.",
                    lambda errors, variances: _outside(errors, variances**2),
                ),
                Mistake(
                    "share-inside",
                    "That is the share inside the intervals. The question asks for the share outside.",
                    lambda right: 1 - right,
                ),
                Mistake(
                    "two-deviations",
                    "You rounded 1.96 to 2, which lets a few more errors in. Use 1.96.",
                    # An error of exactly 2σ may fall on either side.
                    when=lambda got, errors, variances: (
                        _outside(errors / 1.03, variances) - 1e-9
                        < got
                        < _outside(errors / 1.015, variances) + 1e-9
                    ),
                ),
            ],
        ),
        Value(
            "09.rescale",
            "sill_factor",
            marks=2,
            section="ch16-statistics",
            answer=lambda sites, values, model: (
                ge.cross_validate(sites, values, model).mean_square_standardised
            ),
            rtol=1e-4,
            mistakes=[
                Mistake(
                    "root-of-factor",
                    "That is the factor for the deviations. The variogram scales as the variances do.",
                    lambda right: right**0.5,
                ),
                Mistake(
                    "factor-upside-down",
                    "That is one over the factor. Errors smaller than promised call for a smaller variogram.",
                    lambda right: 1 / right,
                ),
                Mistake(
                    "ratio-of-means",
                    "You divide the mean of e² by the mean of σ². Divide site by site, and then average.",
                    _ratio_of_means,
                ),
            ],
        ),
        Value(
            "09.typo",
            "suspect",
            marks=2,
            section="ch16-outliers",
            answer=_suspect,
            rtol=1e-4,
            mistakes=[
                Mistake(
                    "sign-of-error",
                    "Keep the sign of the standardised error, with e = estimate − value.",
                    lambda right: right * [1, -1, 1],
                ),
                Mistake(
                    "no-absolute-value",
                    "You took the most positive standardised error. Look for the largest of either sign.",
                    when=lambda got, sites, typed, model: (
                        got[0] == ge.cross_validate(sites, typed, model).standardised.argmax()
                    ),
                ),
                Mistake(
                    "typed-height",
                    "That is the height as typed. Give what the other sites say it should be.",
                    lambda right, typed: np.append(right[:2], typed[int(right[0])]),
                ),
            ],
        ),
        Choice(
            "09.claims",
            "supported",
            marks=2,
            section="ch16-choosing",
            options=["A", "B", "C", "D", "E"],
            answer={"A", "D"},
            mistakes=[
                Mistake(
                    "rmse-judges-the-sill",
                    "Scaling the variogram changes no estimate, so the RMSE cannot judge its size.",
                    when=lambda got: "B" in got,
                ),
                Mistake(
                    "beyond-the-survey",
                    "Each site was estimated from close neighbours. That says little of a place with none.",
                    when=lambda got: "C" in got,
                ),
                Mistake(
                    "outlier-is-a-blunder",
                    "A real cliff or summit also surprises its neighbours. A large error is a reason "
                    "to look, and no proof.",
                    when=lambda got: "E" in got,
                    section="ch16-outliers",
                ),
                Mistake(
                    "accuracy-for-honesty",
                    "Good estimates and honest error bars are separate matters. Read the titles of the "
                    "two histograms again.",
                    when=lambda got: set(got) == {"A"},
                    section="ch16-statistics",
                ),
            ],
        ),
    ],
)
