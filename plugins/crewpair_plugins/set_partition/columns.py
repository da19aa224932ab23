"""The solver `columns`. Nothing heavy is imported until it is about to solve."""

from typing import ClassVar

from attrs import frozen

from crewpair import Outcome, Run
from crewpair_plugins.colgen.options import Options, within
from crewpair_plugins.set_partition.problem import COVER, PARTITION, Selection, SetProblem


@frozen
class PartitionColumns(Options):
    """The column generation engine, then MIPs over the columns with low reduced costs."""

    name: ClassVar[str] = "columns"
    problem_kind: ClassVar[str] = PARTITION
    takes: ClassVar[tuple[str, ...]] = ("start",)

    mip_columns: int = within(0, 1_000_000, default=1_000_000)

    def decline(self, problem: SetProblem) -> str | None:
        if self.pricer is not None:
            return "these columns are listed, so no pricer is needed. Leave out the option `pricer`"
        return None

    def warm_up(self, run: Run) -> None:
        from crewpair_plugins.set_partition.stages import load_kernels

        load_kernels(run)

    def solve(self, problem: SetProblem, run: Run) -> Outcome[Selection]:
        from crewpair_plugins.set_partition.stages import solve

        return solve(problem, run, self)


@frozen
class CoverColumns(PartitionColumns):
    """The column generation engine, then MIPs over the columns with low reduced costs."""

    problem_kind: ClassVar[str] = COVER
