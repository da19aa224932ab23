"""The best plan so far, and how other rotations are merged into it."""

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats
from crewpair_plugins.colgen.columns import Columns, sum_over_operated
from crewpair_plugins.colgen.entries import flight_of
from crewpair_plugins.colgen.masters.side_duals import Ranges
from crewpair_plugins.colgen.primal.components import components

# A smaller share of the cost is rounding, not a gain.
LEAST_GAIN = 1e-10


class Incumbent:
    """`best` covers `covered` of the required flights for `cost`.

    `current` is as good, but also takes changes that gain nothing, to cross plateaus.
    """

    def __init__(self, required: Flags, ranges: Ranges, urgent: Flags | None = None) -> None:
        # One `urgent` flight is worth more than all the others.
        self._worth = np.where(required, 1.0 if urgent is None else 1 + len(required) * urgent, 0.0)
        self._worth_covered = 0.0
        self.flights, self._required, self._ranges = len(required), required, ranges
        self.best = self.current = Columns.empty()
        self.covered, self.cost = 0, ranges.cost_of(self.best)

    def merge(self, offered: Columns) -> None:
        """Take each group of the offered rotations that beats the ones that it would displace.

        The offered rotations must share no operated flight. A group is a connected component of
        old and new rotations, linked by the flights that they operate, so each can be taken
        without the others.
        """
        held = self.current
        both = Columns.joined([held, offered])
        group, is_offered = components(both, self.flights), np.arange(both.size) >= held.size
        sign = np.where(is_offered, 1.0, -1.0)
        operated = sum_over_operated(both, self._worth)
        more_covered = np.bincount(group, sign * operated, both.size)
        dearer = np.bincount(group, sign * both.cost, both.size).astype(np.float64)
        noise = LEAST_GAIN * max(abs(self.cost), 1)
        accepted = (more_covered > 0) | ((more_covered == 0) & (dearer <= noise / 100))
        if len(self._ranges):
            earned = self._ranges.earned(both)
            moved = np.array(
                [np.bincount(group, sign * each, both.size) for each in earned], float
            ).T
            totals = earned[:, ~is_offered].sum(axis=1) + moved[more_covered > 0].sum(axis=0)
            linked = np.flatnonzero((more_covered == 0) & moved.any(axis=1))
            accepted[linked] = self._best_mix(totals, moved[linked], dearer[linked], noise)
        merged = self._without_crewless_deadheads(both.select(accepted[group] == is_offered))
        is_covered = merged.operated(self.flights) & self._required
        worth, cost = float(self._worth[is_covered].sum()), self._ranges.cost_of(merged)
        if (-worth, cost) > (-self._worth_covered, self.cost + noise):
            return
        self.current = merged
        if (-worth, cost) < (-self._worth_covered, self.cost - noise):
            self.best, self.covered, self.cost = merged, int(is_covered.sum()), cost
            self._worth_covered = worth

    def _best_mix(self, totals: Floats, moved: Floats, dearer: Floats, noise: float) -> Flags:
        """Which groups to take when they move credit between ranges, and so depend on each other.

        From none, from the cheaper ones and from all, it changes one at a time while that pays.
        """
        outcomes = []
        for taken in (np.ones(len(dearer), np.bool_), dearer <= 0, np.zeros(len(dearer), np.bool_)):
            while True:
                now, sign = totals + taken @ moved, np.where(taken, -1.0, 1.0)
                penalty = float(self._ranges.penalty(now))
                change = sign * dearer + self._ranges.penalty(now + sign[:, None] * moved) - penalty
                if change.min(initial=0) > -noise:
                    break
                taken[change.argmin()] ^= True
            outcomes.append((float(taken @ dearer) + penalty, taken))
        return min(outcomes, key=lambda outcome: outcome[0])[1]

    def _without_crewless_deadheads(self, plan: Columns) -> Columns:
        """Drop the rotations that ride a required flight with no crew."""
        while (
            crewless := (self._required & ~plan.operated(self.flights))[flight_of(plan.legs)]
        ).any():
            plan = plan.select(np.bincount(plan.owner[crewless], minlength=plan.size) == 0)
        return plan
