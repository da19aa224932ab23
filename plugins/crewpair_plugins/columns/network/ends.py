"""Prices and amounts that depend on both ends of a rotation, such as its number of days.

For each base, the legs that a rotation can start with fall into rows, and those that it can end
with into columns. Legs share one if they fall on one day, and no piece tells them apart.
"""

from typing import Any, NamedTuple

import numpy as np

from crewpair.crew import pieces
from crewpair_plugins.colgen.arrays import Flags, Floats, Integers, Records
from crewpair_plugins.columns.network.counts import Classes
from crewpair_plugins.columns.network.duty_tables import MOST_TABLE_ENTRIES, combinations
from crewpair_plugins.columns.network.lanes import NoRoomError
from crewpair_plugins.columns.network.pieces import Pieces, checked_prices

MOST_KINDS = 2**15


class Ends(NamedTuple):
    """By base, row and column. There are no rows unless some piece reads both ends."""

    price: Floats  # Infinite where no legal rotation has those ends.
    classes: Any


class _Kinds(NamedTuple):
    """For each row or column: one of its legs, and its earliest and latest moments."""

    leg: Integers
    earliest: Floats
    latest: Floats


def ends_table(rules: Pieces, classes: Classes, gates: tuple[Records, Records]) -> Ends:
    """It also writes each leg's row and column into the `gates`."""
    legs, priced = rules.legs, rules.of(pieces.RotationDaysPrice)
    counted = rules.counted(pieces.RotationDaysPrice)
    if not (every := [*priced, *(each for _, each in counted)]):
        return Ends(np.zeros((len(legs.base), 0, 0)), np.zeros((len(legs.base), 0, 0), np.int32))
    firsts = _kinds(rules, gates[0], legs.first_day, legs.report, [each.first for each in every])
    lasts = _kinds(rules, gates[1], legs.last_day, legs.release, [each.last for each in every])
    shape = (
        len(legs.base),
        *(max([1, *(len(each.leg) for each in side)]) for side in (firsts, lasts)),
    )
    if max(shape) >= MOST_KINDS or np.prod(shape) > MOST_TABLE_ENTRIES:
        raise NoRoomError
    ends = Ends(np.full(shape, np.inf), np.zeros(shape, np.int32))
    for base, (first, last) in enumerate(zip(firsts, lasts, strict=True)):
        spans = legs.last_day[base, last.leg] - legs.first_day[base, first.leg][:, None] + 1
        is_possible = (spans <= rules.max_days) & (first.earliest[:, None] < last.latest)
        is_possible &= last.earliest - first.latest[:, None] <= rules.longest_rotation
        row, column = np.nonzero(is_possible)
        asked = legs, base, first.leg[row], last.leg[column], np.maximum(1, spans[row, column])
        prices = (checked_prices(each.prices(*asked), len(row)) for each in priced)
        ends.price[base, row, column], found = sum(prices), np.zeros(len(row), np.int32)
        for number, each in counted:
            if classes.member[base, number]:
                classes.add(found, number, each.prices(*asked))
        ends.classes[base, row, column] = found
    return ends


def _kinds(
    rules: Pieces, gates: Records, days: Integers, moments: Integers, tables: list[Any]
) -> list[_Kinds]:
    """For each base, in order of day."""
    found, varied = [], [rules.by_base(each) for each in tables if np.ndim(each)]
    for base, gate in enumerate(gates):
        usable = np.flatnonzero(gate["fresh"] < np.inf)
        keys = [np.unique(each[base, usable], return_inverse=True)[1] for each in (days, *varied)]
        kind = gate["end"][usable] = combinations(keys)[1] if len(usable) else usable
        leg = usable[np.unique(kind, return_index=True)[1]]
        earliest, latest = np.full(len(leg), np.inf), np.full(len(leg), -np.inf)
        np.minimum.at(earliest, kind, moments[usable])
        np.maximum.at(latest, kind, moments[usable])
        found.append(_Kinds(leg, earliest, latest))
    return found


def separated(prices: Floats) -> tuple[Floats, Floats, Floats]:
    """Tables as a price for the row, one for the column, and a remainder that is never negative.

    Completion bounds see only the first two, so the remainder should be small. It is zero if the
    price is a sum over a rotation's days.
    """
    is_finite: Flags = prices < np.inf
    both = is_finite[:, :, 1:] & is_finite[:, :, :-1]
    steps = (np.diff(np.where(is_finite, prices, 0.0)) * both).sum(axis=1)
    guess = np.zeros(prices.shape[::2])
    np.cumsum(steps / np.maximum(1, both.sum(axis=1)), axis=1, out=guess[:, 1:])
    by_row = (prices - guess[:, None]).min(axis=2)
    left = prices - np.where(by_row < np.inf, by_row, 0.0)[:, :, None]
    by_column = left.min(axis=1)
    return by_row, by_column, left - np.where(by_column < np.inf, by_column, 0.0)[:, None]
