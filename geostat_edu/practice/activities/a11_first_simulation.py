"""A simulator built by Cholesky's method, and the variogram of its draws."""

from typing import Any

import numpy as np

import geostat_edu as ge
from geostat_edu._inputs import Array
from geostat_edu.practice import Assignment, Choice, Function, Mistake, Value, fresh_generator, laws
from geostat_edu.simulation._cholesky import lower_factor

Case = dict[str, Any]


def _seam(rng: np.random.Generator) -> Case:
    mean, sill = rng.uniform([190, 500], [220, 900]).round().tolist()
    return {"x": np.arange(501.0), "mean": mean, "sill": sill, "noise": rng.standard_normal((20, 501))}


def _positions(rng: np.random.Generator, count: int) -> Array:
    """Unevenly spaced, with the first two close together and the last more than 100 m from the first."""
    return np.cumsum(rng.uniform(15, 30, count) * np.where(np.arange(count) == count - 1, 7, 1)).round()


def _line_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for count in (3, 6):
        x = _positions(rng, count)
        sill, reach, slope, exponent = rng.uniform([4, 70, 0.2, 0.5], [9, 100, 0.8, 1.5]).round(1).tolist()
        cases.append(
            {
                "x": x,
                "sill": sill,
                "reach": reach,
                "model": ge.Power(slope, exponent),
                "covariance": _covariance(x, sill, reach),
                "noise": rng.standard_normal(count).round(2),
            }
        )
    return cases


def _draw_cases(rng: np.random.Generator) -> list[Case]:
    case = _line_cases(rng)[1]
    return [case | {"mean": round(rng.uniform(20, 40), 1), "count": 1500, "rng": fresh_generator(rng)}]


def _path_cases(rng: np.random.Generator) -> list[Case]:
    return [
        {"paths": rng.normal(10, 2, shape).round(1), "steps": steps}
        for shape, steps in [((2, 5), 3), ((4, 30), 8)]
    ]


def _run_cases(rng: np.random.Generator) -> list[Case]:
    """Runs at the start, at the end, nowhere and everywhere; and a value equal to the level."""
    patterns = [["1101110", "0000000", "0110111"], ["111011001", "111111111", "001=11100", "010101010"]]
    cases: list[Case] = []
    for rows in patterns:
        level = float(rng.integers(150, 200))
        signs = np.array([[{"1": -1, "0": 1, "=": 0}[mark] for mark in row] for row in rows])
        signs = np.vstack([signs, rng.choice([-1, 1], (2 * len(cases) * 8, signs.shape[1]), p=[0.6, 0.4])])
        cases.append({"paths": level + signs * rng.integers(1, 30, signs.shape), "level": level})
    return cases


def _covariance(x: Array, sill: float, reach: float) -> Array:
    return ge.BoundedLinear(sill, reach).covariance_between(x)


def _variograms(paths: Array, steps: int) -> Array:
    paths = np.asarray(paths)
    pairs = [zip(paths.T, paths.T[k:], strict=False) for k in range(1, steps + 1)]
    # The variance of two values, with n − 1 below the line, is half their squared difference.
    return np.transpose([np.var(list(pair), axis=1, ddof=1).mean(axis=0) for pair in pairs])


def _extremes(x: Array, sill: float, noise: Array) -> Array:
    paths = noise @ lower_factor(ge.BoundedLinear(sill, 100), x[:, None]).T
    return np.quantile(np.var([paths[:, 100:], paths[:, :-100]], axis=0, ddof=1).mean(axis=1), [0, 1])


def _longest(paths: Array, level: float) -> Array:
    marks = ["".join(row) for row in np.where(np.asarray(paths) < level, "x", " ")]
    return np.array([max(map(len, row.split(" "))) for row in marks])


def _increments(x: Array, model: ge.Model) -> Array:
    differences = np.column_stack([-np.ones(len(x)), np.eye(len(x))])
    return -differences @ model.between(np.append(0, x)) @ differences.T


