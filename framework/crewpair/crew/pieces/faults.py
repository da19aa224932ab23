"""What solvers assume of the tables in a piece, and `price_of` alone would not show."""

from collections.abc import Iterator

import numpy as np

import crewpair.crew.pieces as pieces
from crewpair.crew.model.timetable import Timetable

PRICES = {
    pieces.AircraftChange: ("price",),
    pieces.DutyPrice: ("first", "last"),
    pieces.DutyEndsPrice: ("table",),
    pieces.LayoverPrice: ("price",),
    pieces.LegPrice: ("price",),
    pieces.RotationPrice: ("first", "last"),
    pieces.TimePrice: ("away", "waiting"),
    pieces.CreditRange: ("price",),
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
BY_LEG = {
    pieces.ConnectionLimit: ("least", "most"),
    pieces.AircraftChange: ("least", "price"),
    pieces.DutyCap: ("amount",),
    pieces.DutyEndsPrice: ("column",),
    pieces.RestLimit: ("most",),
    pieces.LegPrice: ("price",),
    pieces.RotationCap: ("amount",),
    pieces.PayFormula: ("leg_credit",),
}


def piece_faults(piece: pieces.Piece, legs: Timetable) -> Iterator[str]:
    kind = type(piece)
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
