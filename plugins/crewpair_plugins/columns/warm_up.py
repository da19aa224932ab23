"""Compile or load the kernels before the clock starts, by solving a tiny problem."""

from functools import cache
from typing import ClassVar

import numpy as np

from crewpair import Run
from crewpair.crew import CrewProblem, Flight, Limits, Rules, Schedule, TimedRotation
from crewpair_plugins.colgen.bound.cuts import Cuts
from crewpair_plugins.colgen.bound.separation import broken_cuts
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.search import Search
from crewpair_plugins.columns.parameters import CutParameters
from crewpair_plugins.compiled import announcing_compilation


class _AllowsAll:
    name: ClassVar[str] = "allows_all"

    def judge(self, rotation: TimedRotation) -> None:
        return None


def load_kernels(run: Run, for_screening: bool = False) -> None:
    """Those of screening are left out unless asked for, since few problems need them."""
    with announcing_compilation(run):
        _solve_once(for_screening)


@cache
def _solve_once(for_screening: bool) -> None:
    flights = [Flight("out", "H", "X", 0, 1), Flight("home", "X", "H", 2, 3)]
    rules = Rules(["H"], limits=Limits(min_rest=9), custom=[_AllowsAll()] * for_screening)
    Search(CrewProblem(Schedule.from_flights(flights), rules), Run(), 0.0, 0.0, 1).outcome()
    # So tiny a problem needs no cuts, so their kernels are called directly.
    none, flags = Columns.empty(), np.ones(1, np.bool_)
    broken_cuts(none, np.zeros(0), flags, CutParameters(), np.random.default_rng(0))
    Cuts.none().as_rows(none, 1)
