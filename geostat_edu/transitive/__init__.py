"""Transitive methods: totals, areas and their errors, with no random model of the variable."""

from ._covariograms import (
    Covariogram,
    ball_covariogram,
    covariogram,
    disc_covariogram,
    grade,
    graded_covariogram,
    regularise,
    segment_covariogram,
)
from ._geometry import chord_lengths, perimeter, sphere_chord_survival, sphere_sizes
from ._grids import AreaCount, count_area, grid_estimates, grid_variance, regular_term

__all__ = [
    "AreaCount",
    "Covariogram",
    "ball_covariogram",
    "chord_lengths",
    "count_area",
    "covariogram",
    "disc_covariogram",
    "grade",
    "graded_covariogram",
    "grid_estimates",
    "grid_variance",
    "perimeter",
    "regular_term",
    "regularise",
    "segment_covariogram",
    "sphere_chord_survival",
    "sphere_sizes",
]
