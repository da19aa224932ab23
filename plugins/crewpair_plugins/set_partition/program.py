"""What `exact` asks of a backend."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewpair_plugins.set_partition.problem import Indices, Selection


class Program(NamedTuple):
    """Minimise the cost, choosing from `least` (0 or 1) to `most` (1 or any) of each row's columns.

    `shortfall` counts the problem's rows that are left out. It is None if these costs are not the
    problem's, and so must not be reported.
    """

    costs: NDArray[np.float64]
    rows: Sequence[Indices]
    least: float
    most: float
    shortfall: int | None


class Answer(NamedTuple):
    """`chosen` is None if the backend found no solution."""

    chosen: Selection | None = None
    lower_bound: float = -math.inf
    is_optimal: bool = False
    is_infeasible: bool = False
