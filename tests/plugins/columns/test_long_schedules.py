"""A long schedule is priced in slices, scaled in stretches and improved in other processes."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from attrs import evolve
from crewpair_plugins.columns.parameters import (
    MasterParameters,
    NeighbourhoodParameters,
    Parameters,
    PricingParameters,
)

import crewpair
from crewpair import Run
from crewpair_plugins.colgen.masters.mean_field import MeanField
from crewpair_plugins.colgen.masters.scaling import stretches_of
from crewpair_plugins.colgen.search import Search
from crewpair_plugins.colgen.workers import ALONE, Workers
from crewpair_plugins.columns.pricing.pricer import Pricer


@pytest.fixture(scope="module")
def problem():
    return crewpair.generate("month", flights=600, days=60, airports=6, bases=2)


@pytest.fixture(scope="module")
def relaxation(problem):
    relaxation = Search(problem, Run(), 0.0, 0.0, 1).start()
    relaxation.cool(0.05)
    return relaxation


def test_some_slice_holds_each_rotation(relaxation):
    network, pool = relaxation.pricer.network, relaxation.pool

    slices = network.slices(np.ones(network.size, np.bool_), 50)

    assert len(slices) > 2
    for column in range(pool.size):
        assert any(each[pool.legs_of(column) // 2].all() for each in slices)


@pytest.mark.parametrize("seed", range(5))
def test_slices_find_the_same_least_reduced_cost(relaxation, seed):
    network = relaxation.pricer.network
    duals = relaxation.duals * np.random.default_rng(seed).uniform(0.8, 1.3, network.size)
    question = relaxation.question(0.0)._replace(duals=duals)

    whole = Pricer(network, ALONE).price_exactly(question)
    sliced = Pricer(network, ALONE, PricingParameters(nodes_a_slice=50)).price_exactly(question)

    assert whole.exact
    assert sliced.exact
    assert sliced.reduced.min() == pytest.approx(whole.reduced.min())


def test_no_column_meets_two_stretches_that_are_scaled_at_once(relaxation):
    pool = relaxation.pool

    stretches = stretches_of(pool, len(relaxation.duals), 1)

    assert len(stretches) >= 4
    ends = [end for _, end in stretches]
    for column in range(pool.size):
        assert np.ptp(np.searchsorted(ends, pool.legs_of(column) // 2, "right")) <= 1


def test_stretches_reach_the_same_duals_on_any_threads(relaxation):
    def solved(legs_a_stretch, workers):
        duals, rows = relaxation.duals.copy(), relaxation.restrictions.is_row
        master = MeanField(len(duals), MasterParameters(legs_a_stretch=legs_a_stretch))
        penalties = np.full(len(duals), relaxation.penalty)
        for _ in range(10):
            master.solve(relaxation.pool, duals, rows, penalties, relaxation.temperature, workers)
        return duals

    with ThreadPoolExecutor(3) as threads:
        threaded = solved(1, Workers(lambda: False, threads, 3))

    assert threaded.tolist() == solved(1, ALONE).tolist()
    assert threaded.sum() == pytest.approx(solved(10**9, ALONE).sum(), rel=1e-3)


def test_other_processes_give_the_same_plan(problem):
    windows = NeighbourhoodParameters(least_flights_to_fork=0)
    tuning = Parameters(neighbourhoods=windows)
    tuning = evolve(tuning, bound=evolve(tuning.bound, small_schedule=0))

    alone, forked = (Search(problem, Run(), 0.0, 2, count, tuning).outcome() for count in (1, 2))

    assert forked.stats["windows"] > 0
    assert (forked.solution, forked.stats) == (alone.solution, alone.stats)
