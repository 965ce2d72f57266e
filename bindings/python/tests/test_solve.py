"""Each question and option, against exhaustive search or SciPy."""

import dataclasses
import itertools

import numpy as np
import pytest
import scipy.sparse
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import libhungarian as lh


def optimum(costs, maximize=False):
    return costs[linear_sum_assignment(costs, maximize)].sum()


def every_choice(shape):
    """Each set of pairs, as a matrix of 0 and 1."""
    return np.reshape(list(itertools.product((0, 1), repeat=shape[0] * shape[1])), (-1, *shape))


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("dtype", [int, float])
@pytest.mark.parametrize("seed", range(5))
def test_each_objective_matches_exhaustive_search(seed, dtype, maximize):
    g = np.random.default_rng(seed)
    costs, choices = g.integers(-9, 20, (3, 4)).astype(dtype), every_choice((3, 4))
    of_rows, of_cols, seats = g.integers(0, 9, 3), g.integers(0, 9, 4), g.integers(1, 3, 4)
    rows, cols, totals = choices.sum(2), choices.sum(1), (choices * costs).sum((1, 2))
    pairs, single = rows.sum(1), (rows <= 1).all(1) & (cols <= 1).all(1)
    cases = [
        ({}, single & (pairs == 3), totals),
        ({"cost_limit": 4}, single, totals - 4 * pairs),
        ({"cost_limit": 4.5}, single, totals - 4.5 * pairs),
        ({"fixed_pairs": 2}, single & (pairs == 2), totals),
        (
            {"row_skip_costs": of_rows, "col_skip_costs": list(of_cols)},
            single,
            totals - rows @ of_rows - cols @ of_cols,
        ),
        (
            {"row_skip_costs": [np.inf * (-1) ** maximize, 3, 3]},
            single & (rows[:, 0] == 1),
            totals - 3 * pairs,
        ),
        (
            {"row_min_pairs": 1, "row_max_pairs": np.inf, "col_max_pairs": seats},
            (rows >= 1).all(1) & (cols == seats).all(1),
            totals,
        ),
    ]
    for options, allowed, objectives in cases:
        best = lh.solve(costs, maximize=maximize, duals=True, **options)
        chosen = np.zeros((3, 4), int)
        chosen[best.rows, best.cols] = 1
        (index,) = np.flatnonzero((choices == chosen).all((1, 2)))
        assert allowed[index] and best.total == totals[index], options
        assert objectives[index] == (max if maximize else min)(objectives[allowed]), options
        lh.verify(costs, best, maximize=maximize, **options)
        again = lh.solve(costs, maximize=maximize, warm_start=best, **options)
        lh.verify(costs, again, maximize=maximize, **options)


@pytest.mark.parametrize("dtype", ["f8", "f4", "i8", "i4"])
@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cityblock", "chebyshev", "cosine"])
def test_every_form_gives_the_matrixs_total(metric, dtype):
    g = np.random.default_rng(1)
    x, y = (g.integers(1, 99, (n, 3)).astype(dtype) for n in (150, 140))
    costs = cdist(x, y, metric)
    forms = [lh.Points(x, y, metric), lh.Points(np.asfortranarray(x), y.tolist(), metric)]
    forms += [
        lh.OnDemand(
            costs.shape,
            lambda row: costs[row],
            float if metric in ("euclidean", "cosine") else dtype,
        )
    ]
    forms += [scipy.sparse.coo_array(costs).asformat(kind) for kind in ("csr", "csc", "coo", "lil")]
    for form in forms:
        best = lh.solve(form, duals=True)
        assert best.total == pytest.approx(optimum(costs), rel=1e-11)
        lh.verify(form, best)


def test_a_sparse_array_means_what_it_does_in_scipy():
    repeated = scipy.sparse.csr_array(([1, 5, 4, 0], [0, 0, 1, 2], [0, 3, 4]), shape=(2, 3))
    assert lh.solve(repeated).col_of_row.tolist() == [1, 2]
    assert repeated.data.tolist() == [1, 5, 4, 0]


