"""Completion bounds: for each port, a floor under the cost of getting home from it.

They come from shortest paths that keep only the count of duties, so they are quick, and they spare
labelling most of its work. Pay is the greatest of several sums, which no shortest path can follow.
But the greatest is no less than any weighted mean of them, and a mean is a plain sum again. Each
such mean is a *blend*, and gives a bound of its own.

A port's bounds are one vector: a row for each number of further duties, and a column for each
blend. Every term is shaded, so that single precision can only lower them.
"""

from typing import Any, NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Integers, Records, Singles
from crewpair_plugins.colgen.fixings import NO_FOLLOW_ON
from crewpair_plugins.columns.network.records import Limits, Rests, record
from crewpair_plugins.compiled import inner_kernel, lean_kernel, wide
from crewpair_plugins.compiled.vectors import (
    SIDE,
    Vectors,
    greatest_least,
    load,
    lower,
    permuted,
    plus,
    shaded,
    store,
    times,
)

# Bounds are kept for up to 0, 1, 2 and 3 further duties. The last stands for any more.
DEPTHS = MOST_BLENDS = SIDE
# What a blend charges for each minute of the duties' credit, each minute away and each day.
BLEND = record(credit=np.float64, away=np.float64, day=np.float64)
# The rows of `Way.vectors`: the blends' three charges, and two permutations, each followed by
# what bars a lane that has no source: infinity.
CREDIT, AWAY, DAY, SHALLOWER, NO_SHALLOWER, OPPOSITE, NO_OPPOSITE = range(7)


class Way(NamedTuple):
    """The network from one base, in one direction of time."""

    rests: Rests
    entering: Records  # Its gates,
    leaving: Records  # which are the other direction's.
    blends: Records
    vectors: Vectors
    base: int
    mirrored: bool


class Outlines(NamedTuple):
    """The arcs' outlines in order of first port, the duty of each, and where each port's start."""

    arcs: Records
    order: Any
    start: Integers
    is_last: Flags  # For each port, whether some arc ends with it.


class Bounds(NamedTuple):
    """From entering each port, and from leaving it."""

    entering: Vectors
    leaving: Vectors


def vectors_for(blends: Records, max_duties: int) -> Vectors:
    """`SHALLOWER` moves a bound from after a rest to before it, where it needs one duty more.
    `OPPOSITE` puts beside each depth after a duty the most that may then come before it."""
    depth, blend = np.divmod(np.arange(DEPTHS * MOST_BLENDS), MOST_BLENDS)
    charges = blends[np.minimum(blend, len(blends) - 1)]
    shallower = depth - 1 + ((depth == DEPTHS - 1) & (max_duties > DEPTHS))
    rows = [charges["credit"], charges["away"], charges["day"]]
    for source in (shallower, np.minimum(max_duties - 1 - depth, DEPTHS - 1)):
        rows += [np.maximum(source, 0) * MOST_BLENDS + blend, np.where(source < 0, np.inf, 0)]
    return np.array(rows, np.float32)


@lean_kernel
def bound_both_ways(
    ways: tuple[Way, Way],
    outlines: Outlines,
    limits: Limits,
    bounds: tuple[Bounds, Bounds],
    ahead: Vectors,
    floors: Singles,
) -> None:
    """Work back in time for the bounds to home, then forward for those from home. Set `floors`
    under the reduced cost of the rotations through each duty.

    `ahead` gets, for each slot, the best bound from there to the end of its block.
    """
    count = len(ways[0].rests.by_time)
    for side in range(2):
        way, back, bound = ways[side], ways[1 - side].rests, bounds[side]
        for port in range(count * side):
            store(bound.entering, port, shaded(np.inf))
        # Ports are taken from the way's far end. One gets its bound for leaving once all that
        # could be entered next are settled. Homeward bounds are pulled over the arcs, and outward
        # ones pushed, so that both read the arcs in order of first port.
        settled = count
        for place in range(count):
            left = back.by_time[place]
            if not (
                outlines.start[left] < outlines.start[left + 1] if side else outlines.is_last[left]
            ):
                continue
            while settled:
                entry = way.rests.by_time[settled - 1]
                if way.rests.ports[entry].time_in < -back.ports[left].time_in:
                    break
                if not side:
                    _pull(way, outlines, bound, wide(entry))
                _settle(way, bound, ahead, wide(entry))
                settled -= 1
            _bound_leaving(way, limits, bound, ahead, wide(left))
            if side:
                _push(way, outlines, bound, bounds[0].leaving, wide(left), floors)
        for place in range(0 if side else settled):
            _pull(way, outlines, bound, wide(way.rests.by_time[place]))


