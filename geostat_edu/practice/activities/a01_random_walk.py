"""A shoreline that walks at random: its paths, its law at two times, and the road behind it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import geostat_edu as ge
from geostat_edu._inputs import Array
from geostat_edu.practice import Assignment, Choice, Function, Mistake, Value, fresh_generator, laws

Case = dict[str, Any]


def _coast(rng: np.random.Generator) -> Case:
    """A coin loaded enough to be told from a fair one, and a step that is neither 1 nor 2."""
    return {"step": round(rng.uniform(2.2, 3.8), 2), "chance": round(rng.uniform(0.7, 0.85), 2)}


def _walks(count: int, months: int, step: float, chance: float, rng: np.random.Generator) -> Array:
    return ge.processes.RandomWalk(step, chance=chance).draw(np.arange(months + 1), count, rng)


def _path_cases(rng: np.random.Generator) -> list[Case]:
    return [{"storms": rng.permutation(np.arange(n) % 3 > 0), "step": _coast(rng)["step"]} for n in (5, 13)]


def _path(storms: NDArray[np.bool_], step: float) -> Array:
    so_far = np.tri(len(storms) + 1, len(storms), -1)
    return step * so_far @ (2.0 * np.asarray(storms) - 1)


def _walk_cases(rng: np.random.Generator) -> list[Case]:
    return [
        {"count": count, "months": months, "rng": fresh_generator(rng)} | _coast(rng)
        for count, months in [(3, 6), (80, 50)]
    ]


def _moves_by(moves: Array, step: float) -> bool:
    return bool(np.allclose(abs(moves), step))


def _storm_share(got: Array, chance: float) -> Array:
    storms = np.diff(got) > 0
    return laws.binomial(storms.sum(), storms.size, chance)


def _pairs_agree(storms: NDArray[np.bool_], chance: float) -> Array:
    """Rows are taken in pairs that do not overlap, so that the count of agreements is binomial."""
    agree = storms[0:-1:2] == storms[1::2]
    return laws.binomial(agree.sum(), agree.size, chance**2 + (1 - chance) ** 2)


def _walk_law(got: Array, step: float, chance: float) -> dict[str, Any]:
    storms = np.diff(got) > 0
    return {
        "a start at 0": not got[:, 0].any(),
        "moves of one step, up or down": _moves_by(np.diff(got), step),
        "the chance of a storm": _storm_share(got, chance),
        "independence between months": _pairs_agree(storms.T, chance),
        "independence between walks": _pairs_agree(storms, chance),
    }


def _ensemble_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for count, months, s, t in [(6, 5, 2, 4), (40, 24, int(rng.integers(6, 12)), int(rng.integers(15, 24)))]:
        cases.append({"walks": _walks(count, months, _coast(rng)["step"], 0.6, rng), "s": s, "t": t})
    return cases


def _estimated(walks: Array, s: int, t: int) -> tuple[Array, Array]:
    ensemble = ge.processes.ensemble_statistics(np.take(walks, (s, t), axis=1))
    return ensemble.mean, ensemble.covariance


def _moment_cases(rng: np.random.Generator) -> list[Case]:
    early, late = int(rng.integers(3, 12)), int(rng.integers(20, 60))
    return [{"s": s, "t": t} | _coast(rng) for s, t in [(early, late), (late + 1, early + 1)]]


def _exact(s: int, t: int, step: float, chance: float) -> tuple[Array, Array]:
    walk = ge.processes.RandomWalk(step, chance=chance)
    return walk.mean([s, t]), walk.covariance([s, t])


def _law(t: int, step: float, chance: float) -> tuple[Array, Array]:
    generating = np.polynomial.Polynomial([1 - chance, chance]) ** t
    return np.linspace(-t * step, t * step, t + 1), generating.coef.astype(float)


def _road_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for count, months in [(3, 5), (30, 20)]:
        step = (
            int(rng.integers(2, 9)) / 2
        )  # exact in binary, so that touching the road is no matter of rounding
        walks = _walks(count, months, step, 0.55, rng)
        walks[0] = _path(np.arange(months) < 2, step)  # this one just touches the road, and withdraws
        cases.append({"walks": walks, "distance": 2 * step})
    return cases


def _reached(walks: Array, distance: float) -> Array:
    on_the_road = np.asarray(walks) >= distance
    first = on_the_road.argmax(axis=1)[on_the_road.any(axis=1)]
    return np.bincount(first, minlength=on_the_road.shape[1]).cumsum() / len(on_the_road)


def _record(rng: np.random.Generator) -> Case:
    step = rng.uniform(0.3, 0.8)
    return {"record": _path(rng.permutation(np.arange(120) < rng.integers(66, 80)), step), "step": step}


def _forecast(record: Array, step: float) -> Array:
    walk = ge.processes.RandomWalk(step, chance=(1 + record[-1] / (120 * step)) / 2)
    return np.append(record[-1] + walk.mean(60), np.sqrt(walk.variance(60)))


_LONGER = {"mean": "times 4", "deviation": "times 2", "correlation": "same", "standard error": "times 2"}

ASSIGNMENT = Assignment(
    "01-random-walk",
    title="A random walk",
    minutes=90,
    data=_record,
    questions=[
        Function(
            "01.path",
            "shoreline",
            marks=2,
            section="ch03-walk",
            cases=_path_cases,
            answer=_path,
            by_hand=True,
            mistakes=[
                Mistake(
                    "no-start",
                    "The start is missing. A walk of n months has n + 1 positions, and the first is 0.",
                    lambda right: right[1:],
                ),
                Mistake(
                    "never-back",
                    "Your shoreline stands still in a calm month. As a number `False` is 0, and the move "
                    "must be −`step`.",
                    lambda right, step: (right + step * np.arange(len(right))) / 2,
                ),
                Mistake(
                    "moves-not-added",
                    "Those are the monthly moves. A position is the sum of all the moves so far.",
                    lambda right: np.diff(right, prepend=0),
                ),
            ],
        ),
        Function(
            "01.walks",
            "draw_walks",
            marks=3,
            section="ch03-ensembles",
            cases=_walk_cases,
            answer=_walks,
            law=_walk_law,
            by_hand=True,
            mistakes=[
                Mistake(
                    "one-walk-repeated",
                    "All your walks are the same. Each needs its own tosses: draw them inside the loop, and "
                    "do not seed a new generator there.",
                    when=lambda got, step: _moves_by(np.diff(got), step) and (got == got[0]).all(),
                ),
                Mistake(
                    "summed-across-walks",
                    "You added up the moves down the columns, from one walk to the next. Time runs along a "
                    "row: use `axis=1`.",
                    when=lambda got, step: _moves_by(np.diff(got[:, 1:], axis=0, prepend=0), step),
                    section="ch03-process",
                ),
                Mistake(
                    "fair-coin",
                    "Your storms come half the time. They should come with probability `chance`.",
                    when=lambda got, step: [_moves_by(np.diff(got), step), _storm_share(got, 0.5)],
                ),
                Mistake(
                    "chance-reversed",
                    "Your shoreline moves down with probability `chance`. That should be the probability of "
                    "a storm, which moves it up.",
                    when=lambda got, step, chance: [
                        _moves_by(np.diff(got), step),
                        _storm_share(got, 1 - chance),
                    ],
                ),
            ],
        ),
        Function(
            "01.two-times",
            "two_times",
            marks=2,
            parts={"the means": 1, "the covariance matrix": 1},
            section="ch03-ensembles",
            cases=_ensemble_cases,
            answer=_estimated,
            by_hand=True,
            mistakes=[
                Mistake(
                    "divisor",
                    "Divide by count − 1, not by count: the walks lie a little too close to their own "
                    "average.",
                    lambda right, walks: (right[0], right[1] * (1 - 1 / len(walks))),
                ),
                Mistake(
                    "month-early",
                    "You read the months before those asked for. Column 0 is the start, so month s is "
                    "column s.",
                    lambda walks, s, t: _estimated(walks, s - 1, t - 1),
                ),
                Mistake(
                    "rows-for-columns",
                    "You took walks number s and t. Fixing a time means reading down a column, across all "
                    "the walks.",
                    lambda walks, s, t: _estimated(walks.T, s, t),
                    section="ch03-process",
                ),
            ],
        ),
        Function(
            "01.moments",
            "exact_moments",
            marks=3,
            parts={"the means": 1, "the covariance matrix": 2},
            section="ch03-two-times",
            cases=_moment_cases,
            answer=_exact,
            by_hand=True,
            mistakes=[
                Mistake(
                    "fair-variance",
                    "`step`² is the mean square of a move. With a loaded coin a move has a mean too, and "
                    "its square must be taken off to get the variance.",
                    lambda right, chance: (right[0], right[1] / (4 * chance * (1 - chance))),
                    section="ch03-one-time",
                ),
                Mistake(
                    "step-not-squared",
                    "A covariance is in square metres: `step` must be squared.",
                    lambda right, step: (right[0], right[1] / step),
                    section="ch03-one-time",
                ),
                Mistake(
                    "independent-times",
                    "The two positions are not independent. They share every move up to the earlier time.",
                    lambda right: (right[0], np.diag(right[1].diagonal())),
                ),
                Mistake(
                    "s-taken-as-earlier",
                    "You took s to be the earlier time. It may be either: the shared history lasts min(s, "
                    "t).",
                    lambda right: (right[0], np.where(np.eye(2), right[1], right[1][0, 0])),
                ),
            ],
        ),
        Function(
            "01.law",
            "exact_law",
            marks=2,
            parts={"the positions": 1, "the probabilities": 1},
            section="ch03-one-time",
            cases=lambda rng: [{"t": t} | _coast(rng) for t in (3, int(rng.integers(8, 15)))],
            answer=_law,
            by_hand=True,
            mistakes=[
                Mistake(
                    "calm-months-forgotten",
                    "With j storms there are also t − j calm months, and each of those moves the shoreline "
                    "back.",
                    lambda right: ((right[0] - right[0][0]) / 2, right[1]),
                ),
                Mistake(
                    "one-order-only",
                    "Your probabilities are each that of one sequence of months. Multiply by the number of "
                    "ways to place j storms among t months.",
                    lambda right, t: (right[0], right[1] / (2**t * _law(t, 1, 0.5)[1])),
                ),
            ],
        ),
        Function(
            "01.road",
            "chance_reached",
            marks=2,
            section="ch03-process",
            cases=_road_cases,
            answer=_reached,
            by_hand=True,
            mistakes=[
                Mistake(
                    "that-month-only",
                    "You count the shorelines that are at the road in that very month. One that reached it "
                    "earlier and withdrew has destroyed it all the same.",
                    lambda walks, distance: 1 - np.mean(walks < distance, axis=0),
                ),
                Mistake(
                    "touching-not-counted",
                    "A shoreline exactly at `distance` has reached the road: use >=.",
                    lambda walks, distance: _reached(walks, distance + 1e-9),
                ),
                Mistake(
                    "either-direction",
                    "You also count the shorelines that went that far out to sea. The road is inland: only "
                    "positive positions reach it.",
                    lambda walks, distance: _reached(abs(walks), distance),
                ),
            ],
        ),
        Choice(
            "01.longer",
            "four_times_longer",
            marks=2,
            parts=dict.fromkeys(_LONGER, 0.5),
            section="ch03-one-time",
            options=["halved", "same", "times 2", "times 4"],
            answer=_LONGER,
            mistakes=[
                Mistake(
                    "deviations-add",
                    "It is the variances of independent moves that add up, not their deviations.",
                    when=lambda got: got["deviation"] == "times 4",
                ),
                Mistake(
                    "months-for-walks",
                    "More months are not more walks. The standard error is the deviation at that month over "
                    "the root of the number of walks.",
                    when=lambda got: got["standard error"] in ("halved", "same"),
                    section="ch03-ensembles",
                ),
            ],
        ),
        Value(
            "01.forecast",
            "forecast",
            marks=2,
            section="ch03-two-times",
            answer=_forecast,
            mistakes=[
                Mistake(
                    "past-still-random",
                    "Your deviation counts 180 months. The first 120 have been observed, and are no longer "
                    "uncertain.",
                    lambda right: right * [1, np.sqrt(3)],
                    section="ch03-conditioning",
                ),
                Mistake(
                    "starts-from-zero",
                    "That is the retreat still to come. Add it to today's position.",
                    lambda right, record: right - [record[-1], 0],
                ),
                Mistake(
                    "variance-for-deviation",
                    "The second number is the variance. Take its square root.",
                    lambda right: right ** [1, 2],
                ),
                Mistake(
                    "horizon-too-long",
                    "You added a walk of 180 months to today's position. Today is month 120, so only 60 "
                    "remain.",
                    lambda right, record: right * [3, np.sqrt(3)] - [2 * record[-1], 0],
                ),
                Mistake(
                    "fair-variance",
                    "Your deviation is that of a fair coin. This one is loaded, which makes each move a "
                    "little more predictable, as in question 4.",
                    lambda right, step: [right[0], step * np.sqrt(60)],
                    section="ch03-one-time",
                ),
            ],
        ),
    ],
)
