"""The labels of the search for duties, and the buckets in which the useless ones are dropped.

A bucket holds the crews that are waiting at one airport, or those whose duty could end with one
leg. A label is dropped when another in its bucket is no worse in any respect.
"""

from typing import Any

import numpy as np

from crewpair_plugins.colgen.arrays import Records
from crewpair_plugins.columns.network.lanes import fits, fits_word
from crewpair_plugins.columns.network.records import WORDS, record
from crewpair_plugins.compiled import inner_kernel

# A duty so far.
LABEL = record(
    cost=np.float64,  # Reduced cost, without credit or time away.
    credit=np.float64,
    lead=np.float64,  # How much cheaper it must be than a label that it replaces.
    amounts=WORDS,
    fdp=np.int32,
    port=np.int32,  # That of its first leg.
    operated=np.int32,
    rides=np.int32,
    parent=np.int32,
    leg=np.int32,
)
# A label in a bucket, with all that it is compared by. Less is better in each.
ENTRY = record(
    dearest=np.float64,  # Its cost where credit counts for most,
    cheapest=np.float64,  # and where it counts for least, as under a guarantee.
    lead=np.float64,
    amounts=WORDS,
    rank=np.uint64,
    barred=np.uint64,  # A bit for each role, or each base's clock, that it cannot serve.
    price=np.float64,  # Of the connection that it is waiting for.
    label=np.int32,
    until=np.int32,  # The last node that it can wait for.
)

# A rank packs four figures into lanes, as `lanes.py` describes.
LONGEST_FDP, LONGEST_WAIT = 2**16 - 1, 2**20 - 1
LEGS_LANE = np.uint64(2**5 - 1)
FDP_SHIFT, SHORTFALL_SHIFT, WAIT_SHIFT = 6, 23, 40
RANK_GUARDS = np.uint64(1 << 5 | 1 << 22 | 1 << 39 | 1 << 60)


@inner_kernel
def rank_of(legs: int, fdp: int, shortfall: int, wait: int) -> Any:
    """`shortfall` is how much longer an FDP could still be of use. `wait` counts the departures
    that a label can wait for, so more of it is better."""
    return np.uint64(
        legs
        | min(fdp, LONGEST_FDP) << FDP_SHIFT
        | min(shortfall, LONGEST_FDP) << SHORTFALL_SHIFT
        | LONGEST_WAIT - min(wait, LONGEST_WAIT) << WAIT_SHIFT
    )


@inner_kernel
def _dominates(one: Any, other: Any, guards: Any, must_match: Any) -> bool:
    return bool(
        (one.dearest + one.lead <= other.dearest)
        & (one.cheapest + one.lead <= other.cheapest)
        & fits(one.amounts, other.amounts, guards)
        & fits_word(one.rank, other.rank, RANK_GUARDS)
        & ((one.barred & ~other.barred) | ((one.rank ^ other.rank) & must_match) == 0)
    )


@inner_kernel
def insert(bucket: Records, length: int, now: int, guards: Any, must_match: Any) -> int:
    """Offer the bucket's last entry to its first `length`, of which those that cannot wait until
    `now` leave. Return the new length, negated if a full bucket lost one that might be needed."""
    new = bucket[len(bucket) - 1]
    for place in range(length):
        if _dominates(bucket[place], new, guards, must_match):
            return length
    kept = worst = 0
    for place in range(length):
        old = bucket[place]
        if old.until >= now and not _dominates(new, old, guards, must_match):
            bucket[kept] = old
            if old.dearest + old.cheapest > bucket[worst].dearest + bucket[worst].cheapest:
                worst = kept
            kept += 1
    if kept < len(bucket) - 1:
        bucket[kept] = new
        return kept + 1
    if new.dearest + new.cheapest < bucket[worst].dearest + bucket[worst].cheapest:
        bucket[worst] = new
    return -kept
