"""Pricing against a plain listing of every legal rotation, with its cost by the oracle."""

import random
from itertools import pairwise

import numpy as np
import pytest
from attrs import evolve
from crewpair_plugins.columns.parameters import PricingParameters

import crewpair
from crewpair.crew import judge_rotation
from crewpair_plugins.colgen.columns import Columns, reduced_costs
from crewpair_plugins.colgen.fixings import permitted
from crewpair_plugins.colgen.protocols import Question
from crewpair_plugins.colgen.workers import OutOfTimeError, Workers
from crewpair_plugins.columns.coverage import widest_restrictions
from crewpair_plugins.columns.network.compiler import compile_network
from crewpair_plugins.columns.pricing.pricer import Pricer
from support.airline_problems import random_airline_problem
from support.brute_force import legal_rotations
from support.outsider_rules import draw_rules
from support.random_problems import SEEDS, random_problem

ANY_COST = 1e9
PATIENT = Workers(lambda: False)


def basic(seed):
    problem = random_problem(seed, flights=9)
    return evolve(problem, rules=evolve(problem.rules, period=None))


def airline(seed):
    return random_airline_problem(seed, flights=8 + seed % 3)


def with_outsiders(seed):
    problem = random_airline_problem(seed, flights=8)
    return evolve(problem, rules=evolve(problem.rules, custom=draw_rules(random.Random(seed), 2)))


def every_rotation(network):
    problem, number = network.problem, np.argsort(network.flights)
    legal = list(legal_rotations(problem))
    legs = [
        [
            2 * number[problem.schedule.index[leg.flight]] + leg.deadhead
            for leg in each.rotation.legs
        ]
        for each in legal
    ]
    arrays = [np.array(each, np.int32) for each in legs]
    return Columns.listed(arrays, [each.cost for each in legal], [each.credit for each in legal])


def fix_some_follow_ons(rotations, restrictions, rng):
    legs = rotations.legs_of(rng.integers(rotations.size))
    for earlier, later in pairwise(legs):
        if not (earlier | later) & 1 and rng.random() < 0.7:
            restrictions.following[earlier >> 1] = later >> 1
            restrictions.preceding[later >> 1] = earlier >> 1


def check_columns(network, columns):
    """Return whether every one of them operates each flight once."""
    once = True
    for column in range(columns.size):
        verdict = judge_rotation(network.problem, network.rotation(columns.legs_of(column)))
        assert {each.rule for each in verdict.violations} <= {"operated_once"}
        assert columns.cost[column] == pytest.approx(verdict.cost, abs=1e-6)
        assert columns.credit[column] == pytest.approx(verdict.measures["credit"])
        once &= verdict.legal
    return once


@pytest.mark.parametrize("make", [basic, airline, with_outsiders])
def test_it_finds_the_least_reduced_cost(make):
    compared = 0
    for seed in range(2 * SEEDS):
        network, rng = compile_network(make(seed)), np.random.default_rng(seed)
        network = network.with_limits(cut_at_rest=False, cut_on_duty=False)
        if network.screened or not network.complete:
            continue
        rotations, restrictions = every_rotation(network), widest_restrictions(network)
        premiums = None
        if network.ranges:
            premiums = rng.uniform(-network.credit_price, 1, network.airports)
            added = premiums[network.origin[rotations.first_flights]] * rotations.credit
            rotations = rotations._replace(cost=rotations.cost + added)
        for attempt in range(4):
            if attempt == 2 and rotations.size:
                fix_some_follow_ons(rotations, restrictions, rng)
                rotations = rotations.select(permitted(rotations, restrictions))
            duals = rng.uniform(-300, rng.choice([400, 900, 3000]), network.size)
            threshold = rng.choice([0, 300, 1e5])
            question = Question(duals, restrictions, threshold, premiums, elementary=False)

            priced = Pricer(network, PATIENT).price_exactly(question)

            expected, found = (
                reduced_costs(rotations, duals).min(initial=0),
                priced.reduced.min(initial=0),
            )
            assert priced.exact, seed
            assert found <= expected + 1e-6, seed
            # In a repeating schedule it may also find rotations that operate a flight twice.
            if check_columns(network, priced.columns):
                assert permitted(priced.columns, restrictions).all(), seed
                assert found == pytest.approx(expected), seed
                compared += expected < 0
    assert compared > 3 * SEEDS


