"""Follow-on fixing: one step from fractional weights toward whole columns.

The weight of a follow-on (a, b) is that of the columns that cover b straight after a.
"""

from typing import NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import covering_entry, covers, is_passive, row_of
from crewpair_plugins.colgen.fixings import NO_FOLLOW_ON, Fixings
from crewpair_plugins.compiled import inner_kernel, lean_kernel

WHOLE_COLUMN = -1
SURE, INTACT = 0.95, 0.95


class Candidates(NamedTuple):
    """Follow-ons from `first` to `second`; or, where `second` is `WHOLE_COLUMN`, column `first`."""

    first: Integers
    second: Integers
    weight: Floats


class Support(NamedTuple):
    """The columns that have weight, indexed by entry. One that a decision rules out loses it."""

    columns: Columns
    weights: Floats
    owner: Integers  # The column of each place in `columns.entries`.
    by_entry: Integers  # Those places, in order of entry,
    entry_start: Integers  # and where each entry's places start.
    taken: Flags  # The columns that are to be taken whole.


@lean_kernel
def fix(
    support: Support,
    candidates: Candidates,
    state: Fixings,
    risk: float,
) -> int:
    """Fix candidates in order, and return how many.

    All that weigh `SURE` or more are fixed. A lighter one rules out a weight of 1 less its own,
    and those are fixed until that adds up to `risk`. A candidate that earlier ones have left with
    less than the share `INTACT` of its weight must wait for new weights.
    """
    fixed = 0
    for number in range(len(candidates.first)):
        first, second = candidates.first[number], candidates.second[number]
        weight = candidates.weight[number]
        if weight < SURE and risk <= 0:
            continue
        whole = second == WHOLE_COLUMN
        left = support.weights[first] if whole else _follow_on_weight(support, first, second)
        if left < INTACT * weight:
            continue
        if whole:
            _take_column(support, first)
        else:
            _fix_follow_on(support, first, second, state)
        fixed += 1
        if weight < SURE:
            risk -= 1 - weight
    return fixed


@inner_kernel
def _listed(support: Support, row: int) -> tuple[int, int]:
    """The span of `by_entry` that lists where the row is covered."""
    entry = covering_entry(row)
    return support.entry_start[entry], support.entry_start[entry + 1]


@inner_kernel
def _followed_by(support: Support, place: int, row: int) -> bool:
    last = support.columns.start[support.owner[place] + 1] - 1
    return bool(place < last and support.columns.entries[place + 1] == covering_entry(row))


@inner_kernel
def _follow_on_weight(support: Support, first: int, second: int) -> float:
    weight = 0.0
    for entry in range(*_listed(support, first)):
        if _followed_by(support, support.by_entry[entry], second):
            weight += support.weights[support.owner[support.by_entry[entry]]]
    return weight


@inner_kernel
def _fix_follow_on(support: Support, first: int, second: int, state: Fixings) -> None:
    state.following[first], state.preceding[second] = second, first
    for entry in range(*_listed(support, first)):
        if not _followed_by(support, support.by_entry[entry], second):
            support.weights[support.owner[support.by_entry[entry]]] = 0
    for entry in range(*_listed(support, second)):
        place = support.by_entry[entry]
        opens = place == support.columns.start[support.owner[place]]
        if opens or support.columns.entries[place - 1] != covering_entry(first):
            support.weights[support.owner[place]] = 0


@inner_kernel
def _take_column(support: Support, column: int) -> None:
    support.taken[column] = True
    for place in range(support.columns.start[column], support.columns.start[column + 1]):
        if covers(support.columns.entries[place]):
            for entry in range(*_listed(support, row_of(support.columns.entries[place]))):
                support.weights[support.owner[support.by_entry[entry]]] = 0


def heaviest_follow_ons(support: Support, rows: int) -> tuple[Integers, Floats]:
    """For each row, the one most often covered next, and the weight of that follow-on."""
    second, weight = np.full(rows, NO_FOLLOW_ON), np.zeros(rows)
    _weigh_follow_ons(support, second, weight, np.zeros(rows))
    return second, weight


@lean_kernel
def _weigh_follow_ons(support: Support, second: Integers, weight: Floats, onward: Floats) -> None:
    rows = len(second)
    columns = support.columns
    for row in range(rows):
        # The first pass adds up the weights, and the second clears them for the next row.
        for tallying in (True, False):
            for entry in range(*_listed(support, row)):
                place = support.by_entry[entry]
                column = support.owner[place]
                if place + 1 == columns.start[column + 1] or is_passive(columns.entries[place + 1]):
                    continue
                following = row_of(columns.entries[place + 1])
                onward[following] = (onward[following] + support.weights[column]) * tallying
                if onward[following] > weight[row]:
                    second[row], weight[row] = following, onward[following]
