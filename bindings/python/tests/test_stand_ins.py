"""Each stand-in beside its original: the same results, types and exceptions."""

import importlib
import warnings

import lap
import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
import scipy.sparse.csgraph

import libhungarian as lh


def outcome(function, *arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            results = function(*arguments, **keywords)
        except (TypeError, ValueError) as error:
            return type(error), str(error)
    values = [(type(each), np.asarray(each).dtype, np.round(each, 9).tolist()) for each in results]
    return type(results), values, [str(warning.message) for warning in caught]


def assert_alike(module, name, *arguments, **keywords):
    ours, theirs = (outcome(getattr(home, name), *arguments, **keywords) for home in (lh, module))
    assert ours == theirs


def matrices():
    """None has two optima."""
    g = np.random.default_rng(1)
    for shape in (1, 1), (7, 7), (4, 9), (9, 4), (150, 140), (0, 0), (0, 3), (3, 0):
        costs = g.random(shape)
        yield from (costs, costs.T[::-1], costs.astype("f4"), (1e9 * costs).astype(int))


@pytest.mark.parametrize("maximize", [False, True, 1])
def test_linear_sum_assignment(maximize):
    odd = [[[1, 2], [3, 9]], [1, 2], 5, np.zeros((1, 1, 1)), np.eye(2, dtype=complex)]
    odd += [np.array([[value, 1], [value, 2]]) for value in (np.inf, -np.inf, np.nan, 2**63 - 1)][
        :3
    ]
    odd += [
        np.array([[2**63 - 1]]),
        np.ma.masked_equal([[1, 2], [3, 9]], 2),
        np.eye(2, dtype=object),
    ]
    for costs in *matrices(), *odd:
        assert_alike(scipy.optimize, "linear_sum_assignment", costs, maximize)
    assert_alike(scipy.optimize, "linear_sum_assignment", cost_matrix=np.eye(2), maximize=maximize)


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("kind", ["csr", "csc", "coo", "lil"])
def test_min_weight_full_bipartite_matching(kind, maximize):
    graphs = [
        scipy.sparse.csr_array(costs * (costs > costs.sum() / (3 * costs.size + 1)))
        for costs in matrices()
    ]
    graphs.append(scipy.sparse.csr_array(([2, 0, 3], [0, 1, 1], [0, 2, 3])))
    graphs.append(scipy.sparse.csr_matrix([[1, 0], [2, 0]]))
    for graph in *(graph.asformat(kind) for graph in graphs), np.eye(2):
        assert_alike(scipy.sparse.csgraph, "min_weight_full_bipartite_matching", graph, maximize)


@pytest.mark.parametrize("extend_cost", [False, True])
@pytest.mark.parametrize("cost_limit", [np.inf, 0.2, -1])
def test_lapjv(extend_cost, cost_limit):
    for costs in (
        *(each for each in matrices() if each.dtype.kind == "f" and each.size),
        [[1]],
        np.ones(3),
    ):
        assert_alike(lap, "lapjv", costs, extend_cost=extend_cost, cost_limit=cost_limit)
        assert_alike(lap, "lapjv", costs, extend_cost, cost_limit, False)


def test_lapjv_takes_an_empty_matrix():
    total, x, y = lh.lapjv(np.empty((0, 2)), extend_cost=True, cost_limit=1)
    assert (total, x.tolist(), y.tolist()) == (0, [], [-1, -1])


def test_lapjv_completes_an_infeasible_problem():
    total, x, y = lh.lapjv(np.array([[1, np.inf, 5], [0, np.inf, 1], [9, np.inf, 9]]))
    assert (total, x.tolist(), y.tolist()) == (np.inf, [0, 2, 1], [0, 2, 1])


def test_lapmod():
    graph = scipy.sparse.csr_array(np.random.default_rng(2).random((30, 30)))
    for n, data in (30, graph.data), (30, -graph.data), (30, 1e7 * graph.data), (0, graph.data):
        for return_cost in True, False:
            assert_alike(
                lap, "lapmod", n, data, graph.indptr, graph.indices, return_cost=return_cost
            )


@pytest.mark.parametrize(
    "tests",
    ["scipy.optimize.tests.test_linear_assignment", "scipy.sparse.csgraph.tests.test_matching"],
)
def test_scipys_own_tests_pass(tests, monkeypatch):
    module = importlib.import_module(tests)
    names = "linear_sum_assignment", "min_weight_full_bipartite_matching"
    for name in filter(vars(module).__contains__, names):
        monkeypatch.setattr(module, name, getattr(lh, name))
    assert module.min_weight_full_bipartite_matching is lh.min_weight_full_bipartite_matching
    assert pytest.main(["-q", "-p", "no:cacheprovider", "--pyargs", tests]) == pytest.ExitCode.OK
