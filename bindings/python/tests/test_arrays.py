"""Arrays as users hold them are read in place, converted without loss, or refused."""

import tracemalloc
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linear_sum_assignment

import libhungarian as lh

COSTS = np.random.default_rng(1).integers(0, 100, (300, 200))


def optimum(costs):
    costs = np.asarray(costs, float)
    return costs[linear_sum_assignment(costs)].sum()


def layouts(costs, folder):
    np.save(folder / "costs.npy", costs)
    yield np.load(folder / "costs.npy", mmap_mode="r")
    yield from (costs, costs.T, costs[::-1, ::-1], costs[::2, 5::2], np.asfortranarray(costs))
    yield from (
        np.broadcast_to(part, costs.shape) for part in (costs[0], costs[:, :1], costs[0, 0])
    )
    yield pd.DataFrame(costs)


@pytest.mark.parametrize("dtype", ["f8", "f4", "i8", "i4"])
def test_any_layout_is_read_in_place(dtype, tmp_path):
    for costs in layouts(COSTS.astype(dtype), tmp_path):
        tracemalloc.start()
        total = lh.solve(costs).total
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert total == optimum(costs) and peak < 2 * costs.size


@pytest.mark.parametrize(
    "dtype", ["?", "i1", "u1", "i2", "u2", "u4", "u8", "f2", "g", ">f8", ">i4", ">u2", "O"]
)
def test_every_real_type_is_converted(dtype):
    costs = COSTS[:30, :20].astype(dtype)
    assert lh.solve(costs).total == optimum(costs)


def test_unaligned_fields_are_converted():
    records = np.zeros((30, 20), "i1, f8")
    records["f1"] = COSTS[:30, :20]
    assert lh.solve(records["f1"]).total == optimum(COSTS[:30, :20])


@pytest.mark.parametrize("dtype", ["u1", "i2", "u4"])
def test_the_greatest_value_of_a_small_type_is_a_cost(dtype):
    assert lh.solve(np.full((1, 1), np.iinfo(dtype).max, dtype)).total == np.iinfo(dtype).max


@pytest.mark.parametrize("dtype", ["f8", "i1", "i8"])
def test_masked_means_forbidden(dtype):
    costs = np.ma.array([[1, 2], [3, 9]], dtype, mask=[[0, 1], [0, 0]])
    assert lh.solve(costs).total == lh.solve(costs, maximize=True).total == 10
    assert lh.solve(costs, cost_limit=99.5).total == 10


def test_frames_of_mixed_and_nullable_columns():
    frame = pd.DataFrame({"a": pd.array([1, None], "Int64"), "b": [0.5, 7.0]})
    assert lh.solve(frame, nan_forbids=True).total == 8
    with pytest.raises(lh.InvalidCostError, match="row 1, column 0"):
        lh.solve(frame)


def test_large_integers_stay_exact():
    assert lh.solve([[2**60 + 1, 2**60]]).total == 2**60
    assert lh.solve([[2**60, np.inf, Fraction(1, 4)]]).total == 0.25


@pytest.mark.parametrize(
    ("costs", "options"),
    [
        ([[2**60 + 1, 0.5]], {}),
        ([[10**400, 1]], {}),
        ([[Fraction(1, 3)]], {}),
        (pd.DataFrame({"a": [2**60 + 1], "b": [0.5]}), {}),
        (np.array([[2**63]], "u8"), {}),
        (np.array([[2**60 + 1]]), {"cost_limit": 0.5}),
        ([[1, 2], [3]], {}),
        ([1, 2], {}),
        (np.zeros((1, 1, 1, 1)), {}),
        (lh.Points([[1, 2]], [[1]]), {}),
        (lh.Points([[1]], [[1]], "hamming"), {}),
        (lh.OnDemand((2, 2), lambda _: [1]), {}),
        (lh.OnDemand((1, 1), lambda _: [0.5], int), {}),
    ],
)
def test_what_would_be_rounded_or_is_no_matrix_is_refused(costs, options):
    with pytest.raises(lh.InvalidArgumentError):
        lh.solve(costs, **options)


@pytest.mark.parametrize("costs", [[["1"]], [[1j]], np.array([["1"]], object)])
def test_what_is_no_real_number_is_refused(costs):
    with pytest.raises(TypeError, match="real numbers"):
        lh.solve(costs)


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0)])
def test_empty(shape):
    best = lh.solve(np.empty(shape), duals=True)
    assert (best.total, best.col_of_row.tolist()) == (0, [-1] * shape[0])


def test_an_array_that_speaks_only_dlpack():
    class Foreign:
        shape, __dlpack__, __dlpack_device__ = (
            COSTS.shape,
            COSTS.__dlpack__,
            COSTS.__dlpack_device__,
        )

    assert lh.solve(Foreign()).total == optimum(COSTS)


def test_tensors():
    torch = pytest.importorskip("torch", reason="it is too large to install for every run")
    for dtype in torch.float32, torch.bfloat16, torch.float16:
        tensor = torch.tensor(COSTS, dtype=dtype, requires_grad=True)
        assert lh.solve(tensor.T).total == lh.solve(tensor[None])[0].total == optimum(COSTS)
