"""Which sites take part in each estimate."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._chunks import slices
from .._inputs import Array, Indices, Mask, as_sites, positive, whole_number
from ..targets import as_targets
from ._limit import MOST_DATA, require_room

NOBODY = -1  # pads a row of neighbours


@dataclass(frozen=True)
class Neighbourhood:
    """A moving neighbourhood: the `count` nearest sites, within `radius`, at most `per_sector` a sector.

    Any rule may be left out, and `neighbours=24` is short for `Neighbourhood(count=24)`. Distances are plain
    ones, whatever the model's anisotropy. In cokriging the rules apply to each variable in turn.

    In the plane, `sectors` equal wedges run clockwise from north. A line has 2 sectors, and space 8 octants.

    >>> three_per_octant = Neighbourhood(sectors=8, per_sector=3, radius=1000)
    """

    count: int | None = None
    radius: float | None = None
    sectors: int | None = None
    per_sector: int | None = None

    def __post_init__(self) -> None:
        for name in ("count", "sectors", "per_sector"):
            if getattr(self, name) is not None:
                whole_number(getattr(self, name), name)
        if self.radius is not None:
            positive(self.radius, "radius")
        if (self.sectors is None) != (self.per_sector is None):
            raise ValueError("sectors and per_sector go together, as in sectors=8, per_sector=3.")

    def select(self, sites: ArrayLike, target: ArrayLike) -> Indices:
        """The rows of `sites` that krige one target, nearest first.

        >>> Neighbourhood(sectors=2, per_sector=1).select([0, 1, 2, 9], 2.5).tolist()
        [2, 3]
        """
        points = as_sites(sites)
        here, _ = as_targets(target, points.shape[1], "target")
        if len(here) != 1:
            raise ValueError(f"target must be one point, not {len(here)}. Call select once for each.")
        rows = Search(self, points, np.arange(len(points)))(here)[0]
        return rows[rows != NOBODY]

    def _takes_all(self, count: int) -> bool:
        return self.radius is None and self.sectors is None and (self.count or count) >= count


def as_neighbourhood(neighbours: int | Neighbourhood | None) -> Neighbourhood:
    if isinstance(neighbours, Neighbourhood):
        return neighbours
    return Neighbourhood(None if neighbours is None else whole_number(neighbours, "neighbours"))


class Search:
    """Finds neighbours among the given `rows` of `sites`."""

    def __init__(self, rules: Neighbourhood, sites: Array, rows: Indices) -> None:
        from scipy.spatial import KDTree

        allowed = {1: 2, 3: 8}.get(sites.shape[1], rules.sectors)
        if rules.sectors not in (None, allowed):
            raise ValueError(f"With {sites.shape[1]}-dimensional sites, use sectors={allowed}.")
        # Sorted, so that a tie in distance is settled alike whatever the order of the rows.
        rows = rows[np.lexsort(sites[rows].T)]
        self._rules, self._tree, self._rows = rules, KDTree(sites[rows]), np.append(rows, NOBODY)
        self._reach = math.inf if rules.radius is None else rules.radius * (1 + 1e-12)

    def __call__(self, targets: Array, skip: Indices | None = None) -> Indices:
        """A row of sites for each target, nearest first, without that target's row in `skip`."""
        rules, most = self._rules, self._tree.n
        if rules.sectors and rules.per_sector:
            return self._by_sector(targets, skip, rules.sectors, rules.per_sector)
        if rules.radius is not None and (rules.count or math.inf) > MOST_DATA:
            most = self._tree.query_ball_point(targets, self._reach, return_length=True).max()
        count = max(1, min(rules.count or most, most))
        if len(targets) > 1:  # listing so many for every target would itself fill the memory
            require_room(count)
        if skip is None:
            return self._rows[self._nearest(targets, count)]
        found = self._rows[self._nearest(targets, count + 1)]
        return keep_only(found, found != skip[:, None])[:, :count]

    def _nearest(self, targets: Array, count: int) -> Indices:
        return self._tree.query(targets, count, distance_upper_bound=self._reach)[1].reshape(-1, count)

    def _by_sector(self, targets: Array, skip: Indices | None, sectors: int, quota: int) -> Indices:
        """Look at more and more sites, until each sector is full or there are none left within reach."""
        total = self._tree.n
        width = min(sectors * quota, self._rules.count or total, total)
        chosen = np.full((len(targets), width), NOBODY)
        pending, count = np.arange(len(targets)), 3 * width
        while len(pending):
            count, unfinished = min(count, total), []
            for part in slices(len(pending), 2**20 // count):
                these = pending[part]
                near = self._nearest(targets[these], count)
                found = self._rows[near]
                usable = (
                    (found != NOBODY) if skip is None else (found != NOBODY) & (found != skip[these, None])
                )
                sector = _sector(self._tree.data[np.minimum(near, total - 1)] - targets[these, None], sectors)
                wanted = np.zeros(found.shape, dtype=bool)
                for number in range(sectors):
                    inside = usable & (sector == number)
                    wanted |= inside & (inside.cumsum(axis=1) <= quota)
                chosen[these] = keep_only(found, wanted)[:, :width]
                unfinished.append(these[(wanted.sum(axis=1) < width) & (found[:, -1] != NOBODY)])
            pending, count = np.concatenate(unfinished) if count < total else pending[:0], 8 * count
        return chosen


def keep_only(rows: Indices, keep: Mask) -> Indices:
    """Each row's kept entries, in order, and then padding."""
    return np.take_along_axis(np.where(keep, rows, NOBODY), np.argsort(~keep, axis=1, kind="stable"), axis=1)


def _sector(lags: Array, sectors: int) -> Indices:
    if lags.shape[-1] == 2:
        turns = np.arctan2(lags[..., 0], lags[..., 1]) / (2 * np.pi)
        return np.floor(turns * sectors).astype(np.intp) % sectors
    return (lags >= 0) @ 2 ** np.arange(lags.shape[-1])
