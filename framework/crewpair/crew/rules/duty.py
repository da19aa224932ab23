"""The tables `duty` and `airports`: where duties start and end, and airports' own figures."""

from attrs import frozen

from crewpair.crew.rules import settings
from crewpair.durations import clock_text, time_of_day


@frozen(kw_only=True)
class DutyRules:
    """Minutes on duty before the first leg and after the last.

    `deadhead_briefing` replaces `briefing` when the first leg is ridden. A release before
    `day_ends`, in base time, adds no day to a rotation.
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
    """An airport's own figures, each in place of the general one. `layover` is a rest's price."""

    briefing: int | None = settings.minutes()
    deadhead_briefing: int | None = settings.minutes()
    debriefing: int | None = settings.minutes()
    min_connection: int | None = settings.minutes()
    min_connection_change: int | None = settings.minutes()
    layover: float | None = settings.weight(None)
    rests: bool = settings.flag(True)
    longitude: float | None = settings.degrees()

    __repr__ = settings.short_repr
