# mypy: disable-error-code="import-not-found, import-untyped"
"""How libhungarian and each peer are called on each kind of problem.

Only an entry's `call` is timed. So a peer gets its costs already converted: packed by row, widened
to double, and negated for a maximum. libhungarian gets them as they are.
"""

import ctypes as ct
import sysconfig
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import lap
import lapcpp
import laprust
import libhungarian
import numpy as np
import ot
from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from pylmcf.pylmcf_cpp import lmcf
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csc_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching
from scipy.spatial.distance import cdist

from applications import Quotas
from families import Array
from timing import Entry
from transport import Transport

Pairs = tuple[Array, Array]
# The vector instructions that libhungarian uses, or None for its default.
Level = str | None

# Stands in for a forbidden pair where a peer takes no infinity. Such matrices hold costs under 1.
DEAR = 1e4
BRANCHES = 20
# The rows of a matrix of distances that are timed, and on which the duals are checked.
SAMPLED_ROWS = 16


@dataclass
class Contest:
    """Entries are prepared only in the process that times them."""

    ours: Callable[[Level], Entry]
    peers: dict[str, Callable[[], Entry]] = field(default_factory=dict)
    # Where there are no peers: another way to do the same with libhungarian.
    baseline: Callable[[Level], Entry] | None = None

    def rivals(self) -> list[str]:
        return ["ours, cold"] if self.baseline else list(self.peers)

    def rival(self, name: str) -> Callable[[], Entry]:
        return partial(self.baseline, None) if self.baseline else self.peers[name]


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


def _one_solve(
    costs: Any, score: Callable[[Any], float], **options: Any
) -> Callable[[Level], Entry]:
    """Each call allocates its memory and its result, as the peers' do."""
    return lambda level: Entry(
        partial(libhungarian.solve, costs, vector_level=level, **options), score
    )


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
    return Contest(_one_solve(costs, score, maximize=maximize), peers)


def batch(stack: Array, limit: float | None = None) -> Contest:
    def score(answers: Iterable[Pairs]) -> float:
        return sum(_objective(c, pairs, limit) for c, pairs in zip(stack, answers, strict=True))

    def peer(module: Any) -> Entry:
        options = {"extend_cost": True, "cost_limit": limit or np.inf, "return_cost": False}
        return Entry(
            lambda: module.lapjv_batch(stack, n_threads=1, **options),
            lambda result: score(zip(*result, strict=True)),
        )

    ours = _one_solve(stack, score, cost_limit=limit)
    return Contest(ours, {"laprust": partial(peer, laprust), "lapcpp": partial(peer, lapcpp)})


def _sparse_peers(graph: Any, score: Callable[[Pairs], float]) -> dict[str, Callable[[], Entry]]:
    """For a CSR array of floats, none of them zero."""
    arrays = graph.shape[0], graph.data, graph.indptr, graph.indices
    return {
        "lap": lambda: Entry(
            lambda: lap.lapmod(*arrays, return_cost=False), lambda r: score(_pairs(r[0]))
        ),
        "SciPy": lambda: Entry(lambda: min_weight_full_bipartite_matching(graph), score),
    }


def sparse(graph: Any) -> Contest:
    """The stored costs must not be zero."""
    entries, score = graph.tocoo(), partial(_objective, graph)
    peers: dict[str, Callable[[], Entry]] = {
        "OR-Tools": partial(_or_tools, entries.row, entries.col, entries.data, score),
        **_sparse_peers(graph.astype(float), score),
    }
    return Contest(_one_solve(graph, score), peers)


def _spral(sizes: Any, score: Callable[[Pairs], float]) -> Callable[[], Entry]:
    """It is loaded at once, since a race without it would flatter us."""
    try:
        spral = ct.CDLL(f"{sysconfig.get_path('platlib')}/cmeel.prefix/lib/libspral.so")
    except OSError as error:
        packages = "libopenblas0-serial, libmetis-dev and libgfortran5"
        raise SystemExit(f"{error}\nOn Debian, SPRAL needs {packages}.") from error
    n = sizes.shape[0]
    row_scales, col_scales, col_of_row = np.empty(n), np.empty(n), np.empty(n, np.int32)
    arrays = sizes.indptr, sizes.indices, sizes.data, row_scales, col_scales, col_of_row
    options, report = ct.create_string_buffer(256), ct.create_string_buffer(256)
    spral.spral_scaling_hungarian_default_options(options)
    arguments = n, n, *(array.ctypes for array in arrays), options, report
    call = partial(spral.spral_scaling_hungarian_unsym, *arguments)
    return lambda: Entry(call, lambda _: score(_pairs(col_of_row)))


def pivoting(matrix: Any) -> Contest:
    """The greatest product on the diagonal, as MC64's job 5 asks. Ours gives the duals too."""
    sizes = abs(csc_array(matrix))
    sizes.eliminate_zeros()
    sizes.indptr, sizes.indices = sizes.indptr.astype(np.int32), sizes.indices.astype(np.int32)
    costs, logs = sizes.copy(), np.log(sizes.data)
    costs.data = np.maximum.reduceat(logs, sizes.indptr[:-1]).repeat(np.diff(sizes.indptr)) - logs
    positive = costs.tocsr()
    positive.data += 1
    score = partial(_objective, positive)
    peers = {"SPRAL": _spral(sizes, score), **_sparse_peers(positive, score)}
    return Contest(_one_solve(costs, score, duals=True), peers)


