"""The order of work: a first plan, the relaxation, a dive beside the bound, then improvement."""

import math
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

import numpy as np
from attrs import evolve
from threadpoolctl import ThreadpoolController  # type: ignore[import-untyped]

from crewpair import Budget, Outcome, Run, usable_cores
from crewpair_plugins.colgen.advice import advice
from crewpair_plugins.colgen.bound.proof import Proof
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.domain import Domain
from crewpair_plugins.colgen.fixings import Fixings
from crewpair_plugins.colgen.forks import Forks
from crewpair_plugins.colgen.masters.mean_field import MeanField
from crewpair_plugins.colgen.model import Model
from crewpair_plugins.colgen.options import Options
from crewpair_plugins.colgen.pricing import Pricing
from crewpair_plugins.colgen.primal.completion import Completing
from crewpair_plugins.colgen.primal.dive import Dive, rounded
from crewpair_plugins.colgen.primal.improvement import improvements, windows_under_way
from crewpair_plugins.colgen.primal.neighbourhoods import Neighbourhoods, Solved
from crewpair_plugins.colgen.primal.soft_ranges import SoftRanges
from crewpair_plugins.colgen.protocols import Pricer
from crewpair_plugins.colgen.relaxation import Parts, Relaxation
from crewpair_plugins.colgen.root import hot_start, relax
from crewpair_plugins.colgen.start import Start
from crewpair_plugins.colgen.state import SECONDS_BETWEEN_REPORTS, Record
from crewpair_plugins.colgen.workers import OutOfBudgetError, Workers

S = TypeVar("S")
T = TypeVar("T")
Windows = Callable[[float, float], Iterator[Solved]]
# Sums that threads share are rounded differently for each number of threads.
on_one_blas_thread = partial(ThreadpoolController().limit, limits=1, user_api="blas")

# Work that is kept for verifying and writing out the plan, up to a share of the budget.
KEPT_A_ROW, MOST_KEPT_SHARE = 1.2e-4, 0.04
# Fruitless passes over the rows before the search ends, and the most rows in them. A limit says
# that the time is there, and the passes are then at least so many, and so many for each row.
PATIENCE, FRUITLESS_ROWS, PATIENCE_WITH_LIMIT = 5, 10_000, (100, 0.4)
# Completing a plan that a dive left partial takes about this share of what the first plan took.
# The rest of the budget is spare, up to a share of it.
KEPT_FOR_COMPLETING, MOST_SPARE_SHARE = 0.7, 0.95
# If a gap this wide is accepted, a quick dive is tried before the careful one.
QUICK_DIVE_FOR_GAP = 0.002
PASSES_BESIDE_CUTS = 4
# A smaller problem is over too soon to be worth other processes.
LEAST_ROWS_TO_FORK = 300
# A MIP is tried on so few rows, or on a gap of so few typical rows, with a part of the budget.
MIP_ROWS, MIP_GAP, MIP_SHARE, MOST_MIP_WORK = 400, 3.0, 0.4, 5.0
# If a range is out of reach, proving it may take so many times the work of relaxing.
KEPT_FOR_MISSES = 4
# Relaxing takes about so many rounds, or so many times the work of the first plan.
USUAL_ROUNDS, RELAXING_OVER_FIRST_PLAN = 25, 5


def solve(
    model: Model,
    pricer: Pricer,
    run: Run,
    decode: Callable[[Columns], S],
    options: Options = Options(),  # noqa: B008
    *,
    domain: Domain | None = None,
    start: Columns | None = None,
) -> Outcome[S]:
    """Search for the best plan, and prove a bound on it.

    Args:
        model: The rows.
        pricer: Finds the columns.
        run: The seed and the budget. Progress is reported to it, and plans are saved.
        decode: Makes the problem's own kind of solution from a plan's columns.
        options: Their `pricer` is for the caller to look up, since only it knows the problem.
        domain: What else is known about the problem.
        start: A plan to begin from, whose columns cost `run.change_price` to give up.
    """
    began = Start.of(start or Columns.empty(), run.change_price)
    record = Record(model, domain or Domain(), began, run, decode)
    if not model.size:
        return evolve(record.outcome(), lower_bound=record.cost)
    with on_one_blas_thread():
        return Search(record, Pricing(pricer, options.pricer), run, options).outcome()


