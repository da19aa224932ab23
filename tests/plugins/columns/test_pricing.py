"""Pricing against a plain listing of every legal rotation, with its cost by the oracle."""

import random
from itertools import pairwise

import numpy as np
import pytest
from attrs import evolve

import crewpair
from crewpair.crew import judge_rotation
from crewpair_plugins.colgen import Effort, Fixings, PricingRequest, Workers
from crewpair_plugins.colgen.workers import OutOfBudgetError
from crewpair_plugins.columns import CrewModel
from crewpair_plugins.columns.network.compiler import compile_network
from crewpair_plugins.columns.pricing.pricer import Pricer, Tuning
from support.airline_problems import random_airline_problem
from support.brute_force import legal_rotations
from support.outsider_rules import draw_rules
from support.random_problems import SEEDS, random_problem

ANY_COST = 1e9
PRICING = "crewpair_plugins.columns.pricing"


def basic(seed):
    problem = random_problem(seed, flights=9)
    return evolve(problem, rules=evolve(problem.rules, period=None))


def airline(seed):
    return random_airline_problem(seed, flights=8 + seed % 3)


def with_outsiders(seed):
    problem = random_airline_problem(seed, flights=8)
    return evolve(problem, rules=evolve(problem.rules, custom=draw_rules(random.Random(seed), 2)))


def asking(network, duals, threshold=0.0, effort=Effort.USUAL, **settings):
    side_duals = np.zeros(len(network.rows))
    return PricingRequest(
        duals, side_duals, network.widest_fixings(), threshold, effort, **settings
    )


def least(request, columns):
    return request.reduced(columns).min(initial=0)


def fix_some_follow_ons(rotations, fixings, rng):
    legs = rotations.entries_of(rng.integers(rotations.size))
    for earlier, later in pairwise(legs):
        if not (earlier | later) & 1 and rng.random() < 0.7:
            fixings.following[earlier >> 1] = later >> 1
            fixings.preceding[later >> 1] = earlier >> 1


def check_columns(network, columns):
    """Return whether every one of them operates each flight once."""
    once = True
    for column in range(columns.size):
        verdict = judge_rotation(network.problem, network.rotation(columns.entries_of(column)))
        assert {each.rule for each in verdict.violations} <= {"operated_once"}
        assert columns.cost[column] == pytest.approx(verdict.cost, abs=1e-6)
        once &= verdict.legal
    return once


@pytest.mark.parametrize("make", [basic, airline, with_outsiders])
def test_it_finds_the_least_reduced_cost(make):
    compared = 0
    for seed in range(2 * SEEDS):
        crew, rng = CrewModel(make(seed)), np.random.default_rng(seed)
        network = crew.network.with_limits(cut_at_rest=False, cut_on_duty=False)
        if network.screened or not network.complete:
            continue
        legal, fixings = list(legal_rotations(crew.problem)), crew.fixings()
        rotations = crew.columns_of([each.rotation for each in legal])
        rotations = rotations._replace(cost=np.array([each.cost for each in legal]))
        side_duals = rng.uniform(*np.clip(crew.model.side.dual_limits, None, 1))
        for attempt in range(4):
            if attempt == 2 and rotations.size:
                fix_some_follow_ons(rotations, fixings, rng)
                rotations = rotations.select(fixings.permit(rotations))
            duals = rng.uniform(-300, rng.choice([400, 900, 3000]), network.size)
            asked = duals, side_duals, fixings, rng.choice([0, 300, 1e5]), Effort.EXACT
            request = PricingRequest(*asked, elementary=False)

            priced = Pricer(network).price(request)

            expected, found = least(request, rotations), least(request, priced.columns)
            assert priced.exact, seed
            assert found <= expected + 1e-6, seed
            # In a repeating schedule it may also find rotations that operate a flight twice.
            if check_columns(network, priced.columns):
                assert fixings.permit(priced.columns).all(), seed
                assert found == pytest.approx(expected), seed
                compared += expected < 0
    assert compared > 3 * SEEDS


