"""The experimental variogram of eleven sites, from the distance matrix to the table."""

from typing import Any

import numpy as np
from scipy.spatial.distance import cdist, squareform

import geostat_edu as ge
from geostat_edu._inputs import Array
from geostat_edu.practice import Assignment, Choice, Function, Mistake, Value

from ._variogram_tables import NO_HALF, PAIRS_TWICE, SITE_WITH_ITSELF, full_table, with_diagonal

Case = dict[str, Any]


def _two_fields(rng: np.random.Generator, count: int) -> Case:
    """Sites in two plots 20 m square and 80 m apart, so that no pair is from 30 to 60 m long."""
    sites = rng.uniform(0, 20, (count, 2)) + np.outer(np.arange(count) % 2, [80, 0])
    sites[2] = sites[0] + rng.uniform(1, 4, 2) * np.sign(10 - sites[0])
    return {"sites": sites.round(2), "values": (rng.normal(40, 4, count) + sites[:, 0] / 10).round(2)}


def _table_cases(rng: np.random.Generator) -> list[Case]:
    edge = {"sites": np.array([[0.0, 0], [3, 4], [3, 0], [15, 5]]), "values": rng.uniform(0, 9, 4).round(2)}
    return [edge | {"lag": 5.0, "classes": 5}, _two_fields(rng, 12) | {"lag": 12.5, "classes": 7}]


def _pair_cases(rng: np.random.Generator) -> list[Case]:
    """One pair of the second matrix is zero, as for two sites with the same value."""
    entries = [rng.uniform(1, 50, count).round(1) for count in (6, 21)]
    entries[1][8] = 0
    return [{"matrix": squareform(pairs)} for pairs in entries]


def _class_cases(rng: np.random.Generator) -> list[Case]:
    lags = rng.choice([4.0, 5.0, 8.0, 20.0, 25.0], 2, replace=False)
    return [
        {"h": lag * np.append([0.25, 1, 1.25], rng.uniform(1, 9, more).round(2)), "lag": lag}
        for lag, more in zip(lags, (2, 8), strict=True)
    ]


def _cressie(differences: Array) -> float:
    """Lay the pairs out far from one another, so that they alone make the first class."""
    sites = np.add.outer(10 * np.arange(len(differences)), [0, 1]).ravel()
    values = np.outer(differences, [0, 1]).ravel()
    return ge.experimental_variogram(sites, values, 2, 2, estimator="cressie").gamma[0]


def _typical_change(sites: Array, values: Array) -> float:
    return np.sqrt(2 * ge.experimental_variogram(sites, values, 15, 15).gamma[0])


_CHANGES = {"raised": "same", "doubled": "times 4", "negated": "same", "turned": "same", "one typo": "other"}

