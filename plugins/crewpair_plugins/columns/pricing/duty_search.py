"""Runs the kernels of `duties` in short stretches, and gathers what they find."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen

from crewpair_plugins.colgen.arrays import Flags, Integers, Records, take
from crewpair_plugins.colgen.fixings import NO_FOLLOW_ON
from crewpair_plugins.columns.legs import flight_of, leg_count
from crewpair_plugins.columns.network.network import Network
from crewpair_plugins.columns.pricing import duties
from crewpair_plugins.columns.pricing.buckets import ENTRY, LABEL
from crewpair_plugins.columns.pricing.restricting import Round

# Work between two looks at the budget: about 50 ms.
STEPS_AT_A_TIME, DUTIES_AT_A_TIME = 3_000_000, 100_000
# These caps hold memory to a few gigabytes, whatever the schedule.
MOST_DUTIES, MOST_LISTED_DUTIES, MOST_LABELS = 24_000_000, 1_000_000, 400_000
# The search is shared among the threads in stretches of so many nodes.
NODES_A_STRETCH, MOST_STRETCHES = 700, 32
WORK_A_CALL, WORK_FOR_EACH = 6e-4, {"steps": 3e-9, "duties": 2e-7, "scanned": 4e-8, "made": 1.4e-7}


class Duties(NamedTuple):
    """`dropped` counts whatever was cut off that might have been needed."""

    records: Records
    paths: Any
    dropped: int = 0

    def in_every_period(self, network: Network) -> tuple["Duties", Integers | None]:
        """With the copies in later periods that the search left out, and each one's original.

        A copy shares its path, which names the same flights."""
        shift, ports = leg_count(network.distinct_nodes), len(network.legs)
        if shift == ports or network.limits.max_duties < 2:
            return self, None
        shifts = range(0, ports, shift)
        originals = [np.flatnonzero(self.records["last"] < ports - each) for each in shifts]
        copies = take(self.records, np.concatenate(originals))
        moved = np.repeat(np.array(shifts, np.int32), list(map(len, originals)))
        copies["first"] += moved
        copies["last"] += moved
        return self._replace(records=copies), np.concatenate(originals)

    def only(self, chosen: Integers) -> "Duties":
        """Some of them, with paths of their own, so that the others' can be freed."""
        records = take(self.records, chosen)
        starts = records["length"].cumsum(dtype=np.int64) - records["length"]
        shifts = np.repeat(records["path"] - starts, records["length"])
        records["path"] = starts
        return Duties(records, self.paths[np.arange(len(shifts)) + shifts], self.dropped)

    @classmethod
    def merged(cls, network: Network, parts: list["Duties"]) -> "Duties":
        """The list is emptied on the way, so that memory need not hold the duties twice."""
        count, length = (
            sum(len(part.records) for part in parts),
            sum(len(part.paths) for part in parts),
        )
        dropped = sum(part.dropped for part in parts)
        whole = cls(network.empty(count, duties.DUTY), np.empty(length, np.int32), dropped)
        while parts:
            records, paths, _ = parts.pop()
            count, length = count - len(records), length - len(paths)
            records["path"] += length
            whole.records[count:][: len(records)].view(np.uint8)[:] = records.view(np.uint8)
            whole.paths[length:][: len(paths)] = paths
        return whole


