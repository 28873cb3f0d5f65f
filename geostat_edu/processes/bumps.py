"""A smooth random profile, built by adding bumps (chapters 8 and 17)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import erf

from .._inputs import Array, finite, positive, whole_number
from ..models import Gaussian
from ._base import Process, Sieve, batch_sizes


@dataclass(frozen=True)
class Bumps(Process):
    """Z(x) = Σ A_k exp(-((x - U_k)/a)²): `number` bumps of width a, with standard normal heights A_k and
    centres U_k uniform between `start` and `end`.

    m = 0. With λ bumps a unit length, C(h) = λ a √(π/2) exp(-h²/2a²) far from the ends. At an end half the
    bumps are missing, and so is half the variance; `covariance` accounts for that.
    A seed gives the same paths whatever the targets, so a path can be read again at new places.

    >>> Bumps().variance([0, 500]).round(3)
    array([ 6.267, 12.533])
    """

    number: int = 100
    width: float = 100.0
    start: float = 0.0
    end: float = 1000.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "number", whole_number(self.number, "number"))
        positive(self.width, "width")
        if finite(self.start, "start") >= finite(self.end, "end"):
            raise ValueError(f"start ({self.start:g}) must be less than end ({self.end:g}).")

    def stationary_model(self) -> Gaussian:
        """The variogram model that the process follows more than two widths from either end."""
        density = self.number / (self.end - self.start)
        return Gaussian(sill=float(density * self.width * np.sqrt(np.pi / 2)), scale=self.width * 2**0.5)

    def _covariance(self, x: Array, y: Array) -> Array:
        # The product of two bumps is a narrower bump about their midpoint; erf gives its share inside.
        model = self.stationary_model()
        middle, spread = (x + y)[..., 0] / 2, self.width / np.sqrt(2)
        inside = (erf((self.end - middle) / spread) - erf((self.start - middle) / spread)) / 2
        return model.covariance(abs(x - y)[..., 0]) * inside

    def _draw(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        sizes = batch_sizes(count, self.number)
        return np.vstack([self._add_up(*self._scatter(size, rng), points) for size in sizes])

    def _draw_passing(
        self, sites: Array, passes: Sieve, points: Array, trials: int, rng: np.random.Generator
    ) -> Array:
        everywhere = np.vstack([sites, points])
        kept = []
        for size in batch_sizes(trials, self.number):
            centres, heights = self._scatter(size, rng)
            at_sites = np.empty((size, 0))
            # Most paths miss the first datum, so they need not be computed at the second, nor at the targets.
            for site in sites:
                at_sites = np.hstack([at_sites, self._add_up(centres, heights, site[None])])
                keep = passes(at_sites)
                centres, heights, at_sites = centres[keep], heights[keep], at_sites[keep]
            kept.append(self._add_up(centres, heights, everywhere))
        return np.vstack(kept)

    def _scatter(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        shape = (count, self.number)
        return rng.uniform(self.start, self.end, shape), rng.standard_normal(shape)

    def _add_up(self, centres: Array, heights: Array, points: Array) -> Array:
        paths = np.empty((len(centres), len(points)))
        first = 0
        for size in batch_sizes(len(points), centres.size):
            bumps = points[first : first + size] - centres[:, None, :]
            bumps *= bumps
            bumps *= -1 / self.width**2
            # exp is slow where it underflows, and such a bump adds nothing.
            np.exp(np.maximum(bumps, -700, out=bumps), out=bumps)
            paths[:, first : first + size] = np.einsum("pxk,pk->px", bumps, heights)
            first += size
        return paths
