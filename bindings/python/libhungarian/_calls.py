"""The questions that can be asked about costs."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from . import _native
from ._costs import OnDemand, Points
from ._errors import AssignmentError, InvalidArgumentError, TotalOverflowError, UnsupportedError
from ._numbers import as_numbers, fits_integers, widened
from ._problem import AMOUNTS, Options, count, reporter, strict
from ._results import Assignment, Cover, Ranked, Stage, checked

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray
    from typing_extensions import Unpack

    Stack = np.ndarray[tuple[int, int, int], np.dtype[Any]]
    Flat = np.ndarray[tuple[int, int], np.dtype[Any]]

# In the order of the library's Method::ALL.
_METHODS = "kuhn", "munkres", "potentials", "dinic_kronrod_sorted", "dinic_kronrod"

# Memory is set aside for as many assignments as are asked for, so a huge k is approached in steps.
_FIRST_K, _GROWTH = 4096, 8


@overload
def solve(costs: Flat | Points | OnDemand, **options: Unpack[Options]) -> Assignment: ...
@overload
def solve(
    costs: Stack | Sequence[NDArray[Any] | Points | OnDemand], **options: Unpack[Options]
) -> list[Assignment]: ...
@overload
def solve(costs: object, **options: Unpack[Options]) -> Any: ...
def solve(costs: Any, **options: Any) -> Any:
    """Finds the min(rows, cols) pairs of least total, as an `Assignment`.

    `costs` is any matrix of real numbers, a SciPy sparse array, `Points` or `OnDemand`. A pair is
    forbidden if it is infinite, masked, absent from a sparse array, or the greatest int32 or int64.
    When maximising, it is minus infinity or the least integer that forbids.

    A 3-D array, or a list of matrices, is a batch, and gives a list.

    Parameters
    ----------
    maximize : bool
        Seek the greatest total.
    nan_forbids : bool
        NaN forbids a pair, and is no error.
    partial : bool
        As many pairs as can be, where not every line of the shorter side can have one.
    cost_limit : number
        Any number of pairs, with the best sum of (cost - limit).
    row_skip_costs, col_skip_costs : a number, or one for each line
        Any number of pairs. A line that is left out pays its skip cost.
    fixed_pairs : int
        Exactly this many pairs.
    row_min_pairs, row_max_pairs, col_min_pairs, col_max_pairs : a number, or one for each line
        How many pairs a line may be in. The default is 0 to 1, and infinity means any.
    row_amounts, col_amounts : a number, or one for each line
        Optimal transport. A line moves at most its amount, and a pair may carry any part. By
        default the lesser of the two sums is moved. Limits and skip costs are for each unit. In a
        batch each may also be a matrix or a list of arrays, with an entry for each problem.
    fixed_amount : number
        With amounts, move exactly this much.
    duals, smallest_duals : bool
        Also find the duals that `verify` checks, or those whose longer side is nearest to 0.
    warm_start : Assignment
        The answer to a similar problem, best with its duals. It implies `duals` unless `partial`.
    resume : Assignment
        A warm start that reads only the costs that it needs. You promise that it is an optimum,
        with duals, of earlier costs that have since only got worse, but for rows that it left out.
    cutoff : number
        Raise `CutOffError` unless the objective can be better. `k_best` stops before the first
        assignment that is not.
    threads : int
        The most to use. They never change the answer.
    time_limit : seconds
        After this it raises `TimeLimitError`.
    progress : a tqdm bar, or a function of (done, total)
        It hears about twenty times a second, and at the end. An exception in it stops the call.
    vector_level : str
        Other instructions than `vector_level()`. All give the same answer.

    Examples
    --------
    >>> solve([[1, 4], [4, 9]], cost_limit=5)
    Assignment(rows=[0], cols=[0], total=1, shape=(2, 2))
    >>> [best.total for best in solve([np.eye(2), np.ones((3, 4))], maximize=True, threads=2)]
    [2.0, 3.0]
    >>> solve([[1, 2], [4, 3]], row_amounts=[3, 1], col_amounts=2)
    Assignment(rows=[0, 0, 1], cols=[0, 1, 1], amounts=[2, 1, 1], total=7, shape=(2, 2))
    """
    if type(costs) is np.ndarray and (fields := _native.ask("solve", costs, options)) is not None:
        return checked(fields)
    if isinstance(costs, list | tuple) and (not costs or _axes(costs[0]) == 2):
        return _solve_batch(costs, options)
    if _axes(costs) == 3:
        return _solve_batch([costs], options)
    return checked(_ask("solve", costs, options))


def _axes(costs: Any) -> int:
    if isinstance(costs, list | tuple):
        return 1 + (_axes(costs[0]) if costs else 0)
    return 2 if isinstance(costs, Points | OnDemand) else len(getattr(costs, "shape", ()))


def _ask(
    question: str,
    costs: Any,
    options: Mapping[str, Any],
    detail: Callable[[bool], object] = lambda _: None,
    needs_floats: bool = False,
) -> Any:
    """`detail` is told whether the costs are integers."""
    read, checked_options = strict(costs, options, needs_floats)
    if len(read.shape) != 2:
        raise InvalidArgumentError("only solve takes a batch")
    answer = _native.ask(question, read.form, checked_options, detail(read.integral))
    if answer is None:
        raise InvalidArgumentError("the costs are too large to describe")
    _report_end(options, read.shape[0])
    return answer


def _report_end(options: Mapping[str, Any], total: int) -> None:
    if options.get("progress") is not None:
        reporter(options["progress"])(total, total)


def _solve_batch(members: Sequence[Any], options: Mapping[str, Any]) -> list[Assignment]:
    started, problems = time.monotonic(), []
    each = {name: options[name] for name in AMOUNTS if _axes(options.get(name)) == 2}
    if each and len(members) == 1 and _axes(members[0]) == 3:
        members = list(members[0])
    if any(len(amounts) != len(members) for amounts in each.values()):
        raise InvalidArgumentError("there must be amounts for each problem of the batch")
    for index, costs in enumerate(members):
        try:
            own = {name: amounts[index] for name, amounts in each.items()}
            problems.append(strict(costs, {**options, **own} if own else options))
            if len(members) > 1 and len(problems[-1][0].shape) == 3:
                raise InvalidArgumentError("a batch must hold matrices")
        except AssignmentError as error:
            error.problem = index if _axes(costs) == 2 else None
            raise
    # The library takes floats or integers in one call.
    outcomes = {}
    for integral in {read.integral for read, _ in problems}:
        group = [(read.form, given) for read, given in problems if read.integral == integral]
        if limit := group[0][1].get("time_limit"):
            group[0][1]["time_limit"] = max(0, limit - (time.monotonic() - started))
        outcomes[integral] = iter(_native.solve_batch(group))

    results: list[Assignment] = []
    for read, _ in problems:
        for _ in range(read.shape[0] if len(read.shape) == 3 else 1):
            try:
                if isinstance(outcome := next(outcomes[read.integral]), Exception):
                    raise outcome
                results.append(checked(outcome))
            except AssignmentError as error:
                error.problem = len(results)
                raise
    _report_end(options, len(results))
    return results


def k_best(costs: object, k: int, **options: Unpack[Options]) -> list[Assignment]:
    """The `k` best assignments, best first, or all if there are fewer. The options are `solve`'s.

    >>> [each.total for each in k_best([[4, 1], [2, 0]], 5)]
    [3, 4]
    """
    ranked = _in_steps(k, lambda asked: _ask("k best", costs, options, lambda _: asked))
    return [checked(fields) for fields in ranked]


def k_best_subsets(
    costs: object,
    k: int,
    *,
    weights: ArrayLike | None = None,
    rows: ArrayLike | None = None,
    cols: ArrayLike | None = None,
    **options: Unpack[Options],
) -> list[Ranked]:
    """The `k` best assignments of some subsets of the lines, ranked together.

    `rows` and `cols` are boolean matrices with a row for each subset, and default to all the lines.
    Each subset is the problem on its lines alone, and one that is infeasible is passed over. Its
    weight is added to the objective of each of its assignments.

    >>> tracks = [[True, False], [True, True]]
    >>> best = k_best_subsets([[-5, -1], [-2, -4]], 2, weights=[0, 3], rows=tracks, cost_limit=0)
    >>> [(each.subset, each.objective) for each in best]
    [(1, -6), (0, -5)]
    """
    maximize = bool(options.get("maximize"))
    masks = [None if mask is None else np.asarray(mask, order="C") for mask in (rows, cols)]
    if any(mask is not None and (mask.dtype.kind, mask.ndim) != ("b", 2) for mask in masks):
        raise InvalidArgumentError("rows and cols must be boolean matrices")
    counts = [len(mask) for mask in masks if mask is not None]
    given = [0] * max(counts, default=1) if weights is None else weights
    numbers = as_numbers(given, "weights", maximize)
    if numbers.ndim != 1 or any(subsets != len(numbers) for subsets in counts):
        raise InvalidArgumentError("weights, rows and cols must agree on the number of subsets")
    flags = [None if mask is None else (mask.view(np.uint8) != 0).ravel() for mask in masks]

    def ask(asked: int) -> Any:
        def detail(integral: bool) -> object:
            return asked, widened(numbers, integral, "weights", maximize), *flags

        return _ask("subsets", costs, options, detail, not fits_integers(numbers, maximize))

    ranked = _in_steps(k, ask)
    if any(objective is None for _, objective, _ in ranked):
        raise TotalOverflowError("an objective does not fit 64 bits")
    return [Ranked(subset, objective, checked(fields)) for subset, objective, fields in ranked]


def _in_steps(k: int, ask: Callable[[int], list[Any]]) -> list[Any]:
    wanted, asked = count(k, "k", 0), _FIRST_K
    while len(ranked := ask(min(wanted, asked))) == asked < wanted:
        asked *= _GROWTH
    return ranked


def bottleneck(costs: object, **options: Unpack[Options]) -> Assignment:
    """The assignment whose worst pair is best, and among those the best total.

    A skip cost that is paid counts as a pair's cost does.

    >>> bottleneck([[0, 5], [5, 6]]).col_of_row
    array([1, 0])
    """
    return checked(_ask("bottleneck", costs, options))


def cover(costs: object, **options: Unpack[Options]) -> Cover:
    """Shows why a problem is infeasible. Here both rows can use only the first column:

    >>> found = cover([[1, np.inf], [2, np.inf]])
    >>> ~found.rows, found.cols
    (array([ True,  True]), array([ True, False]))
    """
    fields, rows, cols = _ask("cover", costs, options)
    try:
        return Cover(checked(fields), rows, cols)
    except TotalOverflowError as error:
        # The costs played no part.
        assert error.assignment
        return Cover(error.assignment, rows, cols)


def verify(costs: object, assignment: Assignment, **options: Unpack[Options]) -> None:
    """Raises `NotOptimalError` unless the duals prove the assignment best under these options.

    >>> costs = [[4, 1], [2, 0]]
    >>> verify(costs, solve(costs, duals=True))
    >>> verify(costs, solve(costs, duals=True), maximize=True)  # doctest: +IGNORE_EXCEPTION_DETAIL
    Traceback (most recent call last):
    NotOptimalError
    """
    if assignment.row_duals is None or assignment.col_duals is None:
        raise InvalidArgumentError("the assignment has no duals: solve with duals=True")
    rows, cols = (as_numbers(side, "the pairs").ravel() for side in assignment)
    carried = np.ones(len(rows), int) if assignment.amounts is None else assignment.amounts
    amounts = as_numbers(carried, "the amounts").ravel()
    if not len(rows) == len(cols) == len(amounts):
        raise InvalidArgumentError("the pairs must have as many rows as columns and amounts")
    pairs = [widened(side, True, "the pairs", None).astype(np.uintp) for side in (rows, cols)]

    def claim(integral: bool) -> object:
        given = assignment.row_duals, assignment.col_duals, assignment.total
        numbers = (widened(as_numbers(each, "a dual"), integral, "duals", None) for each in given)
        of_rows, of_cols, total = numbers
        plan = *pairs, widened(amounts, integral, "the amounts", None)
        return *plan, of_rows.ravel(), of_cols.ravel(), total.item()

    _ask("verify", costs, options, claim)


def classic(
    costs: object,
    method: Literal["kuhn", "munkres", "potentials", "dinic_kronrod_sorted", "dinic_kronrod"],
    *,
    trace: Callable[[Stage], object] | None = None,
    maximize: bool = False,
    nan_forbids: bool = False,
) -> Assignment:
    """Solves by a textbook method, which is slow and cannot be stopped. `trace` sees each `Stage`.

    >>> stages = []
    >>> classic([[8, 7], [5, 2]], "kuhn", maximize=True, trace=stages.append).total
    12
    >>> [int(stage.row_duals.sum() + stage.col_duals.sum()) for stage in stages]
    [13, 12]
    """
    if method not in _METHODS:
        raise UnsupportedError(f"the method must be one of {', '.join(_METHODS)}")
    show = None if trace is None else lambda *fields: trace(Stage(*fields))
    options = {"maximize": maximize, "nan_forbids": nan_forbids}
    return checked(_ask("classic", costs, options, lambda _: (_METHODS.index(method), show)))
