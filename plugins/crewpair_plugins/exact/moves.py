"""The moves of one base's crews from leg to leg, and what each costs and uses."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crewpair.crew import Timetable
from crewpair.crew.pieces import FORBIDDEN
from crewpair_plugins.exact.network import Floats, Network

DAY = 1440


class Resource(NamedTuple):
    """What each move adds to an amount, and what ending on each leg adds. It may reach `most`."""

    step: NDArray[Any]
    closing: NDArray[Any]
    most: float


class DutySpan(NamedTuple):
    """A duty, finished or under way: its first and last legs, duty time, FDP and operated legs."""

    first: int
    last: int
    length: int
    fdp: int
    legs: int


class Moves:
    """Arrays with an entry for each move, from the leg `before` to the leg `after`.

    A move `starts` a rotation, `rests` or `connects`. A start has no leg before it, and what the
    arrays say of that leg is meaningless. Pieces add their prices and resources to the rest of the
    attributes.
    """

    def __init__(self, legs: Timetable, cycle: int, network: Network, base: int) -> None:
        """`base` is a row of `legs.base`."""
        self.legs, self.base = legs, base
        rules, size = legs.problem.rules, legs.problem.size
        roles = 2 if rules.deadheads else 1
        period, pair, role, next_role = np.indices((cycle, len(network.gap), roles, roles))
        before = (2 * (period * size + network.earlier[pair]) + role).ravel()
        gap = network.gap[pair].ravel()
        later_period = (legs.arrival[before] + gap) // rules.period % cycle if rules.period else 0
        after = 2 * (later_period * size + network.later[pair].ravel()) + next_role.ravel()
        first = np.flatnonzero(legs.origin[: 2 * size] == legs.base[base])
        self.before, self.after = np.append(first, before), np.append(first, after)
        self.gap = np.append(np.zeros_like(first), gap)
        self.starts = np.arange(len(self.gap)) < len(first)
        self.at_home = legs.destination == legs.base[base]
        self.briefing, self.debriefing = legs.departure - legs.report, legs.release - legs.arrival
        self.off_duty = self.gap - self.debriefing[self.before] - self.briefing[self.after]
        least_rest = math.inf if rules.min_rest is None else rules.min_rest
        self.rests = ~self.starts & (self.off_duty >= least_rest)
        self.connects = ~self.starts & ~self.rests

        self.price = np.zeros(len(self.gap))
        self.final_price = np.zeros(len(legs))
        self.of_rotation: list[Resource] = []
        self.of_duty: list[Resource] = []
        # Pieces that no sum can express look at each duty as it ends: for its price, the rest that
        # it needs, what it adds to a capped total, and which tests of a forbidden run pick it.
        self.duty_prices: list[Callable[[DutySpan], float]] = []
        self.least_rests: list[Callable[[DutySpan], int]] = []
        self.duty_totals: list[tuple[Callable[[DutySpan], float], float]] = []
        self.runs: list[tuple[list[Callable[[DutySpan], bool]], bool]] = []
        # Prices of a whole rotation, from its resources and its last leg.
        self.ends_prices: list[Callable[[tuple[float, ...], int], float]] = []
        self.pinned: tuple[int, int] | None = None
        self.longest_fdp = np.full(len(legs), np.inf)
        self.shorter_is_better, self.counts_credit = True, False
        self.pay: Pay | None = None

    def table(self, values: ArrayLike) -> NDArray[Any]:
        """A piece's table as this base's entry for each leg."""
        return np.broadcast_to(values, (len(self.legs.base), len(self.legs)))[self.base]  # type: ignore[no-any-return]

    def charge(self, where: NDArray[np.bool_] | bool, price: ArrayLike) -> None:
        self.price += np.where(where, price, 0)

    def forbid(self, where: NDArray[np.bool_]) -> None:
        self.charge(where, FORBIDDEN)

    def limit_rotation(self, step: ArrayLike, closing: ArrayLike, most: float) -> int:
        """Add a resource, and return its position."""
        self.of_rotation.append(Resource(np.asarray(step), self.table(closing), most))
        return len(self.of_rotation) - 1

    def pin_start(self) -> tuple[int, int]:
        """The positions of resources for a walk's first leg and its days. Each is kept with both
        signs, so that walks are compared only if they agree on it."""
        if self.pinned is None:
            steps = self.after * self.starts, self.days
            first, days, *_ = (
                self.limit_rotation(sign * step, 0, math.inf) for sign in (1, -1) for step in steps
            )
            self.pinned = first, days
        return self.pinned

    def limit_duty(self, step: ArrayLike, closing: ArrayLike, most: ArrayLike) -> None:
        """A duty starts at minus its own limit, so that duties with different limits compare."""
        allowed = np.where(self.connects, 0, self.table(most)[self.after])
        self.of_duty.append(Resource(step - allowed, self.table(closing), 0))

    @cached_property
    def time_away(self) -> NDArray[Any]:
        """The minutes that each move adds, up to its landing."""
        waited = np.where(self.starts, self.briefing[self.after], self.gap)
        return np.asarray(waited + self.legs.duration[self.after])

    @cached_property
    def duty_time(self) -> NDArray[Any]:
        """The same for the duty that the move lands in."""
        waited = np.where(self.connects, self.gap, self.briefing[self.after])
        return np.asarray(waited + self.legs.duration[self.after])

    @cached_property
    def days(self) -> NDArray[Any]:
        """The calendar days that each move adds, if the rotation ends with it."""
        legs, last_day = self.legs, self.table(self.legs.last_day)
        wrapped = (legs.arrival[self.before] + self.gap - legs.departure[self.after]) // DAY
        so_far = np.where(
            self.starts, self.table(legs.first_day)[self.after] - 1, last_day[self.before] - wrapped
        )
        return np.asarray(last_day[self.after] - so_far)

    def still_needed(self, step: NDArray[Any], closing: ArrayLike) -> Floats:
        """For each leg, the least that an amount must grow before the rotation can end."""
        usable = ~self.starts & (self.price < FORBIDDEN)
        before, after, step = self.before[usable], self.after[usable], step[usable]
        least, changed = np.where(self.at_home, closing, np.inf), self.at_home
        while changed.any():
            active, earlier = changed[after], least.copy()
            np.minimum.at(least, before[active], earlier[after[active]] + step[active])
            changed = least < earlier
        return least


class Pay(NamedTuple):
    """The `price` of credit; the position of the duty's resource that sums its legs' credit; the
    least that a duty earns; and the least that a rotation earns, given its resources and last leg.
    """

    price: float
    position: int
    guarantee: float
    duty_rig: Callable[[DutySpan], float] | None
    floors: list[Callable[[tuple[float, ...], int], float]]