def _flow_network(quotas: Quotas) -> tuple[Array, ...]:
    """Each node's supply, and each arc's tail, head, capacity and cost. The pairs' arcs are first.

    A line's minimum is its own supply or demand. Its further places come from a source, or lead
    to a sink.
    """
    n, m = quotas.costs.shape
    (row_min, row_max), (col_min, col_max) = quotas.each_row, quotas.each_col
    rows, cols, source, sink = np.arange(n), np.arange(n, n + m), n + m, n + m + 1
    ends = [quotas.pairs - n * row_min, m * col_min - quotas.pairs]
    runs: list[tuple[Any, ...]] = [
        (rows[:, None], cols, 1, quotas.costs),
        (source, rows, row_max - row_min, 0),
        (cols, sink, col_max - col_min, 0),
    ]
    arcs = np.hstack([np.reshape(np.broadcast_arrays(*run), (4, -1)) for run in runs])
    return np.repeat([row_min, -col_min, *ends], [n, m, 1, 1]), *arcs


def capacities(quotas: Quotas) -> Contest:
    costs = quotas.costs
    sides = list(zip(costs.shape, (quotas.each_row, quotas.each_col), strict=True))
    names = "row_min_pairs", "row_max_pairs", "col_min_pairs", "col_max_pairs"
    options = dict(zip(names, (*quotas.each_row, *quotas.each_col), strict=True))
    if quotas.pairs != min(lines * most for lines, (_, most) in sides):
        options["fixed_pairs"] = quotas.pairs

    def score(pairs: Pairs) -> float:
        if len(set(zip(*pairs, strict=True))) != quotas.pairs:
            raise ValueError("the number of pairs is wrong")
        for chosen, (lines, (least, most)) in zip(pairs, sides, strict=True):
            partners = np.bincount(chosen, minlength=lines)
            if partners.min() < least or partners.max() > most:
                raise ValueError("a line has too few or too many pairs")
        return float(costs[pairs].sum())

    def score_flows(flows: Array) -> float:
        return score(np.divmod(np.flatnonzero(flows[: costs.size]), costs.shape[1]))

    def lemon() -> Entry:
        return Entry(partial(lmcf, *_flow_network(quotas)), score_flows)

    def or_tools() -> Entry:
        (supplies, *arcs), network = _flow_network(quotas), SimpleMinCostFlow()
        numbers = network.add_arcs_with_capacity_and_unit_cost(*arcs)
        network.set_nodes_supplies(np.arange(len(supplies)), supplies)

        def outcome(status: object) -> float:
            if status != network.OPTIMAL:
                raise ValueError(status)
            return score_flows(network.flows(numbers))

        return Entry(network.solve, outcome)

    ours = _one_solve(costs, lambda best: score((best.rows, best.cols)), **options)
    return Contest(ours, {"LEMON": lemon, "OR-Tools": or_tools})


def amounts(problems: list[Transport]) -> Contest:
    """POT gets each matrix of distances ready made, where we get the points."""

    def objective(problem: Transport, plan: Array) -> float:
        for axis, given in enumerate((problem.of_cols, problem.of_rows)):
            if plan.min() < 0 or not np.allclose(plan.sum(axis), given, rtol=0, atol=1e-10):
                raise ValueError("a line does not move its amount")
        return float((plan * problem.matrix()).sum())

    def score(plans: Iterable[Array]) -> float:
        return sum(objective(*pair) for pair in zip(problems, plans, strict=True))

    def ours(level: Level) -> Entry:
        def solve(each: Transport) -> Any:
            given: Any = {"row_amounts": each.of_rows, "col_amounts": each.of_cols}
            return libhungarian.solve(each.costs, vector_level=level, **given)

        return Entry(
            lambda: [solve(each) for each in problems],
            lambda plans: score(plan.to_matrix() for plan in plans),
        )

    def pot() -> Entry:
        arguments = [(each.of_rows, each.of_cols, each.matrix()) for each in problems]
        options = {"numItermax": 10**9, "check_marginals": False, "center_dual": False}
        return Entry(lambda: [ot.emd(*each, **options) for each in arguments], score)

    return Contest(ours, {"POT": pot})


def points(rows: Array, cols: Array, metric: Any) -> Contest:
    """No peer holds such a matrix, so the rival only computes it, and the duals are the check."""
    n = len(rows)
    sample = np.linspace(0, n - 1, SAMPLED_ROWS).astype(int)
    distances = partial(cdist, rows[sample], cols, metric)

    def score(best: Any) -> float:
        if not np.array_equal(np.sort(best.cols), np.arange(n)):
            raise ValueError("the assignment is not a permutation")
        values = distances() - best.col_duals
        regrets = values[np.arange(SAMPLED_ROWS), best.cols[sample]] - values.min(axis=1)
        if not regrets.max() <= 1e-10 * np.abs(values).max():
            raise ValueError("a row has a better column at these prices")
        return float(best.total)

    def computing() -> Entry:
        return Entry(partial(distances, out=np.empty((SAMPLED_ROWS, n))), None, n / SAMPLED_ROWS)

    ours = _one_solve(libhungarian.Points(rows, cols, metric), score, duals=True)
    return Contest(ours, {"cdist alone": computing})


def warm(costs: Array) -> Contest:
    """Forbids some chosen pairs in turn, as branch and bound does."""

    def entry(is_warm: bool, level: Level) -> Entry:
        parent = libhungarian.solve(costs, duals=True)
        options: Any = {
            "warm_start": parent if is_warm else None,
            "duals": True,
            "vector_level": level,
        }

        def call() -> list[Any]:
            children = []
            for pair in enumerate(parent.cols[:BRANCHES]):
                kept, costs[pair] = costs[pair], np.inf
                children.append(libhungarian.solve(costs, **options))
                costs[pair] = kept
            return children

        return Entry(call, lambda children: sum(_objective(costs, child) for child in children))

    return Contest(partial(entry, True), baseline=partial(entry, False))
