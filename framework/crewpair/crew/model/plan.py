"""Plans: which flights each crew takes, by name."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date
from itertools import compress
from typing import Any, cast

from attrs import field, frozen

from crewpair.core.page import Page
from crewpair.core.registry import Registry
from crewpair.core.views import Library, Shown
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rotation import Rotation, rotation_tuple
from crewpair.crew.model.schedule import Schedule

# A plan with more rotations gives only their number as its `repr`.
MOST_IN_REPR = 5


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
class Finding:
    """What a solver has found out about a range across the plan.

    Attributes:
        saving: About what one more unit of room would save: the size of its dual.
        unmeetable: Whether it is proved that no legal plan that covers as many flights meets it.
    """

    saving: float = 0.0
    unmeetable: bool = False


@frozen
class Plan(Shown):
    """Which flights each crew takes. It holds names only: its problem has the times.

    Attributes:
        rotations: A rotation for each crew.
        reasons: Any that the solver can give for flights that it left uncovered, by name.
        findings: Any that it has about ranges, by names such as "staffing.JFK", "house.crews" and
            "house.crews on 2027-05-01".
    """

    rotations: tuple[Rotation, ...] = field(default=(), converter=rotation_tuple)
    reasons: Mapping[str, Reason] = field(factory=dict, eq=False)
    findings: Mapping[str, Finding] = field(factory=dict, eq=False, kw_only=True)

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
        problem: CrewProblem,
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
        return self._view("leg frame", problem, library, start)

    def rotations_frame(
        self,
        problem: CrewProblem,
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
        return self._view("rotation frame", problem, library, start)

    def uncovered_frame(
        self,
        problem: CrewProblem,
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
        return self._view("uncovered frame", problem, library, start)

    def draw(
        self, problem: CrewProblem, *, height: int = 600, registry: Registry | None = None
    ) -> Page:
        """Judge the plan, and draw it as `Result.draw` does, with any broken rules marked.

        Args:
            problem: The problem whose flights the plan names.
            height: The height of the drawing in a notebook, in pixels.
            registry: The plugins to use. By default, the installed ones.
        """
        return cast(Page, self._view("drawing", problem, height, registry))

    def __repr__(self) -> str:
        if len(self.rotations) > MOST_IN_REPR:
            return f"<Plan of {len(self.rotations):,} rotations>"
        return f"Plan(rotations={self.rotations!r})"

    def __str__(self) -> str:
        """A line a rotation, with deadheads in brackets."""
        return "\n".join(map(str, self.rotations))
