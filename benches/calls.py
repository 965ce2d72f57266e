# mypy: disable-error-code="import-not-found, import-untyped"
"""The time of one call from Python, beside SciPy's. Start it with `make bench-python`."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import libhungarian
import numpy as np
import scipy.optimize

# So many different matrices keep the processor from learning one's branches.
MATRICES, TURNS = 500, 40

CALLS: dict[str, Callable[[Any], object]] = {
    "SciPy": scipy.optimize.linear_sum_assignment,
    "`linear_sum_assignment`": libhungarian.linear_sum_assignment,
    "`solve`": libhungarian.solve,
    "`solve` with a limit": partial(libhungarian.solve, cost_limit=0.5),
}


def microseconds(call: Callable[[Any], object], matrices: Sequence[Any]) -> float:
    start = time.perf_counter()
    for costs in matrices:
        call(costs)
    return 1e6 * (time.perf_counter() - start) / len(matrices)


def main() -> None:
    print(f"| A side | {' | '.join(CALLS)} |\n|---:|{'---:|' * len(CALLS)}")
    for side in 1, 3, 8, 16, 32, 64:
        matrices = list(np.random.default_rng(1).random((MATRICES, side, side)))
        turns = [[microseconds(call, matrices) for call in CALLS.values()] for _ in range(TURNS)]
        print(f"| {side} | {' | '.join(f'{best:.2f}' for best in np.min(turns, 0))} |")


if __name__ == "__main__":
    main()
