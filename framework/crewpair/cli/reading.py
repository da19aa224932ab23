"""The flags that every command which reads a schedule shares."""

import functools
import inspect
from collections.abc import Callable, Mapping
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer
from attrs import field, frozen

from crewpair.cli.console import note
from crewpair.cli.help import flights_flag, reading_flag, rules_flag
from crewpair.core.options import split_pairs
from crewpair.core.registry import Registry
from crewpair.crew import CrewProblem, ReadOptions, StoredPlan, read_plan
from crewpair.crew.io.reading import read_problem

SchedulePath = Annotated[
    Path,
    typer.Argument(metavar="SCHEDULE", help="CSV, Excel, SSIM, JSON or Parquet; zipped or not."),
]
PlanPath = Annotated[
    Path, typer.Argument(metavar="PLAN", help="A plan, as JSON, CSV or a workbook.")
]

Times = StrEnum("Times", "utc local")
DateOrder = StrEnum("DateOrder", "dmy mdy ymd")
DurationUnit = StrEnum("DurationUnit", "minutes hours hhmm seconds")


def read_noted_plan(path: Path, registry: Registry, prefix: str = "") -> StoredPlan:
    """A plan's file, with any notes on how it was read."""
    stored = read_plan(path, registry=registry)
    for line in stored.notes:
        note(prefix + line)
    return stored


@frozen
class Source:
    """How the user asked for schedules to be read."""

    rules: Path | None
    bases: tuple[str, ...]
    options: ReadOptions
    overrides: Mapping[str, object] = field(factory=dict)

    def files(self, schedule: Path) -> list[Path]:
        """Every file that reading this schedule may open, which no output may replace."""
        rules = self.rules or schedule.parent / "rules.toml"
        return [schedule, rules, *map(Path, self.options.rides)]

    def read(self, schedule: Path, registry: Registry) -> CrewProblem:
        problem = self.read_quietly(schedule, registry, {})
        for line in problem.notes:
            note(line)
        return problem

    def read_quietly(
        self, schedule: Path, registry: Registry, further: Mapping[str, object]
    ) -> CrewProblem:
        """With `further` overrides, and without printing the notes."""
        return read_problem(
            schedule,
            self.rules,
            bases=self.bases,
            overrides={**self.overrides, **further},
            options=self.options,
            registry=registry,
        )


def _source(
    rules: Annotated[
        Path | None,
        rules_flag(metavar="FILE", help="Rules and costs. Default: rules.toml beside it."),
    ] = None,
    base: Annotated[
        list[str] | None, rules_flag(metavar="CODE", help="A base, in place of the rules' own.")
    ] = None,
    overrides: Annotated[
        list[str] | None,
        rules_flag("--set", metavar="KEY=VALUE", help="Change a rule: limits.min_rest=11h."),
    ] = None,
    cover_from: Annotated[
        str | None, flights_flag(metavar="YYYY-MM-DD", help="Flights before this day are optional.")
    ] = None,
    cover_to: Annotated[
        str | None, flights_flag(metavar="YYYY-MM-DD", help="Flights after this day are optional.")
    ] = None,
    rides: Annotated[
        list[Path] | None, flights_flag(metavar="FILE", help="More flights, only to ride on.")
    ] = None,
    times: Annotated[
        Times | None, reading_flag(help="Whether clocks are UTC (the default) or local.")
    ] = None,
    date_order: Annotated[
        DateOrder | None, reading_flag(help="How to read a date such as 01/02/2027.")
    ] = None,
    column: Annotated[
        list[str] | None,
        reading_flag(metavar="FIELD=HEADER", help="Name a column that is not recognised."),
    ] = None,
    sheet: Annotated[
        str | None,
        reading_flag(metavar="NAME", help="The sheet, JSON list or zipped file to read."),
    ] = None,
    encoding: Annotated[
        str | None, reading_flag(metavar="NAME", help="The code page of an old text file.")
    ] = None,
    first_day: Annotated[
        str | None, flights_flag("--from", metavar="YYYY-MM-DD", help="The first day to keep.")
    ] = None,
    last_day: Annotated[
        str | None, flights_flag("--to", metavar="YYYY-MM-DD", help="The last day to keep.")
    ] = None,
    where: Annotated[
        list[str] | None,
        flights_flag(metavar="COLUMN=VALUE", help="Keep only the rows with this value."),
    ] = None,
    exclude: Annotated[
        list[str] | None,
        flights_flag(metavar="COLUMN=VALUE", help="Leave out the rows with this value."),
    ] = None,
    ride_where: Annotated[
        list[str] | None,
        flights_flag(metavar="COLUMN=VALUE", help="Crews may only ride the rows with this value."),
    ] = None,
    ignore_column: Annotated[
        list[str] | None, reading_flag(metavar="HEADER", help="Read as if this column were absent.")
    ] = None,
    dates_in: Annotated[
        str | None,
        reading_flag(metavar="YYYY[-MM]", help="The year or month, where the dates lack it."),
    ] = None,
    duration_unit: Annotated[
        DurationUnit | None, reading_flag(help="What a duration such as 130 is written in.")
    ] = None,
) -> Source:
    # `ReadOptions` checks each choice, and holds it as plain text.
    choices: Any = {"times": times, "date_order": date_order, "duration_unit": duration_unit}
    options = ReadOptions(
        **choices,
        columns=split_pairs(column or (), "--column"),
        sheet=sheet,
        encoding=encoding,
        first_day=first_day,
        last_day=last_day,
        where=_pairs(where, "--where"),
        exclude=_pairs(exclude, "--exclude"),
        ride_where=_pairs(ride_where, "--ride-where"),
        ignored_columns=tuple(ignore_column or ()),
        dates_in=dates_in,
        cover_from=cover_from,
        cover_to=cover_to,
        rides=tuple(rides or ()),
    )
    return Source(rules, tuple(base or ()), options, split_pairs(overrides or (), "--set"))


def _pairs(texts: list[str] | None, flag: str) -> tuple[tuple[str, str], ...]:
    """Each COLUMN=VALUE. A column may come several times."""
    return tuple(pair for each in texts or () for pair in split_pairs([each], flag).items())


def reads_schedules(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's `source` parameter by the flags that describe a `Source`."""
    shared = inspect.signature(_source).parameters
    own = [each for each in inspect.signature(command).parameters.values() if each.name != "source"]

    @functools.wraps(command)
    def with_flags(**flags: Any) -> None:
        source = _source(**{name: flags.pop(name) for name in shared})
        command(source=source, **flags)

    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (*own, *shared.values())]
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_flags
