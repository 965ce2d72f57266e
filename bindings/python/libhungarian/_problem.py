"""Checks the options, and brings them and the costs to the form that the native module reads."""

import math
import operator
import sys
from collections.abc import Callable, Mapping
from typing import Any, Protocol, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ._costs import Readable, readable
from ._errors import InvalidArgumentError
from ._numbers import Array, as_numbers, fits_integers, widened
from ._results import Assignment


class Bar(Protocol):
    """What is used of a tqdm bar."""

    total: Any
    n: Any

    def update(self, n: Any, /) -> object: ...


class Options(TypedDict, total=False):
    """The keyword arguments that `solve` describes."""

    maximize: bool
    nan_forbids: bool
    partial: bool
    cost_limit: float | None
    fixed_pairs: int | None
    row_skip_costs: ArrayLike | None
    col_skip_costs: ArrayLike | None
    row_min_pairs: ArrayLike | None
    row_max_pairs: ArrayLike | None
    col_min_pairs: ArrayLike | None
    col_max_pairs: ArrayLike | None
    row_amounts: ArrayLike | None
    col_amounts: ArrayLike | None
    fixed_amount: float | None
    duals: bool
    smallest_duals: bool
    warm_start: Assignment | None
    resume: Assignment | None
    cutoff: float | None
    threads: int | None
    time_limit: float | None
    progress: Callable[[int, int], object] | Bar | None
    vector_level: str | None


_FLAGS = "maximize", "nan_forbids", "partial", "duals", "smallest_duals"
_OBJECTIVES = "cost_limit", "fixed_pairs", "fixed_amount"
_SKIP_COSTS = "row_skip_costs", "col_skip_costs"
AMOUNTS = "row_amounts", "col_amounts"
_BOUNDS = "row_min_pairs", "row_max_pairs", "col_min_pairs", "col_max_pairs"
_LEVELS = "portable", "SSE2", "SSE4.2", "AVX2", "AVX-512", "NEON"


def strict(
    costs: Any, options: Mapping[str, Any], needs_floats: bool = False
) -> tuple[Readable, dict[str, Any]]:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    given = {name: value for name, value in options.items() if value is not None}
    result: dict[str, Any] = {name: bool(given.get(name)) for name in _FLAGS}
    maximize, skips = result["maximize"], any(name in given for name in _SKIP_COSTS)
    if result["partial"] + skips + sum(name in given for name in _OBJECTIVES) > 1:
        raise InvalidArgumentError(
            f"choose one of partial, {', '.join(_OBJECTIVES)} and skip costs"
        )
    if given.get("cost_limit") == (-math.inf if maximize else math.inf):
        result["partial"] = True
        del given["cost_limit"]

    # A fraction among these makes the costs floats.
    names = [name for name in ("cost_limit", *_SKIP_COSTS) if name in given]
    fees = {name: as_numbers(given[name], name, maximize) for name in names}
    needs_floats |= not all(fits_integers(fee, maximize) for fee in fees.values())
    amounts = _amounts(given)
    needs_floats |= not all(map(_is_whole, amounts.values()))
    read = readable(costs, maximize, needs_floats)
    if len(read.shape) not in (2, 3):
        raise InvalidArgumentError(f"the costs must be a matrix, not of shape {read.shape}")
    if "cost_limit" in fees:
        result["cost_limit"] = widened(fees["cost_limit"], read.integral, "the limit", None).item()
    for name, lines in zip(_SKIP_COSTS, read.shape[-2:], strict=True):
        if name in fees:
            result[name] = widened(
                _per_line(fees[name], lines, name), read.integral, name, maximize
            )
    for name, lines in zip(AMOUNTS, read.shape[-2:], strict=True):
        if amounts:
            result[name] = widened(_per_line(amounts[name], lines, name), read.integral, name, None)
    if "fixed_amount" in amounts:
        fixed = widened(amounts["fixed_amount"], read.integral, "fixed_amount", None)
        result["fixed_amount"] = fixed.item()
    for name in filter(given.__contains__, _BOUNDS):
        result[name] = _bound(given[name], read.shape[-2 if name.startswith("row") else -1], name)
    if "fixed_pairs" in given:
        result["fixed_pairs"] = count(given["fixed_pairs"], "fixed_pairs", 0)
    if "cutoff" in given:
        result["cutoff"] = _cutoff(given["cutoff"], read.integral, maximize)
    if "warm_start" in given and "resume" in given:
        raise InvalidArgumentError("choose one of warm_start and resume")
    if (earlier := given.get("warm_start", given.get("resume"))) is not None:
        bounds = (np.any(result[name] != ("max" in name)) for name in _BOUNDS if name in result)
        is_flow = "fixed_pairs" in result or bool(amounts) or any(bounds)
        result |= _hints(earlier, read.integral, is_flow)
        result["duals"] = result["duals"] or not result["partial"]
        # Duals that have been converted promise nothing.
        is_integral = earlier.col_duals is not None and earlier.col_duals.dtype.kind == "i"
        is_alike = earlier.shape == read.shape[-2:] and is_integral == read.integral
        result["checked resume"] = "resume" in given and is_alike and not result["partial"]
    return read, result | _settings(given)


