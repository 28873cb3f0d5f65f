"""Simulation on a regular grid by circulant embedding: exact, at a cost of m log m.

Wrap a larger grid into a torus. Its covariance matrix is circulant, so the Fourier transform diagonalises it,
and its eigenvalues λ are the transform of one row. If none is negative, the transform of √λ times complex
white noise holds two independent draws, and a corner of the torus is the grid that was wanted.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import fft

from .._inputs import Array
from ..models import Model


@dataclass(frozen=True)
class Embedding:
    shape: tuple[int, ...]  # of the grid
    amplitudes: Array  # √(λ / cells), in the shape of the torus
    tilt: Array | None  # if only the increments are right: turns white noise into a random plane's slopes

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        """An array of shape (count, *shape)."""
        draws = np.empty((count + count % 2, *self.shape))
        batch = 2 * max(1, 2**16 // self.amplitudes.size)
        for start in range(0, count, batch):
            pairs = draws[start : start + batch]
            waves = rng.standard_normal((len(pairs) // 2, *self.amplitudes.shape, 2)).view(complex)[..., 0]
            waves *= self.amplitudes
            for axis in range(len(self.shape), 0, -1):  # cropping as we go spares the later transforms
                corner = (slice(None),) * axis + (slice(self.shape[axis - 1]),)
                waves = fft.fft(waves, axis=axis, overwrite_x=True)[corner]
            pairs[0::2], pairs[1::2] = waves.real, waves.imag
        if self.tilt is not None:
            slopes = rng.standard_normal((len(draws), len(self.tilt))) @ self.tilt
            for slope, index in zip(slopes.T, np.indices(self.shape, sparse=True), strict=True):
                draws += np.multiply.outer(slope, index)
        return draws[:count]


def embed(
    structure: Model, shape: tuple[int, ...], steps: Array, most_cells: int, need_level: bool
) -> Embedding | None:
    """The smallest torus that carries this structure, or None if it would exceed `most_cells`.

    Column k of `steps` is one step along axis k of the grid, in coordinates where the structure is isotropic.
    Without `need_level`, a field that has the right variogram will do, whatever its mean and variance.
    """
    # Dropping the negative eigenvalues changes no covariance by more than their sum.
    allowed = 1e-6 * structure(np.linalg.norm(steps, axis=0).min())
    trials = _tori(structure, shape, steps, need_level and structure.bounded)
    for sides, covariance, tilt in sorted(trials, key=lambda trial: math.prod(trial[0])):
        if math.prod(sides) > most_cells:
            break
        row = covariance(_distances([fft.next_fast_len(side) for side in sides], steps))
        eigenvalues = fft.fftn(row).real / row.size
        if -eigenvalues[eigenvalues < 0].sum() <= allowed + 1e-13 * row.flat[0]:
            return Embedding(shape, np.sqrt(np.maximum(eigenvalues, 0)), tilt)
    return None


def _tori(
    structure: Model, shape: tuple[int, ...], steps: Array, need_level: bool
) -> Iterator[tuple[list[int], Callable[[Array], Array], Array | None]]:
    """What to try: the torus's sides, the covariance on it, and the tilt."""
    nodes = np.array(shape)
    per_unit = np.linalg.norm(np.linalg.inv(steps), axis=1)  # nodes along each axis that a unit ball spans

    def sides(reach: float) -> list[int]:
        wanted = np.maximum(2 * nodes - 1, np.ceil(2 * reach * per_unit))
        return [int(side) if n > 1 else 1 for side, n in zip(wanted, nodes, strict=True)]

    if structure.bounded:
        yield sides(0), structure.covariance, None
        for ranges in (1, 1.5, 2, 3, 4, 6, 9):
            if sides(ranges * structure.practical_range) != sides(0):
                yield sides(ranges * structure.practical_range), structure.covariance, None
    if need_level or nodes.max() == 1:
        return
    corners = np.indices((2,) * len(shape)).reshape(len(shape), -1) * 2 - 1
    diameter = np.linalg.norm(steps @ (corners * (nodes[:, None] - 1)), axis=0).max()
    for reach in (1, 1.5, 2):
        level, bowl, tail = _stein_coefficients(structure, diameter, reach)
        if bowl >= 0:
            covariance = partial(_stein_covariance, structure, diameter, reach, level, bowl, tail)
            yield sides(reach * diameter), covariance, np.sqrt(2 * bowl) / diameter * steps


def _stein_covariance(
    structure: Model, diameter: float, reach: float, level: float, bowl: float, tail: float, h: Array
) -> Array:
    """Stein's stand-in for a variogram: level + bowl r² − γ up to r = h / diameter = 1, then a tail to zero.

    Within the grid its variogram is γ − bowl r², and a random plane supplies the missing bowl r².
    """
    r = h / diameter
    beyond = tail * np.maximum(reach - r, 0) ** 3 / np.maximum(r, 1)
    return np.where(r <= 1, level + bowl * r * r - structure(h), beyond)


def _stein_coefficients(structure: Model, diameter: float, reach: float) -> tuple[float, float, float]:
    """The three numbers that join the two pieces at r = 1 in value, slope and (given a tail) curvature."""
    before, gamma, after = structure(diameter * np.array([0.9999, 1, 1.0001]))
    slope, curvature = (after - before) / 2e-4, (after - 2 * gamma + before) / 1e-8
    gap = reach - 1
    tail_slope, tail_curvature = -3 * gap**2 - gap**3, 6 * gap + 6 * gap**2 + 2 * gap**3
    tail = (slope - curvature) / (tail_curvature - tail_slope) if gap else 0.0
    bowl = (slope + tail * tail_slope) / 2
    return gamma - bowl + tail * gap**3, bowl, tail


def _distances(sides: Sequence[int], steps: Array) -> Array:
    """From the first node of the torus to every node, the short way round each axis."""
    lags = np.meshgrid(*(fft.fftfreq(side, 1 / side) for side in sides), indexing="ij", sparse=True)
    return np.sqrt(sum(sum(s * lag for s, lag in zip(row, lags, strict=True)) ** 2 for row in steps))
