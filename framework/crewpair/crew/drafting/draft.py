"""From a schedule alone to rules that it can be solved under."""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import cast

from attrs import evolve, field, frozen

from crewpair.core.durations import DAY, WEEK
from crewpair.core.errors import InputError, shorten
from crewpair.core.files import write_atomically
from crewpair.core.registry import Registry
from crewpair.crew.drafting import likely
from crewpair.crew.drafting.draft_like import FROM_PLAN, Likeness
from crewpair.crew.drafting.earlier_plan import own_schedule
from crewpair.crew.drafting.layout import comment, remarked_toml
from crewpair.crew.drafting.usual import Entry, usual_entries
from crewpair.crew.io.formats import Reading, ReadOptions, ScheduleSource
from crewpair.crew.io.overrides import Overrides, overridden, parse_value, plain_tables
from crewpair.crew.io.plan_files import GivenPlan, as_plan
from crewpair.crew.io.reading import (
    RulesSource,
    check_settings,
    known_base,
    read_problem,
    with_clock_settings,
)
from crewpair.crew.io.rules_file import rules_from_tables
from crewpair.crew.io.rules_text import format_rules
from crewpair.crew.io.schedule_sources import place_of, read_schedule
from crewpair.crew.model.rulebook import Rules
from crewpair.crew.model.schedule import Schedule

RUNNERS_UP = 3
PLACE_KEYS = ("regulation", "airports")
PREFACE = (
    "Every figure is a starting point, not your contract: check it before you rely on a plan.",
    'A bare number of time is minutes; "9h30" works too. A limit that is left out does not apply.',
    "To use a key that is only suggested, remove the # before it. To try a value for one run, add",
    "--set limits.min_rest=11h to a command.",
)
LIKE_PREFACE = (
    "The limits are the extremes that the plan reaches, so your contract may allow more. A figure",
    "that is marked as a starting point is a guess at something that a plan cannot show.",
)


