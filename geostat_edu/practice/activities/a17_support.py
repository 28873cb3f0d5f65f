"""Mean variograms, and what they say about the samples and blocks of a quarry."""

from typing import Any

import numpy as np

import geostat_edu as ge
from geostat_edu import support
from geostat_edu._inputs import Array
from geostat_edu.practice import Assignment, Function, Mistake, Value
from geostat_edu.support import Point, Rectangle, Segment

Case = dict[str, Any]


def _model(rng: np.random.Generator) -> ge.Model:
    nugget, sill, scale = rng.uniform([1, 1.2, 25], [2, 2.2, 45]).round(2).tolist()
    return ge.Nugget(nugget) + ge.Spherical(sill, scale)


def _quarry(rng: np.random.Generator) -> Case:
    """A bench 192 m square in cells of 2 m, and the mean of three random samples in each 16 m block."""
    model, axis = _model(rng), np.arange(1.0, 192, 2)
    silica = 8 + ge.simulate(ge.Grid(axis, axis), model, count=1, seed=rng, method="fft")[0]
    rows, columns = 8 * np.indices((12, 12))[..., None] + rng.integers(8, size=(2, 12, 12, 3))
    assays = silica[rows, columns].mean(axis=-1).round(2)
    return {
        "model": model,
        "silica": silica,
        "assays": assays,
        "limit": round(float(np.quantile(assays, 0.3)), 2) + 0.005,
    }


def _point_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for few, many in [(2, 3), (1, 6), (5, 9)]:
        a, b = rng.uniform(0, 25, (few, 2)).round(2), rng.uniform(0, 25, (many, 2)).round(2)
        cases.append({"a": a, "b": b, "samples": a, "block": b, "model": _model(rng)})
    return cases


def _pair_cases(rng: np.random.Generator) -> list[Case]:
    cases = _point_cases(rng)
    return [*cases, cases[0] | {"a": cases[0]["b"]}]


def _line_cases(rng: np.random.Generator) -> list[Case]:
    models = [
        ge.Linear(round(rng.uniform(0.5, 2), 2)),
        _model(rng),
        ge.Power(0.3, round(rng.uniform(0.5, 0.9), 2)),
    ]
    lengths = rng.uniform([3, 50, 10], [9, 70, 20]).round(2).tolist()
    return [
        {"length": length, "spacing": length, "n": int(rng.integers(3, 9)), "model": model}
        for length, model in zip(lengths, models, strict=True)
    ]


def _designs(n: int, spacing: float, model: ge.Model) -> tuple[float, float, float]:
    line = Segment((0,), (n * spacing,))
    random, stratified = (support.sampling_variance(model, line, int(n), d) for d in ("random", "stratified"))
    return random, stratified, support.sampling_variance(model, Segment((0,), (spacing,)), 1) / n


def _raster_cases(rng: np.random.Generator) -> list[Case]:
    return [
        {"raster": rng.uniform(2, 14, shape).round(2), "side": side}
        for shape, side in [((2, 4), 2), ((6, 12), 3)]
    ]


def _spreads(raster: Array, side: int) -> tuple[float, float]:
    means = ge.transitive.regularise(raster, side)[side - 1 :: side, side - 1 :: side]
    return float(np.var(raster) - means.var()), float(means.var())


def _with_one_fewer(right: tuple[float, float], raster: Array, side: int) -> tuple[float, float]:
    return right[0] / (1 - 1 / side**2), right[1] / (1 - side**2 / raster.size)


def _forecast(model: ge.Model, assays: Array, limit: float, samples: float = 3) -> Array:
    block = Rectangle(16, 16)
    noise = support.sampling_variance(model, block, (1, 1), "random") / samples
    slope = 1 / (1 + noise / support.dispersion_variance(model, block, Rectangle(192, 192)))
    return np.array(
        [slope, np.average([assays[assays < limit].mean(), assays.mean()], weights=[slope, 1 - slope])]
    )


