"""What the activities on the experimental variogram share."""

import numpy as np

import geostat_edu as ge
from geostat_edu._inputs import Array

NO_HALF = "The ½ is missing, so your values are twice too large. γ is half the mean squared difference."
PAIRS_TWICE = "Each pair is counted twice, as (i, j) and as (j, i). Keep only j > i."
SITE_WITH_ITSELF = (
    "Each site is paired with itself, at no distance and with no difference, which drags the first class "
    "towards zero. Leave out the diagonal: keep only j > i."
)


def full_table(sites: Array, values: Array, lag: float, classes: int) -> tuple[Array, Array, Array]:
    """The engine's counts, distances and γ, with a row for the empty classes too."""
    found = ge.experimental_variogram(sites, values, lag, lag * classes)
    pairs, (distance, gamma) = np.zeros(classes, int), np.full((2, classes), np.nan)
    rows = found.classes - 1
    pairs[rows], distance[rows], gamma[rows] = found.pairs, found.distance, found.gamma
    return pairs, distance, gamma


def with_diagonal(table: tuple[Array, ...], count: int) -> tuple[Array, ...]:
    """A table of counts and means, after `count` zeros have joined its first class."""
    pairs = table[0] + count * (np.arange(len(table[0])) == 0)
    return (pairs, *(means * table[0] / np.maximum(pairs, 1) for means in table[1:]))
