"""What a run has achieved so far: the best plan, the bound, and what it knows of lost flights."""

import threading

import numpy as np

from crewpair import Outcome, Run
from crewpair.crew import Plan, Reason
from crewpair_plugins.colgen.bound.certificates import Certificate
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.masters.side_duals import Ranges
from crewpair_plugins.colgen.primal.incumbent import LEAST_GAIN, Incumbent
from crewpair_plugins.columns.coverage import Coverage
from crewpair_plugins.columns.network.network import Network
from crewpair_plugins.columns.replanning import Start, columns_of
from crewpair_plugins.columns.trimming import without_deadhead_loops
from crewpair_plugins.columns.witnesses import explain

PACKING = "packing"


class Record:
    """Other threads may add to `certificates` and set `causes`; the rest is for the main one.

    The incumbent lacks the locked rotations, and its cost is steered by the change price.
    """

    def __init__(self, network: Network, run: Run) -> None:
        self.network, self._run = network, run
        self._required = int(network.required.sum())
        self.incumbent = Incumbent(network.required, Ranges.of(network), network.is_urgent)
        self.start = Start.of(network, run)
        self._locked_cost = float(columns_of(network, network.problem.locked).cost.sum())
        none = np.zeros(network.size, np.bool_)
        self.coverage = Coverage(Columns.empty(), none, Columns.empty(), proved=False)
        self.certificates: list[Certificate] = []
        self.causes: dict[str, Reason] = {}
        # Whether the search got far enough to say that an uncovered flight does not fit.
        self.finished_dive = False
        self.stats = {"pricing_rounds": 0, "dive_steps": 0, "windows": 0}
        self.cost = self.incumbent.cost + self._locked_cost
        self._kept = self.incumbent.best
        self._stage, self._reported_at, self._owner = PACKING, run.seconds, threading.get_ident()
        if self.start.columns.size:
            self.merge(self.start.columns)
            self._keep()

    @property
    def bound(self) -> float | None:
        """The best proved bound on plans that cover as many flights as the incumbent."""
        covered, quantum = self.incumbent.covered, self.network.quantum
        best = max((each.bound(covered, quantum) for each in self.certificates), default=None)
        return None if best is None else best + self._locked_cost

    @property
    def gap(self) -> float | None:
        """The share of the cost that the bound falls short by."""
        return None if (bound := self.bound) is None else 1 - bound / self.cost if self.cost else 0

    @property
    def covers_all(self) -> bool:
        """Whether the plan covers every flight that is not proved uncoverable."""
        lost = self.coverage.proved * int(self.coverage.missing.sum())
        return self.incumbent.covered >= self._required - lost

    def is_within(self, gap: float) -> bool:
        """Whether the plan covers all that can be covered, and is proved this near the optimum."""
        if not self.covers_all or (own := self.gap) is None:
            return False
        # Under a change price, an equally cheap plan may keep more of the start.
        has_all = self.start.holds(self.incumbent.best).sum() == self.start.columns.size
        return own <= gap + LEAST_GAIN and bool(has_all or gap or not self.start.change_price)

    def unsteered(self) -> Columns:
        """The incumbent's rotations, at their own costs."""
        best, start = self.incumbent.best, self.start
        return best._replace(cost=best.cost + start.change_price * start.holds(best))

    def merge(self, columns: Columns) -> None:
        """Merge rotations into the incumbent."""
        incumbent, start = self.incumbent, self.start
        before = incumbent.best
        incumbent.merge(start.steered(columns))
        if incumbent.best is not before:
            steering = start.change_price * int(start.holds(incumbent.best).sum())
            self.cost = incumbent.cost + steering + self._locked_cost

    def _keep(self) -> None:
        if self.incumbent.best is not self._kept:
            self._kept = self.incumbent.best
            self._run.keep(lambda: self.outcome(with_reasons=False))

    def offer(self, columns: Columns, stage: str) -> None:
        """Merge rotations, without their needless rides, have a better plan saved, and report."""
        is_kept = self.start.holds(columns)
        trimmed = without_deadhead_loops(self.network, columns.select(~is_kept))
        self.merge(Columns.joined([trimmed, columns.select(is_kept)]))
        self._keep()
        self.report(stage)

    def report(self, stage: str) -> None:
        """Tell the run how the search stands. A plan that is still being packed has no figures."""
        self._stage, self._reported_at = stage, self._run.seconds
        figures = self.cost, self.bound, self._required - self.incumbent.covered
        self._run.report(stage, *(() if stage == PACKING else figures))

    def report_if_silent(self, seconds: float) -> None:
        """Say it again, if that long has passed. Any thread may ask."""
        if threading.get_ident() == self._owner and self._run.seconds > self._reported_at + seconds:
            self.report(self._stage)

    def outcome(self, with_reasons: bool = True) -> Outcome[Plan]:
        """The best plan, with its bound and a reason for each uncovered flight."""
        network, best = self.network, self.incumbent.best
        best = best.select(np.argsort(best.legs[best.start[:-1]], kind="stable"))
        rotations = [network.rotation(best.legs_of(column)) for column in range(best.size)]
        uncovered = network.required & ~best.operated(network.size) & with_reasons
        reasons = explain(network, uncovered, self.coverage, self.causes, self.finished_dive)
        plan = Plan([*network.problem.locked, *rotations], reasons)
        return Outcome(plan, self._best_or_plain_bound(), self.cost, stats=dict(self.stats))

    def _best_or_plain_bound(self) -> float | None:
        """Without any pricing, the flights covered earn at least their minutes as credit. The
        core knows that bound too, but only for a plan that covers every flight."""
        network, covered, bound = self.network, self.incumbent.covered, self.bound
        if covered in (0, self._required) or not network.credit_price:
            return bound
        credit = network.credit_price * network.minutes[network.required]
        plain = Certificate.of(credit, np.zeros(0)).bound(covered, network.quantum)
        return max(plain + self._locked_cost, bound or 0.0)
