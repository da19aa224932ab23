"""The prices at which the search for a plan sees the side rows' ranges.

At the true prices, room within a range is worth nothing and a miss is ruinous. A dive then wrecks
its last columns to save a unit, and a plan at the ends of many ranges can hardly change, since
almost any change misses one. So the search values room at a share of the relaxation's dual, which
makes it save some up. It prices a miss at a little over that dual, and at more as the miss lasts.
"""

import numpy as np
from attrs import evolve

from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.masters.side_duals import typical_amounts
from crewpair_plugins.colgen.model import SideRows
from crewpair_plugins.colgen.relaxation import Relaxation

# The share of its dual that room is worth. In the last part of each cycle of so many passes over
# the rows, that falls to nothing, so that the room which was saved up is spent.
ROOM_SHARE, PASSES_A_CYCLE, SPENDING_PART = 0.7, 8, 1 / 3
# A miss first costs so many times the dual, and this share of a typical row for a typical amount.
FIRST_FACTOR, FIRST_SHARE = 2.0, 0.3
# While a range is missed, its price grows by a share for each window and one for each pass.
# Otherwise it falls back by this factor for each window.
RISE_A_WINDOW, RISE_A_PASS, FALL = 0.07, 1.0, 0.99
# A total that is outside its range by less is so only by rounding.
ROUNDING = 1e-7


class SoftRanges:
    """`side` has the prices as they stand. `is_rising` says that a miss is still too cheap."""

    def __init__(self, root: Relaxation) -> None:
        self._true, self._duals = root.model.side, root.side_duals
        usual = FIRST_SHARE * root.scale / typical_amounts(root.pool, len(self._true))
        self._lowest = np.minimum(self._true.price, FIRST_FACTOR * np.abs(self._duals) + usual)
        self._prices, self._passes, self.is_rising = self._lowest, 0.0, False
        self.side = self._priced()

    def adapt(self, plan: Columns, passes: float) -> None:
        """Answer what a plan misses after a window, which was this share of a pass."""
        is_missed = self._true.outside(plan.totals(len(self._true))) > ROUNDING
        self.is_rising = bool((is_missed & (self._prices < self._true.price)).any())
        factors = np.where(is_missed, 1 + RISE_A_WINDOW + RISE_A_PASS * passes, FALL)
        self._prices = np.clip(self._prices * factors, self._lowest, self._true.price)
        self._passes += passes
        self.side = self._priced()

    def _priced(self) -> SideRows:
        left = 1 - self._passes / PASSES_A_CYCLE % 1
        true, worth = self._true, ROOM_SHARE * min(1.0, left / SPENDING_PART) * self._duals
        price, most_reward = self._prices - np.abs(worth), true.most_reward + np.minimum(worth, 0)
        return evolve(true, price=price, most_reward=most_reward, worth=worth)
