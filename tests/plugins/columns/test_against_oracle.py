"""Bound ≤ optimum = `exact` ≤ `columns`, on small problems with random mixes of every rule.

Set CREWPAIR_SEEDS to try more of them.
"""

import random

import pytest
from attrs import evolve

import crewpair
from crewpair import Run
from crewpair.crew import evaluate_plan
from crewpair_plugins.colgen.search import Search
from crewpair_plugins.columns import parameters
from support.airline_problems import random_airline_problem
from support.brute_force import brute_force, coverable
from support.outsider_rules import SCREENED, draw_rules
from support.random_problems import SEEDS, random_problem

REGISTRY = crewpair.Registry.discover()
# Every path that only a large schedule takes: sampling, banks, sifting, partial pricing, slices,
# stretches on several threads, a trimmed pool, and windows of a few flights.
AS_IF_LARGE = parameters.Parameters(
    network=parameters.NetworkParameters(departures_sampled=1),
    pricing=parameters.PricingParameters(
        quick_width=2,
        quick_chains=2,
        quick_steps=40,
        crowded_width=1,
        few_nodes=0,
        bases_repriced=1,
        sift_above=0,
        sift_quotas=(1, 1),
        shortlisted_a_node=0,
        shortlist_quotas=(1, 1),
        usual_duties_a_node=1,
        nodes_a_stretch=2,
        nodes_a_slice=2,
        bases_priced=1,
    ),
    master=parameters.MasterParameters(huge_schedule=0, legs_a_stretch=1),
    relaxation=parameters.RelaxationParameters(columns_kept_a_flight=1, spare_columns=0),
    bound=parameters.BoundParameters(small_schedule=0, most_chained_a_node=0, few_duties=1),
    search=parameters.SearchParameters(most_flights_unlimited=0),
    neighbourhoods=parameters.NeighbourhoodParameters(
        kinds=(parameters.WindowKind((2, 4), (0.01, 0.05)),), deadheads_beyond=1
    ),
)
# The caps on memory too, under which pricing must give up its proofs.
AT_THE_CAPS = evolve(
    AS_IF_LARGE,
    network=evolve(AS_IF_LARGE.network, most_periods=3),
    pricing=evolve(
        AS_IF_LARGE.pricing, exact_width=2, exact_chains=2, most_duties_a_leg=3, most_duties=20
    ),
)


def with_outsiders(seed, kinds=None):
    problem = random_airline_problem(seed, flights=6)
    custom = draw_rules(random.Random(seed), 1 if kinds else 2, kinds)
    return evolve(problem, rules=evolve(problem.rules, custom=custom))


def with_screened(seed):
    return with_outsiders(seed, SCREENED)


def is_optimal(problem, outcome, uncovered, optimum):
    """It must be legal, and true in its cost, its bound and its proved reasons."""
    verdict, reasons = evaluate_plan(problem, outcome.solution), outcome.solution.reasons
    assert verdict.violations == ()
    assert outcome.cost == pytest.approx(verdict.cost, abs=1e-6)
    assert verdict.rank >= (uncovered, optimum - 1e-6)
    assert (outcome.lower_bound or 0) <= optimum + 1e-6
    hopeless = {name for name, why in reasons.items() if why.proved and "rides as" not in why.text}
    assert not (hopeless and hopeless & coverable(problem))
    return verdict.rank == (uncovered, pytest.approx(optimum))


def test_airline_rules():
    matched = proved = 0
    for seed in range(SEEDS):
        problem = random_airline_problem(seed)
        uncovered, optimum = brute_force(problem)

        exact = crewpair.solve(problem, "exact", registry=REGISTRY)
        outcome = Search(problem, Run(), 0.0, 2, 1).outcome()

        assert exact.evaluation.rank == (uncovered, pytest.approx(optimum)), seed
        matched += is_optimal(problem, outcome, uncovered, optimum)
        proved += (outcome.lower_bound or 0) > 0.99 * optimum - 1e-6
    print(f"{matched} optimal and {proved} with a bound within 1%, of {SEEDS}")
    assert matched >= 0.93 * SEEDS
    assert proved >= 0.75 * SEEDS


@pytest.mark.parametrize(
    ("make", "tuning", "share"),
    [
        (with_outsiders, parameters.Parameters(), 0.9),
        (with_screened, parameters.Parameters(), 0.7),
        (random_problem, AS_IF_LARGE, 0.7),
        (random_airline_problem, AS_IF_LARGE, 0.7),
        (with_outsiders, AS_IF_LARGE, 0.7),
        (random_airline_problem, AT_THE_CAPS, 0.5),
    ],
    ids=["outsiders", "screened", "large basic", "large airline", "large outsiders", "caps"],
)
def test_other_rules_and_the_paths_of_large_schedules(make, tuning, share):
    matched, seeds = 0, range(60, 60 + SEEDS // 2)
    # Only the paths of large schedules share much of their work, and threads slow the rest down.
    threads = 2 if tuning is AS_IF_LARGE else 1
    for seed in seeds:
        problem = make(seed)

        outcome = Search(problem, Run(), 0.0, 2, threads, tuning).outcome()

        matched += is_optimal(problem, outcome, *brute_force(problem))
    print(f"{matched} optimal of {len(seeds)}")
    assert matched >= share * len(seeds)
