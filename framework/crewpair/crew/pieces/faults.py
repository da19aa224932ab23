"""What solvers assume of the tables in a piece, and `price_of` alone would not show."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

import crewpair.crew.pieces as pieces
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces import PlanRow
from crewpair.crew.pieces.plan_rows import OfEnds

KINDS = {getattr(pieces, name) for name in pieces.__all__}
PRICES: dict[type, tuple[str, ...]] = {
    pieces.AircraftChange: ("price",),
    pieces.DutyPrice: ("first", "last"),
    pieces.DutyEndsPrice: ("table",),
    pieces.LayoverPrice: ("price",),
    pieces.LegPrice: ("price",),
    pieces.RotationPrice: ("first", "last"),
    pieces.RotationDaysPrice: ("first",),
    pieces.TimePrice: ("away", "waiting"),
    pieces.PayFormula: (
        *("price", "leg_credit", "duty_guarantee", "daily_guarantee"),
        *("duty_rig", "night_rig", "trip_rig"),
    ),
}
AMOUNTS = {
    pieces.DutyCap: ("amount",),
    pieces.RotationCap: ("amount",),
    pieces.DutyEndsPrice: ("row", "column"),
}
# Solvers may add prices up in single precision, which ends near 1e38.
GREATEST_FIGURE = 1e20
# Tables that may not differ between bases.
BY_LEG: dict[type, tuple[str, ...]] = {
    pieces.ConnectionLimit: ("least", "most"),
    pieces.AircraftChange: ("least", "price"),
    pieces.DutyCap: ("amount",),
    pieces.DutyEndsPrice: ("column",),
    pieces.RestLimit: ("most",),
    pieces.LegPrice: ("price",),
    pieces.RotationCap: ("amount",),
    pieces.PayFormula: ("leg_credit",),
}
COUNTABLE = (
    *(pieces.LegPrice, pieces.AircraftChange, pieces.ConnectionPrice, pieces.LayoverPrice),
    *(pieces.RestPrice, pieces.DutyPrice, pieces.RotationPrice, pieces.RotationDaysPrice),
    pieces.CreditAmount,
)


def piece_faults(piece: pieces.Piece, legs: Timetable) -> Iterator[str]:
    kind = type(piece)
    if isinstance(row := piece.row if isinstance(piece, pieces.CreditRange) else piece, PlanRow):
        yield from (f"{kind.__name__}{fault}" for fault in _row_faults(row, legs))
    if isinstance(piece, pieces.AtBases):
        if type(piece.piece) not in (pieces.LegPrice, pieces.ConnectionPrice, pieces.RestPrice):
            yield "AtBases takes only a LegPrice, a ConnectionPrice or a RestPrice."
        yield from piece_faults(piece.piece, legs)
    for key in BY_LEG.get(kind, ()):
        if (shape := np.shape(getattr(piece, key))) not in ((), (len(legs),)):
            yield (
                f"{kind.__name__}.{key} has the shape {shape}. Give one number, or one for each "
                f"of the {len(legs)} legs."
            )
    for key in (*PRICES.get(kind, ()), *AMOUNTS.get(kind, ())):
        values = np.ravel(getattr(piece, key)).astype(np.float64)
        wrong, wanted = ~(values >= 0), "numbers"
        if key in AMOUNTS.get(kind, ()):
            wrong, wanted = wrong | np.isinf(values) | (values != values.round()), "whole numbers"
        if wrong.any():
            yield f"{kind.__name__}.{key} holds {values[wrong][0]:g}. Give {wanted} from 0 up."
        elif (huge := values[(values > GREATEST_FIGURE) & np.isfinite(values)]).size:
            yield (
                f"{kind.__name__}.{key} holds {huge[0]:g}. Give no more than {GREATEST_FIGURE:g}; "
                "to forbid something, give an infinite price."
            )


def _row_faults(row: PlanRow, legs: Timetable) -> Iterator[str]:
    if not 0 <= row.price <= GREATEST_FIGURE:
        yield f".price is {row.price:g}. Give a number from 0 up to {GREATEST_FIGURE:g}."
    if not (row.least <= row.most and row.least < math.inf and row.most > -math.inf):
        yield f" has least={row.least:g} and most={row.most:g}, which no total lies between."
    bases = legs.problem.rules.bases
    if unknown := [code for code in row.bases or () if code not in bases]:
        yield f".bases has {unknown[0]!r}, which is not a base. Choose from {', '.join(bases)}."
    for amount in row.amount:
        yield from (f" counts {fault}" for fault in _amount_faults(amount, legs))
    # Solvers compare duties on the footing that nothing within one earns a reward.
    within_duty = [
        type(each).__name__ + " with `when`" * isinstance(each, pieces.DutyPrice)
        for each in row.amount
        if isinstance(each, pieces.ConnectionPrice | pieces.AircraftChange)
        or (isinstance(each, pieces.DutyPrice) and each.when)
    ]
    if within_duty and row.may_reward:
        yield f" has a `least` or a negative table, so it cannot count {within_duty[0]}."


def _amount_faults(amount: Any, legs: Timetable) -> Iterator[str]:
    kind, name = type(amount), type(amount).__name__
    if kind not in COUNTABLE:
        yield f"{name}. Give one of {', '.join(each.__name__ for each in COUNTABLE)}."
    elif kind is pieces.AircraftChange and np.any(amount.least):
        yield f"{name} with `least`. Give that limit as a piece beside the row."
    elif kind is pieces.DutyPrice and amount.by_length:
        yield f"{name} with `by_length`. Pick the duties with `when` instead."
    elif kind in (pieces.ConnectionPrice, pieces.RestPrice) and not callable(amount.price):
        yield f"{name} of {type(amount.price).__name__}. Give a function of two arrays of legs."
    for key in PRICES.get(kind, ()):
        table = getattr(amount, key)
        full = (len(legs),) if key in BY_LEG.get(kind, ()) else (len(legs.base), len(legs))
        shape, values = np.shape(table), np.ravel(table).astype(np.float64)
        lowest = -GREATEST_FIGURE if isinstance(amount, OfEnds) else 0
        if shape not in {(), full[-1:], full, (*full[:-1], 1)}:
            yield f"{name}.{key} of the shape {shape}. Give one number, or the shape {full}."
        elif (wrong := values[~((values >= lowest) & (values <= GREATEST_FIGURE))]).size:
            yield (
                f"{name}.{key}, which holds {wrong[0]:g}. Give numbers from {lowest:g} up to "
                f"{GREATEST_FIGURE:g}."
            )
