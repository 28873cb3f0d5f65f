"""Random processes with exact moments, to draw from and to hold estimates against.

>>> import geostat_edu as ge
>>> walk = ge.processes.RandomWalk(step=2)
>>> paths = walk.draw([10, 40], count=20_000, seed=1)
>>> ge.processes.ensemble_statistics(paths).covariance.round(-1)
array([[ 40.,  40.],
       [ 40., 160.]])
>>> walk.covariance([10, 40])
array([[ 40.,  40.],
       [ 40., 160.]])
"""

from ._base import Process
from .bumps import Bumps
from .counterexamples import (
    CauchyNoise,
    NormalAndSquare,
    ParetoNoise,
    RandomLevel,
    RandomScaleNoise,
    RandomStep,
)
from .ensembles import Ensemble, ensemble_statistics, path_covariance
from .poisson import Dilution, PoissonCounts, RandomPartition, poisson_points
from .rejection import Rejection, interpolate_by_rejection
from .series import (
    Autoregressive,
    BrownianMotion,
    GaussianWave,
    RandomAmplitudeCosine,
    RandomPhaseCosine,
    RandomWalk,
    WhiteNoise,
)

__all__ = [
    "Autoregressive",
    "BrownianMotion",
    "Bumps",
    "CauchyNoise",
    "Dilution",
    "Ensemble",
    "GaussianWave",
    "NormalAndSquare",
    "ParetoNoise",
    "PoissonCounts",
    "Process",
    "RandomAmplitudeCosine",
    "RandomLevel",
    "RandomPartition",
    "RandomPhaseCosine",
    "RandomScaleNoise",
    "RandomStep",
    "RandomWalk",
    "Rejection",
    "WhiteNoise",
    "ensemble_statistics",
    "interpolate_by_rejection",
    "path_covariance",
    "poisson_points",
]
