"""Flight clustering (the paper's section 4.2)."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from crewpair import Reduction
from crewpair.crew import CrewProblem, Leg, Plan, Rotation, Schedule
from crewpair_plugins.paper.weekly.ground import Integers

NO_FLIGHT = -1


class Cluster:
    """Joins flights through airports with one arrival and one departure into composite flights."""

    name: ClassVar[str] = "cluster"
    problem_kind: ClassVar[str] = "crew"

    def reduce(self, problem: CrewProblem) -> Reduction[CrewProblem, Plan] | None:
        return None if problem.rules.beyond_paper() else cluster(problem)


def cluster(problem: CrewProblem) -> Reduction[CrewProblem, Plan]:
    """One part, in which each composite flight has its first leg's name.

    A composite that breaks a limit is joined all the same: no rotation could hold any leg of it.
    """
    schedule, rules = problem.schedule, problem.rules
    order, bounds = _sequences(_forced_successors(problem))
    starts, ends = bounds[:-1], bounds[1:] - 1
    first, last = order[starts], order[ends]
    waits = rules.gap(schedule.arrival[order], schedule.departure[np.roll(order, -1)])
    waits[ends] = 0
    names = [schedule.names[flight] for flight in order.tolist()]
    edges = bounds.tolist()
    joined = Schedule(
        tuple([names[start] for start in edges[:-1]]),
        schedule.airports,
        schedule.origin[first],
        schedule.destination[last],
        schedule.departure[first],
        np.add.reduceat(schedule.duration[order] + waits, starts),
        np.add.reduceat(schedule.legs[order], starts),
    )

    def expand(rotation: Rotation) -> Rotation:
        legs = []
        for leg in rotation.legs:
            composite = joined.index[leg.flight]
            legs.append(leg)
            legs += map(Leg, names[edges[composite] + 1 : edges[composite + 1]])
        return rotation if len(legs) == len(rotation.legs) else Rotation(rotation.base, legs)

    def lift(plans: Sequence[Plan]) -> Plan:
        return Plan(map(expand, plans[0].rotations))

    return Reduction(
        [CrewProblem(joined, rules)],
        lift,
        keeps_optimum=True,
        keeps_cost=True,
        cost_offset=rules.cost.waiting * int(waits.sum()),
        stats={"flights": len(schedule), "composite_flights": len(joined)},
    )


def _forced_successors(problem: CrewProblem) -> Integers:
    schedule, airports = problem.schedule, len(problem.schedule.airports)
    forced = (
        ~problem.is_base
        & (np.bincount(schedule.origin, minlength=airports) == 1)
        & (np.bincount(schedule.destination, minlength=airports) == 1)
    )
    leaving = np.empty(airports, dtype=np.int64)
    leaving[schedule.origin] = np.arange(len(schedule))
    return np.where(forced, leaving, NO_FLIGHT)[schedule.destination]


def _sequences(successor: Integers) -> tuple[Integers, Integers]:
    """The flights, sequence by sequence, and the bounds between sequences.

    A closed loop has no first flight, and no crew can reach it; its flights stay single.
    """
    is_first = np.ones(len(successor), dtype=np.bool_)
    is_first[successor[successor != NO_FLIGHT]] = False
    following = successor.tolist()
    order, bounds = [], [0]
    for flight in np.flatnonzero(is_first).tolist():
        while flight != NO_FLIGHT:
            order.append(flight)
            flight = following[flight]
        bounds.append(len(order))
    if len(order) < len(successor):
        order += sorted(set(range(len(successor))).difference(order))
        bounds += range(bounds[-1] + 1, len(order) + 1)
    return np.array(order, dtype=np.int64), np.array(bounds)
