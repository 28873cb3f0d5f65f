"""Every kriging variant, on one system.

Read `_variants.py` first, then `_problem.py` (what is asked), `_assembly.py` (the matrices) and `_system.py`
(the solution).
"""

from ._by_hand import SystemSolution, solve_kriging_system
from ._cokriging import cokriging, collocated_cokriging, ratio_cokriging
from ._dual import DriftEstimate, DualKriging, MeanEstimate, dual_kriging, estimate_drift, mean_kriging
from ._duplicates import average_duplicates
from ._inequality import InequalityResult, inequality_kriging
from ._neighbourhood import Neighbourhood
from ._result import Estimate, KrigingResult
from ._solve import KrigingWarning
from ._transformed import (
    IndicatorResult,
    LognormalResult,
    indicator_kriging,
    lognormal_kriging,
    repair_order_relations,
)
from ._variants import (
    external_drift_kriging,
    factorial_kriging,
    intrinsic_kriging,
    ordinary_kriging,
    simple_kriging,
    universal_kriging,
)

__all__ = [
    "DriftEstimate",
    "DualKriging",
    "Estimate",
    "IndicatorResult",
    "InequalityResult",
    "KrigingResult",
    "KrigingWarning",
    "LognormalResult",
    "MeanEstimate",
    "Neighbourhood",
    "SystemSolution",
    "average_duplicates",
    "cokriging",
    "collocated_cokriging",
    "dual_kriging",
    "estimate_drift",
    "external_drift_kriging",
    "factorial_kriging",
    "indicator_kriging",
    "inequality_kriging",
    "intrinsic_kriging",
    "lognormal_kriging",
    "mean_kriging",
    "ordinary_kriging",
    "ratio_cokriging",
    "repair_order_relations",
    "simple_kriging",
    "solve_kriging_system",
    "universal_kriging",
]
