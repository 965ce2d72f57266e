# mypy: disable-error-code="import-not-found, import-untyped"
"""Problems as their applications build them, with the structure that this leaves in them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import sparse
from scipy.spatial.distance import cdist
from scipy.special import expit, softmax

from families import STANDARD, Array, tracking


def _wishes(g: Generator, students: int, projects: int) -> Array:
    """Ranks 1 to 6 for a student's favourites, and 100 for the rest. Tastes are much alike."""
    liking = g.gumbel(size=(students, projects)) + g.normal(0, 1.2, projects)
    ranks = 1 + np.argsort(np.argsort(-liking))
    return np.where(ranks <= 6, ranks, 100)


def _k_means_round(g: Generator, points: int, centres: int) -> Array:
    """Squared distances from the points of uneven clusters to centres picked among them."""
    weights = g.exponential(size=centres)
    means = g.choice(g.normal(size=(centres, 8)), points, p=weights / weights.sum())
    cloud = means + g.normal(size=means.shape)
    return np.asarray(cdist(cloud, cloud[:centres], "sqeuclidean"))


def _as_seats(g: Generator, costs: Array) -> Array:
    """Each column as often as makes the matrix square, in no order."""
    rows, cols = costs.shape
    return np.ascontiguousarray(costs[:, g.permutation(rows) % cols])


def _tardiness(g: Generator) -> Array:
    lateness = np.arange(1, 1001) - g.integers(100, 900, 1000)[:, None]
    return np.asarray(lateness.clip(min=0) * g.integers(1, 16, 1000)[:, None])


def _squared_up(g: Generator) -> Array:
    costs = np.full((1000, 1000), 1e5)
    costs[:700] = STANDARD["sq-euclid"](g, 700, 1000)
    return costs


def _padded_for_limit(g: Generator) -> Array:
    """How trackers tell a square solver that a pair over 0.8 is not worth making."""
    costs = np.full((1000, 1000), 0.4)
    costs[:520, :480], costs[520:, 480:] = tracking(g, 520, 480), 0
    return costs


def _arcs(g: Generator) -> Array:
    turns = np.subtract.outer(g.vonmises(0, 1, 1000), g.uniform(-np.pi, np.pi, 1000))
    return np.asarray(np.pi - np.abs(np.pi - np.abs(turns)))


def _moved_grid(_: Generator) -> Array:
    cells = np.column_stack(np.divmod(np.arange(1000), 40))
    return np.asarray(cdist(cells, cells + np.array([3, 7]), "cityblock"))


def _propensities(g: Generator) -> Array:
    treated, untreated = expit(g.normal(0.7, 1, 500)), expit(g.normal(-0.7, 1, 1500))
    return np.asarray(abs(treated[:, None] - untreated))


STRUCTURED: dict[str, Callable[[Generator], Array]] = {
    "projects as 8 seats each": lambda g: _as_seats(g, _wishes(g, 1000, 125)),
    "clusters as 125 seats each": lambda g: _as_seats(g, _k_means_round(g, 1500, 12)),
    "weighted tardiness": _tardiness,
    "rectangle padded with 1e5": _squared_up,
    "boxes padded for a limit": _padded_for_limit,
    "arcs on a circle": _arcs,
    "softmax": lambda g: -softmax(g.normal(size=(1000, 12)) @ g.normal(0, 3, (12, 1000)), axis=1),
    "moved grid": _moved_grid,
    "propensity scores 500x1500": _propensities,
    "machol-wien 990x1000": lambda g: STANDARD["machol-wien"](g, 990, 1000),
}


def detections(g: Generator, guesses: int, objects: int) -> Array:
    """A detector's training step: the distance between boxes, less the class's probability."""
    belief = softmax(g.normal(size=(guesses, 80)), axis=1)[:, g.integers(0, 80, objects)]
    distances = cdist(g.random((guesses, 4)), g.random((objects, 4)), "cityblock")
    return np.asarray(5 * distances - belief, np.float32)


def _entries(shape: tuple[int, int], *parts: tuple[Array, Array, Array | float]) -> Any:
    """A sparse matrix from runs of rows, columns and values."""
    rows, cols, values = np.hstack([np.broadcast_arrays(*part) for part in parts])
    return sparse.coo_array((values, (rows.astype(int), cols.astype(int))), shape=shape)


def _with_constraints(inner: Any, constraints: Any) -> Any:
    """A KKT matrix. The constraints' part of its diagonal is empty."""
    return sparse.block_array([[inner, constraints.T], [constraints, None]])


def _mesh_edges(*sides: int) -> tuple[Array, Array]:
    nodes = np.arange(np.prod(sides)).reshape(sides)
    axes = range(len(sides))
    tails, heads = ([np.delete(nodes, end, axis).ravel() for axis in axes] for end in (-1, 0))
    return np.concatenate(tails), np.concatenate(heads)


def _porous_flow(g: Generator, side: int) -> Any:
    """A flux for each face of a mesh, and a balance for each cell but the first."""
    tails, heads = _mesh_edges(side, side)
    faces, areas = np.arange(len(tails)), g.uniform(0.5, 2, len(tails))
    balances = _entries((side**2, len(faces)), (tails, faces, areas), (heads, faces, -areas))
    resistances = sparse.diags_array(10 ** g.normal(-1, 1.5, len(faces)))
    return _with_constraints(resistances, balances.tocsr()[1:])


