"""For each base: bound the rotations through every duty, then chain and join the promising ones."""

from collections.abc import Callable, Iterator
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np
from attrs import evolve, frozen

from crewpair_plugins.colgen.arrays import (
    Floats,
    Integers,
    Records,
    Singles,
    concatenate,
    group_by,
    take,
)
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.workers import Workers
from crewpair_plugins.columns.network.network import Network
from crewpair_plugins.columns.network.records import NO_LIMIT
from crewpair_plugins.columns.pricing import chains, completion, joining
from crewpair_plugins.columns.pricing.arcs import ARC, OUTLINE, make_arcs
from crewpair_plugins.columns.pricing.chains import Grouped
from crewpair_plugins.columns.pricing.completion import Bounds, Outlines, Way
from crewpair_plugins.columns.pricing.duty_search import DUTIES_AT_A_TIME, STEPS_AT_A_TIME, Duties
from crewpair_plugins.columns.pricing.restricting import Round
from crewpair_plugins.columns.pricing.sifting import sift
from crewpair_plugins.compiled.vectors import Vectors, empty_vectors

# Fewer flights than this may list as many rotations as this many.
FEW_FLIGHTS = 20
NO_OUTLINES = np.empty(0, OUTLINE)
# A heuristic search lets a chain replace one that starts up to this many minutes later.
QUICK_START_SLACK = 240
# The weights of a rotation's floor, against its duties' credit, in the completion bounds.
BLEND_SHARES = (0.3, 0.6)
# With more promising duties than this for each node, a heuristic search chains only the best: so
# many for each flight, and so many for each port.
SIFT_ABOVE, SIFT_QUOTAS = 3, (3, 2)
# The most chains from one base, and the most rotations that it lists for each flight.
MOST_CHAINS, MOST_LISTED_A_FLIGHT = 16_000_000, 400
# For each base: a call, a duty and a port to bound; a call and an arc to join; and each way
# a call, a step and a port to chain.
WORK_TO_BOUND, WORK_TO_JOIN = (1.8e-4, 5e-8, 1.7e-7), (2e-4, 6e-7, 0.0)
WORK_TO_CHAIN = (6e-5, 3.6e-8, 4e-8)


class Rotations(NamedTuple):
    """Columns with reduced costs for costs, their credits, and a floor under those through each
    duty. `dropped` counts whatever was cut off that might have been needed."""

    columns: Columns
    credits: Floats
    floors: Singles
    dropped: int

    @classmethod
    def none(cls, floors: Singles, dropped: int = 0) -> "Rotations":
        return cls(Columns.empty(), np.zeros(0), floors, dropped)

    def beside(self, other: "Rotations") -> "Rotations":
        floors = np.minimum(self.floors, other.floors, out=self.floors)
        columns = Columns.joined([self.columns, other.columns])
        credits = np.concatenate([self.credits, other.credits])
        return Rotations(columns, credits, floors, self.dropped + other.dropped)


class Bounded(NamedTuple):
    """One base's completion bounds in each direction, and the floor that they give each arc."""

    base: int
    ways: tuple[Way, Way]
    bounds: tuple[Bounds, Bounds]
    floors: Singles


