"""The master's rows for staffing: a range for the credit of each group of bases.

A range's dual is a premium on its bases' price for credit. It is positive where the credit would
exceed the range, negative where it would fall short, and never beyond the price of missing it.
"""

from typing import NamedTuple

import numpy as np
from attrs import evolve, frozen

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns, sum_over_operated
from crewpair_plugins.colgen.entries import flight_of, is_operated
from crewpair_plugins.columns.network.network import Network

# Sweeps of coordinate descent on the Newton step's small quadratic programme.
SWEEPS = 8
# Lighter columns add nothing to the curvature that is worth the time.
LEAST_WEIGHT = 1e-4


@frozen(eq=False)
class Ranges:
    """`member` has a row for each range and a column for each airport; `origin` is by flight."""

    member: Floats
    origin: Integers
    least: Floats
    most: Floats
    price: Floats
    lowest_dual: Floats

    @classmethod
    def of(cls, network: Network) -> "Ranges":
        ranges, airports = network.ranges, network.problem.schedule.airports
        member = np.array([[code in each.bases for code in airports] for each in ranges], float)
        member = member.reshape(len(ranges), len(airports))
        least, most, price = (
            np.array([getattr(each, name) for each in ranges], float)
            for name in ("least", "most", "price")
        )
        # Pricing needs a price for credit that is not negative, even where ranges overlap. So a
        # range may take its share only, by the most minimums that one of its bases falls under.
        overlap = (member * ((least > 0) @ member)).max(axis=1, initial=1)
        lowest = -np.minimum(price, network.credit_price / overlap) * (least > 0)
        return cls(member, network.origin, least, most, price, lowest)

    def __len__(self) -> int:
        return len(self.price)

    def earned(self, columns: Columns) -> Floats:
        """The credit that each column brings to each range, with a row for each range."""
        return np.asarray(self.member[:, self.origin[columns.first_flights]] * columns.credit)

    def penalty(self, totals: Floats) -> Floats:
        """The price of these totals, whose last axis has an entry for each range."""
        outside = np.maximum(0, np.maximum(self.least - totals, totals - self.most))
        return np.asarray(outside @ self.price)

    def cost_of(self, plan: Columns) -> float:
        """A plan's whole cost."""
        return float(plan.cost.sum() + self.penalty(self.earned(plan).sum(axis=1)))

    def after(self, taken: Columns) -> "Ranges":
        """What is left of the ranges for the other rotations."""
        totals = self.earned(taken).sum(axis=1)
        return evolve(self, least=self.least - totals, most=self.most - totals)

    def premiums(self, duals: Floats) -> Floats | None:
        """By airport."""
        return duals @ self.member if len(self) else None

    def priced(self, columns: Columns, duals: Floats) -> Columns:
        """The columns with their premiums added to their costs."""
        if not len(self):
            return columns
        premiums = (duals @ self.member)[self.origin[columns.first_flights]]
        return columns._replace(cost=columns.cost + premiums * columns.credit)

    def dual_value(self, duals: Floats) -> float:
        """What the duals add to a bound: they are refunded on the end of the range that binds."""
        return -float(duals @ np.where(duals > 0, self.most, self.least))


class Step(NamedTuple):
    """Changes to the ranges' duals and to the flights' that go with them."""

    ranges: Floats
    flights: Floats


def newton_step(
    ranges: Ranges,
    duals: Floats,
    columns: Columns,
    weights: Floats,
    minutes: Floats,
    is_required: Flags,
    temperature: float,
    radius: Floats,
) -> Step:
    """Move each range's dual, by `radius` at most, to bring its credit within the range.

    A premium alone would only make a base's own flights too dear to cover, and the sweeps would
    undo it. So each flight's dual rises by the premiums that it causes under today's weights. The
    weight then moves only where bases compete, and far longer steps are safe.
    """
    matter = weights > LEAST_WEIGHT
    columns, weights = columns.select(matter), np.minimum(weights[matter], 2)
    count = len(minutes)
    operated = is_operated(columns.legs)
    flight, owner = flight_of(columns.legs[operated]), columns.owner[operated]
    minutes = minutes * is_required
    a_minute = weights * columns.credit / np.maximum(sum_over_operated(columns, minutes), 1)
    cover = np.bincount(flight, weights[owner], count)
    bases, base_of = np.unique(ranges.origin[columns.first_flights], return_inverse=True)
    summed = np.bincount(base_of[owner] * count + flight, a_minute[owner], len(bases) * count)
    by_base = summed.reshape(len(bases), count) * minutes / np.maximum(cover, LEAST_WEIGHT)
    caused = ranges.member[:, bases] @ by_base
    direction = ranges.earned(columns) - [sum_over_operated(columns, each) for each in caused]
    totals = direction @ weights + caused.sum(axis=1)
    curvature = (direction * weights) @ direction.T / temperature
    change = _best_change(ranges, duals, totals, curvature, radius)
    return Step(change, change @ caused)


def _best_change(
    ranges: Ranges, duals: Floats, totals: Floats, curvature: Floats, radius: Floats
) -> Floats:
    """The totals fall by curvature × change. A dual stays at zero while its total is in range."""
    change = np.zeros(len(duals))
    low = np.maximum(ranges.lowest_dual, duals - radius).tolist()
    high = np.minimum(np.where(ranges.most < np.inf, ranges.price, 0), duals + radius).tolist()
    for _ in range(SWEEPS):
        for row, dual in enumerate(duals.tolist()):
            slope = max(curvature[row, row], 1e-9)
            at_zero = totals[row] - curvature[row] @ change + slope * (dual + change[row])
            beyond = at_zero - min(max(at_zero, ranges.least[row]), ranges.most[row])
            change[row] = min(max(beyond / slope, low[row]), high[row]) - dual
    return change
