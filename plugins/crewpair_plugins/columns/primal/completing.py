"""Whole plans without a relaxation: the first one, and the rest of one that a dive left partial."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice, repeat

import numpy as np
from attrs import frozen

from crewpair import Run
from crewpair_plugins.columns.arrays import Floats
from crewpair_plugins.columns.coverage import find_coverage
from crewpair_plugins.columns.master.relaxation import Relaxation
from crewpair_plugins.columns.master.start import rough_duals
from crewpair_plugins.columns.parameters import GreedyParameters
from crewpair_plugins.columns.pool import Columns, reduced_costs, sum_over_operated
from crewpair_plugins.columns.pricing.pricer import Pricer
from crewpair_plugins.columns.primal.greedy import Pricing, cover_by_riding, greedy_rounds
from crewpair_plugins.columns.primal.packing import pack
from crewpair_plugins.columns.primal.trimming import without_deadhead_loops
from crewpair_plugins.columns.record import Record
from crewpair_plugins.columns.restrictions import Restrictions
from crewpair_plugins.columns.workers import OutOfTimeError


@frozen
class Completing:
    """It offers its plans to the `record`."""

    record: Record
    allowed: Restrictions
    run: Run
    random: np.random.Generator
    parameters: GreedyParameters

    def first_plan(self, pricer: Pricer, plain_pricer: Pricer) -> Columns:
        """Make a plan, and bar the flights that cannot be covered. Return a greedy packing."""
        network, allowed, record = pricer.network, self.allowed, self.record
        budget = self.run.within(self.run.remaining * self.parameters.first_plan_share)
        seen = packed = record.start.columns
        search = partial(pricer.price, width=self.parameters.first_width, margin=math.inf)
        # If crews may ride any leg, `cover_by_riding` covers the rest sooner than more searches.
        may_ride_anything = network.problem.rules.deadheads and not network.screened
        prices = chain([search], repeat(pricer.reprice if may_ride_anything else search))
        for priced, taken in self._rounds(prices, packed, rough_duals(network)):
            seen = Columns.joined([seen, priced])
            packed = Columns.joined([packed, without_deadhead_loops(network, taken)])
            record.merge(packed)
            self.run.report("packing")
            # Pricing again from the shortlist takes less time than it saves.
            if (self.run if may_ride_anything else budget).should_stop():
                break
        found = record.coverage = find_coverage(plain_pricer, seen)
        if found.proved:
            allowed.operable[found.missing] = allowed.rideable[found.missing] = False
        self.offer_with_rides(packed, "first plan")
        return packed

    def offer_completed(self, plan: Columns, price: Pricing, duals: Floats, stage: str) -> Columns:
        """With rotations packed greedily among the flights that it leaves uncovered. Return it."""
        with suppress(OutOfTimeError):
            for _, taken in self._rounds(repeat(price), plan, duals):
                plan = Columns.joined([plan, taken])
        self.offer_with_rides(plan, stage)
        return plan

    def offer_rounded(self, taken: Columns, relaxation: Relaxation, stage: str) -> None:
        """The rotations that a dive has taken, then those of its pool that fit, best first."""
        pool, free = relaxation.pool, self.allowed.operable & ~taken.operated(len(relaxation.duals))
        order = np.argsort(reduced_costs(relaxation.priced(pool), relaxation.duals), kind="stable")
        duals = np.where(self.record.network.required, relaxation.penalty, 0.0)
        wanted = sum_over_operated(pool, duals)[order] > 0
        plan = Columns.joined([taken, pool.select(pack(pool, order[wanted], free))])
        plan = self.offer_completed(plan, relaxation.pricer.reprice, duals, stage)
        if not self.record.covers_all:
            self.offer_completed(plan, relaxation.pricer.price, duals, stage)

    def offer_with_rides(self, plan: Columns, stage: str) -> None:
        """With a crew that rides the other legs for each flight that it leaves uncovered."""
        record = self.record
        witnesses = record.coverage.witnesses
        record.offer(cover_by_riding(record.network, plan, witnesses, self.run.should_stop), stage)

    def _rounds(
        self, prices: Iterable[Pricing], plan: Columns, duals: Floats
    ) -> Iterator[tuple[Columns, Columns]]:
        free = self.allowed.operable & ~plan.operated(len(duals))
        rounds = greedy_rounds(
            prices, free, self.allowed.rideable, duals, self.random, self.parameters.noise
        )
        return islice(rounds, self.parameters.rounds)