@frozen
class RulesDraft:
    """First rules for a schedule.

    Attributes:
        text: A rules file, with comments.
        rules: The rules in that text.
        schedule: The schedule that they suit.
        bases: The reason for each base.
        notes: How the schedule was read.
    """

    text: str = field(repr=False)
    rules: Rules
    schedule: Schedule
    bases: Mapping[str, str]
    notes: tuple[str, ...] = field(repr=False)

    def write(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Save the text.

        Args:
            path: The file to write.
            overwrite: Whether to replace a file that is there already.
        """
        if not overwrite:
            refuse_overwriting(Path(path))
        write_atomically(path, self.text)


def refuse_overwriting(path: Path) -> None:
    if path.is_file():
        raise InputError(
            f"{path}: exists already, and is left as it is. Choose another name with --out, or "
            "add --force to replace it."
        )


def draft_rules(
    schedule: ScheduleSource,
    *,
    regulation: str | None = None,
    bases: Sequence[str] = (),
    overrides: Overrides | None = None,
    options: ReadOptions | None = None,
    registry: Registry | None = None,
    like: GivenPlan | None = None,
    like_schedule: ScheduleSource | None = None,
    rules: RulesSource | None = None,
) -> RulesDraft:
    """First rules for a schedule: likely bases and regulation, and usual limits and prices.

    With a plan to be `like`, the limits are its extremes, and ranges hold its credit and counts.

    Args:
        schedule: A file of any known type, a data frame, a `Schedule`, or a list of flights.
        regulation: Such as "far117", or "none", in place of the guess.
        bases: Airports' codes, in place of the guess.
        overrides: Single keys of the rules to change, as in `{"limits.min_rest": "11h"}`.
        options: How to read the schedule.
        registry: The plugins to use. By default, the installed ones.
        like: Last month's plan, or its file.
        like_schedule: That plan's flights, if they are not in `schedule`.
        rules: With `like`, what a plan cannot show, such as briefings, pay and prices.
    """
    check_settings(options, overrides)
    if like is None and (rules is not None or like_schedule is not None):
        raise InputError(
            "init reads no rules and no second schedule, unless --like names a plan. Name the new "
            "file with --out, and keys with --set."
        )
    place, plugins = place_of(schedule), registry or Registry.discover()
    chosen: dict[str, object] = {"regulation": regulation} if regulation else {}
    chosen |= {"bases": bases} if (bases := plain_tables(bases)) else {}
    chosen |= overrides or {}
    options = with_clock_settings(options or ReadOptions(), chosen, plugins)
    title = place.name if isinstance(place, Path) else place
    if like is not None:
        return _like(schedule, title, like, like_schedule, rules, chosen, options, plugins)
    return _guessed(schedule, title, chosen, options, plugins)[0]


def _like(
    schedule: ScheduleSource,
    title: str,
    like: GivenPlan,
    like_schedule: ScheduleSource | None,
    rules: RulesSource | None,
    chosen: dict[str, object],
    options: ReadOptions,
    plugins: Registry,
) -> RulesDraft:
    plan, guessed = as_plan(like, plugins), list[Entry]()
    place = str(like) if isinstance(like, str | PathLike) else "the plan"
    bases = sorted({each.base for each in plan.rotations})
    early = {key: each for key, each in chosen.items() if not key.startswith(FROM_PLAN)}
    if rules is None:
        usual, guessed = _guessed(schedule, title, {"bases": bases, **early}, options, plugins)
        start, new, notes = usual.rules, usual.schedule, usual.notes
        if "bases" not in chosen:
            guessed = [Entry("bases", [*start.bases], "those of the plan"), *guessed[1:]]
    else:
        problem = read_problem(schedule, rules, overrides=early, options=options, registry=plugins)
        start, new, notes = problem.rules, problem.schedule, problem.notes
    whole = evolve(options, cover_from=None, cover_to=None, first_day=None, last_day=None)
    old, found_at = own_schedule(
        *(plan, like, new, like_schedule, start.period),
        read=lambda source: read_schedule(source, whole, start, plugins).schedule,
    )
    given = tomllib.loads(format_rules(start))
    text, drafted, more = Likeness(plan, place, old, new, plugins).draft(given, guessed, chosen)
    preface = [f"Rules for {title}, like {Path(place).name}, written by `crewpair init`."]
    preface += [*LIKE_PREFACE, *PREFACE[1:]]
    reasons = {
        code: f"{sum(each.base == code for each in plan.rotations):,} of the plan's rotations"
        for code in drafted.bases
    }
    text = "\n".join(map(comment, preface)) + "\n\n" + text
    return RulesDraft(text, drafted, new, reasons, (*notes, *found_at, *more))


def _guessed(
    schedule: ScheduleSource,
    title: str,
    chosen: dict[str, object],
    options: ReadOptions,
    plugins: Registry,
) -> tuple[RulesDraft, list[Entry]]:
    place = place_of(schedule)
    reading, period = _read(schedule, options, may_repeat="period" not in chosen, registry=plugins)
    flights = reading.schedule
    if not (ranked := likely.traffic_by_airport(flights)):
        raise InputError(f"{place}: every flight is only to ride, so there is nothing to plan.")
    reasons = likely.likely_bases(flights, ranked)
    if named := parse_value(["bases"], chosen.pop("bases", None)):
        reasons = {known_base(str(code), flights, place): "as you gave it" for code in named}
    above = [f"{code}: {reason}." for code, reason in reasons.items()]
    if others := [each for each in ranked if each.code not in reasons][:RUNNERS_UP]:
        above.append(f"Next: {', '.join(f'{each.code} ({each.share:.0%})' for each in others)}.")
    of_places = {key: each for key, each in chosen.items() if key.startswith(PLACE_KEYS)}
    given = rules_from_tables({"zones": options.zones}, plugins, [*reasons], of_places)
    law, places, notes = _regulation(flights, given, "regulation" in chosen)
    entries = [
        Entry("bases", [] if named else [*reasons], "where rotations start and end"),
        *period,
        law,
        Entry("deadheads", True, "crews may ride as passengers"),
        *usual_entries(
            flights,
            [*reasons],
            cast(int, period[0].value) if period else options.period,
            law.active,
        ),
        *places,
    ]
    usual = {entry.key: entry.value for entry in entries if entry.active}
    tables = overridden({"zones": options.zones}, {**usual, "bases": [*reasons]})
    rules = rules_from_tables(tables, plugins, overrides=chosen)
    preface = [f"First rules for {title}, written by `crewpair init`.", *PREFACE]
    text = "\n".join(map(comment, preface)) + "\n\n"
    text += remarked_toml(overridden(tables, chosen), entries, {"bases": above})
    return RulesDraft(text, rules, flights, reasons, (*reading.notes, *notes)), entries


def _read(
    source: ScheduleSource, options: ReadOptions, may_repeat: bool, registry: Registry
) -> tuple[Reading, list[Entry]]:
    """Also an entry for the period, if the schedule seems to repeat."""
    try:
        reading = read_schedule(source, options, None, registry)
    except InputError:
        # In whole minutes, a flight over the period's end arrives before it departs.
        for period in (WEEK, DAY) if may_repeat and not options.period else ():
            with suppress(InputError):
                reading = read_schedule(source, evolve(options, period=period), None, registry)
                if not reading.schedule.has_dates and not reading.period:
                    return reading, [Entry("period", period, "flights run over its end")]
        raise
    flights = reading.schedule
    if reading.period:
        # The file says so itself, and the rules must allow it to be laid out on dates too.
        return reading, [Entry("period", reading.period, "the timetable repeats so", False)]
    if may_repeat and not flights.has_dates and flights.departure.min() >= 0:
        for period, name in ((DAY, "day"), (WEEK, "week")):
            if period - DAY <= flights.departure.max() < period:
                remark = f"the times fill a {name}; remove it if that does not repeat"
                return reading, [Entry("period", period, remark)]
    return reading, []


def _regulation(
    flights: Schedule, given: Rules, chosen: bool
) -> tuple[Entry, list[Entry], list[str]]:
    """Its entry, suggestions for the airports that it needs to know more of, and notes."""
    name, why = likely.likely_regulation(given.bases[0])
    if chosen and not given.regulation:
        return Entry("regulation", name, "its limits on duties and rests", False), [], []
    missing = likely.missing_places(flights.airports, given.regulation or name, given)
    places = [Entry(key, each, "an example: correct it", False) for key, each in missing.items()]
    if not missing:
        return Entry("regulation", None if chosen else name, why), [], []
    unknown = shorten(_codes(flights, missing))
    if chosen:
        note = (
            f"The regulation needs to know where {unknown} lie. Before you solve, fill in the "
            "lines for them at the end of the rules."
        )
        return Entry("regulation", None, why), places, [note]
    note = f"The rules have no regulation: it would need to know where {unknown} lie."
    return Entry("regulation", name, "first fill in the lines at the end", False), places, [note]


def _codes(flights: Schedule, missing: Mapping[str, object]) -> Iterator[str]:
    return (code for code in flights.airports if any(f'."{code}"' in key for key in missing))
