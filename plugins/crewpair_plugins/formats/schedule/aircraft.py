"""Each flight's aircraft: from a column of tails or lines of flying, or SSIM's onward flights."""

import re

import numpy as np
from attrs import frozen

from crewpair_plugins.formats.airports import Routes
from crewpair_plugins.formats.headers.candidates import names_one_aircraft
from crewpair_plugins.formats.schedule.flight_names import AS_DECIMAL
from crewpair_plugins.formats.sources.table import Column, Table
from crewpair_plugins.formats.units import DAY, Integers
from crewpair_plugins.formats.wording import counted, quoted

PLACEHOLDER = re.compile(
    r"[-–—?.*_]*|0+(?:\.0+)?|x{3,}|n[/.]?a\.?|nan|nil|none|null|\\n|<na>|unk|unknown?|tb[acdn]"
    r"|(?:un|not )assigned|#[a-z/0]+[!?]?",
    re.IGNORECASE,
)
# IATA's and ICAO's designators, and makers' names, without their spaces and hyphens.
FLEET_TYPE = re.compile(
    r"""(?:airbus|boeing|embraer|bombardier|canadair|dehavilland|dash|fokker|saab|cessna).*
    | (?:a?(?:22[013]|31[0389]|32[01]|33[0239]|34[02356]|35[019]|38[08]) | a300 | b?7[0-8]7)
      (?:\d{1,3})? (?:neo|ceo|max\d*|ng|er|lr|xlr|[fnw])?
    | a?(?:32[abnqs]|31n|35k) | a(?:19|20|21)n | b?7[3-8][0-9a-z] | 7[ms][0-9j]
    | b3[789x]m | bcs[13]
    | e(?:1[3479][05]|[79][05][lsw]?|29[05])(?:e2)? | (?:erj|emb|crj|atr|dhc|md|dc)\d{0,5}
    | (?:er|cr)[1-9djk] | at[4-7]\d? | dh[1-8][a-d]? | q[1-4]00 | m[89]\d | sf34?""",
    re.VERBOSE | re.IGNORECASE,
)
# Ship numbers and Chinese registrations: 3201 and B-7378 are no A320-1 or 737-8.
NUMBERED_TAIL = re.compile(r"(?:B-)?\d{4}")
# Real tails overlap now and then, by a slip or a swap. A type of two aircraft does so on about
# half of its flights.
MOST_OVERLAPPING = 0.2

NO_FLIGHT = -1


@frozen
class Departures:
    """For each flight: its row of the table, its name, and its times in the schedule's minutes."""

    row: Integers
    names: list[str]
    departure: Integers
    duration: Integers

    @property
    def arrival(self) -> Integers:
        return self.departure + self.duration


def read_aircraft(
    table: Table, routes: Routes, flights: Departures, period: int | None
) -> tuple[str, ...]:
    if "onward" in table.fields:
        return _lines_of_flying(table, routes, flights, period)
    if tails := _find_tails(table, flights):
        table.fields["aircraft"] = tails
        return tuple(tails.cells(flights.row))
    return ()


def _find_tails(table: Table, flights: Departures) -> Column | None:
    """The column that --column names, or the clean schedule's own, or the best of the others."""
    if named := table.fields.get("aircraft"):
        return named if table.clean_columns else _tidied(named)
    candidates = table.candidates.get("aircraft", [])
    if candidates and table.clean_columns:
        if doubt := _type_evidence(candidates[0], flights):
            table.warnings.append(
                f"The column 'aircraft' is taken for tails, but {doubt}. If it holds fleet "
                "types, add --column aircraft= to ignore it."
            )
        return candidates[0]
    blank, passed_over = None, []
    for column in map(_tidied, candidates):
        if not any(column.values):
            blank = blank or column
        elif names_one_aircraft(column.header) or not (doubt := _type_evidence(column, flights)):
            return column
        else:
            passed_over.append(
                f"The column {quoted(column.header)} is not taken for tails: {doubt}. "
                f"If it does hold tails, add --column aircraft={quoted(column.header)}."
            )
    table.warnings += passed_over
    return blank


def _tidied(column: Column) -> Column:
    """Placeholders become empty, and spellings that differ only in case become one."""
    values = ["" if PLACEHOLDER.fullmatch(value) else value for value in column.values]
    if all(map(AS_DECIMAL.fullmatch, values)):
        values = [value.removesuffix(".0") for value in values]
    # The last spelling wins, which in this order is the one in capitals.
    spelling = {value.upper(): value for value in sorted(values, reverse=True)}
    return column.replaced(spelling[value.upper()] for value in values)


def _is_type(value: str) -> bool:
    bare = re.sub(r"[-\s_/]", "", value)
    return bool(FLEET_TYPE.fullmatch(bare)) and not NUMBERED_TAIL.fullmatch(value)


def _type_evidence(column: Column, flights: Departures) -> str | None:
    """Why the column seems to hold fleet types, if it does."""
    values = [value.removesuffix(".0") for value in column.values if value]
    types = [value for value in values if _is_type(value)]
    if 2 * len(types) > len(values):
        return f"{quoted(types[0])} looks like a fleet type"
    known = np.flatnonzero(column.where(bool)[flights.row])
    code = column.codes[flights.row]
    order = known[np.lexsort((flights.departure[known], code[known]))]
    before, after = order[:-1], order[1:]
    overlaps = (code[before] == code[after]) & (flights.departure[after] < flights.arrival[before])
    if overlaps.sum() <= MOST_OVERLAPPING * len(known):
        return None
    one, other = before[overlaps][0], after[overlaps][0]
    return (
        f"{quoted(column[flights.row[one]])} would fly {quoted(flights.names[one])} and "
        f"{quoted(flights.names[other])} at once"
    )


def _lines_of_flying(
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
