"""Interpolation by keeping the random paths that fit the data, and simple kriging as its shortcut."""

from typing import Any

import numpy as np

import geostat_edu as ge
from geostat_edu._inputs import Array
from geostat_edu.practice import Assignment, Function, Mistake, Value, fresh_generator, laws
from geostat_edu.processes import Bumps
from geostat_edu.processes.rejection import Rejection

Case = dict[str, Any]


def _soundings(rng: np.random.Generator, count: int = 4) -> Case:
    """Sites one to two widths apart: correlated, yet far from a singular matrix."""
    width, density = round(rng.uniform(70, 95), 1), round(rng.uniform(0.06, 0.14), 3)
    return {
        "sites": (200 + width * np.cumsum(rng.uniform(1.2, 1.8, count))).round(),
        "values": (rng.uniform(1.5, 4, count) * rng.choice([-1, 1], count)).round(1),
        "width": width,
        "density": density,
        "tolerance": round(rng.uniform(0.15, 0.4), 2),
    }


def _sum_cases(rng: np.random.Generator) -> list[Case]:
    return [
        {
            "x": np.sort(rng.uniform(0, 200, m)).round(),
            "centres": rng.uniform(0, 200, shape).round(),
            "heights": rng.normal(size=shape).round(2),
            "width": round(rng.uniform(60, 120)),
        }
        for m, shape in [(4, (2, 3)), (7, (5, 12))]
    ]


def _scatter_cases(rng: np.random.Generator) -> list[Case]:
    return [
        {
            "count": count,
            "number": number,
            "length": round(rng.uniform(*span), 1),
            "rng": fresh_generator(rng),
        }
        for count, number, span in [(600, 3, (3, 5)), (400, 5, (500, 900))]
    ]


def _sieve_cases(rng: np.random.Generator) -> list[Case]:
    """Misses in tolerances: two paths that pass, and others that fail at one site, too low or too high."""
    cases = []
    for sites, extra in [(2, 0), (3, 40)]:
        misses = rng.uniform(-0.3, 0.3, (5, sites))
        misses[1:, 0] = [0.9, -1.3, 1.3, 3]
        misses = rng.permutation(np.vstack([misses, rng.uniform(-1.5, 1.5, (extra, sites))]))
        values, tolerance = rng.uniform(-5, 5, sites).round(1), round(rng.uniform(0.3, 0.6), 2)
        # The last decimal keeps every path off the very edge, where rounding would decide.
        at_sites = (values + tolerance * misses).round(2) + 0.001
        cases.append({"at_sites": at_sites, "values": values, "tolerance": tolerance})
    return cases


def _path_cases(rng: np.random.Generator) -> list[Case]:
    """The first two paths cross the level at different places, and the third only has a deep hollow."""
    cases = []
    for shape in [(3, 4), (3 * int(rng.integers(13, 27)) + 1, 6)]:
        level = round(rng.uniform(4, 6), 1)
        paths = (level + rng.normal(-2.5, 2, shape)).round(1) + 0.05
        paths[:3] = (level - rng.uniform(1, 4, (3, shape[1]))).round(1)
        paths[[0, 1], [1, 2]] = level + 0.5
        paths[2, 0] = -level - 1
        cases.append({"paths": paths, "level": level})
    return cases


def _kriging_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for count, m in [(2, 3), (5, 8)]:
        case = _soundings(rng, count)
        sites = case["sites"]
        targets = np.sort(rng.uniform(sites[0] - 80, sites[-1] + 80, m)).round() + 0.5
        covariance = _covariance(sites, sites, case["width"], case["density"])
        cases.append(case | {"targets": targets, "first": sites, "second": targets, "covariance": covariance})
    return cases


def _paths(x: Array, centres: Array, heights: Array, width: float) -> Array:
    return Bumps(width=width)._add_up(np.asarray(centres), np.asarray(heights), np.reshape(x, (-1, 1)) * 1.0)


def _scatter_law(got: tuple[Array, Array], length: float) -> dict[str, Any]:
    centres, heights = got
    return {
        "uniform centres": laws.distribution(centres, lambda u: np.clip(u / length, 0, 1)),
        "standard normal heights": laws.standard_normal(heights),
        "heights independent of centres": laws.independent(heights, centres),
    }


def _within(misses: Array, tolerance: float) -> Any:
    return np.linalg.norm(misses, np.inf, axis=1) <= tolerance


def _summary(paths: Array) -> tuple[Array, Array]:
    kept = Rejection(np.asarray(paths), np.zeros(len(paths)), len(paths), 1.0)
    return kept.estimate, kept.variance**0.5


def _model(width: float, density: float) -> ge.Model:
    return Bumps(1, width, 0, 1 / density).stationary_model()


