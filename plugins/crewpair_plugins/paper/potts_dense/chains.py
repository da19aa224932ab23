"""The choices that the neurons imply, and the rotations and loops that those form."""

from typing import NamedTuple

import numpy as np

from crewpair_plugins.paper.potts_dense.encoding import A, Airport, B, Encoding, Floats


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
