"""The forms that costs may have."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._errors import InvalidArgumentError
from ._numbers import Array, as_numbers, widened

_Metric = Literal["euclidean", "sqeuclidean", "cityblock", "chebyshev", "cosine", "great_circle"]
_METRICS = get_args(_Metric)
_WHOLE_METRICS = "sqeuclidean", "cityblock", "chebyshev"


@dataclass(frozen=True, eq=False)
class Points:
    """The distances between two sets of points: ``cdist(rows, cols, metric)`` with no matrix.

    Each array has a point in each row. One with a single axis holds points on a line.
    ``"great_circle"`` takes latitude and longitude, and gives an angle, all in radians.

    >>> from libhungarian import Points, solve
    >>> solve(Points([[0, 0], [5, 5]], [[5, 4], [3, 4]]))
    Assignment(rows=[0, 1], cols=[1, 0], total=6.0, shape=(2, 2))
    """

    rows: ArrayLike
    cols: ArrayLike
    metric: _Metric = "euclidean"


@dataclass(frozen=True)
class OnDemand:
    """Costs that are too many to hold: ``make_row(i)`` gives those of row i.

    It may be called tens of times for a row, and must give the same each time. With an integer
    `dtype` the costs are solved as integers.

    >>> import numpy as np
    >>> from libhungarian import OnDemand, solve
    >>> solve(OnDemand((3, 3), lambda row: row * np.arange(3))).total
    1.0
    """

    shape: tuple[int, int]
    make_row: Callable[[int], ArrayLike]
    dtype: DTypeLike = float


@dataclass
class Readable:
    """Costs as the native module reads them."""

    form: object
    shape: tuple[int, ...]
    integral: bool


def readable(costs: Any, maximize: bool, needs_floats: bool) -> Readable:
    if isinstance(costs, Points):
        return _points(costs, needs_floats)
    if isinstance(costs, OnDemand):
        return _on_demand(costs, maximize, needs_floats)
    if hasattr(costs, "tocsr"):
        return _sparse(costs, maximize, needs_floats)
    values = _values(costs, maximize, needs_floats)
    return Readable(values, values.shape, values.dtype.kind == "i")


def _values(costs: Any, maximize: bool, needs_floats: bool) -> Array:
    values = as_numbers(costs, "the costs", maximize)
    if needs_floats and values.dtype.kind == "i":
        return widened(values, False, "the costs", maximize)
    return values


def _sparse(costs: Any, maximize: bool, needs_floats: bool) -> Readable:
    if len(costs.shape) != 2:
        raise InvalidArgumentError("sparse costs must have two axes")
    # SciPy's meaning of a repeated entry is the sum, and the library's is the best.
    if costs.format not in ("csr", "csc") or not costs.has_canonical_format:
        costs = costs.tocsr(copy=True)
        costs.sum_duplicates()
    values = np.ascontiguousarray(_values(costs.data, maximize, needs_floats))
    width = np.int32 if costs.indptr.dtype == costs.indices.dtype == np.int32 else np.int64
    offsets, indices = (
        np.require(part, width, ["C", "A", "E"]) for part in (costs.indptr, costs.indices)
    )
    form = costs.format, costs.shape, values[: costs.nnz], offsets, indices[: costs.nnz]
    return Readable(form, costs.shape, values.dtype.kind == "i")


def _points(points: Points, needs_floats: bool) -> Readable:
    if points.metric not in _METRICS:
        raise InvalidArgumentError(f"the metric must be one of {', '.join(_METRICS)}")
    if np.ma.is_masked(points.rows) or np.ma.is_masked(points.cols):
        raise InvalidArgumentError("a coordinate is masked")
    sides = [as_numbers(side, "the points") for side in (points.rows, points.cols)]
    rows, cols = sides = [side[:, None] if side.ndim == 1 else side for side in sides]
    if not (rows.ndim == cols.ndim == 2 and rows.shape[1] == cols.shape[1] > 0):
        raise InvalidArgumentError("all points must have the same number of coordinates")
    integral = rows.dtype.kind == cols.dtype.kind == "i"
    integral = integral and not needs_floats and points.metric in _WHOLE_METRICS
    if rows.dtype != cols.dtype or integral != (rows.dtype.kind == "i"):
        sides = [widened(side, integral, "the points", None) for side in sides]
    shape = len(rows), len(cols)
    form = points.metric, shape, *(side.ravel() for side in sides), rows.shape[1]
    return Readable(form, shape, integral)


def _on_demand(costs: OnDemand, maximize: bool, needs_floats: bool) -> Readable:
    shape = tuple(map(operator.index, costs.shape))
    if len(shape) != 2 or not 0 <= min(shape) <= max(shape) < 2**31:
        raise InvalidArgumentError("the shape must be two numbers from 0 to 2**31 - 1")
    integral = np.dtype(costs.dtype).kind in "biu" and not needs_floats

    def make_row(row: int) -> Array:
        values = as_numbers(costs.make_row(row), "a row", maximize)
        if values.shape != shape[1:]:
            raise InvalidArgumentError("a row must have one cost for each column", row)
        return widened(values, integral, "a row's costs", maximize)

    kind = np.empty(0, np.int64 if integral else np.float64)
    return Readable(("on demand", shape, kind, make_row), shape, integral)
