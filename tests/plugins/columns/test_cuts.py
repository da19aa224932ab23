import numpy as np
import pytest
from crewpair_plugins.colgen.guesses import hot_start
from crewpair_plugins.columns.parameters import BoundParameters, CutParameters, Parameters

from crewpair import Run
from crewpair.crew import Costs, CrewProblem, Flight, Limits, Rules, Schedule
from crewpair_plugins.colgen.bound.cuts import Cuts, without_cut_rows
from crewpair_plugins.colgen.bound.cutting import _certify
from crewpair_plugins.colgen.bound.separation import broken_cuts
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.search import Search
from crewpair_plugins.colgen.workers import Workers
from crewpair_plugins.columns.coverage import widest_restrictions
from crewpair_plugins.columns.network.compiler import compile_network
from crewpair_plugins.columns.pricing.pricer import Pricer
from support.airline_problems import random_airline_problem
from support.brute_force import brute_force
from support.random_problems import random_problem


def operating(*flights):
    legs = [2 * np.array(each, np.int32) for each in flights]
    return Columns.listed(legs, [10.0] * len(legs))


def test_a_column_meets_the_cuts_of_which_it_operates_an_odd_number():
    cuts = Cuts.none().joined([(0, 1, 2), (2, 3, 4)])._replace(duals=np.array([1.0, 4.0]))
    columns = operating([0, 1], [0, 1, 2], [1, 2], [3, 4])

    wider = cuts.as_rows(columns, 5)

    assert [(wider.legs_of(each) // 2).tolist() for each in range(4)] == [
        [0, 1],
        [0, 1, 2, 5, 6],
        [1, 2, 6],
        [3, 4],
    ]
    assert cuts.priced(columns, 5).cost.tolist() == [10, 5, 6, 10]
    assert without_cut_rows(wider, 5).legs.tolist() == columns.legs.tolist()


def test_a_cut_lapses_once_an_odd_number_of_its_flights_are_taken():
    cuts = Cuts.none().joined([(0, 1, 2), (2, 3, 4), (0, 1, 3)])

    left = cuts.among(np.array([False, False, True, True, False]))

    assert (left.cut.tolist(), left.flight.tolist()) == ([0, 1], [2, 3])


def test_halves_round_an_odd_cycle_are_cut_off_and_those_round_an_even_one_are_not():
    def cuts_of(length):
        cycle = operating(*([each, (each + 1) % length] for each in range(length)))
        weights, random = np.full(length, 0.5), np.random.default_rng(0)
        return broken_cuts(cycle, weights, np.ones(length, bool), CutParameters(), random)

    assert cuts_of(5) == [(0, 1, 2, 3, 4)]
    assert cuts_of(6) == []


def test_cuts_prove_what_the_relaxation_alone_cannot():
    # Three trips, of which a crew can fly any two: halves of the three pairs cost 1.5 crews.
    flights = []
    for trip in range(3):
        flights.append(Flight(f"out{trip}", "H", f"X{trip}", 100 * trip, 100 * trip + 10))
        flights.append(Flight(f"in{trip}", f"X{trip}", "H", 100 * trip + 10, 100 * trip + 20))
    # A trifling price for waiting keeps the bound from being rounded up to whole crews.
    rules = Rules(["H"], limits=Limits(max_legs=4), cost=Costs(waiting=0.001, rotation=100))
    problem = CrewProblem(Schedule.from_flights(flights), rules)
    no_cuts = Parameters(bound=BoundParameters(small_schedule=0))

    with_cuts = Search(problem, Run(), 0.0, 1, 1).outcome()
    without = Search(problem, Run(), 0.0, 1, 1, no_cuts).outcome()

    assert (with_cuts.cost, with_cuts.lower_bound) == pytest.approx((200.08, 200.08), abs=0.1)
    assert without.lower_bound == pytest.approx(150, abs=1.5)


@pytest.mark.parametrize("make", [random_problem, random_airline_problem])
def test_any_cuts_with_any_duals_give_a_true_bound(make):
    useful = 0
    for seed in range(60):
        problem, rng, parameters = make(seed, flights=6), np.random.default_rng(seed), Parameters()
        network, (uncovered, optimum) = compile_network(problem), brute_force(problem)
        required, none = np.flatnonzero(network.required), Columns.empty()
        if len(required) < 3 or not network.complete:
            continue
        pricer = Pricer(network, Workers(lambda: False))
        relaxation = hot_start(pricer, widest_restrictions(network), none, none, parameters)
        relaxation.elementary, relaxation.duals = False, rng.uniform(0, 2000, network.size)
        sets = [tuple(rng.choice(required, 3, replace=False)) for _ in range(3)]
        relaxation.set_cuts(Cuts.none().joined(sets)._replace(duals=rng.uniform(0, 60, 3)))

        certificate, _ = _certify(relaxation, parameters.cuts)

        bound = certificate.bound(len(required) - uncovered, 0) if certificate else 0
        assert bound <= optimum + 1e-6, seed
        useful += bound > optimum / 3
    assert useful > 8