def _forecasts_well(got: Array, right: Array, model: ge.Model, assays: Array, limit: float) -> bool:
    """Also allows for the assays' own mean, which takes one part in 144 of the variance of their errors."""
    return bool(
        np.allclose(got, right, rtol=1e-5, atol=0)
        or np.allclose(got, _forecast(model, assays, limit, 3 / (1 - 1 / assays.size)), rtol=1e-5, atol=0)
    )


def _from_the_assays(got: Array, model: ge.Model, assays: Array) -> bool:
    blocks = support.dispersion_variance(model, Rectangle(16, 16), Rectangle(192, 192))
    return any(np.isclose(got[0] * assays.var(ddof=fewer), blocks) for fewer in (0, 1))


def _wijs_cases(rng: np.random.Generator) -> list[Case]:
    return [
        {
            "alpha": round(rng.uniform(0.02, 0.3), 3),
            "small": tuple(rng.uniform(0.2, 1, 2).round(2).tolist()),
            "large": tuple(rng.uniform(20, 300, 2).round().tolist()),
        }
        for _ in range(3)
    ]


def _wijs(alpha: float, small: tuple[float, float], large: tuple[float, float]) -> float:
    return support.dispersion_variance(ge.DeWijs(alpha), *(Segment((-a,), (b,)) for a, b in (small, large)))


