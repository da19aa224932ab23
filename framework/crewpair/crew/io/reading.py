"""From a schedule and its rules, in whichever forms they are given, to a problem."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from attrs import evolve

from crewpair.core.durations import DAY, clock_text
from crewpair.core.errors import InputError, check_dictionary, shorten, suggest
from crewpair.core.registry import Registry
from crewpair.crew.io.formats import ReadOptions, ScheduleSource
from crewpair.crew.io.overrides import Overrides, plain_tables
from crewpair.crew.io.rules_file import override_rules, read_rules, rules_from_tables
from crewpair.crew.io.schedule_sources import place_of, read_head, read_schedule
from crewpair.crew.model.conditions import Airports
from crewpair.crew.model.flight import as_text
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rulebook import Rules, spelt_as
from crewpair.crew.model.schedule import Schedule
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces import DayLimit, PayFormula, Piece, PlanRow, RotationDaysPrice
from crewpair.crew.rules.compiling import compile_rule

CLOCK_KEYS = ("period", "zones")

# A rules file, a dictionary that is shaped like one, or the rules themselves.
RulesSource = str | PathLike[str] | Mapping[str, Any] | Rules

READ_AIRCRAFT = ("min_connection_change", "aircraft_change")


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
        read_head(path)  # A wrong path should be reported as that, not as missing rules.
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
    found = evolve(found, bases=[as_text(code, "A base") for code in found.bases])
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
    check_dictionary(overrides or None, "overrides", '{"limits.min_rest": "11h"}')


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
    return evolve(problem, notes=(*_balance_notes(schedule, rules), *_check_fit(problem, place)))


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


def known_base(code: str, schedule: Schedule, place: Path | str) -> str:
    """A base's code as the schedule spells it."""
    if (spelt := spelt_as(code, schedule.airports)) in schedule.airports:
        return spelt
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


def _check_fit(problem: CrewProblem, schedule: Path | str) -> list[str]:
    """Raise an error if an aircraft, zone or longitude is lacking. Return notes for the user."""
    if not problem.beyond(None) and not problem.rules.custom:
        return []
    rules, notes = problem.rules, list[str]()
    keys = [key for key in rules.changed_keys() if key.endswith(READ_AIRCRAFT)]
    if keys and not problem.schedule.aircraft:
        raise InputError(
            f"{schedule}: {keys[0]} needs each flight's aircraft, and the schedule has none. Add "
            "a column `aircraft`, name yours with --column aircraft=HEADER, or remove that key."
        )
    legs = Timetable(problem)
    try:
        # Compiling reads every clock that judging could, or gives a piece that will read it.
        pieces = [piece for rule in rules.in_force for piece in compile_rule(rule, legs) or ()]
        if any(map(_reads_base_time, pieces)):
            problem.clocks.need_zones(rules.bases)
    except InputError as error:
        raise InputError(f"{schedule}: {error}") from error
    notes += _house_notes(problem, schedule)
    if unused := [code for code in rules.airports if code not in problem.schedule.airports]:
        notes.append(f"No flight uses these airports that the rules name: {shorten(unused)}.")
    if rules.period and (offsets := problem.clocks.offsets_in_use()):
        shown = [f"{zone} {'+-'[by < 0]}{clock_text(abs(by))}" for zone, by in offsets.items()]
        notes.append(
            f"The schedule repeats, so the rules keep each zone at its offset in January: "
            f'{shorten(shown, 20)}. For another, write CODE = "+02:00" under [zones].'
        )
    return notes


def _reads_base_time(piece: Piece) -> bool:
    if isinstance(piece, PayFormula):
        return bool(piece.daily_guarantee) or piece.night is not None
    if isinstance(piece, PlanRow):
        return any(isinstance(each, RotationDaysPrice) for each in piece.amount)
    return isinstance(piece, DayLimit | RotationDaysPrice)


def _house_notes(problem: CrewProblem, schedule: Path | str) -> Iterator[str]:
    """Say where a house rule is unlikely to do what was meant on this schedule."""
    flights = problem.schedule
    known = {code.upper() for code in flights.airports}
    for name, rule in problem.rules.house.items():
        facts = {key.rpartition(".")[2] for key, _ in rule.conditions}
        named = {code for _, t in rule.conditions if isinstance(t, Airports) for code in t.codes}
        if rule.days and len(flights):
            first, last = flights.departure.min() // DAY, flights.arrival.max() // DAY
            if not problem.has_dates and rule.days.start > last + 1:
                raise InputError(f"{schedule}: has no dates, which house.{name}.each_day needs.")
            if rule.days.start > last + 1 or rule.days.stop < first:
                yield f"house.{name}: no flight falls on the days of each_day. Update them."
        if not (rule.forbid or rule.price or rule.has_range):
            yield f"house.{name} has no forbid, price or range, so it is only counted."
        if rule.days and not rule.has_range:
            yield f"house.{name}: each_day dates only a range. To ban on those days, use max = 0."
        if unused := sorted(named - known):
            yield f"house.{name} names airports that no flight uses: {shorten(unused)}."
        if "change" in facts and not flights.aircraft:
            yield f"house.{name}: the schedule has no aircraft, so every connection is a change."
        if "pilots" in facts:
            yield f"house.{name}: every flight counts as having two pilots."
