"""Functions with the arguments, results and exceptions of SciPy's and lap's.

`linear_sum_assignment` is in the native module, since it is called most on small matrices.
"""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._calls import solve
from ._errors import InfeasibleError
from ._numbers import Array

Links = NDArray[np.int32]

# lapmod refuses costs from here on.
_LARGE = 1_000_000


def as_doubles(cost_matrix: Any) -> Array:
    """SciPy solves every type as doubles, so no integer forbids a pair."""
    if isinstance(cost_matrix, np.ndarray):
        if not np.can_cast(cost_matrix.dtype, float):
            kinds = f"from {cost_matrix.dtype!r} to dtype('float64')"
            raise TypeError(f"Cannot cast array data {kinds} according to the rule 'safe'")
        array = np.array(cost_matrix, float)
    else:
        array = np.require(np.asarray(cost_matrix, float), requirements="A")
    if array.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {array.ndim} array")
    return array


def min_weight_full_bipartite_matching(
    biadjacency: Any, maximize: bool = False
) -> tuple[Array, Array]:
    """Stands in for ``scipy.sparse.csgraph.min_weight_full_bipartite_matching``.

    As there, a stored zero is dropped with a warning. `solve` takes it as a cost.

    >>> from scipy.sparse import csr_array
    >>> graph = csr_array([[3, 3, 6], [4, 3, 5], [10, 1, 8]])
    >>> rows, cols = min_weight_full_bipartite_matching(graph)
    >>> cols.tolist()
    [0, 2, 1]
    """
    graph = biadjacency
    if hasattr(graph, "to_scipy_sparse"):
        graph = graph.to_scipy_sparse()
    if not hasattr(graph, "tocsr"):
        raise TypeError("graph must be sparse")
    if graph.format not in ("csr", "csc", "coo"):
        raise TypeError("graph must be in CSC, CSR, or COO format.")
    if graph.dtype.kind not in "biufc":
        raise ValueError(f"expected a matrix containing numerical entries, got {graph.dtype}")
    has_zeros = not graph.data.all()
    graph = graph.astype(float, copy=has_zeros)
    if has_zeros:
        warnings.warn("explicit zero weights are removed before matching", stacklevel=2)
        graph.eliminate_zeros()
    try:
        rows, cols = solve(graph, maximize=bool(maximize))
    except InfeasibleError:
        raise ValueError("no full matching exists") from None
    is_tall = graph.shape[0] > graph.shape[1]
    return (rows.astype(np.int32), cols) if is_tall else (rows, cols.astype(np.int32))


def _links(form: object, shape: tuple[int, ...], limit: float | None) -> tuple[Any, Links, Links]:
    """Without a limit the shorter side is all assigned, with as few forbidden pairs as can be."""
    options: dict[str, Any] = {"cost_limit": limit, "nan_forbids": True}
    try:
        rows, cols, total, *_ = _native.ask("solve", form, options)
    except InfeasibleError:
        rows, cols, total, *_ = _native.ask("solve", form, options | {"partial": True})
        missing, total = min(shape) - len(rows), np.inf
        rows, cols = (
            np.append(used, np.setdiff1d(np.arange(lines), used)[:missing])
            for used, lines in zip((rows, cols), shape, strict=True)
        )
    links = np.empty(shape[0] + shape[1], np.int32)
    links.fill(-1)
    x, y = links[: shape[0]], links[shape[0] :]
    x[rows], y[cols] = cols, rows
    return np.inf if total is None else total, x, y


def lapjv(
    cost: Array, extend_cost: bool = False, cost_limit: float = np.inf, return_cost: bool = True
) -> Any:
    """Stands in for ``lap.lapjv``: gives the total, each row's column and each column's row.

    A line without a partner has -1. Infinity and NaN are chosen only where nothing else completes
    the assignment, and the total is then infinite.

    >>> lapjv(np.array([[1.0, 4.0], [4.0, 9.0]]), cost_limit=5)[1:]
    (array([ 0, -1], dtype=int32), array([ 0, -1], dtype=int32))
    """
    if not isinstance(cost, np.ndarray):
        kinds = f"expected numpy.ndarray, got {type(cost).__name__}"
        raise TypeError(f"Argument 'cost' has incorrect type ({kinds})")
    if cost.ndim != 2:
        raise ValueError("2-dimensional array expected")
    if cost.shape[0] != cost.shape[1] and not extend_cost:
        raise ValueError(
            "Square cost array expected. "
            "If cost is intentionally non-square, pass extend_cost=True."
        )
    costs = np.asarray(cost)
    if costs.dtype not in (np.float64, np.float32) or not costs.flags.aligned:
        costs = costs.astype(float)
    answer = _links(costs, costs.shape, float(cost_limit) if cost_limit < np.inf else None)
    return answer if return_cost else answer[1:]


def lapmod(
    n: int,
    cc: ArrayLike,
    ii: ArrayLike,
    kk: ArrayLike,
    fast: bool = True,
    return_cost: bool = True,
    fp_version: int = 3,
) -> Any:
    """Stands in for ``lap.lapmod``, on the data, indptr and indices of an n x n CSR matrix.

    `fast` and `fp_version` chose among lap's methods, and have no effect.

    >>> lapmod(2, np.array([4.0, 1.0, 2.0]), np.array([0, 2, 3]), np.array([0, 1, 0]))[1]
    array([1, 0], dtype=int32)
    """
    costs, offsets, indices = np.require(cc, float, ["C", "A", "E"]), np.asarray(ii), np.asarray(kk)
    if n == 0:
        raise ValueError("Cost matrix has zero rows.")
    if len(indices) == 0:
        raise ValueError("Cost matrix has zero columns.")
    if costs.min() < 0:
        raise ValueError("Cost matrix values must be non-negative.")
    if costs.max() >= _LARGE:
        raise ValueError(f"Cost matrix values must be less than {_LARGE}")
    if n < 0 or not costs.ndim == offsets.ndim == indices.ndim == 1:
        raise ValueError("n must be positive, and each array must have one axis.")
    width = np.int32 if offsets.dtype == indices.dtype == np.int32 else np.int64
    pattern = (np.require(part, width, ["C", "A", "E"]) for part in (offsets, indices))
    total, x, y = _links(("csr", (n, n), costs, *pattern), (n, n), None)
    return (np.float64(total), x, y) if return_cost else (x, y)
