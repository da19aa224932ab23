"""The neighbourhoods of the search: a window of rows is freed and solved again.

The columns that touch the window are broken up. Outside it, their rows stay together as
follow-ons, so that the problem is small.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from attrs import evolve

from crewpair_plugins.colgen.arrays import Flags, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import covers, row_of
from crewpair_plugins.colgen.fixings import Fixings
from crewpair_plugins.colgen.masters.side_duals import typical_amounts
from crewpair_plugins.colgen.model import SideRows
from crewpair_plugins.colgen.primal.dive import Dive, rounded
from crewpair_plugins.colgen.primal.related import Links
from crewpair_plugins.colgen.primal.soft_ranges import ROUNDING
from crewpair_plugins.colgen.relaxation import Relaxation
from crewpair_plugins.colgen.workers import OutOfBudgetError, Workers


class Kind(NamedTuple):
    """Ranges for a window's rows, and for the temperature that it dives at. It starts so many times
    hotter, and is given up once it looks dearer than the plan by so many typical rows."""

    sizes: tuple[int, int]
    temperatures: tuple[float, float]
    first_heat: float = 2.5
    give_up_margin: float = 0.3


# From small and hot, to shake a plan loose, to large and cold, to polish it.
KINDS = (
    Kind((40, 80), (0.02, 0.06)),
    Kind((80, 160), (0.012, 0.05)),
    Kind((160, 320), (0.008, 0.04)),
    Kind((320, 700), (0.006, 0.02)),
)
# Cuts bring the weights near to a plan, so that colder windows pay. Many separate parts of the
# largest can gain, however the whole turns out.
KINDS_WITH_CUTS = (
    Kind((150, 350), (0.005, 0.02), 1.3, give_up_margin=0.6),
    Kind((350, 700), (0.002, 0.008), 1.3, give_up_margin=3),
    Kind((700, 1400), (0.001, 0.004), 1.3, give_up_margin=20),
)
DIVE = Dive(risk=0.008, error=0.02, noise=0.2, last_temperature=1, pricing_every=3, search_every=5)
# A window lasts at least so many of the model's spans. If they hold too many rows, it takes the
# columns that the root's columns link, by their weights at this temperature.
LEAST_SPANS, LINK_TEMPERATURE = (0.5, 2.0), 0.05
# Mending a missed range may take whole columns, so a window then lasts so many times longer.
LONGER_IF_MISSED = 2.0
# The chance that a window is laid around an uncovered row, if there is one; failing that, around
# any row. The rest go to columns with a high reduced cost.
FOCUS_ON_UNCOVERED, FOCUS_ANYWHERE = 0.5, 0.25
# The least and most of a window that lies before that row.
FOCUS_PLACE = (0.3, 0.7)
# Passive entries may lie so many rows beyond the freed columns, and only where the root's columns
# of some weight have them.
USABLE_BEYOND, LEAST_USING_WEIGHT = 50, 1e-3
# A missed range is narrowed by up to so many typical amounts.
MOST_MARGIN = 2.0
WORK_A_WINDOW, WORK_A_ROW = 2e-3, 5e-7


class Solved(NamedTuple):
    """Columns in place of the `freed` ones, for a window of so many rows, and the work taken."""

    columns: Columns
    freed: Columns
    rows: int
    work: float


class Neighbourhoods:
    """`root` is the whole problem's relaxation, which gives each window a warm start."""

    def __init__(self, root: Relaxation) -> None:
        self.root, self.kinds = root, KINDS_WITH_CUTS if root.cuts.size else KINDS
        self._pool = pool = root.pool.select(np.argsort(root.pool.first_rows, kind="stable"))
        self._typical = typical_amounts(pool, len(root.side))
        self._first_rows = pool.first_rows
        heat = max(root.temperature, LINK_TEMPERATURE * root.scale)
        weights = np.exp(-np.maximum(0, root.reduced(pool)) / heat)
        self._links = Links.of(pool, weights, root.model.size)
        heavy = pool.select(weights > LEAST_USING_WEIGHT * (not root.cuts.size))
        self._often_used = heavy.used_passively(root.model.size)

    def attempt(
        self,
        workers: Workers,
        plan: Columns,
        side: SideRows,
        number: int,
        random: np.random.Generator,
    ) -> Solved:
        """Other columns for a window of one kind. They may be worse, or cover only some of it."""
        root, kind, count = self.root, self.kinds[number], self.root.model.size
        inside, taken = self._choose(plan, kind, random), []
        is_freed = plan.having(inside[row_of(plan.entries)] & covers(plan.entries))
        freed, kept = plan.select(is_freed), plan.select(~is_freed)
        fixings = self._fixings(freed, kept, inside, random)
        rows = np.flatnonzero(fixings.is_open | fixings.usable | fixings.shared)
        workers.budget.spend(WORK_A_WINDOW + WORK_A_ROW * count)
        if fixings.is_open.any():
            relaxation = self._relaxation(workers, freed, fixings, rows, inside, random)
            relaxation.use_ranges(self._narrowed(side.after(kept), freed, random))
            lacking = fixings.is_open & root.model.required & ~freed.covered(count)
            to_beat = relaxation.side.cost_of(freed) + root.penalty * lacking.sum()
            share = _between(kind.temperatures, random)
            relaxation.temperature = kind.first_heat * share * root.scale
            # A window is too small to wait for the side duals to settle.
            relaxation.is_diving = True
            with suppress(OutOfBudgetError):
                relaxation.cool(share)
                for columns in rounded(relaxation, DIVE, random):
                    taken.append(columns)
                    to_beat -= columns.priced(side.worth).cost.sum()
                    if relaxation.value > to_beat + kind.give_up_margin * root.scale:
                        break
        columns = Columns.joined(taken).renumbered(rows)
        return Solved(columns, freed, int(inside.sum()), workers.budget.spent)

    def _narrowed(self, side: SideRows, freed: Columns, random: np.random.Generator) -> SideRows:
        """Ask for more than a missed range lacks. The relaxation would otherwise meet it with a
        fraction of a column, which the dive would round away again."""
        if not len(side):
            return side
        totals, margin = freed.totals(len(side)), MOST_MARGIN * random.random() * self._typical
        least = np.minimum(side.most, side.least + margin * (totals < side.least - ROUNDING))
        most = np.maximum(side.least, side.most - margin * (totals > side.most + ROUNDING))
        return evolve(side, least=least, most=most)

    def _choose(self, plan: Columns, kind: Kind, random: np.random.Generator) -> Flags:
        """A run of rows around a focus, or a part of one if it holds too many."""
        model, count = self.root.model, self.root.model.size
        size = int(_between(kind.sizes, random) * self.root.parts.options.window_scale)
        is_missed = (model.side.outside(plan.totals(len(model.side))) > ROUNDING).any()
        spans = _between(LEAST_SPANS, random) * (LONGER_IF_MISSED if is_missed else 1)
        length = max(size, int(min(count, spans * model.span)))
        focus = self._focus(plan, random)
        first = focus - int(length * random.uniform(*FOCUS_PLACE))
        if not model.cyclic:
            first = max(0, min(first, count - length))
        rows = (np.arange(count) - first) % count < length
        is_too_many = min(length, count) > size
        return self._links.grown(plan, focus, rows, size, random) if is_too_many else rows

    def _focus(self, plan: Columns, random: np.random.Generator) -> int:
        """An uncovered row, one in a column that is dear for its duals, or any at all."""
        root, count = self.root, self.root.model.size
        uncovered = np.flatnonzero(
            root.fixings.is_open & root.model.required & ~plan.covered(count)
        )
        if len(uncovered) and random.random() < FOCUS_ON_UNCOVERED:
            return int(random.choice(uncovered))
        if not plan.size or random.random() < FOCUS_ANYWHERE:
            return int(random.integers(count))
        odds = np.maximum(root.reduced(plan), 1e-9) ** 2
        if len(side := root.side):
            # A column that adds to a missed range wastes that range's price.
            totals = plan.totals(len(side))
            misses = side.price * (1.0 * (totals > side.most) - (totals < side.least))
            odds += (
                np.maximum(
                    0, plan.priced(misses - root.side_duals * (misses != 0)).cost - plan.cost
                )
                ** 2
            )
        dear = random.choice(plan.size, p=odds / odds.sum())
        return int(row_of(random.choice(plan.entries_of(dear))))

    def _fixings(
        self, freed: Columns, kept: Columns, inside: Flags, random: np.random.Generator
    ) -> Fixings:
        """Which of the whole problem's rows the window may cover, and use passively."""
        root, count = self.root, len(inside)
        is_freed, is_kept = freed.covered(count), kept.covered(count)
        is_open = (is_freed | (root.fixings.is_open & inside)) & ~is_kept
        span = np.flatnonzero(is_open | inside)[[0, -1]]
        usable = root.fixings.usable & (is_freed | is_kept | inside | ~root.model.required)
        usable &= self._often_used
        usable[: max(0, span[0] - USABLE_BEYOND)] = usable[span[1] + USABLE_BEYOND + 1 :] = False
        # Where rows are many, the window gets a sample of about as many as it covers.
        usable &= random.random(count) < is_open.sum() / (1 + usable.sum())
        return Fixings.of(is_open, root.model.shared, usable | freed.used_passively(count))

    def _relaxation(
        self,
        workers: Workers,
        freed: Columns,
        whole: Fixings,
        rows: Integers,
        inside: Flags,
        random: np.random.Generator,
    ) -> Relaxation:
        root, numbers = self.root, np.full(len(inside), -1)
        numbers[rows] = np.arange(len(rows))
        model, freed = root.model.only(rows, root.side), freed.renumbered(numbers)
        fixings = Fixings.of(whole.is_open[rows], model.shared, whole.usable[rows])
        if model.follow_ons:
            _fix_follow_ons(freed, ~inside[rows] & ~model.shared, fixings)
        first, end = np.searchsorted(self._first_rows, [rows[0], rows[-1] + 1])
        near = self._pool._replace(start=self._pool.start[first : end + 1])
        pool = self._pool.select(first + np.flatnonzero(whole.permit(near))).renumbered(numbers)
        relaxation = Relaxation(
            model=model,
            parts=root.parts,
            pricing=root.pricing.restricted_to(rows, len(inside), random),
            workers=workers,
            fixings=fixings,
            side=model.side,
            pool=Columns.joined([pool, freed]),
            duals=root.duals[rows],
            side_duals=root.side_duals,
            temperature=root.temperature,
            scale=root.scale,
            penalty=root.penalty,
            cuts=root.cuts.among(whole.is_open).renumbered(numbers),
            favoured=root.favoured.renumbered(numbers),
        )
        relaxation.take(Columns.empty())  # This drops what breaks the follow-ons.
        return relaxation


def _between(ends: tuple[float, float], random: np.random.Generator) -> float:
    """A value between the ends, uniform on a logarithmic scale."""
    return float(ends[0] * (ends[1] / ends[0]) ** random.random())


def _fix_follow_ons(freed: Columns, may_tie: Flags, fixings: Fixings) -> None:
    """Fix each pair of rows that a column covers in turn, where both may be tied."""
    earlier, later, owner = freed.entries[:-1], freed.entries[1:], freed.owner
    in_turn = (owner[:-1] == owner[1:]) & covers(earlier) & covers(later)
    first, second = row_of(earlier), row_of(later)
    fixed = in_turn & may_tie[first] & may_tie[second]
    fixings.following[first[fixed]] = second[fixed]
    fixings.preceding[second[fixed]] = first[fixed]
