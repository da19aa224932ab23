"""A rotation laid out in time, and split into duties: what a rule judges."""

from itertools import pairwise

from attrs import field, frozen

from crewpair.core.durations import DAY
from crewpair.crew.model.clocks import Clocks
from crewpair.crew.model.schedule import Flight


@frozen
class TimedLeg:
    """A leg as flown. In a repeating schedule its times run on past the end of the period.

    Attributes:
        flight: The flight.
        start: Its departure, in the schedule's minutes.
        end: Its arrival, in the schedule's minutes.
        deadhead: Whether the crew rides it.
    """

    flight: Flight
    start: int
    end: int
    deadhead: bool

    def __repr__(self) -> str:
        shown = type(self.flight.departure)  # As times, if the schedule has dates.
        times = f"start={shown(self.start)!r}, end={shown(self.end)!r}"
        return f"TimedLeg(flight={self.flight!r}, {times}, deadhead={self.deadhead})"

    def changes_aircraft(self, following: "TimedLeg") -> bool:
        """Whether going on to that leg is a change of aircraft. An unknown aircraft always is.

        Args:
            following: The next leg.
        """
        return not self.flight.aircraft or self.flight.aircraft != following.flight.aircraft


@frozen
class Duty:
    """The legs between two rests. Its moments are in the schedule's minutes.

    Attributes:
        legs: The legs, in order.
        briefing: Minutes on duty before the first.
        debriefing: Minutes on duty after the last.
        flying: Its operated minutes.
        riding: Its deadhead minutes.
    """

    legs: tuple[TimedLeg, ...]
    briefing: int = 0
    debriefing: int = 0
    flying: int = field(init=False, eq=False, repr=False)
    riding: int = field(init=False, eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        # Several rules read these, and each pass over a large plan's legs is slow.
        flying = riding = 0
        for leg in self.legs:
            if leg.deadhead:
                riding += leg.end - leg.start
            else:
                flying += leg.end - leg.start
        object.__setattr__(self, "flying", flying)
        object.__setattr__(self, "riding", riding)

    @property
    def start(self) -> int:
        """The first departure."""
        return self.legs[0].start

    @property
    def end(self) -> int:
        """The last arrival."""
        return self.legs[-1].end

    @property
    def report(self) -> int:
        """When it starts: the first departure, less the briefing."""
        return self.legs[0].start - self.briefing

    @property
    def release(self) -> int:
        """When it ends: the last arrival, plus the debriefing."""
        return self.legs[-1].end + self.debriefing

    @property
    def length(self) -> int:
        """The duty time: minutes from report to release."""
        return self.release - self.report

    @property
    def fdp(self) -> int:
        """The flight duty period: minutes from report to the last operated arrival, or else 0."""
        return next((leg.end - self.report for leg in self.legs[::-1] if not leg.deadhead), 0)

    @property
    def operated(self) -> int:
        """Operated legs."""
        return sum([leg.flight.legs for leg in self.legs if not leg.deadhead])

    @property
    def origin(self) -> str:
        """The code of the airport where it starts."""
        return self.legs[0].flight.origin

    @property
    def destination(self) -> str:
        """The code of the airport where it ends."""
        return self.legs[-1].flight.destination


@frozen
class TimedRotation:
    """What a crew rule judges. Its moments are in the schedule's minutes.

    Attributes:
        base: The base's code.
        duties: The duties, in order.
        clocks: The airports' local times.
        day_ends: The time of day, in minutes, before which a release adds no day.
    """

    base: str
    duties: tuple[Duty, ...]
    clocks: Clocks = field(factory=Clocks, eq=False, repr=False)
    day_ends: int = 0

    @property
    def legs(self) -> list[TimedLeg]:
        """Every leg, in order."""
        return [leg for duty in self.duties for leg in duty.legs]

    @property
    def connections(self) -> list[tuple[TimedLeg, TimedLeg]]:
        """The two legs on either side of each gap within a duty."""
        return [pair for duty in self.duties for pair in pairwise(duty.legs)]

    @property
    def rests(self) -> list[tuple[Duty, Duty]]:
        """The two duties on either side of each rest."""
        return list(pairwise(self.duties))

    @property
    def start(self) -> int:
        """The first departure."""
        return self.duties[0].start

    @property
    def end(self) -> int:
        """The last arrival."""
        return self.duties[-1].end

    @property
    def time_away(self) -> int:
        """Minutes from the first report to the last release."""
        first, last = self.duties[0], self.duties[-1]
        return last.legs[-1].end + last.debriefing - first.legs[0].start + first.briefing

    @property
    def days(self) -> int:
        """Calendar days from report to release, in base time."""
        first = self.base_time(self.duties[0].report)
        last = self.base_time(self.duties[-1].release) - self.day_ends
        return max(1, last // DAY - first // DAY + 1)

    def local(self, moment: int, airport: str) -> int:
        """A moment on an airport's clock. Its remainder by 1440 is the time of day.

        Args:
            moment: In the schedule's minutes, which are UTC.
            airport: The airport's code.
        """
        return self.clocks.local(moment, airport)

    def base_time(self, moment: int) -> int:
        """A moment on the clock at the rotation's base.

        Args:
            moment: In the schedule's minutes, which are UTC.
        """
        return self.clocks.local(moment, self.base)