ASSIGNMENT = Assignment(
    "17-support",
    title="Support and estimation variance",
    minutes=100,
    data=_quarry,
    questions=[
        Function(
            "17.mean",
            "mean_gamma",
            marks=2,
            section="ch21-extension",
            cases=_pair_cases,
            by_hand=True,
            answer=lambda a, b, model: support.mean_variogram(model, a, b),
            mistakes=[
                Mistake(
                    "gamma-of-the-mean",
                    "You averaged the distances and then applied γ. The variogram is curved, so apply it to "
                    "each pair first.",
                    lambda a, b, model: model(support.mean_variogram(ge.Linear(1), a, b)),
                ),
                Mistake(
                    "zeros-left-out",
                    "You left out the pairs of a point with itself. Unlike in an experimental variogram "
                    "they count here, with γ(0) = 0.",
                    lambda right, a, b, model: right / np.mean(model.between(a, b) > 0),
                ),
            ],
        ),
        Function(
            "17.extension",
            "extension_variance",
            marks=3,
            section="ch21-extension",
            cases=_point_cases,
            by_hand=True,
            answer=lambda samples, block, model: support.extension_variance(model, samples, block),
            mistakes=[
                Mistake(
                    "block-term-lost",
                    "The term γ̄(V, V) is missing. What varies inside the block is averaged away, so it "
                    "must be subtracted.",
                    lambda right, block, model: right + support.mean_variogram(model, block),
                ),
                Mistake(
                    "sample-term-lost",
                    "The term γ̄(v, v) is missing. It is zero for one point only; several samples average "
                    "out some of the variation.",
                    lambda right, samples, model: right + support.mean_variogram(model, samples),
                ),
                Mistake(
                    "no-factor-two",
                    "The pairs between the samples and the block come in both orders, so that term counts "
                    "twice.",
                    lambda right, samples, block, model: (
                        right - support.mean_variogram(model, samples, block)
                    ),
                ),
            ],
        ),
        Function(
            "17.auxiliary",
            "chi_and_f",
            marks=3,
            parts={"χ": 1, "F": 2},
            section="ch21-auxiliary",
            cases=_line_cases,
            rtol=2e-3,
            by_hand=True,
            answer=lambda length, model: (
                support.auxiliary_chi(model, length),
                support.auxiliary_f(model, length),
            ),
            mistakes=[
                Mistake(
                    "half-of-f",
                    "Your F is half what it should be. The weights (l − h) add up to l²/2, so the factor in "
                    "front is 2/l².",
                    lambda right: (right[0], right[1] / 2),
                ),
                Mistake(
                    "lags-count-equally",
                    "Your F equals χ. Within a segment, short lags are commoner than long ones: weight each "
                    "by l − h.",
                    lambda right: (right[0], right[0]),
                ),
            ],
        ),
        Function(
            "17.designs",
            "design_variances",
            marks=3,
            parts={"random": 1, "stratified": 1, "regular": 1},
            section="ch21-designs",
            cases=_line_cases,
            answer=_designs,
            rtol=1e-2,
            by_hand=True,
            mistakes=[
                Mistake(
                    "sample-at-the-end",
                    "A sample at the centre sees two half cells, so its mean variogram is χ(a/2). With χ(a) "
                    "it sits at the cell's end.",
                    lambda right, n, spacing, model: (
                        *right[:2],
                        support.extension_variance(model, Point((0,)), Segment((0,), (spacing,))) / n,
                    ),
                    section="ch21-auxiliary",
                ),
                Mistake(
                    "one-sample",
                    "Those are the variances of one sample's error. The mean of n uncorrelated errors has n "
                    "times less.",
                    lambda right, n: tuple(n * variance for variance in right),
                ),
            ],
        ),
        Function(
            "17.spreads",
            "within_and_between",
            marks=2,
            parts={"within": 1, "between": 1},
            section="ch21-dispersion",
            cases=_raster_cases,
            answer=_spreads,
            by_hand=True,
            mistakes=[
                Mistake(
                    "one-fewer",
                    "You divided by one less than the number of values. A dispersion variance describes the "
                    "whole set, so divide by the number itself: only then do the two add up.",
                    _with_one_fewer,
                ),
                Mistake(
                    "swapped",
                    "The two are the wrong way round: the variance within the blocks comes first.",
                    lambda right: right[::-1],
                ),
            ],
        ),
        Value(
            "17.forecast",
            "forecast",
            marks=3,
            section="ch21-selection",
            rtol=1e-5,
            answer=lambda model, assays, limit: _forecast(model, assays, limit),
            accept=_forecasts_well,
            mistakes=[
                Mistake(
                    "one-sample",
                    "That is the slope for one sample a block. Each assay is the mean of three, so its "
                    "variance about the block's grade is three times less.",
                    lambda model, assays, limit: _forecast(model, assays, limit, 1),
                ),
                Mistake(
                    "variance-of-the-assays",
                    "You divided by the variance of this bench's assays. The question asks for the one that"
                    " the model predicts: that of the blocks, plus that of an assay's error.",
                    when=_from_the_assays,
                ),
                Mistake(
                    "wrong-blocks",
                    "Your slope is right, but the glassworks wants low silica: the blocks sent are those "
                    "below the limit.",
                    lambda right, assays, limit: np.array(
                        [right[0], assays.mean() + right[0] * (assays[assays > limit].mean() - assays.mean())]
                    ),
                ),
                Mistake(
                    "towards-zero",
                    "You multiplied the assays by the slope, which pulls them towards zero. It is their "
                    "departure from the mean that shrinks.",
                    lambda right, assays: right - [0, (1 - right[0]) * assays.mean()],
                ),
            ],
        ),
        Function(
            "17.de-wijs",
            "wijs_dispersion",
            marks=2,
            section="ch21-de-wijs",
            cases=_wijs_cases,
            answer=_wijs,
            rtol=5e-3,
            by_hand=True,
            mistakes=[
                Mistake(
                    "no-three",
                    "The model is 3α ln h. The factor is α alone only for a ratio of volumes.",
                    lambda right: right / 3,
                ),
                Mistake(
                    "base-ten",
                    "The model uses the natural logarithm, `np.log`, and not `np.log10`.",
                    lambda right: right / np.log(10),
                ),
                Mistake(
                    "ratio-of-areas",
                    "You compared the areas. Under this model a support acts through its linear equivalent, "
                    "which is a length.",
                    lambda alpha, small, large: _wijs(
                        alpha, (0, small[0] * small[1]), (0, large[0] * large[1])
                    ),
                ),
            ],
        ),
    ],
)
