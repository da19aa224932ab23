"""Repair by annealed tail swaps, and the choice between repeated attempts."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crewpair import Run
from crewpair_plugins.paper.weekly import swaps
from crewpair_plugins.paper.weekly.ground import BASE, Integers
from crewpair_plugins.paper.weekly.network import (
    WORK_PER_FLIGHT,
    Network,
    first_in_first_out,
    mean_rotation,
    smallest_network,
)
from crewpair_plugins.paper.weekly.swaps import Chains, FlightSet, Prices

# One cooling. An illegal chain costs about 1, so at first a search often makes one more.
TEMPERATURES = np.geomspace(0.4, 0.1, 8).tolist()
# A cooling's length follows the trouble, and is bounded by the problem's size.
STEPS_PER_TROUBLED_FLIGHT = 2_000
MOST_STEPS_PER_FLIGHT = 100
STEPS_FOR_ANY_PROBLEM = 10_000
# Going on for less than this share would keep a large, hopeless problem running for minutes.
LEAST_GAIN = 0.05
# With more troubled flights than this, luck evens out and a fresh start ends much the same.
MOST_TROUBLE_TO_RETRY = 200
# Some hundredths of a second, between two looks at the budget.
STEPS_PER_CALL = 200_000
WORK_PER_STEP = 2e-7
# Listing and verifying the rotations must fit in a limit too.
FINISHING_WORK_PER_FLIGHT = 3e-6


class Attempt(NamedTuple):
    """Successors and their standing. With no `troubled` flight, no plan is better."""

    successor: Integers
    illegal: int
    lost_legs: int
    waiting: int
    troubled: int

    @property
    def rank(self) -> tuple[int, int]:
        return self.lost_legs, self.waiting


class _Aim(NamedTuple):
    prices: Prices
    distance: Callable[[Chains], int]


def assess(network: Network, successor: Integers) -> Attempt:
    chains = _chains(network, successor)
    illegal, lost, waiting = chains.totals[[swaps.ILLEGAL, swaps.LOST, swaps.WAITING]].tolist()
    return Attempt(successor, illegal, lost, waiting, int(chains.troubled.size[0]))


def best_attempt(
    attempt: Callable[[int, Run], Attempt], retries: int, run: Run, size: int
) -> Attempt:
    """Call `attempt` with 0, 1, 2 and so on, while another may do better and the budget lasts."""
    run.budget.spend(WORK_PER_FLIGHT * size)
    run = run.less(FINISHING_WORK_PER_FLIGHT * size)
    best = attempt(0, run)
    for number in range(1, retries + 1):
        if not 0 < best.troubled <= MOST_TROUBLE_TO_RETRY or run.should_stop():
            break
        best = min(best, attempt(number, run), key=lambda each: each.rank)
    return best


def repair(network: Network, start: Attempt, rng: np.random.Generator, run: Run) -> Attempt:
    """The best plan that swaps reach from `start`."""
    best = start
    for aim in _aims(network):
        if not best.troubled or run.should_stop():
            break
        chains = _chains(network, best.successor)
        _pursue(network, chains, aim, rng, run)
        best = assess(network, chains.best)
    return best


def load_kernels() -> None:
    network = smallest_network()
    chains = _chains(network, first_in_first_out(network))
    swaps.search(network, chains, Prices(0.0, 0.0, 0.0, 0.0, 0.0), 1.0, 0, 0)


def _aims(network: Network) -> list[_Aim]:
    """A full cover at the bound, or above it, or the most legs; then the least waiting."""
    at_bound = Prices(
        illegal=0.5,
        excess_leg=0.5,
        excess_minute=2 / mean_rotation(network)[1],
        lost_leg=0.0,
        wrap=math.inf,
    )
    most_legs = Prices(illegal=0.0, excess_leg=0.0, excess_minute=0.0, lost_leg=0.5, wrap=0.1)
    return [
        _Aim(at_bound, lambda chains: chains.totals[swaps.ILLEGAL]),
        _Aim(at_bound._replace(wrap=0.4), lambda chains: chains.troubled.size[0]),
        _Aim(most_legs, lambda chains: chains.totals[swaps.LOST]),
        _Aim(most_legs._replace(lost_leg=1.0, wrap=1.0), lambda chains: chains.troubled.size[0]),
    ]


def _pursue(
    network: Network, chains: Chains, aim: _Aim, rng: np.random.Generator, run: Run
) -> None:
    """Cool again and again, while that brings the aim nearer."""
    before = math.inf
    while 0 < (distance := aim.distance(chains)) < (1 - LEAST_GAIN) * before:
        before = distance
        run.report(f"repairing, with {chains.totals[swaps.ILLEGAL]:,} rotations illegal")
        steps = min(
            STEPS_PER_TROUBLED_FLIGHT * int(chains.troubled.size[0]),
            MOST_STEPS_PER_FLIGHT * len(network.legs),
        )
        _cool(network, chains, aim.prices, steps + STEPS_FOR_ANY_PROBLEM, rng, run)


def _cool(
    network: Network, chains: Chains, prices: Prices, steps: int, rng: np.random.Generator, run: Run
) -> None:
    for temperature in TEMPERATURES:
        for left in range(steps // len(TEMPERATURES), 0, -STEPS_PER_CALL):
            if not chains.troubled.size[0] or run.should_stop():
                return
            seed, most = int(rng.integers(2**31)), min(left, STEPS_PER_CALL)
            unused = swaps.search(network, chains, prices, temperature, most, seed)
            run.budget.spend(WORK_PER_STEP * (most - unused))


def _chains(network: Network, successor: Integers) -> Chains:
    def filled(value: int = 0, length: int = len(successor)) -> Integers:
        return np.full(length, value, dtype=np.int64)

    def empty_set() -> FlightSet:
        return FlightSet(filled(), filled(swaps.ABSENT), filled(length=1))

    predecessor = filled(BASE)
    predecessor[successor[network.arrivals]] = network.arrivals
    chains = Chains(
        successor=successor.copy(),
        predecessor=predecessor,
        first=filled(swaps.ABSENT),
        legs_so_far=filled(),
        minutes_so_far=filled(),
        legs=filled(),
        minutes=filled(),
        waiting=filled(),
        is_loop=filled(),
        troubled=empty_set(),
        totals=filled(length=swaps.BEST_WAITING + 1),
        best=successor.copy(),
        changed=empty_set(),
    )
    swaps.measure_all(network, chains)
    return chains
