"""Pricing under rules that it cannot read, and that can only judge a finished rotation.

Refused rotations are dropped. To find others, pricing avoids the duties that hold a no-good, and
also solves a narrowing: the problem with one built-in limit tightened. Narrowings are drawn at
random, favouring those that have lately given useful legal rotations.
"""

import copy
from typing import Self

import numpy as np
from attrs import evolve

from crewpair.crew import judge_rotation
from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.protocols import Effort, Priced, PricingRequest
from crewpair_plugins.colgen.workers import Workers
from crewpair_plugins.columns.legs import renumbered_leg
from crewpair_plugins.columns.network.network import Network
from crewpair_plugins.columns.network.records import NO_LIMIT, Limits
from crewpair_plugins.columns.pricing.duty_search import Duties
from crewpair_plugins.columns.pricing.groups import GroupPricer, compiled_pricer
from crewpair_plugins.columns.pricing.no_goods import learn, mark_no_goods, no_evidence
from crewpair_plugins.columns.pricing.pricer import Pricer, Tuning

# Verdicts remembered. Beyond this all are forgotten, to bound the memory.
MOST_VERDICTS = 2_000_000
# Refused rotations that a feature must be seen in before it is a no-good, and the share of tries
# that avoid no-goods. The others can show that one was wrong.
REFUSALS_FOR_NO_GOOD, SHARE_AVOIDING_NO_GOODS = 2, 0.5
# Narrowings tried in one round, while no legal rotation has been found.
MOST_TRIES = 4
# A narrowing cuts one limit to a share. It starts from these values if the rules leave it out.
LIMIT_SHARES = (0.8, 0.6, 0.45, 0.3)
USUAL_LIMITS = {"max_duties": 5, "max_duty_legs": 6, "max_duty_time": 900, "max_time_away": 7200}
# Added to each narrowing's yield, so that none is dropped for good; and the latest try's weight.
EXPLORATION, LEARNING_RATE = 0.03, 0.5
# A try draws one value from each: the duals' noise, as a share of the threshold, and the shares of
# flights that may not be operated and ridden.
DUAL_NOISE, FLIGHTS_BARRED, DEADHEADS_BARRED = (0.1, 0.3, 1.0), (0.0, 0.0, 0.2), (0.0, 0.0, 0.5)
# Whether a verdict is remembered depends on other threads, so the work is the mean for both.
WORK_A_COLUMN = 6e-5


