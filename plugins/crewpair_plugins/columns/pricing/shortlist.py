"""The duties that came near to a good rotation, kept so that pricing need not find them again."""

from typing import Any

import numpy as np

from crewpair_plugins.colgen.arrays import Integers, Records
from crewpair_plugins.colgen.entries import flight_of, is_operated, operated_leg
from crewpair_plugins.colgen.fixings import NO_FOLLOW_ON
from crewpair_plugins.compiled import lean_kernel


@lean_kernel
def shorten(duties: Records, paths: Any, legs: Records, own_paths: Any, keys: Integers) -> None:
    """Copy the duties' paths, take their legs' costs off theirs, and hash each path into `keys`."""
    end = 0
    for number in range(len(duties)):
        duty, key = duties[number], np.uint64(1)
        for offset in range(duty.length):
            leg = own_paths[end + offset] = paths[duty.path + offset]
            duty.cost -= legs[leg].cost
            key = (key + np.uint64(leg)) * np.uint64(0x9E3779B97F4A7C15)
            key ^= key >> np.uint64(29)
        duty.path, keys[number] = end, np.int64(key)
        end += duty.length


@lean_kernel
def recall(
    shortlist: Records,
    paths: Any,
    nodes: Records,
    legs: Records,
    roles_matter: tuple[bool, bool],
    duties: Records,
) -> int:
    """Fill `duties` with those that are still allowed, at the legs' new costs. Return how many."""
    count = 0
    for number in range(len(shortlist)):
        duties[count] = shortlist[number]
        duty = duties[count]
        first, last = duty.path, duty.path + duty.length - 1
        for place in range(first, last + 1):
            leg, node = paths[place], nodes[flight_of(paths[place])]
            duty.cost += legs[leg].cost
            # A follow-on at either end is left to the ports.
            if is_operated(leg) and (
                (
                    place > first
                    and node.before != NO_FOLLOW_ON
                    and paths[place - 1] != operated_leg(node.before)
                )
                or (
                    place < last
                    and node.after != NO_FOLLOW_ON
                    and paths[place + 1] != operated_leg(node.after)
                )
            ):
                duty.cost = np.inf
        opening, closing = flight_of(paths[first]), flight_of(paths[last])
        is_own = roles_matter[0] or nodes[opening].before != NO_FOLLOW_ON
        duty.first = paths[first] if is_own else operated_leg(opening)
        is_own = roles_matter[1] or nodes[closing].after != NO_FOLLOW_ON
        duty.last = paths[last] if is_own else operated_leg(closing)
        count += duty.cost < np.inf
    return count
