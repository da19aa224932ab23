"""Chains SSIM's legs into lines of flying, by the flight that each one's aircraft flies next."""

import numpy as np

from crewpair_plugins.formats.airports.routes import Routes
from crewpair_plugins.formats.schedule.departures import Departures
from crewpair_plugins.formats.sources.table import Table
from crewpair_plugins.formats.units import DAY, Integers
from crewpair_plugins.formats.wording import counted

NO_FLIGHT = -1


def lines_of_flying(
    table: Table, routes: Routes, flights: Departures, period: int | None
) -> tuple[str, ...]:
    """Each flight's line, named after its first flight. A flight linked to no other has none."""
    count = len(flights.row)
    following = _following(table, routes, flights, period)
    linked = np.flatnonzero(following != NO_FLIGHT)
    # Where several aircraft claim one flight, it goes to the last to land.
    ground = flights.departure[following[linked]] - flights.arrival[linked]
    linked = linked[np.argsort(ground % period if period else ground, kind="stable")]
    claimed, winners = np.unique(following[linked], return_index=True)
    if lost := len(linked) - len(claimed):
        rows = np.delete(flights.row[linked], winners)
        table.warnings.append(
            f"The onward flight of {counted(lost, 'flight')} is also that of a later arrival, "
            f"which keeps it: {table.faults.names(rows)}."
        )
    previous = np.arange(count)
    previous[claimed] = linked[winners]
    first = _first_flights(previous)
    alone = np.bincount(first, minlength=count)[first] == 1
    names = [*flights.names, ""]
    return tuple(map(names.__getitem__, np.where(alone, count, first).tolist()))


def _following(table: Table, routes: Routes, flights: Departures, period: int | None) -> Integers:
    """The onward flight, or else the same flight's next leg if it has the same type."""
    fields, row = table.fields, flights.row
    designator, onward = fields["designator"], fields["onward"]
    codes = {value: code for code, value in enumerate(designator.values)}
    own = designator.codes[row]
    through = ~onward.where(bool)[row]
    named = onward.spread(codes.get(value, NO_FLIGHT) for value in onward.values)[row]
    following = _first_departures(
        own * len(routes.codes) + routes.origin[row],
        flights.departure,
        np.where(through, own, named) * len(routes.codes) + routes.destination[row],
        flights.arrival + DAY * fields["layover"].parse(int)[row],
        period,
    )
    sequence, fleet = fields["sequence"].parse(int)[row], fields["fleet"].codes[row]
    next_leg = (sequence[following] == sequence + 1) & (fleet[following] == fleet)
    return np.where(through & ~next_leg, NO_FLIGHT, following)


def _first_departures(
    key: Integers, departure: Integers, wanted: Integers, ready: Integers, period: int | None
) -> Integers:
    """For each wanted key, the first flight that has it and leaves within a day of `ready`."""
    flight = np.arange(len(key))
    if period:
        # A second copy of the period lets an aircraft fly on over its end.
        departure, ready = departure % period, ready % period
        key, flight = np.tile(key, 2), np.tile(flight, 2)
        departure = np.concatenate([departure, departure + period])
    # On one axis, where the times of different keys lie more than a day apart.
    stride = int(np.ptp(np.concatenate([departure, ready]))) + DAY
    leaves, earliest = key * stride + departure, wanted * stride + ready
    order = np.argsort(leaves)
    found = order[np.searchsorted(leaves[order], earliest).clip(max=len(order) - 1)]
    wait = leaves[found] - earliest
    return np.where((wait >= 0) & (wait < DAY), flight[found], NO_FLIGHT)


def _first_flights(previous: Integers) -> Integers:
    """The head of each chain, by pointer doubling. A ring's head is its lowest position."""
    lowest = np.arange(len(previous))
    for _ in range(len(previous).bit_length()):
        lowest, previous = np.minimum(lowest, lowest[previous]), previous[previous]
    return lowest[previous]
