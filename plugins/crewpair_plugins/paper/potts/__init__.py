"""The solver `potts`: the paper's method with its local propagator, sparse and compiled."""

from crewpair import hookimpl
from crewpair_plugins.paper.potts.solver import PottsSolver

__all__ = ["PottsSolver"]


@hookimpl
def crewpair_solvers() -> list[type]:
    return [PottsSolver]