def _has_upper_law(got: Array, x: Array, mean: float, sill: float, reach: float) -> Any:
    factor = np.linalg.cholesky(_covariance(x, sill, reach))
    return laws.gaussian(got, mean, factor.T @ factor)


def _has_mixed_mean(got: Array, x: Array, mean: float, sill: float, reach: float) -> Any:
    covariance = _covariance(x, sill, reach)
    return laws.gaussian(got - mean * np.linalg.cholesky(covariance).sum(axis=1), 0, covariance)


def _without_mean_difference(right: Array, paths: Array, steps: int) -> Array:
    means = [np.mean(paths[:, k:] - paths[:, :-k], axis=1) for k in range(1, steps + 1)]
    return right - np.transpose(means) ** 2 / 2


_UPPER = (
    "You multiplied the noise by the upper factor Lᵀ, which gives the covariance LᵀL and not LLᵀ. "
    "SciPy's `cholesky` needs `lower=True`; and for draws in rows, the product is `noise @ L.T`."
)
_METHODS = {"wells": "cholesky", "raster": "fft", "mesh": "turning_bands"}

ASSIGNMENT = Assignment(
    "11-first-simulation",
    title="A first simulation",
    minutes=90,
    data=_seam,
    questions=[
        Function(
            "11.covariance",
            "covariance_matrix",
            marks=3,
            section="ch18-cholesky",
            cases=_line_cases,
            answer=_covariance,
            by_hand=True,
            allow=(),
            mistakes=[
                Mistake(
                    "gamma-for-covariance",
                    "That is the matrix of γ, with zeros on its diagonal. The covariance is sill − γ.",
                    lambda right, sill: sill - right,
                ),
                Mistake(
                    "no-sill",
                    "Your covariance goes on falling below zero. Beyond `reach` γ stays at the sill, "
                    "so the covariance stays at 0.",
                    when=lambda got, right: got.min() < 0 and np.allclose(got.clip(0), right),
                ),
                Mistake(
                    "signed-differences",
                    "Half of your matrix is right, but it is not symmetric. A distance is the absolute value "
                    "of a difference.",
                    when=lambda got, right: (
                        not np.allclose(got, got.T) and np.allclose(np.minimum(got, got.T), right)
                    ),
                ),
                Mistake(
                    "correlation",
                    "That is the correlation matrix. The diagonal should hold the variance, which is the "
                    "sill.",
                    lambda right, sill: right / sill,
                ),
            ],
        ),
        Function(
            "11.mix",
            "mix",
            marks=2,
            section="ch18-cholesky",
            cases=_line_cases,
            answer=lambda covariance, noise: np.inner(noise, np.linalg.cholesky(covariance)),
            by_hand=True,
            mistakes=[
                Mistake(
                    "upper-factor", _UPPER, lambda covariance, noise: noise @ np.linalg.cholesky(covariance)
                ),
                Mistake(
                    "no-factor",
                    "You multiplied by Σ itself, which gives the covariance Σ². Use its Cholesky factor.",
                    lambda covariance, noise: covariance @ noise,
                ),
                Mistake(
                    "root-of-each-entry",
                    "`np.sqrt` takes the root of each entry, and that matrix times its transpose is not Σ. "
                    "Use the Cholesky factor.",
                    lambda covariance, noise: np.sqrt(covariance) @ noise,
                ),
            ],
        ),
        Function(
            "11.simulate",
            "simulate_seams",
            marks=3,
            section="ch18-cholesky",
            cases=_draw_cases,
            answer=lambda x, mean, sill, reach, count, rng: ge.simulate(
                x, ge.BoundedLinear(sill, reach), count, rng, mean=mean
            ),
            law=lambda got, x, mean, sill, reach: laws.gaussian(got, mean, _covariance(x, sill, reach)),
            by_hand=True,
            mistakes=[
                Mistake("upper-factor", _UPPER, when=_has_upper_law),
                Mistake(
                    "no-mean",
                    "Your draws vary around 0. Add `mean`, after mixing the noise.",
                    when=lambda got, x, sill, reach: laws.gaussian(got, 0, _covariance(x, sill, reach)),
                ),
                Mistake(
                    "mean-mixed",
                    "You added the mean to the noise, so the factor has mixed it too. Add it afterwards.",
                    when=_has_mixed_mean,
                ),
                Mistake(
                    "one-draw-repeated",
                    "All your rows are the same. Each draw needs fresh noise, from the `rng` that you are "
                    "given.",
                    when=lambda got: bool((got == got[0]).all() and np.ptp(got[0]) > 0),
                ),
            ],
        ),
        Function(
            "11.variograms",
            "path_variograms",
            marks=3,
            section="ch05",
            cases=_path_cases,
            answer=_variograms,
            by_hand=True,
            mistakes=[
                Mistake(
                    "no-half", "The variogram is half the mean squared difference.", lambda right: 2 * right
                ),
                Mistake(
                    "divided-by-points",
                    "You divided by the number of points. At a lag of k steps there are only n − k pairs.",
                    lambda right, paths, steps: right * (1 - np.arange(1, steps + 1) / paths.shape[1]),
                ),
                Mistake(
                    "variance-of-differences",
                    "`np.var` subtracts the mean difference first. The model says that its expectation is 0, "
                    "so average the squared differences as they are.",
                    _without_mean_difference,
                ),
                Mistake(
                    "starts-at-zero",
                    "Your first column is lag 0. The columns should be the lags 1 to `steps`.",
                    lambda right: np.pad(right, [(0, 0), (1, 0)])[:, :-1],
                ),
            ],
        ),
        Value(
            "11.fluctuation",
            "gamma_extremes",
            marks=2,
            section="ch18-cholesky",
            answer=_extremes,
            mistakes=[
                Mistake(
                    "deviation-for-sill",
                    "You passed the square root of the sill. The sill is a variance, and is wanted as it is.",
                    lambda right, sill: right / np.sqrt(sill),
                )
            ],
        ),
        Function(
            "11.thin-stretch",
            "longest_stretch",
            marks=2,
            section="ch18-sensitivity",
            cases=_run_cases,
            answer=_longest,
            by_hand=True,
            mistakes=[
                Mistake(
                    "total",
                    "You counted all the thin points. Count only the longest unbroken run of them.",
                    lambda paths, level: (paths < level).sum(axis=1),
                ),
                Mistake(
                    "equal-counts",
                    "A point exactly at the level is thick enough. Only those strictly below it count.",
                    lambda paths, level: _longest(paths, level + 0.5),
                ),
            ],
        ),
        Function(
            "11.unbounded",
            "increment_covariance",
            marks=2,
            section="ch18-unbounded",
            cases=_line_cases,
            answer=_increments,
            by_hand=True,
            mistakes=[
                Mistake(
                    "halved",
                    "Your matrix is half what it should be. The variance of Z(x) − Z(0) is 2γ(x).",
                    lambda right: right / 2,
                ),
                Mistake(
                    "invented-sill",
                    "This model has no sill to subtract γ from. Use the covariance of the increments from 0.",
                    when=lambda got, x, model: np.ptp(got + model.between(x)) < 1e-9,
                ),
            ],
        ),
        Choice(
            "11.methods",
            "methods",
            marks=1,
            section="ch18-unbounded",
            options=["cholesky", "fft", "turning_bands"],
            answer=_METHODS,
            mistakes=[
                Mistake(
                    "cholesky-too-large",
                    "Cholesky's method stores a number for every pair of points, which is too many beyond a "
                    "few thousand.",
                    when=lambda got: "cholesky" in (got["raster"], got["mesh"]),
                ),
                Mistake(
                    "fft-off-grid",
                    "The FFT needs evenly spaced points.",
                    when=lambda got: "fft" in (got["wells"], got["mesh"]),
                ),
            ],
        ),
    ],
)
