"""The problems that are raced, by group."""

import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator

import contests
from contests import Contest
from families import OTHER, STANDARD, Array, Family, nearest_graph, random_graph, tracking

# Each group's caption, and how many seconds a first solve may take.
GROUPS = {
    "dense": ("Dense, n = 1000", 5),
    "large": ("Dense, n = 4000", 40),
    "other": ("Other matrices, n = 1000", 5),
    "rectangular": ("Rectangular", 5),
    "small": ("Small batches", 5),
    "tracking": ("Tracking, with a cost limit", 5),
    "sparse": ("Sparse", 40),
    "k-best": ("k best", 20),
    "warm": ("Warm start, against our cold solve", 10),
}

VARIANTS: dict[str, Callable[[Generator, Array], Contest]] = {
    "shuffled": lambda g, c: contests.dense(
        np.ascontiguousarray(g.permutation(g.permutation(c), axis=1))
    ),
    "maximised": lambda _, c: contests.dense(c, maximize=True),
    "column-major": lambda _, c: contests.dense(np.asfortranarray(c)),
    "32-bit": lambda _, c: contests.dense(c.astype(f"{c.dtype.kind}4")),
}


@dataclass
class Workload:
    name: str
    # Workloads of one family share their seed, and the peer that led one starts the next.
    family: str
    make: Callable[[Generator], Contest]

    def contest(self, seed: int) -> Contest:
        """The same instance, whichever other workloads run."""
        return self.make(np.random.default_rng([seed, zlib.crc32(self.family.encode())]))


def _dense(family: Family, rows: int, cols: int, g: Generator) -> Contest:
    return contests.dense(family(g, rows, cols))


def _variant(family: Family, variant: str, g: Generator) -> Contest:
    return VARIANTS[variant](g, family(g, 1000, 1000))


def _batch(
    family: Family, shape: tuple[int, int, int], limit: float | None, dtype: str, g: Generator
) -> Contest:
    count, rows, cols = shape
    return contests.batch(np.array([family(g, rows, cols) for _ in range(count)], dtype), limit)


def _sparse(graph: Callable[[Generator, int], object], n: int, g: Generator) -> Contest:
    return contests.sparse(graph(g, n))


def _k_best(n: int, k: int, g: Generator) -> Contest:
    return contests.k_best(STANDARD["euclid"](g, n, n), k)


def _warm(family: Family, n: int, g: Generator) -> Contest:
    return contests.warm(family(g, n, n))


def workloads(group: str) -> Iterator[Workload]:
    typical = {name: STANDARD[name] for name in ("uniform", "euclid", "low-rank")}
    match group:
        case "dense" | "large":
            n = 1000 if group == "dense" else 4000
            for name, family in STANDARD.items():
                yield Workload(f"{name} {n}", name, partial(_dense, family, n, n))
        case "other":
            for name, family in OTHER.items():
                yield Workload(name, name, partial(_dense, family, 1000, 1000))
            for name, family in STANDARD.items():
                for variant in VARIANTS:
                    yield Workload(f"{name}, {variant}", name, partial(_variant, family, variant))
        case "rectangular":
            for n, m in (100, 900), (900, 100), (1000, 1100), (2000, 500):
                for name, family in typical.items():
                    yield Workload(f"{name} {n}x{m}", name, partial(_dense, family, n, m))
        case "small":
            for n, count in (8, 5000), (32, 1000), (100, 100):
                for name, family in typical.items():
                    make = partial(_batch, family, (count, n, n), None, "f8")
                    yield Workload(f"{name} {n}, {count} of them", name, make)
        case "tracking":
            for n, m, count in (30, 33, 1000), (200, 190, 50), (1000, 1000, 3):
                make = partial(_batch, tracking, (count, n, m), 0.8, "f8")
                yield Workload(f"boxes {n}x{m}, {count} of them", "boxes", make)
            make = partial(_batch, STANDARD["cosine"], (50, 200, 200), 0.6, "f4")
            yield Workload("cosine f32 200, 50 of them", "cosine", make)
        case "sparse":
            for n in 10_000, 100_000:
                for name, graph in ("random", random_graph), ("nearest", nearest_graph):
                    yield Workload(f"{name} {n:,}", name, partial(_sparse, graph, n))
        case "k-best":
            for n in 20, 60:
                yield Workload(f"euclid {n}, k=200", "euclid", partial(_k_best, n, 200))
        case "warm":
            for name in "uniform", "euclid", "shifted":
                yield Workload(f"{name} 500", name, partial(_warm, STANDARD[name], 500))
