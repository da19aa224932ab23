"""The flights and rules as pricing sees them: one time line of nodes, and tables."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from attrs import evolve, frozen

from crewpair.crew import CrewProblem, CrewRule, Leg, Rotation
from crewpair.crew.pieces import PlanRow
from crewpair_plugins.colgen.arrays import Flags, Floats, Integers, Records, take
from crewpair_plugins.colgen.fixings import Fixings
from crewpair_plugins.columns.legs import flight_of, is_ridden, leg_count
from crewpair_plugins.columns.network.counts import Counts
from crewpair_plugins.columns.network.ends import Ends
from crewpair_plugins.columns.network.records import DutyTables, Limits, Pay, Rests, widened
from crewpair_plugins.columns.network.rests import rests
from crewpair_plugins.columns.network.windows import TIME_SPAN, kept_windows

# Windows, and the node or leg in each slot.
Windows = tuple[Records, Integers]
# Of the departures from one airport within so many minutes either way, a quick search tries some.
SAMPLED_WITHIN, DEPARTURES_SAMPLED = 360, 60


class Pairs(NamedTuple):
    """The windows by their source, to look up a pair of legs in."""

    connections: Records
    start: Integers  # By node: where its connections start,
    slot: Integers  # and its own slot.
    ports: Records
    rests: Records
    depth: Any  # By class: the amounts that it has.


@frozen(kw_only=True, eq=False)
class Network:
    """Some of a problem's flights, numbered by departure. `records.py` describes the tables.

    `flights` gives each one's position in the schedule, and `locked` says whether a locked rotation
    operates it. A repeating schedule has a node for each flight in each of several periods;
    `complete` says that they hold every legal rotation, and `may_repeat` that one can last long
    enough to meet a flight twice. The tables know nothing of the `screened` rules. `counts_pairs`
    says that the plan `rows` count connections or rests. `quantum` divides every plan's cost,
    unless it is 0, and `min_connection` is by airport. Tuples of two hold the forward direction,
    then the mirrored. If only some bases pay for some legs or gaps, these tables leave that out,
    and `variants` has each group of bases with the network to price it in.
    """

    problem: CrewProblem
    flights: Integers
    locked: Flags
    bases: Integers
    clock_of: Integers
    nodes: Records
    legs: Records
    roots: Records
    tables: DutyTables
    gates: tuple[Records, Records]
    ends: Ends
    connection_windows: Windows
    rest_windows: tuple[Windows, Windows]
    limits: Limits
    pay: Pay
    credit_price: float
    time_price: float
    quantum: float
    longest_rotation: float
    min_connection: Integers
    rows: tuple[PlanRow, ...]
    counts: Counts
    counts_pairs: bool
    screened: tuple[CrewRule, ...]
    earlier_is_as_good: bool
    same_each_period: bool
    complete: bool
    may_repeat: bool
    variants: tuple[tuple[Integers, "Network"], ...] = ()

    @property
    def size(self) -> int:
        return len(self.flights)

    @property
    def distinct_nodes(self) -> int:
        """The duties from any later node are those from one of these, some periods on."""
        return self.size if self.same_each_period else len(self.nodes)

    @property
    def airports(self) -> int:
        return len(self.problem.schedule.airports)

    @property
    def words(self) -> int:
        """How many the capped amounts take."""
        return len(self.limits.guards)

    def empty(self, shape: int | tuple[int, int], kind: np.dtype[Any]) -> Records:
        """Records with room for the capped amounts."""
        return np.empty(shape, widened(kind, self.words))

    @cached_property
    def required(self) -> Flags:
        """The flights that need a crew, and have no locked one."""
        return self.problem.schedule.required[self.flights] & ~self.locked

    def widest_fixings(self) -> Fixings:
        """All that the schedule, the locks and the rule on deadheads allow."""
        none, is_open = np.zeros(self.size, np.bool_), self.problem.schedule.operable[self.flights]
        return Fixings.of(is_open & ~self.locked, none, none | self.problem.rules.deadheads)

    @cached_property
    def minutes(self) -> Floats:
        """Each flight's duration."""
        return self.problem.schedule.duration[self.flights].astype(np.float64)

    @cached_property
    def origin(self) -> Integers:
        return self.problem.schedule.origin[self.flights]

    @cached_property
    def base_of(self) -> Integers:
        """For each airport that is a base, its position among them."""
        positions = np.zeros(self.airports, np.int64)
        positions[self.bases] = np.arange(len(self.bases))
        return positions

    @cached_property
    def base_shares(self) -> Floats:
        """How much each base matters, from its departures. The root keeps small ones in play."""
        return np.sqrt(np.bincount(self.origin, minlength=self.airports)[self.bases] + 1)

    @cached_property
    def connections(self) -> tuple[Records, Records]:
        """The nodes, and the connection windows by the node that opens them, as spans of nodes."""
        (windows, slots), nodes = self.connection_windows, self.nodes.copy()
        windows = take(windows, np.argsort(slots[windows["first"]], kind="stable"))
        windows["first"], windows["last"] = slots[windows["first"]], slots[windows["last"]]
        edges = np.searchsorted(windows["first"], np.arange(len(nodes) + 1))
        nodes["first_window"], nodes["end_window"] = edges[:-1], edges[1:]
        reach = np.zeros(len(nodes), np.int32)
        np.maximum.at(reach, windows["source"], windows["last"])
        nodes["reach"] = reach
        moment = nodes["origin"].astype(np.int64) * TIME_SPAN + nodes["departure"]
        ordered, near = moment[slots], SAMPLED_WITHIN
        rivals = ordered.searchsorted(moment + near) - ordered.searchsorted(moment - near)
        nodes["sampling"] = np.minimum(1, DEPARTURES_SAMPLED / rivals)
        return nodes, windows

    @cached_property
    def rests(self) -> tuple[Rests, Rests]:
        forward, mirrored = self.rest_windows
        tables = self.nodes, self.legs
        return rests(*tables, *forward, mirrored=False), rests(*tables, *mirrored, mirrored=True)

    @cached_property
    def pairs(self) -> Pairs:
        (windows, slots), forward = self.connection_windows, self.rests[0]
        start = np.searchsorted(windows["source"], np.arange(len(slots) + 1))
        depth = self.counts.classes["depth"].copy()
        return Pairs(windows, start, np.argsort(slots), forward.ports, forward.windows, depth)

    def slices(self, nodes: Flags, size: int) -> list[Flags]:
        """The nodes, in overlapping runs of about this size, so that one run holds all the nodes
        of any rotation. They are longer where the overlaps would be most of them."""
        chosen = np.flatnonzero(nodes)
        if len(chosen) <= size or self.problem.rules.period:
            return [nodes]
        departure = self.nodes["departure"][chosen]
        reach = np.searchsorted(departure, departure + self.longest_rotation, side="right")
        overlap = int((reach - np.arange(len(chosen))).max())
        count = -(-(len(chosen) - overlap) // max(size - overlap, 2 * overlap))
        edges = np.linspace(0, len(chosen) - overlap, max(count, 1) + 1).astype(int)[1:-1]
        runs = zip([0, *edges], [*reach[edges], len(chosen)], strict=True)
        return [np.bincount(chosen[first:end], minlength=len(nodes)) > 0 for first, end in runs]

    def rotation(self, legs: Any) -> Rotation:
        """A column's legs, by name."""
        schedule, positions = self.problem.schedule, self.flights[flight_of(legs)].tolist()
        names = [schedule.names[position] for position in positions]
        base = schedule.airports[schedule.origin[positions[0]]]
        return Rotation(base, map(Leg, names, is_ridden(legs).tolist()))

    def only(self, flights: Integers) -> "Network":
        """The network of some of the flights, given in ascending order."""
        number = np.full(self.size, -1)
        number[flights] = np.arange(len(flights))
        has_node = number[self.nodes["flight"]] >= 0
        has_leg = np.repeat(has_node, leg_count(1))
        nodes, legs = take(self.nodes, has_node), np.flatnonzero(has_leg)
        nodes["flight"] = number[nodes["flight"]]
        forward, mirrored = (kept_windows(*each, has_leg) for each in self.rest_windows)
        by_leg = {
            name: getattr(self.tables, name).take(legs, 1) for name in ("rules", "fdp", "tests")
        }
        return evolve(
            self,
            flights=self.flights[flights],
            locked=self.locked[flights],
            nodes=nodes,
            legs=take(self.legs, legs),
            roots=take(self.roots, legs),
            tables=self.tables._replace(**by_leg),
            counts=self.counts._replace(sites=self.counts.sites.take(legs, 2)),
            gates=(self.gates[0].take(legs, 1), self.gates[1].take(legs, 1)),
            connection_windows=kept_windows(*self.connection_windows, has_node),
            rest_windows=(forward, mirrored),
        )

    def with_limits(self, **limits: Any) -> "Network":
        return evolve(self, limits=self.limits._replace(**limits))

    def free_of_charge(self) -> "Network":
        """The same limits, with nothing to pay."""
        tables, (forward, mirrored), counts = self.tables, self.rest_windows, self.counts
        return evolve(
            self,
            legs=_free(self.legs, "cost"),
            tables=tables._replace(
                rules=_free(tables.rules, "price", "end_price"),
                tests=_free(tables.tests, "price"),
                by_length=_unless_forbidden(tables.by_length),
                by_ends=_unless_forbidden(tables.by_ends),
            ),
            gates=(_free(self.gates[0], "fresh"), _free(self.gates[1], "fresh", "rested")),
            ends=Ends(_unless_forbidden(self.ends.price), self.ends.classes * 0),
            variants=tuple((bases, each.free_of_charge()) for bases, each in self.variants),
            connection_windows=_free_windows(self.connection_windows),
            rest_windows=(_free_windows(forward), _free_windows(mirrored)),
            pay=Pay(0.0, 0.0, 0.0, 0, 0.0, 0.0),
            rows=(),
            counts=counts._replace(
                classes=counts.classes[:1],
                sites=counts.sites[:0],
                credit=counts.credit * 0,
                member=counts.member[:, :0],
                of_no_base=counts.of_no_base[:0],
            ),
            counts_pairs=False,
            credit_price=0.0,
            time_price=0.0,
        )


def _unless_forbidden(prices: Floats) -> Floats:
    return np.where(prices < np.inf, 0.0, np.inf)


def _free(records: Records, *prices: str) -> Records:
    free = records.copy()
    for name in prices:
        free[name] = _unless_forbidden(records[name])
    return free


def _free_windows(windows: Windows) -> Windows:
    return _free(windows[0], "price"), windows[1]
