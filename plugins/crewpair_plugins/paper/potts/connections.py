"""The connections that the neurons choose between."""

from typing import NamedTuple

import numpy as np

from crewpair_plugins.paper.weekly.ground import Integers
from crewpair_plugins.paper.weekly.network import Network, waits

# An arrival looks this many departures either side of its first-in-first-out one, so that even
# at a dense hub the connections grow in step with the flights.
BAND = 12
# How many flights back and ahead to look for the least that a rotation needs.
LOOKAHEAD = 3


class Connections(NamedTuple):
    """The arrival in slot `r` may take the flights `target[starts[r]:starts[r + 1]]`."""

    starts: Integers
    target: Integers
    wait: Integers


def find_connections(network: Network, *, at_bound: bool) -> Connections:
    """Connections that may be part of a legal rotation.

    The first-in-first-out ones stay in any case, so that every flight can have a successor.
    """
    arrivals, slots = network.arrivals, np.arange(len(network.arrivals))
    options = network.options_at_bound if at_bound else network.options
    first = network.first_slot[arrivals]
    low = np.maximum(first, slots - BAND)
    count = np.clip(first + options[arrivals], slots + 1, slots + BAND + 1) - low
    row = np.repeat(slots, count)
    starts = np.cumsum(count) - count
    target = np.arange(len(row)) + (low - starts)[row]
    if not at_bound:
        airport = network.destination[arrivals][row]
        target -= np.where(
            target >= network.bounds[airport + 1], np.diff(network.bounds)[airport], 0
        )
    source = arrivals[row]
    wait = waits(network, source, target)

    def least_rotation(own: Integers, between: Integers | int) -> Integers:
        outward, homeward = own.copy(), own.copy()
        for _ in range(LOOKAHEAD):
            onward = np.minimum.reduceat(between + homeward[target], starts)
            homeward[arrivals] = own[arrivals] + onward
            earlier = np.full(len(slots), np.iinfo(np.int64).max)
            np.minimum.at(earlier, target, outward[source] + between)
            outward[slots] = own[slots] + earlier
        total: Integers = outward[source] + between + homeward[target]
        return total

    useful = least_rotation(network.legs, 0) <= network.max_legs
    useful &= least_rotation(network.duration, wait) <= network.max_minutes
    useful |= target == row
    bounds = np.searchsorted(row[useful], np.arange(len(slots) + 1))
    return Connections(bounds, target[useful], wait[useful])
