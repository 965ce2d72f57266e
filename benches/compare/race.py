"""Runs one workload: times every entrant, checks the optima, and finds the fastest peer."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from contests import Contest
from library import Library
from timing import Entry, Timing, measure

# Objectives agree if they are this close, as a share of their size.
TOLERANCE = 1e-9
# A peer is cut off once its first call is this far behind the leader's best.
CUTOFF_FACTOR, CUTOFF_SECONDS = 1.3, 0.1


@dataclass
class Result:
    """Times are in seconds, and None where there is no valid one."""

    name: str
    ours: float | None = None
    avx2: float | None = None
    leader: str = "none"
    peer: float | None = None
    # What went wrong with libhungarian, and with peers for reasons other than being slow.
    faults: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    @property
    def ratio(self) -> float | None:
        return self.peer / self.ours if self.peer and self.ours and not self.faults else None


def _is_worse(objective: float, other: float) -> bool:
    return not (objective <= other or math.isclose(objective, other, rel_tol=TOLERANCE))


class PeerCache:
    """The peers' last timings, by workload."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._timings = json.loads(path.read_text()) if path.exists() else {}

    def get(self, key: str) -> dict[str, Timing] | None:
        if key not in self._timings:
            return None
        return {peer: Timing(**timing) for peer, timing in self._timings[key].items()}

    def put(self, key: str, timings: dict[str, Timing]) -> None:
        self._timings[key] = {peer: vars(timing) for peer, timing in timings.items()}
        self._path.write_text(json.dumps(self._timings, indent=1))


@dataclass
class Race:
    contest: Contest
    result: Result
    cap: float
    # What libhungarian reached at each vector level.
    _objectives: list[float] = field(default_factory=list)

    def time_ours(self, library: Library) -> float | None:
        timing = measure(partial(self.contest.ours, library), self.cap)
        if isinstance(timing, str):
            self.result.faults.append(timing)
            return None
        self._objectives.append(timing.objective)
        return timing.seconds

    def time_peers(self, peers: dict[str, Callable[[], Entry]], first: str) -> dict[str, Timing]:
        """Those that finish and are right. Starting with a fast one cuts the others off early."""
        timings, cap = {}, self.cap
        for peer in sorted(peers, key=lambda peer: peer != first):
            timing = measure(peers[peer], cap)
            if isinstance(timing, str):
                if timing != "cut off":
                    self.result.left_out.append(f"{peer} {timing}")
            elif _is_worse(timing.objective, min(self._objectives, default=math.inf)):
                self.result.left_out.append(f"{peer} gave {timing.objective}, not the optimum")
            else:
                timings[peer] = timing
                cap = min(cap, CUTOFF_FACTOR * timing.seconds + CUTOFF_SECONDS)
        return timings

    def judge(self, peers: dict[str, Timing]) -> None:
        if peers:
            self.result.leader = min(peers, key=lambda peer: peers[peer].seconds)
            self.result.peer = peers[self.result.leader].seconds
        best = min([*self._objectives, *(peer.objective for peer in peers.values())], default=0.0)
        for objective in self._objectives:
            if _is_worse(objective, best):
                self.result.faults.append(f"wrong: {objective} against {best}")
