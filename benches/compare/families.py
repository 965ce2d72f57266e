# mypy: disable-error-code="import-not-found, import-untyped"
"""Cost matrices of the kinds that users bring. A family maps (rng, rows, cols) to a matrix."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

Array = NDArray[Any]
Family = Callable[[Generator, int, int], Array]


def _products(rows: int, cols: int) -> Array:
    return np.outer(np.arange(1, rows + 1), np.arange(1, cols + 1))


STANDARD: dict[str, Family] = {
    "uniform": lambda g, n, m: g.random((n, m)),
    "int-ties": lambda g, n, m: g.integers(0, 100, (n, m)),
    "int-n": lambda g, n, m: g.integers(0, n + 1, (n, m)),
    "euclid": lambda g, n, m: cdist(g.random((n, 2)), g.random((m, 2))),
    "sq-euclid": lambda g, n, m: cdist(g.random((n, 2)), g.random((m, 2)), "sqeuclidean"),
    "shifted": lambda g, n, m: cdist(
        g.normal(size=(n, 3)), g.normal(2, 0.5, (m, 3)), "sqeuclidean"
    ),
    "cosine": lambda g, n, m: cdist(g.normal(0.5, 1, (n, 64)), g.normal(0.5, 1, (m, 64)), "cosine"),
    "low-rank": lambda g, n, m: np.einsum("ik,kj->ij", g.random((n, 4)), g.random((4, m))),
    "random-mw": lambda g, n, m: g.integers(0, _products(n, m) + 1),
    "machol-wien": lambda g, n, m: _products(n, m),
}


def _clusters(g: Generator, rows: int, cols: int) -> Array:
    """Points around ten centres. The two sides fill them unevenly, so some must travel."""
    centres = g.random((10, 2))
    sides = (g.choice(centres, n) + g.normal(0, 0.01, (n, 2)) for n in (rows, cols))
    return np.asarray(cdist(*sides))


def _nearly_solved(g: Generator, rows: int, cols: int) -> Array:
    """Points and their slightly moved copies: most rows' nearest column is their own."""
    points = g.random((max(rows, cols), 2))
    moved = g.permutation(points) + g.normal(0, 0.1 / len(points) ** 0.5, points.shape)
    return np.asarray(cdist(points[:rows], moved[:cols]))


def _gated(g: Generator, rows: int, cols: int) -> Array:
    """Short distances, and a large cost for the rest, some of which must be chosen."""
    distances = STANDARD["euclid"](g, rows, cols)
    return np.where(distances < 0.04, distances, 1e5)


def _banded(g: Generator, rows: int, cols: int) -> Array:
    from_diagonal = np.abs(np.subtract.outer(np.arange(rows), np.arange(cols)))
    return np.where(from_diagonal <= 25, g.random((rows, cols)), np.inf)


def _mostly(filler: float, share: float) -> Family:
    """Uniform costs in `share` of the cells and on a hidden assignment, and elsewhere `filler`."""

    def family(g: Generator, rows: int, cols: int) -> Array:
        kept = g.random((rows, cols)) < share
        kept[np.arange(rows), g.permutation(cols)[:rows]] = True
        return np.where(kept, g.random((rows, cols)), filler)

    return family


OTHER: dict[str, Family] = {
    "clusters": _clusters,
    "duplicate rows": lambda g, n, m: g.choice(g.random((20, m)), n),
    "duplicate columns": lambda g, n, m: np.ascontiguousarray(g.choice(g.random((20, n)), m).T),
    "on a line": lambda g, n, m: np.abs(np.subtract.outer(g.normal(size=n), g.normal(size=m))),
    "rounded distances": lambda g, n, m: np.round(5 * STANDARD["euclid"](g, n, m)),
    "gated distances": _gated,
    "max(i, j)": lambda _, n, m: np.maximum.outer(np.arange(n), np.arange(m)),
    "heavy tails, negated": lambda g, n, m: -g.pareto(0.5, (n, m)),
    "heavy tails": lambda g, n, m: g.lognormal(0, 4, (n, m)),
    "few values": lambda g, n, m: g.choice([0, 10, 100], (n, m), p=[0.001, 0.1, 0.899]),
    "nearly solved": _nearly_solved,
    "banded": _banded,
    "mostly forbidden": _mostly(np.inf, 0.02),
    "huge blockers": _mostly(1e17, 0.1),
    "forced blockers": lambda g, n, m: np.where(g.random((n, m)) < 2 / m, g.random((n, m)), 1e6),
    "ties to rounding": lambda g, n, m: np.add.outer(g.random(n), g.random(m)),
}


def tracking(g: Generator, rows: int, cols: int) -> Array:
    """1 - intersection over union, for a crowd's boxes in two frames. Each frame misses some."""
    people = max(rows, cols) * 11 // 10 + 1
    boxes = np.hstack([g.random((people, 2)) * 50 * people**0.5, g.uniform(30, 90, (people, 2))])
    moved = boxes + g.normal(0, 5, boxes.shape)
    a, b = g.permutation(boxes)[:rows, None], g.permutation(moved)[None, :cols]
    low = np.maximum(a[..., :2], b[..., :2])
    high = np.minimum(a[..., :2] + a[..., 2:], b[..., :2] + b[..., 2:])
    shared = np.clip(high - low, 0, None).prod(-1)
    return np.asarray(1 - shared / (a[..., 2:].prod(-1) + b[..., 2:].prod(-1) - shared))


def _graph(neighbours: Array, cost_of: Callable[[Array, Array], Array]) -> Any:
    n = len(neighbours)
    pairs = np.unique(np.arange(n)[:, None] * n + neighbours)
    rows, cols = (part.astype(np.int32) for part in np.divmod(pairs, n))
    return csr_array((cost_of(rows, cols), (rows, cols)), shape=(n, n))


def random_graph(g: Generator, n: int) -> Any:
    """Ten random entries in each row, and one of a hidden assignment."""
    neighbours = np.column_stack([g.integers(0, n, (n, 10)), g.permutation(n)])
    return _graph(neighbours, lambda rows, _: g.integers(1, 100_000, len(rows)))


def nearest_graph(g: Generator, n: int) -> Any:
    """Points and their jittered copies: each row's 16 nearest, and its own copy."""
    points, order = g.random((n, 2)), g.permutation(n)
    copies = np.empty_like(points)
    copies[order] = points + g.normal(0, 3 / n**0.5, points.shape)
    neighbours = np.column_stack([KDTree(copies).query(points, 16)[1], order])
    return _graph(
        neighbours, lambda i, j: 1 + (1e6 * np.hypot(*(points[i] - copies[j]).T)).astype(np.int64)
    )
