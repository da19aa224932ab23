"""Bound ≤ optimum = `exact` ≤ `columns`, on small problems with random mixes of every rule.

Set CREWPAIR_SEEDS to try more of them.
"""

import random

import pytest
from attrs import evolve

import crewpair
from crewpair import Run
from crewpair.crew import evaluate_plan
from crewpair_plugins.colgen.primal.neighbourhoods import Kind
from crewpair_plugins.columns import ColumnsSolver
from support.airline_problems import random_airline_problem
from support.brute_force import brute_force, coverable
from support.outsider_rules import SCREENED, draw_rules
from support.plan_row_rules import with_plan_rows
from support.random_problems import SEEDS, random_problem

REGISTRY = crewpair.Registry.discover()
# Every path that only a large schedule takes: sampling, banks, sifting, partial pricing, slices,
# stretches on several threads, a trimmed pool, and windows of a few flights.
AS_IF_LARGE = {
    "columns.network.network.DEPARTURES_SAMPLED": 1,
    "columns.pricing.pricer.QUICK_STEPS": 40,
    "columns.pricing.pricer.FEW_NODES": 0,
    "columns.pricing.pricer.BASES_RECALLED": 1,
    "columns.pricing.pricer.BASES_SEARCHED": 1,
    "columns.pricing.pricer.USUAL_DUTIES_A_NODE": 1,
    "columns.pricing.pricer.NODES_A_SLICE": 2,
    "columns.pricing.pricer.MOST_CHAINED": (0, 1),
    "columns.pricing.chain_search.SIFT_ABOVE": 0,
    "columns.pricing.chain_search.SIFT_QUOTAS": (1, 1),
    "columns.pricing.shortlist.DUTIES_A_NODE": 0,
    "columns.pricing.shortlist.QUOTAS": (1, 1),
    "columns.pricing.duty_search.NODES_A_STRETCH": 2,
    "columns.witnesses.MOST_FLIGHTS_UNLIMITED": 0,
    "colgen.masters.mean_field.MANY_ROWS": 0,
    "colgen.masters.scaling.ENTRIES_A_STRETCH": 1,
    "colgen.relaxation.SPARE_COLUMNS": 0,
    "colgen.primal.neighbourhoods.KINDS": (Kind((2, 4), (0.01, 0.05)),),
    "colgen.primal.neighbourhoods.USABLE_BEYOND": 1,
}
LARGE_OPTIONS = {"duty_labels": 2, "chain_labels": 2, "pool_size": 2, "cut_rows": 0}
# The caps on memory too, under which pricing must give up its proofs.
AT_THE_CAPS = AS_IF_LARGE | {
    "columns.network.compiler.MOST_PERIODS": 3,
    "columns.pricing.pricer.EXACT_WIDTHS": (2, 2),
    "columns.pricing.pricer.MOST_DUTIES_A_LEG": 3,
    "columns.pricing.duty_search.MOST_DUTIES": 20,
}


def with_outsiders(seed, kinds=None):
    problem = random_airline_problem(seed, flights=6)
    custom = draw_rules(random.Random(seed), 1 if kinds else 2, kinds)
    return evolve(problem, rules=evolve(problem.rules, custom=custom))


def with_screened(seed):
    return with_outsiders(seed, SCREENED)


def is_optimal(problem, outcome, uncovered, optimum, may_lack_bound=False):
    """It must be legal, and true in its cost, its bound and its proved reasons."""
    verdict, reasons = evaluate_plan(problem, outcome.solution), outcome.solution.reasons
    assert verdict.violations == ()
    assert outcome.cost == pytest.approx(verdict.cost, abs=1e-6)
    assert verdict.rank >= (uncovered, optimum - 1e-6)
    if not (may_lack_bound and outcome.lower_bound is None):
        assert outcome.lower_bound <= optimum + 1e-6
    hopeless = {name for name, why in reasons.items() if why.proved and "rides as" not in why.text}
    assert not (hopeless and hopeless & coverable(problem))
    return verdict.rank == (uncovered, pytest.approx(optimum))


def test_airline_rules():
    matched = proved = 0
    for seed in range(SEEDS):
        problem = random_airline_problem(seed)
        uncovered, optimum = brute_force(problem)

        exact = crewpair.solve(problem, "exact", registry=REGISTRY)
        outcome = ColumnsSolver(patience=2, threads=1).solve(problem, Run())

        assert exact.evaluation.rank == (uncovered, pytest.approx(optimum)), seed
        matched += is_optimal(problem, outcome, uncovered, optimum)
        proved += outcome.lower_bound == pytest.approx(optimum, rel=1e-6)
    print(f"{matched} optimal and {proved} proved, of {SEEDS}")
    assert matched >= 0.96 * SEEDS
    assert proved >= 0.9 * SEEDS


@pytest.mark.parametrize(
    ("make", "tuning", "share"),
    [
        (with_outsiders, {}, 0.9),
        (with_screened, {}, 0.85),
        (lambda seed: with_plan_rows(seed, flights=5), AS_IF_LARGE, 0.5),
        (random_problem, AS_IF_LARGE, 0.85),
        (random_airline_problem, AS_IF_LARGE, 0.85),
        (with_outsiders, AS_IF_LARGE, 0.85),
        (random_airline_problem, AT_THE_CAPS, 0.8),
    ],
    ids=[
        "outsiders",
        "screened",
        "large rows",
        "large basic",
        "large airline",
        "large outsiders",
        "caps",
    ],
)
def test_other_rules_and_the_paths_of_large_schedules(monkeypatch, make, tuning, share):
    for name, value in tuning.items():
        monkeypatch.setattr(f"crewpair_plugins.{name}", value)
    matched, seeds = 0, range(60, 60 + SEEDS // 2)
    # Only the paths of large schedules share much of their work, and threads slow the rest down.
    threads = 2 if tuning is AS_IF_LARGE else 1
    solver = ColumnsSolver(patience=2, threads=threads, **(LARGE_OPTIONS if tuning else {}))
    for seed in seeds:
        problem = make(seed)

        outcome = solver.solve(problem, Run())

        matched += is_optimal(problem, outcome, *brute_force(problem), tuning is AT_THE_CAPS)
    print(f"{matched} optimal of {len(seeds)}")
    assert matched >= share * len(seeds)
