"""Puts an aircraft on each trip of `month`."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from crewpair_plugins.generators.trips import TURN


class Outing(NamedTuple):
    """When a trip leaves its base, and when it is back."""

    base: int
    departure: int
    arrival: int


def assign_aircraft(outings: Sequence[Outing]) -> list[int]:
    """Each trip's aircraft, numbered from 0, in the smallest fleet that keeps them to their bases.

    A trip takes the aircraft that was ready last, which makes the short turns of a real line.
    """
    aircraft = [0] * len(outings)
    fleets: dict[int, list[tuple[int, int]]] = defaultdict(list)  # (ready, aircraft), sorted.
    size = 0
    for index in sorted(range(len(outings)), key=lambda index: outings[index].departure):
        base, departure, arrival = outings[index]
        fleet = fleets[base]
        if ready := bisect_right(fleet, (departure, size)):
            _, aircraft[index] = fleet.pop(ready - 1)
        else:
            aircraft[index], size = size, size + 1
        insort(fleet, (arrival + TURN.start, aircraft[index]))
    return aircraft
