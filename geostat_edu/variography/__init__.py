"""From data to a variogram model: estimate it, fit it, and check that it is valid."""

from ._residual_bias import expected_residual_variogram
from .break_point import BreakPointFit, fit_break_point
from .coregionalisation import fit_coregionalisation
from .experimental import (
    ExperimentalVariogram,
    cross_variogram,
    directional_variograms,
    experimental_variogram,
)
from .exploratory import VariogramCloud, VariogramMap, variogram_cloud, variogram_map
from .fitting import VariogramFit, compare_families, fit_variogram
from .reml import fit_reml, restricted_log_likelihood
from .spectrum import spectral_density
from .validity import Validity, check_validity, combination_variance

__all__ = [
    "BreakPointFit",
    "ExperimentalVariogram",
    "Validity",
    "VariogramCloud",
    "VariogramFit",
    "VariogramMap",
    "check_validity",
    "combination_variance",
    "compare_families",
    "cross_variogram",
    "directional_variograms",
    "expected_residual_variogram",
    "experimental_variogram",
    "fit_break_point",
    "fit_coregionalisation",
    "fit_reml",
    "fit_variogram",
    "restricted_log_likelihood",
    "spectral_density",
    "variogram_cloud",
    "variogram_map",
]
