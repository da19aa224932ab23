"""Tiny random models for the engine, with every column listed, and their optima by brute force."""

import math
import random
from functools import cache
from typing import NamedTuple

import numpy as np
from attrs import frozen

from crewpair_plugins.colgen import Columns, Model, Priced, Sense, SideRows


class Listed(NamedTuple):
    """`ranges` has a price, a least and a most for each side row."""

    senses: list
    rows: list
    costs: list
    amounts: list
    ranges: list

    @property
    def model(self):
        return Model(self.senses, 10, side=SideRows(*zip(*self.ranges, strict=True)))

    @property
    def columns(self):
        return Columns.of(self.rows, self.costs, [dict(enumerate(each)) for each in self.amounts])

    def rank(self, plan):
        """The uncovered rows and the cost of a plan, given as lists of rows. It must be legal."""
        chosen = [self.rows.index(rows) for rows in plan]
        assert self._fits(chosen)
        return self._rank(chosen)

    def optimum(self):
        def plans(chosen, first):
            yield chosen
            for column in range(first, len(self.rows)):
                if self._fits([*chosen, column]):
                    yield from plans([*chosen, column], column + 1)

        return min(map(self._rank, plans([], 0)))

    def _fits(self, chosen):
        """Only shared rows are covered twice, and each column has a row to itself."""
        covered = [row for column in chosen for row in self.rows[column]]
        once = {row for row in covered if covered.count(row) == 1}
        is_apart = all(self.senses[row] == Sense.AT_LEAST for row in set(covered) - once)
        return is_apart and all(once.intersection(self.rows[column]) for column in chosen)

    def _rank(self, chosen):
        required = {row for row, sense in enumerate(self.senses) if sense != Sense.AT_MOST}
        cost = sum(self.costs[column] for column in chosen)
        for number, (price, least, most) in enumerate(self.ranges):
            total = sum(self.amounts[column][number] for column in chosen)
            cost += price * max(0, least - total, total - most)
        return len(required.difference(*(self.rows[column] for column in chosen))), cost


def random_listed(seed, senses=(Sense.EXACTLY,), side_rows=0, size=7, count=14):
    """Most can be covered in full, but not all."""
    rng = random.Random(seed)
    drawn = {tuple(sorted(rng.sample(range(size), rng.randint(1, 3)))) for _ in range(count)}
    drawn |= {(row,) for row in range(size) if rng.random() < 0.5}
    rows = sorted(map(list, drawn))
    costs = [round(rng.uniform(2, 10) + rng.uniform(3, 8) * len(each), 2) for each in rows]
    amounts = [[rng.choice([0, 0, 1, 2, 3.5, -1]) for _ in range(side_rows)] for _ in rows]
    ends = [(-math.inf, size / 5), (size / 1.4, math.inf), (size / 3.5, size / 2)]
    ranges = [(rng.choice([0.5, 5, 200]), *rng.choice(ends)) for _ in range(side_rows)]
    return Listed([rng.choice(senses) for _ in range(size)], rows, costs, amounts, ranges)


@cache
def with_optimum(*arguments):
    listed = random_listed(*arguments)
    return listed, listed.optimum()


@frozen
class ListPricer:
    """It has only the member that a pricer must have."""

    columns: Columns

    def price(self, request):
        is_wanted = request.reduced(self.columns) < request.threshold
        allowed = request.fixings.permit(self.columns)
        return Priced(self.columns.select(np.flatnonzero(is_wanted & allowed)), exact=True)


class ListingPricer(ListPricer):
    """It allows cuts, the MIP and threads too."""

    def list_columns(self, request, margins=None):
        return self.price(request)

    def fork(self):
        return self
