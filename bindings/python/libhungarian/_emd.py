"""Functions with the arguments, results, warnings and exceptions of POT's `emd` and `emd2`."""

import importlib
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._errors import InfeasibleError
from ._numbers import Array
from ._results import Assignment, checked

Potentials = tuple[ArrayLike, ArrayLike] | None

# POT's result codes, and the words of its warning, which callers filter on.
_INFEASIBLE, _OPTIMAL = 0, 1
_NO_PLAN = "Problem infeasible. Check that a and b are in the simplex"

# How far apart POT lets the two sums be.
_SUM_TOLERANCE = 1.5e-6


def emd(
    a: ArrayLike | None,
    b: ArrayLike | None,
    M: Any,
    numItermax: int = 100000,
    log: bool = False,
    center_dual: bool = True,
    numThreads: int | str | None = 1,
    check_marginals: bool = True,
    potentials_init: Potentials = None,
) -> Any:
    """Stands in for ``ot.emd``: the plan that moves the histogram `a` onto `b` at least cost.

    An empty histogram is uniform, and `b` is scaled to the sum of `a`. A SciPy sparse `M` gives a
    sparse plan. With `log` there is also a dictionary of the cost and the duals `u` and `v`.
    The plan is always optimal, so `numItermax` has no effect.

    >>> emd([0.5, 0.5], [0.25, 0.75], [[0.0, 1.0], [1.0, 0.0]])
    array([[0.25, 0.25],
           [0.  , 0.5 ]])
    """
    transport, target = _read(a, b, M, check_marginals, numThreads)
    if target.ndim != 1:
        raise ValueError("b must have one axis")
    plan, report = transport.onto(target, log, center_dual, potentials_init)
    return (transport.matrix(plan), report) if log else transport.matrix(plan)


def emd2(
    a: ArrayLike | None,
    b: ArrayLike | None,
    M: Any,
    processes: int = 1,
    numItermax: int = 100000,
    log: bool = False,
    return_matrix: bool = False,
    center_dual: bool = True,
    numThreads: int | str | None = 1,
    check_marginals: bool = True,
    potentials_init: Potentials = None,
) -> Any:
    """Stands in for ``ot.emd2``: the cost of `emd`'s plan.

    `log` adds `emd`'s dictionary, and `return_matrix` puts the plan in it as "G". If `b` has a
    histogram in each column, there is a list of results.

    >>> emd2([0.5, 0.5], [0.25, 0.75], [[0.0, 1.0], [1.0, 0.0]])
    0.25
    """
    transport, targets = _read(a, b, M, check_marginals, numThreads)
    if targets.ndim > 1 and processes > 1:
        warnings.warn("The 'processes' parameter has been deprecated.", stacklevel=2)
    results: list[Any] = []
    for target in [targets] if targets.ndim == 1 else targets.T:
        plan, report = transport.onto(target, log or return_matrix, center_dual, potentials_init)
        if return_matrix:
            report["G"] = transport.matrix(plan)
        results.append([plan.total, report] if log or return_matrix else plan.total)
    return results[0] if targets.ndim == 1 else results


