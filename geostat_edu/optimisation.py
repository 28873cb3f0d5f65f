"""Bayesian optimisation: find the maximum of a costly function by kriging what is known of it.

Kriging gives each candidate site an estimate Ẑ and a deviation σ. An acquisition function turns the two into
one score, which rewards both a high estimate (exploitation) and a wide doubt (exploration). The function is
measured where the score is highest, and the round begins again. To minimise f, maximise -f.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from ._inputs import (
    Array,
    as_numbers,
    as_sites,
    as_survey,
    finite,
    not_negative,
    one_each,
    require_finite,
    whole_number,
)
from .kriging import ordinary_kriging, simple_kriging
from .models import Model
from .targets import Grid, as_targets

__all__ = [
    "Optimisation",
    "Proposal",
    "expected_improvement",
    "maximise",
    "next_site",
    "probability_of_improvement",
    "upper_confidence_bound",
]

Acquisition = Literal["expected_improvement", "probability_of_improvement", "upper_confidence_bound"]


def upper_confidence_bound(estimate: ArrayLike, deviation: ArrayLike, q: float = 2.0) -> Array:
    """Ẑ + qσ: a value that the function could plausibly reach. The larger q, the more the search explores.

    >>> upper_confidence_bound([5, 3], [0.5, 2], q=2)
    array([6., 7.])
    """
    estimate, deviation = _as_forecast(estimate, deviation)
    return estimate + not_negative(q, "q") * deviation


def probability_of_improvement(
    estimate: ArrayLike, deviation: ArrayLike, best: float, margin: float = 0.0
) -> Array:
    """P(Z > best + margin) = Φ(u), with u = (Ẑ - best - margin)/σ.

    With no margin this prefers a sure, tiny gain to a likely, large one, and creeps along the best site.

    >>> probability_of_improvement([5, 3, 5], [0.5, 2, 0], best=5).round(4)
    array([0.5   , 0.1587, 0.    ])
    """
    _, _, u = _gain(estimate, deviation, best, margin)
    return ndtr(u)


def expected_improvement(
    estimate: ArrayLike, deviation: ArrayLike, best: float, margin: float = 0.0
) -> Array:
    """E[max(Z - best - margin, 0)] = (Ẑ - best - margin) Φ(u) + σ φ(u), with u = (Ẑ - best - margin)/σ.

    A measurement below the best costs nothing, since the best is kept: hence the max, and a score that is
    never negative.

    >>> expected_improvement([5, 3, 6], [0.5, 2, 0], best=5).round(4)
    array([0.1995, 0.1666, 1.    ])
    """
    gain, deviation, u = _gain(estimate, deviation, best, margin)
    density = np.exp(-0.5 * np.clip(u, -40, 40) ** 2) / np.sqrt(2 * np.pi)
    return np.maximum(gain * ndtr(u) + deviation * density, 0.0)


@dataclass(frozen=True)
class Proposal:
    """Where to measure next, and the maps that led there, each in the shape of the candidates."""

    site: Array
    """The chosen candidate, of shape (d,)."""
    score: Array
    """The acquisition function."""
    estimate: Array
    deviation: Array
    best: float
    """The level to beat: the highest value, or with measurement error the highest estimate at a site."""


@dataclass(frozen=True)
class Optimisation:
    """A finished search."""

    sites: Array
    """Every site measured, in order and starting sites first, of shape (n, d)."""
    values: Array
    best_site: Array
    best_value: float
    """The highest value, or with measurement error the highest estimate at a site."""
    reason: Literal["budget", "step", "target", "exhausted"]
    """The rule that ended the search; "exhausted" means that every candidate had been measured."""
    proposals: tuple[Proposal, ...]
    """One for each measurement after the starting ones."""


def next_site(
    sites: ArrayLike,
    values: ArrayLike,
    candidates: ArrayLike | Grid,
    model: Model,
    *,
    acquisition: Acquisition = "expected_improvement",
    q: float = 2.0,
    margin: float = 0.0,
    mean: float | None = None,
    error_variance: ArrayLike = 0.0,
) -> Proposal:
    """One step of the search: krige the candidates, score them, and propose the one that scores highest.

    `q` belongs to the upper confidence bound and `margin` to the other two scores. Kriging is ordinary, or
    simple when the `mean` is known. Without `error_variance` a second measurement teaches nothing, so a site
    already measured is never proposed. With it the highest value is probably a lucky one, so the level to
    beat is the highest kriged value at a site. Among equal scores the first candidate wins.

    >>> import geostat_edu as ge
    >>> next_site([2, 8], [1, 3], np.arange(11), ge.Gaussian(sill=4, scale=3)).site
    array([10.])
    """
    sites, values = as_survey(sites, values)
    score_of = _scorer(acquisition, q, margin)
    points, shape = as_targets(candidates, sites.shape[1], "candidates")
    unmeasured = _worth_measuring(points, sites, error_variance)
    if not unmeasured.any():
        raise ValueError("Every candidate has been measured already: give more candidates.")

    estimate, deviation = _krige(sites, values, points, model, mean, error_variance)
    best = float(_filtered(sites, values, model, mean, error_variance).max())
    # Rounding must not let a known value beat itself.
    estimate, deviation = np.where(unmeasured, estimate, np.minimum(estimate, best)), deviation * unmeasured
    score = score_of(estimate, deviation, best)
    choice = np.argmax(np.where(unmeasured, score, -np.inf))
    return Proposal(
        points[choice].copy(), score.reshape(shape), estimate.reshape(shape), deviation.reshape(shape), best
    )


def maximise(
    function: Callable[[Any], float],
    start: ArrayLike,
    candidates: ArrayLike | Grid,
    model: Model,
    *,
    acquisition: Acquisition = "expected_improvement",
    q: float = 2.0,
    margin: float = 0.0,
    mean: float | None = None,
    error_variance: float = 0.0,
    budget: int = 10,
    tolerance: float | None = None,
    target: float | None = None,
) -> Optimisation:
    """Measure `function` at the sites `start`, then wherever `next_site` proposes, until a rule says stop.

    `function` is given one site (a number on a line, otherwise an array of d coordinates) and returns a
    number. The rules are looked at after each measurement, in this order:

    - "target": the best value has reached `target`;
    - "step": the last two proposals were no more than `tolerance` apart;
    - "budget": `budget` measurements have been made beyond the starting ones.

    If a step fails, its error lists the measurements made so far, from which `next_site` can go on.

    >>> import geostat_edu as ge
    >>> search = maximise(lambda x: -((x - 6) ** 2), [1, 9], np.arange(11), ge.Gaussian(400, 5), target=0)
    >>> search.best_site, search.reason
    (array([6.]), 'target')
    """
    # Everything is checked before the first measurement, since measurements are what is dear.
    sites = as_sites(start, "start")
    points, _ = as_targets(candidates, sites.shape[1], "candidates")
    _scorer(acquisition, q, margin)
    budget = whole_number(budget, "budget", minimum=0)
    tolerance = None if tolerance is None else not_negative(tolerance, "tolerance")
    target = None if target is None else finite(target, "target")
    error_variance = not_negative(error_variance, "error_variance")
    _krige(sites, np.zeros(len(sites)), points[:1], model, mean, error_variance)

    values = np.array([_measure(function, site) for site in sites])
    proposals: list[Proposal] = []
    reason: Literal["budget", "step", "target", "exhausted"]
    while True:
        step = np.linalg.norm(sites[-1] - sites[-2]) if len(proposals) >= 2 else np.inf
        if target is not None and _filtered(sites, values, model, mean, error_variance).max() >= target:
            reason = "target"
        elif tolerance is not None and step <= tolerance:
            reason = "step"
        elif len(proposals) == budget:
            reason = "budget"
        elif not _worth_measuring(points, sites, error_variance).any():
            reason = "exhausted"
        else:
            try:
                proposal = next_site(
                    sites,
                    values,
                    candidates,
                    model,
                    acquisition=acquisition,
                    q=q,
                    margin=margin,
                    mean=mean,
                    error_variance=error_variance,
                )
                value = _measure(function, proposal.site)
            except BaseException as error:
                error.add_note(f"Measured so far: sites={sites.tolist()}, values={values.tolist()}")
                raise
            proposals.append(proposal)
            sites = np.vstack([sites, proposal.site])
            values = np.append(values, value)
            continue
        filtered = _filtered(sites, values, model, mean, error_variance)
        top = np.argmax(filtered)
        return Optimisation(sites, values, sites[top].copy(), float(filtered[top]), reason, tuple(proposals))


def _scorer(acquisition: str, q: float, margin: float) -> Callable[[Array, Array, float], Array]:
    q, margin = not_negative(q, "q"), not_negative(margin, "margin")
    scorers = {
        "expected_improvement": lambda z, s, best: expected_improvement(z, s, best, margin),
        "probability_of_improvement": lambda z, s, best: probability_of_improvement(z, s, best, margin),
        "upper_confidence_bound": lambda z, s, best: upper_confidence_bound(z, s, q),
    }
    if acquisition not in scorers:
        raise ValueError(f"acquisition must be one of {', '.join(map(repr, scorers))}, not {acquisition!r}.")
    return scorers[acquisition]


def _krige(
    sites: Array, values: Array, points: Array, model: Model, mean: float | None, error_variance: ArrayLike
) -> tuple[Array, Array]:
    if mean is None:
        kriged = ordinary_kriging(sites, values, points, model, error_variance=error_variance)
    else:
        kriged = simple_kriging(sites, values, points, model, mean=mean, error_variance=error_variance)
    return kriged.estimate, np.sqrt(kriged.variance)


def _filtered(
    sites: Array, values: Array, model: Model, mean: float | None, error_variance: ArrayLike
) -> Array:
    """The function at the sites, as far as it is known."""
    if not np.any(error_variance):
        return values
    return _krige(sites, values, sites, model, mean, error_variance)[0]


def _worth_measuring(points: Array, sites: Array, error_variance: ArrayLike) -> np.ndarray:
    """Which candidates are not yet known exactly."""
    noise = one_each(error_variance, len(sites), "error_variance")
    # A candidate from np.linspace and the same site typed by hand can differ in the last digit.
    rounding = 8 * np.finfo(float).eps * np.abs(points).max(axis=0)
    worth = np.ones(len(points), dtype=bool)
    for site in sites[noise == 0]:
        worth &= (np.abs(points - site) > rounding).any(axis=1)
    return worth


def _measure(function: Callable[[Any], float], site: Array) -> float:
    answer = function(float(site[0]) if len(site) == 1 else site.copy())
    value = np.asarray(answer)
    if value.size != 1 or value.dtype.kind not in "iuf" or not np.isfinite(value).all():
        raise ValueError(
            f"function must return one finite number, but at {site.tolist()} it gave {answer!r}."
        )
    return float(value.item())


def _gain(
    estimate: ArrayLike, deviation: ArrayLike, best: float, margin: float
) -> tuple[Array, Array, Array]:
    """Ẑ - best - margin, σ, and their ratio u, which is ±∞ where the value is known for sure."""
    estimate, deviation = _as_forecast(estimate, deviation)
    gain = estimate - finite(best, "best") - not_negative(margin, "margin")
    u = np.divide(gain, deviation, out=np.where(gain > 0, np.inf, -np.inf), where=deviation > 0)
    return gain, deviation, u


def _as_forecast(estimate: ArrayLike, deviation: ArrayLike) -> tuple[Array, Array]:
    estimate, deviation = as_numbers(estimate, "estimate"), as_numbers(deviation, "deviation")
    if estimate.ndim and deviation.ndim and estimate.shape != deviation.shape:
        raise ValueError(
            f"estimate has shape {estimate.shape} and deviation {deviation.shape}: they must match."
        )
    require_finite(estimate, "estimate")
    require_finite(deviation, "deviation")
    if (deviation < 0).any():
        raise ValueError("deviation cannot be negative: it is the square root of the kriging variance.")
    estimate, deviation = np.broadcast_arrays(estimate, deviation)
    return estimate, deviation
