"""Rotations of an earlier plan, as columns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crewpair import Run
from crewpair.crew import Rotation, judge_rotation
from crewpair_plugins.colgen.arrays import Flags
from crewpair_plugins.colgen.columns import Columns, keys_of
from crewpair_plugins.colgen.entries import operated_leg, ridden_leg
from crewpair_plugins.columns.network.network import Network

# In dearest rotations. A higher price would change no choice, and would round the costs away.
HIGHEST_PRICE = 1000


def columns_of(network: Network, rotations: Sequence[Rotation]) -> Columns:
    """The rotations must be legal."""
    problem, number = network.problem, np.argsort(network.flights).tolist()
    legs = [
        np.array(
            [
                (ridden_leg if leg.deadhead else operated_leg)(
                    number[problem.schedule.index[leg.flight]]
                )
                for leg in rotation.legs
            ],
            np.int32,
        )
        for rotation in rotations
    ]
    verdicts = [judge_rotation(problem, rotation) for rotation in rotations]
    credits = [verdict.measures["credit"] for verdict in verdicts]
    return Columns.listed(legs, [verdict.cost for verdict in verdicts], credits)


class Start(NamedTuple):
    """The rotations that the search begins from, and the price of giving one up.

    The search takes that price off their costs instead, which ranks plans in the same order.
    """

    columns: Columns
    change_price: float

    @classmethod
    def of(cls, network: Network, run: Run) -> "Start":
        """A rotation that only rides is left out: no flight would tell it from a copy of itself."""
        kept = [each for each in run.start.rotations if each.operated] if run.start else []
        columns = columns_of(network, kept)
        highest = HIGHEST_PRICE * float(columns.cost.max(initial=1)) * bool(kept)
        return cls(columns, min(run.change_price, highest))

    @property
    def favoured(self) -> Columns:
        """Its columns, at their lowered costs."""
        return self.columns._replace(cost=self.columns.cost - self.change_price)

    def holds(self, columns: Columns) -> Flags:
        """Which of the columns are among its own."""
        if not self.change_price:
            return np.zeros(columns.size, np.bool_)
        return np.isin(keys_of(columns), keys_of(self.columns))

    def steered(self, columns: Columns) -> Columns:
        """The columns, with the lowered cost for those that it holds, whatever cost they had."""
        if not self.change_price:
            return columns
        own = self.favoured.select(np.isin(keys_of(self.columns), keys_of(columns)))
        return Columns.joined([columns.select(~self.holds(columns)), own])
