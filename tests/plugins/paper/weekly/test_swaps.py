import itertools

import numba
import numpy as np
import pytest

from crewpair.crew import evaluate_plan
from crewpair_plugins.paper.weekly import repair, swaps
from crewpair_plugins.paper.weekly.network import build_network, first_in_first_out, legal_plan
from support.weekly import balanced_problems, tight_week, with_limits

PRICES = swaps.Prices(illegal=0.5, excess_leg=0.3, excess_minute=0.01, lost_leg=0.07, wrap=0.0)


def shuffled(network, rng):
    successor = first_in_first_out(network)
    for start, end in itertools.pairwise(network.bounds):
        successor[network.arrivals[start:end]] = start + rng.permutation(end - start)
    return successor


def penalty(network, successor):
    chains = repair._chains(network, successor)
    total = 0
    for first in set(chains.first):
        legs, is_loop = chains.legs[first], chains.is_loop[first]
        extra_legs = max(0, legs - network.max_legs) + is_loop
        extra_minutes = max(0, chains.minutes[first] - network.max_minutes)
        if extra_legs or extra_minutes:
            total += 0.5 + 0.3 * extra_legs + 0.01 * extra_minutes + 0.07 * legs
    return total


def test_the_predicted_price_of_a_swap_is_the_real_one():
    predict = numba.njit(lambda n, c, p, one, two: swaps._penalty_change(n, c, p, one, two))
    rng, loops = np.random.default_rng(0), 0
    for problem in balanced_problems(70, flights=14):
        network = build_network(problem)
        before = shuffled(network, rng)
        chains = repair._chains(network, before)
        loops += chains.is_loop.sum()
        for start, end in itertools.pairwise(network.bounds):
            for one, two in itertools.permutations(network.arrivals[start:end], 2):
                after = before.copy()
                after[[one, two]] = before[[two, one]]
                change = penalty(network, after) - penalty(network, before)
                assert predict(network, chains, PRICES, one, two) == pytest.approx(change, abs=1e-9)
    assert loops > 5


def test_running_totals_agree_with_the_evaluator_after_a_hot_search():
    problem = with_limits(tight_week(40), max_legs=4, max_time_away=20_000)
    network = build_network(problem)
    start = shuffled(network, np.random.default_rng(0))
    chains = repair._chains(network, start)
    swaps.search(network, chains, PRICES, 0.5, 5_000, 0)
    for successor, entries in (
        (chains.successor, [swaps.LOST, swaps.WAITING]),
        (chains.best, [swaps.BEST_LOST, swaps.BEST_WAITING]),
    ):
        verdict = evaluate_plan(problem, legal_plan(problem, network, successor)[0])
        assert verdict.legal
        assert verdict.rank == tuple(chains.totals[entries])
    assert chains.totals[swaps.BEST_LOST] < repair.assess(network, start).lost_legs
