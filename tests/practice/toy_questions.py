"""An instructor's own assignment, with a question of each kind."""

import numpy as np

import geostat_edu as ge
from geostat_edu.practice import Assignment, Choice, Function, Mistake, Value, fresh_generator, laws


def samples(rng):
    return [{"values": rng.normal(3, 1, count), "kept_back": 1} for count in (4, 7)]


def wave(x):
    return np.sin(x)


ASSIGNMENT = Assignment(
    "toy-example",
    title="A toy",
    data=lambda rng: {"heights": rng.normal(100, 5, 20), "_truth": 100.0},
    questions=[
        Function(
            "toy.mean",
            "mean",
            marks=1,
            section="ch02",
            cases=samples,
            answer=lambda values: np.mean(values),
            mistakes=[Mistake("sum", "Divide by the count.", lambda right, values: right * len(values))],
        ),
        Function(
            "toy.moments",
            "moments",
            marks=3,
            section="ch02",
            cases=samples,
            parts={"centred": 1, "variance": 2},
            answer=lambda values: (values - np.mean(values), np.var(values)),
        ),
        Value("toy.level", "level", marks=1, section="ch02", answer=lambda heights: heights.mean()),
        Value(
            "toy.relief",
            "relief",
            marks=2,
            section="Lecture 3",
            answer=lambda heights: heights.max() - heights.mean(),
        ),
        Choice(
            "toy.bounded",
            "bounded",
            marks=2,
            section="ch06",
            options=["yes", "no"],
            answer={"power": "no", "cubic": "yes"},
            parts={"power": 1, "cubic": 1},
        ),
        Choice(
            "toy.smooth",
            "smooth",
            marks=1,
            section="ch06",
            options=["cubic", "gaussian", "linear"],
            answer={"cubic", "gaussian"},
            mistakes=[Mistake("one", "There is another.", lambda: {"gaussian"})],
        ),
        Function(
            "toy.covariance",
            "covariance",
            marks=1,
            section="ch06",
            by_hand=True,
            allow=(),
            cases=lambda rng: [
                {"model": ge.Nugget(1) + ge.Spherical(2, 5), "h": rng.uniform(0, 6, 5), "f": wave}
            ],
            answer=lambda model, h, f: model.covariance(h) + f(h),
        ),
        Function(
            "toy.noise",
            "noise",
            marks=1,
            section="ch03",
            repeats=300,
            cases=lambda rng: [{"variance": rng.uniform(4, 9), "rng": fresh_generator(rng)}],
            answer=lambda variance, rng: rng.normal(0, variance**0.5, 3),
            law=lambda got, variance: laws.gaussian(got, 0, variance * np.eye(3)),
            mistakes=[
                Mistake(
                    "no-root",
                    "Take the root.",
                    when=lambda got, variance: laws.standard_normal(got / variance),
                )
            ],
        ),
    ],
)