def count(value: Any, name: str, least: int) -> int:
    if operator.index(value) < least:
        raise InvalidArgumentError(f"{name} must be at least {least}")
    return min(operator.index(value), sys.maxsize)


def _amounts(given: Mapping[str, Any]) -> dict[str, Array]:
    names = [name for name in (*AMOUNTS, "fixed_amount") if name in given]
    if names and not all(name in given for name in AMOUNTS):
        raise InvalidArgumentError("give both row_amounts and col_amounts")
    if any(np.ma.is_masked(given[name]) for name in names):
        raise InvalidArgumentError("an amount is masked")
    return {name: as_numbers(given[name], name) for name in names}


def _is_whole(amounts: Array) -> bool:
    return bool(np.isfinite(amounts).all()) and fits_integers(amounts, False)


def _cutoff(given: Any, integral: bool, maximize: bool) -> float | None:
    """A whole objective beats a fraction if it beats the next worse integer."""
    if math.isnan(given):
        raise InvalidArgumentError("the cutoff is NaN")
    if not integral:
        return float(given)
    cutoff = given.item() if isinstance(given, np.generic) else given
    if cutoff < -(2**63) if maximize else cutoff >= 2**63:
        return None
    cutoff = max(-(2**63), min(cutoff, 2**63 - 1))
    return int(math.floor(cutoff) if maximize else math.ceil(cutoff))


def _per_line(values: Array, lines: int, name: str) -> Array:
    if values.shape not in ((), (lines,)):
        raise InvalidArgumentError(f"{name} must be one number, or one for each of {lines} lines")
    return np.broadcast_to(values, lines)


def _bound(given: Any, lines: int, name: str) -> Array:
    bounds = _per_line(as_numbers(given, name), lines, name)
    for line in np.flatnonzero(~((bounds >= 0) & (bounds == np.floor(bounds))))[:1]:
        place = (int(line), None) if name.startswith("row") else (None, int(line))
        raise InvalidArgumentError(f"{name} must be whole numbers, and not negative", *place)
    result: Array = np.minimum(bounds, 2**31 - 1, dtype=float).astype(np.uintp)
    return result


def _hints(earlier: Assignment, integral: bool, is_flow: bool) -> dict[str, Array]:
    if not isinstance(earlier, Assignment):
        raise TypeError("warm_start and resume take an Assignment")

    # A hint may be rounded, or be nonsense, and do no harm.
    def duals(side: Array | None) -> Array:
        with np.errstate(invalid="ignore"):
            return np.array([] if side is None else side).astype("i8" if integral else "f8").ravel()

    hints = {
        "hinted row duals": duals(earlier.row_duals),
        "hinted col duals": duals(earlier.col_duals),
    }
    if not is_flow:
        hints["hinted cols"] = np.full(earlier.shape[0], -1, np.int64)
        hints["hinted cols"][earlier.rows] = earlier.cols
    return hints


def _settings(given: Mapping[str, Any]) -> dict[str, Any]:
    settings: dict[str, Any] = {"vector_level": given.get("vector_level")}
    if settings["vector_level"] not in (None, *_LEVELS):
        raise InvalidArgumentError(f"vector_level must be one of {', '.join(_LEVELS)}")
    if "threads" in given:
        settings["threads"] = count(given["threads"], "threads", 1)
    if "time_limit" in given:
        if not given["time_limit"] >= 0:
            raise InvalidArgumentError("time_limit must be seconds, and not negative")
        settings["time_limit"] = min(float(given["time_limit"]), 1e15)
    if "progress" in given:
        settings["checked progress"] = reporter(given["progress"])
    return settings


def reporter(progress: Any) -> Callable[[int, int], object]:
    if not hasattr(progress, "update"):
        if not callable(progress):
            raise TypeError("progress must be a function of (done, total), or a tqdm bar")
        return lambda done, total: progress(done, total)

    def move_bar(done: int, total: int) -> None:
        progress.total = total or progress.total
        progress.update(done - progress.n)

    return move_bar
