"""Set partitioning and set covering, as two kinds of problem."""

from crewpair import hookimpl
from crewpair_plugins.set_partition.auto import CoverAuto, PartitionAuto
from crewpair_plugins.set_partition.columns import CoverColumns, PartitionColumns
from crewpair_plugins.set_partition.evaluator import CoverEvaluator, PartitionEvaluator
from crewpair_plugins.set_partition.exact import CoverExact, PartitionExact
from crewpair_plugins.set_partition.kinds import CoverKind, PartitionKind
from crewpair_plugins.set_partition.or_library import read_or_library
from crewpair_plugins.set_partition.problem import Selection, SetProblem

__all__ = ["Selection", "SetProblem", "read_or_library"]


@hookimpl
def crewpair_problems() -> list[type]:
    return [PartitionKind, CoverKind]


@hookimpl
def crewpair_evaluators() -> list[type]:
    return [PartitionEvaluator, CoverEvaluator]


@hookimpl
def crewpair_solvers() -> list[type]:
    return [PartitionAuto, CoverAuto, PartitionColumns, CoverColumns, PartitionExact, CoverExact]