def _covariance(first: Array, second: Array, width: float, density: float) -> Array:
    return _model(width, density).covariance_between(first, second)


def _kriged(sites: Array, values: Array, targets: Array, width: float, density: float) -> tuple[Array, Array]:
    result = ge.simple_kriging(sites, values, targets, _model(width, density), mean=0)
    return result.estimate, result.variance


def _chance(covariance: Array, values: Array, tolerance: float) -> float:
    """Site by site: each window's width, times the density there given the sites before."""
    factor = np.linalg.cholesky(covariance)
    surprises = np.linalg.solve(factor, values)
    return float(np.prod(tolerance * (2 / np.pi) ** 0.5 * np.exp(-(surprises**2) / 2) / factor.diagonal()))


def _trials(sites: Array, values: Array, width: float, density: float, tolerance: float) -> Array:
    whole = _covariance(sites, sites, width, density)
    return np.array([200 / _chance(whole[:n, :n], values[:n], tolerance) for n in (3, 4)])


ASSIGNMENT = Assignment(
    "06-interpolation-by-simulation",
    title="Interpolation by simulation",
    minutes=100,
    data=_soundings,
    questions=[
        Function(
            "06.scatter",
            "scatter_bumps",
            marks=2,
            section="ch08-bumps",
            cases=_scatter_cases,
            answer=lambda count, number, length, rng: Bumps(number, end=length)._scatter(count, rng),
            law=_scatter_law,
            by_hand=True,
            mistakes=[
                Mistake(
                    "shared-centres",
                    "All your paths have the same centres. Draw new ones for every row.",
                    when=lambda got: np.ptp(got[0], axis=0).max() == 0 < np.ptp(got[0]),
                ),
                Mistake(
                    "uniform-heights",
                    "Your heights lie between 0 and 1, so there are no hollows. `rng.random` is uniform: "
                    "use `rng.standard_normal`.",
                    when=lambda got: laws.distribution(got[1], lambda u: np.clip(u, 0, 1)),
                ),
                Mistake(
                    "length-ignored",
                    "Your centres lie between 0 and 1. Spread them from 0 to `length`.",
                    when=lambda got: laws.distribution(got[0], lambda u: np.clip(u, 0, 1)),
                ),
            ],
        ),
        Function(
            "06.paths",
            "add_bumps",
            marks=2,
            section="ch08-bumps",
            cases=_sum_cases,
            answer=_paths,
            by_hand=True,
            mistakes=[
                Mistake(
                    "half-in-exponent",
                    "Your bump is exp(−d²/2a²), as in the normal density. This one has no 2: exp(−(d/a)²).",
                    lambda x, centres, heights, width: _paths(x, centres, heights, width * 2**0.5),
                ),
                Mistake(
                    "width-not-squared",
                    "You divide d² by the width. Divide first and then square, so that the units cancel.",
                    lambda x, centres, heights, width: _paths(x, centres, heights, width**0.5),
                ),
                Mistake(
                    "mean-of-bumps",
                    "You average the bumps. A path is their sum.",
                    lambda right, centres: right / centres.shape[1],
                ),
            ],
        ),
        Function(
            "06.sieve",
            "fits",
            marks=2,
            section="ch08-rejection",
            cases=_sieve_cases,
            answer=lambda at_sites, values, tolerance: _within(np.subtract(at_sites, values), tolerance),
            by_hand=True,
            mistakes=[
                Mistake(
                    "no-absolute-value",
                    "You keep paths that are far too low. Test the absolute value of the miss.",
                    lambda at_sites, values, tolerance: _within((at_sites - values).clip(0), tolerance),
                ),
                Mistake(
                    "any-site",
                    "You keep a path that is close at any one site. It must be close at all of them.",
                    lambda at_sites, values, tolerance: abs(at_sites - values).min(axis=1) <= tolerance,
                ),
                Mistake(
                    "mean-miss",
                    "You test the average miss, so a good site can excuse a bad one. Test each site.",
                    lambda at_sites, values, tolerance: abs(at_sites - values).mean(axis=1) <= tolerance,
                ),
            ],
        ),
        Function(
            "06.summary",
            "mean_and_spread",
            marks=2,
            parts={"the mean": 1, "the deviation": 1},
            section="ch08-rejection",
            cases=_path_cases,
            answer=_summary,
            by_hand=True,
            mistakes=[
                Mistake(
                    "variance-for-deviation",
                    "Your second array is the variance. Take its square root.",
                    lambda right: (right[0], right[1] ** 2),
                ),
                Mistake(
                    "divided-by-count",
                    "NumPy divides by N unless told otherwise. Pass `ddof=1` to divide by N − 1.",
                    lambda right, paths: (right[0], np.std(paths, axis=0)),
                ),
                Mistake(
                    "along-each-path",
                    "You have one number for each path. Average across the paths, for each position.",
                    lambda paths: _summary(paths.T),
                ),
            ],
        ),
        Function(
            "06.risk",
            "chance_above",
            marks=2,
            section="ch08-rejection",
            cases=_path_cases,
            answer=lambda paths, level: sum(max(path) > level for path in paths) / len(paths),
            by_hand=True,
            mistakes=[
                Mistake(
                    "share-of-points",
                    "That is the share of all points above the level. One point is enough to count its path.",
                    lambda paths, level: np.mean(paths > level),
                ),
                Mistake(
                    "worst-position",
                    "That is the chance at the worst single position. Paths can cross in different places: "
                    "look along each path first.",
                    lambda paths, level: np.mean(paths > level, axis=0).max(),
                ),
                Mistake(
                    "hollows-counted",
                    "You count deep hollows too. Only a rise grounds the barge: take no absolute value.",
                    lambda paths, level: np.mean(np.linalg.norm(paths, np.inf, axis=1) > level),
                ),
            ],
        ),
        Function(
            "06.covariance",
            "bump_covariance",
            marks=2,
            section="ch08-covariance",
            cases=_kriging_cases,
            answer=_covariance,
            by_hand=True,
            allow=(),
            mistakes=[
                Mistake(
                    "shape-of-one-bump",
                    "Your covariance falls off as one bump does. It is wider: exp(−h²/2a²).",
                    lambda right, width, density: right**2 / _model(width, density).sill,
                ),
                Mistake(
                    "correlation",
                    "That is the correlation. Multiply it by the variance, C(0).",
                    lambda right, width, density: right / _model(width, density).sill,
                ),
                Mistake(
                    "variance-of-our-channel",
                    "Your C(0) is always that of our channel. Compute it from `width` and `density`.",
                    when=lambda got, right, width, density: np.allclose(
                        got / _model(100, 0.1).sill, right / _model(width, density).sill, rtol=1e-3
                    ),
                ),
            ],
        ),
        Function(
            "06.rate",
            "acceptance_rate",
            marks=2,
            section="ch08-cost",
            cases=_kriging_cases,
            answer=_chance,
            by_hand=True,
            mistakes=[
                Mistake(
                    "half-the-window",
                    "A path may miss on either side, so each window is 2ε wide, and not ε.",
                    lambda right, values: right / 2 ** len(values),
                ),
                Mistake(
                    "one-window",
                    "There is a window at each of the n sites: raise 2ε to the power n.",
                    lambda right, values, tolerance: right / (2 * tolerance) ** (len(values) - 1),
                ),
                Mistake(
                    "one-factor-of-two-pi",
                    "The density has a factor 2π for each site: raise it to the power n, under the root.",
                    lambda right, values: right * (2 * np.pi) ** ((len(values) - 1) / 2),
                ),
                Mistake(
                    "independent-sites",
                    "You treat the sites as independent. Use the whole matrix, and not just its diagonal.",
                    lambda covariance, values, tolerance: _chance(
                        np.diag(covariance.diagonal()), values, tolerance
                    ),
                ),
            ],
        ),
        Value(
            "06.budget",
            "trials_needed",
            marks=1,
            section="ch08-cost",
            answer=_trials,
            rtol=1e-3,
            mistakes=[
                Mistake(
                    "for-one-path",
                    "That many trials would keep one path. You need 200.",
                    lambda right: right / 200,
                ),
            ],
        ),
        Function(
            "06.kriging",
            "krige_bumps",
            marks=3,
            parts={"the estimates": 2, "the variances": 1},
            section="ch08-kriging",
            cases=_kriging_cases,
            answer=_kriged,
            by_hand=True,
            mistakes=[
                Mistake(
                    "variance-explained",
                    "Your variance is the part that the data explain. Subtract it from C(0).",
                    lambda right, width, density: (right[0], _model(width, density).sill - right[1]),
                ),
                Mistake(
                    "deviation-for-variance",
                    "Your second array holds standard deviations. Return the variances.",
                    lambda right: (right[0], np.sqrt(right[1])),
                ),
                Mistake(
                    "weights-sum-to-one",
                    "You rescaled the weights to sum to 1. Leave them as they are: the mean is known, and "
                    "far from the data the estimate should return to it.",
                    when=lambda got, right, sites, targets, width, density: np.allclose(
                        got[0] * _kriged(sites, np.ones(len(sites)), targets, width, density)[0], right[0]
                    ),
                ),
            ],
        ),
    ],
)