@inner_kernel
def _pull(way: Way, outlines: Outlines, bounds: Bounds, first: int) -> None:
    """The best way home by a duty that starts with this port."""
    best, price = shaded(np.inf), load(way.vectors, CREDIT)
    for position in range(outlines.start[first], outlines.start[first + 1]):
        arc = outlines.arcs[np.uint32(position)]
        cost = plus(times(price, arc.credit), arc.cost)
        best = lower(best, plus(cost, load(bounds.leaving, arc.last)))
    store(bounds.entering, first, best)


@inner_kernel
def _push(
    way: Way, outlines: Outlines, bounds: Bounds, homeward: Vectors, first: int, floors: Singles
) -> None:
    """Carry the best way from home over each duty that starts with this port."""
    before, price = load(bounds.leaving, first), load(way.vectors, CREDIT)
    opposite = plus(permuted(before, load(way.vectors, OPPOSITE)), load(way.vectors, NO_OPPOSITE))
    for position in range(outlines.start[first], outlines.start[first + 1]):
        arc = outlines.arcs[np.uint32(position)]
        cost = plus(times(price, arc.credit), arc.cost)
        store(bounds.entering, arc.last, lower(load(bounds.entering, arc.last), plus(cost, before)))
        through = plus(plus(cost, opposite), load(homeward, arc.last))
        floors[np.uint32(outlines.order[np.uint32(position)])] = greatest_least(through)


@inner_kernel
def _settle(way: Way, bounds: Bounds, ahead: Vectors, entry: int) -> None:
    port, best = way.rests.ports[entry], shaded(np.inf)
    if port.previous == NO_FOLLOW_ON:
        best = plus(load(bounds.entering, entry), shaded(way.entering[entry].rested))
    if port.slot + 1 < way.rests.next_block[np.uint32(port.slot)]:
        best = lower(best, load(ahead, port.slot + 1))
    store(ahead, port.slot, best)


@inner_kernel
def _bound_leaving(way: Way, limits: Limits, bounds: Bounds, ahead: Vectors, left: int) -> None:
    port, gate, rests, vectors = way.rests.ports[left], way.leaving[left], way.rests, way.vectors
    onward = shaded(np.inf)
    if port.next >= 0:
        price = gate.rested + port.link + way.entering[port.next].rested
        onward = plus(load(bounds.entering, port.next), shaded(price))
    for number in range(port.first_window, port.end_window if may_rest(way, limits, port) else 0):
        window = rests.windows[np.uint32(number)]
        slot, best = np.int64(window.first), shaded(np.inf)
        while slot <= window.last:
            best = lower(best, load(ahead, slot))
            slot = rests.next_block[np.uint32(slot)]
        onward = lower(onward, plus(best, shaded(gate.rested + window.price)))
    onward = plus(permuted(onward, load(vectors, SHALLOWER)), load(vectors, NO_SHALLOWER))
    away, days = times(load(vectors, AWAY), port.time_out), times(load(vectors, DAY), -gate.day)
    fresh = gate.fresh if port.next == NO_FOLLOW_ON else np.inf
    home = plus(plus(shaded(away), shaded(days)), shaded(fresh))
    store(bounds.leaving, left, shaded(lower(onward, home)))


@inner_kernel
def may_rest(way: Way, limits: Limits, port: Any) -> bool:
    """Whether a crew that leaves by this port may go on to any other, not just a follow-on."""
    is_cut = limits.cut_at_rest and port.airport_out == way.base
    return bool(port.next == NO_FOLLOW_ON and not is_cut)
