"""Support and estimation variance: what a variogram says about averages over segments, panels and blocks."""

from ._averages import (
    auxiliary_chi,
    auxiliary_f,
    auxiliary_h,
    linear_equivalent,
    mean_variogram,
    regularised_variogram,
)
from ._designs import LineDesign, best_line_design, line_design, sampling_variance
from ._shapes import Box, Disc, Point, Rectangle, Segment, Shape
from ._variances import dispersion_variance, estimation_variance, extension_variance

__all__ = [
    "Box",
    "Disc",
    "LineDesign",
    "Point",
    "Rectangle",
    "Segment",
    "Shape",
    "auxiliary_chi",
    "auxiliary_f",
    "auxiliary_h",
    "best_line_design",
    "dispersion_variance",
    "estimation_variance",
    "extension_variance",
    "line_design",
    "linear_equivalent",
    "mean_variogram",
    "regularised_variogram",
    "sampling_variance",
]
