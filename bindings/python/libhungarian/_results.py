"""What the calls give back."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import TotalOverflowError

Indices = NDArray[np.int64]


@dataclass(eq=False, repr=False, slots=True)
class Assignment:
    """The chosen pairs, sorted by row: pair i is `rows[i]` with `cols[i]`.

    `total` is the sum of their costs, without any limit or skip costs, and `shape` is the matrix's.
    The duals are None unless they were asked for. It unpacks as SciPy's result does:

    >>> from libhungarian import solve
    >>> rows, cols = best = solve([[4, 1], [2, 0], [1, 5]])
    >>> best
    Assignment(rows=[1, 2], cols=[1, 0], total=1, shape=(3, 2))
    >>> best.col_of_row
    array([-1,  1,  0])

    If the problem has amounts, pair i carries `amounts[i]`, and its cost counts that many times.
    Otherwise `amounts` is None.
    """

    rows: Indices
    cols: Indices
    total: float
    shape: tuple[int, int]
    row_duals: NDArray[Any] | None = None
    col_duals: NDArray[Any] | None = None
    _work: Any = field(default_factory=dict)
    amounts: NDArray[Any] | None = None

    @property
    def moved(self) -> float:
        """The sum of the amounts, or without them the number of pairs."""
        if self.amounts is None:
            return len(self.rows)
        is_whole = self.amounts.dtype.kind == "i"
        return sum(self.amounts.tolist()) if is_whole else float(self.amounts.sum())

    def to_matrix(self) -> NDArray[Any]:
        """A dense matrix of what each pair carries, which is 1 or 0 without amounts."""
        matrix = np.zeros(self.shape, np.int64 if self.amounts is None else self.amounts.dtype)
        matrix[self.rows, self.cols] = 1 if self.amounts is None else self.amounts
        return matrix

    @property
    def col_of_row(self) -> Indices:
        """Each row's column, or -1. It is an error if a row has several."""
        return _partners(self.rows, self.cols, self.shape[0])

    @property
    def row_of_col(self) -> Indices:
        """Each column's row, or -1. It is an error if a column has several."""
        return _partners(self.cols, self.rows, self.shape[1])

    @property
    def statistics(self) -> dict[str, Any]:
        """The route and the work of the whole call, for a bug report. The keys may change."""
        return dict(self._work.copy())

    def __iter__(self) -> Iterator[Indices]:
        return iter((self.rows, self.cols))

    def __repr__(self) -> str:
        arrays = ("rows", self.rows), ("cols", self.cols), ("amounts", self.amounts)
        shown = ", ".join(
            f"{name}={np.array2string(array, separator=', ', threshold=12)}"
            for name, array in arrays
            if array is not None
        )
        return f"Assignment({shown}, total={self.total}, shape={self.shape})"


def _partners(lines: Indices, others: Indices, count: int) -> Indices:
    partners = np.full(count, -1, np.int64)
    partners[lines] = others
    if np.count_nonzero(partners >= 0) < len(lines):
        raise ValueError("a line has several partners: use `rows` and `cols`")
    return partners


def checked(fields: tuple[Any, ...]) -> Assignment:
    """From the native module's fields, which have no total after an overflow."""
    if fields[2] is not None:
        return Assignment(*fields)
    error = TotalOverflowError("a total or a dual does not fit 64 bits")
    error.assignment = Assignment(fields[0], fields[1], np.nan, *fields[3:])
    raise error


class Cover(NamedTuple):
    """A largest matching, and whether each row and each column is in a cover of the same size.

    The rows outside the cover can use only the columns inside it.
    """

    matching: Assignment
    rows: NDArray[np.bool_]
    cols: NDArray[np.bool_]


class Ranked(NamedTuple):
    """One of the k best assignments over subsets, in the lines of the whole problem.

    The objective is the subset's weight and the total, less the limit for each pair, plus the skip
    costs that the subset's lines pay.
    """

    subset: int
    objective: float
    assignment: Assignment


class Stage(NamedTuple):
    """A textbook method's state when it has just changed its duals."""

    row_duals: NDArray[Any]
    col_duals: NDArray[Any]
    col_of_row: Indices