@dataclass
class _Transport:
    """Costs as the native module reads them, what the rows hold, and the type of the results."""

    costs: object
    source: Array
    dtype: np.dtype[Any]

    @property
    def is_sparse(self) -> bool:
        return isinstance(self.costs, tuple)

    def onto(
        self, target: Array, wants_duals: bool, centred: bool, hints: Potentials
    ) -> tuple[Assignment, dict[str, Any]]:
        """The plan, and POT's log of it."""
        if self.dtype.kind != "f" and not self.is_sparse:
            message = "Input histogram consists of integer. The transport plan will be rounded."
            warnings.warn(message, stacklevel=3)
        source, target = self.source, np.ascontiguousarray(target)
        options = {"row_amounts": source, "col_amounts": target, "duals": bool(wants_duals)}
        if hints is not None:
            options["hinted row duals"], options["hinted col duals"] = (
                np.array(side, float).ravel() for side in hints
            )
        if (plan := self._solve(options)) is None:
            warnings.warn(_NO_PLAN, stacklevel=3)
            nobody, (u, v) = np.empty(0, np.int64), (np.zeros(len(s)) for s in (source, target))
            plan = Assignment(nobody, nobody, 0.0, (len(u), len(v)), u, v, amounts=np.empty(0))
            report: dict[str, Any] = {"warning": _NO_PLAN, "result_code": _INFEASIBLE}
        else:
            report = {"warning": None, "result_code": _OPTIMAL}
        if plan.row_duals is not None and plan.col_duals is not None:
            u, v = plan.row_duals, plan.col_duals
            if plan.moved and (centred or not (source.all() and target.all())):
                shift = (target @ v - source @ u) / (2 * plan.moved)
                u, v = u + shift, v - shift
            report |= {"cost": plan.total, "u": u.astype(self.dtype), "v": v.astype(self.dtype)}
        return plan, report

    def _solve(self, options: dict[str, Any]) -> Assignment | None:
        source, target = options["row_amounts"], options["col_amounts"]
        if (source < 0).any() or (target < 0).any() or source.any() != target.any():
            return None
        try:
            return checked(_native.ask("solve", self.costs, options))
        except InfeasibleError:
            return None

    def matrix(self, plan: Assignment) -> Any:
        if not self.is_sparse:
            return plan.to_matrix().astype(self.dtype, copy=False)
        coo_array = importlib.import_module("scipy.sparse").coo_array
        return coo_array((plan.amounts, (plan.rows, plan.cols)), plan.shape, self.dtype)


def _read(a: Any, b: Any, M: Any, check_sums: bool, threads: object) -> tuple[_Transport, Array]:
    """Also gives `b`, with the sum of `a` in each column."""
    costs, shape = _costs(M)
    given = [side for side in (a, b) if side is not None and len(side)]
    source, targets = (
        np.ones(lines) / lines if side is None or not len(side) else np.array(side, float)
        for side, lines in zip((a, b), shape, strict=True)
    )
    if (len(source), len(targets)) != shape:
        raise AssertionError("Dimension mismatch, check dimensions of M with a and b")
    if source.ndim != 1 or targets.ndim > 2:
        raise ValueError("a histogram has too many axes")
    held, wanted = source.sum(), targets.sum(0)
    if check_sums and (abs(held - wanted) >= _SUM_TOLERANCE).any():
        raise AssertionError(f"a and b vector must have the same sum, not {held} and {wanted}")
    _check_threads(threads)

    # The results have the type of the first histogram. A list borrows a float type from an array.
    arrays = (each.dtype for each in (*given, M) if hasattr(each, "dtype"))
    borrowed = next((dtype for dtype in arrays if dtype.kind == "f"), np.dtype(float))
    dtype = getattr(given[0], "dtype", borrowed) if given else borrowed
    scale = np.divide(held, wanted, out=np.zeros_like(wanted), where=wanted != 0)
    return _Transport(costs, source, dtype), targets * scale


def _costs(M: Any) -> tuple[object, tuple[int, ...]]:
    if hasattr(M, "tocoo"):
        # Repeated entries stay apart, since to POT they are alternatives and not a sum.
        entries = M.tocoo()
        order = np.argsort(entries.row, kind="stable")
        offsets = np.searchsorted(entries.row[order], np.arange(M.shape[0] + 1)).astype(np.int64)
        values, indices = entries.data[order].astype(float), entries.col[order].astype(np.int64)
        return ("csr", M.shape, values, offsets, indices), M.shape
    costs = np.asarray(M)
    if costs.ndim != 2:
        raise ValueError("M must have two axes")
    is_readable = costs.flags.aligned and not any(step % costs.itemsize for step in costs.strides)
    if costs.dtype not in (np.float64, np.float32) or not is_readable:
        costs = costs.astype(float)
    return costs, costs.shape


def _check_threads(threads: object) -> None:
    is_all = threads is None or isinstance(threads, str) and threads.lower() == "max"
    if not is_all and not (isinstance(threads, int) and threads >= 1):
        raise ValueError('numThreads should either be "max" or a strictly positive integer')
    if threads != 1:
        message = "The 'numThreads' parameter is deprecated, and has no effect."
        warnings.warn(message, DeprecationWarning, stacklevel=4)
