"""The values that pass between reducers, solvers, evaluators and the user."""

import math
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import Any, Generic, Literal, TypeVar, cast

from attrs import field, frozen

from crewpair.core.errors import InputError, shorten
from crewpair.core.page import Page
from crewpair.core.registry import Registry
from crewpair.core.views import Library, Shown

P = TypeVar("P")
S = TypeVar("S")
S_co = TypeVar("S_co", covariant=True)


def same_cost(one: float, other: float) -> bool:
    """Equal, but for the rounding in a long sum."""
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-6)


def exceeds(one: float, other: float) -> bool:
    """Greater, by more than the rounding in a long sum."""
    return one > other and not same_cost(one, other)


def closes_gap(cost: float, bound: float) -> bool:
    """Whether a bound proves a cost the least.

    Stricter than `same_cost`: beside prices in the billions, a billionth is a real saving. So
    rounding may explain a millionth at most, or the last digits that a float holds.
    """
    rounding = min(1e-6, 1e-9 * max(1.0, abs(cost)))
    return math.isclose(cost, bound, rel_tol=1e-14, abs_tol=rounding)


def states_cost(stated: float, cost: float) -> bool:
    """Whether another program's figure is this cost. It may have been rounded."""
    return math.isclose(stated, cost, rel_tol=1e-6, abs_tol=1e-6)


def figure(value: float) -> str:
    """A number for people: thousands marked, and no more than two decimals.

    Args:
        value: Any number, such as a cost.
    """
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def relative_gap(cost: float, bound: float | None) -> float | None:
    """The share of the cost that a better solution could save, at most.

    Args:
        cost: A solution's cost.
        bound: A proved lower bound, or None, which gives None.
    """
    if bound is None:
        return None
    return 0.0 if closes_gap(cost, bound) else (cost - bound) / (abs(cost) or abs(bound))


@frozen
class Violation:
    """A broken rule.

    Attributes:
        rule: The rule's name.
        message: What is wrong, for people.
        rotation: The rotation's number, from 1, or None for a fault of the whole solution.
        value: What the solution has, in the rule's unit: minutes, for a time.
        limit: What the rule allows, in the same unit.
    """

    rule: str
    message: str
    rotation: int | None = None
    value: float | None = None
    limit: float | None = None

    def __str__(self) -> str:
        place = "" if self.rotation is None else f"rotation {self.rotation}: "
        return f"{place}{self.rule}: {self.message}"


@frozen
class Evaluation(Shown):
    """An evaluator's verdict.

    Attributes:
        cost: The whole cost, in the unit of the rules' prices.
        shortfall: What is left undone: for crews, the uncovered flights. It outranks cost.
        violations: The broken rules.
        terms: The parts of the cost, by name.
        measures: Any other figures, such as the minutes of `waiting`.
        lower_bound: One that the evaluator can prove alone, in the sense of `Outcome.lower_bound`.
    """

    cost: float
    shortfall: int = 0
    violations: tuple[Violation, ...] = field(
        default=(), repr=lambda each: f"({shorten(map(repr, each), 3)})"
    )
    terms: Mapping[str, float] = field(factory=dict)
    measures: Mapping[str, float] = field(factory=dict)
    lower_bound: float | None = None

    @property
    def legal(self) -> bool:
        """Whether no rule is broken. A legal solution may have a shortfall."""
        return not self.violations

    @property
    def rank(self) -> tuple[int, float]:
        """Lower is better."""
        return self.shortfall, self.cost


@frozen
class Outcome(Generic[S_co]):
    """What a solver returns.

    Attributes:
        solution: The best that it found.
        lower_bound: If given, it is proved: no legal solution with as little shortfall costs less.
        cost: The solver's own figure, which is optional, and checked.
        stats: Figures about the run, which are summed over the parts of a reduced problem.
        trace: JSON data, when `run.trace` asks for it.
        solver: Gives credit where another solver found the solution.
        advice: What the user might do about a wide gap. It becomes a note only if the whole run
            ends with no bound, or a gap of over 2%.
    """

    solution: S_co
    lower_bound: float | None = None
    cost: float | None = None
    stats: Mapping[str, float] = field(factory=dict)
    trace: Mapping[str, Any] = field(factory=dict)
    solver: str | None = None
    advice: str | None = field(default=None, kw_only=True)


@frozen
class Reduction(Generic[P, S]):
    """Smaller problems, and the way back from one solution of each.

    Attributes:
        parts: The smaller problems.
        lift: Makes a solution of the whole from the parts' solutions, in their order.
        keeps_optimum: Whether optimal solutions of the parts lift to an optimal solution, which
            costs their sum plus `cost_offset`. Without it, the parts' bounds are discarded.
        cost_offset: The cost that is in none of the parts.
        stats: Figures about the reduction, for the result.
        keeps_cost: Whether every lifted solution with no shortfall costs that much, optimal or not.
            The costs that a solver states for the parts are then checked.
    """

    parts: Sequence[P]
    lift: Callable[[Sequence[S]], S]
    keeps_optimum: bool
    cost_offset: float = 0.0
    stats: Mapping[str, float] = field(factory=dict)
    keeps_cost: bool = field(default=False, kw_only=True)


@frozen
class Progress:
    """A moment in a run.

    Attributes:
        seconds: The seconds since the run began.
        stage: What the solver is doing.
        cost: The best solution's cost, if there is one.
        lower_bound: The best bound, if there is one.
        shortfall: What that solution leaves undone: for crews, the uncovered flights.
    """

    seconds: float
    stage: str
    cost: float | None = None
    lower_bound: float | None = None
    shortfall: int = 0


