"""Sequential Gaussian simulation: visit the points in turn, and draw each given those already drawn.

The law of a point given others is normal, with the kriging estimate and variance. The method would be exact
if every earlier point were used; keeping only the nearest is what makes it affordable, and approximate.
"""

import numpy as np
from scipy.spatial import KDTree

from .._chunks import CHUNK_ENTRIES, slices
from .._inputs import Array, Indices
from ..models import Model
from ._cholesky import by_cholesky


def by_sequence(
    structure: Model, points: Array, count: int, rng: np.random.Generator, neighbours: int
) -> Array:
    """One random path serves all the draws, so that the kriging weights are found once.

    Its first points are far apart and settle the long range; the later ones fill in the detail.
    """
    path = rng.permutation(len(points))
    first = by_cholesky(structure, points[path[:neighbours]], count, rng)
    draws = continue_draws(structure, points[path], first, rng, neighbours, not structure.bounded)
    return draws[:, np.argsort(path)]


def continue_draws(
    structure: Model, points: Array, first: Array, rng: np.random.Generator, neighbours: int, intrinsic: bool
) -> Array:
    """Draws at all the points, given the draws `first` at the first few.

    Kriging is simple around 0, or ordinary if the draws are only `intrinsic`: right but for their level.
    """
    count, done = first.shape
    draws = np.vstack([first.T, rng.standard_normal((len(points) - done, count))])
    while done < len(points):
        # A search among few more points than are already drawn finds mostly points that are drawn.
        batch = np.arange(done, min(done + done // 4 + 1, len(points)))
        nearest = _nearest_earlier(points, batch, min(neighbours, done))
        for rows in slices(len(batch), CHUNK_ENTRIES // nearest.shape[1] ** 2):
            weights, deviations = _local_laws(
                structure, points[batch[rows]], points[nearest[rows]], intrinsic
            )
            for point, near, w, deviation in zip(
                batch[rows], nearest[rows], weights, deviations, strict=True
            ):
                draws[point] = w @ draws[near] + deviation * draws[point]
        done += len(batch)
    return draws.T


def _nearest_earlier(points: Array, batch: Indices, wanted: int) -> Indices:
    """For each point of the batch, the nearest points that come before it, nearest first."""
    tree = KDTree(points[: batch[-1] + 1], balanced_tree=False)
    nearest = np.empty((len(batch), wanted), dtype=np.intp)
    lacking, asked = np.arange(len(batch)), wanted + wanted // 2 + 1
    while len(lacking):
        found = tree.query(points[batch[lacking]], min(asked, tree.n))[1]
        later = found >= batch[lacking, None]
        nearest[lacking] = np.take_along_axis(found, np.argsort(later, axis=1, kind="stable")[:, :wanted], 1)
        lacking, asked = lacking[(~later).sum(axis=1) < wanted], 2 * asked
    return nearest


def _local_laws(structure: Model, points: Array, near: Array, intrinsic: bool) -> tuple[Array, Array]:
    """The weights and the deviation of each point given its own neighbours."""
    cloud = np.concatenate([near, points[:, None]], axis=1)
    gamma = structure._at_lags([axis[:, :, None] - axis[:, None] for axis in np.moveaxis(cloud, 2, 0)])
    if intrinsic:  # the increments from the nearest neighbour have a covariance, even if Z has none
        covariance = gamma[:, 1:, :1] + gamma[:, :1, 1:] - gamma[:, 1:, 1:]
    else:
        covariance = structure.sill - gamma
    among, towards, own = covariance[:, :-1, :-1], covariance[:, :-1, -1], covariance[:, -1, -1]
    # Smooth models make these systems singular to within rounding.
    ridge = 1e-12 * covariance.max(axis=(1, 2), keepdims=True) + np.finfo(float).tiny
    weights = np.linalg.solve(among + ridge * np.eye(among.shape[1]), towards[..., None])[..., 0]
    deviations = np.sqrt(np.maximum(own - (weights * towards).sum(axis=1), 0))
    if intrinsic:
        weights = np.column_stack([1 - weights.sum(axis=1), weights])
    return weights, deviations