def _trajectory(g: Generator, steps: int) -> Any:
    """Position, speed and thrust at each step. The laws of motion chain entries of size 1."""
    position, speed, thrust = (3 * np.arange(steps) + part for part in range(3))
    laws = [
        (2 * np.arange(steps) + law, cols, value)
        for law, (state, rate) in enumerate([(position, speed), (speed, thrust)])
        for cols, value in ((state + 3, 1.0), (state, -1.0), (rate, -1 / steps))
    ]
    weights = sparse.diags_array(g.lognormal(-5, 2, 3 * steps + 3))
    return _with_constraints(weights, _entries((2 * steps, 3 * steps + 3), *laws))


def _circuit(g: Generator, nodes: int) -> Any:
    """Nodal analysis: mostly local conductances, a few supply rails, and voltage sources."""
    tails = np.repeat(np.arange(nodes), 2)
    nearby = (tails + g.geometric(0.1, len(tails))) % nodes
    heads = np.where(g.random(len(tails)) < 0.05, g.integers(0, 8, len(tails)), nearby)
    size = 10 ** g.uniform(-6, 1, len(tails))
    stamps = (tails, tails, size), (heads, heads, size), (tails, heads, -size)
    # A transistor's gain makes it unsymmetric.
    gains = heads, tails, -size * g.lognormal(0, 2, len(tails))
    driven = g.choice(nodes, nodes // 20, replace=False)
    sources = _entries((len(driven), nodes), (np.arange(len(driven)), driven, 1.0))
    return _with_constraints(_entries((nodes, nodes), *stamps, gains), sources)


def _flowsheet(g: Generator, size: int) -> Any:
    """Units of 40 badly scaled equations, each fed by earlier ones, in shuffled order."""
    own = np.arange(size)
    rows = np.repeat(own, 4)
    is_feed = g.random(len(rows)) < 0.15
    unit = (rows // 40 - is_feed * g.geometric(0.5, len(rows))).clip(min=0)
    rows, cols = np.append(rows, own), np.append(40 * unit + g.integers(0, 40, len(rows)), own)
    values = np.where(g.random(len(rows)) < 0.3, 1, g.lognormal(0, 5, len(rows)))
    return _entries((size, size), (g.permutation(size)[rows], cols, values))


def _transport(g: Generator, side: int) -> Any:
    """Central differences of a flow that outweighs its diffusion, so the diagonal is weak."""
    tails, heads = _mesh_edges(side, side, side)
    cells, wind = np.arange(side**3), g.normal(8, 1, len(tails))
    parts = (cells, cells, 6.0), (tails, heads, wind - 1), (heads, tails, -wind - 1)
    return _entries((side**3, side**3), *parts)


# Square sparse matrices, whose large entries a direct solver wants on the diagonal.
LINEAR_SYSTEMS: dict[str, Callable[[Generator], Any]] = {
    "circuit 2100": lambda g: _circuit(g, 2000),
    "circuit 105,000": lambda g: _circuit(g, 100_000),
    "flowsheet 2000": lambda g: _flowsheet(g, 2000),
    "flowsheet 100,000": lambda g: _flowsheet(g, 100_000),
    "porous flow 67,199": lambda g: _porous_flow(g, 150),
    "trajectory 50,003": lambda g: _trajectory(g, 10_000),
    "transport 27,000": lambda g: _transport(g, 30),
}


@dataclass
class Quotas:
    """Integer costs, the number of pairs, and the least and most of each row and each column."""

    costs: Array
    pairs: int
    each_row: tuple[int, int] = (0, 1)
    each_col: tuple[int, int] = (0, 1)


def _in_millionths(costs: Array) -> Array:
    return (costs * 1e6).astype(np.int64)


def _clusters(g: Generator, points: int, centres: int, sizes: tuple[int, int]) -> Quotas:
    return Quotas(_in_millionths(_k_means_round(g, points, centres)), points, each_col=sizes)


def _reviews(g: Generator) -> Quotas:
    papers, reviewers = (softmax(g.normal(0, 2, (n, 25)), axis=1) for n in (1500, 700))
    return Quotas(_in_millionths(1 - papers @ reviewers.T), 4500, (3, 3), (3, 8))


def _controls(g: Generator) -> Quotas:
    distances = cdist(g.normal(0.4, 1, (400, 6)), g.normal(size=(3000, 6)))
    return Quotas(_in_millionths(distances), 2000, each_row=(5, 5))


CAPACITIES: dict[str, Callable[[Generator], Quotas]] = {
    "20,000 points, 8 bounded clusters": lambda g: _clusters(g, 20_000, 8, (2000, 3000)),
    "8000 points, 80 equal clusters": lambda g: _clusters(g, 8000, 80, (100, 100)),
    "4000 students, 250 projects": lambda g: Quotas(_wishes(g, 4000, 250), 4000, each_col=(8, 20)),
    "1500 papers, 3 reviewers each": _reviews,
    "400 cases, 5 controls each": _controls,
    "600 pairs of 1000": lambda g: Quotas(_in_millionths(STANDARD["euclid"](g, 1000, 1000)), 600),
}


def _ring(g: Generator, n: int) -> Array:
    points = g.normal(1, 0.1, n) * np.exp(2j * np.pi * g.random(n))
    return np.column_stack([points.real, points.imag])


# Each maps (rng, n) to the rows' points, the columns' points, and SciPy's name for the metric.
CLOUDS: dict[str, Callable[[Generator, int], tuple[Array, Array, str]]] = {
    "plane, squared": lambda g, n: (g.random((n, 2)), g.random((n, 2)), "sqeuclidean"),
    "plane, Euclidean": lambda g, n: (g.random((n, 2)), g.random((n, 2)), "euclidean"),
    "space, squared": lambda g, n: (g.random((n, 3)), g.random((n, 3)), "sqeuclidean"),
    "normal to ring, squared": lambda g, n: (g.normal(size=(n, 2)), _ring(g, n), "sqeuclidean"),
}
