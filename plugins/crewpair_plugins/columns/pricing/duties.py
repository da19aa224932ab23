"""Pricing, first half: the best duties between each first and last leg, whatever the base.

From each first leg, labels spread through the flights that follow. A crew that has landed joins
its airport's bucket when a connection window opens. Time away is charged to the whole rotation, so
waiting there is free.

A heuristic search lets a *bank* of first legs, which leave one airport at about one time, share a
search. Their labels compete, so it finds the best duties of the bank for the work of one leg.
"""

from typing import Any, NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Records
from crewpair_plugins.colgen.fixings import NO_FOLLOW_ON
from crewpair_plugins.columns.legs import (
    flight_of,
    is_operated,
    is_ridden,
    operated_leg,
    ridden_leg,
)
from crewpair_plugins.columns.network.lanes import fits
from crewpair_plugins.columns.network.records import WORDS, Limits, Pay, record
from crewpair_plugins.columns.pricing.buckets import LEGS_LANE, LONGEST_FDP, insert, rank_of
from crewpair_plugins.compiled import inlined_kernel, inner_kernel, lean_kernel, wide

# The roles in which a crew may take a departure, as bits.
OPERATES, RIDES, EITHER = 1, 2, 3
DUTY = record(
    cost=np.float64,
    credit=np.float64,  # That of its legs, before any guarantee or rig.
    amounts=WORDS,
    barred=np.uint64,  # A bit for each clock by which it is illegal.
    first=np.int32,  # Its ports.
    last=np.int32,
    fdp=np.int32,
    operated=np.int32,
    path=np.int32,  # Where its legs start in the array of paths.
    length=np.int32,
)
# The labels at a node, and what is known of an airport. Each holds for the search from `port`.
SPAN = record(port=np.int32, first=np.int32, end=np.int32)
AIRPORT = record(
    dearest=np.float64,  # The best duty so far that ends here.
    cheapest=np.float64,
    amounts=WORDS,
    arrival=np.int64,
    port=np.int32,
    waiting=np.int32,
)
# The state of a search, and what holds for the bank in hand.
SEARCH = record(
    **dict.fromkeys(("labels", "duties", "legs", "steps", "dropped", "found", "reach"), np.int64),
    **dict.fromkeys(("scanned", "made", "port", "report", "longest"), np.int64),
    floor=np.float64,  # The most that a guarantee or rig can give any of its duties.
    must_match=np.uint64,
)


class Effort(NamedTuple):
    """How hard to look. Whatever a cap cuts off is counted as dropped. What banks lose is not, so
    an exact search has none of more than one leg."""

    width: int  # Labels in a bucket.
    most_duties: int  # From one bank.
    most_steps: int  # From one bank, which cuts off the long duties.
    most_rides: int  # In one duty.
    has_one_rider: bool  # Only the cheapest crew that is waiting may ride an operable leg.
    slack: float  # Keep a duty this much dearer than one that lands earlier, for variety.
    samples: bool  # Skip some departures at busy airports.
    seed: int  # It varies those, and the banks.
    elementary: bool  # Operate no flight twice: a heuristic, for repeating schedules.
    highest_price: float  # The range of what one more minute of a duty's credit can cost.
    lowest_price: float
    bank_minutes: int  # A bank's first legs leave within less than this, unless it is 0.
    lead: float  # That of a label with no legs.


class Workspace(NamedTuple):
    nodes: Records
    legs: Records
    windows: Records
    ports: Records
    roots: Records
    rules: Records
    fdp: Any
    labels: Records
    spans: Records
    airports: Records
    buckets: Records  # A row for each airport, and a last one for the duties that end at a port.
    duties: Records
    paths: Any
    search: Records
    banks: Any  # For each port, the first of its bank, or -1 if no duty is sought from it.


