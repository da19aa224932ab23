"""Cutting out rides that lead nowhere."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from crewpair.crew import judge_rotation
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import flight_of, is_ridden
from crewpair_plugins.columns.network.network import Network


def without_deadhead_loops(network: Network, plan: Columns) -> Columns:
    """The plan without the runs of rides that end where they began, where that is legal and no
    dearer. A loop can be needed, as when the wait without it would be too long."""
    rides = np.flatnonzero(np.bincount(plan.owner[is_ridden(plan.legs)], minlength=plan.size))
    has_loop = np.zeros(plan.size, np.bool_)
    has_loop[rides] = [any(_loops(network, plan.legs_of(each))) for each in rides.tolist()]
    doubtful = plan.select(has_loop)
    trimmed = [
        _trimmed(network, doubtful.legs_of(each), doubtful.cost[each], doubtful.credit[each])
        for each in range(doubtful.size)
    ]
    if not trimmed:
        return plan
    return Columns.joined([plan.select(~has_loop), Columns.listed(*zip(*trimmed, strict=True))])


def shortest(network: Network, legs: Any) -> Any:
    """The legs without any loop of rides, whether or not that is legal."""
    for first, end in _loops(network, legs):
        return shortest(network, np.concatenate([legs[:first], legs[end:]]))
    return legs


def _trimmed(network: Network, legs: Any, cost: float, credit: float) -> tuple[Any, float, float]:
    for first, end in _loops(network, legs):
        if len(shorter := np.concatenate([legs[:first], legs[end:]])):
            verdict = judge_rotation(network.problem, network.rotation(shorter))
            if verdict.legal and verdict.cost <= cost:
                return _trimmed(network, shorter, verdict.cost, verdict.measures["credit"])
    return legs, cost, credit


def _loops(network: Network, legs: Any) -> Iterator[tuple[int, int]]:
    """Spans of legs, the longest from each start first."""
    schedule, positions = network.problem.schedule, network.flights[flight_of(legs)]
    origin, destination = (
        schedule.origin[positions].tolist(),
        schedule.destination[positions].tolist(),
    )
    ridden = [*is_ridden(legs).tolist(), False]
    for first in range(len(legs)):
        for end in range(ridden.index(False, first), first, -1):
            if destination[end - 1] == origin[first]:
                yield first, end
