"""A number that every plan's cost is a whole multiple of. A bound may be rounded up to one."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from crewpair.crew import pieces
from crewpair_plugins.colgen.arrays import Records
from crewpair_plugins.columns.network.pieces import Pieces
from crewpair_plugins.columns.network.records import DutyTables

# Prices have a quantum only if they are whole multiples of one over this.
FINEST = 10_000
# A price this near to a multiple, relative to its size, differs from it by rounding alone.
ROUNDING = 1e-15


def cost_quantum(
    rules: Pieces, tables: DutyTables, pair_prices: Iterable[ArrayLike], classes: Records
) -> float:
    """It is 0 if none is worth using. `pair_prices` depend on a pair of legs."""
    pay, rows = rules.pay, rules.rows
    of_credit = {pay.price, *(rows[row].price for row, _ in rules.counted(pieces.CreditAmount))}
    allowed = rules.legs.problem.rules.deadheads | ~rules.legs.deadhead
    credits = [rules.by_leg(pay.leg_credit)[allowed], pay.duty_guarantee, pay.daily_guarantee]
    credits += [pay.duty_rig, pay.night_rig, pay.trip_rig]
    prices = [
        *(each.price * np.array([each.least, each.most]) for each in rows if each.price),
        classes["amount"][1:] * np.array([each.price for each in rows])[classes["row"][1:]],
        *(np.multiply(price, minutes) for price in of_credit for minutes in credits),
        *([each.away, each.waiting] for each in rules.of(pieces.TimePrice)),
        *(each.price for each in rules.of(pieces.LegPrice)),
        *(each.price for each in rules.of(pieces.LayoverPrice)),
        *(end for each in rules.of(pieces.RotationPrice) for end in (each.first, each.last)),
        *(tables.rules["price"], tables.rules["end_price"], tables.tests["price"]),
        *(tables.by_length, tables.by_ends, *pair_prices),
    ]
    scaled = FINEST * np.concatenate([np.unique(np.asarray(each, np.float64)) for each in prices])
    scaled = np.abs(scaled[np.isfinite(scaled)])
    if (np.abs(scaled - np.rint(scaled)) > ROUNDING * scaled).any() or (scaled > 2**53).any():
        return 0.0
    return int(np.gcd.reduce(np.rint(scaled).astype(np.int64))) / FINEST


def common_quantum(quanta: Iterable[float]) -> float:
    """One that divides each of these, or 0 if any is."""
    scaled = [round(FINEST * each) for each in quanta]
    return math.gcd(*scaled) / FINEST if all(scaled) else 0.0
