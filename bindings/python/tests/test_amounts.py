"""Amounts against a linear program, and the stand-ins for POT beside their originals."""

import dataclasses
import pickle
import warnings

import numpy as np
import ot
import pytest
import scipy.sparse
from scipy.optimize import linprog
from scipy.spatial.distance import cdist

import libhungarian as lh


def least(costs, of_rows, of_cols, moved=None):
    rows, cols = costs.shape
    sums = np.vstack([np.kron(np.eye(rows), np.ones(cols)), np.tile(np.eye(cols), rows)])
    exactly = () if moved is None else (np.ones((1, costs.size)), [moved])
    return linprog(costs.ravel(), sums, np.r_[of_rows, of_cols], *exactly).fun


@pytest.mark.parametrize("unit", [1, 0.1])
@pytest.mark.parametrize("seed", range(4))
def test_each_objective_and_form_matches_a_linear_program(seed, unit):
    g = np.random.default_rng(seed)
    here, there = g.integers(0, 9, (5, 2)), g.integers(10, 19, (7, 2))
    costs, fees = cdist(here, there, "cityblock").astype(int), g.integers(10, 30, 5)
    a, b = unit * g.integers(1, 9, 5), unit * g.integers(0, 9, 7)
    most = min(a.sum(), b.sum())
    cases = [
        ({}, costs, most),
        ({"maximize": True}, -costs, most),
        ({"fixed_amount": 3 * unit}, costs, 3 * unit),
        ({"cost_limit": 20}, costs - 20, None),
        ({"row_skip_costs": fees}, costs - fees[:, None], None),
    ]
    forms = [costs, scipy.sparse.csr_array(costs), lh.Points(here, there, "cityblock")]
    for options, objective, moved in cases:
        options |= {"row_amounts": a, "col_amounts": b}
        for form in *forms, lh.OnDemand(costs.shape, costs.__getitem__, int):
            best = lh.solve(form, duals=True, **options)
            plan = best.to_matrix()
            assert plan.dtype == a.dtype and best.moved == pytest.approx(plan.sum())
            assert (plan * objective).sum() == pytest.approx(least(objective, a, b, moved))
            assert best.total == pytest.approx((plan * costs).sum())
            lh.verify(form, best, **options)
            lh.verify(form, lh.solve(form, warm_start=best, **options), **options)


def test_a_plan_pickles_and_a_wrong_one_is_refuted():
    costs, stock = [[1, 2, 6], [4, 3, 1]], {"row_amounts": [30, 20], "col_amounts": 15}
    best = pickle.loads(pickle.dumps(lh.solve(costs, duals=True, **stock)))
    assert best.to_matrix().tolist() == [[15, 15, 0], [0, 0, 15]]
    lh.verify(costs, best, **stock)
    with pytest.raises(lh.NotOptimalError):
        lh.verify(costs, dataclasses.replace(best, amounts=best.amounts - 1), **stock)
    plain = lh.solve(costs)
    assert (plain.amounts, plain.moved, plain.to_matrix().sum()) == (None, 2, 2)


def test_a_batch_may_have_amounts_for_each_problem():
    g = np.random.default_rng(1)
    stack, of_rows, of_cols = g.random((3, 4, 5)), g.random((3, 4)), g.random(5)
    alone = [
        lh.solve(costs, row_amounts=own, col_amounts=of_cols).amounts.tolist()
        for costs, own in zip(stack, of_rows, strict=True)
    ]
    for batch, each in (stack, of_rows), (list(stack), list(of_rows)):
        plans = lh.solve(batch, row_amounts=each, col_amounts=of_cols, threads=2)
        assert [plan.amounts.tolist() for plan in plans] == alone
    with pytest.raises(lh.InvalidArgumentError, match="each problem"):
        lh.solve(stack, row_amounts=of_rows[:2], col_amounts=of_cols)


@pytest.mark.parametrize("costs", [np.eye(2), np.eye(2, dtype=int)])
def test_mistakes_are_refused(costs):
    for bad in -1, np.nan, np.inf:
        with pytest.raises(lh.InvalidArgumentError) as caught:
            lh.solve(costs, row_amounts=1, col_amounts=[1, bad])
        assert (caught.value.row, caught.value.col) == (None, 1)
    both = {"row_amounts": costs[0], "col_amounts": costs[1]}
    for options in [
        {"row_amounts": costs[0]},
        {"fixed_amount": 1},
        both | {"col_amounts": [1, 2, 3]},
        both | {"col_amounts": np.ma.masked_equal([1, 2], 2)},
        both | {"fixed_amount": 1, "partial": True},
    ]:
        with pytest.raises(lh.InvalidArgumentError):
            lh.solve(costs, **options)
    with pytest.raises(lh.InfeasibleError):
        lh.solve(costs, fixed_amount=2, **both)
    with pytest.raises(lh.UnsupportedError):
        lh.solve(costs, row_max_pairs=2, **both)
    with pytest.raises(lh.UnsupportedError):
        lh.k_best(costs, 2, **both)


