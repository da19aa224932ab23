"""The figures that add up over rotations, and how each is named and written."""

import math
from collections.abc import Sequence
from typing import Any, Literal, Self

from attrs import fields, frozen

from crewpair.core.errors import blame
from crewpair.core.result import figure
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rule_protocol import has
from crewpair.crew.model.timeline import TimedRotation


@frozen(kw_only=True)
class Totals:
    """Sums over some rotations.

    Attributes:
        rotations: How many there are.
        flights: Operated legs.
        deadheads: Ridden legs.
        aircraft_changes: Connections that change aircraft.
        duties: How many duties they have.
        duty_days: Calendar days from report to release, in base time.
        hotel_nights: Rests.
        block: Operated minutes.
        credit: Paid minutes.
        duty_time: Minutes on duty, from report to release.
        time_away: Minutes from each rotation's first report to its last release.
        cost: Their cost, without prices of the whole plan, such as staffing.
    """

    rotations: int = 0
    flights: int = 0
    deadheads: int = 0
    aircraft_changes: int = 0
    duties: int = 0
    duty_days: int = 0
    hotel_nights: int = 0
    block: int = 0
    credit: float = 0
    duty_time: int = 0
    time_away: int = 0
    cost: float = 0

    @classmethod
    def of(cls, problem: CrewProblem, rotation: TimedRotation, days: int) -> Self:
        """One rotation's figures.

        Args:
            problem: The schedule and its rules.
            rotation: A rotation with its times, as `lay_out` gives it.
            days: The number of its calendar days.
        """
        duties, legs = rotation.duties, rotation.legs
        deadheads = sum([leg.deadhead for leg in legs])
        return cls(
            rotations=1,
            flights=len(legs) - deadheads,
            deadheads=deadheads,
            aircraft_changes=sum([one.changes_aircraft(two) for one, two in rotation.connections]),
            duties=len(duties),
            duty_days=days,
            hotel_nights=len(duties) - 1,
            block=sum([duty.flying for duty in duties]),
            credit=problem.rules.credit.of_rotation(rotation),
            duty_time=sum([duty.length for duty in duties]),
            time_away=rotation.time_away,
            cost=_price(problem, rotation),
        )

    @classmethod
    def summed(cls, parts: Sequence[Self]) -> Self:
        """The figures of several together.

        Args:
            parts: The totals to add.
        """
        names = [field.name for field in fields(cls)]
        return cls(**{name: sum([getattr(part, name) for part in parts]) for name in names})

    @property
    def credit_over_block(self) -> float | None:
        """What is paid beyond the flying, as a share of it. None if nothing is flown."""
        return self.credit / self.block - 1 if self.block else None


def _price(problem: CrewProblem, rotation: TimedRotation) -> float:
    rules: Sequence[Any] = problem.rules.in_force
    with blame("a rule's price"):
        return math.fsum([rule.price(rotation) for rule in rules if has(rule, "price")])


@frozen
class Measure:
    """One of the figures in `Totals`.

    Attributes:
        key: Its attribute.
        label: Its name for people.
        unit: What its values are.
    """

    key: str
    label: str
    unit: Literal["number", "minutes", "share"] = "number"

    def of(self, totals: Totals) -> float | None:
        """Its value in these totals.

        Args:
            totals: Those of a rotation, a base or a plan.
        """
        value: float | None = getattr(totals, self.key)
        return value

    def text(self, value: float | None) -> str:
        """A value for people, such as 1,234 or 95h20 or 4.25%.

        Args:
            value: In the measure's unit.
        """
        if value is None:
            return "none"
        size = abs(value)
        if self.unit == "minutes":
            text = "{:,}h{:02}".format(*divmod(int(size + 0.5), 60))
        else:
            text = f"{size:.2%}" if self.unit == "share" else figure(size)
        return f"-{text}" if value < 0 and text != self.text(0) else text

    def change(self, before: float | None, after: float | None) -> str:
        """The difference with its sign, or nothing if it is too small to show.

        Args:
            before: The earlier value, in the measure's unit.
            after: The later one.
        """
        if before is None or after is None or (text := self.text(after - before)) == self.text(0):
            return ""
        return ("+" if after > before else "") + text.replace("%", " points")


MEASURES = (
    Measure("rotations", "Rotations"),
    Measure("flights", "Flights"),
    Measure("deadheads", "Deadheads"),
    Measure("aircraft_changes", "Aircraft changes"),
    Measure("duties", "Duties"),
    Measure("duty_days", "Duty days"),
    Measure("hotel_nights", "Hotel nights"),
    Measure("block", "Block", "minutes"),
    Measure("credit", "Credit", "minutes"),
    Measure("credit_over_block", "Credit over block", "share"),
    Measure("duty_time", "Duty time", "minutes"),
    Measure("time_away", "Time away", "minutes"),
    Measure("cost", "Cost of rotations"),
)
