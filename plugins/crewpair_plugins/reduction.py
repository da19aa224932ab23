"""The released name of `crewpair_plugins.paper.reduction`."""

from crewpair_plugins.paper.reduction import Cluster, Fragment, Kernel, Split, crewpair_reducers

__all__ = ["Cluster", "Fragment", "Kernel", "Split", "crewpair_reducers"]
