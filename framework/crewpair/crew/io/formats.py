"""What file-format plugins implement, and what they are given."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar, Literal, Protocol

from attrs import field, frozen

from crewpair.core.durations import plain_value
from crewpair.core.errors import InputError, suggest
from crewpair.core.hooks import KINDS, Kind
from crewpair.core.result import Progress, Result
from crewpair.crew.model import settings
from crewpair.crew.model.plan import Plan
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rotation import Rotation
from crewpair.crew.model.schedule import Flight, Integers, Schedule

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
        listed = list(given) if isinstance(given, Iterable) else [given]
        if not all(isinstance(each, list | tuple) and len(each) == 2 for each in listed):
            raise InputError(f'{given!r} chooses no rows. Give a dictionary: {{"fleet": "320"}}.')
        return tuple((column, str(value)) for column, value in listed)
    return tuple(
        (column, str(value))
        for column, values in given.items()
        for value in (values if isinstance(values, list | tuple | set) else [values])
    )


def _choice(name: str, *choices: str) -> Any:
    """A misspelt choice would otherwise pass for the default, and the times be misread."""

    def convert(given: object) -> str | None:
        if given is None:
            return None
        if (word := str(given).lower()) not in choices:
            raise InputError(f"{name} is {given!r}. {suggest(word, choices)}")
        return word

    return field(default=None, converter=convert)


def _headers(given: str | Iterable[str]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given)


def _year_or_month(given: str | int | None) -> str | None:
    return None if given is None else str(given)


@frozen(kw_only=True)
class ReadOptions:
    """How to read a schedule: the command line's flags, then three settings from the rules.

    `cover_from`, `cover_to` and `rides` are applied by the core, to whatever a format has read. A
    day is a date, or text such as "2027-03-31".

    Attributes:
        times: Whether times that have no zone are "utc" or "local". By default that is worked out.
        date_order: The order of day, month and year, where the dates leave it in doubt.
        columns: A header for each field that is not recognised, as in `{"departure": "Off
            blocks"}`.
        sheet: The workbook's sheet.
        encoding: A text file's encoding.
        first_day: The first day to read, as `--from` gives it.
        last_day: The last day to read, as `--to` gives it.
        where: Keep only the rows with these values: pairs of a column and a value, or a dictionary.
        exclude: Leave out the rows with these values, given in the same way.
        ride_where: The flights with these values may only be ridden.
        ignored_columns: Headers of columns that are not to be read.
        dates_in: The year or the month, such as "2027-03", where the dates lack it.
        duration_unit: The unit of a column of durations.
        cover_from: Flights that depart before this day are optional.
        cover_to: Flights that depart after this day are optional.
        rides: More schedules, as files or data frames, whose flights may only be ridden.
        period: The minutes after which the schedule repeats.
        zones: Time zones by airport.
        bases: The bases' codes.
    """

    times: Literal["utc", "local"] | None = _choice("times", "utc", "local")
    date_order: Literal["dmy", "mdy", "ymd"] | None = _choice("date_order", "dmy", "mdy", "ymd")
    columns: Mapping[str, str] = field(factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    first_day: str | None = field(default=None, converter=_day)
    last_day: str | None = field(default=None, converter=_day)
    where: Pairs = field(default=(), converter=_pairs)
    exclude: Pairs = field(default=(), converter=_pairs)
    ride_where: Pairs = field(default=(), converter=_pairs)
    ignored_columns: tuple[str, ...] = field(default=(), converter=_headers)
    dates_in: str | None = field(default=None, converter=_year_or_month)
    duration_unit: Literal["minutes", "hours", "hhmm", "seconds"] | None = _choice(
        "duration_unit", "minutes", "hours", "hhmm", "seconds"
    )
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
    """What a schedule format has read.

    Attributes:
        schedule: The flights.
        period: The minutes after which they repeat, if the file is a repeating timetable.
        notes: How the file was read.
        days: Each flight's day of departure by the file's own clock, counted from 1970. Without it,
            the days are those of UTC.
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
        """Whether it reads this file.

        Args:
            path: The file.
            head: Its first bytes.
        """

    def read(self, path: Path, options: ReadOptions) -> Reading:
        """Read a file that it recognises. A fault in the file is an `InputError`.

        Args:
            path: The file.
            options: How the user wants it read.
        """


@frozen
class StoredPlan:
    """A plan from a file, with whatever the file claims about it. Nothing here is verified.

    Attributes:
        plan: The rotations.
        cost: The cost that it states.
        lower_bound: The bound that it states, for plans that hold the `locked` rotations.
        fingerprint: That of the problem which it was made for.
        solver: The name of the solver that found it.
        seed: The run's seed.
        seconds: The run's wall time, in seconds.
        stats: The solver's figures.
        trace: The solver's record of how it went.
        history: Each moment at which the cost or the bound changed.
        notes: How the file was read.
        locked: The rotations that were locked.
        work: The units of work that the run counted.
        cpu_seconds: The run's processor time, in seconds.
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
    work: float = field(default=0.0, kw_only=True)
    cpu_seconds: float = field(default=0.0, kw_only=True)


class PlanFormat(Protocol):
    """Reads and writes the plans whose file names end in `suffix`.

    One that reads data frames too has `read_frame(frame)`, which gives a `StoredPlan`, or None for
    an object that it does not know.
    """

    name: ClassVar[str]
    suffix: ClassVar[str]

    def read(self, path: Path) -> StoredPlan:
        """Read a plan. A fault in the file is an `InputError`.

        Args:
            path: The file.
        """

    def write(self, result: Result[CrewProblem, Plan]) -> bytes:
        """The content of a plan's file.

        Args:
            result: What to write.
        """


KINDS["schedule_format"] = Kind(("recognises", "read"))
KINDS["plan_format"] = Kind(("suffix", "read", "write"))
