"""Reading off the neurons' choices, and the swap repair."""

import numpy as np
import pytest

from crewpair import Run, generate
from crewpair.crew import unrestricted_waiting
from crewpair_plugins.paper.potts_dense.encoding import encode
from crewpair_plugins.paper.potts_dense.repair import Chains, repair
from crewpair_plugins.paper.reduction import Kernel
from support.toy import toy_problem


def toy_chains(components, **limits):
    """`components` has a row for flights 1 and 3 of the kernel, and a column for 2 and 4."""
    flights = encode(Kernel().reduce(toy_problem(**limits)).parts[0])
    v = np.zeros((flights.size, flights.size))
    v[flights.airports[0].block] = components
    return Chains(flights, v)


def test_the_surer_neuron_gets_a_departure_that_two_want():
    chains = toy_chains([[0.6, 0.4], [0.9, 0.1]])
    assert [chain.flights for chain in chains.all()] == [[1, 4], [3, 2]]


@pytest.mark.parametrize("limits", [{"max_legs": 4}, {"max_time_away": 4100}])
def test_a_swap_mends_a_rotation_that_is_too_long(limits):
    chains = toy_chains([[1, 0], [0, 1]], **limits)
    assert [chain.excess > 0 for chain in chains.all()] == [True, False]
    mended = repair(chains, np.random.default_rng(0), Run())
    assert [(chain.flights, chain.excess) for chain in mended] == [([1, 4], 0), ([3, 2], 0)]


def test_what_cannot_be_mended_keeps_its_legal_rotation():
    found = repair(toy_chains([[1, 0], [0, 1]], max_legs=3), np.random.default_rng(0), Run())
    assert [chain.flights for chain in found if not chain.excess] == [[3, 4]]


@pytest.mark.parametrize("seed", range(5))
def test_random_choices_are_made_legal(seed):
    problem, random = generate("ld", flights=40, airports=5, seed=seed), np.random.default_rng(seed)
    chains = Chains(encode(problem), random.random((42, 42)))
    assert any(chain.excess for chain in chains.all())
    mended = repair(chains, random, Run())
    assert not any(chain.excess for chain in mended)
    assert sorted(flight for chain in mended for flight in chain.flights) == list(range(1, 41))


def test_a_needless_period_of_waiting_is_swapped_away():
    problem = toy_problem()
    v = np.zeros((13, 13))
    v[1, 7] = v[6, 2] = v[9, 10] = 1  # Flight 2 has left B when flight 6 lands there.
    chains = Chains(encode(problem), v)
    assert sum(chains.wait) == unrestricted_waiting(problem) + 10_080
    assert sum(chain.waiting for chain in repair(chains, np.random.default_rng(0), Run())) == 5280
