"""Plans: which flights each crew takes, by name."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date
from itertools import compress
from typing import TYPE_CHECKING, Any

from attrs import field, frozen

from crewpair.core.errors import MalformedSolutionError
from crewpair.core.page import Page
from crewpair.core.registry import Registry
from crewpair.crew.model.flight import checked_code
from crewpair.crew.model.schedule import Schedule
from crewpair.display.tables import Library

if TYPE_CHECKING:
    from crewpair.crew.model.problem import CrewProblem

# A plan with more rotations gives only their number as its `repr`.
MOST_IN_REPR = 5


@frozen
class Leg:
    """A flight that a crew takes.

    Attributes:
        flight: The flight's name.
        deadhead: Whether the crew rides it as passengers, and does not operate it.
    """

    flight: str
    deadhead: bool = False

    def __attrs_post_init__(self) -> None:
        if type(self.flight) is not str:
            object.__setattr__(self, "flight", checked_code(self.flight, "A leg's flight"))
        if isinstance(self.deadhead, str):  # "no" would count as true.
            raise MalformedSolutionError(
                f"Leg {self.flight}: deadhead is text. Give True or False."
            )

    def __str__(self) -> str:
        return f"({self.flight})" if self.deadhead else str(self.flight)


def _tuple_of(kind: type, given: Any, wanted: str) -> tuple[Any, ...]:
    """Checked here, since a stray type would otherwise be blamed on the evaluator."""
    members = tuple(given) if hasattr(given, "__iter__") else (given,)
    for member in members:
        if not isinstance(member, kind):
            raise MalformedSolutionError(f"{wanted}, not of {type(member).__name__}.")
    return members


def _leg_tuple(legs: Iterable[Leg]) -> tuple[Leg, ...]:
    return _tuple_of(Leg, legs, 'A rotation takes a list of legs, such as [Leg("CP1")]')


@frozen
class Rotation:
    """A crew's legs, from its base and back: a pairing, or a trip.

    Attributes:
        base: The base's code.
        legs: The legs, in order.
    """

    base: str
    legs: tuple[Leg, ...] = field(converter=_leg_tuple)

    @property
    def operated(self) -> list[str]:
        """The flights that the crew operates, and does not ride."""
        return [leg.flight for leg in self.legs if not leg.deadhead]

    def __str__(self) -> str:
        return f"{self.base}: {' '.join(map(str, self.legs))}"


def rotation_tuple(rotations: Iterable[Rotation]) -> tuple[Rotation, ...]:
    return _tuple_of(Rotation, rotations, "Give a list of Rotation objects")


@frozen
class Reason:
    """Why a flight is uncovered.

    Attributes:
        text: The reason, for people.
        proved: Whether no legal plan covers the flight.
    """

    text: str
    proved: bool = False


@frozen
class Plan:
    """Which flights each crew takes. It holds names only: its problem has the times.

    Attributes:
        rotations: A rotation for each crew.
        reasons: Any that the solver can give for flights that it left uncovered, by name.
    """

    rotations: tuple[Rotation, ...] = field(default=(), converter=rotation_tuple)
    reasons: Mapping[str, Reason] = field(factory=dict, eq=False)

    def uncovered(self, schedule: Schedule) -> list[str]:
        """The required flights that no crew operates, in the schedule's order.

        Args:
            schedule: The flights that the plan is for.
        """
        operated = {
            leg.flight for rotation in self.rotations for leg in rotation.legs if not leg.deadhead
        }
        required = compress(schedule.names, schedule.required.tolist())
        return [name for name in required if name not in operated]

    def lacks(self, rotations: Iterable[Rotation]) -> list[Rotation]:
        """Those of the rotations that this plan does not hold.

        Args:
            rotations: Such as the locked ones.
        """
        return list((Counter(rotations) - Counter(self.rotations)).elements())

    def to_frame(
        self,
        problem: "CrewProblem",
        library: Library | None = None,
        *,
        start: date | str | None = None,
    ) -> Any:
        """A row a leg, with the columns of the plan's CSV.

        Times are UTC timestamps, and `deadhead` is true or false. In a repeating schedule a
        rotation's times run on past the end of the period.

        Args:
            problem: The problem whose flights the plan names.
            library: "pandas", "polars" or "pyarrow". By default pandas, or Polars without it.
            start: For a schedule that repeats or has no dates, the day on which its minute 0 falls.
                By default that is Monday 1 January 2001.
        """
        from crewpair.display.crew_tables import leg_table, problem_calendar

        return leg_table(problem, self, problem_calendar(problem, start)).to_frame(library)

    def rotations_frame(
        self,
        problem: "CrewProblem",
        library: Library | None = None,
        *,
        start: date | str | None = None,
    ) -> Any:
        """A row a rotation: its report and release in UTC, and its `Totals` in minutes.

        Args:
            problem: The problem whose flights the plan names.
            library: "pandas", "polars" or "pyarrow". By default pandas, or Polars without it.
            start: For a schedule that repeats or has no dates, the day on which its minute 0 falls.
                By default that is Monday 1 January 2001.
        """
        from crewpair.display.crew_tables import problem_calendar, rotation_table

        return rotation_table(problem, self, problem_calendar(problem, start)).to_frame(library)

    def uncovered_frame(
        self,
        problem: "CrewProblem",
        library: Library | None = None,
        *,
        start: date | str | None = None,
    ) -> Any:
        """A row for each required flight that has no crew, with its cause and reason.

        Args:
            problem: The problem whose flights the plan names.
            library: "pandas", "polars" or "pyarrow". By default pandas, or Polars without it.
            start: For a schedule that repeats or has no dates, the day on which its minute 0 falls.
                By default that is Monday 1 January 2001.
        """
        from crewpair.display.crew_tables import problem_calendar, uncovered_table

        return uncovered_table(problem, self, problem_calendar(problem, start)).to_frame(library)

    def draw(
        self, problem: "CrewProblem", *, height: int = 600, registry: Registry | None = None
    ) -> Page:
        """Judge the plan, and draw it as `Result.draw` does, with any broken rules marked.

        Args:
            problem: The problem whose flights the plan names.
            height: The height of the drawing in a notebook, in pixels.
            registry: The plugins to use. By default, the installed ones.
        """
        from crewpair.crew.io.formats import StoredPlan
        from crewpair.crew.io.stored_result import judge_stored_plan

        plugins = registry or Registry.discover()
        judged = judge_stored_plan(problem, StoredPlan(self), plugins)
        return judged.draw(height=height, registry=plugins)

    def _html_within(self, problem: "CrewProblem") -> str:
        """What a result shows of its solution."""
        from crewpair.display.crew_html import timed_plan_html

        return timed_plan_html(problem, self)

    def _repr_html_(self) -> str:
        from crewpair.display.crew_html import plan_html

        return plan_html(self)

    def __repr__(self) -> str:
        if len(self.rotations) > MOST_IN_REPR:
            return f"<Plan of {len(self.rotations):,} rotations>"
        return f"Plan(rotations={self.rotations!r})"

    def __str__(self) -> str:
        """A line a rotation, with deadheads in brackets."""
        return "\n".join(map(str, self.rotations))
