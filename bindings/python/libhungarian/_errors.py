"""Why a call gave no answer."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Assignment


class AssignmentError(Exception):
    """The base of this package's exceptions.

    `reason` says what is wrong, in words that may change. `row` and `col` are the place at fault,
    and `problem` is the index in a batch. Each is None where there is none.
    """

    def __init__(self, reason: str, row: int | None = None, col: int | None = None) -> None:
        super().__init__(reason, row, col)
        self.reason, self.row, self.col = reason, row, col
        self.problem: int | None = None

    def __str__(self) -> str:
        places = ("problem", self.problem), ("row", self.row), ("column", self.col)
        place = ", ".join(f"{name} {index}" for name, index in places if index is not None)
        return f"{self.reason}, at {place}" if place else self.reason


class InfeasibleError(AssignmentError, ValueError):
    """The allowed pairs admit no such assignment. `cover` shows why."""


class InvalidArgumentError(AssignmentError, ValueError):
    """The arguments do not describe a problem, or cannot be converted without loss."""


class InvalidCostError(AssignmentError, ValueError):
    """A cost is NaN, or the infinity that would be infinitely good."""


class UnsupportedError(AssignmentError, ValueError):
    """The call does not take this combination of options."""


class NotOptimalError(AssignmentError):
    """The duals do not prove the assignment."""


class CutOffError(AssignmentError):
    """No assignment is better than the `cutoff`."""


class TimeLimitError(AssignmentError):
    """The call took longer than its `time_limit`."""


class TotalOverflowError(AssignmentError, OverflowError):
    """The total or a dual does not fit 64 bits. `assignment` has optimal pairs all the same."""

    assignment: Assignment | None = None
