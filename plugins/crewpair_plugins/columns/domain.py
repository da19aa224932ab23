"""What the search gains from knowing about crews."""

from typing import Any

import numpy as np
from attrs import evolve

from crewpair.crew import Finding, Plan, Reason, judge_rotation
from crewpair_plugins.colgen.arrays import Flags, Floats
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.domain import Domain
from crewpair_plugins.colgen.workers import Workers
from crewpair_plugins.columns.coverage import Coverage, find_coverage
from crewpair_plugins.columns.network.network import Network
from crewpair_plugins.columns.patching import cover_by_riding, without_deadhead_loops
from crewpair_plugins.columns.witnesses import explain, find_causes

WITNESSES_PRICED = 100


class CrewDomain(Domain):
    """Without `may_price`, it leaves all pricing to a plugin's pricer, and so proves nothing about
    the flights that have no crew."""

    def __init__(self, network: Network, may_price: bool = True) -> None:
        self._network, self._may_price = network, may_price
        self.can_patch = network.problem.rules.deadheads and not network.screened
        self.explains_misses = may_price and any(row.name for row in network.rows)
        none = np.zeros(network.size, np.bool_)
        self._coverage = Coverage(Columns.empty(), none, Columns.empty(), proved=False)
        self._causes: dict[str, Reason] = {}

    def tidy(self, plan: Columns, workers: Workers) -> Columns:
        return without_deadhead_loops(self._network, plan, workers)

    def patch(self, plan: Columns, seen: Columns, workers: Workers) -> Columns:
        witnesses = seen if seen.size else self._coverage.witnesses
        return cover_by_riding(self._network, plan, witnesses, workers)

    def survey(self, seen: Columns, workers: Workers) -> Flags | None:
        self._coverage = self._coverage._replace(witnesses=seen)
        if self._may_price:
            self._coverage = find_coverage(self._network, seen, workers)
        return self._coverage.missing if self._coverage.proved else None

    def dearest(self, plan: Columns) -> float:
        network, witnesses = self._network, self._coverage.witnesses
        lacking = network.required & ~plan.covered(network.size)
        # Those found free of charge come last, and are the ones that no cheap rotation operates.
        sample = np.flatnonzero(witnesses.sums(lacking))[-WITNESSES_PRICED:]
        rotations = (network.rotation(witnesses.entries_of(each)) for each in sample.tolist())
        return max((judge_rotation(network.problem, each).cost for each in rotations), default=0.0)

    def diagnose(self, workers: Workers) -> None:
        if self._coverage.missing.any() and not self._causes:
            self._causes = find_causes(self._network, self._coverage, workers)

    def explain(self, solution: Any, plan: Columns, is_finished: bool) -> Plan:
        uncovered = self._network.required & ~plan.covered(self._network.size)
        reasons = explain(self._network, uncovered, self._coverage, self._causes, is_finished)
        return Plan(solution.rotations, reasons)

    def note_duals(self, solution: Any, side_duals: Floats) -> Any:
        savings: dict[str, float] = {}
        for row, dual in zip(self._network.rows, np.abs(side_duals).tolist(), strict=True):
            if row.name and dual:
                savings[row.name] = max(dual, savings.get(row.name, 0))
        return evolve(solution, findings={name: Finding(each) for name, each in savings.items()})