class ScreenedPricer(Pricer):
    """Its columns keep the screened rules too, and pay their prices. It is never exact."""

    # A screened rule is someone else's code.
    is_fork_safe = False

    def __init__(self, network: Network, tuning: Tuning, random: np.random.Generator) -> None:
        # Such a rule may forbid too little, which only a rotation through its base would pass.
        uncut = network.with_limits(cut_at_rest=False, cut_on_duty=False)
        super().__init__(evolve(uncut, earlier_is_as_good=False), tuning)
        self._random, self._compiled = random, network
        # A rotation's cost, which is infinite if it is refused.
        self._verdicts: dict[bytes, float] = {}
        self._evidence = no_evidence()
        self._narrowings = _narrowings(network.limits)
        # For each narrowing, a running mean of the share of flights that it found a column for.
        self._yields = np.ones(len(self._narrowings))
        self._avoids_no_goods = True

    def fork(self) -> Self:
        """Verdicts are shared. What steers pricing is not, or threads would sway each other."""
        twin = super().fork()
        twin._evidence, twin._yields = self._evidence.copy(), self._yields.copy()
        return twin

    def restricted_to(self, rows: Integers, random: np.random.Generator) -> Self:
        """One for some of the flights, with its own random numbers."""
        twin = super().restricted_to(rows, random)
        twin._random = random
        return twin

    def relaxed(self) -> Pricer | GroupPricer:
        """One that ignores the screened rules, for the bound."""
        return compiled_pricer(self._compiled, self._tuning)

    def price(self, request: PricingRequest) -> Priced:
        """The legal ones among the best rotations, and others if some were refused."""
        return Priced(self._screened(super().price(request).columns, request))

    def list_columns(self, request: PricingRequest, margins: Floats | None = None) -> Priced:
        """The legal ones of a listing."""
        return Priced(self.admit(super().list_columns(request, margins).columns, request.workers))

    def admit(self, columns: Columns, workers: Workers) -> Columns:
        """The columns that keep every rule, at their whole cost. It learns from the verdicts."""
        workers.spend(WORK_A_COLUMN * columns.size)
        network = self.network
        if len(self._verdicts) > MOST_VERDICTS:
            self._verdicts.clear()
        # Numbered as in the schedule, so that verdicts hold for every network.
        legs = renumbered_leg(columns.entries, network.flights).astype(np.int32)
        costs, start = np.zeros(columns.size), columns.start.tolist()
        for column in range(columns.size):
            key = legs[start[column] : start[column + 1]].tobytes()
            if (cost := self._verdicts.get(key)) is None:
                workers.check()
                rotation = network.rotation(columns.entries_of(column))
                verdict = judge_rotation(network.problem, rotation)
                cost = self._verdicts[key] = verdict.cost if verdict.legal else np.inf
            costs[column] = cost
        keeps = costs < np.inf
        learn(self._evidence, columns._replace(entries=legs), _ends_duty(network, columns), keeps)
        return columns._replace(cost=costs).select(keeps)

    def _admitted(self, found: Duties) -> Duties:
        if not self._avoids_no_goods:
            return found
        barred, draw = np.empty(len(found.records), np.bool_), int(self._random.integers(2**30))
        positions = self.network.flights[self.network.nodes["flight"]]
        least = REFUSALS_FOR_NO_GOOD
        mark_no_goods(self._evidence, found.records, found.paths, positions, least, draw, barred)
        return found._replace(records=found.records.compress(~barred))

    def _screened(self, best: Columns, request: PricingRequest) -> Columns:
        columns, is_open = self.admit(best, request.workers), request.fixings.is_open
        # A screened price may also have spoilt them.
        unspoilt = columns.size == best.size > 0 and np.allclose(columns.cost, best.cost)
        for _ in range(0 if unspoilt else MOST_TRIES):
            odds = (self._yields + EXPLORATION) ** 2
            choice = self._random.choice(len(odds), p=odds / odds.sum())
            others = self.admit(self._narrower(choice, request), request.workers)
            useful = others.select(request.reduced(others) < request.threshold)
            share = min(1.0, useful.covered(len(is_open)).sum() / max(is_open.sum(), 1))
            self._yields[choice] += (share - self._yields[choice]) * LEARNING_RATE
            columns = Columns.joined([columns, others])
            if columns.size:
                break
        return columns

    def _narrower(self, choice: int, request: PricingRequest) -> Columns:
        """Price under tighter limits, with perturbed duals and now and then some flights barred."""
        random, fixings, count = self._random, request.fixings, len(request.duals)
        spread = abs(request.threshold) * random.choice(DUAL_NOISE)
        narrower = fixings._replace(
            is_open=fixings.is_open & (random.random(count) > random.choice(FLIGHTS_BARRED)),
            usable=fixings.usable & (random.random(count) > random.choice(DEADHEADS_BARRED)),
        )
        pricer = copy.copy(self)
        pricer._start(self.network.with_limits(**self._narrowings[choice]))
        # The count of calls seeds the sampling of arcs in heuristic pricing.
        pricer._calls = int(random.integers(10**6))
        pricer._avoids_no_goods = random.random() < SHARE_AVOIDING_NO_GOODS
        duals, effort = request.duals + spread * random.standard_normal(count), Effort.USUAL
        asked = evolve(
            request, duals=duals, fixings=narrower, effort=effort, margin=0, is_rough=False
        )
        return Pricer.price(pricer, asked).columns


def _narrowings(limits: Limits) -> list[dict[str, int]]:
    """Most rules forbid too much of something, so shorter rotations are likelier to pass."""
    narrowings: list[dict[str, int]] = [{}]
    for name, otherwise in USUAL_LIMITS.items():
        limit = getattr(limits, name)
        most = limit if limit < NO_LIMIT else otherwise
        values = {int(most * share) for share in LIMIT_SHARES} - {0}
        narrowings += [{name: value} for value in sorted(values)]
    return narrowings


def _ends_duty(network: Network, columns: Columns) -> Flags:
    """For each leg, whether a rest or the end of its rotation follows. It only steers guesses, so
    it may overlook an airport's own least connection."""
    legs, rules = network.legs.take(columns.entries), network.problem.rules
    ends = np.ones(len(legs), np.bool_)
    gaps = rules.gap(legs["release"][:-1], legs["report"][1:])
    ends[:-1] = gaps >= (np.inf if rules.min_rest is None else rules.min_rest)
    ends[columns.start[1:] - 1] = True
    return ends
