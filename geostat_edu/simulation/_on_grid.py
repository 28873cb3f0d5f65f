"""From a grid to the sites between its nodes, which are never moved onto a node."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from .._inputs import Array, Indices
from ..models import Model
from ..targets import Grid
from ._circulant import embed
from ._sequential import continue_draws

_NEIGHBOURS = {1: 24, 2: 48, 3: 96}


@dataclass(frozen=True)
class Lattice:
    """Evenly spaced nodes that cover a grid and the other points. Arrays run x, y, z; shapes z, y, x."""

    origin: Array
    spacing: Array
    shape: tuple[int, ...]
    window: tuple[slice, ...]  # where the grid lies in it
    others: Array

    def nodes(self, flat: Indices) -> Array:
        return self.origin + self.spacing * np.column_stack(np.unravel_index(flat, self.shape)[::-1])


def lattice_for(grid: Grid, others: Array) -> Lattice | None:
    """None unless the grid is evenly spaced."""
    known = {k: (axis[-1] - axis[0]) / (len(axis) - 1) for k, axis in enumerate(grid.axes) if len(axis) > 1}
    for k, step in known.items():
        if step == 0 or np.abs(np.diff(grid.axes[k]) / step - 1).max() > 1e-6:
            return None
    finest = min(map(abs, known.values()), default=1.0)
    spacing = np.array([known.get(k, finest) for k in range(len(grid.axes))])
    first, counts = np.array([axis[0] for axis in grid.axes]), np.array(grid.shape[::-1])
    indices = np.vstack([(others - first) / spacing, 0 * counts, counts - 1])
    low, high = np.floor(indices.min(axis=0)), np.ceil(indices.max(axis=0))
    shape = tuple(int(n) for n in high - low + 1)
    window = tuple(slice(int(-start), int(n - start)) for start, n in zip(low, counts, strict=True))
    return Lattice(first + low * spacing, spacing, shape[::-1], window[::-1], others)


def by_fft(
    structure: Model,
    stretch: Array,
    lattice: Lattice,
    count: int,
    rng: np.random.Generator,
    most_cells: int,
    need_level: bool,
) -> Array | None:
    """Draws at the grid's nodes and then at the other points, or None if no torus is small enough.

    The nodes are exact. Each other point is then drawn given the nodes and the earlier points nearest to it,
    which screen off the rest of the grid almost entirely.
    """
    embedding = embed(structure, lattice.shape, (stretch * lattice.spacing)[:, ::-1], most_cells, need_level)
    if embedding is None:
        return None
    others, neighbours = lattice.others @ stretch.T, _NEIGHBOURS[len(lattice.shape)]
    near = np.empty(0, dtype=np.intp)
    if len(others):
        nodes = lattice.nodes(np.arange(np.prod(lattice.shape))) @ stretch.T
        near = np.unique(KDTree(nodes, balanced_tree=False).query(others, min(neighbours, len(nodes)))[1])
        others = np.vstack([nodes[near], others])

    # The lattice may be far larger than the grid, so only a few whole draws are held at a time.
    size = int(np.prod([part.stop - part.start for part in lattice.window]))
    draws, at_near = np.empty((count, size + len(lattice.others))), np.empty((count, len(near)))
    batch = 2 * max(1, 2**18 // embedding.amplitudes.size)
    for start in range(0, count, batch):
        whole = embedding.draw(min(batch, count - start), rng)
        draws[start : start + batch, :size] = whole[:, *lattice.window].reshape(len(whole), -1)
        at_near[start : start + batch] = whole.reshape(len(whole), -1)[:, near]
    if len(near):
        intrinsic = embedding.tilt is not None
        draws[:, size:] = continue_draws(structure, others, at_near, rng, neighbours, intrinsic)[
            :, len(near) :
        ]
    return draws
