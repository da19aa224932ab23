"""Whole plans without a relaxation: the first one, and the rest of one that a dive left partial.

A search at about the true duals packs the rows that fit together well. If the domain can patch a
plan, each later search offers more for the rows left over, and whatever is then left is patched.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice, repeat, takewhile

import numpy as np
from attrs import define, evolve

from crewpair_plugins.colgen.arrays import Floats
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.fixings import Fixings
from crewpair_plugins.colgen.pricing import Pricing
from crewpair_plugins.colgen.protocols import Effort, PricingRequest
from crewpair_plugins.colgen.relaxation import Relaxation
from crewpair_plugins.colgen.state import PACKING, Record
from crewpair_plugins.colgen.workers import OutOfBudgetError, Workers

# Each search after the first offers so many times a row's usual cost.
MARKUPS = (3.0, 10.0, 30.0)
# The first plan has one such search, unless less than so many times its work is left for a dive.
LAST_RESORT = 1.5
# This share of the first plan's work is kept for patching a later one.
KEPT_FOR_PATCHING = 0.15
# If the domain cannot patch, the first plan searches in every round, for this share of the budget.
FIRST_PLAN_SHARE = 0.025
# Rounds of pricing and packing at one offer. Each perturbs the duals by up to a share, or the rows'
# best columns would all overlap.
ROUNDS, NOISE = 10, 0.1
# One search, and then what the pricer remembers of it.
ONE_SEARCH = (Effort.HASTY, *[Effort.RECALL] * (ROUNDS - 1))
FIRST_PLAN = "first plan"


@define
class Completing:
    """It offers its plans to the `record`, and closes the rows that prove to be uncoverable."""

    record: Record
    allowed: Fixings
    workers: Workers
    random: np.random.Generator
    # What the first plan took, which is a guide to completing another.
    work: float = 0.0

    def first_plan(self, pricing: Pricing) -> Columns:
        """Return the first search's packing. The pricer remembers that search."""
        record, domain, budget = self.record, self.record.domain, self.workers.budget
        guess, before, start = record.model.guess, budget.spent, record.start.columns
        searching = budget.share(FIRST_PLAN_SHARE)
        later = takewhile(lambda _: not searching.is_spent, repeat(Effort.HASTY))
        efforts = ONE_SEARCH if domain.can_patch else chain([Effort.HASTY], later)
        packed, seen = self._first_rounds(pricing, efforts, start, start, guess)
        plan, pricing = packed, pricing.fork()
        if domain.can_patch and budget.remaining > budget.spent - before:
            # A row that was in no column has none, or only dear ones.
            markup = np.where(seen.covered(len(guess)), MARKUPS[0], MARKUPS[-1])
            plan, seen = self._first_rounds(pricing, ONE_SEARCH, plan, seen, markup * guess)
        # The search for rows that have no column can be long, so a plan comes before it.
        record.offer(whole := domain.patch(plan, seen, self.workers), FIRST_PLAN)
        self.work = budget.spent - before
        if (lost := domain.survey(seen, self.workers)) is not None:
            self.allowed.is_open[lost] = self.allowed.usable[lost] = False
            record.coverable -= int(lost.sum())
        if not record.covers_all:
            self._offer_patched(whole.select(self.allowed.permit(whole)), FIRST_PLAN)
        if domain.can_patch and budget.remaining < LAST_RESORT * self.work:
            plan = plan.select(self.allowed.permit(plan))
            self._offer_marked_up(pricing, plan, MARKUPS[1:], FIRST_PLAN)
        return packed

    def offer_rounded(self, taken: Columns, relaxation: Relaxation, stage: str) -> None:
        """The columns that a rounding has taken, then those of its pool that fit, best first."""
        pool, pricing = relaxation.pool, relaxation.pricing
        order = np.argsort(relaxation.reduced(pool), kind="stable")
        duals = np.where(self.record.model.required, relaxation.penalty, 0.0)
        plan = Columns.joined(
            [taken, self._after(taken).take(pool, order[pool.sums(duals)[order] > 0])]
        )
        if self.record.domain.can_patch:
            plan = self._offer_marked_up(pricing, plan, MARKUPS, stage)
        else:
            plan = self._offer_completed(pricing, repeat(Effort.RECALL), plan, duals, stage, False)
        if not (self.record.covers_all or self.workers.should_stop()):
            self._offer_completed(pricing, repeat(Effort.USUAL), plan, duals, stage, False)

    def _after(self, plan: Columns) -> Fixings:
        is_open, shared, usable = self.allowed[:3]
        return Fixings.of(is_open & ~plan.covered(len(is_open)), shared, usable)

    def _first_rounds(
        self,
        pricing: Pricing,
        efforts: Iterable[Effort],
        plan: Columns,
        seen: Columns,
        duals: Floats,
    ) -> tuple[Columns, Columns]:
        """Add to the plan and to the columns seen. Each round's plan is kept, however partial."""
        for priced, taken in self._rounds(pricing, efforts, plan, duals, is_rough=True):
            seen = Columns.joined([seen, priced])
            plan = Columns.joined([plan, self.record.domain.tidy(taken, self.workers)])
            self.record.merge(plan)
            self.record.report(PACKING)
        return plan, seen

    def _offer_marked_up(
        self, pricing: Pricing, plan: Columns, markups: Iterable[float], stage: str
    ) -> Columns:
        model = self.record.model
        for markup in markups:
            plan = self._offer_completed(pricing, ONE_SEARCH, plan, markup * model.guess, stage)
            if self.workers.should_stop() or not (self._after(plan).is_open & model.required).any():
                break
        return plan

    def _offer_completed(
        self,
        pricing: Pricing,
        efforts: Iterable[Effort],
        plan: Columns,
        duals: Floats,
        stage: str,
        is_rough: bool = True,
    ) -> Columns:
        """With columns packed greedily among the rows that it leaves uncovered. Return it."""
        with suppress(OutOfBudgetError):
            for _, taken in self._rounds(pricing, efforts, plan, duals, is_rough):
                plan = Columns.joined([plan, taken])
                # Unpatched, it would cover less than the first plan, and be of no use.
                if self.workers.budget.remaining < KEPT_FOR_PATCHING * self.work:
                    break
        self._offer_patched(plan, stage)
        return plan

    def _offer_patched(self, plan: Columns, stage: str) -> None:
        self.record.offer(self.record.domain.patch(plan, Columns.empty(), self.workers), stage)

    def _rounds(
        self,
        pricing: Pricing,
        efforts: Iterable[Effort],
        plan: Columns,
        duals: Floats,
        is_rough: bool,
    ) -> Iterator[tuple[Columns, Columns]]:
        """Price the open rows and pack the best columns. Yield those priced and those taken."""
        fixings, side_duals = self._after(plan), np.zeros(len(self.record.model.side))
        usual = PricingRequest(duals, side_duals, fixings, is_rough=is_rough, workers=self.workers)
        for effort in islice(efforts, ROUNDS):
            offers = duals * fixings.is_open * self.random.uniform(1 - NOISE, 1 + NOISE, len(duals))
            if not offers.any():
                return
            margin = math.inf if effort == Effort.HASTY else 0.0
            request = evolve(usual, duals=offers, effort=effort, margin=margin)
            if not (columns := pricing.price(request).columns).size:
                return
            yield (
                columns,
                fixings.take(columns, np.argsort(request.reduced(columns), kind="stable")),
            )
