"""Threads, signals, callbacks and pickling."""

import io
import pickle
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from tqdm import tqdm

import libhungarian as lh

# A solve that would take far longer than any test waits.
ENDLESS = lh.Points(*np.random.default_rng(1).random((2, 100_000, 30)))


class Stop(Exception):
    pass


def test_other_threads_run_during_a_call():
    solving, has_run = threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: solving.wait() and (time.sleep(0.1), has_run.set()))
    other.start()

    solving.set()
    with pytest.raises(lh.TimeLimitError):
        lh.solve(ENDLESS, time_limit=1)
    assert has_run.is_set()
    other.join()


@pytest.mark.parametrize("costs", [ENDLESS, [ENDLESS] * 3])
def test_ctrl_c_stops_a_call(costs):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        lh.solve(costs, threads=2, time_limit=60)
    signal.signal(signal.SIGINT, previous)


def test_a_callbacks_exception_comes_through():
    def stop(*_):
        raise Stop

    for call in (
        lambda: lh.solve(ENDLESS, progress=stop, time_limit=60),
        lambda: lh.solve(lh.OnDemand((2, 2), stop)),
        lambda: lh.solve([lh.OnDemand((2, 2), stop)] * 9, threads=2),
        lambda: lh.classic(np.eye(2), "kuhn", trace=stop),
    ):
        with pytest.raises(Stop):
            call()


def test_a_callback_may_solve():
    costs = lh.OnDemand((2, 2), lambda row: lh.solve(np.eye(2)).cols * row)
    assert lh.solve(costs, maximize=True).total == 1


def test_a_bar_ends_full():
    with tqdm(file=io.StringIO()) as bar:
        lh.solve(np.random.default_rng(2).random((50, 200, 200)), progress=bar)
        assert bar.n == bar.total == 50


def test_threads_agree_with_one():
    stack = np.random.default_rng(3).random((64, 100, 100))
    with ThreadPoolExecutor(8) as pool:
        assert [best.total for best in pool.map(lh.solve, stack)] == [
            best.total for best in lh.solve(stack)
        ]


def test_every_vector_level_agrees():
    costs = np.random.default_rng(4).integers(0, 9, (200, 200))
    for level in "portable", lh.vector_level():
        assert (lh.solve(costs, vector_level=level).cols == lh.solve(costs).cols).all()


def test_results_and_exceptions_pickle():
    best = lh.solve([[4, 1], [2, 0]], duals=True)
    copy = pickle.loads(pickle.dumps(best))
    assert (repr(copy), copy.statistics) == (repr(best), best.statistics)
    lh.verify([[4, 1], [2, 0]], copy)
    assert pickle.loads(pickle.dumps(lh.cover([[1]]))).matching.total == 1
    for costs in [[[1.0]], [[np.nan]]], [[np.inf]], np.full((2, 2), 2**62):
        with pytest.raises(lh.AssignmentError) as caught:
            lh.solve(costs)
        copy = pickle.loads(pickle.dumps(caught.value))
        assert (type(copy), str(copy)) == (caught.type, str(caught.value))
        assert repr(vars(copy)) == repr(vars(caught.value))
