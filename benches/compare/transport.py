# mypy: disable-error-code="import-not-found, import-untyped"
"""Problems of optimal transport. Each side's amounts sum to 1."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from libhungarian import Points
from numpy.random import Generator
from scipy.ndimage import gaussian_filter
from scipy.spatial.distance import cdist

from families import Array


@dataclass
class Transport:
    costs: Array | Points
    of_rows: Array
    of_cols: Array

    def matrix(self) -> Array:
        if isinstance(self.costs, Points):
            return np.asarray(cdist(self.costs.rows, self.costs.cols, self.costs.metric))
        return self.costs


def _between(costs: Array | Points, of_rows: Array, of_cols: Array) -> list[Transport]:
    return [Transport(costs, of_rows / of_rows.sum(), of_cols / of_cols.sum())]


def _images(side: int, blur: float, metric: Any, g: Generator) -> list[Transport]:
    """Two grey images of blurred noise."""
    noises = (gaussian_filter(g.normal(size=(side, side)), blur).ravel() for _ in range(2))
    pixels = np.indices((side, side), float).reshape(2, -1).T.copy()
    return _between(Points(pixels, pixels, metric), *(np.exp(n / n.std()) for n in noises))


def _samples(rows: int, cols: int, axes: int, metric: Any, g: Generator) -> list[Transport]:
    """One cluster against three, with the same amount at every point."""
    here = g.normal(size=(rows, axes))
    there = g.choice(g.normal(size=(3, axes)), cols) + 0.6 * g.normal(size=(cols, axes))
    return _between(Points(here, there, metric), np.ones(rows), np.ones(cols))


def _as_matrix(make: Callable[[Generator], list[Transport]], g: Generator) -> list[Transport]:
    return [Transport(each.matrix(), each.of_rows, each.of_cols) for each in make(g)]


def _random(rows: int, cols: int, g: Generator) -> list[Transport]:
    return _between(g.random((rows, cols)), g.exponential(size=rows), g.exponential(size=cols))


def _texts(g: Generator) -> list[Transport]:
    """Word mover's distances, over words of a few topics whose counts follow Zipf's law."""
    words = g.choice(g.normal(size=(20, 50)), 2000) + g.normal(size=(2000, 50))

    def text() -> tuple[Array, Array]:
        used, counts = np.unique(g.zipf(1.3, g.integers(40, 200)) % len(words), return_counts=True)
        return words[used], counts / counts.sum()

    pairs = ((text(), text()) for _ in range(200))
    return [Transport(cdist(a, b), of_a, of_b) for (a, of_a), (b, of_b) in pairs]


TRANSPORT: dict[str, Callable[[Generator], list[Transport]]] = {
    "smooth images 48x48": partial(_images, 48, 5, "sqeuclidean"),
    "noisy images 48x48": partial(_images, 48, 0.5, "sqeuclidean"),
    "images 32x32, Manhattan": partial(_images, 32, 3, "cityblock"),
    "images 32x32, as a matrix": partial(_as_matrix, partial(_images, 32, 3, "sqeuclidean")),
    "samples 2000x2500": partial(_samples, 2000, 2500, 2, "sqeuclidean"),
    "samples 1000x1200, Euclidean": partial(_samples, 1000, 1200, 3, "euclidean"),
    "samples 1000x1200, 32 axes": partial(_as_matrix, partial(_samples, 1000, 1200, 32, "cosine")),
    "samples 20x10000": partial(_samples, 20, 10_000, 2, "sqeuclidean"),
    "random costs 1000x1500": partial(_random, 1000, 1500),
    "texts, 200 pairs": _texts,
}
