"""The rules on single duties, as tables by the base's clock and the duty's first leg."""

from functools import reduce
from typing import Any

import numpy as np

from crewpair.crew import pieces
from crewpair_plugins.colgen.arrays import Floats, Integers, Records
from crewpair_plugins.columns.network import records
from crewpair_plugins.columns.network.amounts import Amounts
from crewpair_plugins.columns.network.lanes import WORD_BITS, NoRoomError
from crewpair_plugins.columns.network.pieces import Pieces, checked_prices, least, total
from crewpair_plugins.columns.network.records import NO_LIMIT, DutyTables, widened

DAY = 1440
MOST_TABLE_ENTRIES = 5_000_000


def duty_tables(
    rules: Pieces, amounts: Amounts, longest: float, counted: Any
) -> tuple[DutyTables, Integers, Integers]:
    """The tables, each base's clock, and each leg's column among the prices by a duty's ends.
    `counted` holds what duties add to the plan rows, by site, base and leg."""
    prices, pay = rules.of(pieces.DutyPrice), rules.pay
    table = np.zeros(amounts.impossible.shape, widened(records.DUTY_RULES, amounts.words))
    table["longest"] = np.where(amounts.impossible, -1, whole(rules.longest_duty))
    table["caps"] = amounts.duty_caps
    table["price"] = total(each.first for each in prices if not each.when)
    table["end_price"] = total(each.last for each in prices)
    if pay.night:
        table["night"] = (rules.legs.base_time(rules.legs.report) - pay.night[0]) % DAY
    table["row"], columns, by_ends = _prices_by_ends(rules)
    fdp, tests = _fdp_limits(rules), _tests(rules, amounts)
    first_base: dict[bytes, int] = {}
    by_base = table, fdp, tests, *counted
    alike = [
        first_base.setdefault(b"".join(each[base].tobytes() for each in by_base), base)
        for base in range(len(table))
    ]
    bases, clock_of = np.unique(np.array(alike, np.int64), return_inverse=True)
    if len(bases) > WORD_BITS:
        raise NoRoomError
    widest = np.maximum.accumulate(fdp.max(axis=0, initial=-1)[:, ::-1], axis=1)[:, ::-1]
    fdp = np.concatenate([fdp[bases], widest[None]])
    by_length = _prices_by_length(rules, longest)
    tables = DutyTables(table[bases], fdp, tests[bases], amounts.effects, by_length, by_ends)
    return tables, clock_of, columns


def roots(tables: DutyTables, amounts: Amounts) -> Records:
    """What the search for duties must allow for, from each leg."""
    found = np.zeros(tables.rules.shape[1], widened(records.ROOT, amounts.words))
    possible = np.where(tables.rules["price"] < np.inf, tables.rules["longest"], -1)
    found["longest"] = possible.max(axis=0, initial=-1)
    found["caps"], found["tightest_minutes"] = amounts.widest_caps, amounts.tightest_minutes
    found["tightest_fdp"] = np.where(tables.fdp < tables.fdp[-1], tables.fdp, NO_LIMIT).min(
        axis=(0, 2)
    )
    tested = tables.tests["fdp"]
    lowest = np.where(tested < 0, NO_LIMIT, tested).min(axis=(0, 2), initial=NO_LIMIT)
    if amounts.runs_of_fdps:
        # A run passes over a duty with no FDP, even if a test would pick it.
        lowest = np.where((tested < 0).any(axis=(0, 2)), 0, lowest)
    is_summed = bool(amounts.totals["fdp"].mask)
    found["least_tested"] = 0 if is_summed else lowest
    found["most_tested"] = NO_LIMIT if is_summed else tested.max(axis=(0, 2), initial=0) + 1
    return found


def whole(limits: Any) -> Any:
    """Limits as whole numbers, rounded down, with `NO_LIMIT` for infinity."""
    return np.floor(np.clip(limits, -NO_LIMIT, NO_LIMIT)).astype(np.int64)


def _fdp_limits(rules: Pieces) -> Integers:
    limits = rules.of(pieces.FdpLimit)
    width = max((len(limit.most) for limit in limits), default=1)
    by_legs = [
        rules.by_base(whole(least(each.most[min(legs, len(each.most) - 1)] for each in limits)))
        for legs in range(width)
    ]
    return np.stack(by_legs, axis=-1)


def _tests(rules: Pieces, amounts: Amounts) -> Records:
    tests = np.zeros((*amounts.impossible.shape, len(amounts.tests)), records.TEST)
    for number, (test, (price, _, _)) in enumerate(amounts.tests.items()):
        entry = tests[:, :, number]
        entry["duty_time"], entry["fdp"] = whole(test.duty_time_over), whole(test.fdp_over)
        entry["legs"], entry["price"] = whole(test.legs_over), price
        entry["ends"] = test.last
    return tests


def _prices_by_length(rules: Pieces, longest: float) -> Floats:
    functions = [each.by_length for each in rules.of(pieces.DutyPrice) if each.by_length]
    if not functions:
        return np.zeros(1)
    if longest > MOST_TABLE_ENTRIES:
        raise NoRoomError
    lengths = np.arange(max(0, int(longest)) + 1)
    return np.asarray(total(checked_prices(each(lengths), len(lengths)) for each in functions))


def _prices_by_ends(rules: Pieces) -> tuple[Integers, Integers, Floats]:
    """One table for all, with a row and a column for each combination of theirs that occurs."""
    found = rules.of(pieces.DutyEndsPrice)
    if not found or not rules.by_base(0).size:
        return rules.by_base(0), rules.by_leg(0), np.zeros((1, 1))
    rows, row_of = combinations([rules.by_base(each.row) for each in found])
    columns, column_of = combinations([rules.by_leg(each.column) for each in found])
    if rows.shape[1] * columns.shape[1] > MOST_TABLE_ENTRIES:
        raise NoRoomError
    table = total(
        np.asarray(each.table)[np.ix_(row, column)]
        for each, row, column in zip(found, rows, columns, strict=True)
    )
    # Bases whose rows differ in number alone can then share a clock.
    table, same_row = np.unique(table, axis=0, return_inverse=True)
    return same_row.ravel()[row_of], column_of, np.ascontiguousarray(table)


def combinations(numbers: list[Any]) -> tuple[Integers, Integers]:
    """The distinct combinations of some arrays' entries, and which of them stands in each place."""
    stacked = np.stack([each.ravel() for each in numbers]).astype(np.int64)
    key = reduce(
        lambda so_far, row: np.unique(so_far, return_inverse=True)[1] * (np.ptp(row) + 1) + row,
        stacked,
    )
    _, first, inverse = np.unique(key, return_index=True, return_inverse=True)
    return stacked[:, first], inverse.reshape(numbers[0].shape)
