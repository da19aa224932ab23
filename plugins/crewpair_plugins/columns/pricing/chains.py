"""Pricing, second half: the best chains of duties from a base, up to each port.

Run on the mirrored network, the same search gives the chains that lead home from each port. A
rested crew waits in its airport's bucket while a rest window is open. A chain is dropped once its
completion bound shows that it leads to no rotation below the threshold.
"""

from typing import Any, NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Integers, Records
from crewpair_plugins.colgen.fixings import NO_FOLLOW_ON
from crewpair_plugins.columns.legs import flight_of, is_operated
from crewpair_plugins.columns.network.lanes import fits
from crewpair_plugins.columns.network.records import WORDS, Limits, record
from crewpair_plugins.columns.pricing.completion import DEPTHS, MOST_BLENDS, Bounds, Way, may_rest
from crewpair_plugins.compiled import inlined_kernel, inner_kernel, lean_kernel, wide

CHAIN = record(
    cost=np.float64,  # Reduced cost without credit, with time away counted from time zero.
    credit=np.float64,
    merit=np.float64,  # Decides which chain a full bucket loses: the highest.
    amounts=WORDS,
    runs=np.uint64,  # The places in forbidden runs that its last duties have reached.
    start=np.int64,
    ready=np.int64,  # When its rest is long enough; in the mirror, minus its first report.
    day=np.int32,
    paid_day=np.int32,  # `day`, or the day before if the rotation could end in the small hours.
    duties=np.int16,
    end=np.int16,  # That of the gate by which it left home.
    until=np.int32,  # The last slot that it can wait for.
    arc=np.int32,  # Its last duty, or -1 for a crew that is still at home.
    parent=np.int32,
)
# The chains that are ready to enter a port, and those that leave by it, if they have been kept.
SPAN = record(first=np.int32, end=np.int32, first_left=np.int32, left=np.int32, is_kept=np.bool_)
TALLY = record(chains=np.int64, dropped=np.int64, steps=np.int64)


class Goal(NamedTuple):
    """What is sought from one base, and which of a chain's figures matter to that."""

    threshold: float
    credit_price: float
    trip_rig: float
    daily_guarantee: float
    start_slack: int  # How much earlier a chain may start than one that it replaces,
    day_slack: int  # in minutes and in days.
    counts_duties: bool
    longest_rest: int  # The most that any duty or base requires.
    elementary: bool
    lists_all: bool  # Then no chain replaces another.


class Grouped(NamedTuple):
    """Arcs, in order of one of their two ports, and where each port's arcs start."""

    arcs: Records
    order: Any
    start: Integers


class Paths(NamedTuple):
    """What tells whether a chain operates a flight twice. `duties` are the arcs' own."""

    duties: Records
    legs: Any
    flight: Any


class Chains(NamedTuple):
    """The chains that are ready to enter each port."""

    chains: Records
    spans: Records
    buckets: Records  # A row for each airport, then one for a port left and one for a port entered.
    lengths: Integers
    tally: Records