class Search:
    """One run. Work on other threads is merged in a fixed order, so a seed gives one plan."""

    def __init__(self, record: Record, pricing: Pricing, run: Run, options: Options) -> None:
        self._record, self._pricing, self._run, self._options = record, pricing, run, options
        model, budget = record.model, run.budget
        self._budget = budget.less(min(MOST_KEPT_SHARE * budget.remaining, KEPT_A_ROW * model.size))
        self._patience = min(PATIENCE, FRUITLESS_ROWS / model.size)
        if options.patience is not None:
            self._patience = options.patience
        elif budget.remaining < math.inf:
            self._patience = max(PATIENCE_WITH_LIMIT[0], PATIENCE_WITH_LIMIT[1] * model.size)
        self._is_small = model.size <= options.cut_rows
        self._random, self._finished = np.random.default_rng(run.seed), threading.Event()
        threads = (options.threads or usable_cores()) if pricing.has("fork") else 1
        pool = ThreadPoolExecutor(threads) if threads > 1 else None
        self._workers = Workers(self._budget, self._is_cancelled, pool, threads)
        self._parts = Parts(
            options,
            self._named("master", options.master, MeanField.name)
            or partial(MeanField, options.sweeps),
            self._named("rounding", options.rounding, Dive.name),
        )
        self._allowed = Fixings.of(~model.closed, model.shared, model.usable)
        self._completing = Completing(record, self._allowed, self._workers, self._random)
        # Whether the search got far enough to say that an uncovered row does not fit.
        self._finished_dive = False
        # The work that relaxing takes, as far as it has shown.
        self._relaxing_work = 0.0
        # The work that is left to the caller, and the first estimate of the side duals.
        self._kept, self._side_duals = 0.0, np.zeros(len(model.side))

    def _named(self, kind: str, name: str | None, usual: str) -> Callable[[], Any] | None:
        """What builds a plugin's part. A wrong name is refused before any work is done."""
        if name is None or name == usual:
            return None
        self._run.create(kind, name)
        return partial(self._run.create, kind, name)

    def outcome(self) -> Outcome[Any]:
        """Search until done or out of budget. Call it once."""
        record, domain = self._record, self._record.domain
        try:
            with suppress(OutOfBudgetError):
                self._search()
        finally:
            self._finished.set()
            if self._workers.threads:
                self._workers.threads.shutdown(cancel_futures=True)
        domain.diagnose(Workers(self._budget))
        outcome = record.outcome()
        solution = domain.explain(outcome.solution, record.incumbent.best, self._finished_dive)
        if len(self._side_duals):
            proved = record.best_priced and record.best_priced.request
            solution = domain.note_duals(
                solution, proved.side_duals if proved else self._side_duals
            )
        if record.start.change_price or record.is_within(self._options.gap):
            return evolve(outcome, solution=solution)
        relaxing = self._relaxing_work or RELAXING_OVER_FIRST_PLAN * self._budget.spent
        was_cut_short = not self._finished_dive or (self._budget.is_spent and record.gap is None)
        return evolve(
            outcome, solution=solution, advice=advice(self._budget, relaxing, was_cut_short)
        )

    def _is_cancelled(self) -> bool:
        """Long steps ask this often, so it also keeps the reports of progress coming."""
        self._record.keep_in_touch()
        return self._finished.is_set()

    def _is_done(self) -> bool:
        return self._workers.should_stop() or self._record.is_within(self._options.gap)

    def _spare(self) -> Budget:
        """The budget, but for what it takes to complete a partial plan."""
        kept = KEPT_FOR_COMPLETING * self._completing.work / max(self._budget.remaining, 1e-9)
        return self._budget.share(max(0.0, min(1 - kept, MOST_SPARE_SHARE)))

    def _search(self) -> None:
        """The plan must not depend on when a bound arrives, so it is awaited before it is used."""
        record, options = self._record, self._options
        packed = self._completing.first_plan(self._pricing)
        # The bound rests on this, so it knows no change price, and no rule that is only tested.
        bounding = self._pricing.relaxed()
        root = hot_start(record, packed, self._allowed, self._parts, bounding, self._workers)
        if not record.start.change_price:
            self._relax(root)
        proof, self._side_duals = Proof(root, record.certificates, self._is_small), root.side_duals
        is_missed = np.abs(root.side_duals) >= root.side.price
        if record.domain.explains_misses and is_missed.any():
            self._kept = min(KEPT_FOR_MISSES * self._relaxing_work, self._budget.remaining / 5)

        def first(workers: Workers) -> None:
            proof.first(workers)
            record.domain.diagnose(workers.alone())

        # If the budget was too short to cool, or the start is to be mended, the plan comes first:
        # work on the bound would slow a dive that can barely end.
        is_cool = (
            root.temperature
            <= root.scale * max(options.dive_temperature, options.first_temperature / 2) * 1.01
        )
        first_bound = self._beside(first) if is_cool else None
        careful = Dive(options.dive_risk, options.dive_error)
        quick = Dive(
            2 * careful.risk, 2 * careful.error, share=0.5, pricing_every=3, search_every=4
        )
        is_quick = self._is_small or options.gap >= QUICK_DIVE_FOR_GAP
        with suppress(OutOfBudgetError):
            self._steer(root)
            self._finished_dive = self._dive(root, quick if is_quick else careful)
        if record.start.change_price:
            self._mend(root, proof, first_bound or self._beside(first))
            return
        (first_bound or self._beside(first, share=1))()
        if self._is_small:
            root = self._tighten(root, proof)
        elif is_quick and not self._is_done():
            self._dive(root, careful)
        if not self._is_done():
            self._close_gap(root, proof)

    def _beside(self, work: Callable[[Workers], T], share: float = 0.5) -> Callable[[], T]:
        """Offer a spare thread some work on the bound, with a share of any work limit. Return what
        waits for it, or does it."""
        lent = self._budget.lend(share)
        task = self._workers.start(partial(work, evolve(self._workers, budget=lent)))

        def result() -> T:
            self._record.report("proving the bound")
            task.do_if_untaken()
            while not task.ends_within(SECONDS_BETWEEN_REPORTS):
                self._record.keep_in_touch()
            self._budget.take_back(lent)
            return task.result()

        return result

    def _relax(self, root: Relaxation) -> None:
        before = self._budget.spent

        def report() -> None:
            rounds = max(root.rounds, USUAL_ROUNDS)
            self._relaxing_work = (self._budget.spent - before) / root.rounds * rounds
            self._record.stats["pricing_rounds"] = root.rounds
            self._record.report("relaxing")

        relax(root, self._spare().share(self._options.relaxing_share), report)

    def _steer(self, root: Relaxation) -> None:
        """Solve again with every rule and the change price. The bound has its own copy."""
        start, is_relaxed = self._record.start, self._pricing.has("relaxed")
        if is_relaxed:
            root.pricing = self._pricing
            root.pool = self._workers.metered(partial(self._pricing.pricer.admit, root.pool))
        if start.change_price:
            root.favour(start.favoured, start.change_price)
        if is_relaxed or start.change_price:
            root.temperature = self._options.first_temperature * root.scale
            self._relax(root)

    def _dive(self, root: Relaxation, dive: Dive) -> bool:
        """Say whether it ended. One that overruns is given up, so that its part can be used."""
        stage, spare, taken = "diving", self._spare(), []
        relaxation = root.fork(evolve(self._workers, budget=spare))
        if len(root.side):
            relaxation.use_ranges(SoftRanges(root).side)
            self._record.incumbent.side = relaxation.side
        with suppress(OutOfBudgetError):
            for columns in rounded(relaxation, dive, self._random):
                taken.append(columns)
                self._record.stats["dive_steps"] += 1
                self._record.report(stage)
        has_ended = not spare.is_spent
        self._completing.offer_rounded(Columns.joined(taken), relaxation, stage)
        return has_ended and not self._workers.should_stop()

    def _mend(self, root: Relaxation, proof: Proof, first_bound: Callable[[], None]) -> None:
        """No bound says how good a steered plan is, so only a quick one is awaited first."""
        if self._is_small:
            first_bound()
        with self._windows(root, is_alone=self._is_small) as windows:
            self._improve(windows(self._patience, math.inf), gap=0.0)
        if not self._is_small:
            first_bound()
        self._beside(proof.colder, share=1)()

    def _tighten(self, root: Relaxation, proof: Proof) -> Relaxation:
        """Improve a small plan while cuts are found. Return the relaxation to go on with."""
        if root.model.size <= MIP_ROWS:
            self._finish_with_mip(root)
        if self._is_done():
            return root
        with self._windows(root) as windows:
            cutting = self._beside(partial(proof.with_cuts, self._random.spawn(1)[0]))
            # A bound that arrives meanwhile must not end this sooner in one run than in another.
            self._improve(windows(self._patience, PASSES_BESIDE_CUTS), gap=0.0)
        tightened, bound = cutting(), self._record.bound
        if root.model.size > MIP_ROWS and self._record.cost - (bound or 0) < MIP_GAP * root.scale:
            self._finish_with_mip(root)
        if tightened is None or self._pricing.has("relaxed"):
            return root
        return tightened.fork(self._workers)

    def _finish_with_mip(self, root: Relaxation) -> None:
        record, side, pricing = self._record, root.side, self._pricing
        # A reward beyond the pricer's could make a column worthwhile that it does not list. The
        # MIP's plans are then of use, but not its bounds.
        is_capped = ((side.most_reward < side.price) & (side.least > 0)).any()
        may_list = pricing.has("list_columns") and not pricing.has("relaxed")
        is_wanted = self._options.mip_columns and not self._parts.new_rounding
        if not ((best := record.best_priced) and may_list and is_wanted) or self._is_done():
            return
        with self._run.off_clock():
            from crewpair_plugins.colgen.bound.mip import finishes
        budget = self._budget.share(MIP_SHARE)
        if budget.remaining == math.inf:
            budget = budget.at_most(MOST_MIP_WORK)
        workers = evolve(self._workers, budget=budget)
        with suppress(OutOfBudgetError):
            for plan, certificate in finishes(
                root, best, record.incumbent, workers, self._run.seed
            ):
                before = record.cost, record.bound
                if not is_capped:
                    record.certificates.append(certificate)
                record.offer(plan, "solving a MIP")
                record.stats["mips"] += 1
                if (record.cost, record.bound) != before:
                    self._run.note(
                        "CP-SAT improved the plan or its bound, by solving a MIP over the columns "
                        "that survived reduced-cost fixing."
                    )
                if self._is_done():
                    return

    def _close_gap(self, root: Relaxation, proof: Proof) -> None:
        with self._windows(root) as windows:
            last_bound = self._beside(proof.colder, share=0.5 if self._record.certificates else 1)
            # With no gap the search stops only at an optimal plan, which would stay anyway.
            is_limited = self._budget.work_left < math.inf
            if is_awaited := self._options.gap or is_limited or not self._workers.threads:
                last_bound()
            self._improve(windows(self._patience, math.inf), self._options.gap)
        if not (is_awaited or self._record.is_within(0)):
            last_bound()

    @contextmanager
    def _windows(self, root: Relaxation, is_alone: bool = True) -> Iterator[Windows]:
        """`is_alone` says that no work on the bound is under way, so that it is safe to fork."""
        workers, options, size = self._workers, self._options, root.model.size
        # Someone else's code may hold files or connections.
        is_safe = root.pricing.has("is_fork_safe") and not (options.master or options.rounding)
        is_worthwhile = workers.count > 1 and self._patience > 0 and size >= LEAST_ROWS_TO_FORK
        count = min(workers.count, windows_under_way(size)) * (
            is_alone and is_safe and is_worthwhile
        )
        neighbourhoods, incumbent = Neighbourhoods(root), self._record.incumbent
        with Forks(neighbourhoods.attempt, workers, count) as attempt:
            yield lambda *limits: improvements(
                neighbourhoods, attempt, incumbent, workers, self._random, limits
            )

    def _improve(self, windows: Iterator[Solved], gap: float) -> None:
        record = self._record
        with suppress(OutOfBudgetError):
            while not (record.is_within(gap) or self._workers.should_stop()):
                is_due = self._budget.remaining < self._kept and record.incumbent.misses_a_range
                if is_due or (solved := next(windows, None)) is None:
                    return
                record.stats["windows"] += 1
                record.offer(solved.columns, "improving", solved.freed)
