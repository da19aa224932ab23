"""Every built-in solver and reducer passes the checks that outsiders are given."""

import pytest

from crewpair import Registry
from crewpair.testing import ReducerChecks, SolverChecks

REGISTRY = Registry.discover()
CHECKED_WITH_THREADS = (
    "test_same_seed_gives_same_solution",
    "test_time_limit_is_kept",
    "test_stop_request_is_obeyed",
)
# The check of seeds solves each sample again with this one.
SEED_OF_REPEAT = 2
SOLVED = {}


def built_in(kind):
    for_crews = [each for each in REGISTRY.components(kind) if each.serves in (None, "crew")]
    return [each.name for each in for_crews if each.origin.package == "crewpair"]


def test_every_built_in_plugin_loads():
    assert [str(fault) for fault in REGISTRY.faults if fault.origin.package == "crewpair"] == []
    promised = {"auto", "potts", "potts-dense", "exact", "fifo", "swap", "columns"}
    assert promised <= set(built_in("solver"))
    assert {"fragment", "cluster", "split", "kernel"} <= set(built_in("reducer"))


class TestSolvers(SolverChecks):
    registry = REGISTRY

    @pytest.fixture(autouse=True, params=built_in("solver"))
    def _each_solver(self, request):
        self.solver = request.param
        if self.solver == "columns" and request.node.originalname in CHECKED_WITH_THREADS:
            self.options = {"threads": 2}

    def _solve_each(self, group, seed=0):
        """Several checks begin by solving the same samples, so they share one set of results."""
        if (self.solver, group) not in SOLVED:
            SOLVED[self.solver, group] = super()._solve_each(group, SEED_OF_REPEAT)
        return SOLVED[self.solver, group]


class TestReducers(ReducerChecks):
    registry = REGISTRY

    @pytest.fixture(autouse=True, params=built_in("reducer"))
    def _each_reducer(self, request):
        self.reducer = request.param
