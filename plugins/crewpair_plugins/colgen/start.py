"""The columns of an earlier plan, and the price of giving one up."""

from typing import NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Flags
from crewpair_plugins.colgen.columns import Columns

# In dearest columns. A higher price would change no choice, and would round the costs away.
HIGHEST_PRICE = 1000


class Start(NamedTuple):
    """The search takes the price off the columns' costs, which ranks plans in the same order."""

    columns: Columns
    change_price: float

    @classmethod
    def of(cls, columns: Columns, change_price: float) -> "Start":
        highest = HIGHEST_PRICE * float(columns.cost.max(initial=1)) * bool(columns.size)
        return cls(columns, min(change_price, highest))

    @property
    def favoured(self) -> Columns:
        """Its columns, at their lowered costs."""
        return self.columns._replace(cost=self.columns.cost - self.change_price)

    def holds(self, columns: Columns) -> Flags:
        """Which of the columns are among its own."""
        if not self.change_price:
            return np.zeros(columns.size, np.bool_)
        return np.isin(columns.keys(), self.columns.keys())

    def steered(self, columns: Columns) -> Columns:
        """The columns, with the lowered cost for those that it holds, whatever cost they had."""
        if not self.change_price:
            return columns
        own = self.favoured.select(np.isin(self.columns.keys(), columns.keys()))
        return Columns.joined([columns.select(~self.holds(columns)), own])
