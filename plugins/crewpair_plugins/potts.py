"""The released name of `crewpair_plugins.paper.potts`."""

from crewpair_plugins.paper.potts import PottsSolver, crewpair_solvers

__all__ = ["PottsSolver", "crewpair_solvers"]
