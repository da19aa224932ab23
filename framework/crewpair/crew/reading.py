"""From a schedule file and a rules file to a problem."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, cast

from attrs import evolve

from crewpair.collector import rare_collections
from crewpair.crew.fit import check_fit
from crewpair.crew.formats import DataFrame, Reading, ReadOptions, ScheduleFormat, ScheduleSource
from crewpair.crew.overrides import Overrides, plain_tables
from crewpair.crew.problem import CrewProblem
from crewpair.crew.rides import with_rides
from crewpair.crew.rules import Rules
from crewpair.crew.rules_file import override_rules, read_rules, rules_from_tables
from crewpair.crew.schedule import Flight, Schedule
from crewpair.crew.window import with_window
from crewpair.errors import InputError, blame, shorten, suggest
from crewpair.files import read_bytes
from crewpair.registry import Registry

HEAD_BYTES = 4096
FLAGS_IN_PYTHON = (
    "In Python, these flags are the fields of ReadOptions, as in "
    'options=ReadOptions(columns={"departure": "HEADER"}, times="local").'
)
CLOCK_KEYS = ("period", "zones")

# A rules file, a dictionary that is shaped like one, or the rules themselves.
RulesSource = str | PathLike[str] | Mapping[str, Any] | Rules


def read_problem(
    schedule: ScheduleSource,
    rules: RulesSource | None = None,
    *,
    bases: Sequence[str] = (),
    overrides: Overrides | None = None,
    options: ReadOptions | None = None,
    registry: Registry | None = None,
) -> CrewProblem:
    """Read a schedule, with its rules.

    Args:
        schedule: A file of any known type, a data frame, a `Schedule`, or a list of flights.
        rules: A rules file, a dictionary shaped like one, or `Rules`. Without it, a rules.toml
            beside the schedule's file is used.
        bases: Airports' codes, in place of the rules' own.
        overrides: Single keys of the rules to change, as in `{"limits.min_rest": "11h"}`.
        options: How to read the schedule.
        registry: The plugins to use. By default, the installed ones.

    Returns:
        The problem, whose `notes` say how it was read.
    """
    check_settings(options, overrides)
    place, plugins = place_of(schedule), registry or Registry.discover()
    path = place if isinstance(place, Path) else None
    if path:
        _head(path)  # A wrong path should be reported as that, not as missing rules.
    bases = [bases] if isinstance(bases, str) else plain_tables(bases)
    found, notes = find_rules(path, rules, bases, plugins, overrides)
    if found is None and path is None:
        raise InputError(
            f"{str(place).capitalize()} needs rules. Give read_problem `rules`, or `bases`."
        )
    if found is None:
        raise InputError(
            f"{path}: no rules. Name a base with --base, or a rules file with --rules, or put a "
            f"rules.toml beside the schedule. To have one written for it, run: crewpair init "
            f"{shlex.quote(str(path))}"
        )
    reading = read_schedule(schedule, options, found, plugins)
    found = evolve(found, period=reading.period or found.period)
    problem = _fitted_problem(reading.schedule, found, place)
    if options and options.rides and not found.deadheads:
        notes.append("No crew can use --rides, as the rules allow no riding. Set deadheads = true.")
    return evolve(problem, notes=(*notes, *reading.notes, *problem.notes))


def check_settings(options: object, overrides: object) -> None:
    """Refuse `options` or `overrides` of the wrong type, with an example of the right one."""
    if options and not isinstance(options, ReadOptions):
        raise InputError(f'options is {options!r}. Give, for example, ReadOptions(times="local").')
    if overrides and not isinstance(overrides, Mapping):
        raise InputError(
            f'overrides is {overrides!r}. Give a dictionary, such as {{"limits.min_rest": "11h"}}.'
        )


def with_overrides(problem: CrewProblem, overrides: Overrides, registry: Registry) -> CrewProblem:
    """The same flights under rules with some keys changed, and with no locks."""
    rules = override_rules(problem.rules, overrides, registry)
    if rules.period != problem.rules.period:
        raise InputError("The flights' times depend on period. Read the schedule again with it.")
    return _fitted_problem(problem.schedule, rules, "The rules")


def _fitted_problem(schedule: Schedule, rules: Rules, place: Path | str) -> CrewProblem:
    """The problem, once the schedule is seen to have what the rules need. Errors name `place`."""
    rules = evolve(rules, bases=[known_base(code, schedule, place) for code in rules.bases])
    problem = CrewProblem(schedule, rules)
    return evolve(problem, notes=(*_balance_notes(schedule, rules), *check_fit(problem, place)))


def find_rules(
    schedule: Path | None,
    rules: RulesSource | None,
    bases: Sequence[str],
    registry: Registry,
    overrides: Overrides | None = None,
) -> tuple[Rules | None, list[str]]:
    """The rules that apply to a schedule, if there are any, and notes on where they came from."""
    overrides, beside = overrides or {}, schedule.with_name("rules.toml") if schedule else None
    changes = ", ".join(f"{key}={value}" for key, value in overrides.items())
    notes = [f"Set for this run: {changes}."] if overrides else []
    if isinstance(rules, Rules):
        return override_rules(evolve(rules, bases=bases or rules.bases), overrides, registry), notes
    if isinstance(rules, Mapping):
        return rules_from_tables(rules, registry, bases, overrides), notes
    if not isinstance(rules, str | PathLike | None):
        raise InputError(f"Rules are a path, a dictionary or Rules, not {type(rules).__name__}.")
    if rules is not None:
        return read_rules(Path(rules), registry, bases, overrides), notes
    if beside and beside.exists():
        notes.insert(0, f"Using the rules in {beside}.")
        return read_rules(beside, registry, bases, overrides), notes
    if not bases and "bases" not in overrides:
        return None, []
    if overrides.keys() <= {"bases"}:
        notes = ["No rules file: no limits apply, and the cost is the time waited."]
    else:
        notes = [f"No rules file, so only this applies: {changes}."]
    return rules_from_tables({}, registry, bases, overrides), notes


def with_clock_settings(
    options: ReadOptions, overrides: Overrides, registry: Registry
) -> ReadOptions:
    """For a command that needs no rules: the period and the zones that the overrides set."""
    of_clocks = {key: each for key, each in overrides.items() if key.startswith(CLOCK_KEYS)}
    # Rules must have a base, though nothing here reads it.
    rules = rules_from_tables({}, registry, ["-"], of_clocks)
    zones = {**rules.zones, **options.zones}
    return evolve(options, period=rules.period or options.period, zones=zones)


def read_schedule(
    source: ScheduleSource, options: ReadOptions | None, rules: Rules | None, registry: Registry
) -> Reading:
    """Read a schedule, mark the days that need no cover, and add the flights to ride."""
    options = options or ReadOptions()
    if rules:
        zones = {**rules.zones, **options.zones}
        period = rules.period or options.period
        options = evolve(options, period=period, zones=zones, bases=rules.bases)
    reading = with_window(_read(source, options, registry), options, place_of(source))
    for rides in options.rides:
        read = partial(_read, rides, registry=registry)
        reading = with_rides(reading, place_of(rides), options, read)
    return reading


def place_of(source: ScheduleSource) -> Path | str:
    """A file's path, or what messages call a schedule that is in memory."""
    if isinstance(source, str | PathLike):
        return Path(source)
    return "the schedule" if isinstance(source, Schedule | Sequence) else "the data frame"


