"""Times one entry in a process of its own, which may crash or hang without harm."""

import multiprocessing
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

# A call is repeated for LEAST_SECONDS, and LEAST_RUNS times unless that takes over MOST_SECONDS.
LEAST_SECONDS, LEAST_RUNS, MOST_SECONDS = 0.2, 3, 1.5
# For the untimed work before and after.
PATIENCE_SECONDS = 60


@dataclass
class Entry:
    """`call` is timed. `score` turns what it returns into an objective, of which less is better."""

    call: Callable[[], Any]
    score: Callable[[Any], float]


@dataclass
class Timing:
    seconds: float
    objective: float


def _repeat(prepare: Callable[[], Entry], pipe: Connection) -> None:
    # A peer's complaints would break up the table. Its exceptions come through the pipe.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    try:
        entry = prepare()
        pipe.send(None)
        times: list[float] = []
        while sum(times) < (MOST_SECONDS if len(times) < LEAST_RUNS else LEAST_SECONDS):
            before = time.perf_counter()
            result = entry.call()
            times.append(time.perf_counter() - before)
            if len(times) == 1:
                pipe.send(None)
        pipe.send(Timing(min(times), entry.score(result)))
    except Exception as error:  # noqa: BLE001 - whatever a peer raises, it is left out.
        pipe.send(f"failed: {error}")


def measure(prepare: Callable[[], Entry], cap: float) -> Timing | str:
    """The best time, or why there is none. The first call is cut off after `cap` seconds."""
    reader, writer = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=_repeat, args=(prepare, writer))
    child.start()
    writer.close()
    try:
        for patience in PATIENCE_SECONDS, cap, PATIENCE_SECONDS:
            if not reader.poll(patience):
                break
            message: Timing | str | None = reader.recv()
            if message is not None:
                return message
        return "cut off"
    except EOFError:
        return "crashed"
    finally:
        child.kill()
        child.join()
        reader.close()
