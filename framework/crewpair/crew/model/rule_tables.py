"""The tables `duty` and `airports`: where duties start and end, and airports' own figures."""

from attrs import frozen

from crewpair.core.durations import clock_text, time_of_day
from crewpair.crew.model import settings


@frozen(kw_only=True)
class DutyRules:
    """Where duties start and end. A duration may be given as a timedelta or "1h" too.

    Attributes:
        briefing: Minutes on duty before the first leg.
        debriefing: Minutes on duty after the last leg.
        deadhead_briefing: Minutes in place of `briefing` when the first leg is ridden.
        day_ends: A time of day, such as "02:00". A release before it, in base time, adds no day to
            a rotation.
    """

    briefing: int = settings.minutes(0)
    debriefing: int = settings.minutes(0)
    deadhead_briefing: int | None = settings.minutes()
    day_ends: str = settings.setting(
        "00:00", "time of day", lambda text: clock_text(time_of_day(text)), None
    )

    __repr__ = settings.short_repr


@frozen(kw_only=True)
class Airport:
    """An airport's own figures, each in place of the general one unless it is None.

    Attributes:
        briefing: Minutes on duty before a first leg from here.
        deadhead_briefing: Those minutes when the leg is ridden.
        debriefing: Minutes on duty after a last leg to here.
        min_connection: The fewest minutes between two legs.
        min_connection_change: The fewest minutes for a connection that changes aircraft.
        layover: The price of a rest.
        rests: Whether a crew may rest here.
        longitude: Degrees east.
    """

    briefing: int | None = settings.minutes()
    deadhead_briefing: int | None = settings.minutes()
    debriefing: int | None = settings.minutes()
    min_connection: int | None = settings.minutes()
    min_connection_change: int | None = settings.minutes()
    layover: float | None = settings.weight(None)
    rests: bool = settings.flag(True)
    longitude: float | None = settings.degrees()

    __repr__ = settings.short_repr
