"""The paper's problem as arrays, in which a plan gives each flight a successor.

Following the successors divides the flights into chains. A chain is a legal rotation, a rotation
that breaks a limit, or a loop that never touches the base.
"""

from typing import ClassVar, NamedTuple

import numpy as np

from crewpair.crew import CrewProblem, Flight, Leg, Plan, Rotation, Rules, Schedule
from crewpair_plugins.paper.weekly.ground import (
    BASE,
    Events,
    Integers,
    ends_away_from_base,
    ground_events,
    limits_of,
    runs,
)

UNBALANCED_SHOWN = 5
# The work of building the network and listing a plan's rotations, for each flight.
WORK_PER_FLIGHT = 3e-6


class Network(NamedTuple):
    """A balanced schedule's flights, numbered by departure so that an airport's lie together.

    `position` is each flight's place in the schedule. Airports away from the base are numbered
    afresh. Airport `a` has the slots from `bounds[a]` to `bounds[a + 1]`: those flights leave it,
    and those entries of `arrivals` land there, each in the order of `Events`. `ready` and
    `leaves` are in their minutes too, so a connection with `leaves < ready` wraps round the
    airport's quietest moment, and puts the plan one period above the unrestricted bound.

    An arrival's options are the departures from its `first_slot` on, round the airport: there are
    `options` within the limit on time away, of which `options_at_bound` can keep to the bound.
    """

    position: Integers
    destination: Integers
    legs: Integers
    duration: Integers
    ready: Integers
    leaves: Integers
    arrivals: Integers
    bounds: Integers
    first_slot: Integers
    options: Integers
    options_at_bound: Integers
    period: int
    min_connection: int
    max_legs: int
    max_minutes: int


class WeeklySolver:
    """What the paper's solvers share: each takes just the problems that make a `Network`."""

    problem_kind: ClassVar[str] = "crew"
    takes: ClassVar[tuple[str, ...]] = ()

    def decline(self, problem: CrewProblem) -> str | None:
        if features := problem.rules.beyond_paper():
            return f"it cannot honour {', '.join(features)}. Use the solver `auto` or `columns`."
        unbalanced = [
            f"{code} has {_counted(arrivals, 'arrival')} and {_counted(departures, 'departure')}"
            for code, (arrivals, departures) in problem.schedule.unbalanced_airports().items()
        ]
        if not unbalanced:
            return None
        if (hidden := len(unbalanced) - UNBALANCED_SHOWN) > 0:
            unbalanced[UNBALANCED_SHOWN:] = [f"and {hidden:,} more"]
        return (
            f"every airport needs as many departures as arrivals, but {'; '.join(unbalanced)}. "
            "Add the missing flights, or use the solver `auto`."
        )


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def build_network(problem: CrewProblem) -> Network:
    schedule, period = problem.schedule, problem.rules.period
    assert period is not None
    least = int(problem.rules.limits.min_connection)
    origin, destination = ends_away_from_base(problem)
    ready = schedule.arrival + least
    events = ground_events(origin, destination, schedule.departure, ready, period)
    landed, left = events.is_arrival, ~events.is_arrival
    position = np.concatenate([events.flight[left], np.flatnonzero(origin == BASE)])
    number = np.empty_like(position)
    number[position] = np.arange(problem.size)
    arrivals, duration = number[events.flight[landed]], schedule.duration[position]
    first, size = runs(events.airport[landed])
    airport = np.repeat(np.arange(len(first)), size)

    def by_flight(values: Integers, otherwise: int = 0) -> Integers:
        column = np.full(problem.size, otherwise, dtype=np.int64)
        column[arrivals] = values
        return column

    max_legs, max_minutes = limits_of(problem)
    first_slot = np.cumsum(left, dtype=np.int64)[landed]
    longest_wait = np.clip(max_minutes - least - duration[arrivals], 0, period - 1)
    options = _departures_within(events, airport, longest_wait, period)
    emptied = np.flatnonzero(events.waiting[left] == 0)
    piece_end = emptied[np.searchsorted(emptied, first_slot)] + 1
    return Network(
        position,
        by_flight(airport, BASE),
        schedule.legs[position],
        duration,
        by_flight(events.minute[landed]),
        events.minute[left],
        arrivals,
        np.append(first, len(arrivals)),
        by_flight(first_slot),
        by_flight(options),
        by_flight(np.minimum(options, piece_end - first_slot)),
        int(period),
        least,
        int(max_legs),
        int(max_minutes),
    )


def _departures_within(events: Events, airport: Integers, wait: Integers, period: int) -> Integers:
    """For each arrival, how many departures follow it by no more than its `wait`."""
    leaves = airport * period + events.minute[~events.is_arrival]
    ready = airport * period + events.minute[events.is_arrival]
    start = airport * period
    latest = ready + wait
    this_period = np.searchsorted(leaves, np.minimum(latest, start + period - 1), side="right")
    next_period = np.searchsorted(leaves, np.maximum(latest - period, start - 1), side="right")
    passed = leaves.searchsorted(ready) + leaves.searchsorted(start)
    within: Integers = this_period + next_period - passed
    return within


def smallest_network() -> Network:
    """A flight out and back: enough to make numba load or compile a kernel."""
    flights = [Flight("out", "HB", "A", 0, 1), Flight("back", "A", "HB", 2, 3)]
    return build_network(CrewProblem(Schedule.from_flights(flights), Rules(["HB"], period=4)))


def first_in_first_out(network: Network) -> Integers:
    """Successors at the unrestricted bound. A flight to the base has `BASE`."""
    successor = np.full(len(network.legs), BASE, dtype=np.int64)
    successor[network.arrivals] = np.arange(len(network.arrivals))
    return successor


def first_legs(network: Network) -> range:
    """The flights that leave the base."""
    return range(len(network.arrivals), len(network.legs))


def waits(network: Network, arrival: Integers, departure: Integers) -> Integers:
    gap = network.leaves[departure] - network.ready[arrival]
    return gap % network.period + network.min_connection


def legal_plan(problem: CrewProblem, network: Network, successor: Integers) -> tuple[Plan, float]:
    """The chains that are legal rotations, and their cost."""
    until_next = network.duration.copy()
    until_next[network.arrivals] += waits(network, network.arrivals, successor[network.arrivals])
    minutes, legs, following = until_next.tolist(), network.legs.tolist(), successor.tolist()
    names = [problem.schedule.names[place] for place in network.position.tolist()]
    (base,) = problem.rules.bases
    rotations, waiting, flying = [], 0, network.duration.tolist()
    for flight in first_legs(network):
        chain, total_legs, total_minutes, flown = [], 0, 0, 0
        while flight != BASE:
            chain.append(Leg(names[flight]))
            total_legs += legs[flight]
            total_minutes += minutes[flight]
            flown += flying[flight]
            flight = following[flight]
        if total_legs <= network.max_legs and total_minutes <= network.max_minutes:
            rotations.append(Rotation(base, chain))
            waiting += total_minutes - flown
    return Plan(rotations), problem.rules.cost.waiting * waiting


def mean_rotation(network: Network) -> tuple[float, float]:
    """The legs and minutes of the average rotation at the unrestricted bound."""
    waiting = waits(network, network.arrivals, np.arange(len(network.arrivals)))
    minutes = network.duration.sum() + waiting.sum()
    rotations = max(1, len(first_legs(network)))
    return max(1, int(network.legs.sum())) / rotations, max(1, int(minutes)) / rotations
