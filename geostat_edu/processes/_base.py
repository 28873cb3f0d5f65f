"""What every process offers: draws, and the exact moments to hold them against."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._inputs import Array, Seed, as_sites, whole_number
from ..targets import Grid, as_targets

# Draws are made in batches of about this many numbers, which stay in the processor's cache.
_BATCH = 200_000
_MOST_NUMBERS = 250_000_000

# Given paths at the first few sites, a row each, it says which are still in the running.
Sieve = Callable[[Array], NDArray[np.bool_]]


class Process(ABC):
    """A random function Z(x): fix the place and it is a random variable, fix the chance and it is a path.

    A process of your own needs `_draw` and `_covariance`, and `_mean` unless its mean is zero.
    """

    _on_a_line: ClassVar[bool] = True

    def draw(self, targets: ArrayLike | Grid, count: int = 1, seed: Seed = None) -> Array:
        """`count` independent paths at the targets, in an array of shape (count, *targets)."""
        count = whole_number(count, "count")
        points, shape = self._targets(targets)
        require_room(count, len(points), "The draws", "Draw fewer paths at a time, or at fewer targets.")
        return self._draw(points, count, np.random.default_rng(seed)).reshape(count, *shape)

    def mean(self, sites: ArrayLike) -> Array:
        """The exact m(x) = E[Z(x)] at each site."""
        return self._mean(self._sites(sites))

    def variance(self, sites: ArrayLike) -> Array:
        """The exact Var Z(x) at each site."""
        return self._variance(self._sites(sites))

    def covariance(self, sites: ArrayLike, others: ArrayLike | None = None) -> Array:
        """The exact matrix of Cov(Z(x), Z(y)): a row for each x in `sites`, a column for each y in `others`.

        `others` defaults to `sites`.
        """
        a, b = self._pair(sites, others)
        return self._covariance(a[:, None], b[None, :])

    def variogram(self, sites: ArrayLike, others: ArrayLike | None = None) -> Array:
        """The exact matrix of ½ Var(Z(x) - Z(y)) = ½ Var Z(x) + ½ Var Z(y) - Cov(Z(x), Z(y))."""
        a, b = self._pair(sites, others)
        covariance = self._covariance(a[:, None], b[None, :])
        return np.maximum((self._variance(a)[:, None] + self._variance(b)) / 2 - covariance, 0)

    @abstractmethod
    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        """Paths of shape (count, m) at points of shape (m, d)."""

    @abstractmethod
    def _covariance(self, x: Array, y: Array) -> Array:
        """Cov(Z(x), Z(y)) for points that broadcast together, with the coordinates on the last axis."""

    def _mean(self, points: Array) -> Array:
        return np.zeros(len(points))

    def _variance(self, points: Array) -> Array:
        return self._covariance(points, points)

    def _check_domain(self, points: Array, name: str) -> None:  # noqa: B027
        """Refuse points where the process is not defined."""

    def _draw_passing(
        self, sites: Array, passes: Sieve, points: Array, trials: int, rng: np.random.Generator
    ) -> Array:
        """Of `trials` paths, those whose values at the sites pass: at the sites, then at the points."""
        everywhere = np.vstack([sites, points])
        kept = []
        for size in batch_sizes(trials, len(everywhere)):
            paths = self._draw(everywhere, size, rng)
            kept.append(paths[passes(paths[:, : len(sites)])])
        return np.vstack(kept)

    def _sites(self, sites: ArrayLike, name: str = "sites") -> Array:
        points = as_sites(sites, name)
        if self._on_a_line and points.shape[1] != 1:
            raise ValueError(
                f"{type(self).__name__} lives on a line, but {name} has {points.shape[1]} coordinates "
                "a row. Give a flat list of times or positions."
            )
        self._check_domain(points, name)
        return points

    def _pair(self, sites: ArrayLike, others: ArrayLike | None) -> tuple[Array, Array]:
        a = self._sites(sites)
        b = a if others is None else self._sites(others, "others")
        if a.shape[1] != b.shape[1]:
            raise ValueError(f"sites has {a.shape[1]} coordinates a row, but others has {b.shape[1]}.")
        require_room(len(a), len(b), "The matrix", "Ask for fewer sites, or for `variance` alone.")
        return a, b

    def _targets(
        self, targets: ArrayLike | Grid, dimension: int | None = None
    ) -> tuple[Array, tuple[int, ...]]:
        points, shape = as_targets(targets, dimension)
        return self._sites(points, "targets"), shape


def batch_sizes(total: int, numbers_each: int) -> list[int]:
    size = max(1, _BATCH // max(1, numbers_each))
    return [min(size, total - done) for done in range(0, total, size)]


def require_room(rows: int, columns: int, what: str, remedy: str) -> None:
    if rows * columns > _MOST_NUMBERS:
        raise ValueError(
            f"{what} would hold {rows:,} × {columns:,} numbers, and the limit is {_MOST_NUMBERS:,}. {remedy}"
        )


def refuse_where(bad: NDArray[np.bool_], points: Array, name: str, rule: str) -> None:
    if bad.any():
        row = int(np.argmax(bad))
        raise ValueError(f"{rule}, but row {row} of {name} is {points[row, 0]:g}.")


def distinct(points: Array) -> tuple[Array, NDArray[np.intp]]:
    """The distinct points in order, and where each given point is among them.

    A path has one value at one place, however often and in whatever order the place is asked for.
    """
    unique, place = np.unique(points, axis=0, return_inverse=True)
    return unique, place.ravel()


def same_place(x: Array, y: Array) -> NDArray[np.bool_]:
    return np.asarray((x == y).all(axis=-1))
