"""Column generation: pricing and the master take turns, while the temperature T falls."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple, Protocol

import numpy as np
from attrs import define, evolve, field, frozen

from crewpair import Budget
from crewpair_plugins.colgen.arrays import Floats
from crewpair_plugins.colgen.blame import BadAnswerError, blaming
from crewpair_plugins.colgen.bound.cuts import Cuts
from crewpair_plugins.colgen.bound.dual_repair import repair_duals
from crewpair_plugins.colgen.bound.separation import Separation, broken_cuts
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.fixings import Fixings
from crewpair_plugins.colgen.model import Model, SideRows
from crewpair_plugins.colgen.options import Options
from crewpair_plugins.colgen.pricing import Pricing
from crewpair_plugins.colgen.protocols import (
    Effort,
    Master,
    MasterProblem,
    MasterSolution,
    PricingRequest,
)
from crewpair_plugins.colgen.workers import Workers

# Lighter columns are left out of a solution, and T falls only while its error is below this.
LEAST_WEIGHT, SETTLED_ERROR = 1e-4, 0.05
# The factor on T in a round in which the master wants heat.
REHEATING = 1.6
# Heating stops once the penalty for an uncovered row is only this many T.
PENALTY_IN_HOTTEST = 40.0
# That penalty is at least so many times the dearest column, and so many times more if urgent.
PENALTY_IN_COLUMNS, URGENT_PENALTY = 3.0, 4.0
# A pricer is asked to remember what misses the threshold by a row's cost and this many T.
REMEMBERED_WITHIN = 5.0
# A search is hasty if a usual one takes more than this share of the budget.
MOST_SEARCHING_SHARE = 0.1
MOST_ROUNDS = 150
# The pool has some columns to spare, and is cut back only once it is so many times too large.
SPARE_COLUMNS, POOL_OVERFLOW = 100, 1.2
# The engine's own work around a call of the master.
WORK_A_CALL, WORK_AN_ENTRY, WORK_A_WALKED_ROW = 5.5e-4, 4e-8, 6e-9


class Weighted(NamedTuple):
    """A fractional plan.

    Attributes:
        columns: Those whose weight is not negligible.
        weights: By column.
        error: The mean distance from 1 of the weight through a row.
        wants_heat: Whether the duals have far to go.
    """

    columns: Columns
    weights: Floats
    error: float
    wants_heat: bool

    @property
    def is_settled(self) -> bool:
        """Whether the weights are near enough to feasible for the temperature to fall."""
        return self.error < SETTLED_ERROR and not self.wants_heat


class Rounding(Protocol):
    """Turns weights into whole columns."""

    def round(self, relaxation: "Relaxation", random: np.random.Generator) -> Iterable[Columns]:
        """Yield columns to take, best first. The engine takes those that fit, and fixes them in
        the relaxation before it asks for more. It packs any rows that are left greedily."""


@frozen
class Parts:
    """What every relaxation of one run is solved with."""

    options: Options
    new_master: Callable[[], Master]
    new_rounding: Callable[[], Rounding] | None = None


@define(kw_only=True)
class Relaxation:
    """The linear relaxation under some fixings, as far as it has been solved.

    Attributes:
        model: The rows. In a window of the neighbourhood search, they are numbered afresh.
        fixings: What has been decided.
        side: What the columns taken so far have left of the side rows' ranges.
        pool: The columns that the master weighs.
        duals: By row.
        side_duals: By side row.
        temperature: A cost difference that does not matter yet.
        scale: The cost of covering a typical row.
        penalty: The price of leaving a row uncovered.
        workers: Their budget is what may be spent on it.
    """

    model: Model
    parts: Parts
    pricing: Pricing
    workers: Workers
    fixings: Fixings
    side: SideRows
    pool: Columns
    duals: Floats
    side_duals: Floats
    temperature: float
    scale: float
    penalty: float
    cuts: Cuts = field(factory=Cuts.none)
    # They cost less than the pricer knows, so the pool always holds them.
    favoured: Columns = field(factory=Columns.empty)
    elementary: bool = True
    is_diving: bool = False
    is_settled: bool = False
    rounds: int = 0
    search_work: float = 0.0  # The most that a usual search for columns has taken,
    round_work: float = 0.0  # and the mean for a round, when it last cooled.
    _master: Master | None = None
    _last_search: float = -math.inf

    @property
    def value(self) -> float:
        """An estimate of the optimum, with the penalties for uncovered rows."""
        of_rows = float(self.duals[self.fixings.is_open].sum() + self.cuts.duals.sum())
        return of_rows + self.side.dual_value(self.side_duals)

    @property
    def is_whole(self) -> bool:
        """Whether every row that needs a cover has one."""
        return not (self.fixings.is_open & self.model.required).any()

    def priced(self, columns: Columns) -> Columns:
        """The columns, with the side duals' charges and the cuts' rebates in their costs."""
        return self.cuts.priced(columns.priced(self.side_duals), self.model.size)

    def reduced(self, columns: Columns) -> Floats:
        """The columns' reduced costs."""
        return self.priced(columns).reduced(self.duals)

    def request(self, threshold: float, effort: Effort) -> PricingRequest:
        """What to ask a pricer, at today's duals."""
        asked = self.duals, self.side_duals, self.fixings, threshold, effort
        return PricingRequest(*asked, elementary=self.elementary, workers=self.workers)

    def fork(self, workers: Workers | None = None) -> "Relaxation":
        """A copy that can go on by itself. On another thread it needs workers of its own."""
        return evolve(
            self,
            pricing=self.pricing.fork(),
            workers=workers or self.workers,
            fixings=self.fixings.copy(),
            duals=self.duals.copy(),
            master=getattr(self._master, "fork", lambda: None)(),
        )

    def take(self, columns: Columns) -> Columns:
        """Fix those of the columns that fit, in order, and return them."""
        taken = self.fixings.take(columns, np.flatnonzero(self.fixings.permit(columns)))
        self.side, self.duals = self.side.after(taken), self.duals * self.fixings.is_open
        self.pool = self.pool.select(self.fixings.permit(self.pool))
        if self.favoured.size:
            self.favoured = self.favoured.select(self.fixings.permit(self.favoured))
        if self.cuts.size:
            self.cuts, self._master = self.cuts.among(self.fixings.is_open), None
        return taken

    def use_ranges(self, side: SideRows) -> None:
        """Go on under other prices for the side rows, with the duals brought within them."""
        lowest, highest = side.dual_limits
        self.side = side
        self.side_duals = side.worth + np.clip(self.side_duals - side.worth, lowest, highest)

    def favour(self, columns: Columns, discount: float) -> None:
        """Keep these columns in the pool, at costs that are lower than the pricer's."""
        self.favoured = columns.select(self.fixings.permit(columns))
        # The boxes would take many rounds to let the duals fall as far.
        repair_duals(self.priced(self.favoured), self.duals, self.model.shared)
        # Covering a row must be worth giving up some of them.
        self.penalty += PENALTY_IN_COLUMNS * discount

    def add(self, columns: Columns) -> None:
        """Add to the pool, which first loses its worst columns if it is too large. One that
        forgets too much lets the duals swing."""
        most = self.parts.options.pool_size * int(self.fixings.is_open.sum()) + SPARE_COLUMNS
        if self.pool.size > POOL_OVERFLOW * most:
            best = np.argpartition(self.reduced(self.pool), most)[:most]
            self.pool = self.pool.select(np.sort(best))
        self.pool = Columns.joined([self.favoured, self.pool, columns]).distinct()

    def step(self, search_every: int | None = None, budget: Budget | None = None) -> Weighted:
        """One round of pricing and the master.

        Args:
            search_every: The rounds from one search to the next. In between, the pricer recalls.
            budget: A short one makes a search hasty.
        """
        options, spending = self.parts.options, self.workers.budget
        threshold, before = options.enter_below * self.temperature, spending.spent
        request = self.request(threshold, Effort.RECALL)
        if self.rounds - self._last_search >= (search_every or options.search_every):
            self._last_search, effort = self.rounds, self._effort(budget or spending)
            margin = self.scale + REMEMBERED_WITHIN * self.temperature
            request = evolve(request, effort=effort, margin=margin)
        found = self.pricing.price(request).columns
        if request.effort != Effort.RECALL:
            self.search_work = max(self.search_work, spending.spent - before)
        self.rounds += 1
        self.add(found)
        return self.reweigh()

    def _effort(self, budget: Budget) -> Effort:
        is_short = self.search_work > MOST_SEARCHING_SHARE * budget.remaining
        return Effort.HASTY if is_short else Effort.USUAL

    def reweigh(self, times: int = 1) -> Weighted:
        """The master alone, so many times, on the pool as it is."""
        problem, rows = self._master_problem(), self.model.size
        master = self._master = self._master or self.parts.new_master()

        def solve(workers: Workers) -> MasterSolution:
            workers.spend(WORK_A_CALL + WORK_AN_ENTRY * len(problem.columns.entries))
            with blaming("master", self.parts.options.master):
                return _checked(master.solve(problem._replace(workers=workers)), problem)

        for _ in range(times):
            weights, duals, side_duals, error, wants_heat = self.workers.metered(solve)
            problem = problem._replace(duals=duals, side_duals=side_duals)
        self.duals, self.cuts = duals[:rows], self.cuts._replace(duals=duals[rows:])
        self.side_duals, matter = side_duals + self.side.worth, weights > LEAST_WEIGHT
        solution = Weighted(self.pool.select(matter), weights[matter], error, wants_heat)
        self.is_settled = solution.is_settled
        return solution

    def _master_problem(self) -> MasterProblem:
        """The cuts are rows like any other that may be covered more than once."""
        model, fixings, pool, duals = self.model, self.fixings, self.pool, self.duals
        if self.side_duals.any():
            dearest = float(pool.priced(self.side_duals).cost.max(initial=0))
            self.penalty = max(self.penalty, PENALTY_IN_COLUMNS * dearest)
        penalties = self.penalty * model.required * np.where(model.urgent, URGENT_PENALTY, 1)
        # A row that stands for a run of follow-ons pays the penalty for every row in the run, less
        # what the others' duals already pay.
        penalties += fixings.sum_along_follow_ons(penalties - duals)
        is_row, shared = fixings.is_row, model.shared
        if self.cuts.size:
            pool, each = self.cuts.as_rows(pool, model.size), np.ones(self.cuts.size, np.bool_)
            is_row, shared = np.append(is_row, each), np.append(shared, each)
            penalties = np.append(penalties, each * self.penalty)
            duals = np.append(duals, self.cuts.duals)
        side_duals = self.side_duals
        if (worth := self.side.worth).any():
            pool, side_duals = pool.priced(worth), side_duals - worth
        state = duals, side_duals, self.temperature, self.is_diving, self.workers
        return MasterProblem(pool, is_row, shared, penalties, self.side, *state)

    def cut_off(self, solution: Weighted, effort: Separation, random: np.random.Generator) -> bool:
        """Swap the idle cuts for some that the solution breaks. Say whether there were any."""
        eligible = self.model.required & ~self.model.shared & self.fixings.is_row
        sets = broken_cuts(solution.columns, solution.weights, eligible, effort, random)
        walked = effort.walks * int(eligible.sum()) ** 2
        self.workers.budget.spend(WORK_A_CALL + WORK_A_WALKED_ROW * walked)
        if sets:
            self.cuts, self._master = self.cuts.select(self.cuts.duals > 0).joined(sets), None
        return bool(sets)

    def adjust_temperature(self, solution: Weighted, target: float, cooling: float) -> None:
        """Cool toward a target once the solution is settled, or heat if the master wants it."""
        if solution.wants_heat:
            hottest = max(self.temperature, self.penalty / PENALTY_IN_HOTTEST)
            self.temperature = min(self.temperature * REHEATING, hottest)
        elif solution.is_settled:
            self.temperature = max(target, self.temperature * cooling)

    def cool(
        self,
        share: float,
        budget: Budget | None = None,
        each_round: Callable[[Weighted], None] = lambda solution: None,
    ) -> Weighted:
        """Cool to a share of `scale`, as far as the budget allows."""
        budget = budget or self.workers.budget
        before = budget.spent
        for done in range(1, MOST_ROUNDS):
            solution = self.step(budget=budget)
            each_round(solution)
            self.round_work, target = (budget.spent - before) / done, share * self.scale
            if budget.is_spent or (self.temperature <= target and solution.is_settled):
                break
            self.adjust_temperature(solution, target, self.parts.options.cooling)
        return solution


def _checked(solution: MasterSolution, problem: MasterProblem) -> MasterSolution:
    """A bound holds for any duals within their limits, so those are enforced."""
    if not isinstance(solution, MasterSolution):
        raise BadAnswerError(f"gave {type(solution).__name__}. Give a MasterSolution.")
    wanted = problem.columns.cost, problem.duals, problem.side_duals
    for name, given, like in zip(solution._fields, solution[:3], wanted, strict=False):
        if np.shape(given) != like.shape or not np.isfinite(given).all():
            raise BadAnswerError(f"must give {len(like)} finite numbers as its {name}.")
    duals = np.where(problem.shared, np.maximum(solution.duals, 0.0), solution.duals)
    side_duals = problem.side_duals
    if len(side_duals):
        side_duals = np.clip(solution.side_duals, *problem.side.dual_limits)
    return solution._replace(duals=duals, side_duals=side_duals)
