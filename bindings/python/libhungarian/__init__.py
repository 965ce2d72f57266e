"""Matches rows to columns at least cost: the linear assignment problem.

>>> import libhungarian as lh
>>> best = lh.solve([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
>>> best.col_of_row, best.total
(array([1, 0, 2]), 5)

`solve` describes the costs and the options. `linear_sum_assignment`,
`min_weight_full_bipartite_matching`, `lapjv` and `lapmod` stand in for SciPy's and lap's, and
`emd` and `emd2` for POT's.
"""

from ._calls import bottleneck, classic, cover, k_best, k_best_subsets, solve, verify
from ._costs import OnDemand, Points
from ._emd import emd, emd2
from ._errors import (
    AssignmentError,
    CutOffError,
    InfeasibleError,
    InvalidArgumentError,
    InvalidCostError,
    NotOptimalError,
    TimeLimitError,
    TotalOverflowError,
    UnsupportedError,
)
from ._native import VERSION as __version__
from ._native import linear_sum_assignment, vector_level
from ._results import Assignment, Cover, Ranked, Stage
from ._stand_ins import lapjv, lapmod, min_weight_full_bipartite_matching

__all__ = [
    "Assignment",
    "AssignmentError",
    "Cover",
    "CutOffError",
    "InfeasibleError",
    "InvalidArgumentError",
    "InvalidCostError",
    "NotOptimalError",
    "OnDemand",
    "Points",
    "Ranked",
    "Stage",
    "TimeLimitError",
    "TotalOverflowError",
    "UnsupportedError",
    "__version__",
    "bottleneck",
    "classic",
    "cover",
    "emd",
    "emd2",
    "k_best",
    "k_best_subsets",
    "lapjv",
    "lapmod",
    "linear_sum_assignment",
    "min_weight_full_bipartite_matching",
    "solve",
    "vector_level",
    "verify",
]
