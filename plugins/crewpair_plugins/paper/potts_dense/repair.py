"""Appendix B's post-processing: restore legality by swapping flights between rotations."""

import numpy as np

from crewpair import Run
from crewpair_plugins.paper.potts_dense.chains import Chain, Chains
from crewpair_plugins.paper.potts_dense.encoding import Airport

# Rounds without a better plan before giving up.
PATIENCE = 30
# The chance of making an arrival's best swap even if it does harm, to get out of a dead end.
UPHILL_CHANCE = 0.2
# The work of weighing one swap.
WORK_PER_SWAP = 2e-5


def repair(chains: Chains, random: np.random.Generator, run: Run) -> list[Chain]:
    """The best chains found, first by swaps that add no waiting, and then by any."""
    if run.should_stop():
        return chains.all()
    least_waiting = [_least_waiting(airport) for airport in chains.flights.airports]
    best = current = chains.all()
    for may_add_waiting in (False, True):
        idle_rounds = 0
        while idle_rounds < PATIENCE and not run.should_stop():
            troubled = _troubled(chains, current, least_waiting)
            if not troubled:
                return current
            for index in random.permutation(len(troubled)).tolist():
                airport, row = troubled[index]
                _swap_best(chains, airport, row, may_add_waiting, random, run)
            current = chains.all()
            idle_rounds += 1
            if _rank(current) < _rank(best):
                best, idle_rounds = current, 0
    return best


def _least_waiting(airport: Airport) -> int:
    """The best of the first-in-first-out matchings, which no other matching beats."""
    # The waits for one departure, and from one arrival, put the events in order of time.
    arrivals, departures = np.argsort(-airport.wait[:, 0]), np.argsort(airport.wait[0])
    return min(
        int(airport.wait[arrivals, np.roll(departures, shift)].sum())
        for shift in range(len(arrivals))
    )


def _troubled(
    chains: Chains, current: list[Chain], least_waiting: list[int]
) -> list[tuple[Airport, int]]:
    """The arrivals in illegal chains, and at airports with more waiting than they need have."""
    illegal = {flight for chain in current if chain.excess for flight in chain.flights}
    troubled = []
    for airport, least in zip(chains.flights.airports, least_waiting, strict=True):
        arrivals = airport.arrivals.tolist()
        wasteful = sum([chains.wait[i] for i in arrivals]) > least
        troubled += [(airport, row) for row, i in enumerate(arrivals) if wasteful or i in illegal]
    return troubled


def _swap_best(
    chains: Chains,
    airport: Airport,
    row: int,
    may_add_waiting: bool,
    random: np.random.Generator,
    run: Run,
) -> None:
    """Make this arrival's best swap, seldom if it does harm. One that gains nothing may lead on."""
    changes = {}
    for other in random.permutation(len(airport.arrivals)).tolist():
        if run.should_stop():
            return
        if other != row:
            run.budget.spend(WORK_PER_SWAP)
            excess, waiting = _change(chains, airport, row, other)
            if may_add_waiting or waiting <= 0:
                changes[other] = excess, waiting
    if changes:
        best = min(changes, key=changes.__getitem__)
        if changes[best] <= (0, 0) or random.random() < UPHILL_CHANCE:
            chains.swap(airport, row, best)


def _change(chains: Chains, airport: Airport, row: int, other: int) -> tuple[float, int]:
    """What a swap would add to the excess, and to the waiting."""
    one, two = int(airport.arrivals[row]), int(airport.arrivals[other])
    figures = []
    for _ in ("before", "after"):
        first = chains.through(one)
        excess = first.excess + (0 if two in first.flights else chains.through(two).excess)
        figures.append((excess, chains.wait[one] + chains.wait[two]))
        chains.swap(airport, row, other)
    before, after = figures
    return round(after[0] - before[0], 9), after[1] - before[1]


def _rank(chains: list[Chain]) -> tuple[int, int]:
    """The legs left uncovered, and the waiting in the rest."""
    return (
        sum([chain.legs for chain in chains if chain.excess]),
        sum([chain.waiting for chain in chains if not chain.excess]),
    )
