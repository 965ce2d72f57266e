"""Times an entry in a process of its own, which may crash or hang without harm."""

import multiprocessing
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

# A turn repeats the call for this long, and keeps the best time.
TURN_SECONDS = 0.025
# A first call that is shorter than this says little, so a turn follows it at once.
COLD_SECONDS = 0.25
# For the untimed work before and after the first call.
PATIENCE_SECONDS = 60


@dataclass
class Entry:
    """`call` is timed. `score` turns what it returns into an objective, of which less is better."""

    call: Callable[[], Any]
    # None where the call solves nothing.
    score: Callable[[Any], float] | None
    # The whole job takes this many such calls.
    repeats: float = 1


class Failed(Exception):
    """The entry raised, crashed or gave no valid answer."""


class CutOff(Failed):
    """The entry took too long."""


def _timed(entry: Entry) -> tuple[float, Any]:
    before = time.perf_counter()
    result = entry.call()
    return time.perf_counter() - before, result


def _turn(entry: Entry) -> float:
    times: list[float] = []
    while sum(times) < TURN_SECONDS:
        times.append(_timed(entry)[0])
    return min(times)


def _serve(prepare: Callable[[], Entry], pipe: Connection, parents_end: Connection) -> None:
    parents_end.close()
    # A peer's complaints would break up the table. Its exceptions come through the pipe.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    try:
        entry = prepare()
        pipe.send("prepared")
        seconds, result = _timed(entry)
        pipe.send("solved")
        pipe.send(entry.score(result) if entry.score else None)
        pipe.send((_turn(entry) if seconds < COLD_SECONDS else seconds) * entry.repeats)
        while pipe.recv():
            pipe.send(_turn(entry) * entry.repeats)
    except Exception as error:  # noqa: BLE001 - whatever a peer raises, it is left out.
        pipe.send(Failed(f"failed: {error}"))


class Runner:
    """An entry that has run its heat, and waits for further turns until it is stopped."""

    def __init__(self, prepare: Callable[[], Entry], cap: float) -> None:
        """The first call is cut off after `cap` seconds."""
        self._pipe, childs_end = multiprocessing.Pipe()
        self._child = multiprocessing.get_context("fork").Process(
            target=_serve, args=(prepare, childs_end, self._pipe), daemon=True
        )
        self._child.start()
        childs_end.close()
        # A call that has ended once may still hang when it is repeated.
        self._turn_cap = 2 * cap + 1
        self._receive(PATIENCE_SECONDS)
        self._receive(cap)
        self.objective: float | None = self._receive(PATIENCE_SECONDS)
        self.times: list[float] = [self._receive(self._turn_cap)]

    def take_turn(self) -> None:
        self._pipe.send("again")
        self.times.append(self._receive(self._turn_cap))

    def stop(self) -> None:
        self._child.kill()
        self._child.join()
        self._pipe.close()

    def _receive(self, patience: float) -> Any:
        try:
            message = self._pipe.recv() if self._pipe.poll(patience) else CutOff("was cut off")
        except EOFError:
            message = Failed("crashed")
        if isinstance(message, Failed):
            self.stop()
            raise message
        return message
