import numpy as np
import pytest

from crewpair.crew import Costs, Credit, Staffing
from crewpair_plugins.colgen.bound.certificates import Certificate, certificates
from crewpair_plugins.columns import CrewModel
from crewpair_plugins.columns.network.compiler import compile_network
from support.airline_problems import random_airline_problem
from support.brute_force import brute_force
from support.plan_row_rules import with_plan_rows
from support.random_problems import random_problem
from support.relaxations import with_random_duals
from support.sketches import sketch

NONE = np.zeros(0)


@pytest.mark.parametrize(("covered", "bound"), [(4, 56), (3, 27), (2, 8), (0, 0)])
def test_a_plan_may_leave_out_the_dearest_flights(covered, bound):
    certificate = Certificate.of(np.array([29.0, -6, 14, 19]), NONE)

    assert certificate.bound(covered, step=0) == pytest.approx(bound)


def test_optional_flights_and_staffing_count_only_against_the_bound():
    certificate = Certificate.of(np.array([50.0]), np.array([-7.0, 4]), constant=-3)

    assert certificate.bound(1, step=0) == pytest.approx(40)


def test_the_bound_rises_to_the_next_possible_cost_and_no_further():
    assert Certificate.of(np.array([10.01]), NONE).bound(1, step=0.25) == 10.25
    assert Certificate.of(np.array([0.1, 0.2]), NONE).bound(2, step=0.1) == 0.3
    assert Certificate(np.array([1e-14])).bound(0, step=1) == 0


@pytest.mark.parametrize(
    ("rules", "quantum"),
    [
        ({"cost": Costs()}, 1),
        ({"cost": Costs(waiting=0.05, credit=1, layover=60), "deadheads": True}, 0.05),
        ({"cost": Costs(waiting=2, credit=4)}, 2),
        ({"cost": Costs(waiting=2, credit=4), "deadheads": True}, 1),
        ({"cost": Costs(credit=1), "credit": Credit(duty_rig=0.5)}, 0.5),
        ({"cost": Costs(credit=1), "credit": Credit(trip_rig="1/3.5")}, 0),
        ({"cost": Costs(staffing=0.2), "staffing": {"H": Staffing(max_credit=10.5)}}, 0.1),
        ({"cost": Costs(waiting=1 / 3)}, 0),
        ({"cost": Costs(waiting=0)}, 0),
    ],
)
def test_cost_quantum(rules, quantum):
    problem = sketch(
        "out H A 0 61, back A H 90 150", rules={"credit": Credit(deadhead_share=0.25), **rules}
    )

    assert compile_network(problem).quantum == quantum


@pytest.mark.parametrize(
    ("make", "seeds"), [(random_problem, 80), (random_airline_problem, 80), (with_plan_rows, 20)]
)
def test_any_duals_at_all_give_a_true_bound(make, seeds):
    useful = 0
    for seed in range(seeds):
        problem, rng = make(seed, flights=6), np.random.default_rng(seed)
        crew, (uncovered, optimum) = CrewModel(problem), brute_force(problem)
        model, bound = crew.model, 0

        for certificate in certificates(with_random_duals(model, crew.pricer(), rng, 3000), 1e-4):
            bound = certificate.bound(model.required.sum() - uncovered, model.cost_step)
            assert bound <= optimum + 1e-6, seed
        useful += bound > optimum / 2
    assert useful > 0.15 * seeds
