"""The plan rows in pricing: their duals become prices, and a finished column gets its amounts."""

from typing import Any, NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Floats, Integers, Records
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.columns.legs import flight_of, is_operated, is_ridden, operated_leg
from crewpair_plugins.columns.network import counts as at
from crewpair_plugins.columns.network.counts import Counts
from crewpair_plugins.columns.network.ends import separated
from crewpair_plugins.columns.network.network import Network, Pairs
from crewpair_plugins.columns.network.records import DutyTables
from crewpair_plugins.columns.pricing.duties import DUTY
from crewpair_plugins.compiled import inner_kernel, lean_kernel

NO_WINDOW = -1
# Few rotations count in more plan rows than this.
USUAL_WIDTH = 24


class Charges(NamedTuple):
    """The price of each class, and the network's tables with those prices added."""

    by_class: Floats
    credit_prices: Floats  # By base.
    gates: tuple[Records, Records]
    tables: DutyTables
    ends: Floats  # For each base, what the gates leave out of the prices by a rotation's ends.


def charges(network: Network, side_duals: Floats) -> Charges:
    counts, gates, tables = network.counts, network.gates, network.tables
    price = np.zeros(len(counts.classes))
    _price_classes(counts.classes, side_duals, price)
    is_charged, ends = len(counts.sites) and side_duals.any(), np.zeros((len(network.bases), 1, 1))
    if is_charged or network.ends.price.size:
        gates = gates[0].copy(), gates[1].copy()
    if network.ends.price.size:
        *by_end, ends = separated(network.ends.price + price[network.ends.classes])
        for gate, prices in zip(gates, by_end, strict=True):
            gate["fresh"] += np.take_along_axis(prices, gate["end"], axis=1)
    if is_charged:
        gates[0]["fresh"] += price[counts.sites[at.FIRST]]
        gates[1]["fresh"] += price[counts.sites[at.LAST]]
        gates[1]["rested"] += price[counts.sites[at.LAYOVER]]
        # Bases share a clock only if their duties have the same classes.
        by_clock = price[counts.sites[at.DUTY_FIRST :, np.unique(network.clock_of, True)[1]]]
        tables = tables._replace(rules=tables.rules.copy(), tests=tables.tests.copy())
        tables.rules["price"] += by_clock[0]
        tables.rules["end_price"] += by_clock[1]
        tables.tests["price"] += by_clock[2:].transpose(1, 2, 0)
    # Rounding must not leave a price for credit below zero.
    credit_prices = np.maximum(0, network.credit_price + price[counts.credit])
    return Charges(price, credit_prices, gates, tables, ends)


@lean_kernel
def _price_classes(classes: Records, duals: Floats, price: Floats) -> None:
    for number in range(1, len(classes)):
        each = classes[number]
        price[number] = price[each.parent] + each.amount * duals[each.row]


@lean_kernel
def charge_connections(duties: Records, paths: Any, pairs: Pairs, price: Floats) -> None:
    """Add the price of each duty's connections, by their classes, to its cost."""
    for number in range(len(duties)):
        duty = duties[number]
        for place in range(duty.path + 1, duty.path + duty.length):
            duty.cost += price[max(0, _connection(pairs, paths[place - 1], paths[place]))]


def with_amounts(network: Network, columns: Columns, credits: Floats) -> Columns:
    """Legal rotations that earn these credits, with what each adds to the plan rows."""
    rows, width = len(network.rows), 0
    if not rows or not columns.size:
        return columns
    bases = network.base_of[network.origin[columns.first_rows]]
    legs = _on_time_line(network, columns) if len(network.counts.sites) else columns.entries
    tables = network.nodes, network.legs, network.tables.tests, network.clock_of
    of_ends = np.zeros(columns.size, np.int32)
    if network.ends.classes.size:
        first, last = legs[columns.start[:-1]], legs[columns.start[1:] - 1]
        cells = network.gates[0]["end"][bases, first], network.gates[1]["end"][bases, last]
        of_ends = network.ends.classes[bases, *cells]
    while True:
        shape = columns.size, width or min(rows, USUAL_WIDTH if len(network.counts.sites) else 1)
        found = Columns(columns.start, legs, credits, np.zeros(shape, np.int32), np.zeros(shape))
        width = _count(
            found, bases, of_ends, network.counts, network.pairs, *tables, np.zeros(rows)
        )
        if width <= shape[1]:
            side = (np.ascontiguousarray(each[:, :width]) for each in found[3:])
            return Columns(*columns[:3], *side)


