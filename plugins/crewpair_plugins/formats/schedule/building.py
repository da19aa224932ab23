"""Makes the `Schedule` of the flights that are kept, with their aircraft and their cover."""

import numpy as np

from crewpair import InputError
from crewpair.crew import Schedule
from crewpair_plugins.formats.airports.routes import Routes
from crewpair_plugins.formats.schedule.departures import Departures
from crewpair_plugins.formats.schedule.lines_of_flying import lines_of_flying
from crewpair_plugins.formats.schedule.tails import find_tails
from crewpair_plugins.formats.sources.table import Table


def build_schedule(
    table: Table,
    routes: Routes,
    flights: Departures,
    period: int | None,
    *,
    dated: bool,
) -> Schedule:
    """It has only the airports that these flights use."""
    rows = flights.row
    if not len(rows):
        raise InputError(
            f"{table.place}: no flight is left. Check --from, --to, --where and --exclude "
            "against the file's dates and days of operation."
        )
    used, ends = np.unique([routes.origin[rows], routes.destination[rows]], return_inverse=True)
    origin, destination = ends.reshape(2, -1)
    airports = tuple(routes.codes[index] for index in used)
    cover = table.fields.get("cover")
    return Schedule(
        tuple(flights.names),
        airports,
        origin,
        destination,
        flights.departure,
        flights.duration,
        has_dates=dated,
        aircraft=_aircraft(table, routes, flights, period),
        cover=tuple(cover.cells(rows)) if cover else (),
    )


def _aircraft(
    table: Table, routes: Routes, flights: Departures, period: int | None
) -> tuple[str, ...]:
    if "onward" in table.fields:
        return lines_of_flying(table, routes, flights, period)
    if tails := find_tails(table, flights):
        table.fields["aircraft"] = tails
        return tuple(tails.cells(flights.row))
    return ()