def test_a_cover_shows_what_cannot_be_moved():
    found = lh.cover([[1, np.inf], [2, 3]], row_amounts=[5, 1], col_amounts=[2, 4])
    assert (found.matching.moved, found.rows.tolist()) == (3, [False, True])


def assert_alike(ours, theirs):
    assert type(ours) is type(theirs)
    if isinstance(ours, dict):
        assert ours.keys() == theirs.keys()
        assert_alike(*([each[name] for name in ours] for each in (ours, theirs)))
    elif isinstance(ours, list | tuple):
        for pair in zip(ours, theirs, strict=True):
            assert_alike(*pair)
    elif scipy.sparse.issparse(ours):
        assert_alike(ours.toarray(), theirs.toarray())
    elif isinstance(ours, np.ndarray | float):
        np.testing.assert_allclose(ours, theirs, atol=1e-6, strict=True)
    else:
        assert ours == theirs


def outcome(function, *arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = function(*arguments, **keywords)
        except (AssertionError, ValueError) as error:
            return type(error)
    return result, {(each.category, str(each.message)[:30]) for each in caught}


def assert_like_pot(*arguments, names=("emd", "emd2"), **keywords):
    for name in names:
        assert_alike(*(outcome(getattr(home, name), *arguments, **keywords) for home in (lh, ot)))


@pytest.fixture
def histograms():
    """Their plan and its duals are unique."""
    g = np.random.default_rng(1)
    return g.dirichlet(np.ones(6)), g.dirichlet(np.ones(7)), g.random((6, 7))


@pytest.mark.parametrize("log", [False, True])
def test_emd_gives_what_pot_does(histograms, log):
    a, b, costs = histograms
    for arguments in [
        (a, b, costs),
        (a.tolist(), b.tolist(), costs.tolist()),
        ([], [], np.asfortranarray(costs)),
        (a.astype("f4"), b.astype("f4"), costs.astype("f4")),
        (a, b, (1000 * costs).astype(int)),
        (a, b, scipy.sparse.coo_array(costs)),
        (a, 2 * b, costs),
        (a[1:], b, costs),
    ]:
        assert_like_pot(*arguments, log=log)
    assert_like_pot(a, 2 * b, costs, log=log, check_marginals=False)
    assert_like_pot(a, b, costs, log=log, potentials_init=(a, b))
    assert_like_pot(a, b, costs, log=log, return_matrix=True, names=["emd2"])
    assert_like_pot(a, np.c_[b, b[::-1]], costs, log=log, processes=2, names=["emd2"])


def test_emd_warns_as_pot_does(histograms):
    a, b, costs = histograms
    assert_like_pot(np.array([3, 1]), np.array([2, 2]), costs[:2, :2])
    assert_like_pot(np.array([2.0, -1.0]), np.array([0.5, 0.5]), costs[:2, :2], log=True)
    assert_like_pot(np.array([0.9, 0.1]), np.array([0.5, 0.5]), scipy.sparse.eye_array(2))
    for threads in 2, "max", 0:
        assert_like_pot(a, b, costs, numThreads=threads)


def test_emd_has_duals_for_empty_bins(histograms):
    a, b, costs = histograms
    a[:2], b[:2] = (0, a[:2].sum()), (b[:2].sum(), 0)
    assert_like_pot(a, b, costs)
    _, log = lh.emd(a, b, costs, log=True)
    assert (log["u"][:, None] + log["v"] <= costs + 1e-12).all()
    assert a @ log["u"] == pytest.approx(log["cost"] / 2) == b @ log["v"]


def test_emd_has_no_iteration_limit_and_takes_no_mass(histograms):
    a, b, costs = histograms
    assert lh.emd2(a, b, costs, numItermax=1) == pytest.approx(least(costs, a, b, 1))
    assert lh.emd2(0 * a, 0 * b, costs, log=True)[0] == 0
