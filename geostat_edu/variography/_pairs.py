"""Visit every pair of sites once, a small tile at a time, so that memory stays flat."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from .._chunks import in_chunks
from .._inputs import Array, Indices

# Few rows keep a group compact, and long columns keep NumPy busy between calls.
_TILE_ROWS, _TILE_COLUMNS = 40, 4096


class TileBuffer(threading.local):
    """Room for one tile in each thread. Asking the system for fresh memory at every tile doubles the time."""

    def __init__(self, dtype: type) -> None:
        self.room: Any = np.empty(_TILE_ROWS * _TILE_COLUMNS, dtype)

    def shaped(self, rows: Indices, columns: Indices) -> Any:
        return self.room[: len(rows) * len(columns)].reshape(len(rows), len(columns))


def sum_over_pairs(sites: Array, reach: float, tally: Callable[[Indices, Indices], Array]) -> Array:
    """Add up ``tally(rows, columns)`` over tiles that hold, once each, all the pairs within reach.

    The tally must treat (i, j) and (j, i) alike, and ignore pairs at distance zero or beyond reach.
    """
    groups = _compact_groups(cKDTree(sites, leafsize=_TILE_ROWS).tree)
    order = np.concatenate(groups)
    ordered = sites[order]
    ends = np.cumsum([len(rows) for rows in groups])

    def against_later_sites(rows: Indices, end: int) -> Array:
        total = tally(rows, rows) / 2  # a group against itself meets each pair twice
        centre = (sites[rows].min(axis=0) + sites[rows].max(axis=0))[None] / 2
        radius = cdist(centre, sites[rows]).max()
        near = order[end:][cdist(centre, ordered[end:])[0] <= (reach + radius) * (1 + 1e-6)]
        # Mixed, because a run of pairs of one class would make each addition wait for the last.
        np.random.default_rng(0).shuffle(near)
        for start in range(0, len(near), _TILE_COLUMNS):
            total += tally(rows, near[start : start + _TILE_COLUMNS])
        return total

    def share(some: slice) -> Array:
        return np.asarray(sum(map(against_later_sites, groups[some], ends[some])))

    return np.asarray(sum(in_chunks(share, len(groups), max(len(groups) // 32, 4))))


def _compact_groups(node: Any) -> list[Indices]:
    """The leaves of a k-d tree: groups of sites that lie close together."""
    if node.lesser is None:
        # A leaf of coincident sites can be of any size.
        return np.array_split(node.indices, -(-node.children // _TILE_ROWS))
    return _compact_groups(node.lesser) + _compact_groups(node.greater)
