"""Checks that flights last as long as flights do."""

import numpy as np

from crewpair import shorten
from crewpair.crew import hours_text
from crewpair_plugins.formats.airports import (
    FASTEST_KM_A_MINUTE,
    Routes,
    distance_km,
    row_distances,
)
from crewpair_plugins.formats.sources.table import Column, Table
from crewpair_plugins.formats.times.as_written import Times
from crewpair_plugins.formats.times.utc import Timing
from crewpair_plugins.formats.units import DAY, HOUR, MISSING, Integers, Mask
from crewpair_plugins.formats.wording import column_flags, counted, quoted

# The longest scheduled flights take about 19 hours.
LONGEST_FLIGHT = 20 * HOUR
# A night flight as short as this needs no other evidence.
SHORT_FLIGHT = 6 * HOUR
# Generous, so that a head wind or a propeller is never called a fault.
SLOWEST_KM_A_MINUTE, SLACK = 10, 4 * HOUR


def check_durations(
    table: Table, timing: Timing, times: Times, routes: Routes, period: int | None
) -> None:
    faults, row, duration = table.faults, timing.row, timing.duration
    start, end = table.fields["departure"], table.fields.get("arrival") or table.fields["elapsed"]
    lasts = np.zeros(len(table), np.int64)
    lasts[row] = duration

    # A column of small numbers may well count the days.
    counts = [each for each in table.unused() if _are_shifts(each)]
    day_flag = ""
    if counts:
        flag = column_flags({"arrival_day": counts[0].header})
        day_flag = f" If {quoted(counts[0].header)} counts the days, add {flag}."

    def backwards(at: int) -> str:
        dates = " or the dates" if "arrival_date" in table.fields else ""
        return (
            f"the arrival, {quoted(end[at])}, is not after the departure, {quoted(start[at])}. "
            f"Correct the times{dates}."
        )

    faults.add(row[duration <= 0], backwards)
    faults.add(
        row[_implausible_shifts(timing, times.elapsed[row], routes)],
        lambda at: (
            f"the arrival, {quoted(end[at])}, is before the departure, {quoted(start[at])}, "
            f"and on a later day the flight would last {hours_text(lasts[at])}. "
            "Correct the times, or write +1 after a next day's arrival." + day_flag
        ),
    )
    if period:
        faults.add(
            row[duration >= period],
            lambda at: (
                f"it lasts {hours_text(lasts[at])}, but the schedule repeats every "
                f"{hours_text(period)}. Correct the times."
            ),
        )
    if len(long := row[duration > LONGEST_FLIGHT]):
        table.warnings.append(
            f"Check the flights of over {LONGEST_FLIGHT // HOUR} hours: {faults.names(long)}."
        )
    if timing.doubtful.any():
        table.warnings.append(
            "Check the times in the hour that a change of the clocks skips or repeats: "
            f"{faults.names(row[timing.doubtful])}. An offset, as in 01:30+02:00, settles them."
        )


def _are_shifts(column: Column) -> bool:
    values = set(column.values)
    return values <= {"", "0", "1", "2", "+1", "+2", "-1"} and bool(values & {"1", "+1"})


def route_warnings(table: Table, routes: Routes, row: Integers, duration: Integers) -> list[str]:
    """Names the flights that go nowhere, and those that no aircraft could fly so quickly."""
    warnings = []
    if len(loops := np.unique(row[routes.origin[row] == routes.destination[row]])):
        warnings.append(
            f"Check the flights from an airport to itself, such as "
            f"{routes.codes[routes.origin[loops[0]]]}: {table.faults.names(loops)}."
        )
    km = row_distances(routes)[row]
    if len(quick := np.flatnonzero(duration * FASTEST_KM_A_MINUTE < km)):
        worst = quick[(km[quick] / duration[quick]).argmax()]
        start, end = (
            routes.codes[ends[row[worst]]] for ends in (routes.origin, routes.destination)
        )
        warnings.append(
            f"Check the flights that are too quick for their distance, such as {start} to {end}, "
            f"{km[worst]:,.0f} km in {hours_text(duration[worst])}: "
            f"{table.faults.names(row[quick])}."
        )
    return warnings


def elapsed_warning(table: Table, timing: Timing, times: Times) -> str | None:
    """Names the rows whose times disagree with their elapsed time by more than its rounding."""
    elapsed = times.elapsed[timing.row]
    wrong = np.flatnonzero((elapsed != MISSING) & (abs(timing.duration - elapsed) > 1))
    rows, first = np.unique(timing.row[wrong], return_index=True)
    if not len(rows):
        return None
    examples = [
        f"{table.faults.name(timing.row[at])} ({elapsed[at]} min, not {timing.duration[at]})"
        for at in wrong[first[:5]]
    ]
    return (
        f"{table.fields['elapsed'].header} disagrees with the times, which are used, in "
        f"{counted(len(rows), table.faults.unit)}: {shorten(examples)}{', …' * (len(rows) > 5)}."
    )


def _implausible_shifts(timing: Timing, elapsed: Integers, routes: Routes) -> Mask:
    """Guessed days that make a flight too long for its distance, or for its route's others."""
    duration = timing.duration
    suspect = timing.shifted & (duration > SHORT_FLIGHT) & (abs(duration - elapsed) > HOUR)
    if not suspect.any():
        return suspect
    ends = np.sort([routes.origin[timing.row], routes.destination[timing.row]], axis=0)
    pairs, pair = np.unique(ends[0] * len(routes.codes) + ends[1], return_inverse=True)
    known = ~suspect & (duration > 0) & (duration < DAY)
    longest = np.zeros(len(pairs), np.int64)
    np.maximum.at(longest, pair[known], duration[known])
    most = np.where(longest > 0, 2 * longest + SHORT_FLIGHT, LONGEST_FLIGHT)
    for index in np.unique(pair[suspect]):
        one, other = divmod(int(pairs[index]), len(routes.codes))
        if (km := distance_km(routes.codes[one], routes.codes[other])) is not None:
            by_distance = km / SLOWEST_KM_A_MINUTE + SLACK
            most[index] = min(most[index], max(by_distance, longest[index] + HOUR))
    return suspect & (duration > np.minimum(most[pair], LONGEST_FLIGHT))
