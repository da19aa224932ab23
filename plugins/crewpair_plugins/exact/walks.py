"""Partial rotations from one base: how they grow, end and compare."""

import math
from collections.abc import Hashable, Iterator
from operator import add, le
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewpair.crew import pieces
from crewpair.crew.pieces import FORBIDDEN
from crewpair_plugins.exact.compiled_rules import CompiledRules
from crewpair_plugins.exact.moves import DutySpan, Moves, Resource
from crewpair_plugins.exact.network import Network
from crewpair_plugins.exact.readers import READERS

START = -1
Amounts = tuple[float, ...]


class Move(NamedTuple):
    """One entry of `Moves`. `rest` is its length, or None within a duty."""

    leg: int
    flight_bit: int
    operated_legs: int
    rest: int | None
    duty_time: int
    price: float
    of_rotation: Amounts
    of_duty: Amounts


class Past(NamedTuple):
    """What finished duties leave behind: their credit, unless that is paid for already; their
    totals; and for each forbidden run, a bit for each number of its tests that they have met."""

    credit: float
    totals: Amounts
    runs: tuple[int, ...]


class Walk(NamedTuple):
    """The start of a rotation, held as its last leg and the walk before that.

    `operated` and `ridden` have a bit for each flight. `duty` is the one under way, up to its last
    landing, if any piece looks at whole duties. `cost` leaves out what that duty has yet to pay.
    """

    before: "Walk | None"
    leg: int
    operated: int
    ridden: int
    cost: float
    of_rotation: Amounts
    of_duty: Amounts
    duty: DutySpan | None
    past: Past


