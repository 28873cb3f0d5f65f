"""Interpolation with no algebra: draw many paths, and keep those that pass near the data (chapter 8)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, Seed, as_values, positive, whole_number
from ..targets import Grid
from ._base import Process


@dataclass(frozen=True, eq=False)
class Rejection:
    """The paths kept, a row of `draws` each, and the `misfit` of each: its worst miss of a datum."""

    draws: Array
    misfit: Array
    trials: int
    tolerance: float

    @property
    def accepted(self) -> int:
        return len(self.draws)

    @property
    def acceptance_rate(self) -> float:
        return self.accepted / self.trials

    @property
    def estimate(self) -> Array:
        """The mean of the paths kept."""
        self._require(1, "an estimate")
        return self.draws.mean(axis=0)

    @property
    def variance(self) -> Array:
        """The variance of the paths kept."""
        self._require(2, "a variance")
        return self.draws.var(axis=0, ddof=1)

    def within(self, tolerance: float) -> "Rejection":
        """What a smaller tolerance would have kept of the same trials."""
        if positive(tolerance, "tolerance") > self.tolerance:
            raise ValueError(
                f"Paths that missed by more than {self.tolerance:g} were not kept. "
                f"Call interpolate_by_rejection again with tolerance={tolerance:g}."
            )
        keep = self.misfit <= tolerance
        return Rejection(self.draws[keep], self.misfit[keep], self.trials, tolerance)

    def _require(self, needed: int, what: str) -> None:
        if self.accepted < needed:
            raise ValueError(
                f"{self.accepted} of {self.trials:,} paths passed within {self.tolerance:g} of every datum, "
                f"too few for {what}. Raise trials or tolerance, or use kriging, which rejects nothing."
            )


def interpolate_by_rejection(
    process: Process,
    sites: ArrayLike,
    values: ArrayLike,
    targets: ArrayLike | Grid,
    *,
    tolerance: float,
    trials: int = 100_000,
    seed: Seed = None,
) -> Rejection:
    """Draw `trials` paths of the process, and keep those with |Z(x_i) - z_i| ≤ tolerance at every site.

    As the tolerance shrinks, their mean and variance tend to the conditional ones, which for a Gaussian
    process are those of simple kriging. The share kept falls like tolerance^n with n data.

    A walk that is at 2 after two steps was at 1 after one, and a quarter of all walks are:

    >>> from geostat_edu.processes import RandomWalk
    >>> kept = interpolate_by_rejection(RandomWalk(), [2], [2], [0, 1, 2], tolerance=0.5, seed=1)
    >>> kept.estimate, round(kept.acceptance_rate, 2)
    (array([0., 1., 2.]), 0.25)
    """
    if not isinstance(process, Process):
        raise TypeError(f"process must be a process such as ge.processes.Bumps(), not {process!r}.")
    x = process._sites(sites)
    z = as_values(values, len(x))
    points, shape = process._targets(targets, x.shape[1])
    tolerance, trials = positive(tolerance, "tolerance"), whole_number(trials, "trials")

    def misfit(at_first_sites: Array) -> Array:
        return np.abs(at_first_sites - z[: at_first_sites.shape[1]]).max(axis=1)

    rng = np.random.default_rng(seed)
    kept = process._draw_passing(x, lambda paths: misfit(paths) <= tolerance, points, trials, rng)
    return Rejection(
        kept[:, len(x) :].reshape(len(kept), *shape), misfit(kept[:, : len(x)]), trials, tolerance
    )
