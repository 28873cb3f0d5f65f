"""From a surveyor's errors to the slopes of a canal."""

from typing import Any

import numpy as np

import geostat_edu as ge
from geostat_edu._inputs import Array
from geostat_edu.practice import Assignment, Choice, Function, Mistake, Value

Case = dict[str, Any]


def _errors(positions: Array, deviations: Array, scale: float) -> Array:
    stretch = np.diag(deviations)
    return stretch @ ge.Exponential(1, scale).covariance_between(positions, positions) @ stretch


def _peg_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for count in (3, 7):
        positions = np.cumsum(rng.integers(20, 80, count)).astype(float)
        deviations = rng.permutation(np.linspace(0.1, 0.3, count) + rng.uniform(0, 0.03, count)).round(3)
        scale = float(rng.integers(150, 400))
        cases.append(
            {
                "positions": positions,
                "deviations": deviations,
                "scale": scale,
                "covariance": _errors(positions, deviations, scale),
                "heights": rng.normal(50, 0.5, count).round(2),
                "lengths": rng.uniform(20, 80, count).round(1),
            }
        )
    return cases


def _level(heights: Array, lengths: Array, covariance: Array) -> tuple[Array, Array]:
    level = ge.propagate_linear(np.divide(lengths, np.sum(lengths)), heights, covariance)
    return level.mean, level.deviation


def _slopes(positions: Array, covariance: Array) -> Array:
    runs = np.diff(positions)
    return ge.propagate_jacobian(lambda z: np.diff(z) / runs, np.zeros(len(positions)), covariance).covariance


def _sighting_cases(rng: np.random.Generator) -> list[Case]:
    names = ("distance", "angle", "distance_deviation", "angle_deviation")
    drawn = (rng.uniform([80, low, 0.02, 0.05], [300, low + 15, 0.05, 0.2]).round(3) for low in (10, -35))
    return [dict(zip(names, numbers.tolist(), strict=True)) for numbers in drawn]


def _sighting(distance: float, angle: float, distance_deviation: float, angle_deviation: float) -> Array:
    def run_and_rise(x: Array) -> list[float]:
        peg = x[0] * 1j ** (x[1] / 90)
        return [peg.real, peg.imag]

    errors = np.diag([distance_deviation, angle_deviation]) ** 2
    return ge.propagate_jacobian(run_and_rise, [distance, angle], errors).covariance


def _bed_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for count, pegs in [(5, 3), (200, 6)]:
        beds = 50 - 0.2 * np.arange(pegs) + rng.normal(0, 0.15, (count, pegs))
        beds[0] = 50 + 0.1 * np.arange(pegs)  # one bed fails in every reach, so that the chances overlap
        beds[1, 1] = beds[1, 0]  # and one has a level reach, so that ties count for every student alike
        cases.append({"beds": beds.round(3)})
    return cases


def _ponding(beds: Array) -> tuple[Array, float]:
    flows = np.less(beds[:, 1:], beds[:, :-1])
    return 1 - flows.mean(axis=0), 1 - flows.all(axis=1).mean()


def _control_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for count in (4, 25):
        truth = rng.uniform(45, 55, count).round(2)
        errors = rng.uniform(0.1, 0.3) + rng.permutation(np.linspace(-1, 1, count)) * rng.uniform(0.1, 0.4)
        cases.append({"measured": (truth + errors).round(3), "truth": truth})
    return cases


def _budget(measured: Array, truth: Array) -> Array:
    errors = np.subtract(measured, truth)
    scatter, whole = (ge.processes.path_covariance(errors, 0, mean)[0] ** 0.5 for mean in (None, 0))
    return np.array([np.average(errors), scatter, whole])


def _canal(rng: np.random.Generator) -> Case:
    positions = np.cumsum(rng.uniform(90, 130, 9))
    deviations, scale = rng.uniform(0.08, 0.14, 9), rng.uniform(1500, 3000)
    bed = rng.uniform(40, 60) - rng.uniform(0.003, 0.004) * positions
    heights = rng.multivariate_normal(bed, _errors(positions, deviations, scale), method="cholesky")
    return {"positions": positions, "deviations": deviations, "scale": scale, "heights": heights.round(1)}


def _fall(
    positions: Array, heights: Array, deviations: Array, scale: float, rounding: float = 0.1**2 / 12
) -> Array:
    ends = [0, -1]
    sigma = _errors(positions[ends], deviations[ends], scale) + rounding * np.eye(2)
    fall = ge.propagate_linear([1, -1], heights[ends], sigma)
    return fall.mean + np.array([-1.96, 1.96]) * fall.deviation


_EFFECTS = {"peg": "same", "level": "larger", "slope": "smaller", "hump": "smaller"}