def test_partial_takes_as_many_pairs_as_can_be():
    costs = np.ma.masked_equal([[1, 0], [2, 0]], 0)
    for options in {"partial": True}, {"cost_limit": np.inf}:
        assert lh.solve(costs, **options).col_of_row.tolist() == [0, -1]
    assert lh.solve([[np.nan, 1], [1, 9]], nan_forbids=True).total == 2


def test_a_warm_start_saves_work():
    costs = cdist(*np.random.default_rng(2).random((2, 300, 2)))
    cold = lh.solve(costs, duals=True)
    costs[0, cold.cols[0]] = np.inf
    warm = lh.solve(costs, warm_start=cold)
    assert warm.total == pytest.approx(optimum(costs))
    assert warm.statistics["start"] == "warm" and warm.statistics["searches"] == 1


def test_the_smallest_duals():
    best = lh.solve([[2, 1], [5, 1]], smallest_duals=True)
    assert (best.row_duals.tolist(), best.col_duals.tolist()) == ([2, 2], [0, -1])


def test_k_best_and_bottleneck_match_the_permutations():
    costs = np.random.default_rng(3).integers(0, 50, (7, 7))
    chosen = costs[range(7), list(itertools.permutations(range(7)))]
    assert [each.total for each in lh.k_best(costs, 10**30)] == sorted(chosen.sum(1))
    best = lh.bottleneck(costs)
    assert (costs[tuple(best)].max(), best.total) == min(
        zip(chosen.max(1), chosen.sum(1), strict=True)
    )


@pytest.mark.parametrize(
    "method", ["kuhn", "munkres", "potentials", "dinic_kronrod_sorted", "dinic_kronrod"]
)
def test_a_classic_method_raises_its_bound_to_the_optimum(method):
    costs, stages = np.random.default_rng(4).integers(0, 50, (9, 9)), []
    assert lh.classic(costs, method, trace=stages.append).total == optimum(costs)
    assert all((stage.row_duals[:, None] + stage.col_duals <= costs).all() for stage in stages)
    assert stages[-1].row_duals.sum() + stages[-1].col_duals.sum() == optimum(costs)


@pytest.mark.parametrize("threads", [1, 3])
def test_batches(threads):
    g = np.random.default_rng(5)
    stack = g.random((40, 6, 9))
    ragged = [g.integers(0, 9, (n, 5)) if n % 2 else g.random((n, 5)) for n in range(9)]
    for batch in (
        stack,
        stack[::-2].transpose(0, 2, 1),
        stack.astype("f2"),
        stack.tolist(),
        ragged,
        [],
        stack[:0],
    ):
        totals = [best.total for best in lh.solve(batch, threads=threads, maximize=True)]
        assert totals == pytest.approx([optimum(np.array(costs, float), True) for costs in batch])
    stack[7, 2, 3] = np.nan
    with pytest.raises(lh.InvalidCostError, match="at problem 7, row 2, column 3"):
        lh.solve(stack, threads=threads)


