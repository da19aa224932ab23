"""The duties that came near to a good rotation, kept so that pricing need not find them again."""

from typing import Any

import numpy as np
from attrs import Factory, evolve, frozen

from crewpair_plugins.colgen.arrays import Integers, Records, Singles, take
from crewpair_plugins.colgen.fixings import NO_FOLLOW_ON
from crewpair_plugins.columns.legs import flight_of, is_operated, operated_leg
from crewpair_plugins.columns.network.network import Network
from crewpair_plugins.columns.pricing.charges import charge_connections
from crewpair_plugins.columns.pricing.duty_search import Duties
from crewpair_plugins.columns.pricing.restricting import Round
from crewpair_plugins.columns.pricing.sifting import sift
from crewpair_plugins.compiled import lean_kernel

# It holds the best of all: so many for each node, or this share. It also holds the best for each
# flight and for each port, by quotas.
DUTIES_A_NODE, LEAST_SHARE, QUOTAS = 8, 0.1, (6, 2)
WORK_A_DUTY = 4e-8


@frozen
class Shortlist:
    """Its duties' costs leave out whatever depends on the duals."""

    _network: Network
    _duties: Duties = Factory(lambda self: Duties.merged(self._network, []), takes_self=True)

    def recalled(self, now: Round) -> Duties:
        """Those that are still allowed, at their new costs."""
        (records, paths, _), limits = self._duties, self._network.limits
        now.request.workers.spend(WORK_A_DUTY * len(records))
        found = np.empty_like(records)
        roles_matter = limits.first_role_matters, limits.last_role_matters
        found = found[: _recall(records, paths, now.tables.nodes, now.legs, roles_matter, found)]
        if self._network.counts_pairs:
            charge_connections(found, paths, self._network.pairs, now.charges.by_class)
        return Duties(found, paths)

    def renewed(self, now: Round, found: Duties, floors: Singles) -> "Shortlist":
        """With just the promising ones of those found. `floors` lie under their rotations."""
        most = now.request.threshold + now.request.margin
        room = DUTIES_A_NODE * self._network.distinct_nodes + 100
        room = max(room, int(LEAST_SHARE * len(floors)))
        return self._holding(now, found, self._promising(found, floors, most, room))

    def extended(self, now: Round, found: Duties, floors: Singles) -> "Shortlist":
        """Also with the best of those that may be in a rotation below the threshold."""
        most, room = now.request.threshold, DUTIES_A_NODE * self._network.distinct_nodes
        chosen = self._promising(found, np.where(floors < most, floors, np.inf), most, room)
        both = Duties.merged(self._network, [self.recalled(now), found.only(chosen)])
        return self._holding(now, both, np.arange(len(both.records)))

    def _promising(self, found: Duties, floors: Singles, most: float, room: int) -> Integers:
        chosen = np.flatnonzero(floors < most)
        if len(chosen) > room:
            chosen = chosen[np.argpartition(floors[chosen], room)[:room]]
        usable, flight = np.flatnonzero(floors < np.inf), self._network.nodes["flight"].copy()
        spread = sift(found.records, found.paths, flight, floors, usable, QUOTAS)
        return np.flatnonzero(np.bincount(np.concatenate([chosen, spread])))

    def _holding(self, now: Round, found: Duties, chosen: Integers) -> "Shortlist":
        now.request.workers.spend(WORK_A_DUTY * (len(found.records) + 4 * len(chosen)))
        records = take(found.records, chosen)
        paths, keys = np.empty(records["length"].sum(), np.int32), np.empty(len(chosen), np.int64)
        _shorten(records, found.paths, now.legs, paths, keys)
        records = take(records, np.sort(np.unique(keys, return_index=True)[1]))
        if self._network.counts_pairs:
            charge_connections(records, paths, self._network.pairs, -now.charges.by_class)
        return evolve(self, duties=Duties(records, paths))


@lean_kernel
def _shorten(duties: Records, paths: Any, legs: Records, own_paths: Any, keys: Integers) -> None:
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
def _recall(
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
