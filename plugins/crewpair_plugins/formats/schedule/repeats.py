"""Flights that a table lists twice, as reports do once for each routing or overlapping period."""

from collections.abc import Sequence

import numpy as np

from crewpair_plugins.formats.airports.routes import Routes
from crewpair_plugins.formats.sources.table import Table
from crewpair_plugins.formats.units import Integers, Mask
from crewpair_plugins.formats.wording import counted


def first_alike(keys: Sequence[Integers]) -> Integers:
    """For each position, the first that has the same value in every key."""
    order = np.lexsort(keys)
    starts = np.zeros(len(order), np.bool_)
    starts[:1] = True
    for key in keys:
        starts[1:] |= np.diff(key[order]) != 0
    first = np.empty_like(order)
    first[order] = order[starts][np.cumsum(starts) - 1]
    return first


def unrepeated(
    table: Table, routes: Routes, row: Integers, departure: Integers, duration: Integers
) -> Mask:
    """The flights to keep. One that is alike in all that is read to an earlier one is listed.

    Two flights with no number may well leave together. In a clean schedule, a repeat is a fault.
    """
    flight, keep = table.fields.get("flight"), np.ones(len(row), np.bool_)
    if not flight or table.clean_columns or not table.has_headers:
        return keep
    # One sort of one key shows that most files have no repeat.
    if np.diff(np.sort(departure * len(flight.values) + flight.codes[row])).all():
        return keep
    columns = [table.fields.get(field) for field in ("flight", "carrier", "aircraft", "cover")]
    columns += table.candidates.get("aircraft", [])
    keys = [each.codes[row] for each in columns if each]
    keys += [routes.origin[row], routes.destination[row], departure, duration]
    keep = (first_alike(keys) == np.arange(len(row))) | ~flight.where(bool)[row]
    if not keep.all():
        table.warnings.append(
            f"Skipped, as repeats of earlier rows: {counted(int((~keep).sum()), 'flight')} in "
            f"{table.faults.names(row[~keep])}."
        )
    return np.asarray(keep)
