"""Problems that never run out: a family, a shape, and what users then do to their costs."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from families import OTHER, STANDARD, Array, Family, tracking


def _lateness(g: Generator, rows: int, cols: int) -> Array:
    due, weights = (
        g.integers(0, int(cols * g.uniform(0.4, 1)), (rows, 1)),
        g.integers(1, 20, (rows, 1)),
    )
    return np.asarray(weights * np.maximum(0, np.arange(cols) - due))


def _scores(g: Generator, rows: int, cols: int) -> Array:
    """Negated probabilities."""
    weights = np.exp(g.uniform(0.3, 2) * g.normal(size=(rows, 12)) @ g.normal(size=(12, cols)))
    return np.asarray(-weights / weights.sum(1, keepdims=True))


def _wishes(g: Generator, rows: int, cols: int) -> Array:
    """Each row ranks six columns, of which some are popular."""
    appeal = g.exponential(size=(rows, cols)) / g.gamma(g.uniform(0.5, 5), size=cols)
    return np.minimum(appeal.argsort(1).argsort(1), 6) ** 2


FAMILIES: dict[str, Family] = {
    **{name: STANDARD[name] for name in ("uniform", "euclid", "shifted", "cosine", "low-rank")},
    **{name: OTHER[name] for name in ("clusters", "on a line", "heavy tails", "nearly solved")},
    "boxes": tracking,
    "lateness": _lateness,
    "scores": _scores,
    "wishes": _wishes,
}


def _per_line(g: Generator, costs: Array) -> Array:
    return g.normal(size=(len(costs), 1) if g.random() < 0.5 else costs.shape[1])


def _repeated(g: Generator, costs: Array) -> Array:
    axis = int(g.integers(2))
    return costs.take(np.arange(costs.shape[axis]) // g.integers(2, 16), axis)


def _blocked(g: Generator, costs: Array) -> Array:
    gate = np.quantile(costs, g.uniform(0.03, 0.9))
    return np.where(costs > gate, 1e5 * (1 + abs(costs).max()), costs)


def _padded(g: Generator, costs: Array) -> Array:
    side = max(costs.shape) + min(costs.shape) // 8 * g.integers(2)
    padding = g.choice([0, costs.max()])
    return np.pad(costs, [(0, side - lines) for lines in costs.shape], constant_values=padding)


# In the order in which they are made.
CHANGES: dict[str, Callable[[Generator, Array], Array]] = {
    "negated": lambda _, c: -c,
    "clipped": lambda g, c: np.minimum(c, np.quantile(c, g.uniform(0.02, 0.4))),
    "weighted": lambda g, c: c * np.exp(_per_line(g, c)),
    "offset": lambda g, c: c + c.std() * _per_line(g, c),
    "rounded": lambda g, c: np.rint(c / (np.ptp(c) or 1) * g.choice([3, 20, 500])),
    "repeated": _repeated,
    "blocked": _blocked,
    "padded": _padded,
    "shuffled": lambda g, c: g.permutation(g.permutation(c), axis=1),
    "32-bit": lambda _, c: c.astype(np.float32),
}
CHANCE = 0.17


def composite(g: Generator) -> Array:
    """The longer side has 130 to 2000 lines. Half are square, and one in five is column-major."""
    long = int(130 * (2000 / 130) ** g.random())
    short = long if g.random() < 0.5 else max(20, int(long / 20 ** (g.random() ** 2)))
    family = list(FAMILIES.values())[g.integers(len(FAMILIES))]
    costs = family(g, *g.permutation([long, short]).tolist()).astype(float)
    for change in CHANGES.values():
        if g.random() < CHANCE:
            costs = change(g, costs)
    return np.array(costs, order="F" if g.random() < 0.2 else "C")
