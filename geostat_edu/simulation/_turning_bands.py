"""Turning bands: a field at any number of points, as a sum of processes that each vary along one line.

Z(x) = Σₖ Yₖ(uₖ·x) / √L, for L directions uₖ spread over the sphere. The projection of a lag h on a random
direction is uniform on [−h, h], so γ(h) is the mean of the lines' variogram γ₁ over [0, h], and therefore
γ₁(h) = d[h γ(h)]/dh. A plane is treated as a slice of space, where this relation is so simple.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from .._chunks import slices
from .._inputs import Array
from ..models import Model
from ._cholesky import by_cholesky, lower_factor
from ._circulant import embed

_LINES = 400
_FEW = 2048  # so many points can be factored in a moment


@dataclass(frozen=True, repr=False)
class _OnLines(Model):
    """γ₁(h) = d[h γ(h)]/dh."""

    structure: Model

    @property
    def sill(self) -> float:
        return self.structure.sill

    @property
    def practical_range(self) -> float:
        return self.structure.practical_range

    @property
    def order(self) -> int:
        return self.structure.order

    def _at_distance(self, h: Array) -> Array:
        above, below = self.structure(h * (1 + 1e-5)), self.structure(h * (1 - 1e-5))
        return (above - below) / 2e-5 + (above + below) / 2

    def _times(self, factor: float) -> Model:
        return _OnLines(self.structure * factor)


def by_turning_bands(
    structure: Model, points: Array, count: int, rng: np.random.Generator, need_level: bool
) -> Array:
    """Draws of an isotropic structure. Points on a line need one band direction only, and γ₁ = γ."""
    if points.shape[1] == 1:
        places, place_of = np.unique(points, return_inverse=True)
        if len(places) <= _FEW:
            return by_cholesky(structure, places[:, None], count, rng)[:, place_of.ravel()]
        on_lines, directions = structure, np.ones((1, 1))
    else:
        on_lines, directions = _OnLines(structure), _directions(rng)[:, : points.shape[1]]
    points = points - (points.min(axis=0) + points.max(axis=0)) / 2
    radius = np.linalg.norm(points, axis=1).max() or 1.0
    bands = _bands_needed(structure, points, 2 * radius)
    bands, draw_lines = _line_sampler(on_lines, bands, 2 * radius, need_level, rng)
    width = 2 * radius / (bands - 3)
    # Steps from band to band would roughen a smooth field, and interpolation would smooth a rough one.
    smooth = structure.order > 0 or structure(2 * width) > 3 * structure(width)

    draws = np.zeros((len(points), count))
    for group in slices(len(directions), min(20, 2**22 // (count * bands), 2**22 // len(points))):
        lines = group.stop - group.start
        # Each line's bands start at a random place, so that no point is always at an edge.
        position = (points @ directions[group].T + radius) / width + rng.random(lines)
        band = position.astype(np.intp)
        profiles = draw_lines(lines * count).reshape(lines, count, bands).swapaxes(1, 2).reshape(-1, count)
        for shift, share in [(0, 1 + band - position), (1, position - band)] if smooth else [(0, 1.0)]:
            columns = band + shift + bands * np.arange(lines)
            entries = np.broadcast_to(share, band.shape).ravel(), columns.ravel()
            pick = sparse.csr_array(
                (*entries, np.arange(0, band.size + 1, lines)), (len(points), len(profiles))
            )
            draws += pick @ profiles
    return draws.T / np.sqrt(len(directions))


def _directions(rng: np.random.Generator) -> Array:
    """A spiral that covers half the sphere evenly, turned at random."""
    height = (np.arange(_LINES) + 0.5) / _LINES
    angle, across = np.pi * (3 - np.sqrt(5)) * np.arange(_LINES), np.sqrt(1 - height**2)
    turn, _ = np.linalg.qr(rng.standard_normal((3, 3)))
    return np.column_stack([across * np.cos(angle), across * np.sin(angle), height]) @ turn


def _bands_needed(structure: Model, points: Array, length: float) -> int:
    """Enough to get γ within 1% at the usual distance between neighbours, if that is affordable."""
    sample = points[:: len(points) // 1000 + 1]
    gaps = KDTree(points, balanced_tree=False).query(sample, 2)[0][:, 1]
    gap = min(np.quantile(gaps, 0.25), length) or length
    if points.shape[1] == 1:
        return int(min(64 * length / gap, max(2**16, 16 * len(points)))) + 3
    along = (np.arange(1000) + 0.5) / 1000 * gap
    for bands in 2 ** np.arange(9, 15):
        # Bands replace γ₁ by the broken line through its values at multiples of their width.
        edges = np.arange(bands) * length / (bands - 3)
        obtained = np.interp(along, edges, _OnLines(structure)(edges)).mean()
        if abs(obtained - structure(gap)) <= 0.01 * abs(structure(gap)):
            break
    return int(bands)


def _line_sampler(
    model: Model, bands: int, length: float, need_level: bool, rng: np.random.Generator
) -> tuple[int, Callable[[int], Array]]:
    """The number of bands, and a function that draws so many lines: by FFT if possible, else by Cholesky."""
    if model.order < 1:
        embedding = embed(model, (bands,), np.array([[length / (bands - 3)]]), 8 * bands, need_level)
        if embedding is not None:
            return bands, lambda count: embedding.draw(count, rng)
    # What does not embed has a long memory, and so changes little across a wider band.
    bands = min(bands, max(_FEW // 2, min(math.ceil(16 * length / model.practical_range), 4 * _FEW - 200)))
    factor = lower_factor(model, np.arange(bands)[:, None] * length / (bands - 3))
    return bands, lambda count: rng.standard_normal((count, bands)) @ factor.T