class Walker:
    """Applies the pieces to the walks from one base."""

    def __init__(self, rules: CompiledRules, network: Network, base: int) -> None:
        self._moves = moves = Moves(rules.legs, rules.cycle, network, base)
        for piece in rules.pieces:
            READERS[type(piece)](piece, moves)
        moves.forbid(_needless_at_base(rules, moves))
        moves.forbid(np.isinf(moves.still_needed(np.zeros(len(moves.gap)), 0))[moves.after])
        self._pay = pay = moves.pay
        self._keeps_credit = bool(pay and (pay.floors or moves.counts_credit))
        self._reads_duties = bool(
            any((moves.duty_prices, moves.least_rests, moves.duty_totals, moves.runs))
            or (pay and pay.duty_rig)
        )
        # For each leg, the most that a walk may have used of each resource: if it is to get home,
        # if it is to end there, and the same for its duty.
        size, whole = len(moves.legs), moves.of_rotation
        self._room = _rows([_room_to_get_home(each, moves) for each in whole], size)
        self._final_room = _rows([each.most - each.closing for each in whole], size)
        self._duty_room = tuple(each.most for each in moves.of_duty)
        self._final_duty_room = _rows([each.most - each.closing for each in moves.of_duty], size)
        self._debriefing, self._final_price = moves.debriefing.tolist(), moves.final_price.tolist()
        self._longest_fdp = moves.longest_fdp.tolist()
        self.at_home: list[bool] = moves.at_home.tolist()
        usable = np.flatnonzero(moves.price < FORBIDDEN)
        source = np.where(moves.starts, START, moves.before)[usable]
        order = np.argsort(source, kind="stable")
        self._usable, self._source = usable[order], source[order]
        self._onward: dict[int, list[Move]] = {}

    def start(self) -> Walk:
        """The walk with no legs."""
        moves = self._moves
        past = Past(0.0, (0,) * len(moves.duty_totals), (0,) * len(moves.runs))
        return Walk(None, START, 0, 0, 0.0, (0,) * len(moves.of_rotation), (), None, past)

    def onward(self, leg: int) -> list[Move]:
        if leg not in self._onward:
            moves, legs = self._moves, self._moves.legs
            first, last = np.searchsorted(self._source, [leg, leg + 1])
            chosen = self._usable[first:last]
            after = moves.after[chosen]
            gaps = zip(moves.connects[chosen], moves.off_duty[chosen].tolist(), strict=True)
            self._onward[leg] = list(
                map(
                    Move,
                    after.tolist(),
                    [1 << flight for flight in legs.flight[after].tolist()],
                    legs.operated[after].tolist(),
                    [None if connects else rest for connects, rest in gaps],
                    moves.duty_time[chosen].tolist(),
                    moves.price[chosen].tolist(),
                    _rows([each.step[chosen] for each in moves.of_rotation], len(chosen)),
                    _rows([each.step[chosen] for each in moves.of_duty], len(chosen)),
                )
            )
        return self._onward[leg]

    def extensions(self, walk: Walk, tracked: int, watched: int) -> Iterator[Walk]:
        """The walks with one more leg that no piece rules out. Only tracked flights are noted as
        operated, and only watched ones as ridden."""
        ended = self._end_duty(walk) if walk.before else (0.0, -math.inf, walk.past)
        for leg, bit, legs, rest, minutes, price, of_rotation, of_duty in self.onward(walk.leg):
            if legs and walk.operated & bit:
                continue
            used = tuple(map(add, walk.of_rotation, of_rotation))
            if not all(map(le, used, self._room[leg])):
                continue
            cost, past, duty = walk.cost + price, walk.past, walk.duty
            if rest is None:
                of_duty = tuple(map(add, walk.of_duty, of_duty))
            elif ended and rest >= ended[1]:
                cost, past, duty = cost + ended[0], ended[2], None
            else:
                continue
            if not all(map(le, of_duty, self._duty_room)):
                continue
            if self._reads_duties:
                first, _, length, fdp, count = duty or (leg, leg, 0, 0, 0)
                length += minutes
                if legs and length > self._longest_fdp[first]:
                    continue
                duty = DutySpan(first, leg, length, length if legs else fdp, count + legs)
            operated = walk.operated | bit & tracked if legs else walk.operated
            ridden = walk.ridden if legs else walk.ridden | bit & watched
            yield Walk(walk, leg, operated, ridden, cost, used, of_duty, duty, past)

    def finish(self, walk: Walk) -> tuple[float, float]:
        """The cost of a walk that ends at its base, which may be `FORBIDDEN`; and its credit, if
        a row counts that."""
        ended = self._end_duty(walk)
        if not ended or not all(map(le, walk.of_rotation, self._final_room[walk.leg])):
            return FORBIDDEN, 0.0
        cost, credit = walk.cost + ended[0] + self._final_price[walk.leg], ended[2].credit
        for price in self._moves.ends_prices:
            cost += price(walk.of_rotation, walk.leg)
        if self._pay:
            credit = max(
                [credit, *(floor(walk.of_rotation, walk.leg) for floor in self._pay.floors)]
            )
            cost += self._pay.price * credit
        return cost, credit if self._moves.counts_credit else 0.0

    def standing(self, walk: Walk) -> tuple[Hashable, Amounts]:
        """What another walk must share with this one to be compared, and figures in which less is
        never worse."""
        figures = (walk.cost, *walk.of_rotation, *walk.of_duty)
        if self._keeps_credit:
            figures += (walk.past.credit,)
        if not (duty := walk.duty):
            return (walk.leg, walk.operated), figures
        length = None if self._moves.shorter_is_better else duty.length
        shared = walk.leg, walk.operated, duty.first, duty.legs, length, walk.past.runs
        return shared, (*figures, duty.length, duty.fdp, duty.length - duty.fdp, *walk.past.totals)

    def _end_duty(self, walk: Walk) -> tuple[float, float, Past] | None:
        """The price of ending the duty here, the rest that must follow, and what it leaves behind.
        None if it may not end here."""
        if not all(map(le, walk.of_duty, self._final_duty_room[walk.leg])):
            return None
        moves, pay, past, price, rest = self._moves, self._pay, walk.past, 0.0, 0
        credit = max(walk.of_duty[pay.position], pay.guarantee) if pay else 0.0
        if walk.duty:
            duty = walk.duty._replace(length=walk.duty.length + self._debriefing[walk.leg])
            price = sum([each(duty) for each in moves.duty_prices])
            rest = max([each(duty) for each in moves.least_rests], default=0)
            if price == FORBIDDEN or not (later := self._remember(past, duty)):
                return None
            past = later
            if pay and pay.duty_rig:
                credit = max(credit, pay.duty_rig(duty))
        if self._keeps_credit:
            return price, rest, past._replace(credit=past.credit + credit)
        return price + (pay.price * credit if pay else 0.0), rest, past

    def _remember(self, past: Past, duty: DutySpan) -> Past | None:
        """None if the duty takes a total over its cap, or completes a forbidden run."""
        totals, runs = [], []
        for so_far, (amount, most) in zip(past.totals, self._moves.duty_totals, strict=True):
            totals.append(so_far + amount(duty))
            if totals[-1] > most:
                return None
        for met, (tests, fdps_only) in zip(past.runs, self._moves.runs, strict=True):
            picked = sum(test(duty) << step for step, test in enumerate(tests))
            runs.append(met if fdps_only and not duty.fdp else (met << 1 | 1) & picked)
            if runs[-1] >> len(tests) - 1:
                return None
        return Past(past.credit, tuple(totals), tuple(runs))


def _needless_at_base(rules: CompiledRules, moves: Moves) -> NDArray[np.bool_]:
    """The moves through the base that cannot beat ending there and sending out another crew."""
    # That crew would start in the first period, which matters if the clocks differ by period.
    if not rules.allow_shortcuts or rules.cycle > 1:
        return np.zeros(len(moves.gap), np.bool_)
    # `TimePrice.cut` must assume the shortest gap. Here each gap is known.
    cuts = [each.cut(rules.legs) for each in rules.pieces if type(each) is not pieces.TimePrice]
    rate = sum(each.away + each.waiting for each in rules.of_kind(pieces.TimePrice))
    at_rest, on_duty = sum(cut.at_rest for cut in cuts), sum(cut.on_duty for cut in cuts)
    # For the pieces read here, `on_duty` holds however many duties a rotation has.
    if moves.briefing.any() or moves.debriefing.any():
        on_duty = math.inf
    rise = np.where(moves.rests, at_rest, on_duty)
    return np.asarray(~moves.starts & moves.at_home[moves.before] & (rise <= rate * moves.off_duty))


def _room_to_get_home(resource: Resource, moves: Moves) -> NDArray[np.float64]:
    if math.isinf(resource.most):
        return np.full(len(moves.legs), math.inf)
    return resource.most - moves.still_needed(resource.step, resource.closing)


def _rows(columns: list[NDArray[np.float64]], size: int) -> list[Amounts]:
    return list(zip(*(each.tolist() for each in columns), strict=True)) if columns else [()] * size