@lean_kernel
def find_duties(
    work: Workspace, limits: Limits, pay: Pay, effort: Effort, first: int, last: int, steps: int
) -> int:
    """Append the duties from nodes `first` to `last`. Return the node reached: it stops early once
    it has taken so many `steps`, or is short of room."""
    search = work.search[0]
    search.must_match = np.uint64(0) if limits.fewer_legs_is_better else LEGS_LANE
    for root in range(first, last):
        is_full = search.duties + 4 * effort.most_duties > len(work.duties)
        if search.steps > steps or is_full or 2 * search.legs > len(work.paths):
            return root
        for port in range(operated_leg(root), ridden_leg(root) + 1):
            if work.banks[port] != port:
                continue
            search.port, search.report = port, work.legs[port].report
            search.longest = min(work.roots[port].longest, limits.max_duty_time)
            search.floor = max(
                pay.duty_guarantee, max(pay.duty_rig, pay.night_rig) * search.longest
            )
            search.labels, search.found, search.reach = 1, 0, root
            _spread(work, limits, pay, effort, root)
    return last


@inlined_kernel
def _spread(work: Workspace, limits: Limits, pay: Pay, effort: Effort, root: int) -> None:
    search, nodes = work.search[0], work.nodes
    steps_before, ends_by, index = search.steps, search.report + search.longest, root
    home, last_start = (
        work.airports[nodes[root].origin],
        nodes[root].departure + effort.bank_minutes,
    )
    home.port, home.waiting, home.dearest = search.port, 0, np.inf
    ends_by += effort.bank_minutes
    while index < len(nodes) and nodes[index].departure < ends_by:
        node, fresh = nodes[index], search.labels
        if index > search.reach and node.departure >= last_start:
            break
        if work.airports[node.origin].port == search.port:
            has_room = fresh + 2 * effort.width + 2 <= len(work.labels)
            if search.steps - steps_before > effort.most_steps or not has_room:
                search.dropped += 1
                break
            if index > root:
                _open_windows(work, limits, effort, index)
            if node.arrival <= ends_by:
                _board(work, limits, effort, index)
            if search.labels > fresh:
                _land(work, limits, index, fresh)
                _record(work, limits, pay, effort, index, fresh)
        index += 1
    search.steps += (index - root) // 8
    search.scanned, search.made = search.scanned + index - root, search.made + search.labels


@inner_kernel
def _open_windows(work: Workspace, limits: Limits, effort: Effort, index: int) -> None:
    """Put in the airport's bucket the crews for which this departure is the first connection."""
    search, node = work.search[0], work.nodes[index]
    root, airport = work.roots[search.port], work.airports[node.origin]
    bucket = work.buckets[node.origin]
    new, lane, ends_by = bucket[len(bucket) - 1], limits.minutes, search.report + search.longest
    # Figures that can no longer matter are brought to a common level, so that more labels compare
    # equal. With so little time left, the cap on minutes cannot bind for a crew at `harmless`.
    harmless = root.tightest_minutes - (ends_by - node.departure)
    lowest_fdp = min(root.least_tested, root.tightest_fdp)
    any_fdp_is_legal = root.tightest_fdp >= search.longest
    highest_fdp = root.most_tested if any_fdp_is_legal else LONGEST_FDP
    # Once no more legs can be operated, only a test can tell how many were.
    is_past_fdp = node.departure - search.report >= work.fdp[-1, search.port, 0]
    harmless_legs = limits.least_legs_tested if is_past_fdp and any_fdp_is_legal else 0
    for number in range(node.first_window, node.end_window):
        window = work.windows[number]
        span = work.spans[window.source]
        if span.port != search.port:
            continue
        source = work.nodes[window.source]
        new.price, new.until = window.price, window.last
        # All that can wait to the end of the longest duty can wait equally long.
        waits_on = work.nodes[window.last].departure >= ends_by
        wait = len(work.nodes) if waits_on else window.last - flight_of(search.port)
        for each in range(span.first, span.end):
            label = work.labels[each]
            roles = window.roles >> 2 * is_ridden(label.leg) & EITHER
            if not roles or (source.after != NO_FOLLOW_ON and is_operated(label.leg)):
                continue
            cost = label.cost + window.price
            new.dearest = cost + effort.highest_price * label.credit
            new.cheapest = cost + effort.lowest_price * max(0.0, label.credit - search.floor)
            for word in range(len(limits.guards)):
                amounts, mask = label.amounts[word], lane.mask * (word == lane.word)
                spare = harmless - (np.int64(amounts >> np.uint64(lane.shift)) & mask)
                new.amounts[word] = amounts + np.uint64((max(0, spare) & mask) << lane.shift)
            new.barred, new.label, new.lead = np.uint64(EITHER - roles), each, label.lead
            new.rank = rank_of(
                min(label.operated, limits.legs_compared) * (label.operated > harmless_legs),
                min(label.fdp, highest_fdp) * (label.fdp > lowest_fdp),
                _shortfall(limits, label.fdp, search.longest),
                wait,
            )
            length = insert(bucket, wide(airport.waiting), index, limits.guards, search.must_match)
            search.steps += 1 + airport.waiting
            airport.waiting = abs(length)
            search.dropped += length < 0


