"""Picking, from many duties, those that are worth chaining.

The best overall would crowd round the few flights whose duals are too high. The best for each
flight, and for each port, keep a rotation through every flight within reach.
"""

from typing import Any

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Integers, Records, Singles
from crewpair_plugins.columns.legs import flight_of, is_operated
from crewpair_plugins.compiled import lean_kernel

# A key holds a score in its upper half, and in its lower the candidate's place, scrambled so that
# ties favour no part of the schedule. The two multipliers undo each other.
HALF, SCRAMBLE = 32, 0x9E3779B1
UNSCRAMBLE, LOWER, EMPTY = pow(SCRAMBLE, -1, 2**HALF), 2**HALF - 1, 2**63 - 1


def sift(
    duties: Records,
    paths: Any,
    flight: Any,
    scores: Singles,
    candidates: Integers,
    quotas: tuple[int, int],
) -> Integers:
    """The candidates whose score is among the lowest of a flight that they operate, or of one of
    their ports. `quotas` says how many, for a flight and for a port. `flight` is each node's."""
    best, kept = np.full((5 * len(flight), max(quotas)), EMPTY), np.zeros(len(candidates), np.bool_)
    _keep_best(duties, paths, flight, scores.view(np.int32), candidates, quotas, best, kept)
    return candidates[kept]


@lean_kernel
def _keep_best(
    duties: Records,
    paths: Any,
    flight: Any,
    scores: Any,
    candidates: Integers,
    quotas: tuple[int, int],
    best: Integers,
    kept: Flags,
) -> None:
    """`best` gets the lowest keys of each flight, first port and last port. `scores` are the bits
    of single-precision numbers, which rise with the numbers once a negative one's are flipped."""
    for place in range(len(candidates)):
        number = np.uint32(candidates[place])
        duty, score = duties[number], np.int64(scores[number])
        key = (score ^ (score >> HALF & LOWER >> 1)) << HALF | place * SCRAMBLE & LOWER
        for step in range(-2, duty.length):
            row, rank = len(flight) + duty.first, quotas[1] - 1
            if step == -1:
                row = 3 * len(flight) + duty.last
            elif step >= 0:
                leg = paths[np.uint32(duty.path + step)]
                if not is_operated(leg):
                    continue
                row, rank = flight[np.uint32(flight_of(leg))], quotas[0] - 1
            keys = best[np.uint32(row)]
            if key < keys[np.uint32(rank)]:
                while rank and key < keys[np.uint32(rank - 1)]:
                    keys[np.uint32(rank)] = keys[np.uint32(rank - 1)]
                    rank -= 1
                keys[np.uint32(rank)] = key
    for row in range(len(best)):
        for rank in range(best.shape[1]):
            if best[row, rank] != EMPTY:
                kept[(best[row, rank] & LOWER) * UNSCRAMBLE & LOWER] = True
