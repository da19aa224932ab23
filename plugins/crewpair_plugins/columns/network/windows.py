"""Which departures can follow an arrival, as runs of consecutive ones at its airport.

Listing every pair would take memory in the square of a hub's size. A limit on a gap only moves the
ends of a run, and a rule that prices pairs splits a run wherever the price changes.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crewpair.crew import pieces
from crewpair_plugins.colgen.arrays import Flags, Floats, Integers, Records, concatenate, take
from crewpair_plugins.columns.legs import operated_leg
from crewpair_plugins.columns.network.counts import Classes
from crewpair_plugins.columns.network.pieces import Pieces, checked_prices, greatest, least, total
from crewpair_plugins.columns.network.records import WINDOW

# Times stay below this, so that an airport and a time fit in one number.
TIME_SPAN = 2**44
PAIRS_AT_A_TIME = 1_000_000

PairPrices = Callable[[Integers, Integers], Floats]
# Moves some classes on by what their pairs of legs add to the plan rows.
PairCounts = Callable[[Any, Integers, Integers], None]


class Slots:
    """Events in order of place, then of time."""

    def __init__(self, place: Integers, time: Integers) -> None:
        keys = self._keys(place, time)
        self.events: Integers = np.argsort(keys, kind="stable")
        self._sorted = keys[self.events]

    def windows(self, place: Integers, earliest: ArrayLike, latest: ArrayLike) -> Records:
        """For each source in turn, the slots at its place from one time to another."""
        windows = np.zeros(len(place), WINDOW)
        windows["source"] = np.arange(len(place))
        windows["first"] = self._sorted.searchsorted(self._keys(place, np.ceil(earliest)))
        end = self._sorted.searchsorted(self._keys(place, np.floor(latest)), "right")
        windows["last"] = end - 1
        return take(windows, windows["first"] < end)

    @staticmethod
    def _keys(place: Integers, time: ArrayLike) -> Integers:
        shifted = np.clip(time, -TIME_SPAN // 2, TIME_SPAN // 2 - 1).astype(np.int64)
        return np.asarray(place.astype(np.int64) * TIME_SPAN + shifted)


def connection_windows(
    rules: Pieces, longest_duty: float, classes: Classes
) -> tuple[Records, Integers]:
    """Windows from each node, and the node in each slot."""
    legs, min_rest = rules.legs, rules.legs.problem.rules.min_rest
    slots = Slots(legs.origin[::2], legs.departure[::2])
    limits, changes = rules.of(pieces.ConnectionLimit), rules.of(pieces.AircraftChange)
    shortest = rules.by_leg(greatest([legs.min_connection, *(each.least for each in limits)]))
    longest = rules.by_leg(least([_longest_gap(rules), longest_duty, *(c.most for c in limits)]))
    to_change = np.maximum(shortest, greatest(change.least for change in changes))
    change_price = rules.by_leg(total(change.price for change in changes))
    change_class = np.zeros(len(legs), np.int32)
    for row, change in rules.counted(pieces.AircraftChange):
        classes.add(change_class, row, change.price)
    briefing = np.zeros((len(legs.airports), 2))
    briefing[legs.origin, 1 * legs.deadhead] = legs.departure - legs.report
    found = []
    for role_in, role_out in product((0, 1), repeat=2):
        inbound = slice(role_in, None, 2)
        place, arrival = legs.destination[inbound], legs.arrival[inbound]
        latest = arrival + longest[inbound]
        if min_rest is not None:
            rested = legs.release[inbound] + min_rest + briefing[place, role_out]
            latest = np.minimum(latest, rested - 1)
        windows = slots.windows(place, arrival + to_change[inbound], latest)
        windows["price"] = change_price[inbound][windows["source"]]
        windows["counts"] = change_class[inbound][windows["source"]]
        if rules.has(pieces.AircraftChange):
            staying = _same_aircraft(rules, slots, arrival + shortest[inbound], latest)
            windows = concatenate([windows, staying], WINDOW)
        if rules.has(pieces.ConnectionPrice):
            price = _summed([each.price for each in rules.of(pieces.ConnectionPrice)])
            count = partial(classes.of_pairs, pieces.ConnectionPrice)
            sources = operated_leg(np.arange(len(place))) + role_in
            windows = _split(windows, price, count, sources, operated_leg(slots.events) + role_out)
        windows["roles"] = 1 << 2 * role_in + role_out
        found.append(take(windows, windows["price"] < np.inf))
    return _merged_roles(concatenate(found, WINDOW)), slots.events


def rest_windows(rules: Pieces, classes: Classes, mirrored: bool) -> tuple[Records, Integers]:
    """Windows from each leg, and the leg in each slot. In the mirror they lead back in time."""
    legs, limits = rules.legs, rules.of(pieces.RestLimit)
    min_rest = legs.problem.rules.min_rest or 0
    by_base = rules.by_base(greatest([min_rest, *(limit.least for limit in limits)]))
    earliest = legs.release + by_base.min(axis=0, initial=np.inf)
    latest = legs.release + least([rules.longest_rotation, *(limit.most for limit in limits)])
    if rules.max_duties < 2:
        latest = earliest - 1
    # A report's lead on its departure depends on the role, and so does the run of legs that keep
    # `min_connection` and the period. As a rule no rest comes near either.
    soonest, last = legs.arrival + legs.min_connection, legs.arrival + _longest_gap(rules)
    lead, functions = legs.departure - legs.report, rules.of(pieces.RestPrice)
    most_lead, least_lead = np.zeros(len(legs.airports)), np.full(len(legs.airports), TIME_SPAN)
    np.maximum.at(most_lead, legs.origin, lead)
    np.minimum.at(least_lead, legs.origin, lead)
    most_lead, least_lead = most_lead[legs.destination], least_lead[legs.destination]
    doubtful = (earliest + least_lead < soonest) | (latest + most_lead > last)
    earliest = np.maximum(earliest, soonest - most_lead)
    latest = np.minimum(latest, last - least_lead)
    summed = _summed([each.price for each in functions])

    def price(inbound: Integers, outbound: Integers) -> Floats:
        report, departure = legs.report[outbound], legs.departure[outbound]
        legal = (earliest[inbound] <= report) & (report <= latest[inbound])
        legal &= (soonest[inbound] <= departure) & (departure <= last[inbound])
        prices = np.full(len(inbound), np.inf)
        prices[legal] = summed(inbound[legal], outbound[legal])
        return prices

    count = partial(classes.of_pairs, pieces.RestPrice)
    by_pair = rules.has(pieces.RestPrice) or bool((doubtful & (most_lead != least_lead)).any())
    every_leg = np.arange(len(legs))
    if not mirrored:
        slots = Slots(legs.origin, legs.report)
        windows = slots.windows(legs.destination, earliest, latest)
        if by_pair:
            windows = _split(windows, price, count, every_leg, slots.events)
        return windows, slots.events
    slots = Slots(legs.destination, -legs.release)
    shortest, longest = np.full((2, len(legs.airports)), [[np.inf], [-np.inf]])
    np.minimum.at(shortest, legs.destination, earliest - legs.release)
    np.maximum.at(longest, legs.destination, latest - legs.release)
    by_pair |= bool((shortest[legs.destination] != earliest - legs.release).any())
    by_pair |= bool((longest[legs.destination] != latest - legs.release).any())
    place = legs.origin
    windows = slots.windows(place, shortest[place] - legs.report, longest[place] - legs.report)
    if by_pair:
        windows = _split(windows, price, count, every_leg, slots.events, mirrored)
    return windows, slots.events


def kept_windows(windows: Records, slots: Integers, kept: Flags) -> tuple[Records, Integers]:
    """The windows and slots among the events that are kept, renumbered."""
    number, has_slot = np.cumsum(kept) - 1, kept[slots]
    slots_before = np.concatenate([[0], np.cumsum(has_slot)])
    windows = take(windows, kept[windows["source"]])
    windows["source"] = number[windows["source"]]
    windows["first"] = slots_before[windows["first"]]
    windows["last"] = slots_before[windows["last"] + 1] - 1
    return take(windows, windows["first"] <= windows["last"]), number[slots[has_slot]]


def _longest_gap(rules: Pieces) -> Any:
    """In a repeating schedule, a crew takes the first departure of a flight that it can."""
    period = rules.legs.problem.rules.period
    return np.inf if period is None else rules.legs.min_connection + period - 1


def _same_aircraft(rules: Pieces, slots: Slots, earliest: Floats, latest: Floats) -> Records:
    """A window for each single connection that keeps its aircraft. It may lie within one that
    treats it as a change, which is never the cheaper of the two."""
    legs = rules.legs
    tail, airports = legs.aircraft[::2], len(legs.airports)
    both = np.concatenate([legs.origin[::2], legs.destination[::2]]) + np.tile(tail, 2) * airports
    leaves, lands = np.unique(both, return_inverse=True)[1].reshape(2, -1)
    by_tail = Slots(leaves, legs.departure[::2])
    runs = by_tail.windows(lands, earliest, latest)
    runs = take(runs, tail[runs["source"]] >= 0)
    run, slot = _pairs(runs)
    windows = take(runs, run)
    windows["first"] = windows["last"] = np.argsort(slots.events)[by_tail.events[slot]]
    return windows


def _summed(functions: list[Any]) -> PairPrices:
    def price(inbound: Integers, outbound: Integers) -> Floats:
        prices = (checked_prices(each(inbound, outbound), len(inbound)) for each in functions)
        return sum(prices, np.zeros(len(inbound)))

    return price


def _pairs(windows: Records) -> tuple[Integers, Integers]:
    """Each slot of each window, with the window's position."""
    sizes = windows["last"].astype(np.int64) - windows["first"] + 1
    window = np.repeat(np.arange(len(windows)), sizes)
    return window, np.arange(len(window)) + (windows["first"] - np.cumsum(sizes) + sizes)[window]


