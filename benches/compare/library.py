"""The parts of hungarian.h that the comparison calls, through ctypes."""

import contextlib
import ctypes as ct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from families import Array

MAXIMIZE, COST_LIMIT, BY_COLUMN, WARM_START, FIXED_PAIRS = 1, 8, 32, 64, 256
# Under SciPy's names.
METRICS = {"sqeuclidean": 1, "euclidean": 2, "cityblock": 3}
VECTOR_LEVELS = {"portable": 1, "SSE2": 2, "SSE4.2": 3, "AVX2": 4, "AVX-512": 5, "NEON": 6}


def _struct(*runs: tuple[str, Any]) -> Any:
    fields = [(name, kind) for names, kind in runs for name in names.split()]
    return type("Struct", (ct.Structure,), {"_fields_": fields})


_SCALARS = {"f64": ct.c_double, "i64": ct.c_int64}
_PROBLEMS = {
    suffix: _struct(
        ("size flags", ct.c_uint32),
        ("rows cols", ct.c_int64),
        ("costs costs32", ct.c_void_p),
        ("row_stride col_stride entries", ct.c_int64),
        ("offsets indices offsets32 indices32 fill_row context", ct.c_void_p),
        ("cost_limit", scalar),
        ("row_skip_costs col_skip_costs cost_rows cost_rows32", ct.c_void_p),
        ("row_min_pairs row_max_pairs col_min_pairs col_max_pairs", ct.c_void_p),
        ("pairs", ct.c_int64),
        ("row_points col_points row_points32 col_points32", ct.c_void_p),
        ("dimensions metric", ct.c_int64),
    )
    for suffix, scalar in _SCALARS.items()
}
_SOLUTIONS = {
    suffix: _struct(
        ("size", ct.c_uint32),
        ("status", ct.c_int32),
        ("col_of_row row_of_col row_duals col_duals", ct.c_void_p),
        ("total", scalar),
        ("pairs fault_row fault_col", ct.c_int64),
        ("reason pair_rows pair_cols", ct.c_void_p),
        ("pair_room", ct.c_int64),
    )
    for suffix, scalar in _SCALARS.items()
}


@dataclass
class Points:
    """Costs as the distances between packed f64 points."""

    rows: Array
    cols: Array
    metric: str
    dtype = np.dtype(float)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.cols)


class Job:
    """A problem and its solution, with the arrays that they point into."""

    def __init__(self, costs: Any, flags: int = 0, limit: float | None = None) -> None:
        """`costs` is a NumPy matrix, Points, or a SciPy CSR or CSC array with 32-bit indices."""
        self.costs = costs
        self.suffix = "f64" if costs.dtype.kind == "f" else "i64"
        kind = _PROBLEMS[self.suffix]
        problem = self.problem = kind(ct.sizeof(kind), flags, *costs.shape)
        field = "costs32" if costs.dtype.itemsize == 4 else "costs"
        if isinstance(costs, Points):
            problem.row_points, problem.col_points = costs.rows.ctypes.data, costs.cols.ctypes.data
            problem.dimensions, problem.metric = costs.rows.shape[1], METRICS[costs.metric]
        elif isinstance(costs, np.ndarray):
            setattr(problem, field, costs.ctypes.data)
            problem.row_stride, problem.col_stride = (s // costs.itemsize for s in costs.strides)
        else:
            assert costs.indptr.dtype == costs.indices.dtype == np.int32
            setattr(problem, field, costs.data.ctypes.data)
            problem.flags |= BY_COLUMN * (costs.format == "csc")
            problem.entries = len(costs.data)
            problem.offsets32 = costs.indptr.ctypes.data
            problem.indices32 = costs.indices.ctypes.data
        if limit is not None:
            problem.flags |= COST_LIMIT
            problem.cost_limit = limit

        self.col_of_row: Array = np.full(costs.shape[0], -1, np.int64)
        kind = _SOLUTIONS[self.suffix]
        self.solution = kind(ct.sizeof(kind), 0, self.col_of_row.ctypes.data)

    def ask_for_duals(self) -> Array:
        """Returns the array that the columns' duals are written to and hinted in."""
        self.duals = [np.zeros(lines, _SCALARS[self.suffix]) for lines in self.costs.shape]
        self.solution.row_duals, self.solution.col_duals = (d.ctypes.data for d in self.duals)
        return self.duals[1]

    def set_capacities(self, bounds: Sequence[Array], pairs: int) -> Array:
        """`bounds` are in the header's order. Returns the two arrays of the pair list."""
        problem, solution, self.bounds = self.problem, self.solution, bounds
        addresses = [bound.ctypes.data for bound in bounds]
        problem.row_min_pairs, problem.row_max_pairs = addresses[:2]
        problem.col_min_pairs, problem.col_max_pairs = addresses[2:]
        if pairs != min(bounds[1].sum(), bounds[3].sum()):
            problem.flags |= FIXED_PAIRS
            problem.pairs = pairs
        self.pair_list: Array = np.full((2, pairs), -1, np.int64)
        solution.pair_rows, solution.pair_cols = (side.ctypes.data for side in self.pair_list)
        solution.col_of_row, solution.pair_room = None, pairs
        return self.pair_list


class Batch:
    """Jobs laid out as the batch call wants them."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        self.jobs, self.suffix = jobs, jobs[0].suffix
        self.problems = (_PROBLEMS[self.suffix] * len(jobs))(*(job.problem for job in jobs))
        self.solutions = (_SOLUTIONS[self.suffix] * len(jobs))(*(job.solution for job in jobs))


class Solver:
    """A live hungarian_solver. Any status but OK raises."""

    def __init__(self, functions: ct.CDLL, handle: ct.c_void_p) -> None:
        self._functions, self._handle = functions, handle

    def call(self, name: str, *arguments: object) -> None:
        if status := getattr(self._functions, f"hungarian_{name}")(self._handle, *arguments):
            raise RuntimeError(f"hungarian_{name} returned {status}")

    def run(self, job: Job) -> None:
        self.call(f"run_{job.suffix}", ct.byref(job.problem), ct.byref(job.solution))

    def run_batch(self, batch: Batch) -> None:
        count = ct.c_int64(len(batch.jobs))
        self.call(f"run_batch_{batch.suffix}", count, batch.problems, batch.solutions)


class Library:
    """The shared library in `folder`, at one vector level or at its default."""

    def __init__(self, folder: Path, level: str | None = None) -> None:
        names = "libhungarian.so", "libhungarian.dylib"
        path = next((folder / name for name in names if (folder / name).exists()), None)
        if path is None:
            raise SystemExit(f"no libhungarian in {folder}: run `cargo build --release`")
        self._functions, self._level = ct.CDLL(str(path.resolve())), level
        self._functions.hungarian_solver_new.restype = ct.c_void_p
        self._functions.hungarian_version.restype = ct.c_char_p

    @contextlib.contextmanager
    def solver(self) -> Iterator[Solver]:
        handle = ct.c_void_p(self._functions.hungarian_solver_new())
        try:
            solver = Solver(self._functions, handle)
            if self._level:
                solver.call("solver_set_vector_level", VECTOR_LEVELS[self._level])
            yield solver
        finally:
            self._functions.hungarian_solver_free(handle)

    def version(self) -> str:
        return str(self._functions.hungarian_version().decode())

    def default_level(self) -> str:
        number = self._functions.hungarian_vector_level(None)
        return next(name for name, level in VECTOR_LEVELS.items() if level == number)
