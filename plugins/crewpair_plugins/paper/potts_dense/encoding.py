"""The flights as rows and columns of the neuron matrix (section 6.1)."""

import math

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from crewpair.crew import CrewProblem, unrestricted_waiting

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# The dummy flights that start and end every rotation: the first row and the last.
A, B = 0, -1


@frozen(eq=False)
class Airport:
    """An airport other than the base. `wait` is eq. 1, with a row for each arrival."""

    arrivals: Integers
    departures: Integers
    wait: Integers

    @property
    def block(self) -> tuple[Integers, Integers]:
        """Indexes its part of the neuron matrix."""
        return self.arrivals[:, None], self.departures


@frozen(eq=False)
class Encoding:
    """The schedule's flights are numbered from 1, between the dummies.

    `earlier`, `later` and `wait` list every connection. `mean_duration` and `mean_legs` are those
    of a rotation at the unrestricted bound.
    """

    duration: Integers
    legs: Integers
    from_base: Integers
    to_base: Integers
    airports: list[Airport]
    earlier: Integers
    later: Integers
    wait: Integers
    period: int
    max_duration: float
    max_legs: float
    mean_duration: float
    mean_legs: float

    @property
    def size(self) -> int:
        return len(self.legs)


def encode(problem: CrewProblem) -> Encoding:
    """The schedule must repeat, and be balanced."""
    schedule, rules, limits = problem.schedule, problem.rules, problem.rules.limits
    least_waiting = unrestricted_waiting(problem)
    assert rules.period is not None and least_waiting is not None
    airports, arrival = [], schedule.arrival
    for airport in np.flatnonzero(~problem.is_base):
        landing = np.flatnonzero(schedule.destination == airport)
        leaving = np.flatnonzero(schedule.origin == airport)
        if len(landing):
            wait = rules.gap(arrival[landing, None], schedule.departure[leaving])
            airports.append(Airport(landing + 1, leaving + 1, wait))
    from_base = np.flatnonzero(problem.is_base[schedule.origin]) + 1
    rotations = max(1, len(from_base))
    return Encoding(
        duration=np.pad(schedule.duration, 1),
        legs=np.pad(schedule.legs, 1),
        from_base=from_base,
        to_base=np.flatnonzero(problem.is_base[schedule.destination]) + 1,
        airports=airports,
        earlier=_joined([np.repeat(each.arrivals, len(each.departures)) for each in airports]),
        later=_joined([np.tile(each.departures, len(each.arrivals)) for each in airports]),
        wait=_joined([each.wait.ravel() for each in airports]),
        period=rules.period,
        max_duration=math.inf if limits.max_time_away is None else limits.max_time_away,
        max_legs=math.inf if limits.max_legs is None else limits.max_legs,
        mean_duration=(int(schedule.duration.sum()) + least_waiting) / rotations,
        mean_legs=int(schedule.legs.sum()) / rotations,
    )


def _joined(pieces: list[Integers]) -> Integers:
    return np.concatenate([np.empty(0, dtype=np.int64), *pieces])
