"""Three acquisition functions, and a search for the top of a random profile."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.special import ndtr

import geostat_edu as ge
from geostat_edu._inputs import Array
from geostat_edu.practice import Assignment, Choice, Function, Mistake, Value

Case = dict[str, Any]

_PROCESS = ge.processes.Bumps()
_MODEL = ge.Nugget(1e-4) + _PROCESS.stationary_model()


def _profile(rng: np.random.Generator) -> Case:
    x = np.arange(1000.0)
    start = rng.integers([100, 400, 700], [300, 600, 900])
    return {"x": x, "profile": _PROCESS.draw(x, seed=rng)[0], "start": start.astype(float), "model": _MODEL}


def _forecasts(rng: np.random.Generator) -> list[Case]:
    """The last case ends in three known values: below the record, equal to it and above it."""
    cases = []
    for count, known in [(3, []), (6, [-1, 0, 0.5])]:
        best, q = rng.uniform([2, 1.5], [6, 3.5]).round(1).tolist()
        lead = rng.uniform(0.5, 2, count) * (-1) ** np.arange(count)
        variance = np.append(
            np.append(rng.uniform(0.3, 0.7), rng.uniform(2, 9, count - 1)).round(2), np.zeros(len(known))
        )
        estimate = best + np.append(lead.round(2), known)
        cases.append({"estimate": estimate, "variance": variance, "best": best, "q": q})
    return cases


def _choices(rng: np.random.Generator) -> list[Case]:
    """The highest scores are at measured sites, and in one case all the scores are negative.

    In the other the first candidate is measured, so that leaving it out shifts every index.
    """
    cases = []
    for count, taken, shift in [(5, 1, 1), (12, 3, -20)]:
        candidates = np.sort(rng.choice(np.arange(20.0, 1000), count, replace=False))
        scores = shift + rng.permutation(count) + rng.uniform(0, 0.5, count).round(2)
        if taken == 1:
            scores = np.roll(scores, -scores.argmax())
        cases.append(
            {"candidates": candidates, "scores": scores, "measured": candidates[scores.argsort()[-taken:]]}
        )
    return cases


def _shifted_choice(candidates: Array, scores: Array, measured: Array) -> Array:
    return candidates[scores[~np.isin(candidates, measured)].argmax()]


def _hunt(x: Array, profile: Array, start: Array, model: ge.Model, q: float) -> Case:
    measure = partial(np.interp, xp=x, fp=profile)
    vars(measure)["__name__"] = "measure"  # feedback then prints this name, and not the whole profile
    return {"measure": measure, "start": start, "candidates": x, "model": model, "q": q}


@cache
def _late_stop() -> tuple[Case, float]:
    """A search that takes a long step to the left, and later a short one that no other distance mimics.

    Few searches do, so one is found once, and each student gets it moved along the line.
    """
    rng = np.random.default_rng(0)
    while True:
        drawn = _profile(rng)
        new = _search(**_hunt(**drawn, q=2), budget=3, tolerance=0)[3:]
        step, others = abs(new[2] - new[1]), np.abs(new[2] - [new[0], drawn["start"][1]])
        if new[0] - new[1] > step and others.min() > step:
            return drawn, step


def _searches(rng: np.random.Generator) -> list[Case]:
    """Ended by the budget, by the step rule at once, and by a later step equal to the tolerance."""
    own = _hunt(**_profile(rng), q=round(rng.uniform(2, 4), 1))
    (drawn, step), shift = _late_stop(), rng.integers(100, 1000)
    late = _hunt(drawn["x"] + shift, drawn["profile"], drawn["start"] + shift, _MODEL, q=2.0)
    rules = [(own, 1, 1.0), (own, 3, 1000.0), (late, 4, step)]
    return [hunt | {"budget": budget, "tolerance": limit} for hunt, budget, limit in rules]


def _search(
    measure: Callable[[float], float],
    start: Array,
    candidates: Array,
    model: ge.Model,
    q: float,
    budget: int,
    tolerance: float,
) -> Array:
    rules: Case = {"acquisition": "upper_confidence_bound", "q": q, "budget": budget, "tolerance": tolerance}
    return ge.maximise(measure, start, candidates, model, mean=0, **rules).sites[:, 0]


def _first_move(x: Array, profile: Array, start: Array, model: ge.Model, mean: float | None = 0) -> Array:
    proposal = ge.next_site(start, np.interp(start, x, profile), x, model, mean=mean)
    return np.append(proposal.site, proposal.score.max())


def _outcomes(x: Array, profile: Array, start: Array, model: ge.Model) -> Array:
    measure = partial(np.interp, xp=x, fp=profile)
    readings = [measure(_search(measure, start, x, model, q, 10, 1)) for q in (2, 3)]
    return np.array([[values.max(), values.mean()] for values in readings])


def _is_start_of(short: Array, long: Array) -> bool:
    return np.ndim(long) == np.ndim(short) == 1 and np.array_equal(short, long[: len(short)])


_VARIANCE = (
    "You used the variance where the formula has the standard deviation σ. Kriging returns σ², "
    "so take its square root first."
)
_SYMPTOMS = {"creeps": "probability", "stays": "q=0", "spreads": "q=100", "depends on the unit": "variance"}

ASSIGNMENT = Assignment(
    "10-bayesian-optimisation",
    title="Bayesian optimisation",
    minutes=90,
    data=_profile,
    questions=[
        Function(
            "10.bound",
            "upper_bound",
            marks=1,
            section="ch17-bound",
            cases=_forecasts,
            answer=lambda estimate, variance, q: ge.upper_confidence_bound(estimate, np.sqrt(variance), q),
            by_hand=True,
            mistakes=[
                Mistake(
                    "variance-for-deviation",
                    _VARIANCE,
                    lambda estimate, variance, q: ge.upper_confidence_bound(estimate, variance, q),
                ),
                Mistake(
                    "lower-bound",
                    "That is the lower bound, which serves to look for a minimum. Add the deviations.",
                    lambda right, estimate: 2 * estimate - right,
                ),
            ],
        ),
        Function(
            "10.probability",
            "improvement_chance",
            marks=2,
            section="ch17-probability",
            cases=_forecasts,
            answer=lambda estimate, variance, best: ge.probability_of_improvement(
                estimate, np.sqrt(variance), best
            ),
            by_hand=True,
            mistakes=[
                Mistake(
                    "variance-for-deviation",
                    _VARIANCE,
                    lambda estimate, variance, best: ge.probability_of_improvement(estimate, variance, best),
                ),
                Mistake(
                    "wrong-tail",
                    "That is the chance of staying below the record. The lead u is estimate − best, in that "
                    "order.",
                    when=lambda got, right, variance: np.allclose((got + right)[variance > 0], 1),
                ),
                Mistake(
                    "known-values",
                    "You are right wherever the variance is positive. Where it is 0 the value is known: "
                    "the chance is 1 if it is strictly above the record, and otherwise 0.",
                    when=lambda got, right, variance: np.allclose(got[variance > 0], right[variance > 0]),
                ),
            ],
        ),
        Function(
            "10.improvement",
            "expected_gain",
            marks=3,
            section="ch17-improvement",
            cases=_forecasts,
            answer=lambda estimate, variance, best: ge.expected_improvement(
                estimate, np.sqrt(variance), best
            ),
            by_hand=True,
            mistakes=[
                Mistake(
                    "no-maximum",
                    "That is E[Z − best], in which losses cancel gains. A bad measurement costs nothing, "
                    "so the improvement is E[max(Z − best, 0)].",
                    lambda estimate, best: estimate - best,
                ),
                Mistake(
                    "maximum-outside",
                    "That is max(E[Z] − best, 0). The maximum belongs inside the expectation: "
                    "a site estimated below the record may still beat it.",
                    lambda estimate, best: ge.expected_improvement(estimate, 0, best),
                ),
                Mistake(
                    "variance-for-deviation",
                    _VARIANCE,
                    lambda estimate, variance, best: ge.expected_improvement(estimate, variance, best),
                ),
                Mistake(
                    "first-term-only",
                    "You have the lead times the probability. The term in the density φ, which rewards "
                    "doubt, is missing.",
                    lambda estimate, variance, best: (
                        (estimate - best) * ndtr((estimate - best) / np.sqrt(variance + 1e-30))
                    ),
                ),
                Mistake(
                    "known-values",
                    "You are right wherever the variance is positive. Where it is 0 the value is known, "
                    "and the gain is how far it lies above the record, or 0.",
                    when=lambda got, right, variance: np.allclose(got[variance > 0], right[variance > 0]),
                ),
            ],
        ),
        Function(
            "10.choose",
            "choose",
            marks=2,
            section="ch17-loop",
            cases=_choices,
            answer=lambda candidates, scores, measured: next(
                site
                for site in np.asarray(candidates)[np.argsort(-np.asarray(scores), kind="stable")]
                if site not in measured
            ),
            by_hand=True,
            mistakes=[
                Mistake(
                    "shifted-index",
                    "You found the best index among the undrilled scores, and looked it up among all the "
                    "candidates. Leave the same sites out of both arrays.",
                    _shifted_choice,
                ),
                Mistake(
                    "measured-again",
                    "That site has been measured already, and an exact measurement is not worth repeating. "
                    "Leave such sites out. Setting their score to 0 is not enough, as scores can be "
                    "negative.",
                    when=lambda got, right, measured: got == right or got in measured,
                ),
                Mistake(
                    "index-for-site",
                    "That is the candidate's index. Return its position, from `candidates`.",
                    lambda right, candidates: np.searchsorted(candidates, right),
                ),
            ],
        ),
        Value(
            "10.first-move",
            "first_move",
            marks=2,
            section="ch17-improvement",
            answer=lambda x, profile, start, model: _first_move(x, profile, start, model),
            mistakes=[
                Mistake(
                    "ordinary-kriging",
                    "You used ordinary kriging. The mean of this process is known to be 0, so use simple "
                    "kriging.",
                    lambda x, profile, start, model: _first_move(x, profile, start, model, mean=None),
                    section="ch17-loop",
                )
            ],
        ),
        Function(
            "10.search",
            "search",
            marks=4,
            section="ch17-stopping",
            cases=_searches,
            answer=_search,
            by_hand=True,
            any_shape=True,
            allow=("models", "targets", "data", "kriging"),
            mistakes=[
                Mistake(
                    "start-left-out",
                    "Return every site measured, with the starting ones first.",
                    lambda right, start: right[len(start) :],
                ),
                Mistake(
                    "no-step-rule",
                    "Your search always spends its whole budget. Stop once the last two new sites are no "
                    "more than `tolerance` apart.",
                    when=lambda got, right, start, budget: (
                        _is_start_of(right, got) and len(got) == len(start) + budget
                    ),
                ),
                Mistake(
                    "stops-early",
                    "Your sites are right, but you stop too soon. The starting sites count neither in the "
                    "budget nor in the step rule, and the site that triggers that rule is kept.",
                    when=lambda got, right, start: _is_start_of(got, right) and len(got) >= len(start),
                ),
            ],
        ),
        Value(
            "10.optimism",
            "outcomes",
            marks=2,
            section="ch17-bound",
            answer=_outcomes,
            mistakes=[
                Mistake(
                    "transposed",
                    "The numbers are right, but transposed. Give one row for each q: its record, then its "
                    "mean.",
                    lambda right: right.T,
                )
            ],
        ),
        Choice(
            "10.symptoms",
            "symptoms",
            marks=2,
            parts=dict.fromkeys(_SYMPTOMS, 0.5),
            section="ch17-bound",
            options=["q=0", "q=100", "probability", "improvement", "variance"],
            answer=_SYMPTOMS,
            mistakes=[
                Mistake(
                    "q-reversed",
                    "q multiplies the deviation, so it is a large q that is drawn to unknown ground.",
                    when=lambda got: got["spreads"] == "q=0" or got["stays"] == "q=100",
                )
            ],
        ),
    ],
)
