"""No-good learning: guessing which duties a custom rule objects to, from its verdicts on rotations.

A duty's features are its first leg, its last, each connection, and its legs as a whole. A feature
is a no-good once it has been seen in refused rotations alone. Features share the slots of a hash
table; a collision only spoils a guess, since every rotation is still judged.
"""

from typing import Any

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Integers, Records
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.columns.legs import renumbered_leg
from crewpair_plugins.compiled import inner_kernel, lean_kernel

SLOT_BITS = 22
# Counts stop here, to fit in a byte.
MOST_REFUSALS = 100
# In place of a count: the feature has been seen in a legal rotation.
CLEARED = -1
# In place of a leg: what lies before a duty's first leg and after its last.
EDGE = -1


def no_evidence() -> Any:
    """For each slot, the number of refusals, or `CLEARED`."""
    return np.zeros(1 << SLOT_BITS, np.int8)


@lean_kernel
def learn(evidence: Any, columns: Columns, ends_duty: Flags, legal: Flags) -> None:
    """Count the verdicts against each feature. The legs name positions in the schedule."""
    for column in range(len(legal)):
        previous = whole = EDGE
        for place in range(columns.start[column], columns.start[column + 1]):
            leg = columns.entries[place]
            _note(evidence, _slot(previous, leg), legal[column])
            # `whole` hashes the duty so far. Its legs go in as numbers below `EDGE`, which keeps
            # it apart from the connections.
            previous, whole = leg, _slot(whole, -2 - leg)
            if ends_duty[place]:
                _note(evidence, _slot(leg, EDGE), legal[column])
                _note(evidence, whole, legal[column])
                previous = whole = EDGE


@lean_kernel
def mark_no_goods(
    evidence: Any,
    duties: Records,
    paths: Any,
    positions: Integers,
    least_refusals: int,
    draw: int,
    barred: Flags,
) -> None:
    """Flag in `barred` the duties with a no-good.

    `positions` maps nodes to the schedule. A guess can be wrong, so the random number `draw` picks
    some no-goods to overlook this time.
    """
    for index in range(len(duties)):
        previous = whole = EDGE
        found = False
        for place in range(duties[index].path, duties[index].path + duties[index].length):
            leg = renumbered_leg(paths[place], positions)
            found |= _is_no_good(evidence, _slot(previous, leg), least_refusals, draw)
            previous, whole = leg, _slot(whole, -2 - leg)
        found |= _is_no_good(evidence, _slot(previous, EDGE), least_refusals, draw)
        barred[index] = found or _is_no_good(evidence, whole, least_refusals, draw)


@inner_kernel
def _slot(one: int, other: int) -> int:
    mixed = np.uint64(one * 1_000_003 + other) * np.uint64(0x9E3779B97F4A7C15)
    return int(np.int64(mixed >> np.uint64(64 - SLOT_BITS)))


@inner_kernel
def _note(evidence: Any, slot: int, legal: bool) -> None:
    if legal:
        evidence[slot] = CLEARED
    elif 0 <= evidence[slot] < MOST_REFUSALS:
        evidence[slot] += 1


@inner_kernel
def _is_no_good(evidence: Any, slot: int, least_refusals: int, draw: int) -> bool:
    """The more often a feature has been refused, the more seldom it is overlooked."""
    refusals = evidence[slot]
    return bool(refusals >= least_refusals and _slot(slot, draw) % (2 * refusals) > 0)
