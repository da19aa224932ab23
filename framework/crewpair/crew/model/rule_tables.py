"""The tables of rules.toml that only hold figures: `duty`, `airports`, `limits`, `cost`, `fdp`."""

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any, Literal

from attrs import frozen

from crewpair.core.durations import clock_text, parse_minutes, time_of_day
from crewpair.core.errors import InputError
from crewpair.crew.model import settings

Clock = Literal["local", "base"]
Rows = Mapping[str, Sequence[int]]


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


@frozen(kw_only=True)
class Limits:
    """Inclusive limits on a rotation. One that is None does not apply.

    A duration may be given as a timedelta, "10h", "9h30" or "9:30" too, and is held as minutes.

    Attributes:
        min_connection: The fewest minutes between two legs.
        max_legs: The most legs in a rotation, deadheads included.
        max_time_away: The most minutes from a rotation's first report to its last release.
        min_rest: A gap of this many minutes or more, from release to report, is a rest. Without it,
            or a regulation, a rotation is one duty.
        max_duties: The most duties in a rotation.
        max_duty_time: The most minutes from a duty's report to its release.
        max_duty_flying: The most operated minutes in a duty.
        max_duty_legs: The most operated legs in a duty.
        min_connection_change: The fewest minutes for a connection that changes aircraft.
        max_connection: The most minutes between two legs of a duty.
        max_rest: The most minutes in a rest.
        max_days: The most calendar days in a rotation, in base time.
        max_deadheads: The most ridden legs in a rotation.
        rest_at_base: Whether a rotation may rest at its own base.
    """

    min_connection: int = settings.minutes(0)
    max_legs: int | None = settings.count()
    max_time_away: int | None = settings.minutes()
    min_rest: int | None = settings.minutes()
    max_duties: int | None = settings.count()
    max_duty_time: int | None = settings.minutes()
    max_duty_flying: int | None = settings.minutes()
    max_duty_legs: int | None = settings.count()
    min_connection_change: int = settings.minutes(0)
    max_connection: int | None = settings.minutes()
    max_rest: int | None = settings.minutes()
    max_days: int | None = settings.count()
    max_deadheads: int | None = settings.count()
    rest_at_base: bool = settings.flag(True)

    __repr__ = settings.short_repr


@frozen(kw_only=True)
class Costs:
    """The prices that make up a plan's cost, in any one unit of money.

    Attributes:
        waiting: For each minute away and not operating.
        credit: For each credited minute.
        layover: For each rest.
        deadhead: For each ridden leg.
        rotation: For each rotation.
        time_away: For each minute from a rotation's report to its release.
        aircraft_change: For each connection that changes aircraft.
        ticket: For each leg on a flight that may only be ridden, besides `deadhead`.
        staffing: For each credited minute outside a staffing range.
    """

    waiting: float = settings.weight(1)
    credit: float = settings.weight(0)
    layover: float = settings.weight(0)
    deadhead: float = settings.weight(0)
    rotation: float = settings.weight(0)
    time_away: float = settings.weight(0)
    aircraft_change: float = settings.weight(0)
    ticket: float = settings.weight(0)
    staffing: float | None = settings.weight(None)

    __repr__ = settings.short_repr


def fdp_rows(table: object) -> dict[str, tuple[Any, ...]]:
    """Rows in the order of the clock, with their entries in minutes."""
    if not isinstance(table, Mapping) or not table:
        raise InputError('table needs rows, as in table = {"05:00" = [780, 750], "17:00" = [660]}.')
    rows = {}
    for start, written in table.items():
        entries = written if isinstance(written, list | tuple) else [written]
        key = clock_text(time_of_day(start))
        if key in rows or not entries:
            fault = "is given twice. Keep one" if entries else "is empty. Give its longest FDP"
            raise InputError(f"The table's row for {key} {fault}.")
        rows[key] = tuple(map(parse_minutes, entries))
        for entry in rows[key]:
            settings.within(0, settings.LARGEST, Integral)(f"An entry for {key}", entry)
    return dict(sorted(rows.items()))


def _check_clock(key: str, value: object) -> None:
    if value not in ("local", "base"):
        raise InputError(f'{key} is {value!r}. Write "local" or "base".')


@frozen(kw_only=True)
class Fdp:
    """An airline's own limit on the flight duty period, from report to the last operated arrival.

    Attributes:
        table: The most minutes, as in `{"05:00": [780, 750], "17:00": ["11h"]}`. A row holds for
            reports from its time until the next row's. Its entries are for 1, 2, ... operated legs,
            and the last for any more.
        clock: The table's clock: "local", where the duty starts, or "base".
        margin: Minutes that are kept clear of this table, and of the regulation's.
    """

    table: Rows | None = settings.setting(None, "table", fdp_rows, None)
    clock: Clock = settings.setting("local", "choice", lambda text: text, _check_clock)
    margin: int = settings.minutes(0)

    __repr__ = settings.short_repr

    def __hash__(self) -> int:
        return hash((tuple(self.table or ()), self.clock, self.margin))
