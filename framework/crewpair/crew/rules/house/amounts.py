"""What a house rule counts, as pieces that charge a weight for each such thing."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
from attrs import frozen

import crewpair.crew.pieces as pieces
from crewpair.core.durations import DAY
from crewpair.crew.model.conditions import Between
from crewpair.crew.model.house import HouseRule
from crewpair.crew.model.schedule import Integers
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces import Piece
from crewpair.crew.rules.house.things import NIGHT_ENDS, PILOTS, nights_in


@frozen(slots=False)
class Amounts:
    """It reads a clock only if the rule does, so that no other rule needs the airports' zones."""

    rule: HouseRule
    legs: Timetable

    def piece(self, weight: float, day: int | None = None) -> Piece:
        """For the things of every base: on one day, or on all. The weight may be `FORBIDDEN`."""
        match self.rule.count:
            case "legs":
                return pieces.LegPrice(np.where(self._picks(""), weight, 0.0))
            case "connections":
                return pieces.ConnectionPrice(_weighted(self._connections(), weight))
            case "rests" | "nights":
                return pieces.RestPrice(_weighted(self._rests(day), weight))
            case "duties":
                return self._of_duties(weight)
        return self._of_rotations(weight, day)

    @cached_property
    def _tests(self) -> dict[str, Any]:
        return dict(self.rule.conditions)

    def _fact(self, name: str, test: Callable[[Any], Any]) -> Any:
        """Whether each leg passes a test of one of its facts."""
        legs = self.legs
        if name in ("origin", "destination"):
            return legs.by_airport(test).astype(np.bool_)[getattr(legs, name)]
        values: dict[str, Callable[[], Any]] = {
            "deadhead": lambda: legs.deadhead,
            "minutes": lambda: legs.duration,
            "pilots": lambda: PILOTS,
            "departs": lambda: legs.local(legs.departure, legs.origin),
            "arrives": lambda: legs.local(legs.arrival, legs.destination),
            "report": lambda: legs.local(legs.report, legs.origin),
        }
        return test(values[name]())

    def _picks(self, end: str, **others: str) -> Any:
        """The legs that meet the conditions under `end`, and on the facts that `others` name."""
        picked = np.ones(len(self.legs), np.bool_)
        for key, test in self._tests.items():
            above, _, name = key.rpartition(".")
            if above == end or key in others:
                picked &= self._fact(others.get(key, name), test)
        return picked

    @cached_property
    def _ends(self) -> tuple[Any, Any]:
        """The legs that a gap may lie between, or that a duty or rotation may begin and end on."""
        if self.rule.count in ("connections", "rests", "nights"):
            return self._picks("inbound"), self._picks("outbound", airport="origin")
        return self._picks("first", report="report"), self._picks("last")

    def _gap(self, inbound: Integers, outbound: Integers) -> Any:
        """From arrival to departure. A timetable may hold a repeating schedule's first period."""
        legs, period = self.legs, self.legs.problem.rules.period
        gap, least = legs.departure[outbound] - legs.arrival[inbound], legs.min_connection
        return (gap - least[inbound]) % period + least[inbound] if period else gap

    def _connections(self) -> Callable[[Integers, Integers], Any]:
        (before, after), tests = self._ends, self._tests

        def count(inbound: Integers, outbound: Integers) -> Any:
            counts = before[inbound] & after[outbound]
            if "minutes" in tests:
                counts &= tests["minutes"](self._gap(inbound, outbound))
            if "change" in tests:
                counts &= tests["change"](self.legs.changes_aircraft(inbound, outbound))
            return counts

        return count

    @cached_property
    def _first_nights(self) -> Integers:
        return (self.legs.local(self.legs.release, self.legs.destination) - NIGHT_ENDS) // DAY

    def _rests(self, day: int | None) -> Callable[[Integers, Integers], Any]:
        legs, (before, after) = self.legs, self._ends
        briefing, debriefing = legs.departure - legs.report, legs.release - legs.arrival
        first_nights = None if day is None else self._first_nights

        def count(inbound: Integers, outbound: Integers) -> Any:
            minutes = self._gap(inbound, outbound) - debriefing[inbound] - briefing[outbound]
            counts = before[inbound] & after[outbound]
            if "minutes" in self._tests:
                counts &= self._tests["minutes"](minutes)
            if day is not None and first_nights is not None:
                night = day - first_nights[inbound]
                return counts & (night >= 0) & (night < nights_in(minutes))
            return counts * nights_in(minutes) if self.rule.count == "nights" else counts

        return count

    def _of_duties(self, weight: float) -> Piece:
        first, last = self._ends
        minutes, legs = (self._tests.get(key, Between()).least for key in ("minutes", "legs"))
        test = pieces.DutyTest(duty_time_over=minutes - 1, legs_over=legs - 1, last=last)
        is_tested = minutes or legs or not last.all()
        return pieces.DutyPrice(
            first=np.where(first, weight, 0.0), when=test if is_tested else None
        )

    def _of_rotations(self, weight: float, day: int | None) -> Piece:
        (first, last), lengths = self._ends, self._tests.get("days")
        prices = weight if first.all() else np.where(first, weight, 0.0)
        if self.rule.count == "rotations" and lengths is None and last.all() and day is None:
            return pieces.RotationPrice(first=prices)
        times = partial(_times, self.rule.count == "days", lengths or Between(), day)
        return pieces.RotationDaysPrice(times, first=prices, last=True if last.all() else last)


def _times(counts_days: bool, lengths: Between, day: int | None, first: Any, days: Any) -> Any:
    """How often a rotation counts, from its first day and its number of days."""
    counted = days if counts_days else 1
    if day is not None:
        counted = (first <= day) & (day < first + counted)
    return lengths(days) * counted


def _weighted(
    count: Callable[[Integers, Integers], Any], weight: float
) -> Callable[[Integers, Integers], Any]:
    def price(inbound: Integers, outbound: Integers) -> Any:
        counts = count(inbound, outbound)
        return np.where(counts > 0, weight, 0.0) * np.maximum(counts, 1)

    return price
