"""What a rule is, whether it is built in or comes from a plugin."""

from collections.abc import Iterable
from typing import ClassVar, Literal, Protocol

from attrs import frozen

from crewpair.core.hooks import KINDS, Kind
from crewpair.crew.model.timeline import TimedRotation


@frozen
class Breach:
    """How a rotation breaks a `CrewRule`.

    Attributes:
        message: What is wrong, for people.
        value: What the rotation has, in the rule's unit: minutes, for a time.
        limit: What the rule allows, in the same unit.
    """

    message: str
    value: float | None = None
    limit: float | None = None


@frozen
class Margin:
    """How near a rotation comes to a limit.

    Attributes:
        label: The limit's name, for people.
        value: What the rotation has, in `unit`.
        limit: The most that is allowed, or with `least`, the least.
        duty: The duty's number, from 1, or None for a limit on the whole rotation. A rest belongs
            to the duty before it.
        unit: What the value and the limit are.
        least: Whether it is a lower limit.
    """

    label: str
    value: float
    limit: float
    duty: int | None = None
    unit: Literal["minutes", "count", "degrees"] = "minutes"
    least: bool = False

    @property
    def spare(self) -> float:
        """What is left before the limit is broken. It is negative once that has happened."""
        return self.value - self.limit if self.least else self.limit - self.value


class CrewRule(Protocol):
    """A rule or a cost. A plugin's is switched on by a `[rules.NAME]` table of its options.

    `judge` is the definition. These members are optional:

    - `price(rotation)`: what it adds to a rotation's cost, never less than nothing.
    - `compile(legs)`: the same rule and price as `pieces`, for a `Timetable`. Solvers then search
      with it, and their bounds count it.
    - `price_plan(rotations)`: a price that depends on several rotations together. Solvers that
      take "plan rows" honour it if `compile` states it as `PlanRow`s. Others must name the rule.
    - `excludes(flight)`: why no legal rotation can operate this flight, if that is plain.
    - `margins(rotation)`: a `Margin` for each of its limits, for reports to show.
    - `from_rules(rules)`, a class method: the rule as a key of `Rules` sets it, or None if it is
      off. Its name is then that key, such as "limits.max_legs" or "regulation.easa".
    """

    name: ClassVar[str]

    def judge(self, rotation: TimedRotation) -> Breach | Iterable[Breach] | None:
        """How a rotation breaks the rule, or None if it keeps it.

        Args:
            rotation: A rotation with its times, as `lay_out` gives it.
        """


KINDS["rule"] = Kind(("judge",), takes_options=True)


def has(rule: object, method: str) -> bool:
    """Whether a rule has an optional method. It may use the same name for an option."""
    return callable(getattr(rule, method, None))