@inner_kernel
def _shortfall(limits: Limits, fdp: int, duty_time: int) -> int:
    """A longer FDP can be the better one: it leaves less riding to rest for, and any FDP may count
    for something that a duty with none does not. The rank's own FDP covers the opposite case."""
    enough = min(duty_time - limits.min_rest, LONGEST_FDP) * limits.rest_after_ride
    return max(0, max(enough, 1 * limits.idle_differs) - fdp)


@inner_kernel
def _board(work: Workspace, limits: Limits, effort: Effort, index: int) -> None:
    """Extend onto a flight every label that can take it."""
    search, node = work.search[0], work.nodes[index]
    first = end = 0
    if node.link < np.inf and work.spans[node.before].port == search.port:
        first, end = work.spans[node.before].first, work.spans[node.before].end
    waiting, is_shared = work.airports[node.origin].waiting, _is_shared(limits, node)
    starting = (work.banks[operated_leg(index)] == search.port) * (OPERATES + RIDES * is_shared)
    starting |= RIDES * (work.banks[ridden_leg(index)] == search.port)
    if waiting and effort.samples and node.sampling < 1:
        search.dropped += 1
        waiting *= _draw(search.port, index, effort.seed) < node.sampling
    # Where a leg can be operated, riding it seldom pays.
    dearest_rider = np.inf
    if effort.has_one_rider and work.legs[operated_leg(index)].cost < np.inf:
        search.dropped += 1
        for place in range(waiting):
            entry = work.buckets[node.origin, place]
            dearest_rider = min(dearest_rider, entry.dearest if entry.until >= index else np.inf)
    # A fresh crew comes first, at -1, then the bucket's, and then those that a follow-on brings.
    for place in range(-1 if starting else 0, waiting + end - first):
        parent, price, roles = 0, 0.0, starting
        if place >= waiting:
            parent, price = first + place - waiting, node.link
            roles = OPERATES * is_operated(work.labels[parent].leg)
        elif place >= 0:
            entry = work.buckets[node.origin, place]
            parent, price = entry.label, entry.price
            roles = (EITHER - np.int64(entry.barred)) * (entry.until >= index)
            roles &= EITHER if node.before == NO_FOLLOW_ON else RIDES
            if entry.dearest > dearest_rider:
                roles &= OPERATES
        for leg in range(operated_leg(index), ridden_leg(index) + 1):
            if roles >> is_ridden(leg) & 1 and work.legs[leg].cost < np.inf:
                port = operated_leg(index) if is_shared else leg
                port = work.labels[parent].port if parent else port
                charged = _least_price(work, wide(parent), leg, price) if price > 0 else price
                _extend(work, limits, effort, wide(port), parent, leg, charged)


