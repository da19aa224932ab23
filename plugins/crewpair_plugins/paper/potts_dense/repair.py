"""Appendix B's post-processing: read off the neurons' choices, and swap them until legal."""

from typing import NamedTuple

import numpy as np

from crewpair import Run
from crewpair_plugins.paper.potts_dense.encoding import A, Airport, B, Encoding, Floats

# Rounds without a better plan before giving up.
PATIENCE = 30
# The chance of making an arrival's best swap even if it does harm, to get out of a dead end.
UPHILL_CHANCE = 0.2
# The work of weighing one swap.
WORK_PER_SWAP = 2e-5


class Chain(NamedTuple):
    """Flights that follow each other. `excess` is zero for a legal rotation, else at least 1."""

    flights: list[int]
    legs: int
    waiting: int
    excess: float


class Chains:
    """A departure for each arrival: the paper's spins s."""

    def __init__(self, flights: Encoding, v: Floats) -> None:
        self.flights = flights
        self._legs, self._duration = flights.legs.tolist(), flights.duration.tolist()
        self.successor = [B] * flights.size
        self._predecessor = [A] * flights.size
        self.wait = [0] * flights.size
        self._column: dict[int, int] = {}
        for airport in flights.airports:
            self._column |= {j: column for column, j in enumerate(airport.departures.tolist())}
            self._choose(airport, v[airport.block])

    def _choose(self, airport: Airport, neurons: Floats) -> None:
        """Each neuron's largest component. Where two want one departure, the surer gets it."""
        for row in np.argsort(-neurons.max(axis=1), kind="stable").tolist():
            # The wait decides only where a run was stopped before the neurons had values.
            tied = np.flatnonzero(neurons[row] == neurons[row].max())
            column = tied[airport.wait[row, tied].argmin()]
            neurons[:, column] = -1
            self._connect(airport, row, int(airport.departures[column]))

    def _connect(self, airport: Airport, row: int, j: int) -> None:
        i = int(airport.arrivals[row])
        self.successor[i], self._predecessor[j] = j, i
        self.wait[i] = int(airport.wait[row, self._column[j]])

    def swap(self, airport: Airport, row: int, other_row: int) -> None:
        """Two crews that land at an airport exchange their onward flights."""
        j, other_j = (self.successor[airport.arrivals[each]] for each in (row, other_row))
        self._connect(airport, row, other_j)
        self._connect(airport, other_row, j)

    def through(self, flight: int) -> Chain:
        first = flight
        while self._predecessor[first] not in (A, flight):
            first = self._predecessor[first]
        members = [first]
        while (following := self.successor[members[-1]]) not in (B, first):
            members.append(following)
        legs = sum([self._legs[each] for each in members])
        waiting = sum([self.wait[each] for each in members])
        duration = waiting + sum([self._duration[each] for each in members])
        limits = self.flights
        excess = max(0, legs - limits.max_legs) / limits.mean_legs
        excess += max(0, duration - limits.max_duration) / limits.mean_duration
        excess += following != B
        return Chain(members, legs, waiting, 1 + excess if excess else 0)

    def all(self) -> list[Chain]:
        chains, seen = [], set()
        for flight in range(1, self.flights.size - 1):
            if flight not in seen:
                chains.append(self.through(flight))
                seen.update(chains[-1].flights)
        return chains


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
