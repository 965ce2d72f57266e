"""Runs one workload: a heat for every entrant, a check of the optima, and a final in turns."""

import math
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from statistics import median

from contests import Contest
from results import Result
from timing import CutOff, Entry, Failed, Runner

# Objectives agree if they are this close, as a share of their size.
TOLERANCE = 1e-9
# A peer within this factor of the leader reaches the final. One whose first call is a further
# CUTOFF_SECONDS behind is not waited for.
CLOSE, CUTOFF_SECONDS = 1.3, 0.1
# A final has this many turns, counting the heat, or as many as fit into the time.
TURNS, FINAL_SECONDS = 7, 2.0
# A longer solve is not repeated with AVX2.
AVX2_SECONDS = 1.5


def _is_worse(objective: float | None, other: float | None) -> bool:
    if objective is None or other is None:
        return False
    return not (objective <= other or math.isclose(objective, other, rel_tol=TOLERANCE))


def _run_final(runners: list[Runner]) -> None:
    """The machine's speed drifts, and taking turns lets the drift reach all alike."""
    deadline = time.perf_counter() + FINAL_SECONDS
    for _ in range(TURNS - 1):
        if time.perf_counter() + sum(runner.times[-1] for runner in runners) > deadline:
            return
        for runner in runners:
            runner.take_turn()


class Race:
    def __init__(self, contest: Contest, result: Result, cap: float) -> None:
        self._contest, self._result, self._cap = contest, result, cap
        self._running = ExitStack()

    def run(self, avx2: bool, peers: list[str]) -> None:
        """Fills in the result. Naming a fast peer first cuts the others off early."""
        with self._running:
            try:
                self._run(avx2, peers)
            except Failed as failure:
                self._result.faults.append(str(failure))

    def _run(self, avx2: bool, peers: list[str]) -> None:
        result = self._result
        ours = [self._start(partial(self._contest.ours, None), self._cap)]
        if avx2 and ours[0].times[0] < AVX2_SECONDS:
            ours.append(self._start(partial(self._contest.ours, "AVX2"), self._cap))
        finishers = self._run_heats(peers, ours[0].objective)
        for own in ours:
            for other in *ours, *finishers.values():
                if _is_worse(own.objective, other.objective):
                    raise Failed(f"wrong: {own.objective} against {other.objective}")

        best = min((runner.times[0] for runner in finishers.values()), default=0.0)
        close = {peer: run for peer, run in finishers.items() if run.times[0] <= CLOSE * best}
        _run_final([*ours, *close.values()])
        result.ours = median(ours[0].times)
        result.avx2 = median(ours[1].times) if ours[1:] else None
        if close:
            result.peer, result.leader = min((median(r.times), peer) for peer, r in close.items())

    def _run_heats(self, peers: list[str], optimum: float | None) -> dict[str, Runner]:
        """Those that finish and are right."""
        finishers, cap = {}, self._cap
        for peer in peers:
            try:
                runner = self._start(self._contest.rival(peer), cap)
            except CutOff:
                continue
            except Failed as failure:
                self._result.left_out.append(f"{peer} {failure}")
                continue
            if _is_worse(runner.objective, optimum):
                self._result.left_out.append(f"{peer} gave {runner.objective}, not {optimum}")
            else:
                finishers[peer] = runner
                cap = min(cap, CLOSE * runner.times[0] + CUTOFF_SECONDS)
        return finishers

    def _start(self, prepare: Callable[[], Entry], cap: float) -> Runner:
        runner = Runner(prepare, cap)
        self._running.callback(runner.stop)
        return runner
