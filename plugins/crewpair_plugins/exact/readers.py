"""For each kind of piece that `exact` knows, what it adds to a base's `Moves`."""

import math
from collections.abc import Callable
from copy import copy
from functools import cache
from operator import attrgetter
from typing import Any

import numpy as np

from crewpair.crew import minutes_within, pieces
from crewpair.crew.pieces import FORBIDDEN
from crewpair_plugins.exact.moves import DutySpan, Moves, Pay, Resource


def _leg_price(piece: pieces.LegPrice, moves: Moves) -> None:
    moves.charge(True, moves.table(piece.price)[moves.after])


def _time_price(piece: pieces.TimePrice, moves: Moves) -> None:
    waiting = moves.time_away - moves.legs.flying[moves.after]
    moves.charge(True, piece.away * moves.time_away + piece.waiting * waiting)
    moves.final_price += (piece.away + piece.waiting) * moves.debriefing


def _rotation_price(piece: pieces.RotationPrice, moves: Moves) -> None:
    moves.charge(moves.starts, moves.table(piece.first)[moves.after])
    moves.final_price += moves.table(piece.last)


def _rotation_days_price(piece: pieces.RotationDaysPrice, moves: Moves) -> None:
    first, days = moves.pin_start()

    @cache
    def price(*figures: int) -> float:
        return float(piece.prices(moves.legs, moves.base, *np.array(figures)[:, None])[0])

    moves.ends_prices.append(lambda used, last: price(used[first], last, max(1, used[days])))


def _at_bases(piece: pieces.AtBases, moves: Moves) -> None:
    if piece.applies(moves.legs, moves.base):
        READERS[type(piece.piece)](piece.piece, moves)


def _connection_limit(piece: pieces.ConnectionLimit, moves: Moves) -> None:
    least, most = (moves.table(each)[moves.before] for each in (piece.least, piece.most))
    moves.forbid(moves.connects & ((moves.gap < least) | (moves.gap > most)))


def _aircraft_change(piece: pieces.AircraftChange, moves: Moves) -> None:
    changes = moves.connects & moves.legs.changes_aircraft(moves.before, moves.after)
    moves.forbid(changes & (moves.gap < moves.table(piece.least)[moves.before]))
    moves.charge(changes, moves.table(piece.price)[moves.before])


def _pair_price(piece: pieces.ConnectionPrice | pieces.RestPrice, moves: Moves) -> None:
    where = moves.rests if isinstance(piece, pieces.RestPrice) else moves.connects
    moves.price[where] += np.asarray(piece.price(moves.before[where], moves.after[where]))


def _rest_limit(piece: pieces.RestLimit, moves: Moves) -> None:
    least, most = (moves.table(each)[moves.before] for each in (piece.least, piece.most))
    moves.forbid(moves.rests & ((moves.off_duty < least) | (moves.off_duty > most)))


def _layover_price(piece: pieces.LayoverPrice, moves: Moves) -> None:
    moves.charge(moves.rests, moves.table(piece.price)[moves.before])


def _rest_after(piece: pieces.RestAfter, moves: Moves) -> None:
    rides = moves.legs.deadhead.tolist()
    if piece.measure == "duty_time":
        moves.least_rests.append(attrgetter("length"))
    else:
        moves.least_rests.append(lambda duty: (duty.length - duty.fdp) * rides[duty.last])


def _rotation_cap(piece: pieces.RotationCap, moves: Moves) -> None:
    moves.limit_rotation(moves.table(piece.amount)[moves.after], 0, piece.most)


def _time_away_limit(piece: pieces.TimeAwayLimit, moves: Moves) -> None:
    moves.limit_rotation(moves.time_away, moves.debriefing, piece.most)


def _day_limit(piece: pieces.DayLimit, moves: Moves) -> None:
    moves.limit_rotation(moves.days, 0, piece.most)


def _duty_total_cap(piece: pieces.DutyTotalCap, moves: Moves) -> None:
    if isinstance(piece.measure, pieces.DutyTest):
        moves.duty_totals.append((_test(piece.measure, moves), piece.most))
    elif piece.measure == "fdp":
        moves.duty_totals.append((attrgetter("fdp"), piece.most))
    elif piece.measure == "duties":
        moves.limit_rotation(1 * ~moves.connects, 0, piece.most)
    else:
        step = moves.duty_time + moves.rests * moves.debriefing[moves.before]
        moves.limit_rotation(step, moves.debriefing, piece.most)


def _forbidden_run(piece: pieces.ForbiddenRun, moves: Moves) -> None:
    moves.runs.append(([_test(test, moves) for test in piece.tests], piece.fdps_only))


def _duty_cap(piece: pieces.DutyCap, moves: Moves) -> None:
    moves.limit_duty(moves.table(piece.amount)[moves.after], 0, piece.most)


def _duty_time_limit(piece: pieces.DutyTimeLimit, moves: Moves) -> None:
    moves.limit_duty(moves.duty_time, moves.debriefing, piece.most)


def _fdp_limit(piece: pieces.FdpLimit, moves: Moves) -> None:
    tables = np.array([moves.table(each) for each in piece.most])
    most = tables.tolist()

    def price(duty: DutySpan) -> float:
        too_long = duty.legs and duty.fdp > most[min(duty.legs, len(most)) - 1][duty.first]
        return FORBIDDEN if too_long else 0.0

    moves.duty_prices.append(price)
    # More legs may allow more, so until the duty ends only its widest entry can rule it out.
    moves.longest_fdp = np.minimum(moves.longest_fdp, tables.max(axis=0))


