"""The neighbourhoods of the search: a window of flights is freed and solved again.

The rotations that touch the window are broken up. Outside it, their connections stay fixed as
follow-ons, so that the problem is small.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from attrs import evolve

from crewpair_plugins.colgen.arrays import Flags, Integers
from crewpair_plugins.colgen.columns import Columns, reduced_costs
from crewpair_plugins.colgen.entries import flight_of, is_operated
from crewpair_plugins.colgen.fixings import Restrictions, permitted
from crewpair_plugins.colgen.masters.mean_field import MeanField
from crewpair_plugins.colgen.primal.dive import dive
from crewpair_plugins.colgen.primal.related import Links
from crewpair_plugins.colgen.relaxation import Relaxation
from crewpair_plugins.colgen.workers import OutOfTimeError, Workers
from crewpair_plugins.columns.parameters import NeighbourhoodParameters, WindowKind

# Keeps every rotation's odds of being a window's focus above zero.
LEAST_WASTE = 1e-9


class Window(NamedTuple):
    """The flights to free; then, as shares of a flight's cost, the temperature to dive at and
    how far the dive may fall behind."""

    flights: Flags
    temperature_share: float
    give_up_margin: float


class Solved(NamedTuple):
    """Rotations for a window of so many flights, and the work that they took, in flights priced."""

    columns: Columns
    flights: int
    work: float


class Neighbourhoods:
    """`root` is the whole problem's relaxation, which gives each window a warm start."""

    def __init__(self, root: Relaxation, parameters: NeighbourhoodParameters) -> None:
        self.root, self.parameters, count = root, parameters, len(root.duals)
        self._pool = pool = root.pool.select(np.argsort(root.pool.first_flights, kind="stable"))
        self._first_flights = pool.first_flights
        heat = max(root.temperature, parameters.link_temperature * root.scale)
        weights = np.exp(-np.maximum(0, reduced_costs(root.priced(pool), root.duals)) / heat)
        self._links = Links.of(pool, weights, count)
        self._often_ridden = pool.select(weights > parameters.least_ridden_weight).ridden(count)
        departures = root.pricer.network.nodes["departure"]
        self._flights_an_hour = 60 * len(departures) / (1 + float(np.ptp(departures)))

    def attempt(
        self, workers: Workers, plan: Columns, kind: int, random: np.random.Generator
    ) -> Solved:
        """Choose a window of this kind, and solve it."""
        window = self._choose(plan, self.parameters.kinds[kind], random)
        return self._solve(workers, plan, window, random)

    def _choose(self, plan: Columns, kind: WindowKind, random: np.random.Generator) -> Window:
        """A run of flights by departure, around a focus; in a dense schedule, a part of one."""
        network, parameters = self.root.pricer.network, self.parameters
        count, size = network.size, int(_between(kind.sizes, random.random()))
        hours = _between(parameters.least_hours, random.random())
        focus, length = self._focus(plan, random), max(size, int(hours * self._flights_an_hour))
        first = focus - int(length * random.uniform(*parameters.focus_place))
        if network.problem.rules.period is None:
            first = max(0, min(first, count - length))
        flights = (np.arange(count) - first) % count < length
        if min(length, count) > size:
            flights = self._links.grown(plan, focus, flights, size, random)
        return Window(flights, _between(kind.temperatures, random.random()), kind.give_up_margin)

    def _focus(self, plan: Columns, random: np.random.Generator) -> int:
        """An uncovered flight, one in a rotation that is dear for its duals, or any at all."""
        count = len(self.root.duals)
        wanted = self.root.restrictions.operable & self.root.pricer.network.required
        uncovered = np.flatnonzero(wanted & ~plan.operated(count))
        if len(uncovered) and random.random() < self.parameters.focus_on_uncovered:
            return int(random.choice(uncovered))
        if not plan.size or random.random() < self.parameters.focus_anywhere:
            return int(random.integers(count))
        priced = self.root.priced(plan)
        waste = np.maximum(reduced_costs(priced, self.root.duals), LEAST_WASTE) ** 2
        dear = random.choice(plan.size, p=waste / waste.sum())
        return int(flight_of(random.choice(plan.legs_of(dear))))

    def _solve(
        self, workers: Workers, plan: Columns, window: Window, random: np.random.Generator
    ) -> Solved:
        """Other rotations for the window's flights. They may be worse, or cover only some."""
        root, count, inside = self.root, len(window.flights), window.flights
        touching = inside[flight_of(plan.legs)] & is_operated(plan.legs)
        is_freed = np.bincount(plan.owner[touching], minlength=plan.size) > 0
        freed, covered, whole = plan.select(is_freed), plan.operated(count), root.pricer.network
        operable = freed.operated(count) | (root.restrictions.operable & ~covered & inside)
        if not operable.any():
            return Solved(Columns.empty(), int(inside.sum()), 1)
        nearby = _around(operable, self.parameters.deadheads_beyond)
        rideable = nearby & root.restrictions.rideable & (covered | inside | ~whole.required)
        # Where flights are many, a crew gets a sample of them to ride.
        room = self.parameters.rides_a_flight * operable.sum()
        others = room * (random.random() < self.parameters.share_with_any_deadhead)
        share = np.where(self._often_ridden, room / (1 + (rideable & self._often_ridden).sum()), 0)
        rideable &= random.random(count) < share + others / (1 + rideable.sum())
        rideable |= freed.ridden(count)
        flights = np.flatnonzero(operable | rideable)
        numbers = np.full(count, -1)
        numbers[flights] = np.arange(len(flights))
        restrictions = Restrictions.of(operable[flights], rideable[flights])
        freed = freed.renumbered(numbers)
        _fix_follow_ons_outside(freed, inside[flights], restrictions)
        network = whole.only(flights)
        ranges = evolve(root.ranges.after(plan.select(~is_freed)), origin=network.origin)
        relaxation = Relaxation(
            root.pricer.for_network(network, workers, random),
            restrictions,
            root.duals[flights],
            Columns.joined(
                [self._pool_within(flights, operable, rideable).renumbered(numbers), freed]
            ),
            self.parameters.first_heat * window.temperature_share * root.scale,
            root.scale,
            root.penalty,
            MeanField(len(flights), root.master.parameters),
            root.parameters,
            ranges,
            root.range_duals,
            root.cuts.among(operable).renumbered(numbers),
            root.favoured.renumbered(numbers),
        )
        relaxation.drop_forbidden()
        uncovered = np.count_nonzero(operable & ~covered & whole.required)
        to_beat = ranges.cost_of(freed) + root.penalty * uncovered
        taken = self._dive(relaxation, window, to_beat, random)
        a_round = self.parameters.work_a_round + int(operable.sum())
        return Solved(
            taken.renumbered(flights), int(inside.sum()), (1 + relaxation.rounds) * a_round
        )

    def _pool_within(self, flights: Integers, operable: Flags, rideable: Flags) -> Columns:
        """The root's columns that keep to these flights."""
        ends = np.searchsorted(self._first_flights, [flights[0], flights[-1] + 1])
        pool, (first, end) = self._pool, ends
        near = Columns(pool.start[first : end + 1], pool.legs, pool.cost[first:end], pool.credit)
        return pool.select(
            first + np.flatnonzero(permitted(near, Restrictions.of(operable, rideable)))
        )

    def _dive(
        self, relaxation: Relaxation, window: Window, to_beat: float, random: np.random.Generator
    ) -> Columns:
        """The rotations that a dive takes before it ends, or falls clearly behind `to_beat`."""
        parameters, taken = self.parameters, []
        with suppress(OutOfTimeError):
            relaxation.cool(window.temperature_share, cooling=parameters.cooling)
            for columns in dive(relaxation, parameters.dive, random):
                taken.append(columns)
                to_beat -= columns.cost.sum()
                if relaxation.value > to_beat + window.give_up_margin * relaxation.scale:
                    break
        return Columns.joined(taken)


def _between(ends: tuple[float, float], along: float) -> float:
    """The value that lies this share of the way between the ends, on a logarithmic scale."""
    return float(ends[0] * (ends[1] / ends[0]) ** along)


def _around(flights: Flags, beyond: int) -> Flags:
    """From the first of the flights to the last, and `beyond` more on either side."""
    first, last = np.flatnonzero(flights)[[0, -1]]
    position = np.arange(len(flights))
    return np.asarray((position >= first - beyond) & (position <= last + beyond))


def _fix_follow_ons_outside(freed: Columns, inside: Flags, restrictions: Restrictions) -> None:
    """Fix each connection between operated flights that both lie outside the window."""
    earlier, later, owner = freed.legs[:-1], freed.legs[1:], freed.owner
    operated = (owner[:-1] == owner[1:]) & is_operated(earlier) & is_operated(later)
    first, second = flight_of(earlier), flight_of(later)
    fixed = operated & ~inside[first] & ~inside[second]
    restrictions.following[first[fixed]] = second[fixed]
    restrictions.preceding[second[fixed]] = first[fixed]
