"""What a solver knows about the run that it is part of."""

import math
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

from attrs import define, evolve, field, frozen

from crewpair.core.budget import Budget, Clock, Meter
from crewpair.core.errors import PluginError, StopRequested
from crewpair.core.result import Outcome, Progress, Result

# Loading compiled code uses up to this much of a time limit, so that a command returns on
# time. Anything longer is compiling, which would eat a short limit whole.
LOADING_SECONDS = 1.0

R = TypeVar("R", bound=Result[Any, Any])


class Keeper(Protocol):
    """Saves the solutions that a solver offers along the way."""

    def offer(self, make_outcome: Callable[[], Outcome[Any]]) -> None: ...

    def save_if_due(self) -> None: ...


@define
class Turn:
    """One call of a solver. Until it uses its budget, each second is taken for a unit of work."""

    began: float
    spent_before: float
    uses_budget: bool = False


@frozen
class Run:
    """The seed, the budget, the stop request and the way to report progress.

    `solve` makes it. The arguments that are not listed here are the core's own.

    Attributes:
        seed: For every random choice.
        trace: Whether to fill in `Outcome.trace`.
        start: What is still legal of an earlier solution, or None. For crews it is a `Plan` that
            holds no locked rotation and operates no flight twice, but may ride a flight that has
            lost its crew.
        change_price: The price of giving up one of the start's rotations. It steers the search, and
            is no part of a cost or a bound.
    """

    seed: int = 0
    trace: bool = False
    _deadline: float = math.inf
    _stop: threading.Event = field(factory=threading.Event)
    _clock: Clock = field(factory=Clock)
    _on_progress: Callable[[Progress], None] | None = None
    _on_note: Callable[[str], None] | None = None
    _delegate: Callable[[Any, str, Mapping[str, object], "Run"], Result[Any, Any]] | None = None
    _whole_problem: bool = True
    start: Any = field(default=None, kw_only=True)
    change_price: float = field(default=0.0, kw_only=True)
    _keeper: Keeper | None = field(default=None, kw_only=True)
    _work_limit: float = field(default=math.inf, kw_only=True)
    _meter: Meter = field(factory=Meter, kw_only=True)
    _create: Callable[[str, str], Any] | None = field(default=None, kw_only=True)
    _turn: Turn | None = field(default=None, kw_only=True)

    @property
    def budget(self) -> Budget:
        """The work that the limits leave, and where the solver counts what it does."""
        if self._turn:
            self._turn.uses_budget = True
        return self._limits

    @property
    def _limits(self) -> Budget:
        return Budget(self._work_limit, self._deadline, self._stop, self._clock, self._meter)

    @property
    def seconds(self) -> float:
        """Time since the run began."""
        return self._clock.seconds()

    @property
    def remaining(self) -> float:
        """Seconds that are left: infinite without a limit, zero once a stop is requested.

        A unit of the work limit counts as a second.
        """
        limits = self._limits
        return min(limits.seconds_left, max(0.0, limits.work_left - self._uncounted()))

    def _uncounted(self) -> float:
        """The work of a solver that counts none, less what its delegates have counted."""
        if self._turn is None or self._turn.uses_budget:
            return 0.0
        counted = self._meter.spent - self._turn.spent_before
        return max(0.0, self.seconds - self._turn.began - counted)

    @contextmanager
    def turn(self, solver: str) -> Iterator["Run"]:
        """The run for one call of a solver, which is timed if it counts no work.

        Args:
            solver: Its name.
        """
        limits, turn = self._limits, Turn(self.seconds, self._meter.spent)
        # The time since the last count is not this solver's, and would understate its speed.
        limits.spend(0)
        run = evolve(self, turn=turn)
        try:
            yield run
        finally:
            limits.spend(run._uncounted())
        if not turn.uses_budget and self._work_limit < math.inf:
            self.note(
                f"Solver '{solver}' counts no work, so each second counted as a unit. Its solution "
                "may depend on the machine's speed."
            )

    def should_stop(self) -> bool:
        """Ask several times a second, and return the best solution so far once it is true."""
        if self._keeper is not None:
            self._keeper.save_if_due()
        return not self.remaining

    def abandon_if_stopped(self) -> None:
        """For work before there is any solution, such as compiling: raise if the user has asked
        to stop. The run then ends with what it began with."""
        if self._stop.is_set():
            raise StopRequested

    def keep(self, make_outcome: Callable[[], Outcome[Any]]) -> None:
        """Offer a new best solution, to be saved in case the process is killed.

        Args:
            make_outcome: Is called at once or not at all: only if the run is being saved, and can
                spare the time.
        """
        if self._keeper is not None:
            self._keeper.offer(make_outcome)

    def within(self, seconds: float) -> "Run":
        """The same run, with an earlier deadline.

        Args:
            seconds: The most seconds from now that it may last.
        """
        now = self._clock.seconds() + self._clock.loading
        return evolve(self, deadline=min(self._deadline, now + seconds))

    def share(self, fraction: float) -> "Run":
        """The same run, with a part of what is left of its time and of its work.

        Args:
            fraction: From 0 to 1.
        """
        return self._limited_to(self.budget.share(fraction))

    def less(self, units: float) -> "Run":
        """The same run, with some work, and the time that it takes, kept back for later.

        Args:
            units: The work to keep back.
        """
        return self._limited_to(self.budget.less(units))

    def _limited_to(self, part: Budget) -> "Run":
        return evolve(self, work_limit=part._work_limit, deadline=part._deadline)

    def stamp(self, result: R) -> R:
        """A result with the time and the work that the run has taken so far.

        Args:
            result: A verified result of this run.
        """
        cpu_seconds = self._clock.cpu_seconds()
        return evolve(result, seconds=self.seconds, work=self.budget.spent, cpu_seconds=cpu_seconds)

    def report(
        self,
        stage: str,
        cost: float | None = None,
        lower_bound: float | None = None,
        shortfall: int = 0,
    ) -> None:
        """Say what is going on, with the best solution's figures if there is one.

        Args:
            stage: A word or two, such as "pricing".
            cost: The best solution's cost.
            lower_bound: The best proved bound.
            shortfall: What that solution leaves undone.
        """
        if self._on_progress is None:
            return
        if self._whole_problem:
            self._on_progress(Progress(self.seconds, stage, cost, lower_bound, shortfall))
        else:
            self._on_progress(Progress(self.seconds, stage))

    def note(self, message: str) -> None:
        """Tell the user something that is worth a line of its own.

        Args:
            message: A whole sentence. It is shown once, however often it is given.
        """
        if self._on_note is not None:
            self._on_note(message)

    def delegate(
        self, problem: Any, solver: str, options: Mapping[str, object] | None = None
    ) -> Result[Any, Any]:
        """Have another solver solve a problem, under this run's seed and limits.

        Args:
            problem: This run's problem, or another.
            solver: The other solver's name.
            options: Its options.
        """
        if self._delegate is None:
            raise PluginError("only a run that crewpair.solve started can delegate")
        return self._delegate(problem, solver, options or {}, evolve(self, turn=None))

    def create(self, kind: str, name: str) -> Any:
        """Build a plugin's component that the solver's options name.

        Args:
            kind: Such as "master".
            name: The component's name.
        """
        if self._create is None:
            raise PluginError("only a run that crewpair.solve started can create components")
        return self._create(kind, name)

    def for_part(self) -> "Run":
        """The same run for a smaller problem, whose costs would mislead if they were shown."""
        return evolve(self.for_another_problem(), whole_problem=False)

    def for_another_problem(self) -> "Run":
        """The same run, with no start and no saving: those belong to the user's problem."""
        return evolve(self, start=None, change_price=0.0, keeper=None)

    @contextmanager
    def off_clock(self) -> Iterator[None]:
        """Load or compile code without it counting in the result's `seconds`."""
        allowance = max(0.0, LOADING_SECONDS - self._clock.loading)
        with self._clock.paused(min(allowance, self._limits.seconds_left / 4)):
            yield
