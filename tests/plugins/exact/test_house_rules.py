"""`exact` under house rules, against brute force. Set CREWPAIR_SEEDS to try more."""

import pytest
from attrs import evolve

import crewpair
from support.brute_force import brute_force
from support.house_rules import with_house_rules
from support.random_problems import SEEDS

REGISTRY = crewpair.Registry.discover()


def test_plan_and_bound_are_the_optimum_under_every_kind_of_count_and_range():
    changed, seeds = 0, range(3 * SEEDS)
    for seed in seeds:
        problem = with_house_rules(seed)
        result, (uncovered, cost) = (
            crewpair.solve(problem, "exact", registry=REGISTRY),
            brute_force(problem),
        )
        assert result.evaluation.rank == (uncovered, pytest.approx(cost)), seed
        assert result.lower_bound == pytest.approx(cost), seed
        blind = evolve(problem, rules=evolve(problem.rules, house={}))
        changed += brute_force(blind) != pytest.approx((uncovered, cost))
    assert changed > len(seeds) / 3
