"""Saves a run's best solution as it goes, for a small share of its time."""

import threading
from collections.abc import Callable
from typing import Any

from attrs import define, evolve, field

from crewpair.core.errors import CrewpairError
from crewpair.core.result import Outcome, Result
from crewpair.core.run import Run
from crewpair.core.starts import Baseline
from crewpair.core.verification import verify

SECONDS_BETWEEN_SAVES = 2.0
# The most of a run's time that goes on building solutions, and on verifying and saving them.
BUILDING_SHARE, SAVING_SHARE = 0.01, 0.02
# Improvements come thickest at first, when a share of the time so far is next to nothing.
BUILDING_ALLOWANCE = 0.2
NOT_SAVED = "A solution on the way was not saved"


@define
class Saver:
    """Holds the newest solution that `solver` has offered until a save is due.

    A solution has to be built when it is offered, since the solver moves on. Verifying and saving
    take far longer, and wait, so that the last of a burst of improvements is the one saved.
    """

    run: Run
    baseline: Baseline
    solver: str
    save: Callable[[Result[Any, Any]], None]
    _thread: int = field(init=False, factory=threading.get_ident)
    _offered: tuple[Outcome[Any], str] | None = field(init=False, default=None)
    _best: Result[Any, Any] | None = field(init=False, default=None)
    _unsaved: bool = field(init=False, default=False)
    _building: float = field(init=False, default=0.0)
    _last_took: float = field(init=False, default=0.0)
    _last_began: float = field(init=False, default=0.0)

    def offer(self, make_outcome: Callable[[], Outcome[Any]]) -> None:
        """Build the solver's new best solution, unless that has taken its share of the time."""
        began = self.run.seconds
        if self._building <= BUILDING_ALLOWANCE + BUILDING_SHARE * began:
            self._offered = make_outcome(), self.solver
            self._building += self.run.seconds - began
        self.save_if_due()

    def accept(self, result: Result[Any, Any]) -> None:
        """Take a verified result, if it is the best yet."""
        rank = self.baseline.rank
        if self._best is None or rank(result) < rank(self._best):
            self._best, self._unsaved = result, True

    def save_if_due(self) -> None:
        """Rules and the caller's code run only on the thread that began the run."""
        if not (self._offered or self._unsaved) or threading.get_ident() != self._thread:
            return
        began, pause = self.run.seconds, max(SECONDS_BETWEEN_SAVES, self._last_took / SAVING_SHARE)
        if began < self._last_began + pause or self.run.budget.seconds_left <= 2 * self._last_took:
            return
        self._verify_offer()
        if self._unsaved and self._best:
            self._unsaved = False
            best = self.baseline.with_figures(self.baseline.no_worse(self._best))
            self.save(evolve(self.run.stamp(best), interrupted=True))
        self._last_began, self._last_took = began, self.run.seconds - began

    def _verify_offer(self) -> None:
        offered, self._offered = self._offered, None
        if offered is None:
            return
        (outcome, solver), baseline = offered, self.baseline
        if baseline.start.obstacle(outcome.solution):
            return
        try:
            self.accept(verify(baseline.problem, outcome, solver, self.run.seed, baseline.registry))
        except CrewpairError as error:
            # The final solution may yet be sound, and it is verified in its turn.
            self.run.note(f"{NOT_SAVED}: {error}")
