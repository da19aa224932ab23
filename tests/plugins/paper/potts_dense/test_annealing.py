"""Appendix B's rules for starting, cooling and stopping."""

import numpy as np
import pytest

from crewpair import Run, generate
from crewpair_plugins.paper.potts_dense.annealing import Annealer, Sweep
from crewpair_plugins.paper.potts_dense.encoding import encode


@pytest.fixture
def annealer():
    return Annealer(encode(generate("ld", flights=50, airports=4)), np.random.default_rng(0), Run())


def test_neurons_start_near_the_trivial_fixed_point(annealer):
    annealer.initialise()
    for airport in annealer.flights.airports:
        neurons = annealer.propagator.v[airport.block]
        assert neurons.sum(axis=1) == pytest.approx(1, abs=1e-5)
        assert 1.1 < (neurons.max(axis=1) / neurons.min(axis=1)).max() <= 1.2 / 0.8


@pytest.mark.parametrize(
    ("changes", "first_temperature"),
    [
        ({1: 0.1}, 1),
        ({1: 0.5, 2: 0.3, 4: 0.2}, 4),
        ({1: 0.001, 0.5: 0.01}, 0.5),
        ({1: 0.001, 0.5: 0.3}, 0.5),
        ({0.5**halvings: 0 for halvings in range(11)}, 0.5**10),
    ],
)
def test_the_first_temperature_follows_the_change_in_one_sweep(
    annealer, changes, first_temperature
):
    annealer.sweep = lambda temperature: Sweep(temperature, 0, changes[temperature], 0, 0)
    assert next(annealer.anneal()).temperature == first_temperature


def test_it_cools_by_a_tenth_a_sweep_until_the_neurons_settle(annealer):
    sweeps = list(annealer.anneal())
    temperatures = np.array([sweep.temperature for sweep in sweeps])
    assert temperatures[1:] / temperatures[:-1] == pytest.approx(0.9)
    assert [sweep.has_settled for sweep in sweeps] == [False] * (len(sweeps) - 1) + [True]
    assert (annealer.components > 0.89).sum() == 50 - len(annealer.flights.to_base)


def test_it_gives_up_after_a_hundred_sweeps(annealer):
    annealer.sweep = lambda temperature: Sweep(temperature, 0.5, 0.1, 0.1, 0.25)
    assert len(list(annealer.anneal())) == 100


@pytest.mark.parametrize(
    ("saturation", "mean_change", "largest_change", "weakest_choice", "settled"),
    [
        (0.995, 1e-3, 0.005, 0.9, True),
        (0.995, 1e-3, 0.02, 0.9, False),
        (0.995, 1e-3, 0.005, 0.7, False),
        (0.9, 1e-7, 0.005, 0.9, True),
        (0.9, 1e-3, 0.005, 0.9, False),
        (0.7, 1e-7, 0.005, 0.9, False),
    ],
)
def test_the_stopping_rules(saturation, mean_change, largest_change, weakest_choice, settled):
    assert Sweep(1, saturation, mean_change, largest_change, weakest_choice).has_settled == settled
