"""Column generation: pricing and the master take turns, while the temperature falls."""

import copy
import math
import time
from collections.abc import Callable

import numpy as np
from attrs import define, evolve, field

from crewpair_plugins.colgen.arrays import Floats
from crewpair_plugins.colgen.bound.cuts import Cuts, without_cut_rows
from crewpair_plugins.colgen.bound.dual_repair import repair_duals
from crewpair_plugins.colgen.bound.separation import broken_cuts
from crewpair_plugins.colgen.columns import Columns, reduced_costs
from crewpair_plugins.colgen.fixings import Restrictions, permitted, sum_along_follow_ons
from crewpair_plugins.colgen.masters.mean_field import MasterSolution, MeanField
from crewpair_plugins.colgen.masters.side_duals import Ranges, newton_step
from crewpair_plugins.colgen.protocols import Question, Thoroughness
from crewpair_plugins.columns.parameters import CutParameters, RelaxationParameters
from crewpair_plugins.columns.pricing.pricer import Pricer


@define
class Relaxation:
    """The linear relaxation under some restrictions, as far as it has been solved.

    `scale` is the cost of a typical flight, and `penalty` that of leaving one uncovered. Unless
    `elementary`, a column of a repeating schedule may operate a flight twice. `ranges` is what
    the rotations taken so far have left of the staffing ranges. The `favoured` columns cost less
    than pricing knows, so the pool always holds them.
    """

    pricer: Pricer
    restrictions: Restrictions
    duals: Floats
    pool: Columns
    temperature: float
    scale: float
    penalty: float
    master: MeanField
    parameters: RelaxationParameters
    ranges: Ranges
    range_duals: Floats
    cuts: Cuts = field(factory=Cuts.none)
    favoured: Columns = field(factory=Columns.empty)
    elementary: bool = True
    rounds: int = 0
    is_settled: bool = False
    search_seconds: float = 0.0  # The longest that a usual search for duties has taken,
    round_seconds: float = 0.0  # and the mean for a round, when it last cooled.
    _last_full_round: float = -math.inf

    @property
    def value(self) -> float:
        """An estimate of the optimum, with the penalties for uncovered flights."""
        of_flights = float(self.duals[self.restrictions.operable].sum())
        return of_flights + self.ranges.dual_value(self.range_duals) + float(self.cuts.duals.sum())

    def priced(self, columns: Columns) -> Columns:
        """The columns, with staffing's premiums and the cuts' rebates in their costs."""
        return self.cuts.priced(self.ranges.priced(columns, self.range_duals), len(self.duals))

    def set_cuts(self, cuts: Cuts) -> None:
        """Replace the cuts. The master's boxes start afresh."""
        self.cuts, self.master = cuts, MeanField(len(self.duals), self.master.parameters, cuts.size)

    def favour(self, columns: Columns, discount: float) -> None:
        """Keep these columns in the pool, at costs that are lower than pricing's by `discount`."""
        self.favoured = columns.select(permitted(columns, self.restrictions))
        # The boxes would take many rounds to let the duals fall as far.
        repair_duals(self.priced(self.favoured), self.duals)
        # Covering a flight must be worth giving up some of them.
        self.penalty += self.parameters.penalty_in_rotations * discount

    def add(self, columns: Columns) -> None:
        """Add to the pool, which first loses its worst columns if it is too large."""
        self._trim_pool()
        self.pool = Columns.joined([self.favoured, self.pool, columns]).distinct()

    def question(self, threshold: float) -> Question:
        """What to ask pricing, at today's duals."""
        premiums = self.ranges.premiums(self.range_duals)
        return Question(self.duals, self.restrictions, threshold, premiums, self.elementary)

    def fork(self) -> "Relaxation":
        """A copy that can go on by itself, on any thread."""
        return evolve(
            self,
            pricer=self.pricer.fork(),
            restrictions=self.restrictions.copy(),
            duals=self.duals.copy(),
            master=copy.deepcopy(self.master),
        )

    def drop_forbidden(self) -> None:
        """Drop the columns that break the restrictions."""
        self.pool = self.pool.select(permitted(self.pool, self.restrictions))
        if self.favoured.size:
            self.favoured = self.favoured.select(permitted(self.favoured, self.restrictions))
        if self.cuts.size:
            self.set_cuts(self.cuts.among(self.restrictions.operable))

    def step(self, full_every: int | None = None, seconds: float = math.inf) -> MasterSolution:
        """One round of pricing and the master.

        Pricing searches for duties once in `full_every` rounds, as carefully as the `seconds` that
        are left allow. In between, it tries the shortlist.
        """
        question = self.question(self.parameters.enter_below * self.temperature)
        wait = full_every or self.parameters.full_pricing_every
        if self.rounds - self._last_full_round >= wait:
            found = self._search(question._replace(thoroughness=self._thoroughness(seconds)))
        else:
            found = self.pricer.reprice(question).columns
        self.rounds += 1
        self.add(found)
        return self.reweigh()

    def reweigh(self, times: int = 1) -> MasterSolution:
        """The master alone, so many times, on the pool as it is."""
        duals, restrictions = self.duals, self.restrictions
        # A row that stands for a run of follow-ons pays the penalty for every flight in the run,
        # less what the others' duals already pay.
        penalties = np.where(self.pricer.network.required, float(self.penalty), 0.0)
        if self.pricer.network.problem.locked:
            penalties[self.pricer.network.is_urgent] *= self.parameters.urgent_penalty
        penalties += sum_along_follow_ons(restrictions, penalties - duals)
        solution = self._solve_master(penalties, times)
        self.is_settled = solution.settled
        if not len(self.ranges):
            return solution
        solution = solution._replace(
            columns=self.ranges.priced(solution.columns, -self.range_duals)
        )
        self._move_premiums(solution)
        return solution

    def cut_off(
        self, solution: MasterSolution, parameters: CutParameters, random: np.random.Generator
    ) -> MasterSolution:
        """Swap the idle cuts for some that the solution breaks, and weigh the pool again."""
        eligible = self.pricer.network.required & self.restrictions.is_row
        sets = broken_cuts(solution.columns, solution.weights, eligible, parameters, random)
        if not sets:
            return solution
        self.set_cuts(self.cuts.select(self.cuts.duals > 0).joined(sets))
        return self.reweigh(parameters.master_calls)

    def _solve_master(self, penalties: Floats, times: int) -> MasterSolution:
        pool, is_row = self.ranges.priced(self.pool, self.range_duals), self.restrictions.is_row
        duals, cuts, flights = self.duals, self.cuts, len(self.duals)
        if cuts.size:
            pool, duals = cuts.as_rows(pool, flights), np.append(duals, cuts.duals)
            is_row = np.append(is_row, np.ones(cuts.size, np.bool_))
            penalties = np.append(penalties, np.full(cuts.size, self.penalty))
        for _ in range(times):
            solution = self.master.solve(
                pool, duals, is_row, penalties, self.temperature, self.pricer.workers
            )
        if not cuts.size:
            return solution
        self.duals, self.cuts = duals[:flights], cuts._replace(duals=duals[flights:])
        return solution._replace(columns=without_cut_rows(solution.columns, flights))

    def _move_premiums(self, solution: MasterSolution) -> None:
        network, columns = self.pricer.network, solution.columns
        typical = max(1.0, float(columns.credit.sum()) / max(columns.size, 1))
        radius = np.full(
            len(self.ranges), self.parameters.premium_radius * self.temperature / typical
        )
        is_required = network.required & self.restrictions.operable
        step = newton_step(
            *(self.ranges, self.range_duals, columns, solution.weights),
            *(network.minutes, is_required, self.temperature, radius),
        )
        self.range_duals = self.range_duals + step.ranges
        self.duals += step.flights

    def _trim_pool(self) -> None:
        parameters, flights = self.parameters, int(self.restrictions.operable.sum())
        most = parameters.columns_kept_a_flight * flights + parameters.spare_columns
        if self.pool.size > parameters.pool_overflow * most:
            best = np.argpartition(reduced_costs(self.priced(self.pool), self.duals), most)[:most]
            self.pool = self.pool.select(np.sort(best))

    def _thoroughness(self, seconds: float) -> Thoroughness:
        parameters = self.parameters
        affordable = parameters.most_searching_share * seconds
        if self.search_seconds > affordable:
            return Thoroughness.HURRIED
        is_cold = self.is_settled and self.temperature <= parameters.thorough_below * self.scale
        has_time = parameters.thorough_time * self.search_seconds <= affordable
        return Thoroughness.THOROUGH if is_cold and has_time else Thoroughness.USUAL

    def _search(self, question: Question) -> Columns:
        self._last_full_round, began = self.rounds, time.perf_counter()
        margin = self.scale + self.parameters.shortlist_margin * self.temperature
        found = self.pricer.price(question, margin=margin).columns
        if question.thoroughness < Thoroughness.THOROUGH:
            self.search_seconds = max(self.search_seconds, time.perf_counter() - began)
        return found

    def adjust_temperature(self, solution: MasterSolution, target: float, cooling: float) -> None:
        """Cool once settled. Heat if the boxes hold duals back, since they widen with T."""
        if solution.box_limited:
            hottest = max(self.temperature, self.penalty / self.parameters.penalty_in_hottest)
            self.temperature = min(self.temperature * self.parameters.reheating, hottest)
        elif solution.settled:
            self.temperature = max(target, self.temperature * cooling)

    def cool(
        self,
        share: float,
        seconds: float = math.inf,
        cooling: float | None = None,
        each_round: Callable[[], None] = lambda: None,
    ) -> MasterSolution:
        """Cool to a share of `scale`: faster if time is short, and only as far as it allows."""
        cooling = self.parameters.cooling if cooling is None else cooling
        began, target = time.perf_counter(), share * self.scale
        for done in range(1, self.parameters.most_rounds):
            solution = self.step(seconds=began + seconds - time.perf_counter())
            each_round()
            spent = time.perf_counter() - began
            self.round_seconds = spent / done
            if spent >= seconds or (self.temperature <= target and solution.settled):
                break
            rounds_left = max(1.0, (seconds - spent) * done / spent)
            needed = (target / self.temperature) ** (1 / rounds_left)
            needed = max(self.parameters.fastest_cooling, needed)
            self.adjust_temperature(solution, target, min(cooling, needed))
        return solution

    def rescale(self, solution: MasterSolution, least: float) -> None:
        """Take the cost of a typical flight from the weights."""
        weights = np.minimum(solution.weights, 1)
        if (legs := (weights * solution.columns.lengths).sum()) > 0:
            self.scale = max(least, float((weights * solution.columns.cost).sum() / legs))
