"""Whole plans without a relaxation: the first one, and the rest of one that a dive left partial.

A search at about the true duals packs the flights that fit together well. Those left over need
rides, so each later search offers more for them. Whatever is left then gets a crew of its own.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice, repeat

import numpy as np
from attrs import define

from crewpair import Run
from crewpair_plugins.colgen.arrays import Flags, Floats
from crewpair_plugins.colgen.columns import Columns, reduced_costs, sum_over_operated
from crewpair_plugins.colgen.fixings import Restrictions, permitted
from crewpair_plugins.colgen.guesses import rough_duals
from crewpair_plugins.colgen.primal.packing import pack
from crewpair_plugins.colgen.relaxation import Relaxation
from crewpair_plugins.colgen.state import PACKING, Record
from crewpair_plugins.colgen.workers import OutOfTimeError
from crewpair_plugins.columns.coverage import find_coverage
from crewpair_plugins.columns.parameters import GreedyParameters
from crewpair_plugins.columns.patching import Pricing, cover_by_riding, greedy_rounds
from crewpair_plugins.columns.pricing.pricer import Pricer
from crewpair_plugins.columns.trimming import without_deadhead_loops


@define
class Completing:
    """It offers its plans to the `record`."""

    record: Record
    allowed: Restrictions
    run: Run
    random: np.random.Generator
    parameters: GreedyParameters
    # How long the first plan took, which is a guide to completing another.
    seconds: float = 0.0

    def first_plan(self, pricer: Pricer, plain_pricer: Pricer) -> Columns:
        """Make a plan, and bar the flights that cannot be covered. Return the first search's
        packing. The `pricer` keeps that search's shortlist."""
        network, record, tuning = pricer.network, self.record, self.parameters
        rough, began, start = rough_duals(network), self.run.seconds, record.start.columns
        budget = self.run.within(self.run.remaining * tuning.first_plan_share)
        may_ride = self._may_ride_anything
        prices = self._one_search(pricer) if may_ride else self._searches(pricer, budget)
        packed, seen = self._first_rounds(prices, start, start, rough)
        plan, pricer = packed, pricer.fork()
        if may_ride and self.run.remaining > self.run.seconds - began:
            # A flight that was in no rotation has none, or only dear ones.
            markup = np.where(seen.operated(network.size), tuning.markups[0], tuning.markups[-1])
            plan, seen = self._first_rounds(self._one_search(pricer), plan, seen, markup * rough)
        # The search for flights that have no rotation can be long, so a plan comes before it.
        whole = cover_by_riding(network, plan, seen, self.run.should_stop)
        record.offer(whole, "first plan")
        self.seconds = self.run.seconds - began
        found = record.coverage = find_coverage(plain_pricer, seen)
        if found.proved:
            self.allowed.operable[found.missing] = self.allowed.rideable[found.missing] = False
        if not record.covers_all:
            self._offer_with_rides(whole.select(permitted(whole, self.allowed)), "first plan")
        if may_ride and self.run.remaining < tuning.last_resort * self.seconds:
            plan = plan.select(permitted(plan, self.allowed))
            self._offer_marked_up(plan, pricer, tuning.markups[1:], "first plan")
        return packed

    def offer_rounded(self, taken: Columns, relaxation: Relaxation, stage: str) -> None:
        """The rotations that a dive has taken, then those of its pool that fit, best first."""
        pool, free = relaxation.pool, self._free_flights(taken)
        order = np.argsort(reduced_costs(relaxation.priced(pool), relaxation.duals), kind="stable")
        duals = np.where(self.record.network.required, relaxation.penalty, 0.0)
        wanted = sum_over_operated(pool, duals)[order] > 0
        plan = Columns.joined([taken, pool.select(pack(pool, order[wanted], free))])
        pricer = relaxation.pricer
        if self._may_ride_anything:
            plan = self._offer_marked_up(plan, pricer, self.parameters.markups, stage)
        else:
            plan = self._offer_completed(plan, repeat(pricer.reprice), duals, stage)
        if not (self.record.covers_all or self.run.should_stop()):
            self._offer_completed(plan, repeat(pricer.price), duals, stage)

    @property
    def _may_ride_anything(self) -> bool:
        network = self.record.network
        return network.problem.rules.deadheads and not network.screened

    def _free_flights(self, plan: Columns) -> Flags:
        """Those that may be operated, and that the plan leaves uncovered."""
        return self.allowed.operable & ~plan.operated(self.record.network.size)

    def _is_whole(self, plan: Columns) -> bool:
        return not (self._free_flights(plan) & self.record.network.required).any()

    def _search(self, pricer: Pricer) -> Pricing:
        return partial(pricer.price, width=self.parameters.width, margin=math.inf)

    def _one_search(self, pricer: Pricer) -> Iterator[Pricing]:
        """Then its shortlist, again and again."""
        yield self._search(pricer)
        yield from repeat(partial(pricer.reprice, width=self.parameters.chains))

    def _searches(self, pricer: Pricer, budget: Run) -> Iterator[Pricing]:
        yield self._search(pricer)
        while not budget.should_stop():
            yield self._search(pricer)

    def _first_rounds(
        self, prices: Iterable[Pricing], plan: Columns, seen: Columns, duals: Floats
    ) -> tuple[Columns, Columns]:
        """Add to the plan and to the columns seen. Each round's plan is kept, however partial."""
        for priced, taken in self._rounds(prices, plan, duals):
            seen = Columns.joined([seen, priced])
            plan = Columns.joined([plan, without_deadhead_loops(self.record.network, taken)])
            self.record.merge(plan)
            self.record.report(PACKING)
        return plan, seen

    def _offer_marked_up(
        self, plan: Columns, pricer: Pricer, markups: Iterable[float], stage: str
    ) -> Columns:
        rough = rough_duals(pricer.network)
        for markup in markups:
            plan = self._offer_completed(plan, self._one_search(pricer), markup * rough, stage)
            if self.run.should_stop() or self._is_whole(plan):
                break
        return plan

    def _offer_completed(
        self, plan: Columns, prices: Iterable[Pricing], duals: Floats, stage: str
    ) -> Columns:
        """With rotations packed greedily among the flights that it leaves uncovered. Return it."""
        with suppress(OutOfTimeError):
            for _, taken in self._rounds(prices, plan, duals):
                plan = Columns.joined([plan, taken])
                # Without the rides it would cover less than the first plan, and be of no use.
                if self.run.remaining < self.parameters.kept_for_riding * self.seconds:
                    break
        self._offer_with_rides(plan, stage)
        return plan

    def _offer_with_rides(self, plan: Columns, stage: str) -> None:
        """With a crew that rides the other legs for each flight that it leaves uncovered."""
        record = self.record
        witnesses = record.coverage.witnesses
        record.offer(cover_by_riding(record.network, plan, witnesses, self.run.should_stop), stage)

    def _rounds(
        self, prices: Iterable[Pricing], plan: Columns, duals: Floats
    ) -> Iterator[tuple[Columns, Columns]]:
        free = self._free_flights(plan)
        rounds = greedy_rounds(
            prices, free, self.allowed.rideable, duals, self.random, self.parameters.noise
        )
        return islice(rounds, self.parameters.rounds)
