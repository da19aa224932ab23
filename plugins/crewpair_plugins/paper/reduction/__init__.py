"""The paper's reductions: airport fragmentation, flight clustering and independent subproblems."""

from crewpair import hookimpl
from crewpair_plugins.paper.reduction.cluster import Cluster
from crewpair_plugins.paper.reduction.fragment import Fragment
from crewpair_plugins.paper.reduction.kernel import Kernel
from crewpair_plugins.paper.reduction.split import Split

__all__ = ["Cluster", "Fragment", "Kernel", "Split"]


@hookimpl
def crewpair_reducers() -> list[type]:
    return [Fragment, Cluster, Split, Kernel]