@pytest.mark.parametrize("make", [random_problem, random_airline_problem])
def test_heuristic_columns_are_legal_and_cost_what_the_evaluator_says(make):
    judged = 0
    for seed in range(60):
        network = compile_network(make(seed, flights=24))
        duals = np.random.default_rng(seed).uniform(0, 900, network.size)

        columns = Pricer(network, Tuning(duty_labels=2)).price(asking(network, duals, 500)).columns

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
        of_whole = asking(whole, duals, effort=Effort.EXACT, elementary=False)
        is_open, shared, usable = of_whole.fixings[:3]
        of_whole = evolve(of_whole, fixings=Fixings.of(is_open & kept, shared, usable & kept))
        of_part = evolve(of_whole, duals=duals[kept], fixings=part.widest_fixings())

        expected, found = Pricer(whole).price(of_whole).columns, Pricer(part).price(of_part).columns

        assert least(of_part, found) == pytest.approx(least(of_whole, expected))
        compared += expected.size > 0
    assert compared > 25


@pytest.mark.parametrize("make", [basic, airline])
def test_the_shortlist_gives_the_same_best_rotation_and_keeps_later_follow_ons(make):
    for seed in range(40):
        network, rng = compile_network(make(seed)), np.random.default_rng(seed)
        request = asking(network, rng.uniform(0, 900, network.size), effort=Effort.RECALL)
        pricer, fixings = Pricer(network), request.fixings
        full = pricer.price(evolve(request, effort=Effort.USUAL, margin=ANY_COST)).columns

        again = pricer.price(request)

        assert least(request, again.columns) == pytest.approx(least(request, full))
        assert not again.exact
        if full.size:
            fix_some_follow_ons(full, fixings, rng)
            tied = pricer.price(request).columns
            assert tied.size
            assert fixings.permit(tied).all()
            assert check_columns(network, tied)


@pytest.mark.parametrize(
    ("cap", "value"),
    [
        ("pricer.EXACT_WIDTHS", (1, 4096)),
        ("pricer.EXACT_WIDTHS", (256, 1)),
        ("pricer.MOST_DUTIES_A_LEG", 1),
        ("duty_search.MOST_LABELS", 1),
        ("chain_search.MOST_CHAINS", 1),
    ],
)
def test_a_search_that_meets_a_cap_admits_that_it_is_not_exact(monkeypatch, cap, value):
    admissions = 0
    for seed in range(20):
        problem = random_problem(seed, flights=40)
        network = compile_network(evolve(problem, rules=evolve(problem.rules, period=None)))
        duals = np.random.default_rng(seed).uniform(0, 900, 40)
        request = asking(network, duals, effort=Effort.EXACT)

        with monkeypatch.context() as patch:
            patch.setattr(f"{PRICING}.{cap}", value)
            capped = Pricer(network).price(request)

        expected = least(request, Pricer(network).price(request).columns)
        assert not capped.exact or least(request, capped.columns) == pytest.approx(expected)
        admissions += not capped.exact
    assert admissions


def test_it_stops_when_asked():
    network, workers = compile_network(basic(0)), Workers(is_cancelled=lambda: True)
    with pytest.raises(OutOfBudgetError):
        Pricer(network).price(asking(network, np.ones(9), workers=workers))


def test_a_narrow_search_charges_no_change_to_a_crew_that_keeps_its_aircraft(monkeypatch):
    monkeypatch.setattr(f"{PRICING}.pricer.FEW_NODES", 0)
    problem = crewpair.generate("month", flights=1200, days=4, regulation="far117")
    network = compile_network(problem)
    duals = network.minutes * np.random.default_rng(0).uniform(1.2, 6, network.size)

    columns = Pricer(network).price(asking(network, duals)).columns

    rotations = [network.rotation(columns.entries_of(each)) for each in range(columns.size)]
    assert len(rotations) > 100
    assert columns.cost == pytest.approx([judge_rotation(problem, each).cost for each in rotations])
