"""The baselines `fifo` and `swap`, against which the Potts solvers' own work can be seen."""

from crewpair import hookimpl
from crewpair_plugins.paper.baselines.fifo import FifoSolver
from crewpair_plugins.paper.baselines.swap import SwapSolver

__all__ = ["FifoSolver", "SwapSolver"]


@hookimpl
def crewpair_solvers() -> list[type]:
    return [FifoSolver, SwapSolver]
