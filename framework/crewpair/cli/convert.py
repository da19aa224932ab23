"""`crewpair convert`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from crewpair.cli.console import note, say
from crewpair.cli.help import output_flag
from crewpair.cli.outputs import check_outputs
from crewpair.cli.reading import SchedulePath, Source, reads_schedules
from crewpair.core.errors import InputError, shorten
from crewpair.core.files import write_atomically
from crewpair.core.registry import Registry
from crewpair.crew import Schedule
from crewpair.crew.io.clean_csv import format_schedule
from crewpair.crew.io.reading import find_rules, with_clock_settings
from crewpair.crew.io.schedule_sources import read_schedule


@reads_schedules
def convert(
    schedule: SchedulePath,
    source: Source,
    out: Annotated[Path, output_flag(metavar="CLEAN.csv", help="Where to write the schedule.")],
) -> None:
    """Write any schedule as clean CSV, in UTC."""
    registry = Registry.discover()
    check_outputs([out], source.files(schedule))
    if out.suffix.lower() not in (".csv", ".txt", ""):
        raise InputError(f"{out}: the clean schedule is CSV. Use a name that ends in .csv.")
    rules, notes = find_rules(schedule, source.rules, source.bases, registry, source.overrides)
    options = source.options
    if rules is None:
        options = with_clock_settings(options, source.overrides, registry)
    reading = read_schedule(schedule, options, rules, registry)
    flights = reading.schedule
    period = reading.period or (rules.period if rules else options.period)
    # Dates say more than minutes of a period do, and the same rules fold them in the same way.
    write_atomically(out, format_schedule(flights, None if flights.has_dates else period))
    for line in (*notes, *reading.notes, *_cautions(flights, period, out)):
        note(line)
    minutes = int(flights.duration.sum())
    say(f"Wrote {out}: {len(flights):,} flights, {minutes:,} flying minutes.")


def _cautions(schedule: Schedule, period: int | None, out: Path) -> Iterator[str]:
    if period:
        yield f"{out} cannot say that it repeats. Its rules must: put period = {period} at the top."
    texts = (*schedule.names, *schedule.airports, *dict.fromkeys(schedule.aircraft))
    if formulas := [text for text in texts if text.startswith(("=", "+", "-", "@"))]:
        yield (
            f"Names are written as they are, and a spreadsheet would take {shorten(formulas)} "
            f"for formulas: import {out} as text, or rename them."
        )
