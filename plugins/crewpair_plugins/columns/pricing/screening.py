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
from crewpair_plugins.colgen.arrays import Flags
from crewpair_plugins.colgen.columns import Columns, reduced_costs
from crewpair_plugins.colgen.entries import renumbered_leg
from crewpair_plugins.colgen.protocols import Priced, Question
from crewpair_plugins.colgen.workers import Workers
from crewpair_plugins.columns.network.network import Network
from crewpair_plugins.columns.network.records import NO_LIMIT, Limits
from crewpair_plugins.columns.parameters import Parameters, ScreeningParameters
from crewpair_plugins.columns.pricing.duty_search import Duties
from crewpair_plugins.columns.pricing.no_goods import learn, mark_no_goods, no_evidence
from crewpair_plugins.columns.pricing.pricer import Pricer


class ScreenedPricer(Pricer):
    """Its columns keep the screened rules too, and pay their prices. It is never exact."""

    def __init__(
        self,
        network: Network,
        workers: Workers,
        random: np.random.Generator,
        parameters: Parameters,
    ) -> None:
        # Such a rule may forbid too little, which only a rotation through its base would pass.
        uncut = network.with_limits(cut_at_rest=False, cut_on_duty=False)
        super().__init__(evolve(uncut, earlier_is_as_good=False), workers, parameters.pricing)
        self._random, self._parameters = random, parameters.screening
        # A rotation's cost, which is infinite if it is refused.
        self._verdicts: dict[bytes, float] = {}
        self._evidence = no_evidence()
        self._narrowings = _narrowings(network.limits, parameters.screening)
        # For each narrowing, a running mean of the share of flights that it found a column for.
        self._yields = np.ones(len(self._narrowings))
        self._avoids_no_goods = True

    def fork(self) -> Self:
        """Verdicts are shared. What steers pricing is not, or threads would sway each other."""
        twin = super().fork()
        twin._evidence, twin._yields = self._evidence.copy(), self._yields.copy()
        return twin

    def for_network(self, network: Network, workers: Workers, random: np.random.Generator) -> Self:
        """One for some of the flights, with its own random numbers."""
        twin = super().for_network(network, workers, random)
        twin._random = random
        return twin

    def price(self, question: Question, width: int | None = None, margin: float = 0.0) -> Priced:
        """The legal ones among the best rotations, and others if some were refused."""
        return self._screened(super().price(question, width, margin).columns, question)

    def reprice(self, question: Question, width: int | None = None) -> Priced:
        """As `price`, starting from the shortlisted duties."""
        return self._screened(super().reprice(question, width).columns, question)

    def legal(self, columns: Columns) -> Columns:
        """The columns that keep every rule, at their whole cost. It learns from the verdicts."""
        network = self.network
        if len(self._verdicts) > self._parameters.most_verdicts:
            self._verdicts.clear()
        # Numbered as in the schedule, so that verdicts hold for every network.
        legs = renumbered_leg(columns.legs, network.flights).astype(np.int32)
        costs, start = np.zeros(columns.size), columns.start.tolist()
        for column in range(columns.size):
            key = legs[start[column] : start[column + 1]].tobytes()
            if (cost := self._verdicts.get(key)) is None:
                self.workers.check_time()
                rotation = network.rotation(columns.legs_of(column))
                verdict = judge_rotation(network.problem, rotation)
                cost = self._verdicts[key] = verdict.cost if verdict.legal else np.inf
            costs[column] = cost
        keeps = costs < np.inf
        learn(self._evidence, columns._replace(legs=legs), _ends_duty(network, columns), keeps)
        return columns._replace(cost=costs).select(keeps)

    def _admitted(self, found: Duties) -> Duties:
        if not self._avoids_no_goods:
            return found
        barred, draw = np.empty(len(found.records), np.bool_), int(self._random.integers(2**30))
        positions = self.network.flights[self.network.nodes["flight"]]
        least = self._parameters.refusals_for_no_good
        mark_no_goods(self._evidence, found.records, found.paths, positions, least, draw, barred)
        return found._replace(records=found.records.compress(~barred))

    def _screened(self, best: Columns, question: Question) -> Priced:
        parameters, columns = self._parameters, self.legal(best)
        duals, restrictions, threshold = question[:3]
        # A screened price may also have spoilt them.
        unspoilt = columns.size == best.size > 0 and np.allclose(columns.cost, best.cost)
        for _ in range(0 if unspoilt else parameters.most_tries):
            odds = (self._yields + parameters.exploration) ** 2
            choice = self._random.choice(len(odds), p=odds / odds.sum())
            others = self.legal(self._narrower(choice, question))
            useful = others.select(reduced_costs(others, duals) < threshold)
            share = min(
                1.0, useful.operated(len(duals)).sum() / max(restrictions.operable.sum(), 1)
            )
            self._yields[choice] += (share - self._yields[choice]) * parameters.learning_rate
            columns = Columns.joined([columns, others])
            if columns.size:
                break
        return Priced(columns, reduced_costs(columns, duals), exact=False)

    def _narrower(self, choice: int, question: Question) -> Columns:
        """Price under tighter limits, with perturbed duals and now and then some flights barred."""
        duals, restrictions, threshold = question[:3]
        random, parameters, count = self._random, self._parameters, len(duals)
        spread = abs(threshold) * random.choice(parameters.dual_noise)
        operable = random.random(count) > random.choice(parameters.flights_barred)
        rideable = random.random(count) > random.choice(parameters.deadheads_barred)
        narrower = restrictions._replace(
            operable=restrictions.operable & operable, rideable=restrictions.rideable & rideable
        )
        pricer = copy.copy(self)
        pricer._start(self.network.with_limits(**self._narrowings[choice]))
        # The count of calls seeds the sampling of arcs in heuristic pricing.
        pricer._calls = int(random.integers(10**6))
        pricer._avoids_no_goods = random.random() < parameters.share_avoiding_no_goods
        perturbed = duals + spread * random.standard_normal(count)
        return Pricer.price(
            pricer, question._replace(duals=perturbed, restrictions=narrower)
        ).columns


def _narrowings(limits: Limits, parameters: ScreeningParameters) -> list[dict[str, int]]:
    """Most rules forbid too much of something, so shorter rotations are likelier to pass."""
    narrowings: list[dict[str, int]] = [{}]
    for name, otherwise in parameters.usual_limits:
        limit = getattr(limits, name)
        most = limit if limit < NO_LIMIT else otherwise
        values = {int(most * share) for share in parameters.limit_shares} - {0}
        narrowings += [{name: value} for value in sorted(values)]
    return narrowings


def _ends_duty(network: Network, columns: Columns) -> Flags:
    """For each leg, whether a rest or the end of its rotation follows. It only steers guesses, so
    it may overlook an airport's own least connection."""
    legs, rules = network.legs.take(columns.legs), network.problem.rules
    ends = np.ones(len(legs), np.bool_)
    gaps = rules.gap(legs["release"][:-1], legs["report"][1:])
    ends[:-1] = gaps >= (np.inf if rules.min_rest is None else rules.min_rest)
    ends[columns.start[1:] - 1] = True
    return ends
