"""What a run has achieved so far: the best plan and the bounds."""

import threading
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from crewpair import Outcome, Run
from crewpair_plugins.colgen.bound.certificates import Certificate
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.domain import Domain
from crewpair_plugins.colgen.model import Model
from crewpair_plugins.colgen.primal.incumbent import LEAST_GAIN, Incumbent
from crewpair_plugins.colgen.start import Start
from crewpair_plugins.colgen.workers import Workers

PACKING = "packing"
SECONDS_BETWEEN_REPORTS = 0.5


class Record:
    """Other threads may add to `certificates`; the rest is for the main one.

    The incumbent's cost lacks the model's fixed cost, and is steered by the change price.
    """

    def __init__(
        self, model: Model, domain: Domain, start: Start, run: Run, decode: Callable[[Columns], Any]
    ) -> None:
        self.model, self.domain, self.start = model, domain, start
        self._run, self._decode = run, decode
        self.coverable = self._required = int(model.required.sum())
        self.incumbent = Incumbent(model)
        self.certificates: list[Certificate] = []
        self.stats = Counter(pricing_rounds=0, dive_steps=0, windows=0)
        self.cost = self.incumbent.cost + model.fixed_cost
        self._kept = self.incumbent.best
        self._stage, self._reported_at, self._owner = PACKING, run.seconds, threading.get_ident()
        self.merge(start.columns)
        self._keep()

    @property
    def bound(self) -> float | None:
        """The best proved bound on plans that cover as many rows as the incumbent."""
        return self._best_of(self.certificates)

    @property
    def best_priced(self) -> Certificate | None:
        """The best of the certificates that hold the duals which they rest on."""
        given = [each for each in self.certificates if each.request]
        return max(given, key=lambda each: each.bound(self.incumbent.covered, 0), default=None)

    def _best_of(self, certificates: list[Certificate]) -> float | None:
        covered, model = self.incumbent.covered, self.model
        bounds = (each.bound(covered, model.cost_step) + model.fixed_cost for each in certificates)
        return max(bounds, default=None)

    @property
    def gap(self) -> float | None:
        """The share of the cost that the bound falls short by."""
        return None if (bound := self.bound) is None else 1 - bound / self.cost if self.cost else 0

    @property
    def covers_all(self) -> bool:
        """Whether the plan covers every row that is not proved uncoverable."""
        return self.incumbent.covered >= self.coverable

    def is_within(self, gap: float) -> bool:
        """Whether the plan covers all that can be covered, and is proved this near the optimum."""
        if not self.covers_all or (own := self.gap) is None:
            return False
        # Under a change price, an equally cheap plan may keep more of the start.
        has_all = self.start.holds(self.incumbent.best).sum() == self.start.columns.size
        return own <= gap + LEAST_GAIN and bool(has_all or gap or not self.start.change_price)

    def unsteered(self) -> Columns:
        """The incumbent's columns, at their own costs."""
        best, start = self.incumbent.best, self.start
        return best._replace(cost=best.cost + start.change_price * start.holds(best))

    def merge(self, columns: Columns, freed: Columns | None = None) -> None:
        """Merge columns into the incumbent."""
        before = self.incumbent.best
        self.incumbent.merge(self.start.steered(columns), freed)
        if self.incumbent.best is not before:
            self.cost = self.model.side.cost_of(self.unsteered()) + self.model.fixed_cost

    def _keep(self) -> None:
        if self.incumbent.best is not self._kept:
            self._kept = self.incumbent.best
            self._run.keep(self.outcome)

    def offer(self, columns: Columns, stage: str, freed: Columns | None = None) -> None:
        """Merge columns once they are tidied, have a better plan saved, and report."""
        is_kept = self.start.holds(columns)
        tidied = self.domain.tidy(columns.select(~is_kept), Workers(self._run.budget))
        self.merge(Columns.joined([tidied, columns.select(is_kept)]), freed)
        self._keep()
        self.report(stage)

    def report(self, stage: str) -> None:
        """Tell the run how the search stands. A plan that is still being packed has no figures."""
        self._stage, self._reported_at = stage, self._run.seconds
        figures = self.cost, self.bound, self._required - self.incumbent.covered
        self._run.report(stage, *(() if stage == PACKING else figures))

    def keep_in_touch(self) -> None:
        """Report again if it has been silent, and let the run save. Any thread may call it."""
        if threading.get_ident() == self._owner:
            self._run.should_stop()
            if self._run.seconds > self._reported_at + SECONDS_BETWEEN_REPORTS:
                self.report(self._stage)

    def outcome(self) -> Outcome[Any]:
        """The best plan, in order of first entry. The rows' floors give a bound without pricing."""
        model, best, proved = self.model, self.unsteered(), list(self.certificates)
        if self.incumbent.covered and model.floor.any():
            proved.append(Certificate.of(model.floor[model.required], np.zeros(0)))
        plan = best.select(np.argsort(best.entries[best.start[:-1]], kind="stable"))
        return Outcome(self._decode(plan), self._best_of(proved), self.cost, dict(self.stats))
