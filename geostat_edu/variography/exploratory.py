"""Two views of the pairs before they are averaged by distance: the cloud and the map."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import cKDTree

from .._inputs import Array, Indices, as_survey, positive
from ._classes import ROUNDING, lag_and_cutoff
from ._pairs import sum_over_pairs

_LARGEST_CLOUD = 10_000_000
_MOST_MAP_STEPS = 200


@dataclass(frozen=True, eq=False)
class VariogramCloud:
    """One entry for each pair: its `distance`, its `gamma` = ½(z_i - z_j)², and its rows `first` <
    `second`.
    """

    distance: Array
    gamma: Array
    first: Indices
    second: Indices


@dataclass(frozen=True, eq=False)
class VariogramMap:
    """γ̂ in square cells of the lag vector, centred on (`x`, `y`).

    `gamma` and `pairs` have shape (len(y), len(x)); `gamma` is NaN in a cell with no pair.
    """

    x: Array
    y: Array
    gamma: Array
    pairs: NDArray[np.int64]


def variogram_cloud(sites: ArrayLike, values: ArrayLike, cutoff: float | None = None) -> VariogramCloud:
    """Half the squared difference of every pair, or of those no further apart than `cutoff`.

    >>> cloud = variogram_cloud([0, 1, 3], [5, 7, 6])
    >>> cloud.distance, cloud.gamma
    (array([1., 3., 2.]), array([2. , 0.5, 0.5]))
    """
    sites, values = as_survey(sites, values)
    if len(sites) < 2:
        raise ValueError("sites holds a single place; a variogram cloud needs at least two sites.")
    reach = np.inf if cutoff is None else positive(cutoff, "cutoff") * (1 + ROUNDING)
    tree = cKDTree(sites)
    count = (tree.count_neighbors(tree, reach) - len(sites)) // 2
    if count > _LARGEST_CLOUD:
        raise ValueError(
            f"This cloud would hold {count:,} pairs, and the limit is {_LARGEST_CLOUD:,}. "
            "Give a shorter cutoff=, or use experimental_variogram, which stores no pair."
        )
    pairs = tree.query_pairs(reach, output_type="ndarray")
    first, second = np.divmod(np.sort(pairs @ [len(sites), 1]), len(sites))
    distance = np.sqrt(sum((axis[first] - axis[second]) ** 2 for axis in sites.T))
    return VariogramCloud(distance, (values[first] - values[second]) ** 2 / 2, first, second)


def variogram_map(
    sites: ArrayLike, values: ArrayLike, lag: float | None = None, cutoff: float | None = None
) -> VariogramMap:
    """The classical estimator for each lag vector: pairs are sorted by (Δx, Δy) into cells of side `lag`.

    The cells are centred on the multiples of `lag` from -cutoff to cutoff (17 × 17 by default). A pair
    appears at h and at -h, so the map is symmetric about its centre, where the pair counts once.
    Elliptic contours show a geometric anisotropy.

    >>> square = [(0, 0), (1, 0), (0, 1), (1, 1)]
    >>> variogram_map(square, [0, 4, 1, 5], lag=1, cutoff=1).gamma
    array([[12.5,  0.5,  4.5],
           [ 8. ,  nan,  8. ],
           [ 4.5,  0.5, 12.5]])
    """
    sites, values = as_survey(sites, values)
    if sites.shape[1] != 2:
        raise ValueError(f"A variogram map needs sites of shape (n, 2), not {sites.shape}.")
    lag, cutoff = lag_and_cutoff(sites, lag, cutoff, classes=8)
    steps = int(cutoff / lag * (1 + ROUNDING))
    if steps > _MOST_MAP_STEPS:
        raise ValueError(f"cutoff is {steps} lags, and a map takes at most {_MOST_MAP_STEPS}. Widen the lag.")
    side = 2 * steps + 1
    scaled = (sites - sites.min(axis=0)) / (lag * (1 + ROUNDING))

    def tally(rows: Indices, columns: Indices) -> Array:
        dx, dy = (axis[rows, None] - axis[columns] for axis in scaled.T)
        across, up = np.rint(dx), np.rint(dy)
        kept = (abs(across) <= steps) & (abs(up) <= steps) & ((dx != 0) | (dy != 0))
        cell = ((up + steps) * side + across + steps)[kept].astype(np.intp)
        squares = (values[rows, None] - values[columns])[kept] ** 2
        totals = np.array([np.bincount(cell, weights, side**2) for weights in (None, squares)])
        return totals + totals[:, ::-1]

    pairs, squares = sum_over_pairs(scaled, np.sqrt(2) * (steps + 0.5), tally).reshape(2, side, side)
    gamma = squares / np.where(pairs > 0, 2 * pairs, np.nan)
    pairs[steps, steps] /= 2
    centres = lag * np.arange(-steps, steps + 1.0)
    return VariogramMap(centres, centres.copy(), gamma, pairs.astype(np.int64))