@frozen
class DutySearch:
    """One search of a network, under a round's duals and fixings."""

    network: Network
    now: Round
    effort: duties.Effort

    def banks(self, roots: Flags, is_alone: Flags | None = None) -> Integers:
        """For each port, the first of its bank; or -1 unless a duty may start there, at a root.

        Without `is_alone`, the nodes that keep out of the banks, each port is its own."""
        nodes, limits, minutes = (
            self.now.tables.nodes,
            self.network.limits,
            self.effort.bank_minutes,
        )
        is_tied = nodes["before"] != NO_FOLLOW_ON
        is_open = (self.now.legs["cost"] < np.inf).reshape(-1, 2)
        is_shared = ~is_tied & (not limits.first_role_matters)
        is_open[:, 0] |= is_open[:, 1] & is_shared
        is_open[:, 0] &= nodes["link"] == np.inf
        is_open[:, 1] &= ~is_shared
        is_open[: len(roots)] &= roots[:, None]
        is_open[len(roots) :] = False
        is_open &= (nodes["opens"] | (limits.max_duties > 1))[:, None]
        banks = np.where(is_open.ravel(), np.arange(is_open.size), -1)
        if minutes and is_alone is not None:
            # A crew that is tied to its first leg cannot take another in its place.
            is_open[:, 0] &= ~is_tied
            is_open[is_alone] = False
            ports = np.flatnonzero(is_open)
            origin, departure = (nodes[name][flight_of(ports)] for name in ("origin", "departure"))
            # The banks' edges move from one search to the next.
            slot = (departure + self.effort.seed * (1 + origin.astype(np.int64))) // minutes
            keys = slot * self.network.airports + origin
            _, first, bank = np.unique(keys, return_index=True, return_inverse=True)
            banks[ports] = ports[first][bank]
        return banks

    def batches(self, banks: Integers) -> list[Duties]:
        """The duties from these banks."""
        count = self.network.distinct_nodes
        # Each stretch has its share of the cap, so their number must not depend on the threads.
        stretches = min(MOST_STRETCHES, 1 + count // NODES_A_STRETCH)
        roots = flight_of(np.flatnonzero(banks >= 0))
        first, end = (roots[0], roots[-1] + 1) if len(roots) else (0, 0)
        cuts = np.linspace(first, end, stretches + 1).astype(int).tolist()
        found = self.now.request.workers.map(
            lambda ends: list(self._stretch(banks, *ends)), pairwise(cuts)
        )
        return [batch for stretch in found for batch in stretch]

    def whole(self) -> Duties | None:
        """All the duties, or None as soon as one is dropped or they are too many to list."""
        batches, room = [], MOST_LISTED_DUTIES
        roots = np.ones(self.network.distinct_nodes, np.bool_)
        for batch in self._stretch(self.banks(roots), 0, len(roots)):
            batches.append(batch)
            if batch.dropped or (room := room - len(batch.records)) < 0:
                return None
        return Duties.merged(self.network, batches)

    def _stretch(self, banks: Integers, first: int, last: int) -> Iterator[Duties]:
        network, tables, effort, nodes = (
            self.network,
            self.now.tables,
            self.effort,
            self.now.tables.nodes,
        )
        labels = network.empty(min(MOST_LABELS, 3 * (effort.width + 1) * (len(nodes) + 2)), LABEL)
        labels[0] = 0
        labels["lead"][0] = effort.lead
        spans = np.zeros(len(nodes), duties.SPAN)
        airports = np.zeros_like(network.empty(network.airports, duties.AIRPORT))
        spans["port"] = airports["port"] = -1
        buckets = network.empty((network.airports + 1, effort.width + 1), ENTRY)
        is_root = (banks[0::2] >= 0) | (banks[1::2] >= 0)
        searched = 1 + int(is_root.sum()) * len(nodes) // network.distinct_nodes
        fair_share = MOST_DUTIES // searched + 1
        room = fair_share * int(is_root[first:last].sum())
        while first < last:
            self.now.request.workers.check()
            if room < 0:
                effort = effort._replace(most_duties=min(effort.most_duties, fair_share // 4 + 1))
            size = DUTIES_AT_A_TIME + 4 * effort.most_duties
            work = duties.Workspace(
                *(nodes, self.now.legs, tables.connections, tables.forward.ports, network.roots),
                *(network.tables.rules, network.tables.fdp, labels, spans, airports, buckets),
                network.empty(size, duties.DUTY),
                np.empty(8 * size, np.int32),
                np.zeros(1, duties.SEARCH),
                banks,
            )
            first = duties.find_duties(
                work, network.limits, network.pay, effort, first, last, STEPS_AT_A_TIME
            )
            search = work.search[0]
            found, paths = work.duties[: search["duties"]], work.paths[: search["legs"]]
            room -= len(found)
            counted = sum(rate * int(search[name]) for name, rate in WORK_FOR_EACH.items())
            self.now.request.workers.spend(WORK_A_CALL + counted)
            yield Duties(found, paths, int(search["dropped"]))
