"""Finding the parity cuts that some weights break, by short random walks over the flights."""

from typing import Any, NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import flight_of, is_operated
from crewpair_plugins.colgen.masters.scaling import Matrix, rows_of
from crewpair_plugins.columns.parameters import CutParameters
from crewpair_plugins.compiled import lean_kernel

# A step that left less odd weight than this in an even set would only start the walk again.
LEAST_LEFT = 0.2


class Walk(NamedTuple):
    """The columns that operate an odd number of the flights chosen so far, and for each flight
    the weight of those among them that operate it."""

    is_odd: Flags
    shared: Floats
    is_open: Flags  # The flights that may still be chosen.


def broken_cuts(
    columns: Columns,
    weights: Floats,
    eligible: Flags,
    parameters: CutParameters,
    random: np.random.Generator,
) -> list[tuple[int, ...]]:
    """Odd sets of the eligible flights: small and badly broken ones first, and few at a flight."""
    fractional = (weights > parameters.least_weight) & (weights < 1 - parameters.least_weight)
    columns, weights = columns.select(fractional), weights[fractional]
    starts = _one_of_each_kind(columns, eligible, random)
    eligible = np.bincount(starts, minlength=len(eligible)) > 0
    chosen = np.zeros((len(starts) * parameters.walks, parameters.most_flights), np.int64)
    chosen[:, 0] = np.repeat(starts, parameters.walks)
    odd_weight = np.full(chosen.shape, np.inf)
    walk = Walk(np.zeros(columns.size, np.bool_), np.zeros(len(eligible)), eligible.copy())
    noise = parameters.noise * random.random(len(eligible) + len(chosen))
    _walk(columns, rows_of(columns, eligible), weights, noise, walk, chosen, odd_weight)
    sizes = np.arange(1, parameters.most_flights + 1)
    scores = np.where(sizes % 2, odd_weight + parameters.weight_a_flight * sizes, np.inf)
    best = scores.argmin(axis=1)
    each = np.arange(len(chosen))
    broken = np.flatnonzero(odd_weight[each, best] < parameters.broken_below)
    uses, found = np.zeros(len(eligible), np.int64), dict[tuple[int, ...], None]()
    for number in broken[np.argsort(scores[each, best][broken], kind="stable")].tolist():
        flights = np.sort(chosen[number, : best[number] + 1])
        key = tuple(flights.tolist())
        if len(key) > 1 and key not in found and uses[flights].max() < parameters.new_at_a_flight:
            uses[flights] += 1
            found[key] = None
    return list(found)


def _one_of_each_kind(columns: Columns, eligible: Flags, random: np.random.Generator) -> Integers:
    """Of flights that the same columns operate, one at random: two would only cancel out."""
    marks = random.random(columns.size)[columns.owner] * is_operated(columns.legs)
    kinds = np.bincount(flight_of(columns.legs), marks, len(eligible))
    flights = random.permutation(np.flatnonzero(eligible & (kinds > 0)))
    return np.asarray(flights[np.unique(kinds[flights], return_index=True)[1]])


@lean_kernel
def _walk(
    columns: Columns,
    rows: Matrix,
    weights: Floats,
    noise: Floats,
    walk: Walk,
    chosen: Integers,
    odd_weight: Any,
) -> None:
    """Each step adds the flight that evens out the most weight. The steps are then made again,
    which undoes them."""
    longest = chosen.shape[1]
    for number in range(len(chosen)):
        total = 0.0
        for step in range(2 * longest):
            flight = chosen[number, step % longest]
            if flight < 0:
                continue
            walk.is_open[flight] = step >= longest
            for entry in range(rows.start[flight], rows.start[flight + 1]):
                column = rows.columns[entry]
                change = -weights[column] if walk.is_odd[column] else weights[column]
                walk.is_odd[column], total = not walk.is_odd[column], total + change
                for place in range(columns.start[column], columns.start[column + 1]):
                    if is_operated(columns.legs[place]):
                        walk.shared[flight_of(columns.legs[place])] += change
            if step < longest:
                odd_weight[number, step] = total
            if step + 1 < longest:
                best, most = -1, 0.0
                for other in range(len(walk.shared)):
                    if walk.shared[other] > 1e-9 and walk.is_open[other]:
                        merit = walk.shared[other] + noise[other + number]
                        left = total + 1 - 2 * walk.shared[other]
                        if merit > most and (step % 2 or left > LEAST_LEFT):
                            best, most = other, merit
                for later in range(step + 1, longest):
                    chosen[number, later] = best
