"""Subproblems that meet only at the base (the paper's section 4.3)."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from crewpair import Reduction
from crewpair.crew import CrewProblem, Plan, Schedule
from crewpair_plugins.paper.weekly.ground import BASE, Integers, ends_away_from_base, runs


class Split:
    """Separates groups of flights that share no airport but the base."""

    name: ClassVar[str] = "split"
    problem_kind: ClassVar[str] = "crew"

    def reduce(self, problem: CrewProblem) -> Reduction[CrewProblem, Plan] | None:
        if problem.rules.beyond_paper():
            return None
        parts = parts_of(problem, np.arange(problem.size), subproblems(problem))
        stats = {"subproblems": len(parts)}
        if parts:
            stats |= kernel_stats(max(parts, key=lambda part: part.size))
        return Reduction(parts, merge, keeps_optimum=True, keeps_cost=True, stats=stats)


def kernel_stats(kernel: CrewProblem) -> dict[str, int]:
    return {"kernel_flights": kernel.size, "kernel_airports": len(kernel.schedule.airports)}


def subproblems(problem: CrewProblem) -> Integers:
    """Each flight's subproblem, numbered from 0. A flight from base to base is one by itself."""
    origin, destination = ends_away_from_base(problem)
    airports = len(problem.schedule.airports)
    links = (origin != BASE) & (destination != BASE)
    group = _connected_groups(airports, origin[links], destination[links])
    outstation = np.maximum(origin, destination)
    label = np.where(outstation == BASE, airports + np.arange(problem.size), group[outstation])
    return (np.cumsum(np.bincount(label) > 0) - 1)[label]


def _connected_groups(nodes: int, one_end: Integers, other_end: Integers) -> Integers:
    """The lowest node that each is connected to, by hooking groups together and shortening."""
    group = np.arange(nodes)
    while ((one := group[one_end]) != (other := group[other_end])).any():
        np.minimum.at(group, np.maximum(one, other), np.minimum(one, other))
        while ((shorter := group[group]) != group).any():
            group = shorter
    return group


def parts_of(problem: CrewProblem, flights: Integers, labels: Integers) -> list[CrewProblem]:
    """A problem for each label that these flights have, in the labels' order."""
    order = np.argsort(labels, kind="stable")
    return [
        _with_flights(problem, flights[order[start : start + size]])
        for start, size in zip(*runs(labels[order]), strict=True)
    ]


def _with_flights(problem: CrewProblem, flights: Integers) -> CrewProblem:
    schedule = problem.schedule
    ends = np.concatenate([schedule.origin[flights], schedule.destination[flights]])
    used, ends = np.unique(ends, return_inverse=True)
    chosen = Schedule(
        tuple([schedule.names[flight] for flight in flights.tolist()]),
        tuple([schedule.airports[airport] for airport in used.tolist()]),
        ends[: len(flights)],
        ends[len(flights) :],
        schedule.departure[flights],
        schedule.duration[flights],
        schedule.legs[flights],
    )
    return CrewProblem(chosen, problem.rules)


def merge(plans: Sequence[Plan]) -> Plan:
    return Plan([rotation for plan in plans for rotation in plan.rotations])
