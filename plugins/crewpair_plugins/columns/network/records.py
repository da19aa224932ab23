"""The layout of the network's tables. Kernels depend on it, and not on the code that fills them.

A node is a departure, and a leg is a node that is operated or ridden. A port is a leg at which a
duty starts or ends. Unless some rule tells the two apart there, a ridden leg shares the port of
the operated one. Times count from the first departure.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Floats, Records

NO_LIMIT = 2**50
# In place of a node or port that a follow-on names: it lies beyond the time line.
OUT_OF_REACH = -2
# Capped amounts, packed as `lanes.py` describes.
WORDS = (np.uint64, (1,))


def record(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


@cache
def widened(kind: np.dtype[Any], words: int) -> np.dtype[Any]:
    """The same record, with so many words in each field of `WORDS`."""
    names, wide = kind.names or (), (np.uint64, (words,))
    return record(**{name: wide if kind[name].shape else kind[name] for name in names})


NODE = record(
    departure=np.int64,
    arrival=np.int64,
    link=np.float64,  # The price of connecting from `before`; infinite if that is no connection.
    origin=np.int32,
    destination=np.int32,
    flight=np.int32,
    after=np.int32,  # The node that whoever operates this one must operate next.
    before=np.int32,
    first_window=np.int32,  # The span of the connection windows that open with this departure.
    end_window=np.int32,
    reach=np.int32,  # The last node that a crew landing from this one can connect to.
    sampling=np.float32,  # The chance that heuristic pricing tries this departure.
    opens=np.bool_,  # Whether a rotation may start here,
    closes=np.bool_,  # and whether one may end here.
)
LEG = record(
    cost=np.float64,  # Without credit or time away; less the dual, once that is known.
    credit=np.float64,
    lead=np.float64,  # The most that cuts, which pricing cannot see, can add to its cost.
    amounts=WORDS,  # What it adds to each capped amount.
    report=np.int64,
    release=np.int64,
    operated=np.int32,
    column=np.int32,  # Its column in the table of prices by a duty's two ends.
)
# A run of departures from one airport that a crew from `source` may take, all at one price.
WINDOW = record(
    price=np.float64,
    source=np.int32,
    first=np.int32,
    last=np.int32,
    counts=np.int32,  # Its class among the plan rows' amounts.
    roles=np.int32,  # For connections: bit 2 × (source is ridden) + (departure is ridden).
)
# For each clock and leg, the limits and prices of a duty that starts with it. Bases share a clock
# if all of these are the same for them, as they are for bases in one time zone.
DUTY_RULES = record(
    longest=np.int64,
    caps=WORDS,
    price=np.float64,
    end_price=np.float64,  # For a duty that ends with the leg instead.
    night=np.int32,  # Minutes since the night rig's window last opened.
    row=np.int32,  # Its row in the table of prices by a duty's two ends.
)
# `ends` is read at the duty's last leg, and the rest at its first.
TEST = record(duty_time=np.int64, fdp=np.int64, legs=np.int64, price=np.float64, ends=np.bool_)
# What a test adds to a duty that it picks: capped amounts, and its places in forbidden runs.
EFFECT = record(amounts=WORDS, marks=np.uint64)
# For each leg, what the search for duties from it must allow for, whatever the base.
ROOT = record(
    longest=np.int64,
    caps=WORDS,
    tightest_minutes=np.int64,  # The lowest cap on the amount that `Limits.minutes` names.
    tightest_fdp=np.int64,  # Every FDP up to this that the search allows is legal by each clock.
    least_tested=np.int64,  # No test or total tells apart the FDPs up to this.
    most_tested=np.int64,  # Nor does one tell apart those from this up.
)
# A port, seen forward in time or mirrored. In the mirror, times are negated, and a duty is entered
# by its last leg and left by its first.
PORT = record(
    time_in=np.int64,
    time_out=np.int64,
    link=np.float64,  # The price of the rest between this port and `next`.
    airport_in=np.int32,
    airport_out=np.int32,
    slot=np.int32,  # Its place among the ports, by airport and time of entry.
    next=np.int32,  # The port that a follow-on says must be entered after leaving this one,
    previous=np.int32,  # and the one that must be left before entering it.
    first_window=np.int32,  # The span of the rest windows that start from it,
    end_window=np.int32,
    first_opening=np.int32,  # and the span of `openings` that lists those that open with it.
    end_opening=np.int32,
)
# For each base and port, how it is entered. Leaving a port is entering it in the other direction.
GATE = record(
    fresh=np.float64,  # The price from home, with time away counted from time zero.
    rested=np.float64,  # The price from a rest.
    ready=np.int64,  # In the mirror: the earliest report after a duty that ends here.
    day=np.int32,  # The two directions' days add up to minus the rotation's days,
    best_day=np.int32,  # and no port entered at this time or earlier has a higher one.
    end=np.int32,  # Its row, or in the mirror its column, among the prices by a rotation's ends.
)


class Lane(NamedTuple):
    """Where one amount lies in the packed words, and its cap. An unused lane has the mask 0."""

    word: int = 0
    shift: int = 0
    mask: int = 0
    cap: int = 0


class Limits(NamedTuple):
    """The rules that are single numbers, with `NO_LIMIT` for a limit that is left out."""

    max_duties: int
    max_time_away: int
    max_days: int
    max_duty_time: int
    max_duty_legs: int
    min_rest: int
    guards: Any  # The spare bit above each lane. These three are tuples of words.
    rotation_caps: Any
    rotation_lanes: Any
    minutes: Lane  # An amount of a duty that grows no faster than the clock.
    duty_time: Lane
    fdp: Lane
    run_starts: Any  # A bit for each place in a forbidden run: the first of each, the last,
    run_ends: Any
    runs_of_fdps: Any  # and all those of the runs that pass over a duty with no FDP.
    idle_differs: bool  # A duty that only rides cannot stand in for one that operates.
    legs_compared: int  # No limit or test tells apart this many operated legs from more,
    least_legs_tested: int  # and no test tells apart this many from fewer.
    fewer_legs_is_better: bool
    rest_after_duty: bool
    rest_after_ride: bool
    first_role_matters: bool
    last_role_matters: bool
    cut_at_rest: bool  # A rotation is never dearer for being cut in two where it rests at home,
    cut_on_duty: bool  # or, if it is a single duty, wherever it touches its base.


class Pay(NamedTuple):
    """The pay formula's floors, in minutes and shares."""

    duty_guarantee: float
    duty_rig: float
    night_rig: float
    night_minutes: int
    trip_rig: float
    daily_guarantee: float


class DutyTables(NamedTuple):
    """The first three have a row for each clock, and then an entry for each leg."""

    rules: Records
    fdp: Any  # By operated legs. An extra row holds the most that any clock allows with as many.
    tests: Records
    effects: Records
    by_length: Floats
    by_ends: Floats


class Rests(NamedTuple):
    """The ways from one duty to the next, in one direction. Windows are spans of slots."""

    ports: Records
    by_time: Any  # The ports in order of entry.
    windows: Records
    openings: Any
    next_block: Any  # For each slot, the first of the next block: a few hours at one airport.