@inner_kernel
def _least_price(work: Workspace, parent: int, leg: int, price: float) -> float:
    """A window that charges for a change of aircraft may hold a departure that is none. That one
    has a window of its own, but the crew may have lost its place in the bucket for it."""
    inbound, node = work.labels[parent].leg, work.nodes[flight_of(leg)]
    role = 1 << 2 * is_ridden(inbound) + is_ridden(leg)
    for number in range(node.first_window, node.end_window):
        window = work.windows[number]
        if window.source == flight_of(inbound) and window.roles & role:
            price = min(price, window.price)
    return price


@inner_kernel
def _is_shared(limits: Limits, node: Any) -> bool:
    """Whether duties that start by riding it have the same port as those that operate it."""
    return bool(not limits.first_role_matters and node.before == NO_FOLLOW_ON)


@inner_kernel
def _draw(port: int, index: int, seed: int) -> float:
    """A number from 0 to 1 that depends on these three alone."""
    mixed = np.uint64((port * 1_000_003 + index) ^ seed) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
    return float(mixed >> np.uint64(44)) / 2**20


@inner_kernel
def _extend(
    work: Workspace, limits: Limits, effort: Effort, port: int, parent: int, leg: int, price: float
) -> None:
    search, old, added = work.search[0], work.labels[parent], work.legs[leg]
    new, node = work.labels[search.labels], work.nodes[flight_of(leg)]
    for word in range(len(limits.guards)):
        new.amounts[word] = old.amounts[word] + added.amounts[word]
    new.operated = old.operated + added.operated
    new.rides, new.fdp = old.rides + is_ridden(leg), old.fdp
    root, elapsed = work.roots[port], node.arrival - work.legs[port].report
    if elapsed > root.longest or not fits(new.amounts, root.caps, limits.guards):
        return
    if is_operated(leg):
        new.fdp, column = elapsed, min(new.operated, work.fdp.shape[2]) - 1
        if elapsed > work.fdp[-1, port, column] or new.operated > limits.max_duty_legs:
            return
        step = parent * effort.elementary
        while step > 0:
            earlier = work.labels[step].leg
            if is_operated(earlier) and work.nodes[flight_of(earlier)].flight == node.flight:
                return
            step = work.labels[step].parent
    elif new.rides > effort.most_rides:
        search.dropped += 1
        return
    new.cost, new.credit = old.cost + added.cost + price, old.credit + added.credit
    new.parent, new.leg, new.lead, new.port = parent, leg, old.lead + added.lead, port
    search.labels += 1
    search.steps += 1


@inner_kernel
def _land(work: Workspace, limits: Limits, index: int, fresh: int) -> None:
    """Note a node's labels, for the windows that start from it."""
    search, node, span = work.search[0], work.nodes[index], work.spans[index]
    airport = work.airports[node.destination]
    if airport.port != search.port:
        airport.port, airport.waiting, airport.dearest = search.port, 0, np.inf
    is_home = node.destination == work.nodes[flight_of(search.port)].origin
    span.port, span.first, span.end = search.port, fresh, search.labels
    if limits.cut_on_duty and is_home and node.after < 0:
        span.end = fresh
    else:
        search.reach = max(search.reach, node.reach)


