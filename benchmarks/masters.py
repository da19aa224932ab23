"""The mean-field master beside LP masters: python benchmarks/masters.py SCHEDULE [RULES]

All get the same pricer, first columns and first duals, on one thread. Each runs until its duals
prove a bound within 0.1% of the best known, which a slowly cooled mean field gives. Times are the
processor's. Proving is off the clock, and the Python that feeds an LP is counted apart.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from linear_masters import Barrier, Box, WarmSimplex

import crewpair
from crewpair_plugins.colgen.entries import flight_of, is_operated
from crewpair_plugins.colgen.search import Search
from crewpair_plugins.columns.warm_up import load_kernels

SHORTFALLS = (0.01, 0.001)
# Factors on the mean field's temperature in a round: in the race, and for the best bound.
COOLING, SLOW_COOLING = 0.85, 0.92
MEAN_FIELD_ROUNDS = 120
# The factor on an LP's box, when it shrinks.
SHRINKING = 0.7
# A search for duties serves this many rounds of pricing, as it does for the mean field.
SEARCH_EVERY = 3


class Tuning(NamedTuple):
    """An LP master's settings. Costs are in units of a typical flight's."""

    make: Callable
    # Half the width of a dual's box: at first, and at the least. It shrinks after a round in which
    # the mean use of the slacks is below `calm`.
    radius: float
    least_radius: float
    calm: float
    # Wentges's smoothing: the share of the last duals in those that are priced.
    smoothing: float
    # Columns enter below this reduced cost, in radii. Those near zero save later rounds.
    enter_below: float
    # Purging keeps this many columns a flight, with the least reduced costs.
    columns_a_flight: float


# The quickest settings found for the first GERAD month, as is `COOLING`.
LINEAR_MASTERS = {
    "HiGHS, barrier": Tuning(partial(Barrier, 1e-3), 0.25, 0.15, 0.02, 0.0, 3, 7),
    "GLOP, warm primal simplex": Tuning(partial(WarmSimplex, "GLOP"), 0.1, 0.1, 0.1, 0.5, 1, 5),
    "CLP, warm primal simplex": Tuning(partial(WarmSimplex, "CLP"), 0.1, 0.07, 0.1, 0.2, 2, 5),
}


class Round(NamedTuple):
    """The duals after a round, and the time so far in pricing and the master, and in Python."""

    duals: np.ndarray
    seconds: float
    python_seconds: float = 0.0


def first_relaxation(problem):
    return Search(problem, crewpair.Run(), 0.0, None, 1).start()


def mean_field_rounds(relaxation, cooling):
    seconds = 0.0
    for _ in range(MEAN_FIELD_ROUNDS):
        began = time.process_time()
        solution = relaxation.step()
        coldest = relaxation.scale / 2000
        relaxation.adjust_temperature(solution, coldest, cooling)
        seconds += time.process_time() - began
        yield Round(relaxation.duals.copy(), seconds)


def linear_rounds(relaxation, tuning, limit):
    """Column generation with an LP. Its duals stay near those last priced, in a shrinking box."""
    pricer, scale, duals = relaxation.pricer, relaxation.scale, relaxation.duals.copy()
    master, radius = tuning.make(len(duals), relaxation.penalty), tuning.radius * scale
    pool, seconds, python_seconds, rounds = _with({}, relaxation.pool), 0.0, 0.0, 0
    while seconds < limit:
        began = time.process_time()
        question = relaxation.question(tuning.enter_below * radius)._replace(duals=duals)
        if rounds % SEARCH_EVERY:
            found = pricer.reprice(question).columns
        else:
            found = pricer.price(question, margin=scale + 5 * radius).columns
        priced = time.process_time()
        pool = _with(pool, found)
        box = Box(duals - radius, duals + radius)
        if (solved := master.solve(pool, box, limit - seconds)) is None:
            return
        pool = _purged(pool, solved.duals, int(tuning.columns_a_flight * len(duals)))
        duals = tuning.smoothing * duals + (1 - tuning.smoothing) * solved.duals
        if solved.slack < tuning.calm:
            radius = max(radius * SHRINKING, tuning.least_radius * scale)
        seconds += priced - began + solved.seconds
        python_seconds += time.process_time() - priced - solved.seconds
        rounds += 1
        yield Round(duals, seconds, python_seconds)


def _operated(columns):
    """For each column, the flights that it operates."""
    legs = np.split(columns.legs, columns.start[1:-1]) if columns.size else []
    return [tuple(sorted(flight_of(each[is_operated(each)]).tolist())) for each in legs]


def _with(pool, columns):
    """A pool holds the least cost of each set of flights."""
    for flights, cost in zip(_operated(columns), columns.cost.tolist(), strict=True):
        pool[flights] = min(cost, pool.get(flights, cost))
    return pool


def _purged(pool, duals, most):
    if len(pool) <= most:
        return pool
    values = duals.tolist()
    ranked = sorted(pool, key=lambda flights: pool[flights] - sum(values[at] for at in flights))
    return {flights: pool[flights] for flights in ranked[:most]}


def proved_bound(relaxation, duals, wanted=0.0):
    """Lower the duals until exact pricing finds no rotation that they overpay. Their sum is then a
    bound. It gives up with 0 once the sum is below `wanted`."""
    pricer, duals = relaxation.pricer.fork(), duals.copy()
    question = relaxation.question(0.0)._replace(duals=duals)
    while duals.sum() >= wanted:
        found, reduced, exact = pricer.price_exactly(question)
        least = float(reduced.min(initial=0.0))
        if least > -1e-6 * relaxation.scale:
            return float((duals + least).sum()) if exact else 0.0
        flights = _operated(found)
        for column in np.argsort(reduced):
            own = list(flights[column])
            duals[own] += min(0.0, found.cost[column] - duals[own].sum()) / len(own)
    return 0.0


def race(start, rounds, best):
    """The cells of a master's row: its time to each of the `SHORTFALLS`, and so on."""
    cells, count, last = [], 0, Round(start.duals, 0.0)
    for last in rounds:
        count += 1
        wanted = [(1 - shortfall) * best for shortfall in SHORTFALLS[len(cells) :]]
        bound = proved_bound(start, last.duals, wanted[0])
        cells += [f"{last.seconds:.2f}" for each in wanted if bound >= each]
        if len(cells) == len(SHORTFALLS):
            break
    cells += [f"not in {last.seconds:.1f}"] * (len(SHORTFALLS) - len(cells))
    return [*cells, f"{count}", f"{last.python_seconds:.1f}" if last.python_seconds else "–"]