ASSIGNMENT = Assignment(
    "03-variogram-by-hand",
    title="A variogram by hand",
    minutes=75,
    data=lambda rng: _two_fields(rng, 14),
    questions=[
        Function(
            "03.distances",
            "distance_matrix",
            marks=2,
            section="ch05-cloud",
            cases=lambda rng: [{"sites": rng.uniform(0, 50, (n, 2)).round(1)} for n in (3, 7)],
            answer=lambda sites: ge.Linear(1).between(sites),
            by_hand=True,
            allow=(),
            mistakes=[
                Mistake(
                    "no-root", "These are squared distances. Take the square root.", lambda right: right**2
                ),
                Mistake(
                    "city-blocks",
                    "You added |Δx| and |Δy|. A straight line has length √(Δx² + Δy²).",
                    lambda sites: cdist(sites, sites, "cityblock"),
                ),
            ],
        ),
        Function(
            "03.half-squares",
            "half_squares",
            marks=2,
            section="ch05-cloud",
            cases=lambda rng: [{"values": rng.uniform(20, 60, n).round(1)} for n in (3, 7)],
            answer=lambda values: ge.Linear(0.5**0.5).between(values) ** 2,
            by_hand=True,
            allow=(),
            mistakes=[
                Mistake("no-half", NO_HALF, lambda right: 2 * right, section="ch05-traps"),
                Mistake(
                    "half-inside-the-square",
                    "You halved the difference and then squared it, which divides by 4. Square first.",
                    lambda right: right / 2,
                ),
            ],
        ),
        Function(
            "03.pairs",
            "each_pair",
            marks=2,
            section="ch05-traps",
            cases=_pair_cases,
            answer=lambda matrix: squareform(matrix, checks=False),
            by_hand=True,
            mistakes=[
                Mistake("pairs-twice", PAIRS_TWICE, lambda matrix: matrix[np.eye(len(matrix)) == 0]),
                Mistake(
                    "all-but-the-zeros",
                    "Keeping the entries above zero counts each pair twice, and loses a pair whose values "
                    "are equal. Choose the entries by their position: keep only j > i.",
                    lambda matrix: matrix[matrix > 0],
                ),
                Mistake(
                    "zeros-dropped",
                    "Two sites with the same value are still a pair, and their zero belongs in the mean. "
                    "Choose the entries by their position, and not by their value.",
                    lambda right: right[right > 0],
                ),
                Mistake(
                    "site-with-itself", SITE_WITH_ITSELF, lambda matrix: matrix[np.tri(len(matrix)).T > 0]
                ),
                Mistake(
                    "lower-triangle",
                    "You have each pair once, but in another order. Read the rows above the diagonal: "
                    "(0, 1), (0, 2), (0, 3) and so on.",
                    lambda matrix: matrix[np.tri(len(matrix), k=-1) > 0],
                ),
            ],
        ),
        Function(
            "03.classes",
            "class_number",
            marks=2,
            section="ch05-classes",
            cases=_class_cases,
            answer=lambda h, lag: ge.ExperimentalVariogram(h, h, np.ones(len(h), int), lag=lag).classes,
            by_hand=True,
            mistakes=[
                Mistake(
                    "edge-goes-up",
                    "A distance of exactly k·lag belongs to class k, and you put it in the next. "
                    "Round up, instead of rounding down and adding 1.",
                    lambda right, h, lag: right + (h % lag == 0),
                ),
                Mistake(
                    "rounded-down",
                    "You rounded down, so the shortest pairs are in class 0. The first class is number 1: "
                    "round up.",
                    lambda right, h, lag: right - (h % lag > 0),
                ),
            ],
        ),
        Function(
            "03.table",
            "variogram_table",
            marks=4,
            parts={"the counts": 1, "the mean distances": 1, "γ": 2},
            section="ch05-classes",
            cases=_table_cases,
            answer=full_table,
            by_hand=True,
            mistakes=[
                Mistake("no-half", NO_HALF, lambda right: (*right[:2], 2 * right[2]), section="ch05-traps"),
                Mistake(
                    "halved-twice",
                    "Your γ is half what it should be. `half_squares` has already divided by 2: just take "
                    "the mean.",
                    lambda right: (*right[:2], right[2] / 2),
                ),
                Mistake(
                    "pairs-twice", PAIRS_TWICE, lambda right: (2 * right[0], *right[1:]), section="ch05-traps"
                ),
                Mistake(
                    "site-with-itself",
                    SITE_WITH_ITSELF,
                    lambda right, values: with_diagonal(right, len(values)),
                    section="ch05-traps",
                ),
                Mistake(
                    "classes-from-zero",
                    "Your table starts with an empty class 0, so every row is one place late. "
                    "The classes run from 1 to `classes`.",
                    lambda right: tuple(
                        np.append(first, column[:-1])
                        for first, column in zip((0, np.nan, np.nan), right, strict=True)
                    ),
                ),
                Mistake(
                    "zero-for-empty",
                    "An empty class has no estimate, so give it `np.nan`. A zero would claim perfect "
                    "agreement.",
                    lambda right: tuple(map(np.nan_to_num, right)),
                ),
                Mistake(
                    "middle-of-the-class",
                    "Your distances are the middles of the classes. Give the mean distance of each class's "
                    "pairs.",
                    when=lambda got, lag: np.nanmax(abs(got[1] / lag % 1 - 0.5)) < 1e-9,
                ),
            ],
        ),
        Choice(
            "03.what-changes",
            "what_changes",
            marks=2,
            parts=dict.fromkeys(_CHANGES, 0.4),
            section="ch05-intrinsic",
            options=["same", "times 2", "times 4", "other"],
            answer=_CHANGES,
            mistakes=[
                Mistake(
                    "gamma-in-the-unit-of-z",
                    "γ is made of squares: its unit is the square of the variable's.",
                    when=lambda got: got["doubled"] == "times 2",
                ),
            ],
        ),
        Function(
            "03.robust",
            "cressie_hawkins",
            marks=2,
            section="ch05-robust",
            cases=lambda rng: [
                {"differences": rng.uniform(1, 9, n).round(1) * (-1) ** np.arange(n)} for n in (3, 20)
            ],
            answer=_cressie,
            by_hand=True,
            mistakes=[
                Mistake("no-half", NO_HALF, lambda right: 2 * right),
                Mistake(
                    "no-correction",
                    "The divisor 0.457 + 0.494/N is missing. Without it the estimate is less than half of γ.",
                    lambda right, differences: right * (0.457 + 0.494 / len(differences)),
                ),
                Mistake(
                    "times-the-correction",
                    "You multiplied by 0.457 + 0.494/N instead of dividing. `a / 2 * b` multiplies by b: "
                    "write `a / (2 * b)`.",
                    lambda right, differences: right * (0.457 + 0.494 / len(differences)) ** 2,
                ),
                Mistake(
                    "power-inside-the-mean",
                    "Take the mean of the square roots first, and the fourth power of that mean. "
                    "The other way round, the squares come back and nothing is robust.",
                    lambda right, differences: (
                        right * np.mean(differences**2) / np.mean(abs(differences) ** 0.5) ** 4
                    ),
                ),
            ],
        ),
        Value(
            "03.typical-change",
            "typical_change",
            marks=2,
            section="ch05-intrinsic",
            answer=_typical_change,
            mistakes=[
                Mistake(
                    "root-of-gamma",
                    "That is √γ. The mean squared difference is 2γ: undo the half before you take the root.",
                    lambda right: right / np.sqrt(2),
                ),
                Mistake(
                    "gamma-itself",
                    "That is γ, in cm². The question asks for a difference, in cm.",
                    lambda right: right**2 / 2,
                ),
            ],
        ),
    ],
)
