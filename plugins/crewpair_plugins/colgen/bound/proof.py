"""The work on the bound, which goes on beside the search for a plan."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from crewpair import Budget
from crewpair_plugins.colgen.bound.certificates import Certificate, certificates
from crewpair_plugins.colgen.bound.cutting import certificates_with_cuts
from crewpair_plugins.colgen.relaxation import Relaxation
from crewpair_plugins.colgen.workers import OutOfBudgetError, Workers

# A bound's gap to the relaxation's optimum grows with the temperature. The first is proved at so
# many times the last one's. A small problem goes on to these shares, and may be proved optimal.
FIRST_STAGE, STAGES_IF_SMALL = 5.0, (0.25, 0.0025)
# Exact pricing ends once no reduced cost is further below zero than this share of the mean dual.
TOLERANCE, TOLERANCE_IF_SMALL = 1.5e-4, 1e-7
# If exact pricing takes this share off the relaxation's value, heuristic pricing had missed much.
# It is then cooled again from this temperature, so many times at most.
GREAT_LOSS, REHEATED, MOST_REHEATS = 8e-4, 0.02, 2
# The most of the budget that the first stage may take, a later one, and the cuts.
FIRST_SHARE, LATER_SHARE, CUTS_SHARE = 0.7, 0.35, 0.4
# Exact pricing takes about this share of the work that came before the proof.
KEPT_FOR_PROVING = 0.55
# With a budget for fewer searches than this, cooling would only unsettle the duals.
LEAST_SEARCHES = 2


class Proof:
    """It cools a copy of the relaxation in stages, and adds to the `found` bounds after each.

    Each of its three tasks may start only when the one before has ended.
    """

    def __init__(self, root: Relaxation, found: list[Certificate], is_small: bool) -> None:
        self._relaxation, self._found, self._is_small = root.fork(), found, is_small
        # A pricer may not be able to rule out covering a row twice, and still be exact.
        self._relaxation.elementary = False
        self._temperature, self._can_prove = root.parts.options.bound_temperature, True
        self._kept = KEPT_FOR_PROVING * root.workers.budget.spent
        # The share of the relaxation's value that the latest proof fell short by.
        self._loss = 0.0

    def first(self, workers: Workers) -> None:
        self._prove(workers, FIRST_STAGE)

    def colder(self, workers: Workers) -> None:
        """Better bounds from lower temperatures."""
        for _ in range(MOST_REHEATS):
            if self._loss > GREAT_LOSS:
                self._prove(workers, FIRST_STAGE, REHEATED)
        for stage in (1, *STAGES_IF_SMALL * self._is_small):
            self._prove(workers, stage)

    def with_cuts(self, random: np.random.Generator, workers: Workers) -> Relaxation | None:
        """Better bounds for a small problem, and its relaxation with the cuts, if it has any."""
        relaxation = self._relaxation.fork(workers)
        if self._can_prove and relaxation.pricing.has("list_columns"):
            with suppress(OutOfBudgetError):
                budget = workers.budget.share(CUTS_SHARE)
                self._keep(certificates_with_cuts(relaxation, budget, random))
        relaxation.elementary = True
        return relaxation if relaxation.cuts.duals.any() else None

    def _prove(self, workers: Workers, stage: float, least_heat: float = 0.0) -> None:
        self._relaxation.workers = workers
        budget = workers.budget.less(self._kept).share(LATER_SHARE if self._found else FIRST_SHARE)
        with suppress(OutOfBudgetError):
            if self._can_prove and (self._cool(least_heat, stage, budget) or not self._found):
                tolerance = TOLERANCE_IF_SMALL if self._is_small else TOLERANCE
                self._can_prove = self._keep(certificates(self._relaxation, tolerance))
                if self._can_prove and (value := self._relaxation.value) > 0:
                    self._loss = 1 - self._found[-1].floors[-1] / value

    def _cool(self, least_heat: float, stage: float, budget: Budget) -> bool:
        """Say whether it did. Duals that the budget ran out on while they swung are put back."""
        before = self._relaxation
        if budget.remaining <= LEAST_SEARCHES * before.search_work:
            return False
        cooled = before.fork()
        cooled.temperature = max(before.temperature, least_heat * before.scale)
        cooled.cool(stage * self._temperature, budget)
        is_ready = cooled.is_settled and cooled.temperature <= before.temperature
        if is_ready or cooled.value > before.value:
            self._relaxation = cooled
        return self._relaxation is cooled

    def _keep(self, found: Iterator[Certificate]) -> bool:
        """Record each as it comes, and say whether there was any."""
        before = len(self._found)
        for certificate in found:
            self._found.append(certificate)
        return len(self._found) > before
