"""The rules in force as pieces, and the shortcuts that they allow."""

import math
from collections import defaultdict
from typing import TypeVar

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike

from crewpair import DeclinedError
from crewpair.crew import CrewProblem, Timetable, compile_rows, compile_rule, pieces
from crewpair.crew.pieces import Piece, PlanRow
from crewpair_plugins.exact.moves import DAY
from crewpair_plugins.exact.network import Integers
from crewpair_plugins.exact.readers import READERS

P = TypeVar("P", bound=Piece)


@frozen(eq=False)
class CompiledRules:
    """The `pieces` that `exact` can read. If `complete`, they say all that the rules do.

    `legs` holds `cycle` periods of a repeating schedule: after those, every table repeats.
    `rows` has every row across the plan, even one that is not among the pieces.
    """

    legs: Timetable
    cycle: int
    pieces: list[Piece]
    complete: bool
    rows: list[PlanRow]

    def of_kind(self, kind: type[P]) -> list[P]:
        return [piece for piece in self.pieces if isinstance(piece, kind)]

    def has(self, *kinds: type[Piece]) -> bool:
        return any(isinstance(piece, kinds) for piece in self.pieces)

    @property
    def reads_days(self) -> bool:
        """Whether a limit, a price or a row depends on a rotation's calendar days."""
        every = [*self.pieces, *(each for row in self.rows for each in row.amount)]
        return any(isinstance(each, pieces.DayLimit | pieces.RotationDaysPrice) for each in every)

    @property
    def waste_pays(self) -> bool:
        """Whether a minute of credit can save more than it costs, by filling rows."""
        saved: dict[str, float] = defaultdict(float)
        for row in (row for row in self.rows if row.least > 0 or row.may_reward):
            for base in row.bases or self.legs.problem.rules.bases:
                saved[base] += row.price * row.amount.count(pieces.CreditAmount())
        price = sum(formula.price for formula in self.of_kind(pieces.PayFormula))
        return any(each > price for each in saved.values())

    @property
    def counts_only_credit(self) -> bool:
        """Whether the rows can tell rotations apart only by their base and their credit."""
        is_read = len(self.rows) == len(self.of_kind(PlanRow))
        return is_read and not any(
            isinstance(each, Piece) for row in self.rows for each in row.amount
        )

    @property
    def allow_shortcuts(self) -> bool:
        """Whether a walk that has used, cost and earned less is sure to be the better."""
        return self.complete and not self.waste_pays

    @property
    def endless(self) -> bool:
        """Whether crews could ride round for ever, with no walk ever dropped for another."""
        rules = self.legs.problem.rules
        if self.allow_shortcuts or not (rules.period and rules.deadheads):
            return False
        totals = [cap.measure for cap in self.of_kind(pieces.DutyTotalCap)]
        few_duties = rules.min_rest is None or "duties" in totals
        return not (
            self.has(pieces.TimeAwayLimit, pieces.DayLimit)
            or "duty_time" in totals
            or (few_duties and self.has(pieces.DutyTimeLimit))
            or any(
                np.broadcast_to(cap.amount, len(self.legs))[self.legs.deadhead].all()
                for cap in self.of_kind(pieces.RotationCap)
            )
        )


class _WatchedTimetable(Timetable):
    """Notes whether any rule reads a clock."""

    clock_was_read = False

    def local(self, moments: ArrayLike, airports: ArrayLike) -> Integers:
        self.clock_was_read = True
        return super().local(moments, airports)


def compile_rules(problem: CrewProblem, most_flights: int) -> CompiledRules:
    """Declines if the clocks repeat only after more than `most_flights` departures."""
    legs, period = _WatchedTimetable(problem), problem.rules.period
    compiled = _compile(legs, 1)
    # These pieces leave it to the solver to read the clock.
    by_clock = compiled.reads_days or any(
        formula.night or formula.daily_guarantee for formula in compiled.of_kind(pieces.PayFormula)
    )
    if not period or not period % DAY or not (legs.clock_was_read or by_clock):
        return compiled
    cycle = math.lcm(period, DAY) // period
    if cycle * problem.size > most_flights:
        raise DeclinedError(
            f"its times of day repeat only after {cycle * problem.size:,} flights, and the option "
            f"max_connections is {most_flights:,}"
        )
    departures = problem.schedule.departure + period * np.arange(cycle)[:, None]
    flights = np.tile(np.arange(problem.size), cycle)
    return _compile(Timetable(problem, flights, departures.ravel()), cycle)


def _compile(legs: Timetable, cycle: int) -> CompiledRules:
    rules = legs.problem.rules
    known: list[Piece] = []
    rows: list[PlanRow] = []
    complete = True
    for rule in rules.in_force:
        is_plugin = any(rule is other for other in rules.custom)
        # Nothing says that a plugin's tables are the same from one period to the next, or that
        # its functions of two legs allow for a gap that runs over the period's end.
        compiled = None if is_plugin and rules.period else compile_rule(rule, legs)
        readable = [each for each in compiled or () if _is_readable(each, is_plugin)]
        complete &= compiled is not None and len(readable) == len(compiled)
        known += readable
        rows += compile_rows(rule, legs)
    known = [each.row if isinstance(each, pieces.CreditRange) else each for each in known]
    if not any(pieces.CreditAmount() in row.amount for row in rows):
        known = [each for each in known if not isinstance(each, pieces.PayFormula) or each.price]
    return CompiledRules(legs, cycle, known, complete, rows)


def _is_readable(piece: Piece, from_plugin: bool) -> bool:
    """A subclass may mean something else, so only the very classes count."""
    if from_plugin and isinstance(piece, pieces.PayFormula):
        return False
    return type(piece) in (*READERS, pieces.CreditRange)
