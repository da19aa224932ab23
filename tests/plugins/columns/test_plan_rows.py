"""`columns` against brute force, under rules on the whole plan. Set CREWPAIR_SEEDS to try more."""

import random
from functools import cache

import numpy as np
import pytest
from attrs import evolve

from crewpair import Run
from crewpair.crew import Plan, evaluate_plan, lock
from crewpair_plugins.colgen import Effort, PricingRequest
from crewpair_plugins.columns import ColumnsSolver, CrewModel
from support.brute_force import best_plan, legal_rotations
from support.house_rules import with_house_rules
from support.outsider_rules import SCREENED, draw_rules
from support.plan_row_rules import with_plan_rows
from support.random_problems import SEEDS

# A rotation with this much off its cost is in the best plan, if any full plan has it.
REBATE = 10**8
# From this seed on, the problems have house rules in place of plugins' rows.
HOUSE = 10_000


@cache
def problem_of(seed):
    return with_plan_rows(seed) if seed < HOUSE else with_house_rules(seed - HOUSE)


def some_full_plan(problem, legal, seed):
    rng = random.Random(seed)
    plain = evolve(problem, rules=evolve(problem.rules, custom=[], house={}))
    return best_plan(plain, [each._replace(cost=1000 * rng.random()) for each in legal]).rotations


@cache
def plain(seed):
    """A problem, the run's settings, and the optimum's uncovered flights and cost."""
    problem = problem_of(seed)
    return problem, {}, best_plan(problem, list(legal_rotations(problem)))[:2]


def locked(seed):
    problem = problem_of(seed)
    legal = list(legal_rotations(problem))
    locks = some_full_plan(problem, legal, seed)[:1]
    offered = [each._replace(cost=each.cost - REBATE * (each.rotation in locks)) for each in legal]
    best = best_plan(problem, offered)
    return lock(problem, locks), {}, (best.uncovered, best.cost + REBATE * len(locks))


def started(seed):
    problem, _, optimum = plain(seed)
    start = Plan(some_full_plan(problem, list(legal_rotations(problem)), seed))
    return problem, {"start": start}, optimum


def steered(seed):
    problem, settings, optimum = started(seed)
    return problem, {**settings, "change_price": (0.01, 50, 5000)[seed % 3]}, optimum


def screened(seed):
    problem = problem_of(seed)
    custom = [*problem.rules.custom, *draw_rules(random.Random(seed), 1, SCREENED)]
    problem = evolve(problem, rules=evolve(problem.rules, custom=custom))
    return problem, {}, best_plan(problem, list(legal_rotations(problem)))[:2]


def tried(case, seed, **options):
    """Whether the plan is optimal, and whether the bound is within 1% of the optimum."""
    problem, settings, (uncovered, optimum) = case(seed)

    outcome = ColumnsSolver(patience=2, threads=1, **options).solve(problem, Run(seed, **settings))

    verdict = evaluate_plan(problem, outcome.solution)
    assert verdict.violations == (), seed
    assert outcome.cost == pytest.approx(verdict.cost, abs=1e-6), seed
    assert verdict.rank >= (uncovered, optimum - 1e-6), seed
    assert outcome.lower_bound <= optimum + 1e-6, seed
    is_optimal = verdict.rank == (uncovered, pytest.approx(optimum, abs=1e-6))
    return is_optimal, outcome.lower_bound >= 0.99 * optimum - 1e-6


@pytest.mark.parametrize(
    ("case", "options", "seeds", "optimal", "proved"),
    [
        (plain, {}, range(SEEDS), 0.95, 0.85),
        # Prices so high make a few flights' relaxation weak, and only the MIP makes up for that.
        (plain, {"mip_columns": 0}, range(SEEDS // 2), 0.7, 0.55),
        (locked, {}, range(SEEDS // 3), 0.9, 0.9),
        (started, {}, range(SEEDS // 5), 0.8, 0.8),
        (steered, {}, range(SEEDS // 5), 0.5, 0.5),
        (screened, {}, range(SEEDS // 6), 0.6, 0),
        (plain, {}, range(HOUSE, HOUSE + 2 * SEEDS), 0.95, 0.85),
        (locked, {}, range(HOUSE, HOUSE + SEEDS // 3), 0.9, 0.8),
        (started, {}, range(HOUSE, HOUSE + SEEDS // 5), 0.8, 0.8),
    ],
    ids=[
        *("plain", "no MIP", "locked", "started", "steered", "screened"),
        *("house rules", "house rules and locks", "house rules and a start"),
    ],
)
def test_the_optimum_lies_between_the_bound_and_the_cost(case, options, seeds, optimal, proved):
    found, close = zip(*(tried(case, seed, **options) for seed in seeds), strict=True)

    assert sum(found) >= optimal * len(seeds)
    assert sum(close) >= proved * len(seeds)


def compare_pricing(seed):
    """Return how many requests had a rotation below zero."""
    problem, rng, compared = problem_of(seed), np.random.default_rng(seed), 0
    crew = CrewModel(problem)
    model, pricer = crew.model, crew.pricer()
    assert seed < HOUSE or not crew.network.screened
    every = crew.columns_of([each.rotation for each in legal_rotations(problem)])
    for most in (300, 1000, 3000):
        # High charges would leave no rotation worth finding.
        side_duals = rng.uniform(*np.clip(model.side.dual_limits, -most / 10, most / 10))
        side_duals *= rng.choice([0.01, 1], len(side_duals))
        duals = rng.uniform(-100, most, model.size) * ~model.closed
        request = PricingRequest(duals, side_duals, crew.fixings(), 0.0, Effort.EXACT)

        found, exact = pricer.price(evolve(request, elementary=False))

        least, expected = (request.reduced(each).min(initial=0) for each in (found, every))
        assert exact or not crew.network.complete, seed
        assert least <= expected + 1e-6 or not exact, seed
        # In a repeating schedule it may also find rotations that operate a flight twice.
        if exact and crew.fixings().permit(found).all():
            assert least == pytest.approx(expected, abs=1e-6), seed
            compared += expected < 0
        for each in (found, pricer.price(evolve(request, effort=Effort.USUAL)).columns):
            check_figures(crew, each.select(crew.fixings().permit(each)))
    return compared


def check_figures(crew, columns):
    """Each one's cost and amounts must be those that the core and the rules find, unaided."""
    problem, side = crew.problem, crew.model.side
    for number, rotation in enumerate(crew.plan_of(columns).rotations):
        alone = columns.select(np.array([number]))
        assert side.cost_of(alone) == pytest.approx(evaluate_plan(problem, Plan([rotation])).cost)


@pytest.mark.parametrize("seeds", [range(SEEDS), range(HOUSE, HOUSE + 3 * SEEDS)])
def test_the_pricer_finds_the_least_reduced_cost_for_ones_own_duals(seeds):
    assert sum(map(compare_pricing, seeds)) > len(seeds) / 2
