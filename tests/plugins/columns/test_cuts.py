import numpy as np
import pytest

from crewpair import Run
from crewpair.crew import Costs, CrewProblem, Flight, Limits, Rules, Schedule
from crewpair_plugins.colgen.bound.cuts import Cuts
from crewpair_plugins.colgen.bound.cutting import _certify
from crewpair_plugins.columns import ColumnsSolver, CrewModel
from support.airline_problems import random_airline_problem
from support.brute_force import brute_force
from support.plan_row_rules import with_plan_rows
from support.random_problems import random_problem
from support.relaxations import with_random_duals


def test_cuts_prove_what_the_relaxation_alone_cannot():
    # Three trips, of which a crew can fly any two: halves of the three pairs cost 1.5 crews.
    flights = []
    for trip in range(3):
        flights.append(Flight(f"out{trip}", "H", f"X{trip}", 100 * trip, 100 * trip + 10))
        flights.append(Flight(f"in{trip}", f"X{trip}", "H", 100 * trip + 10, 100 * trip + 20))
    # A trifling price for waiting keeps the bound from being rounded up to whole crews.
    rules = Rules(["H"], limits=Limits(max_legs=4), cost=Costs(waiting=0.001, rotation=100))
    problem = CrewProblem(Schedule.from_flights(flights), rules)

    with_cuts = ColumnsSolver(threads=1, patience=1, mip_columns=0).solve(problem, Run())
    without = ColumnsSolver(threads=1, patience=1, cut_rows=0).solve(problem, Run())

    assert (with_cuts.cost, with_cuts.lower_bound) == pytest.approx((200.08, 200.08), abs=0.1)
    assert without.lower_bound == pytest.approx(150, abs=1.5)


@pytest.mark.parametrize(
    ("make", "seeds"), [(random_problem, 60), (random_airline_problem, 60), (with_plan_rows, 20)]
)
def test_any_cuts_with_any_duals_give_a_true_bound(make, seeds):
    useful = 0
    for seed in range(seeds):
        problem, rng = make(seed, flights=6), np.random.default_rng(seed)
        crew, (uncovered, optimum) = CrewModel(problem), brute_force(problem)
        required = np.flatnonzero(crew.model.required)
        if len(required) < 3 or not crew.network.complete:
            continue
        relaxation = with_random_duals(crew.model, crew.pricer(), rng, 2000)
        sets = [tuple(rng.choice(required, 3, replace=False)) for _ in range(3)]
        relaxation.cuts = Cuts.none().joined(sets)._replace(duals=rng.uniform(0, 60, 3))

        certificate, _ = _certify(relaxation)

        if certificate is None:  # There were too many rotations to list.
            continue
        bound = certificate.bound(len(required) - uncovered, 0)
        assert bound <= optimum + 1e-6, seed
        useful += bound > optimum / 3
    assert useful > 0.13 * seeds