def _duty_price(piece: pieces.DutyPrice, moves: Moves) -> None:
    first, last, by_length = moves.table(piece.first), moves.table(piece.last), piece.by_length
    moves.charge(moves.rests, last[moves.before])
    moves.final_price += last
    if piece.when:
        picks, prices = _test(piece.when, moves), first.tolist()
        moves.duty_prices.append(lambda duty: prices[duty.first] if picks(duty) else 0.0)
    else:
        moves.charge(~moves.connects, first[moves.after])
    if by_length:
        price = cache(lambda length: float(np.sum(by_length(np.array([length])))))
        moves.duty_prices.append(lambda duty: price(duty.length))
        moves.shorter_is_better = False


def _duty_ends_price(piece: pieces.DutyEndsPrice, moves: Moves) -> None:
    rows, columns, table = (
        moves.table(piece.row),
        moves.table(piece.column),
        np.asarray(piece.table),
    )
    moves.duty_prices.append(lambda duty: float(table[rows[duty.first], columns[duty.last]]))


def _pay_formula(piece: pieces.PayFormula, moves: Moves) -> None:
    legs, floors = moves.legs, []
    if piece.trip_rig:
        away, debriefing = moves.limit_rotation(moves.time_away, 0, math.inf), moves.debriefing
        floors.append(lambda used, last: piece.trip_rig * (used[away] + int(debriefing[last])))
    if piece.daily_guarantee:
        days = moves.limit_rotation(moves.days, 0, math.inf)
        floors.append(lambda used, last: piece.daily_guarantee * max(1, used[days]))
    reports = moves.table(legs.base_time(legs.report)).tolist() if piece.night else []

    def rigged(duty: DutySpan) -> float:
        night = piece.night and minutes_within(reports[duty.first], duty.length, piece.night)
        return piece.duty_rig * duty.length + (piece.night_rig - piece.duty_rig) * int(night or 0)

    credit = moves.table(piece.leg_credit)[moves.after]
    moves.of_duty.append(Resource(credit, moves.table(0), math.inf))
    rig = rigged if piece.duty_rig or piece.night else None
    moves.pay = Pay(piece.price, len(moves.of_duty) - 1, piece.duty_guarantee, rig, floors)


def _plan_row(row: pieces.PlanRow, moves: Moves) -> None:
    """The range is a row of the model. A walk only keeps its amount apart from its cost, so that
    it is not dropped for a cheaper walk that the row likes less."""
    moves.counts_credit |= pieces.CreditAmount() in row.amount
    priced = [each for each in row.amount if isinstance(each, pieces.Piece)]
    base = moves.legs.airports[moves.legs.base[moves.base, 0]]
    if not priced or (row.bases is not None and base not in row.bases):
        return
    if any(isinstance(each, pieces.RotationDaysPrice) for each in priced):
        moves.pin_start()
    tally = copy(moves)
    tally.price, tally.final_price = np.zeros(len(moves.gap)), np.zeros(len(moves.legs))
    tally.duty_prices, tally.ends_prices = [], []
    for each in priced:
        READERS[type(each)](each, tally)
    moves.duty_totals += [(amount, math.inf) for amount in tally.duty_prices]
    # What ending adds is left out, since walks are compared only if they end on one leg.
    for sign in [1] * (row.most < math.inf) + [-1] * (row.least > -math.inf and row.may_reward):
        moves.limit_rotation(sign * tally.price, 0, math.inf)


def _test(test: pieces.DutyTest, moves: Moves) -> Callable[[DutySpan], bool]:
    tables = test.duty_time_over, test.fdp_over, test.legs_over, test.last
    length, fdp, legs, ends = (moves.table(each).tolist() for each in tables)
    return lambda duty: bool(
        duty.length > length[duty.first]
        and duty.fdp > fdp[duty.first]
        and duty.legs > legs[duty.first]
        and ends[duty.last]
    )


READERS: dict[type, Callable[[Any, Moves], None]] = {
    pieces.AircraftChange: _aircraft_change,
    pieces.AtBases: _at_bases,
    pieces.ConnectionLimit: _connection_limit,
    pieces.ConnectionPrice: _pair_price,
    pieces.DayLimit: _day_limit,
    pieces.DutyCap: _duty_cap,
    pieces.DutyEndsPrice: _duty_ends_price,
    pieces.DutyPrice: _duty_price,
    pieces.DutyTimeLimit: _duty_time_limit,
    pieces.DutyTotalCap: _duty_total_cap,
    pieces.FdpLimit: _fdp_limit,
    pieces.ForbiddenRun: _forbidden_run,
    pieces.LayoverPrice: _layover_price,
    pieces.LegPrice: _leg_price,
    pieces.PayFormula: _pay_formula,
    pieces.PlanRow: _plan_row,
    pieces.RestAfter: _rest_after,
    pieces.RestLimit: _rest_limit,
    pieces.RestPrice: _pair_price,
    pieces.RotationCap: _rotation_cap,
    pieces.RotationDaysPrice: _rotation_days_price,
    pieces.RotationPrice: _rotation_price,
    pieces.TimeAwayLimit: _time_away_limit,
    pieces.TimePrice: _time_price,
}
