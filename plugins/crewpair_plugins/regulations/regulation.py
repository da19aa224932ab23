"""A regulation is a list of sections, each of them a small rule of its own."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

from attrs import evolve, frozen

from crewpair.crew import (
    Breach,
    FdpTable,
    Flight,
    Margin,
    Rules,
    TimedRotation,
    Timetable,
    hours_text,
)
from crewpair.crew.pieces import DutyTotalCap, Piece, TimeAwayLimit

HOUR = 60
NEEDS_AUGMENTED_CREW = "That needs an augmented crew or an extension, which is not modelled"


@frozen
class Regulation(ABC):
    """`margin` is kept clear of its FDP table. `min_rest` is the default for that limit."""

    name: ClassVar[str]
    min_rest: ClassVar[int] = 10 * HOUR
    margin: int = 0

    @classmethod
    def from_rules(cls, rules: Rules) -> Self:
        return cls(rules.fdp.margin)

    @abstractmethod
    def sections(self) -> Sequence[Any]:
        """Objects with `judge` and `compile`, and perhaps `excludes` and `margins`."""

    @cached_property
    def _sections(self) -> Sequence[Any]:
        return self.sections()

    def judge(self, rotation: TimedRotation) -> list[Breach]:
        return [breach for section in self._sections for breach in section.judge(rotation)]

    def compile(self, legs: Timetable) -> list[Piece]:
        return [piece for section in self._sections for piece in section.compile(legs)]

    def margins(self, rotation: TimedRotation) -> Iterator[Margin]:
        for section in self._sections:
            if hasattr(section, "margins"):
                yield from section.margins(rotation)

    def excludes(self, flight: Flight) -> str | None:
        for section in self._sections:
            if hasattr(section, "excludes") and (cause := section.excludes(flight)):
                return f"{cause}. {NEEDS_AUGMENTED_CREW}"
        return None


class UnaugmentedFdp(FdpTable):
    """A regulator's FDP table, which says so when no planning could shorten the duty."""

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        for breach in super().judge(rotation):
            alone = any(
                len(each.legs) == 1 and each.fdp == breach.value for each in rotation.duties
            )
            yield explain_long_haul(breach) if alone else breach


def explain_long_haul(breach: Breach) -> Breach:
    return evolve(breach, message=f"{breach.message}. {NEEDS_AUGMENTED_CREW}")


@frozen
class WeeklyLimits:
    """The limits over seven days, applied to one rotation: on duty or FDP, and on time away.

    The weekly rest is taken at home, so a rotation must leave room for it. `sources` are the
    two limits' sections.
    """

    measure: Literal["duty_time", "fdp"]
    most: int
    most_away: int
    sources: tuple[str, str]

    def _amounts(self, rotation: TimedRotation) -> list[tuple[int, int, str, str]]:
        """For each limit: the minutes used, the most allowed, of what, and the section."""
        of_fdp = self.measure == "fdp"
        total = sum(duty.fdp if of_fdp else duty.length for duty in rotation.duties)
        return [
            (total, self.most, "of FDP" if of_fdp else "of duty", self.sources[0]),
            (rotation.time_away, self.most_away, "away", self.sources[1]),
        ]

    def margins(self, rotation: TimedRotation) -> Iterator[Margin]:
        for used, most, what, source in self._amounts(rotation):
            yield Margin(f"Hours {what}, {source}", used, most)

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        for used, most, what, source in self._amounts(rotation):
            if used > most:
                message = f"{hours_text(used)} {what}; a rotation may have {hours_text(most)}"
                yield Breach(f"{message} ({source})", used, most)

    def compile(self, legs: Timetable) -> list[Piece]:
        return [DutyTotalCap(self.measure, self.most), TimeAwayLimit(self.most_away)]