def _on_time_line(network: Network, columns: Columns) -> Any:
    """Each leg in the period that it is flown in: the first for which the crew is in time."""
    if not (period := network.problem.rules.period):
        return columns.entries
    nodes = network.nodes[flight_of(columns.entries)]
    ready = nodes["arrival"] + network.min_connection[nodes["destination"]]
    later = np.append(0, -((nodes["departure"][1:] - ready[:-1]) // period)).cumsum()
    periods = later - later[columns.start[:-1]][columns.owner]
    laid_out = (len(network.nodes) - 1 - flight_of(columns.entries)) // network.size
    shifts = operated_leg(np.minimum(periods, laid_out) * network.size)
    return (columns.entries + shifts).astype(np.int32)


@lean_kernel
def _count(
    columns: Columns,
    bases: Integers,
    of_ends: Any,
    counts: Counts,
    pairs: Pairs,
    nodes: Records,
    legs: Records,
    tests: Records,
    clock_of: Integers,
    totals: Floats,
) -> int:
    """Fill in the amounts, as far as there is room, and return the room that they need. In place of
    their costs, the columns hold their credits."""
    widest, classes, sites = 0, counts.classes, counts.sites
    for column in range(len(bases)):
        first, end, base = columns.start[column], columns.start[column + 1], bases[column]
        opening, operated, fdp, operates = columns.entries[first], 0, 0, False
        for place in range(first, end):
            operates |= is_operated(columns.entries[place])
        _add(classes, counts.credit[base], columns.cost[column], totals)
        _add(classes, of_ends[column] * operates, 1.0, totals)
        for place in range(first, end if operates and len(sites) else first):
            leg, report = columns.entries[place], legs[opening].report
            following = columns.entries[min(place + 1, end - 1)]
            if is_operated(leg):
                operated, fdp = operated + 1, nodes[flight_of(leg)].arrival - report
            _add(classes, sites[at.LEG, 0, leg], 1.0, totals)
            _add(classes, sites[at.FIRST, base, leg] * (place == first), 1.0, totals)
            joined = _connection(pairs, leg, following) if place + 1 < end else NO_WINDOW
            if joined != NO_WINDOW:
                _add(classes, joined, 1.0, totals)
                continue
            _add(classes, sites[at.DUTY_FIRST, base, opening], 1.0, totals)
            _add(classes, sites[at.DUTY_LAST, base, leg], 1.0, totals)
            for each in range(tests.shape[2]):
                test, minutes = tests[clock_of[base], opening, each], legs[leg].release - report
                picks = minutes > test.duty_time and fdp > test.fdp and operated > test.legs
                picks = picks and tests[clock_of[base], leg, each].ends
                _add(classes, sites[at.TESTED + each, base, opening] * picks, 1.0, totals)
            _add(
                classes, sites[at.LAST if place + 1 == end else at.LAYOVER, base, leg], 1.0, totals
            )
            if place + 1 < end:
                _add(classes, _rest(pairs, leg, following), 1.0, totals)
            opening, operated, fdp = following, 0, 0
        width = 0
        for row in range(len(totals)):
            if totals[row] and counts.member[base, row]:
                if width < columns.side_rows.shape[1]:
                    columns.side_rows[column, width] = row
                    columns.side_amounts[column, width] = totals[row]
                width += 1
            totals[row] = 0
        widest = max(widest, width)
    return widest


@inner_kernel
def _add(classes: Records, number: int, times: float, totals: Floats) -> None:
    while number:
        totals[classes[number].row] += times * classes[number].amount
        number = classes[number].parent


@inner_kernel
def _connection(pairs: Pairs, inbound: int, outbound: int) -> int:
    """Its class. A crew that keeps its aircraft has a second window, which counts for less."""
    source, slot, found = flight_of(inbound), pairs.slot[flight_of(outbound)], NO_WINDOW
    for number in range(pairs.start[source], pairs.start[source + 1]):
        window = pairs.connections[number]
        fits = window.roles >> 2 * is_ridden(inbound) + is_ridden(outbound) & 1
        is_less = found == NO_WINDOW or pairs.depth[window.counts] < pairs.depth[found]
        if fits and window.first <= slot <= window.last and is_less:
            found = window.counts
    return found


@inner_kernel
def _rest(pairs: Pairs, inbound: int, outbound: int) -> int:
    for number in range(pairs.ports[inbound].first_window, pairs.ports[inbound].end_window):
        window = pairs.rests[number]
        if window.first <= pairs.ports[outbound].slot <= window.last:
            return int(window.counts)
    return 0


def load_counting(network: Network) -> None:
    """Compile or load the kernels, by calling them with nothing to do."""
    tables = network.nodes, network.legs, network.tables.tests, network.clock_of
    none = Columns.empty()
    _count(none, none.start[:0], none.entries, network.counts, network.pairs, *tables, none.cost)
    charge_connections(network.empty(0, DUTY), none.entries, network.pairs, none.cost)
