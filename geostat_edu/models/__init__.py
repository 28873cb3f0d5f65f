"""Variogram models, with gstat's conventions for sill, scale and direction."""

from ._anisotropy import Zonal
from ._bounded import BoundedLinear, Cubic, Exponential, Gaussian, HoleEffect, Matern, Nugget, Spherical
from ._coregionalisation import Coregionalisation
from ._model import Model, Nested
from ._unbounded import CubicSpline, DeWijs, Linear, Power, ThinPlate

__all__ = [
    "BoundedLinear",
    "Coregionalisation",
    "Cubic",
    "CubicSpline",
    "DeWijs",
    "Exponential",
    "Gaussian",
    "HoleEffect",
    "Linear",
    "Matern",
    "Model",
    "Nested",
    "Nugget",
    "Power",
    "Spherical",
    "ThinPlate",
    "Zonal",
]
