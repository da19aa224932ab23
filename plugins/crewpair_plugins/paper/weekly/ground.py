"""The crews on the ground at each airport, as the period goes round."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewpair.crew import CrewProblem

Integers = NDArray[np.int64]

# Stands for the base among airport numbers: crews make no connections there.
BASE = -1
NO_LIMIT = 2**60


class Events(NamedTuple):
    """Arrivals and departures away from the base, airport by airport in order of time.

    Each airport starts just after its fewest crews are on the ground, so that at the unrestricted
    bound no crew waits from its last event round to its first. `minute` counts from that start,
    and `waiting` is the number of crews left after each event.
    """

    flight: Integers
    is_arrival: NDArray[np.bool_]
    airport: Integers
    minute: Integers
    waiting: Integers


def ground_events(
    origin: Integers, destination: Integers, departure: Integers, ready: Integers, period: int
) -> Events:
    """`ready` is when each flight's crew can leave again. An arrival goes first in a tie."""
    arriving, leaving = np.flatnonzero(destination != BASE), np.flatnonzero(origin != BASE)
    flight = np.concatenate([arriving, leaving])
    airport = np.concatenate([destination[arriving], origin[leaving]])
    minute = np.concatenate([ready[arriving], departure[leaving]]) % period
    order = np.argsort(airport * period + minute, kind="stable")
    airport = airport[order]
    first, size = runs(airport)
    start, position = np.repeat(first, size), np.arange(len(order))

    count = np.cumsum(np.where(order < len(arriving), 1, -1))
    count -= np.repeat(np.minimum.reduceat(count, first), size)
    last_lowest = np.maximum.reduceat(np.where(count == 0, position, 0), first)
    turned = start + (position - start + np.repeat(last_lowest + 1 - first, size)) % size.repeat(
        size
    )
    order = order[turned]
    minute = minute[order]
    return Events(
        flight[order],
        order < len(arriving),
        airport,
        (minute - minute[start]) % period,
        count[turned],
    )


def runs(values: Integers) -> tuple[Integers, Integers]:
    """Where each run of equal values starts, and its length."""
    edges = np.ones(len(values) + 1, dtype=np.bool_)
    edges[1:-1] = values[1:] != values[:-1]
    bounds = np.flatnonzero(edges)
    return bounds[:-1], bounds[1:] - bounds[:-1]


def ends_away_from_base(problem: CrewProblem) -> tuple[Integers, Integers]:
    """Each flight's origin and destination, with `BASE` for the base."""
    number = np.where(problem.is_base, BASE, np.arange(len(problem.schedule.airports)))
    return number[problem.schedule.origin], number[problem.schedule.destination]


def surplus(origin: Integers, destination: Integers, airports: int) -> Integers:
    """Arrivals less departures at each airport; zero at the base."""
    arrivals = np.bincount(destination[destination != BASE], minlength=airports)
    return arrivals - np.bincount(origin[origin != BASE], minlength=airports)


def limits_of(problem: CrewProblem) -> tuple[int, int]:
    """The most legs and minutes in a rotation, with `NO_LIMIT` for a limit that is left out."""
    legs, minutes = problem.rules.limits.max_legs, problem.rules.limits.max_time_away
    return NO_LIMIT if legs is None else legs, NO_LIMIT if minutes is None else minutes
