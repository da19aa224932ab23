import math

import numpy as np
import pytest

from crewpair_plugins.paper.potts.anneal import Annealing
from crewpair_plugins.paper.potts.connections import BAND, find_connections
from crewpair_plugins.paper.potts.mean_field import LEGS, LEGS_VARIANCE, MINUTES
from crewpair_plugins.paper.weekly.network import build_network, first_legs
from support.weekly import tight_week, week


def annealing_of(problem, at_bound=True):
    network = build_network(problem)
    return Annealing(
        network, find_connections(network, at_bound=at_bound), np.random.default_rng(0)
    )


def dense(annealing, values):
    network, links = annealing.network, annealing.links
    matrix = np.zeros((len(network.legs),) * 2)
    matrix[np.repeat(network.arrivals, np.diff(links.starts)), links.target] = values
    return matrix


def test_the_local_propagator_converges_to_the_inverse():
    annealing = annealing_of(tight_week(60, airports=5))
    annealing.sweep(0.5)
    for _ in range(200):
        annealing.sweep(math.inf)
    network, neurons = annealing.network, annealing.neurons
    v, wait = dense(annealing, neurons.v), dense(annealing, annealing.links.wait)
    identity = np.eye(len(v))
    propagator = np.linalg.inv(identity - v)
    legs = propagator @ network.legs
    assert neurons.homeward[:, LEGS] == pytest.approx(legs)
    minutes = propagator @ (network.duration + (v * wait).sum(axis=1))
    assert neurons.homeward[:, MINUTES] == pytest.approx(minutes)
    squares = propagator @ (network.legs**2 + 2 * network.legs * (v @ legs))
    assert neurons.homeward[:, LEGS_VARIANCE] == pytest.approx(squares - legs**2, abs=1e-6)
    backwards = (v / np.maximum(v.sum(axis=0), 1e-300)).T
    assert neurons.outward[:, LEGS] == pytest.approx(
        np.linalg.solve(identity - backwards, network.legs)
    )


def test_cooling_turns_fuzzy_neurons_into_a_matching():
    annealing = annealing_of(tight_week(100, airports=5))
    saturation = [each for _, each in annealing.cool(0.94)]
    v = dense(annealing, annealing.neurons.v)
    assert saturation[0] < 0.8 < 0.98 < saturation[-1]
    assert v.sum(axis=1)[annealing.network.arrivals] == pytest.approx(1)
    assert v.sum(axis=0)[: first_legs(annealing.network).start] == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("at_bound", [True, False])
def test_even_unsettled_neurons_give_each_departure_one_crew(at_bound):
    annealing = annealing_of(tight_week(200, airports=4), at_bound)
    network = annealing.network
    chosen = annealing.successors()[network.arrivals]
    for airport in range(len(network.bounds) - 1):
        start, end = network.bounds[airport : airport + 2]
        assert sorted(chosen[start:end]) == list(range(start, end))


def test_connections_at_a_dense_hub_grow_with_the_flights():
    crews = 2000
    out = [("HB", "A", minute, minute + 60) for minute in range(crews)]
    back = [("A", "HB", 5000 + minute, 5060 + minute) for minute in range(crews)]
    links = find_connections(build_network(week(*out, *back)), at_bound=True)
    assert 2 * BAND * (crews - BAND) < len(links.target) <= (2 * BAND + 1) * crews