@inner_kernel
def _record(
    work: Workspace, limits: Limits, pay: Pay, effort: Effort, index: int, fresh: int
) -> None:
    """Store the best duties that end with this flight, for each of its ports."""
    search, node, bucket = work.search[0], work.nodes[index], work.buckets[-1]
    root, new = work.roots[search.port], bucket[len(bucket) - 1]
    release = work.legs[operated_leg(index)].release
    is_away = node.destination != work.nodes[flight_of(search.port)].origin
    if limits.max_duties == 1 and is_away:
        return
    is_shared = not limits.last_role_matters and node.after == NO_FOLLOW_ON
    for port in range(operated_leg(index), ridden_leg(index) + 1 - is_shared):
        is_tied, length = is_operated(port) and node.after != NO_FOLLOW_ON, 0
        if is_tied and work.ports[port].next < 0:
            continue
        for each in range(fresh, search.labels):
            label = work.labels[each]
            minutes = release - work.legs[label.port].report
            if (not is_shared and label.leg != port) or minutes > limits.max_duty_time:
                continue
            least_floor = max(pay.duty_guarantee, min(pay.duty_rig, pay.night_rig) * minutes)
            most_floor = max(pay.duty_guarantee, max(pay.duty_rig, pay.night_rig) * minutes)
            new.dearest = label.cost + effort.highest_price * max(label.credit, least_floor)
            new.cheapest = label.cost + effort.lowest_price * max(label.credit, most_floor)
            new.label, new.until = each, index
            for word in range(len(limits.guards)):
                new.amounts[word] = label.amounts[word] & limits.rotation_lanes[word]
            if not (is_tied or _is_needed(work, limits, effort, node, new)):
                continue
            new.barred = _barred_clocks(work, limits, label, minutes)
            if new.barred == ~np.uint64(0):
                continue
            new.lead, is_tested = label.lead, label.operated > limits.least_legs_tested
            new.rank = rank_of(
                min(label.operated, limits.legs_compared) * is_tested,
                min(label.fdp, root.most_tested) * (label.fdp > root.least_tested),
                _shortfall(limits, label.fdp, minutes),
                0,
            )
            length = insert(bucket, wide(length), index, limits.guards, np.uint64(0))
            search.dropped += length < 0
            length = abs(length)
        for place in range(length):
            duty, best = bucket[place], work.airports[node.destination]
            if is_tied or _is_needed(work, limits, effort, node, duty):
                _store(work, effort, port, duty)
            if not is_tied and duty.dearest < best.dearest:
                best.dearest, best.cheapest = duty.dearest, duty.cheapest
                best.arrival = node.arrival
                for word in range(len(limits.guards)):
                    best.amounts[word] = duty.amounts[word]


@inner_kernel
def _barred_clocks(work: Workspace, limits: Limits, label: Any, minutes: int) -> Any:
    port, barred = label.port, ~np.uint64(0)
    column = min(label.operated, work.fdp.shape[2]) - 1
    for clock in range(len(work.rules)):
        rules = work.rules[clock, port]
        if (
            minutes <= rules.longest
            and fits(label.amounts, rules.caps, limits.guards)
            and (column < 0 or label.fdp <= work.fdp[clock, port, column])
        ):
            barred ^= np.uint64(1) << np.uint64(clock)
    return barred


@inner_kernel
def _is_needed(work: Workspace, limits: Limits, effort: Effort, node: Any, duty: Any) -> bool:
    """Not if one from the same bank lands here earlier, and is cheaper by the slack."""
    best = work.airports[node.destination]
    return bool(
        duty.dearest < best.dearest + effort.slack
        or duty.cheapest < best.cheapest + effort.slack
        or node.arrival < best.arrival
        or not fits(best.amounts, duty.amounts, limits.guards)
    )


@inner_kernel
def _store(work: Workspace, effort: Effort, port: int, entry: Any) -> None:
    search, label = work.search[0], work.labels[entry.label]
    length, step = 0, entry.label
    while step > 0:
        length, step = length + 1, work.labels[step].parent
    # Duties that get home have a cap of their own, so that some are always kept.
    most = effort.most_duties * (1 + work.nodes[flight_of(port)].closes)
    if search.found >= most or search.legs + length > len(work.paths):
        search.dropped += 1
        return
    duty, step = work.duties[search.duties], entry.label
    duty.cost, duty.credit = label.cost, label.credit
    for word in range(len(duty.amounts)):
        duty.amounts[word] = entry.amounts[word]
    duty.barred, duty.fdp, duty.operated = entry.barred, label.fdp, label.operated
    duty.first, duty.last, duty.path, duty.length = label.port, port, search.legs, length
    for place in range(length - 1, -1, -1):
        work.paths[search.legs + place], step = work.labels[step].leg, work.labels[step].parent
    search.duties += 1
    search.found += 1
    search.legs += length
