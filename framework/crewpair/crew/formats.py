"""What file-format plugins implement, and what they are given."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar, Literal, Protocol

from attrs import field, frozen

from crewpair.crew.plan import Plan, Rotation
from crewpair.crew.problem import CrewProblem
from crewpair.crew.rules import settings
from crewpair.crew.schedule import Flight, Integers, Schedule
from crewpair.durations import plain_value
from crewpair.errors import InputError
from crewpair.result import Progress, Result

Pairs = tuple[tuple[str, str], ...]


def _day(given: str | date | None) -> str | None:
    value = plain_value(given)
    if isinstance(value, date):
        return str(value.date() if isinstance(value, datetime) else value)
    if value is None or isinstance(value, str):
        return value
    raise InputError(f'{given!r} is not a day. Give a date, or text such as "2027-03-31".')


def _pairs(given: Iterable[tuple[str, str]] | Mapping[str, object]) -> Pairs:
    """In a dictionary, a column may have a list of values."""
    if not isinstance(given, Mapping):
        return tuple(given)
    return tuple(
        (column, str(value))
        for column, values in given.items()
        for value in (values if isinstance(values, list | tuple | set) else [values])
    )


@frozen(kw_only=True)
class ReadOptions:
    """How to read a schedule: the command line's flags, then three settings from the rules.

    `cover_from`, `cover_to` and `rides` are applied by the core, to whatever a format has read.
    """

    times: Literal["utc", "local"] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    columns: Mapping[str, str] = field(factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    first_day: str | None = field(default=None, converter=_day)
    last_day: str | None = field(default=None, converter=_day)
    where: Pairs = field(default=(), converter=_pairs)
    exclude: Pairs = field(default=(), converter=_pairs)
    ride_where: Pairs = field(default=(), converter=_pairs)
    ignored_columns: tuple[str, ...] = ()
    dates_in: str | None = None
    duration_unit: Literal["minutes", "hours", "hhmm", "seconds"] | None = None
    cover_from: str | None = field(default=None, converter=_day)
    cover_to: str | None = field(default=None, converter=_day)
    rides: Sequence[Any] = ()
    period: int | None = settings.minutes()
    zones: Mapping[str, str] = field(factory=dict)
    bases: tuple[str, ...] = ()

    __repr__ = settings.short_repr

    def __attrs_post_init__(self) -> None:
        """One file or frame to ride needs no list."""
        if not isinstance(self.rides, list | tuple):
            object.__setattr__(self, "rides", () if self.rides is None else (self.rides,))

    @property
    def filter_columns(self) -> dict[str, str]:
        """Each column by whose values rows are chosen, and a flag that names it."""
        flags = {"--ride-where": self.ride_where, "--exclude": self.exclude, "--where": self.where}
        return {name: flag for flag, pairs in flags.items() for name, _ in pairs}


@frozen
class Reading:
    """A schedule, its period if the file is a repeating timetable, and how it was read.

    `days` holds each flight's day of departure by the file's own clock, counted from 1970.
    Without it, the days are those of UTC.
    """

    schedule: Schedule
    period: int | None = None
    notes: tuple[str, ...] = ()
    days: Integers | None = field(default=None, eq=False, repr=False, kw_only=True)


class DataFrame(Protocol):
    """A table of pandas, Polars, PyArrow or the like, none of which crewpair imports."""

    @property
    def columns(self) -> Any: ...


ScheduleSource = str | PathLike[str] | DataFrame | Schedule | Sequence[Flight]


def is_frame(given: object) -> bool:
    """Asks the class, since a lazy frame would do work, and warn, to name its columns."""
    return hasattr(type(given), "columns")


class ScheduleFormat(Protocol):
    """Reads schedules. Outsiders' formats are asked before the built-in ones.

    One that reads data frames too has `read_frame(frame, options)`, which gives a `Reading`, or
    None for an object that it does not know.
    """

    name: ClassVar[str]

    def recognises(self, path: Path, head: bytes) -> bool:
        """Whether it reads this file, which starts with `head`."""

    def read(self, path: Path, options: ReadOptions) -> Reading: ...


@frozen
class StoredPlan:
    """A plan from a file, with whatever the file claims about it. Nothing here is verified.

    `notes` say how the file was read. Its bound is for plans that hold the `locked` rotations.
    """

    plan: Plan
    cost: float | None = None
    lower_bound: float | None = None
    fingerprint: str | None = None
    solver: str | None = None
    seed: int = 0
    seconds: float = 0.0
    stats: Mapping[str, float] = field(factory=dict)
    trace: Mapping[str, Any] = field(factory=dict, repr=False)
    history: tuple[Progress, ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = ()
    locked: tuple[Rotation, ...] = field(default=(), repr=False)


class PlanFormat(Protocol):
    """Reads and writes the plans whose file names end in `suffix`."""

    name: ClassVar[str]
    suffix: ClassVar[str]

    def read(self, path: Path) -> StoredPlan: ...

    def write(self, result: Result[CrewProblem, Plan]) -> bytes: ...
