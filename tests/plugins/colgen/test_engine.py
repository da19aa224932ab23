"""The engine on models that have no crews, against brute force."""

import numpy as np
import pytest

from crewpair import PluginError, Run
from crewpair.core.budget import Clock
from crewpair_plugins.colgen import Columns, Model, Options, Sense, SideRows, solve
from crewpair_plugins.colgen.bound.certificates import certificates
from crewpair_plugins.colgen.masters.linear import LinearMaster
from support.listed_columns import ListingPricer, ListPricer, random_listed, with_optimum
from support.random_problems import SEEDS
from support.relaxations import with_random_duals

SENSES = {
    "exactly": (Sense.EXACTLY,),
    "at most": (Sense.AT_MOST,),
    "at least": (Sense.AT_LEAST,),
    "mixed": tuple(Sense),
}
each_sense = pytest.mark.parametrize("senses", SENSES.values(), ids=SENSES)


def solved(listed, pricer=ListingPricer, run=None, **options):
    options = Options(**{"patience": 2, "threads": 1, **options})
    return solve(listed.model, pricer(listed.columns), run or Run(), Columns.rows, options)


def tried(seed, senses, side_rows, **settings):
    """Whether the plan is optimal, and whether the bound is within 1% of the optimum."""
    listed, (uncovered, optimum) = with_optimum(seed, senses, side_rows)

    outcome = solved(listed, **settings)

    rank = listed.rank(outcome.solution)
    assert outcome.cost == pytest.approx(rank[1]), seed
    assert rank >= (uncovered, optimum - 1e-9), seed
    assert outcome.lower_bound <= optimum + 1e-9, seed
    return rank == (uncovered, pytest.approx(optimum)), outcome.lower_bound >= 0.99 * optimum


@each_sense
@pytest.mark.parametrize("side_rows", [0, 2])
def test_a_pricer_that_lists_its_columns_gets_a_proved_optimum(senses, side_rows):
    results = [tried(seed, senses, side_rows) for seed in range(SEEDS // 5)]

    assert np.mean(results, axis=0).min() >= 0.8


@each_sense
def test_the_least_pricer_gets_a_good_plan_and_a_true_bound(senses):
    results = [tried(seed, senses, seed % 2, pricer=ListPricer) for seed in range(SEEDS // 5)]

    assert np.mean(results, axis=0).min() >= 0.5


def test_the_linear_master_does_too():
    run = Run(create=lambda kind, name: LinearMaster())

    results = [tried(n, tuple(Sense), n % 2, run=run, master="lp", mip_columns=0) for n in range(4)]

    assert np.mean(results, axis=0).min() >= 0.5


@each_sense
def test_any_duals_at_all_give_a_true_bound(senses):
    useful = 0
    for seed in range(SEEDS):
        listed, (uncovered, optimum) = with_optimum(seed, senses, 2)
        model, rng = listed.model, np.random.default_rng(seed)
        relaxation = with_random_duals(model, ListPricer(listed.columns), rng, 30)

        # So wide a tolerance leaves the duals infeasible, which the bound must allow for.
        for certificate in certificates(relaxation, tolerance=1e-6 if seed % 2 else 1e6):
            bound = certificate.bound(model.required.sum() - uncovered, 0)
            assert bound <= optimum + 1e-9, seed
        useful += bound > optimum / 4 or not model.required.any()
    assert useful > SEEDS / 5


@pytest.mark.parametrize("work_limit", [0.02, 0.06, 0.25])
def test_a_seed_and_a_work_limit_give_one_plan_on_any_threads_and_clock(work_limit):
    listed = random_listed(0, (*[Sense.EXACTLY] * 20, *Sense), 2, size=500, count=4000)

    def outcome(threads, ticks):
        rng, now = np.random.default_rng(0), [0.0]

        def read():
            now[0] += rng.choice(ticks)
            return now[0]

        run = Run(3, clock=Clock(now=read), work_limit=work_limit)
        found = solved(listed, run=run, threads=threads, patience=None)
        assert run.budget.spent > work_limit / 2, "the limit is what ends the search"
        return found.solution, found.lower_bound, found.stats, run.budget.spent

    assert outcome(1, [0]) == outcome(2, [1000]) == outcome(2, [0, 0, 0, 1e-6, 1e4])


def test_a_model_with_no_rows_pays_for_what_its_ranges_lack():
    model = Model([], side=SideRows([3], least=2), fixed_cost=10)

    outcome = solve(model, ListPricer(Columns.empty()), Run(), Columns.rows)

    assert (outcome.solution, outcome.cost, outcome.lower_bound) == ([], 16, 16)


def test_a_field_of_the_wrong_length_is_named():
    with pytest.raises(PluginError, match=r"Model.guess has the shape \(2,\).*each of the 3 rows"):
        Model([Sense.EXACTLY] * 3, [1, 2])
