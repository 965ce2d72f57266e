# mypy: disable-error-code="import-not-found, import-untyped"
"""How libhungarian and each peer are called on each kind of problem.

Only an entry's `call` is timed. So a peer gets its costs already converted: packed by row, widened
to double, and negated for a maximum. libhungarian gets them as they are.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import fastlap
import lap
import lapcpp
import laprust
import numpy as np
import ot
from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from families import Array
from library import MAXIMIZE, WARM_START, Batch, Job, Library
from timing import Entry

Pairs = tuple[Array, Array]

# Stands in for a forbidden pair where a peer takes no infinity. Such matrices hold costs under 1.
DEAR = 1e4
BRANCHES = 20


@dataclass
class Contest:
    """Entries are prepared only in the process that times them."""

    ours: Callable[[Library], Entry]
    peers: dict[str, Callable[[], Entry]] = field(default_factory=dict)
    # Where there are no peers: another way to do the same with libhungarian.
    baseline: Callable[[Library], Entry] | None = None


def _pairs(col_of_row: Array) -> Pairs:
    rows = np.flatnonzero(col_of_row >= 0)
    return rows, col_of_row[rows]


def _objective(costs: Any, pairs: Pairs, limit: float | None = None) -> float:
    rows, cols = pairs
    if len(set(rows)) < len(rows) or len(set(cols)) < len(cols):
        raise ValueError("a line is used twice")
    if limit is None and len(rows) != min(costs.shape):
        raise ValueError("the assignment is incomplete")
    chosen = costs[rows, cols]
    if not isinstance(costs, np.ndarray) and not chosen.all():
        raise ValueError("an absent pair is chosen")
    return float(chosen.sum(dtype=float)) - (limit or 0) * len(rows)


def _one_solve(job: Job, score: Callable[[Pairs], float], library: Library) -> Entry:
    """The solver is made inside the timed call, so its allocations count, as the peers' do."""

    def call() -> None:
        with library.solver() as solver:
            solver.run(job)

    return Entry(call, lambda _: score(_pairs(job.col_of_row)))


def _or_tools(rows: Array, cols: Array, costs: Array, score: Callable[[Pairs], float]) -> Entry:
    graph = SimpleLinearSumAssignment()
    graph.add_arcs_with_cost(rows, cols, costs)

    def outcome(status: object) -> float:
        if status != graph.OPTIMAL:
            raise ValueError(status)
        return score(_pairs(np.array([graph.right_mate(i) for i in range(graph.num_nodes())])))

    return Entry(graph.solve, outcome)


def dense(costs: Array, maximize: bool = False) -> Contest:
    rows, cols = costs.shape
    # Some peers take no negative costs, so a maximum becomes a distance from the largest.
    reals = np.ascontiguousarray(costs.max() - costs if maximize else costs, float)

    def score(pairs: Pairs) -> float:
        return _objective(costs, pairs) * (-1 if maximize else 1)

    def lapjv(module: Any, matrix: Array = reals) -> Entry:
        return Entry(lambda: module.lapjv(matrix, extend_cost=True, return_cost=False), score)

    def pot() -> Entry:
        finite, ones = np.where(np.isinf(reals), DEAR, reals), np.ones(rows)
        return Entry(
            lambda: ot.emd(ones, ones, finite, numItermax=10**9),
            lambda plan: score(np.divmod(np.flatnonzero(plan > 0.5), cols)),
        )

    def or_tools() -> Entry:
        cell_rows, cell_cols = np.indices(costs.shape, np.int32).reshape(2, -1)
        return _or_tools(cell_rows, cell_cols, reals.astype(np.int64).ravel(), score)

    peers: dict[str, Callable[[], Entry]] = {
        "laprust": partial(lapjv, laprust),
        "lapcpp": partial(lapjv, lapcpp),
        "SciPy": lambda: Entry(lambda: linear_sum_assignment(reals), score),
    }
    if costs.dtype == np.float32:
        narrow = reals.astype(np.float32)
        peers["laprust f32"] = partial(lapjv, laprust, narrow)
        peers["lapcpp f32"] = partial(lapjv, lapcpp, narrow)
    if rows == cols:
        peers["lap"] = lambda: Entry(lambda: lap.lapjv(reals), lambda r: score(_pairs(r[1])))
        peers["POT"] = pot
        if costs.dtype.kind == "i":
            peers["OR-Tools"] = or_tools
    return Contest(partial(_one_solve, Job(costs, MAXIMIZE * maximize), score), peers)