ASSIGNMENT = Assignment(
    "13-error-propagation",
    title="Error propagation",
    minutes=100,
    data=_canal,
    questions=[
        Function(
            "13.reading",
            "reading_deviation",
            marks=2,
            section="ch02-rounding",
            cases=lambda rng: [
                {"deviation": round(unit * rng.uniform(0.2, 0.6), 4), "unit": unit} for unit in (0.1, 5.0)
            ],
            answer=lambda deviation, unit: (
                ge.propagate_linear([deviation, unit], [0, 0], np.diag([1, 1 / 12])).deviation
            ),
            by_hand=True,
            mistakes=[
                Mistake(
                    "deviations-added",
                    "You added two standard deviations. Independent errors add their variances.",
                    lambda deviation, unit: deviation + unit / 12**0.5,
                    section="ch02-sum-difference",
                ),
                Mistake(
                    "unit-not-squared",
                    "Rounding to 1 has variance 1/12, and stretching an error by `unit` multiplies its "
                    "variance by `unit` squared.",
                    lambda right, unit: np.sqrt(right**2 + (unit - unit**2) / 12),
                ),
                Mistake(
                    "variance-for-deviation",
                    "That is the variance. Take its square root.",
                    lambda right: right**2,
                ),
            ],
        ),
        Function(
            "13.covariance",
            "error_covariance",
            marks=2,
            section="ch02-propagation",
            cases=_peg_cases,
            answer=_errors,
            by_hand=True,
            mistakes=[
                Mistake(
                    "correlations",
                    "Those are the correlations. A covariance is the correlation times both deviations.",
                    lambda positions, scale: _errors(positions, np.ones(len(positions)), scale),
                ),
                Mistake(
                    "one-deviation-twice",
                    "Your matrix is not symmetric. Entry (i, j) needs the deviation of peg i times that of "
                    "peg j, and not one of them squared.",
                    lambda right, deviations: right * deviations / deviations[:, None],
                ),
                Mistake(
                    "signed-distance",
                    "Some of your correlations exceed 1. A distance is never negative: take the absolute "
                    "value.",
                    when=lambda got, right: (
                        np.allclose(got * got.T, np.outer(right.diagonal(), right.diagonal()))
                        and not np.allclose(got, got.T)
                    ),
                ),
            ],
        ),
        Function(
            "13.level",
            "mean_level",
            marks=3,
            parts={"the level": 1, "its deviation": 2},
            section="ch02-marks",
            cases=_peg_cases,
            answer=_level,
            by_hand=True,
            mistakes=[
                Mistake(
                    "covariances-ignored",
                    "You used only the variances, as if the errors were independent. Every pair of pegs "
                    "adds a term.",
                    lambda heights, lengths, covariance: _level(
                        heights, lengths, np.diag(covariance.diagonal())
                    ),
                ),
                Mistake(
                    "pairs-counted-once",
                    "Each covariance stands in the matrix twice, at (i, j) and at (j, i). You counted it "
                    "once.",
                    lambda heights, lengths, covariance: _level(
                        heights, lengths, (covariance + np.diag(covariance.diagonal())) / 2
                    ),
                ),
                Mistake(
                    "weights-not-normalised",
                    "The weights must sum to 1, for the level and for its deviation alike: divide the "
                    "lengths by their sum.",
                    when=lambda got, right, lengths: np.isclose(got[1], right[1] * lengths.sum()),
                ),
                Mistake(
                    "variance-for-deviation",
                    "The second number is the variance. Take its square root.",
                    lambda right: (right[0], right[1] ** 2),
                ),
            ],
        ),
        Function(
            "13.slopes",
            "slope_covariance",
            marks=3,
            section="ch02-propagation",
            cases=_peg_cases,
            answer=_slopes,
            by_hand=True,
            mistakes=[
                Mistake(
                    "drops-for-slopes",
                    "That is the covariance of the differences in height. Divide each row of A by the "
                    "length of its reach.",
                    lambda positions, covariance: _slopes(np.arange(len(positions), dtype=float), covariance),
                ),
                Mistake(
                    "covariances-ignored",
                    "You used only the diagonal of Σ. The error that two pegs share cancels in their slope, "
                    "so yours are too large.",
                    lambda positions, covariance: _slopes(positions, np.diag(covariance.diagonal())),
                    section="ch02-slope",
                ),
                Mistake(
                    "reaches-independent",
                    "The variances are right, but the slopes are correlated too: neighbouring reaches share "
                    "a peg. Compute the whole of AΣAᵀ.",
                    lambda right: np.diag(right.diagonal()),
                ),
            ],
        ),
        Choice(
            "13.correlation",
            "with_more_correlation",
            marks=2,
            parts=dict.fromkeys(_EFFECTS, 0.5),
            section="ch02-sum-difference",
            options=["larger", "smaller", "same"],
            answer=_EFFECTS,
            mistakes=[
                Mistake(
                    "correlation-always-hurts",
                    "In a difference, the error that both heights share cancels out.",
                    when=lambda got: got["slope"] == "larger",
                ),
                Mistake(
                    "hump-is-a-sum",
                    "Add up the weights of the hump. What happens to it when all three heights are wrong by "
                    "the same amount?",
                    when=lambda got: got["hump"] != "smaller",
                ),
            ],
        ),
        Function(
            "13.ponding",
            "ponding_chances",
            marks=2,
            parts={"each reach": 1, "anywhere": 1},
            section="ch02-variables",
            cases=_bed_cases,
            answer=_ponding,
            by_hand=True,
            mistakes=[
                Mistake(
                    "chances-added",
                    "Chances add only for events that exclude each other. A bed that fails in two reaches "
                    "must count once.",
                    lambda right: (right[0], right[0].sum()),
                ),
                Mistake(
                    "reaches-independent",
                    "Multiplying chances assumes that the reaches are independent, and they share pegs. "
                    "Count the beds that fail somewhere.",
                    lambda right: (right[0], 1 - np.prod(1 - right[0])),
                ),
                Mistake(
                    "level-reach-flows",
                    "A reach that is exactly level ponds too: use >=.",
                    lambda beds: _ponding(beds - 1e-6 * np.arange(beds.shape[1])),
                ),
                Mistake(
                    "downhill-ponds",
                    "You count the reaches that fall. Water ponds where the next peg is as high or higher.",
                    when=lambda got, right, beds: (
                        np.allclose(got[0], 1 - right[0]) or np.allclose(got[0], _ponding(-beds)[0])
                    ),
                ),
            ],
        ),
        Function(
            "13.sighting",
            "sighting_covariance",
            marks=3,
            section="ch02-jacobian",
            cases=_sighting_cases,
            answer=_sighting,
            rtol=1e-4,
            by_hand=True,
            mistakes=[
                Mistake(
                    "deviation-in-degrees",
                    "The derivatives of sine and cosine hold in radians, so the angle's deviation must be "
                    "converted too.",
                    lambda distance, angle, distance_deviation, angle_deviation: _sighting(
                        distance, angle, distance_deviation, np.degrees(angle_deviation)
                    ),
                ),
                Mistake(
                    "angle-in-degrees",
                    "`np.sin` and `np.cos` take radians: convert `angle`.",
                    lambda distance, angle, distance_deviation, angle_deviation: _sighting(
                        distance, np.degrees(angle), distance_deviation, angle_deviation
                    ),
                ),
                Mistake(
                    "deviations-not-squared",
                    "The diagonal of Σ holds variances: square the two deviations.",
                    lambda distance, angle, distance_deviation, angle_deviation: _sighting(
                        distance, angle, distance_deviation**0.5, np.degrees(angle_deviation) ** 0.5
                    ),
                ),
                Mistake(
                    "covariance-alone-wrong",
                    "The two variances are right, but not the covariance. Compute the whole of JΣJᵀ, and "
                    "remember that the derivative of the cosine is minus the sine.",
                    when=lambda got, right: np.allclose(got.diagonal(), right.diagonal(), rtol=1e-4, atol=0),
                ),
            ],
        ),
        Function(
            "13.budget",
            "error_budget",
            marks=2,
            section="ch02-mse",
            cases=_control_cases,
            answer=_budget,
            by_hand=True,
            mistakes=[
                Mistake(
                    "sign-of-bias",
                    "An error is measured minus true, so a survey that reads too high has a positive bias.",
                    lambda right: right * [-1, 1, 1],
                ),
                Mistake(
                    "parts-added",
                    "Bias and deviation add as squares, like the sides of a right-angled triangle.",
                    lambda right: np.append(right[:2], right[:2].sum()),
                ),
                Mistake(
                    "divisor",
                    "Use the divisor n here, which makes bias² + deviation² exactly the mean square error.",
                    lambda right, truth: right * [1, (1 - 1 / len(truth)) ** -0.5, 1],
                ),
            ],
        ),
        Value(
            "13.fall",
            "fall_interval",
            marks=2,
            section="ch02-slope",
            answer=lambda positions, heights, deviations, scale: _fall(positions, heights, deviations, scale),
            atol=2e-5,
            mistakes=[
                Mistake(
                    "rounding-forgotten",
                    "The rounding is missing. It adds its variance to each height, and nothing to their "
                    "covariance.",
                    lambda positions, heights, deviations, scale: _fall(
                        positions, heights, deviations, scale, rounding=0
                    ),
                    section="ch02-rounding",
                ),
                Mistake(
                    "ends-independent",
                    "You treated the two ends as independent. Subtract twice their covariance.",
                    lambda positions, heights, deviations: _fall(positions, heights, deviations, 1e-6),
                ),
                Mistake(
                    "rounding-correlated",
                    "You let the rounding errors share the survey's correlation. They are independent, and "
                    "go on the diagonal alone.",
                    lambda positions, heights, deviations, scale: _fall(
                        positions, heights, np.hypot(deviations, 0.1 / 12**0.5), scale, rounding=0
                    ),
                ),
                Mistake(
                    "rounding-once",
                    "You added the rounding once. Both ends were rounded, each with its own error.",
                    lambda positions, heights, deviations, scale: _fall(
                        positions, heights, deviations, scale, rounding=0.1**2 / 24
                    ),
                ),
            ],
        ),
    ],
)
