"""The tables for chaining duties, forward in time and mirrored."""

import numpy as np

from crewpair.crew import pieces
from crewpair_plugins.colgen.arrays import Flags, Integers, Records, take
from crewpair_plugins.colgen.fixings import NO_FOLLOW_ON
from crewpair_plugins.columns.network.duty_tables import whole
from crewpair_plugins.columns.network.pieces import Pieces, greatest, total
from crewpair_plugins.columns.network.records import GATE, PORT, Rests

# Completion bounds let a rest run on to the end of a block of time. Shorter blocks give better
# bounds, and longer ones quicker.
SHORTEST_BLOCK, BLOCKS_IN_LONGEST_REST = 180, 5


def rests(
    nodes: Records, legs: Records, windows: Records, slots: Integers, mirrored: bool
) -> Rests:
    """`slots` lists the legs by airport and time of entry."""
    ports, count = np.zeros(len(legs), PORT), len(legs)
    times, airports = (legs["report"], legs["release"]), (nodes["origin"], nodes["destination"])
    if mirrored:
        times, airports = (-times[1], -times[0]), airports[::-1]
    ports["time_in"], ports["time_out"] = times
    ports["airport_in"], ports["airport_out"] = np.repeat(airports, 2, axis=1)
    ports["next"] = ports["previous"] = NO_FOLLOW_ON
    ports["slot"][slots] = np.arange(count)
    windows = take(windows, np.argsort(windows["source"], kind="stable"))
    edges = np.searchsorted(windows["source"], np.arange(count + 1))
    ports["first_window"], ports["end_window"] = edges[:-1], edges[1:]
    openings = np.argsort(windows["first"], kind="stable")
    edges = np.searchsorted(windows["first"][openings], np.arange(count + 1))
    ports["first_opening"], ports["end_opening"] = edges[ports["slot"]], edges[ports["slot"] + 1]
    time, airport = times[0][slots], ports["airport_in"][slots]
    longest = (time[windows["last"]] - time[windows["first"]]).max(initial=0)
    block = time // max(SHORTEST_BLOCK, longest // BLOCKS_IN_LONGEST_REST)
    starts = np.flatnonzero((np.diff(block) != 0) | (np.diff(airport) != 0)) + 1
    next_block = np.append(starts, count)[np.searchsorted(starts, np.arange(count), "right")]
    by_time = slots[np.argsort(time, kind="stable")]
    return Rests(ports, by_time, windows, openings, next_block)


def gates(rules: Pieces, opens: Flags, zero: int) -> tuple[Records, Records]:
    """Forward and mirrored. A rotation starts with a leg that `opens`; times count from `zero`."""
    legs, prices, rate = rules.legs, rules.of(pieces.RotationPrice), rules.time_price
    forward, mirrored = np.zeros((2, *rules.by_base(0).shape), GATE)
    first = total(each.first for each in prices) - rate * (legs.report - zero)
    last = total(each.last for each in prices) + rate * (legs.release - zero)
    forward["fresh"] = np.where(opens & (legs.origin == legs.base), first, np.inf)
    mirrored["fresh"] = np.where(legs.destination == legs.base, last, np.inf)
    mirrored["rested"] = total(each.price for each in rules.of(pieces.LayoverPrice))
    least_rest = greatest(each.least for each in rules.of(pieces.RestLimit))
    mirrored["ready"] = legs.release - zero - whole(-least_rest)
    if rules.max_days < np.inf or rules.pay.daily_guarantee:
        today = zero // 1440
        forward["day"], mirrored["day"] = legs.first_day - today, today - legs.last_day - 1
        for table, time_in in ((forward, legs.report), (mirrored, -legs.release)):
            order = np.argsort(time_in, kind="stable")
            table["best_day"][:, order] = np.maximum.accumulate(table["day"][:, order], axis=1)
    return forward, mirrored