@pytest.mark.parametrize("make", [random_problem, random_airline_problem])
def test_heuristic_columns_are_legal_and_cost_what_the_evaluator_says(make):
    judged = 0
    for seed in range(60):
        network = compile_network(make(seed, flights=24))
        duals = np.random.default_rng(seed).uniform(0, 900, network.size)
        question = Question(duals, widest_restrictions(network), 500)

        columns = Pricer(network, PATIENT).price(question, width=2).columns

        assert check_columns(network, columns), seed
        judged += columns.size
    assert judged > 300


def test_part_of_a_network_has_the_rotations_of_its_flights():
    compared = 0
    for seed in range(60):
        whole, rng = compile_network(with_outsiders(seed)), np.random.default_rng(seed)
        kept = rng.random(whole.size) < 0.8
        if not whole.complete or not kept.any():
            continue
        part, duals = whole.only(np.flatnonzero(kept)), rng.uniform(0, 2000, whole.size)
        allowed = widest_restrictions(whole)
        allowed = allowed.of(allowed.operable & kept, allowed.rideable & kept)

        expected = Pricer(whole, PATIENT).price_exactly(Question(duals, allowed, 0, None, False))
        found = Pricer(part, PATIENT).price_exactly(
            Question(duals[kept], widest_restrictions(part), 0, None, False)
        )

        assert found.reduced.min(initial=0) == pytest.approx(expected.reduced.min(initial=0))
        compared += expected.columns.size > 0
    assert compared > 25


@pytest.mark.parametrize("make", [basic, airline])
def test_the_shortlist_gives_the_same_best_rotation_and_keeps_later_follow_ons(make):
    for seed in range(40):
        network, rng = compile_network(make(seed)), np.random.default_rng(seed)
        pricer, restrictions = Pricer(network, PATIENT), widest_restrictions(network)
        question = Question(rng.uniform(0, 900, network.size), restrictions, 0.0)
        full = pricer.price(question, margin=ANY_COST)

        again = pricer.reprice(question)

        assert again.reduced.min(initial=0) == pytest.approx(full.reduced.min(initial=0))
        assert not again.exact
        if full.columns.size:
            fix_some_follow_ons(full.columns, restrictions, rng)
            tied = pricer.reprice(question).columns
            assert tied.size
            assert permitted(tied, restrictions).all()
            assert check_columns(network, tied)


@pytest.mark.parametrize(
    "cap", ["exact_width", "most_duties_a_leg", "most_labels", "most_chains", "exact_chains"]
)
def test_a_search_that_meets_a_cap_admits_that_it_is_not_exact(cap):
    admissions = 0
    for seed in range(20):
        problem = random_problem(seed, flights=40)
        network = compile_network(evolve(problem, rules=evolve(problem.rules, period=None)))
        duals = np.random.default_rng(seed).uniform(0, 900, 40)
        question = Question(duals, widest_restrictions(network), 0.0)

        capped = Pricer(network, PATIENT, PricingParameters(**{cap: 1})).price_exactly(question)

        least = Pricer(network, PATIENT).price_exactly(question).reduced.min(initial=0)
        assert not capped.exact or capped.reduced.min(initial=0) == pytest.approx(least)
        admissions += not capped.exact
    assert admissions


def test_it_stops_when_asked():
    network = compile_network(basic(0))
    with pytest.raises(OutOfTimeError):
        Pricer(network, Workers(lambda: True)).price(
            Question(np.ones(9), widest_restrictions(network), 0.0)
        )


def test_a_narrow_search_charges_no_change_to_a_crew_that_keeps_its_aircraft():
    problem = crewpair.generate("month", flights=1200, days=4, regulation="far117")
    network = compile_network(problem)
    duals = network.minutes * np.random.default_rng(0).uniform(1.2, 6, network.size)
    question = Question(duals, widest_restrictions(network), 0.0)

    columns = (
        Pricer(network, PATIENT, PricingParameters(few_nodes=0)).price(question, width=3).columns
    )

    rotations = [network.rotation(columns.legs_of(each)) for each in range(columns.size)]
    assert len(rotations) > 100
    assert columns.cost == pytest.approx([judge_rotation(problem, each).cost for each in rotations])