def progress_text(moment: Progress) -> str:
    """A line that says how a run is going."""
    words = [moment.stage]
    if moment.cost is not None:
        words.append(f"cost {moment.cost:,.0f}")
    if moment.lower_bound is not None:
        words.append(f"bound {moment.lower_bound:,.0f}")
        if moment.cost is not None:
            words.append(f"gap {relative_gap(moment.cost, moment.lower_bound):.2%}")
    if moment.shortfall:
        words.append(f"{moment.shortfall:,} uncovered")
    return "  ".join(words)


@frozen
class Result(Shown, Generic[P, S]):
    """A verified solution, with what is proved about it and how it was found.

    Attributes:
        problem: What was solved.
        solution: For crews, a `Plan`.
        evaluation: The evaluator's verdict on it.
        solver: The name of the solver that found it.
        seed: The run's seed.
        seconds: Wall time in seconds, from the loaded problem to the verified solution.
        lower_bound: No legal solution with as little shortfall costs less. None if nothing is
            proved.
        interrupted: Whether the run was stopped by an interrupt, or by its `stop` event.
        stats: The solver's figures about the run.
        trace: The solver's record of how it went, if that was asked for.
        history: Each moment at which the cost or the bound changed.
        notes: What the user should know about the run.
        work: The units of work that the solvers counted.
        cpu_seconds: The seconds that all cores spent on the run, without loading or compiling.
        advice: The solver's, for one that delegated to it to pass on in its own `Outcome`.
    """

    problem: P = field(repr=False)
    solution: S = field(repr=False)
    evaluation: Evaluation
    solver: str
    seed: int = 0
    seconds: float = 0.0
    lower_bound: float | None = None
    interrupted: bool = False
    stats: Mapping[str, float] = field(factory=dict)
    trace: Mapping[str, Any] = field(factory=dict, repr=False)
    history: tuple[Progress, ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = ()
    work: float = field(default=0.0, kw_only=True)
    cpu_seconds: float = field(default=0.0, kw_only=True)
    advice: str | None = field(default=None, kw_only=True, repr=False)

    @property
    def cost(self) -> float:
        """The solution's cost, in the unit of the rules' prices."""
        return self.evaluation.cost

    @property
    def gap(self) -> float | None:
        """(cost − bound) / cost."""
        return relative_gap(self.cost, self.lower_bound)

    @property
    def status(self) -> Literal["optimal", "feasible", "partial"]:
        """The verdict: "partial" with a shortfall, "optimal" if proved, or else "feasible"."""
        if self.evaluation.shortfall:
            return "partial"
        return "optimal" if self.gap == 0 else "feasible"

    def to_frame(self, library: Library | None = None, *, start: date | str | None = None) -> Any:
        """A row a leg, with the columns of the plan's CSV.

        Times are UTC timestamps, and `deadhead` is true or false. In a repeating schedule a
        rotation's times run on past the end of the period.

        Args:
            library: "pandas", "polars" or "pyarrow". By default pandas, or Polars without it.
            start: For a schedule that repeats or has no dates, the day on which its minute 0 falls.
                By default that is Monday 1 January 2001.
        """
        return self._frame("to_frame", library, start)

    def rotations_frame(
        self, library: Library | None = None, *, start: date | str | None = None
    ) -> Any:
        """A row a rotation: its report and release in UTC, and its `Totals` in minutes.

        Args:
            library: "pandas", "polars" or "pyarrow". By default pandas, or Polars without it.
            start: For a schedule that repeats or has no dates, the day on which its minute 0 falls.
                By default that is Monday 1 January 2001.
        """
        return self._frame("rotations_frame", library, start)

    def uncovered_frame(
        self, library: Library | None = None, *, start: date | str | None = None
    ) -> Any:
        """A row for each required flight that has no crew, with its cause and reason.

        Args:
            library: "pandas", "polars" or "pyarrow". By default pandas, or Polars without it.
            start: For a schedule that repeats or has no dates, the day on which its minute 0 falls.
                By default that is Monday 1 January 2001.
        """
        return self._frame("uncovered_frame", library, start)

    def draw(self, *, height: int = 600, registry: Registry | None = None) -> Page:
        """The rotations along a time axis, to search and zoom in a notebook, or to save.

        Args:
            height: The height of the drawing in a notebook, in pixels.
            registry: The plugins to use. By default, the installed ones.
        """
        return cast(Page, self._view("drawing", height, registry))

    def report(
        self, title: str = "The plan", *, height: int = 800, registry: Registry | None = None
    ) -> Page:
        """The whole page that `--report` writes, to show in a notebook or to save.

        Args:
            title: The page's heading.
            height: The height of the page in a notebook, in pixels.
            registry: The plugins to use. By default, the installed ones.
        """
        return cast(Page, self._view("report", title, height, registry))

    def _frame(self, method: str, library: Library | None, start: date | str | None) -> Any:
        """A solution of any kind has these frames if it has the methods that `Plan` has."""
        if not hasattr(self.solution, method):
            raise InputError(f"This kind of solution has no `{method}`. Read `solution` itself.")
        return getattr(self.solution, method)(self.problem, library, start=start)

    def __repr__(self) -> str:
        return f"<Result, {'interrupted, ' * self.interrupted}{self}>"

    def __str__(self) -> str:
        proof = "no bound"
        if self.lower_bound is not None:
            proof = f"bound {figure(self.lower_bound)}, gap {self.gap:.2%}"
        return f"{self.status}: cost {figure(self.cost)}, {proof}, by {self.solver}"
