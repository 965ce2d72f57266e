"""The problems that are raced, by group."""

import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

import contests
from applications import CAPACITIES, CLOUDS, LINEAR_SYSTEMS, STRUCTURED, detections
from composites import composite
from contests import Contest
from families import OTHER, STANDARD, Array, Family, nearest_graph, random_graph, tracking
from transport import TRANSPORT


@dataclass
class Group:
    caption: str
    # How many seconds a first solve may take.
    cap: float = 5
    # What it is raced against, if not the peers. Such a group stays out of the chart.
    instead: str = ""


GROUPS = {
    "dense": Group("Dense, n = 1000"),
    "large": Group("Dense, n = 4000", 15),
    "other": Group("Other matrices, n = 1000"),
    "structured": Group("Seats, padding and ties"),
    "generated": Group("Generated composites", 3),
    "rectangular": Group("Rectangular"),
    "small": Group("Small batches"),
    "tracking": Group("Tracking, with a cost limit"),
    "sparse": Group("Sparse graphs"),
    "pivoting": Group("Pivoting of sparse matrices"),
    "capacities": Group("Capacities", 15),
    "amounts": Group("Optimal transport", 15),
    "points": Group("Points, 100,000 a side", 45, "SciPy computing the matrix, with no solve"),
    "warm": Group("Warm starts", instead="Our own cold solve"),
}

DRAWS = 150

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
    # Workloads of one family share their seed.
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


def _points(name: str, g: Generator) -> Contest:
    return contests.points(*CLOUDS[name](g, 100_000))


def _each(
    problems: dict[str, Callable[[Generator], Any]], contest: Callable[[Any], Contest]
) -> Iterator[Workload]:
    def make(name: str, g: Generator) -> Contest:
        return contest(problems[name](g))

    return (Workload(name, name, partial(make, name)) for name in problems)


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
            for name in "int-n", "euclid", "machol-wien":
                for variant in VARIANTS:
                    make = partial(_variant, STANDARD[name], variant)
                    yield Workload(f"{name}, {variant}", name, make)
        case "structured":
            yield from _each(STRUCTURED, contests.dense)
        case "generated":
            yield from _each({f"draw {n}": composite for n in range(DRAWS)}, contests.dense)
        case "rectangular":
            for n, m in (100, 900), (900, 100), (1000, 1100), (2000, 500):
                for name, family in typical.items():
                    yield Workload(f"{name} {n}x{m}", name, partial(_dense, family, n, m))
            yield Workload("detector f32 900x12", "detector", partial(_dense, detections, 900, 12))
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
        case "pivoting":
            yield from _each(LINEAR_SYSTEMS, contests.pivoting)
        case "capacities":
            yield from _each(CAPACITIES, contests.capacities)
        case "amounts":
            yield from _each(TRANSPORT, contests.amounts)
        case "points":
            for name in CLOUDS:
                yield Workload(name, name, partial(_points, name))
        case "warm":
            for name in "uniform", "euclid", "shifted":
                yield Workload(f"{name} 500", name, partial(_warm, STANDARD[name], 500))