def batch(stack: Array, limit: float | None = None) -> Contest:
    def score(answers: Iterable[Pairs]) -> float:
        return sum(_objective(c, pairs, limit) for c, pairs in zip(stack, answers, strict=True))

    def ours(library: Library) -> Entry:
        work = Batch([Job(costs, limit=limit) for costs in stack])

        def call() -> None:
            with library.solver() as solver:
                solver.run_batch(work)

        return Entry(call, lambda _: score(_pairs(job.col_of_row) for job in work.jobs))

    def peer(module: Any) -> Entry:
        options = {"extend_cost": True, "cost_limit": limit or np.inf, "return_cost": False}
        return Entry(
            lambda: module.lapjv_batch(stack, n_threads=1, **options),
            lambda result: score(zip(*result, strict=True)),
        )

    return Contest(ours, {"laprust": partial(peer, laprust), "lapcpp": partial(peer, lapcpp)})


def sparse(graph: Any) -> Contest:
    """The stored costs must not be zero."""
    reals, entries, score = graph.astype(float), graph.tocoo(), partial(_objective, graph)
    arrays = graph.shape[0], reals.data, reals.indptr, reals.indices
    peers: dict[str, Callable[[], Entry]] = {
        "OR-Tools": lambda: _or_tools(entries.row, entries.col, entries.data, score),
        "SciPy": lambda: Entry(lambda: min_weight_full_bipartite_matching(reals), score),
        "lap": lambda: Entry(
            lambda: lap.lapmod(*arrays, return_cost=False), lambda r: score(_pairs(r[0]))
        ),
    }
    return Contest(partial(_one_solve, Job(graph), score), peers)


def _sum_of_totals(costs: Array, count: int, assignments: Iterable[Any]) -> float:
    totals = [_objective(costs, _pairs(np.asarray(cols))) for cols in assignments]
    if len(totals) != count:
        raise ValueError("assignments are missing")
    return sum(totals)


def k_best(costs: Array, k: int) -> Contest:
    job = Job(costs)

    def score(ranked: Iterable[Any]) -> float:
        return _sum_of_totals(costs, k, {tuple(cols) for cols in ranked})

    def ours(library: Library) -> Entry:
        def call() -> Array:
            with library.solver() as solver:
                return solver.k_best(job, k)

        return Entry(call, score)

    def peer() -> Entry:
        return Entry(lambda: fastlap.solve_lap_kbest(costs, k), lambda r: score(x[1] for x in r))

    return Contest(ours, {"fastlap": peer})


def warm(costs: Array) -> Contest:
    """Forbids some chosen pairs in turn, as branch and bound does."""

    def entry(flags: int, library: Library) -> Entry:
        job = Job(costs)
        col_duals = job.ask_for_duals()
        with library.solver() as solver:
            solver.run(job)
        parent, prices = job.col_of_row.copy(), col_duals.copy()
        job.problem.flags = flags

        def call() -> list[Array]:
            children = []
            with library.solver() as solver:
                for pair in enumerate(parent[:BRANCHES]):
                    kept, costs[pair] = costs[pair], np.inf
                    job.col_of_row[:], col_duals[:] = parent, prices
                    solver.run(job)
                    costs[pair] = kept
                    children.append(job.col_of_row.copy())
            return children

        return Entry(call, partial(_sum_of_totals, costs, BRANCHES))

    return Contest(partial(entry, WARM_START), baseline=partial(entry, 0))