def test_verify_refuses_a_false_claim():
    costs = np.random.default_rng(6).random((5, 5))
    best = lh.solve(costs, duals=True)
    for change in {"cols": best.cols[::-1]}, {"total": best.total + 1}, {"cols": best.cols - 1}:
        with pytest.raises(lh.NotOptimalError):
            lh.verify(costs, dataclasses.replace(best, **change))


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"maximise": True}, TypeError, "maximise"),
        ({"partial": True, "cost_limit": 1}, lh.InvalidArgumentError, "choose one"),
        ({"partial": True, "duals": True}, lh.UnsupportedError, "no duals"),
        ({"fixed_pairs": 3}, lh.InfeasibleError, "no such assignment"),
        ({"fixed_pairs": -1}, lh.InvalidArgumentError, "at least 0"),
        ({"cost_limit": np.nan}, lh.InvalidArgumentError, "NaN"),
        ({"row_skip_costs": [1, 2, 3]}, lh.InvalidArgumentError, "each of 2 lines"),
        ({"col_skip_costs": [1, np.nan]}, lh.InvalidCostError, "at column 1"),
        ({"col_max_pairs": [1, -1]}, lh.InvalidArgumentError, "at column 1"),
        ({"row_max_pairs": 1.5}, lh.InvalidArgumentError, "whole"),
        ({"threads": 0}, lh.InvalidArgumentError, "threads"),
        ({"time_limit": -1}, lh.InvalidArgumentError, "time_limit"),
        ({"vector_level": "MMX"}, lh.InvalidArgumentError, "vector_level"),
        ({"warm_start": [0, 1]}, TypeError, "Assignment"),
        ({"progress": 1}, TypeError, "progress"),
    ],
)
def test_a_mistake_is_named(options, error, words):
    for costs in np.eye(2), [[1, 0], [0, 1]]:
        with pytest.raises(error, match=words):
            lh.solve(costs, **options)


def test_an_overflow_keeps_the_pairs():
    with pytest.raises(lh.TotalOverflowError) as caught:
        lh.solve(np.array([[2**62 + 5, 2**62], [2**62, 2**62 + 5]]))
    assert caught.value.assignment.cols.tolist() == [1, 0]


def test_several_partners_have_no_single_link():
    best = lh.solve(np.ones((1, 2)), row_max_pairs=2)
    assert best.row_of_col.tolist() == [0, 0]
    with pytest.raises(ValueError, match="several"):
        _ = best.col_of_row


@pytest.mark.parametrize("dtype", [int, float])
def test_a_dive_resumes_and_is_cut_off(dtype):
    costs = np.random.default_rng(0).integers(0, 999, (90, 100)).astype(dtype)
    node = lh.solve(costs, duals=True)
    for row in range(10):
        costs[row, node.col_of_row[row]] = 10**6
        with pytest.raises(lh.CutOffError):
            lh.solve(costs, resume=node, cutoff=optimum(costs))
        node = lh.solve(costs, resume=node, cutoff=optimum(costs) + 0.5)
        assert node.total == optimum(costs) and node.statistics["rows_read"] < 90
        lh.verify(costs, node)
    for earlier in lh.solve(costs), lh.solve(costs[:, :95], duals=True):
        assert lh.solve(costs // 2, resume=earlier, cutoff=np.inf).total == optimum(costs // 2)


def test_subsets_are_ranked_as_if_one_by_one():
    g = np.random.default_rng(1)
    costs, weights = g.integers(-9, 3, (5, 6)), g.integers(0, 9, 4) / 2
    rows, cols = g.random((4, 5)) < 0.7, g.random((4, 6)) < 0.7
    parts = (
        lh.k_best(costs[np.ix_(r, c)], 30, cost_limit=0) for r, c in zip(rows, cols, strict=True)
    )
    every = sorted(w + each.total for w, part in zip(weights, parts, strict=True) for each in part)
    best = lh.k_best_subsets(costs, 30, weights=weights, rows=rows, cols=cols, cost_limit=0)
    assert [each.objective for each in best] == every[:30]
    for subset, objective, (i, j) in best:
        assert rows[subset, i].all() and cols[subset, j].all()
        assert objective == weights[subset] + costs[i, j].sum()
    with pytest.raises(lh.InvalidArgumentError):
        lh.k_best_subsets(costs, 1, rows=rows.T)


def test_places_are_in_radians():
    paris, new_york, london = np.radians([[48.857, 2.352], [40.713, -74.006], [51.507, -0.128]])
    best = lh.solve(lh.Points([paris], [new_york, london], "great_circle"))
    assert (best.cols.tolist(), 6371 * best.total) == ([1], pytest.approx(343.5, abs=0.5))
    with pytest.raises(lh.InvalidCostError, match="radians"):
        lh.solve(lh.Points([[48.857, 2.352]], [london], "great_circle"))
