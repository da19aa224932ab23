"""Compile or load the kernels before the clock starts, by solving a tiny problem."""

from functools import cache
from typing import ClassVar

from crewpair import Run
from crewpair.crew import CrewProblem, Flight, Limits, Rules, Schedule, TimedRotation
from crewpair_plugins.colgen.options import Options
from crewpair_plugins.colgen.search import solve
from crewpair_plugins.colgen.warm_up import load_kernels as load_engine
from crewpair_plugins.columns.domain import CrewDomain
from crewpair_plugins.columns.model import CrewModel
from crewpair_plugins.columns.network.compiler import compile_network
from crewpair_plugins.columns.pricing.charges import load_counting
from crewpair_plugins.compiled import announcing_compilation


class _AllowsAll:
    name: ClassVar[str] = "allows_all"

    def judge(self, rotation: TimedRotation) -> None:
        return None


def load_kernels(
    run: Run, for_screening: bool = False, for_rows: bool = False, words: int = 1
) -> None:
    """For capped amounts of so many words. Those of screening and of plan rows are left out unless
    asked for."""
    with announcing_compilation(run):
        load_engine(for_rows)
        _solve_once(for_screening, for_rows, words)


@cache
def _solve_once(for_screening: bool, for_rows: bool, words: int) -> None:
    flights = [Flight("out", "H", "X", 0, 1), Flight("home", "X", "H", 2, 3)]
    rules = Rules(["H"], limits=Limits(min_rest=9), custom=[_AllowsAll()] * for_screening)
    crew = CrewModel(CrewProblem(Schedule.from_flights(flights), rules))
    crew.network = compile_network(crew.problem, [words])
    options = Options(patience=0, threads=1, mip_columns=0)
    solve(crew.model, crew.pricer(), Run(), crew.plan_of, options, domain=CrewDomain(crew.network))
    if for_rows:
        load_counting(crew.network)
