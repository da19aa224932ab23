"""Notices times on another clock than they are read on: local ones, or offsets gone stale."""

import numpy as np

from crewpair.crew import ReadOptions
from crewpair_plugins.formats.airports import Routes, are_real
from crewpair_plugins.formats.headers.candidates import TWIN
from crewpair_plugins.formats.headers.vocabulary import clock_of
from crewpair_plugins.formats.sources.table import Table
from crewpair_plugins.formats.times.as_written import Times
from crewpair_plugins.formats.times.stated_clocks import says_local
from crewpair_plugins.formats.times.utc import Timing, Zones
from crewpair_plugins.formats.units import DAY, HOUR, MISSING, ZONE_STEP, Integers

# Out and back differ by twice the zones' difference. Less than this may well be the wind.
LOPSIDED = 45


def local_clocks_warning(
    table: Table, timing: Timing, times: Times, routes: Routes, options: ReadOptions
) -> str | None:
    if options.times or not len(timing.row) or (times.departure_offset != MISSING).all():
        return None
    headers = [each.header for each in table.fields.values() if clock_of(each.header) == "local"]
    said = headers and TWIN not in table.candidates
    evidence = (
        (f"the header {headers[0]} says so" if said else None)
        or says_local(table)
        or _from_elapsed(table, timing, times, routes)
        or _from_out_and_back(timing, routes, options)
    )
    if not evidence:
        return None
    return (
        f"The times are read as UTC, but look like local clocks: {evidence}. "
        "If they are, add --times local; if not, --times utc."
    )


def stale_offsets_warning(
    table: Table, timing: Timing, times: Times, routes: Routes, options: ReadOptions
) -> str | None:
    """A column of offsets that was joined from a list of airports knows no summer time."""
    row, column = timing.row, table.fields.get("departure_offset")
    stated = times.local_offset[row]
    if not column or (stated == MISSING).any() or not are_real(routes):
        return None
    zones = Zones.where_known(routes, options)
    by_zone = zones.offsets(routes.origin[row], timing.departure + stated)[0]
    known = zones.known[routes.origin[row]]
    behind = (by_zone - stated) * known
    if not behind.any() or not np.isin(behind, (0, HOUR)).all():
        return None
    return (
        f"{column.header} is used, but is an hour behind the airports' zones in "
        f"{table.faults.names(row[behind > 0])}. If it leaves out summer time, add --times local "
        "--column departure_offset= --column arrival_offset=."
    )


def _medians(
    routes: Routes, rows: Integers, values: Integers
) -> dict[tuple[int, int], tuple[int, int]]:
    """For each route, the middle value and its position."""
    route = routes.origin[rows] * len(routes.codes) + routes.destination[rows]
    order = np.lexsort((values, route))
    keys, starts, counts = np.unique(route[order], return_index=True, return_counts=True)
    middle = order[starts + (counts - 1) // 2]
    return {
        divmod(key, len(routes.codes)): (value, at)
        for key, value, at in zip(
            keys.tolist(), values[middle].tolist(), middle.tolist(), strict=True
        )
    }


def _from_elapsed(table: Table, timing: Timing, times: Times, routes: Routes) -> str | None:
    """Whole routes are off by whole steps, and by the opposite on the way back."""
    given = times.elapsed[timing.row] != MISSING
    rows = timing.row[given]
    errors = _medians(routes, rows, (timing.duration[given] - times.elapsed[rows]) % DAY)
    off = {route: error for route, (error, _) in errors.items() if 1 < error < DAY - 1}
    like_zones = [
        (start, end)
        for (start, end), error in off.items()
        if error % ZONE_STEP == 0 and errors.get((end, start), (DAY - error,))[0] == DAY - error
    ]
    if 2 * len(like_zones) <= len(off):
        return None
    start, end = like_zones[0]
    minutes = min(off[start, end], DAY - off[start, end])
    return (
        f"from {routes.codes[start]} to {routes.codes[end]} they differ from "
        f"{table.fields['elapsed'].header} by {minutes} minutes"
    )


def _from_out_and_back(timing: Timing, routes: Routes, options: ReadOptions) -> str | None:
    """Flights take longer one way than the other, and their airports' zones explain it."""
    typical = _medians(routes, timing.row, timing.duration)
    pairs = [(one, other) for one, other in typical if one < other and (other, one) in typical]
    if not pairs:
        return None
    out, at = np.array([typical[pair] for pair in pairs]).T
    back = np.array([typical[other, one][0] for one, other in pairs])
    if (abs(out - back) < LOPSIDED).all():
        return None
    zones = Zones.where_known(routes, options)
    (one, other), when = np.array(pairs).T, timing.departure[at]
    ahead = zones.offsets(other, when)[0] - zones.offsets(one, when)[0]
    known = zones.known
    across = known[one] & known[other] & (ahead != 0)
    as_utc = abs(out - back) * across
    as_local = abs((out - ahead) % DAY - (back + ahead) % DAY) * across
    if 2 * as_local.sum() >= as_utc.sum():
        return None
    worst = int(as_utc.argmax())
    return (
        f"{routes.codes[one[worst]]} to {routes.codes[other[worst]]} takes {out[worst]} minutes, "
        f"and the way back {back[worst]}"
    )
