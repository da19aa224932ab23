"""The solver `potts-dense`: the method of Lagerholm, Peterson and Söderberg, as written.

Equation numbers are those of "Airline Crew Scheduling Using Potts Mean Field Techniques" (1997).
"""

from crewpair import hookimpl
from crewpair_plugins.paper.potts_dense.solver import DensePottsSolver

__all__ = ["DensePottsSolver"]


@hookimpl
def crewpair_solvers() -> list[type]:
    return [DensePottsSolver]
