"""Finding the parity cuts that some weights break, by short random walks over the rows."""

from typing import Any, NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import covers, row_of
from crewpair_plugins.colgen.masters.scaling import Matrix, rows_of
from crewpair_plugins.compiled import lean_kernel

# A step that left less odd weight than this in an even set would only start the walk again.
LEAST_LEFT = 0.2
# The noise on a step's merit, and a cut's handicap for each of its rows.
NOISE, WEIGHT_A_ROW = 0.2, 0.03


class Separation(NamedTuple):
    """How hard to look for cuts."""

    walks: int  # From each row.
    most_rows: int  # In a cut.
    least_weight: float  # Columns this near to a weight of 0 or 1 are left out.
    broken_below: float  # A cut is added if its weight is below this,
    new_at_a_row: int  # and no more than so many through one row.


FOR_BOUND, FOR_DIVE = Separation(10, 9, 0.004, 0.93, 3), Separation(2, 7, 0.02, 0.8, 2)


class Walk(NamedTuple):
    """The columns that cover an odd number of the rows chosen so far, and for each row
    the weight of those among them that cover it."""

    is_odd: Flags
    shared: Floats
    is_open: Flags  # The rows that may still be chosen.


def broken_cuts(
    columns: Columns,
    weights: Floats,
    eligible: Flags,
    effort: Separation,
    random: np.random.Generator,
) -> list[tuple[int, ...]]:
    """Odd sets of the eligible rows: small and badly broken ones first, and few at a row."""
    fractional = (weights > effort.least_weight) & (weights < 1 - effort.least_weight)
    columns, weights = columns.select(fractional), weights[fractional]
    starts = _one_of_each_kind(columns, eligible, random)
    eligible = np.bincount(starts, minlength=len(eligible)) > 0
    chosen = np.zeros((len(starts) * effort.walks, effort.most_rows), np.int64)
    chosen[:, 0] = np.repeat(starts, effort.walks)
    odd_weight = np.full(chosen.shape, np.inf)
    walk = Walk(np.zeros(columns.size, np.bool_), np.zeros(len(eligible)), eligible.copy())
    noise = NOISE * random.random(len(eligible) + len(chosen))
    _walk(columns, rows_of(columns, eligible), weights, noise, walk, chosen, odd_weight)
    sizes = np.arange(1, effort.most_rows + 1)
    scores = np.where(sizes % 2, odd_weight + WEIGHT_A_ROW * sizes, np.inf)
    best = scores.argmin(axis=1)
    each = np.arange(len(chosen))
    broken = np.flatnonzero(odd_weight[each, best] < effort.broken_below)
    uses, found = np.zeros(len(eligible), np.int64), dict[tuple[int, ...], None]()
    for number in broken[np.argsort(scores[each, best][broken], kind="stable")].tolist():
        rows = np.sort(chosen[number, : best[number] + 1])
        key = tuple(rows.tolist())
        if len(key) > 1 and key not in found and uses[rows].max() < effort.new_at_a_row:
            uses[rows] += 1
            found[key] = None
    return list(found)


def _one_of_each_kind(columns: Columns, eligible: Flags, random: np.random.Generator) -> Integers:
    """Of rows that the same columns cover, one at random: two would only cancel out."""
    marks = random.random(columns.size)[columns.owner] * covers(columns.entries)
    kinds = np.bincount(row_of(columns.entries), marks, len(eligible))
    rows = random.permutation(np.flatnonzero(eligible & (kinds > 0)))
    return np.asarray(rows[np.unique(kinds[rows], return_index=True)[1]])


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
    """Each step adds the row that evens out the most weight. The steps are then made again,
    which undoes them."""
    longest = chosen.shape[1]
    for number in range(len(chosen)):
        total = 0.0
        for step in range(2 * longest):
            row = chosen[number, step % longest]
            if row < 0:
                continue
            walk.is_open[row] = step >= longest
            for entry in range(rows.start[row], rows.start[row + 1]):
                column = rows.columns[entry]
                change = -weights[column] if walk.is_odd[column] else weights[column]
                walk.is_odd[column], total = not walk.is_odd[column], total + change
                for place in range(columns.start[column], columns.start[column + 1]):
                    if covers(columns.entries[place]):
                        walk.shared[row_of(columns.entries[place])] += change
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
