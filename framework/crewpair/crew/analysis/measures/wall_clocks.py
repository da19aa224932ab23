"""Local times for people to read."""

from functools import cached_property

from attrs import evolve

from crewpair.core.durations import DAY
from crewpair.core.errors import InputError
from crewpair.crew.model.clocks import Clocks
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.timeline import TimedRotation


class WallClocks:
    """A problem's clocks, except that an airport with no usable zone keeps the schedule's own.

    A rule that reads a clock must refuse such an airport, but a plan can be shown without it.

    Args:
        problem: The schedule and its rules.
    """

    def __init__(self, problem: CrewProblem) -> None:
        self._problem, self._clocks = problem, problem.clocks
        self._latest = int(problem.schedule.arrival.max(initial=0))
        self._zones: dict[str, str | None] = {}

    def zone(self, airport: str) -> str | None:
        """The name of the airport's zone, or None if it keeps the schedule's clock.

        Args:
            airport: The airport's code.
        """
        if airport not in self._zones:
            try:
                # Times in whole minutes may lie beyond any calendar.
                self._clocks.local(self._latest, airport)
                self._zones[airport] = str(self._clocks.zone(airport))
            except (InputError, OverflowError):
                self._zones[airport] = None
        return self._zones[airport]

    def local(self, moment: int, airport: str) -> int:
        """A moment on the airport's clock.

        Args:
            moment: In the schedule's minutes, which are UTC.
            airport: The airport's code.
        """
        return self._clocks.local(moment, airport) if self.zone(airport) else moment

    def on(self, rotation: TimedRotation) -> TimedRotation:
        """The same rotation, which reads these clocks.

        Args:
            rotation: A rotation with its times, as `lay_out` gives it.
        """
        return evolve(rotation, clocks=self._everywhere)

    @cached_property
    def _everywhere(self) -> Clocks:
        airports, rules = self._problem.schedule.airports, self._problem.rules
        unknown = {code: "+00:00" for code in airports if not self.zone(code)}
        return Clocks({**rules.zones, **unknown}, dated=self._clocks.dated)

    def days(self, rotation: TimedRotation) -> range:
        """The rotation's calendar days at its base, as the rules count them.

        Args:
            rotation: A rotation with its times, as `lay_out` gives it.
        """
        if not self.zone(rotation.base):
            rotation = evolve(rotation, clocks=Clocks({rotation.base: "+00:00"}, dated=False))
        first = rotation.base_time(rotation.duties[0].report) // DAY
        return range(first, first + rotation.days)
