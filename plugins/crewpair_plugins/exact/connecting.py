"""Listing a problem's connections."""

import numpy as np

from crewpair import DeclinedError
from crewpair.crew import pieces
from crewpair_plugins.exact.compiled_rules import CompiledRules
from crewpair_plugins.exact.network import Network


def connect(compiled: CompiledRules, most: int) -> Network:
    """List the connections that a best plan may need, or decline if there are too many."""
    problem = compiled.legs.problem
    schedule, rules = problem.schedule, problem.rules
    least = compiled.legs.min_connection[: 2 * problem.size : 2]
    departure, ready = schedule.departure, schedule.arrival + least
    flights, origin = np.arange(problem.size), schedule.origin
    if rules.period is None:
        horizon = int(departure.max(initial=0) - ready.min(initial=0))
    else:
        # A second period lets the window of onward flights run over the end of the first.
        horizon, ready = rules.period - 1, ready % rules.period
        departure = np.concatenate([departure, departure + rules.period])
        flights, origin = np.tile(flights, 2), np.tile(origin, 2)
    patience = np.full(problem.size, horizon)
    for away in compiled.of_kind(pieces.TimeAwayLimit):
        patience = np.minimum(patience, away.most - schedule.duration - least)
    order = np.lexsort((departure, origin))
    # Complex numbers sort by their real part first: here by airport, then by time.
    timetable = origin[order] + 1j * departure[order]
    first = np.searchsorted(timetable, schedule.destination + 1j * ready)
    last = np.searchsorted(timetable, schedule.destination + 1j * (ready + patience), "right")
    counts = np.maximum(last - first, 0)
    if not rules.beyond_paper():
        # Where only waiting costs, a crew that reaches its base may as well stop.
        counts[problem.is_base[schedule.destination]] = 0
    if (total := int(counts.sum())) * compiled.cycle > most:
        raise DeclinedError(
            f"it has {total * compiled.cycle:,} connections between flights, and the option "
            f"max_connections is {most:,}"
        )
    earlier = np.repeat(np.arange(problem.size), counts)
    later = flights[order[np.arange(total) + (first - np.cumsum(counts) + counts)[earlier]]]
    wait = schedule.departure[later] - ready[earlier]
    gap = least[earlier] + (wait % rules.period if rules.period else wait)
    return Network(problem, earlier, later, gap)