@frozen(kw_only=True)
class ChainSearch:
    """It finds rotations below the threshold, with each base's credit at its own price.

    As a rule that is the best through each flight. With `lists_all` it is every one that the
    duties make.
    """

    network: Network
    now: Round
    duties: Duties
    bases: Integers  # Positions among the network's.
    chained: Integers | None = None  # If given, the other bases only add to the floors.
    quick_width: int
    exact_width: int = 0  # Without it, the search is heuristic.
    lists_all: bool = False
    most_chosen: float = np.inf

    @property
    def elementary(self) -> bool:
        return self.now.request.elementary and self.network.may_repeat

    @property
    def threshold(self) -> float:
        return self.now.request.threshold

    @property
    def workers(self) -> Workers:
        return self.now.request.workers

    def rotations(self) -> Rotations:
        records, ports = self.duties.records, len(self.network.legs)
        order, start = group_by(records["first"].copy(), ports)
        is_last = np.zeros(ports, np.bool_)
        is_last[records["last"]] = True

        def from_bases(bases: Integers) -> Rotations:
            outlines = Outlines(np.empty(len(records), OUTLINE), order, start, is_last)
            self._arcs(bases[0], order, outlines.arcs)
            # Fresh memory for each base would cost more than filling it does.
            scratch = empty_vectors(5 * ports).reshape(5, ports, -1)
            bounded = (self._bounded(base, outlines, scratch) for base in bases.tolist())
            return reduce(Rotations.beside, map(self._from, bounded))

        nothing = Rotations.none(np.full(len(records), np.inf, np.float32))
        return reduce(Rotations.beside, self.workers.map(from_bases, self._groups()), nothing)

    def _groups(self) -> Iterator[Integers]:
        """Bases with one clock share their arcs, but a few must still keep the threads busy."""
        clock_of = self.network.clock_of[self.bases]
        size = max(1, len(clock_of) // self.workers.count)
        for clock in sorted(set(clock_of.tolist())):
            bases = self.bases[clock_of == clock]
            yield from (bases[first : first + size] for first in range(0, len(bases), size))

    def _arcs(self, base: int, chosen: Any, outlines: Records = NO_OUTLINES) -> Records:
        network, arcs = self.network, self.network.empty(1 if len(outlines) else len(chosen), ARC)
        rules = network.legs, self.now.charges.tables, network.limits, network.pay
        chosen, clock = chosen.astype(np.int32, copy=False), int(network.clock_of[base])
        make_arcs(self.duties.records, chosen, *rules, clock, arcs, outlines)
        return arcs

    def _bounded(self, base: int, outlines: Outlines, scratch: Vectors) -> Bounded:
        self.workers.check()
        network, limits = self.network, self.network.limits
        blends, airport = (
            self._blends(float(self.now.charges.credit_prices[base])),
            int(network.bases[base]),
        )
        gates = [each[base] for each in self.now.charges.gates]
        vectors = completion.vectors_for(blends, limits.max_duties)
        ways = (
            Way(self.now.tables.forward, gates[0], gates[1], blends, vectors, airport, False),
            Way(self.now.tables.mirrored, gates[1], gates[0], blends, vectors, airport, True),
        )
        bounds = Bounds(scratch[0], scratch[1]), Bounds(scratch[2], scratch[3])
        floors = np.empty(len(outlines.arcs), np.float32)
        completion.bound_both_ways(ways, outlines, limits, bounds, scratch[4], floors)
        self.workers.spend(_work(WORK_TO_BOUND, len(floors), len(network.legs)))
        return Bounded(base, ways, bounds, floors)

    def _from(self, bounded: Bounded) -> Rotations:
        network, base, floors = self.network, bounded.base, bounded.floors
        if self.chained is not None and base not in self.chained:
            return Rotations.none(floors)
        chosen = np.flatnonzero(floors < self.threshold)
        if self.exact_width and len(chosen) > self.most_chosen:
            # Exact chains would take long, and only show that the duals are far from feasible.
            return evolve(self, exact_width=0)._from(bounded)._replace(dropped=1)
        if not self.exact_width and len(chosen) > SIFT_ABOVE * len(network.nodes):
            (records, paths, _), flight = self.duties, self.now.tables.nodes["flight"].copy()
            chosen = sift(records, paths, flight, floors, chosen, SIFT_QUOTAS)
        if not len(chosen):
            return Rotations.none(floors)
        return self._chain(bounded, chosen)

    def _blends(self, price: float) -> Records:
        pay, shares = self.network.pay, BLEND_SHARES
        floors = [(0.0, pay.daily_guarantee), (pay.trip_rig, 0.0)]
        floors = [floor for floor in floors if any(floor)]
        # The first floor gets every share, and a second one the lightest.
        mixes = [(share, floor) for floor in floors[:1] for share in shares]
        mixes += [(shares[0], floor) for floor in floors[1:]]
        blends = [(1 - share, share * away, share * day) for share, (away, day) in mixes]
        kept = [(1, 0, 0), *blends][: completion.MOST_BLENDS]
        return np.array(
            [tuple(price * each for each in blend) for blend in kept],
            completion.BLEND,
        )

    def _chain(self, bounded: Bounded, chosen: Integers) -> Rotations:
        (base, ways, bounds, floors), arcs = bounded, self._arcs(bounded.base, chosen)
        self.workers.spend(_work(WORK_TO_JOIN, len(arcs), 0))
        network, limits, pay = self.network, self.network.limits, self.network.pay
        first, last = arcs["first"].copy(), arcs["last"].copy()
        release = network.legs["release"][last]
        ready = np.maximum(ways[0].leaving["ready"][last], release + arcs["rest"])
        goal = chains.Goal(
            *(
                float(self.threshold),
                float(self.now.charges.credit_prices[base]),
                pay.trip_rig,
                pay.daily_guarantee,
            ),
            start_slack=QUICK_START_SLACK * (not self.exact_width)
            if limits.max_time_away < NO_LIMIT
            else NO_LIMIT,
            day_slack=0 if limits.max_days < NO_LIMIT else NO_LIMIT,
            counts_duties=limits.max_duties < NO_LIMIT,
            longest_rest=int((ready - release).max()),
            elementary=self.elementary,
            lists_all=self.lists_all,
        )
        flight = self.now.tables.nodes["flight"].copy()
        paths = chains.Paths(take(self.duties.records, chosen), self.duties.paths, flight)
        by_first, by_last = (
            Grouped(arcs, *group_by(ends, len(network.legs))) for ends in (first, last)
        )
        # To list each rotation once, it is joined at its last duty alone.
        chained_home = by_first._replace(start=by_first.start * (not self.lists_all))
        ends = (by_last, by_first), (chained_home, by_last)
        outward, homeward = self.workers.map(
            lambda way: self._chains(ways[way], *ends[way], bounds[way], paths, goal), range(2)
        )
        if self.lists_all and outward.tally[0]["dropped"]:
            return Rotations.none(floors, 1)
        by_ends = self.now.charges.ends[base]
        join = partial(
            joining.choose_rotations,
            *(arcs, ready, floors[chosen], by_ends, outward[:2], homeward[:2], paths, limits, goal),
        )
        choices, unlisted = (self._every_choice if self.lists_all else self._best_choices)(
            join, len(arcs)
        )
        starts, legs = np.zeros(len(choices) + 1, np.int64), np.empty(0, np.int32)
        joining.spell_out(paths, outward.chains, homeward.chains, choices, starts, legs)
        legs = np.empty(starts[-1], np.int32)
        joining.spell_out(paths, outward.chains, homeward.chains, choices, starts, legs)
        columns = Columns.plain(starts, legs, choices["cost"].copy())
        dropped = int(outward.tally[0]["dropped"] + homeward.tally[0]["dropped"]) + unlisted
        return Rotations(columns, choices["credit"].copy(), floors, dropped)

    def _best_choices(self, join: Callable[..., int], arcs: int) -> tuple[Records, int]:
        choices = np.zeros(self.network.size + 1, joining.CHOICE)
        choices["cost"] = self.threshold
        stride = max(
            1, DUTIES_AT_A_TIME * self.quick_width // (self.exact_width or self.quick_width)
        )
        for start in range(0, arcs, stride):
            self.workers.check()
            join(choices, (start, min(start + stride, arcs)))
        # Flights that chose one arc chose one rotation, so any of them can stand for it.
        better, by_arc = (choices["cost"][:-1] < self.threshold).nonzero()[0], np.full(arcs, -1)
        by_arc[choices["arc"][better]] = better
        return take(choices, by_arc[by_arc >= 0]), 0

    @property
    def _most_listed(self) -> int:
        return MOST_LISTED_A_FLIGHT * max(self.network.size, FEW_FLIGHTS)

    def _every_choice(self, join: Callable[..., int], arcs: int) -> tuple[Records, int]:
        """With the number that found no room."""
        room = self._most_listed
        choices = np.empty(room + 1, joining.CHOICE)
        count = join(choices, (0, arcs))
        return choices[: min(count, room)], max(0, count - room)

    def _chains(
        self,
        way: Way,
        by_exit: Grouped,
        by_entry: Grouped,
        bounds: Bounds,
        paths: chains.Paths,
        goal: chains.Goal,
    ) -> chains.Chains:
        ports, rows = len(way.rests.ports), self.network.airports + 2
        is_entered = by_entry.start[1:] > by_entry.start[:-1]
        entered = int(is_entered.sum())
        width = (self.exact_width or self.quick_width) + 1
        found = chains.Chains(
            self.network.empty(8 * entered + 4 * width, chains.CHAIN),
            np.zeros(ports, chains.SPAN),
            self.network.empty((rows, width), chains.CHAIN),
            np.zeros(rows, np.int64),
            np.zeros(1, chains.TALLY),
        )
        done, question = 0, (way, by_exit, is_entered, bounds, paths)
        while done < ports:
            self.workers.check()
            done = chains.find_chains(
                *question, found, self.network.limits, goal, done, STEPS_AT_A_TIME
            )
            tally = found.tally[0]
            self.workers.spend(_work(WORK_TO_CHAIN, int(tally["steps"]), ports * (done >= ports)))
            if self.lists_all and (tally["dropped"] or tally["chains"] > 2 * self._most_listed):
                tally["dropped"] += 1
                break
            if tally["chains"] > MOST_CHAINS:
                # Narrow buckets hold the memory, and count what they lose.
                found = found._replace(
                    buckets=found.buckets[:, :3].copy(), lengths=found.lengths.clip(max=2)
                )
                found.tally[0]["dropped"] += 1
            if found.tally[0]["chains"] + 2 * width > len(found.chains):
                found = found._replace(chains=concatenate([found.chains] * 2, found.chains.dtype))
        return found


def _work(rates: tuple[float, float, float], first: int, second: int) -> float:
    return rates[0] + rates[1] * first + rates[2] * second