@lean_kernel
def find_chains(
    way: Way,
    by_exit: Grouped,
    is_entered: Any,
    bounds: Bounds,
    paths: Paths,
    found: Chains,
    limits: Limits,
    goal: Goal,
    first: int,
    steps: int,
) -> int:
    """Handle the ports in order of entry, from `first` on. Return how far it got: it stops early
    once it has taken so many `steps`, or is short of room."""
    rests, tally, width = way.rests, found.tally[0], found.buckets.shape[1]
    left, entered = len(found.lengths) - 2, len(found.lengths) - 1
    tally.steps = 0
    for place in range(first, len(rests.by_time)):
        if tally.chains + 2 * width > len(found.chains) or tally.steps > steps:
            return place
        entry = rests.by_time[place]
        port = rests.ports[entry]
        # No rest is too short for a chain that is ready by then.
        ready_by = port.time_in - goal.longest_rest * way.mirrored
        found.lengths[entered] = 0
        # The windows that open here come first, and then the follow-on, if there is one.
        for number in range(port.first_opening, port.end_opening + (port.previous >= 0)):
            source, price, until, row = port.previous, 0.0, port.slot, entered
            if number < port.end_opening:
                window = rests.windows[rests.openings[number]]
                source, price, until, row = (
                    window.source,
                    window.price,
                    window.last,
                    port.airport_in,
                )
                if not may_rest(way, limits, rests.ports[source]):
                    continue
            else:
                price = rests.ports[source].link + way.entering[entry].rested
            if by_exit.start[source] < by_exit.start[source + 1]:
                span = found.spans[source]
                if not span.is_kept:
                    _leave(way, by_exit, bounds, paths, found, limits, goal, source)
                    _keep_left(found, span, rests.ports[source])
                for each in range(span.left):
                    if span.is_kept:
                        found.buckets[row, width - 1] = found.chains[span.first_left + each]
                    else:
                        found.buckets[row, width - 1] = found.buckets[left, each]
                    chain = found.buckets[row, width - 1]
                    chain.cost += price + way.leaving[source].rested
                    chain.until, chain.merit = (
                        until,
                        _blended(way.blends[len(way.blends) // 2], chain),
                    )
                    if row != entered or chain.ready <= port.time_in:
                        _insert(found, limits, goal, row, ready_by, port.slot)
        if is_entered[entry]:
            _enter(way, bounds, found, limits, goal, entry, ready_by)
    return len(rests.by_time)


@inlined_kernel
def _enter(
    way: Way, bounds: Bounds, found: Chains, limits: Limits, goal: Goal, entry: int, ready_by: int
) -> None:
    """Offer a port the rested crews at its airport, and at the base a fresh one."""
    port, gate, tally = way.rests.ports[entry], way.entering[entry], found.tally[0]
    row = len(found.lengths) - 1
    new, waiting = found.buckets[row, -1], found.lengths[port.airport_in]
    for place in range(waiting + (gate.fresh < np.inf) if port.previous == NO_FOLLOW_ON else 0):
        if place < waiting:
            chain = found.buckets[port.airport_in, place]
            too_late = port.time_out - chain.start > limits.max_time_away
            if chain.until < port.slot or chain.ready > port.time_in or too_late:
                continue
            found.buckets[row, -1] = chain
            new.cost += gate.rested
        else:
            new.cost, new.credit, new.runs = gate.fresh, 0.0, 0
            for word in range(len(limits.guards)):
                new.amounts[word] = 0
            new.start, new.day, new.duties, new.arc = port.time_in, gate.day, 0, -1
            new.end = gate.end
            new.ready, new.paid_day = ready_by, min(gate.day, -way.leaving[entry].best_day - 1)
        new.until = port.slot
        new.merit = _bound(
            way, bounds.entering, wide(entry), new, limits.max_duties - new.duties - 1
        )
        if new.merit < goal.threshold:
            _insert(found, limits, goal, row, ready_by, port.slot)
    found.spans[entry].first = tally.chains
    for place in range(found.lengths[row]):
        found.chains[tally.chains] = found.buckets[row, place]
        tally.chains += 1
    found.spans[entry].end = tally.chains
    tally.steps += 1 + waiting


@inlined_kernel
def _leave(
    way: Way,
    by_exit: Grouped,
    bounds: Bounds,
    paths: Paths,
    found: Chains,
    limits: Limits,
    goal: Goal,
    end: int,
) -> None:
    """Fill a bucket with the best chains that leave by this port, and can go on after a rest."""
    row, time_out = len(found.lengths) - 2, way.rests.ports[end].time_out
    new, ready_by = found.buckets[row, -1], time_out + limits.min_rest
    found.lengths[row] = 0
    for position in range(by_exit.start[end], by_exit.start[end + 1]):
        number = by_exit.order[position]
        arc = by_exit.arcs[number]
        span = found.spans[arc.last if way.mirrored else arc.first]
        ready = ready_after(way, arc)
        for parent in range(span.first, span.end):
            old = found.chains[parent]
            new.cost, new.credit = old.cost + arc.cost, old.credit + arc.credit
            new.start, new.day, new.duties = old.start, old.day, old.duties + goal.counts_duties
            new.merit = _bound(way, bounds.leaving, wide(end), new, limits.max_duties - new.duties)
            new.runs = runs_after(old.runs, arc, limits, way.mirrored)
            for word in range(len(limits.guards)):
                new.amounts[word] = old.amounts[word] + arc.amounts[word]
            if (
                new.merit < goal.threshold
                and new.duties < limits.max_duties
                and ready_by - new.start < limits.max_time_away
                and -new.day - way.leaving[end].best_day <= limits.max_days
                and fits(new.amounts, limits.rotation_caps, limits.guards)
                and not new.runs & (limits.run_starts if way.mirrored else limits.run_ends)
                and not (way.mirrored and old.ready > -ready)
                and not (
                    goal.elementary and repeats(paths, found.chains, wide(parent), wide(number))
                )
            ):
                new.arc, new.parent, new.until, new.end = number, parent, 0, old.end
                # A release before `day_ends` adds no day, yet a rotation is paid for at least one.
                new.paid_day = min(new.day, -way.leaving[end].best_day - 1)
                new.ready = time_out if way.mirrored else ready
                _insert(found, limits, goal, row, ready_by, new.until)
        found.tally[0].steps += 1 + span.end - span.first


@inner_kernel
def _keep_left(found: Chains, span: Any, port: Any) -> None:
    """Rules on rests give a port many windows. Its chains are kept for the later ones, if that
    leaves room to enter a port."""
    row, tally = len(found.lengths) - 2, found.tally[0]
    span.first_left, span.left = tally.chains, found.lengths[row]
    has_room = tally.chains + 2 * found.buckets.shape[1] <= len(found.chains)
    span.is_kept = has_room and port.end_window - port.first_window > 1
    for place in range(span.left * span.is_kept):
        found.chains[tally.chains] = found.buckets[row, place]
        tally.chains += 1


@inner_kernel
def ready_after(way: Way, arc: Any) -> int:
    """The earliest report after this duty, forward in time."""
    port = way.rests.ports[arc.last]
    release = -port.time_in if way.mirrored else port.time_out
    gate = way.entering[arc.last] if way.mirrored else way.leaving[arc.last]
    return int(max(gate.ready, release + arc.rest))


@inner_kernel
def runs_after(runs: Any, arc: Any, limits: Limits, mirrored: bool) -> Any:
    """Move each run on a place if the duty fits it, and end it otherwise (shift-and matching)."""
    one = np.uint64(1)
    moved = runs >> one | limits.run_ends if mirrored else runs << one | limits.run_starts
    passed_over = np.uint64(0) if arc.has_fdp else limits.runs_of_fdps
    return runs & passed_over | moved & arc.marks & ~passed_over


@inner_kernel
def _blended(blend: Any, chain: Any) -> float:
    floors = blend.away * chain.start + blend.day * chain.day
    return float(chain.cost + blend.credit * chain.credit - floors)


@inner_kernel
def _bound(way: Way, onward: Any, port: int, chain: Any, further: int) -> float:
    """A floor under the rotations that start with the chain, and have so many further duties."""
    floor, row = -np.inf, max(0, min(further, DEPTHS - 1)) * MOST_BLENDS
    for blend in range(len(way.blends)):
        bound = _blended(way.blends[blend], chain) + onward[np.uint32(port), np.uint32(row + blend)]
        floor = bound if bound > floor else floor
    return floor


@inner_kernel
def _dominates(one: Any, other: Any, guards: Any, goal: Goal, ready_by: int) -> bool:
    """It must be no dearer whichever of the sums in the pay formula turns out the greatest."""
    dearer, price = one.cost - other.cost, goal.credit_price
    return bool(
        (not goal.lists_all)
        & (dearer <= price * (other.credit - one.credit))
        & ((dearer <= price * goal.trip_rig * (one.start - other.start)) | (not goal.trip_rig))
        & (
            (dearer <= price * goal.daily_guarantee * (one.paid_day - other.day))
            | (not goal.daily_guarantee)
        )
        & (one.duties <= other.duties)
        & (one.end == other.end)
        & (one.until >= other.until)
        & (one.start + goal.start_slack >= other.start)
        & (one.day + goal.day_slack >= other.day)
        & (one.ready <= max(other.ready, ready_by))
        & fits(one.amounts, other.amounts, guards)
        & (one.runs & ~other.runs == 0)
    )


@inner_kernel
def _insert(found: Chains, limits: Limits, goal: Goal, row: int, ready_by: int, now: int) -> None:
    """Offer a bucket's last chain to the others. Those that cannot wait for slot `now` leave."""
    bucket, length = found.buckets[row], found.lengths[row]
    new, kept = bucket[len(bucket) - 1], 0
    if goal.lists_all and length < len(bucket) - 1:
        bucket[length], found.lengths[row] = new, length + 1
        return
    if goal.lists_all and found.tally[0].dropped:
        return  # The list is lost already.
    found.tally[0].steps += length
    for place in range(length):
        if _dominates(bucket[place], new, limits.guards, goal, ready_by):
            return
    for place in range(length):
        old = bucket[place]
        if old.until >= now and not _dominates(new, old, limits.guards, goal, ready_by):
            bucket[kept] = old
            kept += 1
    found.lengths[row] = min(kept + 1, len(bucket) - 1)
    if kept < len(bucket) - 1:
        bucket[kept] = new
        return
    # A short chain looks dear beside a long one that has collected more duals, so the loser is
    # the worst of those with the commonest number of duties.
    found.tally[0].dropped += 1
    # `counts` packs a 15-bit counter for each number of duties.
    counts = worst = commonest = 0
    for place in range(kept + 1):
        counts += 1 << 15 * min(bucket[place].duties, DEPTHS - 1)
    for depth in range(DEPTHS):
        if counts >> 15 * depth & 0x7FFF >= counts >> 15 * commonest & 0x7FFF:
            commonest = depth
    highest = -np.inf
    for place in range(kept + 1):
        if min(bucket[place].duties, DEPTHS - 1) == commonest and bucket[place].merit >= highest:
            worst, highest = place, bucket[place].merit
    bucket[worst] = new


@inner_kernel
def repeats(paths: Paths, chains: Records, chain: int, arc: int) -> bool:
    """Whether a chain already operates one of an arc's flights."""
    duty = paths.duties[arc]
    while chains[chain].arc >= 0:
        other = paths.duties[chains[chain].arc]
        for place in range(duty.path, duty.path + duty.length):
            leg = paths.legs[place]
            for earlier in range(other.path, other.path + other.length * is_operated(leg)):
                twin = paths.legs[earlier]
                if (
                    is_operated(twin)
                    and paths.flight[flight_of(leg)] == paths.flight[flight_of(twin)]
                ):
                    return True
        chain = chains[chain].parent
    return False
