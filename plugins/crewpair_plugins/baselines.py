"""The released name of `crewpair_plugins.paper.baselines`."""

from crewpair_plugins.paper.baselines import FifoSolver, SwapSolver, crewpair_solvers

__all__ = ["FifoSolver", "SwapSolver", "crewpair_solvers"]
