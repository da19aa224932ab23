"""The best plan so far, and how other columns are merged into it."""

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import covers, row_of
from crewpair_plugins.colgen.model import Model, SideRows
from crewpair_plugins.compiled import inner_kernel, lean_kernel

# A smaller share of the cost is rounding, not a gain.
LEAST_GAIN = 1e-10


class Incumbent:
    """`best` covers `covered` of the required rows for `cost`.

    `current` covers as many, and is the one that is changed. It is judged with the `side` rows at
    the search's prices, and also takes changes that gain nothing, to cross plateaus.
    """

    def __init__(self, model: Model) -> None:
        self.model, self.side, self._worth_covered = model, model.side, 0.0
        self._worth = model.required * (1.0 + model.size * model.urgent)
        self.best = self.current = Columns.empty()
        self.covered, self.cost = 0, model.side.cost_of(self.best)

    @property
    def misses_a_range(self) -> bool:
        """Whether the best plan pays for a side row."""
        return self.cost > float(self.best.cost.sum()) + LEAST_GAIN * max(self.cost, 1)

    def merge(self, offered: Columns, freed: Columns | None = None) -> None:
        """Take each group of the offered columns that beats the ones that it would displace.

        The offered columns must fit together. They may rely on the shared rows of the held ones
        that were not `freed`.
        """
        noise, to_beat = LEAST_GAIN * max(abs(self.cost), 1), self.cost
        candidates = [merged := self._merged(self.current, self.side, offered, freed, noise)]
        if self.side is not self.model.side:
            to_beat = self.side.cost_of(self.current)
            # A whole plan may be the best at the true prices, whatever the search makes of it.
            if freed is None:
                candidates.append(self._merged(self.best, self.model.side, offered, None, noise))
        for plan in candidates:
            is_covered = plan.covered(self.model.size) & self.model.required
            worth, cost = float(self._worth[is_covered].sum()), self.model.side.cost_of(plan)
            judged = cost if self.side is self.model.side else self.side.cost_of(plan)
            is_fuller = worth > self._worth_covered
            if is_fuller or (
                plan is merged and worth == self._worth_covered and judged <= to_beat + noise
            ):
                self.current = plan
            if is_fuller or (worth == self._worth_covered and cost < self.cost - noise):
                self.best, self.covered, self.cost = plan, int(is_covered.sum()), cost
                self._worth_covered = worth

    def _merged(
        self, held: Columns, side: SideRows, offered: Columns, freed: Columns | None, noise: float
    ) -> Columns:
        kept, totals = Columns.empty(), held.totals(len(side))
        if freed is not None and self.model.shared.any():
            stays = ~np.isin(held.keys(), freed.keys()) & (held.sums(~self.model.shared) == 0)
            kept, held = held.select(stays), held.select(~stays)
        better = self._better_groups(kept, held, offered, side, totals, noise)
        return self._without_stranded(self._without_redundant(Columns.joined([kept, better])))

    def _better_groups(
        self,
        kept: Columns,
        held: Columns,
        offered: Columns,
        side: SideRows,
        totals: Floats,
        noise: float,
    ) -> Columns:
        """A group is a connected component of old and new columns, linked by the rows that they
        cover, so each can be taken without the others."""
        size, both = self.model.size, Columns.joined([held, offered])
        group, owner = np.arange(both.size), np.full(size, -1)
        _unite(both, ~kept.covered(size), group, owner)
        is_offered, rows = np.arange(both.size) >= held.size, np.flatnonzero(owner >= 0)
        gained = self._worth * (1.0 * offered.covered(size) - held.covered(size))
        more_covered = np.bincount(group[owner[rows]], gained[rows], both.size)
        sign = np.where(is_offered, 1.0, -1.0)
        dearer = np.bincount(group, sign * both.cost, both.size).astype(np.float64)
        accepted = (more_covered > 0) | ((more_covered == 0) & (dearer <= noise / 100))
        if len(side):
            # Most groups are a held column alone, which stays.
            groups = np.intersect1d(group, np.flatnonzero(more_covered >= 0))
            members = np.flatnonzero(more_covered[group] >= 0)
            moved = np.zeros((len(groups), len(side)))
            cells = groups.searchsorted(group[members])[:, None], both.side_rows[members]
            np.add.at(moved, cells, (sign[:, None] * both.side_amounts)[members])
            is_sure = more_covered[groups] > 0
            totals = totals + moved[is_sure].sum(axis=0)
            linked = ~is_sure & moved.any(axis=1)
            mix = self._best_mix(side, totals, moved[linked], dearer[groups[linked]], noise)
            accepted[groups[linked]] = mix
        return both.select(accepted[group] == is_offered)

    def _best_mix(
        self, side: SideRows, totals: Floats, moved: Floats, dearer: Floats, noise: float
    ) -> Flags:
        """Which groups to take when they move amounts in side rows, and so depend on each other.

        From none, from the cheaper ones and from all, it changes one at a time while that pays.
        """
        outcomes, price = [], side.penalty
        for taken in (np.ones(len(dearer), np.bool_), dearer <= 0, np.zeros(len(dearer), np.bool_)):
            while True:
                now, sign = totals + taken @ moved, np.where(taken, -1.0, 1.0)
                penalty = float(price(now))
                change = sign * dearer + price(now + sign[:, None] * moved) - penalty
                if change.min(initial=0) > -noise:
                    break
                taken[change.argmin()] ^= True
            outcomes.append((float(taken @ dearer) + penalty, taken))
        return min(outcomes, key=lambda outcome: outcome[0])[1]

    def _without_redundant(self, plan: Columns) -> Columns:
        """Drop the columns that have no row to themselves, dearest first."""
        if not self.model.shared.any():
            return plan
        rows = row_of(plan.entries)
        times = np.bincount(rows[covers(plan.entries)], minlength=self.model.size)
        is_needed = plan.having((times[rows] == 1) & covers(plan.entries))
        spare = np.flatnonzero(~is_needed)
        for column in spare[np.argsort(-plan.cost[spare], kind="stable")].tolist():
            own = plan.select(np.array([column])).rows()[0]
            is_needed[column] = (times[own] == 1).any()
            times[own] -= not is_needed[column]
        return plan.select(is_needed)

    def _without_stranded(self, plan: Columns) -> Columns:
        """Drop the columns that have a passive entry on a required row with no cover."""
        model = self.model
        while (lost := (model.required & ~plan.covered(model.size))[row_of(plan.entries)]).any():
            plan = plan.select(~plan.having(lost))
        return plan


@lean_kernel
def _unite(columns: Columns, links: Flags, parent: Integers, owner: Integers) -> None:
    """Union-find. Each column gets its group as its `parent`, and each linking row an `owner`."""
    for column in range(len(parent)):
        for place in range(columns.start[column], columns.start[column + 1]):
            row = row_of(columns.entries[place])
            if covers(columns.entries[place]) and links[row]:
                if owner[row] >= 0:
                    parent[_root(parent, owner[row])] = _root(parent, column)
                owner[row] = column
    for column in range(len(parent)):
        parent[column] = _root(parent, column)


@inner_kernel
def _root(parent: Integers, item: int) -> int:
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item