def _read(source: ScheduleSource, options: ReadOptions, registry: Registry) -> Reading:
    if isinstance(source, str | PathLike):
        return _read_file(Path(source), options, registry)
    if isinstance(source, Sequence) and all(isinstance(each, Flight) for each in source):
        source = Schedule.from_flights(cast(Sequence[Flight], source))
    if not isinstance(source, Schedule):
        try:
            return _read_frame(cast(DataFrame, source), options, registry)
        except InputError as error:
            if " --" in str(error):
                error.add_note(FLAGS_IN_PYTHON)
            raise
    if options.filter_columns or options.times == "local" or options.first_day or options.last_day:
        raise InputError(
            "Flights are taken as they are. To choose among them or change their clock, give "
            "read_problem a data frame: schedule.to_frame()."
        )
    return Reading(source)


def _read_file(path: Path, options: ReadOptions, registry: Registry) -> Reading:
    """With the first format that recognises it."""
    head = _head(path)
    for reader in _formats(registry):
        with blame(f"schedule format '{reader.name}'"), rare_collections():
            if reader.recognises(path, head):
                return reader.read(path, options)
    known = ", ".join(component.name for component in registry.components("schedule_format"))
    raise InputError(f"{path}: not a schedule in a known format ({known}). Save it as CSV.")


def _read_frame(frame: DataFrame, options: ReadOptions, registry: Registry) -> Reading:
    for reader in _formats(registry):
        with blame(f"schedule format '{reader.name}'"), rare_collections():
            if hasattr(reader, "read_frame") and (reading := reader.read_frame(frame, options)):
                return cast(Reading, reading)
    raise InputError(
        f"A schedule is a list of Flights, a path or a data frame, not {type(frame).__name__}."
    )


def _formats(registry: Registry) -> Iterator[ScheduleFormat]:
    """Outsiders' first."""
    formats = registry.components("schedule_format")
    for component in sorted(formats, key=lambda each: each.origin.package == "crewpair"):
        yield registry.create("schedule_format", component.name)


def _head(path: Path) -> bytes:
    if path.is_fifo():
        raise InputError(f"{path}: a pipe can be read only once. Save the schedule to a file.")
    head = read_bytes(path, HEAD_BYTES)
    if not head:
        raise InputError(f"{path}: the file is empty. Save the schedule again.")
    return head


def known_base(code: str, schedule: Schedule, place: Path | str) -> str:
    """A base's code as the schedule spells it."""
    if code in schedule.airports:
        return code
    for airport in schedule.airports:
        if airport.casefold() == code.strip().casefold():
            return airport
    raise InputError(
        f"{place}: no flight uses the base '{code}'. {suggest(code, schedule.airports)}"
    )


def _balance_notes(schedule: Schedule, rules: Rules) -> list[str]:
    unbalanced = schedule.unbalanced_airports()
    if not unbalanced or not schedule.required.all():
        return []
    counts = shorten(
        (
            f"{code} (arrivals {arrivals}, departures {departures})"
            for code, (arrivals, departures) in unbalanced.items()
        ),
        most=10,
    )
    effect = "" if rules.deadheads else " Without deadheads = true, some flights must go uncovered."
    return [f"Unbalanced airports: {counts}.{effect}"]
