"""The propagator, against the paper's matrices for the toy kernel and against the inverse."""

import numpy as np
import pytest

from crewpair import Run, generate
from crewpair.crew import CrewProblem, Flight, Limits, Rules, Schedule
from crewpair_plugins.paper.potts_dense.annealing import Annealer
from crewpair_plugins.paper.potts_dense.encoding import A, B, encode
from crewpair_plugins.paper.potts_dense.fields import local_field, mean_path, path_legs
from crewpair_plugins.paper.potts_dense.propagator import Propagator
from crewpair_plugins.paper.reduction import Kernel
from support.toy import toy_problem


def whole(propagator):
    return propagator.rows(np.arange(len(propagator.v)))


def inverse(propagator):
    return np.linalg.inv(np.eye(len(propagator.v)) - propagator.v)


def toy_solution(**limits):
    """The kernel, in the order of table A2, with 1 followed by 2 and 3 by 4."""
    flights = encode(Kernel().reduce(toy_problem(**limits)).parts[0])
    propagator = Propagator(flights.size)
    propagator.set_row(A, flights.from_base, 1)
    for i in flights.to_base:
        propagator.set_row(i, np.array([B]), 1)
    propagator.set_row(1, np.array([2, 4]), np.array([1, 0]))
    propagator.set_row(3, np.array([2, 4]), np.array([0, 1]))
    return flights, propagator


def test_the_toy_spins_are_eq_14():
    assert toy_solution()[1].v.tolist() == [
        [0, 1, 0, 1, 0, 0],
        [0, 0, 1, 0, 0, 0],
        [0, 0, 0, 0, 0, 1],
        [0, 0, 0, 0, 1, 0],
        [0, 0, 0, 0, 0, 1],
        [0, 0, 0, 0, 0, 0],
    ]


def test_the_toy_propagator_is_eq_16():
    assert whole(toy_solution()[1]).tolist() == [
        [1, 1, 1, 1, 1, 2],
        [0, 1, 1, 0, 0, 1],
        [0, 0, 1, 0, 0, 1],
        [0, 0, 0, 1, 1, 1],
        [0, 0, 0, 0, 1, 1],
        [0, 0, 0, 0, 0, 1],
    ]


def test_its_square_is_eq_19():
    p = whole(toy_solution()[1])
    assert (p @ p).tolist() == [
        [1, 2, 3, 2, 3, 8],
        [0, 1, 2, 0, 0, 3],
        [0, 0, 1, 0, 0, 2],
        [0, 0, 0, 1, 2, 3],
        [0, 0, 0, 0, 1, 2],
        [0, 0, 0, 0, 0, 1],
    ]


def test_the_toy_leg_counts_are_eq_20():
    flights, propagator = toy_solution()
    columns = [path_legs(flights, whole(propagator), propagator.column(j)) for j in range(6)]
    assert np.transpose(columns).tolist() == [
        [0, 3, 5, 2, 3, 8],
        [0, 3, 5, 0, 0, 5],
        [0, 0, 2, 0, 0, 2],
        [0, 0, 0, 2, 3, 3],
        [0, 0, 0, 0, 1, 1],
        [0, 0, 0, 0, 0, 0],
    ]


def test_mean_paths_are_the_toy_rotations():
    flights, propagator = toy_solution()
    minutes, legs = mean_path(flights, propagator, propagator.rows(np.array([1, 3, A])), B)
    assert minutes.tolist() == [5500, 2600, (5500 + 2600) / 2]
    assert legs.tolist() == [5, 3, 4]


def test_the_field_has_the_terms_for_waiting_crowding_time_and_legs():
    flights, propagator = toy_solution(max_legs=4, max_time_away=5000)
    (airport,) = flights.airports
    propagator.set_row(1, airport.departures, 0)
    field = local_field(flights, propagator, 1, airport.departures, airport.wait[0])
    # Flight 2 makes a rotation of 5,500 minutes and 5 legs; flight 4 has a crew already.
    assert -field == pytest.approx([2450 / 10_080 + 500 / 4050 + 1 / 4, 1650 / 10_080 + 1])


def test_the_field_has_the_term_for_loops():
    schedule = Schedule.from_flights(
        [
            Flight("out", "HB", "X", 0, 100),
            Flight("circuit", "X", "X", 200, 300),
            Flight("home", "X", "HB", 400, 500),
        ]
    )
    flights = encode(CrewProblem(schedule, Rules(["HB"], 1000, limits=Limits())))
    (airport,) = flights.airports
    field = local_field(flights, Propagator(5), 2, airport.departures, airport.wait[1])
    assert -field == pytest.approx([900 / 1000 - np.log(1e-9), 100 / 1000])


@pytest.mark.parametrize("seed", range(5))
def test_updating_rows_keeps_the_inverse(seed):
    random, propagator = np.random.default_rng(seed), Propagator(12)
    for _ in range(100):
        propagator.set_row(random.integers(12), np.arange(12), random.random(12) / 12.5)
        assert whole(propagator) == pytest.approx(inverse(propagator), abs=1e-12)
        assert propagator.column(3) == pytest.approx(inverse(propagator)[:, 3], abs=1e-12)


def test_normalising_changes_the_neurons_and_keeps_the_inverse():
    flights = encode(generate("ld", flights=60, airports=4))
    annealer = Annealer(flights, np.random.default_rng(0), Run())
    annealer.initialise()
    for airport in flights.airports:
        assert abs(annealer.propagator.v[airport.block].sum(axis=0) - 1).max() > 0.01
        annealer.normalise(airport)
        assert annealer.propagator.v[airport.block].sum(axis=0) == pytest.approx(1, abs=0.001)
        assert whole(annealer.propagator) == pytest.approx(inverse(annealer.propagator), abs=1e-10)


@pytest.mark.parametrize("seed", range(3))
def test_the_propagator_is_the_inverse_after_every_sweep(seed):
    problem = generate("smd", flights=80, airports=5, max_legs=6, seed=seed)
    annealer = Annealer(encode(problem), np.random.default_rng(seed), Run())
    errors = [
        abs(whole(annealer.propagator) - inverse(annealer.propagator)).max()
        for _ in annealer.anneal()
    ]
    assert len(errors) > 10
    assert max(errors) < 1e-6