def _split(
    windows: Records,
    price: PairPrices,
    count: PairCounts,
    sources: Integers,
    targets: Integers,
    mirrored: bool = False,
) -> Records:
    """Price and count each pair. `sources` and `targets` give the legs of the sources and slots."""
    parts = []
    for batch in _batches(windows):
        window, slot = _pairs(batch)
        legs = (sources[batch["source"][window]], targets[slot])[:: -1 if mirrored else 1]
        prices, counts = batch["price"][window] + price(*legs), batch["counts"][window]
        allowed = counts[is_allowed := prices < np.inf]
        count(allowed, legs[0][is_allowed], legs[1][is_allowed])
        counts[is_allowed] = allowed
        changes = np.any([each[1:] != each[:-1] for each in (window, prices, counts)], axis=0)
        first = np.flatnonzero(np.concatenate([[True], changes]))
        runs = take(batch, window[first])
        runs["price"], runs["counts"], runs["first"] = prices[first], counts[first], slot[first]
        runs["last"] = slot[np.append(first[1:], len(slot)) - 1]
        parts.append(take(runs, runs["price"] < np.inf))
    return concatenate(parts, WINDOW)


def _batches(windows: Records) -> Iterator[Records]:
    pairs_so_far = np.cumsum(windows["last"].astype(np.int64) - windows["first"] + 1)
    cuts = np.flatnonzero(np.diff(pairs_so_far // PAIRS_AT_A_TIME)) + 1
    return (batch for batch in np.split(windows, cuts) if len(batch))


def _merged_roles(windows: Records) -> Records:
    """One window for those that differ only in their roles."""
    keys = [windows[name] for name in ("price", "counts", "last", "first", "source")]
    order = np.lexsort(keys)
    is_new = np.ones(len(order), np.bool_)
    is_new[1:] = np.any([key[order[1:]] != key[order[:-1]] for key in keys], axis=0)
    merged = take(windows, order[is_new])
    if len(merged):
        merged["roles"] = np.bitwise_or.reduceat(windows["roles"][order], np.flatnonzero(is_new))
    return merged