def main():
    parser = argparse.ArgumentParser(description="Race the mean-field master against LP masters.")
    parser.add_argument("schedule", help="dated, with no staffing and every flight coverable")
    parser.add_argument("rules", nargs="?")
    parser.add_argument("--seconds", type=float, default=30, help="when to give up on an LP")
    given = parser.parse_args()
    try:
        problem = crewpair.read_problem(given.schedule, given.rules)
    except crewpair.CrewpairError as error:
        parser.error(str(error))
    load_kernels(crewpair.Run())
    start = first_relaxation(problem)
    is_plain = not problem.rules.period and not problem.rules.staffing
    if not (is_plain and problem.schedule.required.all() and start.restrictions.operable.all()):
        parser.error("give a dated schedule, with no staffing and every flight coverable")
    *_, coldest = mean_field_rounds(start.fork(), SLOW_COOLING)
    best = proved_bound(start, coldest.duals)
    if not best:
        parser.error("no bound could be proved for this schedule. Try a smaller one.")
    print(f"{problem.size:,} flights; the best bound is {best:,.0f}.\n")
    times = [f"Seconds to {shortfall:.1%}".replace(".0%", "%") for shortfall in SHORTFALLS]
    _print_row(["Master", *times, "Rounds", "Seconds feeding the LP"])
    print("|---|" + "--:|" * (len(times) + 2))
    _print_row(["Mean field", *race(start, mean_field_rounds(start.fork(), COOLING), best)])
    for name, tuning in LINEAR_MASTERS.items():
        _print_row([name, *race(start, linear_rounds(start.fork(), tuning, given.seconds), best)])


def _print_row(cells):
    print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
