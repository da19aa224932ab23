"""A long schedule is priced in slices, scaled in stretches and improved in other processes."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from attrs import evolve

import crewpair
from crewpair import Run
from crewpair_plugins.colgen import Effort, Workers
from crewpair_plugins.colgen.masters import scaling
from crewpair_plugins.columns import ColumnsSolver, CrewModel
from support.relaxations import relaxation_of


@pytest.fixture(scope="module")
def problem():
    return crewpair.generate("month", flights=600, days=60, airports=6, bases=2)


@pytest.fixture(scope="module")
def crew(problem):
    return CrewModel(problem)


@pytest.fixture(scope="module")
def relaxation(crew):
    relaxation = relaxation_of(crew.model, crew.pricer())
    relaxation.cool(0.05)
    return relaxation


def test_some_slice_holds_each_rotation(crew, relaxation):
    network, pool = crew.network, relaxation.pool

    slices = network.slices(np.ones(network.size, np.bool_), 50)

    assert len(slices) > 2
    for column in range(pool.size):
        assert any(each[pool.entries_of(column) // 2].all() for each in slices)


@pytest.mark.parametrize("seed", range(5))
def test_slices_find_the_same_least_reduced_cost(monkeypatch, crew, relaxation, seed):
    duals = relaxation.duals * np.random.default_rng(seed).uniform(0.8, 1.3, crew.model.size)
    request = evolve(relaxation.request(0.0, Effort.EXACT), duals=duals)

    whole = crew.pricer().price(request)
    monkeypatch.setattr("crewpair_plugins.columns.pricing.pricer.NODES_A_SLICE", 50)
    sliced = crew.pricer().price(request)

    assert whole.exact
    assert sliced.exact
    least = request.reduced(whole.columns).min()
    assert request.reduced(sliced.columns).min() == pytest.approx(least)


def test_no_column_meets_two_stretches_that_are_scaled_at_once(monkeypatch, relaxation):
    pool = relaxation.pool
    monkeypatch.setattr(scaling, "ENTRIES_A_STRETCH", 1)

    stretches = scaling.stretches_of(pool, len(relaxation.duals))

    assert len(stretches) >= 4
    ends = [end for _, end in stretches]
    for column in range(pool.size):
        assert np.ptp(np.searchsorted(ends, pool.entries_of(column) // 2, "right")) <= 1


def test_stretches_reach_the_same_duals_on_any_threads(monkeypatch, relaxation):
    def solved(entries_a_stretch, workers):
        monkeypatch.setattr(scaling, "ENTRIES_A_STRETCH", entries_a_stretch)
        fork = relaxation.fork(workers)
        fork.reweigh(10)
        return fork.duals

    with ThreadPoolExecutor(3) as threads:
        threaded = solved(1, Workers(threads=threads, count=3))

    assert threaded.tolist() == solved(1, Workers()).tolist()
    assert threaded.sum() == pytest.approx(solved(10**9, Workers()).sum(), rel=1e-3)


def test_other_processes_give_the_same_plan(problem):
    solvers = (ColumnsSolver(patience=2, threads=count, cut_rows=0) for count in (1, 2))

    alone, forked = (solver.solve(problem, Run()) for solver in solvers)

    assert forked.stats["windows"] > 0
    assert (forked.solution, forked.stats) == (alone.solution, alone.stats)
