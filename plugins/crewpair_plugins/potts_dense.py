"""The released name of `crewpair_plugins.paper.potts_dense`."""

from crewpair_plugins.paper.potts_dense import DensePottsSolver, crewpair_solvers

__all__ = ["DensePottsSolver", "crewpair_solvers"]
