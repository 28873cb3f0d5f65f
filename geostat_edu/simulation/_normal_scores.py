"""Normal scores: give the data a Gaussian histogram, and give simulations the data's."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from .._inputs import Array, as_numbers, as_values, require_finite


@dataclass(frozen=True)
class NormalScores:
    """An increasing transform y = Φ⁻¹(F(z)), where F is a broken line through the data's ranks."""

    scores: Array
    """The score of each datum, in the data's order."""
    levels: Array
    """The corners of F: the values, rising, with the bounds if there are any. F jumps at a repeated value."""
    probabilities: Array
    """F at each level."""

    def forward(self, values: ArrayLike) -> Array:
        """The scores of any values, such as a threshold. Beyond the outermost levels they are infinite."""
        z = as_numbers(values, "values")
        top_of_jump = np.interp(z, self.levels, self.probabilities, 0, 1)
        foot_of_jump = np.interp(-z, -self.levels[::-1], self.probabilities[::-1], 1, 0)
        return ndtri((foot_of_jump + top_of_jump) / 2)

    def back(self, scores: ArrayLike) -> Array:
        """z = F⁻¹(Φ(y)), in the shape of `scores`. No result lies beyond the outermost levels."""
        return np.interp(ndtr(as_numbers(scores, "scores")), self.probabilities, self.levels)


def normal_scores(
    values: ArrayLike, *, weights: ArrayLike | None = None, bounds: tuple[float, float] | None = None
) -> NormalScores:
    """Replace the value of rank r among n by the standard normal quantile of (r − ½)/n.

    Equal values share the score of their mean rank, and all the scores of their ranks lead back to them, so
    a spike of zeros stays a spike. `weights` corrects the histogram of clustered sites.
    Transformed back, scores stay between the lowest and the highest datum, unless `bounds` gives the tails
    further to go.

    >>> transform = normal_scores([30, 1, 4, 2])
    >>> transform.scores.round(3).tolist()
    [1.15, -1.15, 0.319, -0.319]
    >>> transform.back([0, 5]).tolist()
    [3.0, 30.0]
    """
    numbers = np.atleast_1d(as_numbers(values, "values"))
    numbers = as_values(numbers, len(numbers))
    if not len(numbers):
        raise ValueError("values is empty. Give at least one value.")
    shares = np.ones(len(numbers)) if weights is None else as_values(weights, len(numbers), "weights")
    if (shares <= 0).any():
        raise ValueError(f"weights must be greater than 0, and row {np.argmax(shares <= 0)} is not.")

    levels, level_of, repeats = np.unique(numbers, return_inverse=True, return_counts=True)
    mass = np.repeat(np.bincount(level_of, shares) / shares.sum() / repeats, repeats)
    levels, probabilities = np.repeat(levels, repeats), np.cumsum(mass) - mass / 2
    last = np.cumsum(repeats) - 1
    scores = ndtri((probabilities[last - repeats + 1] + probabilities[last]) / 2)[level_of]
    if bounds is not None:
        ends = as_numbers(bounds, "bounds")
        require_finite(ends, "bounds")
        if ends.shape != (2,) or ends[0] > levels[0] or ends[1] < levels[-1]:
            raise ValueError(
                f"bounds must be (lowest, highest) around the data, which run from {levels[0]:g} to "
                f"{levels[-1]:g}, not {bounds}."
            )
        if ends[0] < levels[0]:
            levels, probabilities = np.r_[ends[0], levels], np.r_[0, probabilities]
        if ends[1] > levels[-1]:
            levels, probabilities = np.r_[levels, ends[1]], np.r_[probabilities, 1]
    return NormalScores(scores, levels, probabilities)
