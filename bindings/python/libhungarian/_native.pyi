from collections.abc import Mapping
from typing import Any, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

VERSION: str

@final
class Work:
    def copy(self) -> dict[str, Any]: ...

def vector_level() -> str:
    """The vector instructions that this processor gets, such as "AVX2"."""

def ask(question: str, costs: object, options: Mapping[str, Any], detail: object = None, /) -> Any:
    """Gives None, having done nothing, unless everything is in the form that it reads."""

def solve_batch(problems: list[tuple[object, dict[str, Any]]]) -> list[Any]:
    """Gives each problem's fields or exception. The costs must all be floats, or all integers."""

def linear_sum_assignment(
    cost_matrix: ArrayLike, maximize: bool = False
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Stands in for ``scipy.optimize.linear_sum_assignment``."""
