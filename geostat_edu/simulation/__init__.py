"""Gaussian simulation: maps that vary as the model says, and pass through the data if there are any."""

from ._normal_scores import NormalScores, normal_scores
from ._simulate import simulate

__all__ = ["NormalScores", "normal_scores", "simulate"]
