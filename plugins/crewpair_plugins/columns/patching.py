"""Mending plans with deadheads: giving a flight a crew that rides, and cutting needless rides."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from crewpair.crew import judge_rotation
from crewpair_plugins.colgen.arrays import Flags, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.workers import Workers
from crewpair_plugins.columns.legs import (
    flight_of,
    is_operated,
    is_ridden,
    operated_leg,
    ridden_leg,
)
from crewpair_plugins.columns.network.network import Network
from crewpair_plugins.columns.pricing.charges import with_amounts

WITNESSES_AT_A_TIME = 500
WORK_A_VERDICT, WORK_A_LOOK = 5e-4, 2e-5


def cover_by_riding(
    network: Network, plan: Columns, witnesses: Columns, workers: Workers
) -> Columns:
    """Add the witnesses that operate a flight which the plan lacks, riding their other legs.

    Riding a leg seldom breaks a limit that operating it kept, so with deadheads this covers nearly
    every flight that has a witness.
    """
    if not network.problem.rules.deadheads:
        return plan
    free, parts = network.required & ~plan.covered(network.size), [plan]
    order = np.argsort(-witnesses.sums(free) / witnesses.lengths, kind="stable")
    for column in _while_wanted(witnesses, order, free):
        legs = witnesses.entries_of(column)
        operable = np.flatnonzero(free[flight_of(legs)] & is_operated(legs))
        if len(operable):
            if workers.should_stop():
                break
            # A witness in a repeating schedule may meet a flight twice, but can operate it once.
            operable = operable[np.unique(legs[operable], return_index=True)[1]]
            flights = flight_of(legs)
            legs = ridden_leg(flights)
            legs[operable] = operated_leg(flights[operable])
            for attempt in (_shortest(network, legs), legs):
                if found := _judged(network, attempt, workers):
                    free[flights[operable]] = False
                    parts.append(found)
                    break
    return Columns.joined(parts)


def _while_wanted(columns: Columns, order: Integers, free: Flags) -> Iterator[int]:
    """The columns in order, passing in bulk over most that no longer operate a free flight."""
    for batch in np.array_split(order, 1 + len(order) // WITNESSES_AT_A_TIME):
        yield from batch[columns.select(batch).sums(free) > 0].tolist()


def _judged(network: Network, legs: Any, workers: Workers) -> Columns | None:
    """The one column, if it is legal."""
    workers.budget.spend(WORK_A_VERDICT)
    if not (verdict := judge_rotation(network.problem, network.rotation(legs))).legal:
        return None
    credits = np.array([verdict.measures["credit"]], np.float64)
    return with_amounts(network, Columns.listed([legs], verdict.cost), credits)


def without_deadhead_loops(network: Network, plan: Columns, workers: Workers) -> Columns:
    """The plan without the runs of rides that end where they began, where that is legal and no
    dearer. A loop can be needed, as when the wait without it would be too long."""
    has_loop = plan.having(is_ridden(plan.entries))
    rides = np.flatnonzero(has_loop)
    workers.budget.spend(WORK_A_LOOK * len(rides))
    has_loop[rides] = [any(_loops(network, plan.entries_of(each))) for each in rides.tolist()]
    trimmed = [_trimmed(network, plan.select(each), workers) for each in np.argwhere(has_loop)]
    return Columns.joined([plan.select(~has_loop), *trimmed]) if trimmed else plan


def _shortest(network: Network, legs: Any) -> Any:
    """The legs without any loop of rides, whether or not that is legal."""
    for first, end in _loops(network, legs):
        return _shortest(network, np.concatenate([legs[:first], legs[end:]]))
    return legs


def _trimmed(network: Network, column: Columns, workers: Workers) -> Columns:
    rows, legs = network.rows, column.entries
    for first, end in _loops(network, legs):
        left = np.concatenate([legs[:first], legs[end:]])
        if len(left) and (shorter := _judged(network, left, workers)):
            added = shorter.totals(len(rows)) - column.totals(len(rows))
            may_miss = (
                (more > 0 and row.most < np.inf) or (more < 0 and (row.may_reward or row.least > 0))
                for row, more in zip(rows, added.tolist(), strict=True)
            )
            if shorter.cost[0] <= column.cost[0] and not any(may_miss):
                return _trimmed(network, shorter, workers)
    return column


def _loops(network: Network, legs: Any) -> Iterator[tuple[int, int]]:
    """Spans of legs, the longest from each start first."""
    nodes = network.nodes[flight_of(legs)]
    origin, destination = nodes["origin"].tolist(), nodes["destination"].tolist()
    ridden = [*is_ridden(legs).tolist(), False]
    for first in range(len(legs)):
        for end in range(ridden.index(False, first), first, -1):
            if destination[end - 1] == origin[first]:
                yield first, end
