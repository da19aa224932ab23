"""The order of work: a first plan, the relaxation, a dive beside the bound, then improvement."""

import math
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import TypeVar

import numpy as np
from attrs import evolve

from crewpair import Outcome, Run
from crewpair.crew import CrewProblem, Plan
from crewpair_plugins.colgen.advice import far_from_bound
from crewpair_plugins.colgen.bound.proof import Proof
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.forks import Forks
from crewpair_plugins.colgen.guesses import hot_start
from crewpair_plugins.colgen.primal.completion import Completing
from crewpair_plugins.colgen.primal.dive import dive
from crewpair_plugins.colgen.primal.improvement import Windows, improvements, windows_under_way
from crewpair_plugins.colgen.primal.neighbourhoods import Neighbourhoods
from crewpair_plugins.colgen.relaxation import Relaxation
from crewpair_plugins.colgen.state import Record
from crewpair_plugins.colgen.workers import OutOfTimeError, Task, Workers
from crewpair_plugins.columns.coverage import dearest_witness, widest_restrictions
from crewpair_plugins.columns.network.compiler import compile_network
from crewpair_plugins.columns.parameters import DiveParameters, Parameters
from crewpair_plugins.columns.pricing.pricer import Pricer
from crewpair_plugins.columns.pricing.screening import ScreenedPricer
from crewpair_plugins.columns.witnesses import find_causes

T = TypeVar("T")
DEFAULTS = Parameters()


class Search:
    """One run. Work on other threads is merged in a fixed order, so a seed gives one plan."""

    def __init__(
        self,
        problem: CrewProblem,
        run: Run,
        gap: float,
        patience: float | None,
        threads: int,
        parameters: Parameters = DEFAULTS,
    ) -> None:
        self._parameters, tuning = parameters, parameters.search
        kept = min(
            tuning.most_kept_share * run.remaining, tuning.seconds_kept_a_flight * problem.size
        )
        self._run, self._gap = run.within(run.remaining - kept), gap
        self._patience = tuning.patience(problem.size, run.remaining < math.inf, patience)
        self._network = compile_network(problem, parameters.network)
        self._allowed = widest_restrictions(self._network)
        self._record = Record(self._network, run)
        self._random = np.random.default_rng(run.seed)
        self._finished = threading.Event()
        pool = ThreadPoolExecutor(threads) if threads > 1 else None
        self._workers = Workers(self._should_stop, pool, threads)
        self._completing = Completing(
            self._record, self._allowed, self._run, self._random, parameters.greedy
        )
        # How long the relaxation takes, as far as it has shown.
        self._relaxing_seconds = 0.0

    @property
    def screens_rules(self) -> bool:
        """Whether some rule can only be judged on finished rotations."""
        return bool(self._network.screened)

    def outcome(self) -> Outcome[Plan]:
        """Search until done or out of time. Call it once."""
        record, alone = self._record, self._workers.alone()
        try:
            with suppress(OutOfTimeError):
                self._search()
        finally:
            self._finished.set()
            if self._workers.threads:
                self._workers.threads.shutdown(cancel_futures=True)
        if record.coverage.missing.any() and not record.causes:
            record.causes = find_causes(self._network, record.coverage, alone, self._parameters)
        self._advise()
        return record.outcome()

    def _should_stop(self) -> bool:
        """Long steps ask this often, so it also keeps the reports of progress coming."""
        self._record.report_if_silent(self._parameters.search.seconds_between_reports)
        return self._finished.is_set() or self._run.should_stop()

    @property
    def _spare_seconds(self) -> float:
        """The time that is left, but for what it takes to complete a partial plan."""
        tuning, remaining = self._parameters.search, self._run.remaining
        kept = tuning.kept_for_completing * self._completing.seconds
        return max(0.0, min(remaining - kept, tuning.most_spare_share * remaining))

    def _is_done(self) -> bool:
        return self._should_stop() or self._record.is_within(self._gap)

    def _pricer_for_every_rule(self) -> Pricer:
        if self._network.screened:
            return ScreenedPricer(self._network, self._workers, self._random, self._parameters)
        return self._plain_pricer()

    def _plain_pricer(self) -> Pricer:
        return Pricer(self._network, self._workers, self._parameters.pricing)

    def _search(self) -> None:
        """The plan must not depend on when a bound arrives, so it is awaited before it is used."""
        record = self._record
        root = self.start()
        if not record.start.change_price:
            self._relax(root)
        proof = Proof(root, record, self._run, self._parameters)
        # If time was too short to cool, or the start is to be mended, the plan comes first: work
        # on the bound would slow a dive that can barely end.
        is_cool = root.temperature <= root.scale * self._parameters.relaxation.hot / 2
        first_bound = proof.first() if is_cool else None
        self._steer(root)
        parameters = self._parameters
        is_quick = proof.is_small or self._gap >= parameters.search.quick_dive_for_gap
        has_ended = self._dive(root.fork(), parameters.quick_dive if is_quick else parameters.dive)
        record.finished_dive = has_ended and not self._should_stop()
        first_bound = first_bound or proof.first()
        if record.start.change_price:
            self._mend(root, proof, first_bound)
            return
        self._await(first_bound)
        if proof.is_small and not self._is_done():
            root = self._tighten(root, proof)
        elif is_quick and not self._is_done():
            self._dive(root.fork(), parameters.dive)
        if not self._is_done():
            self._close_gap(root, proof)

    def _mend(self, root: Relaxation, proof: Proof, first_bound: Task[None]) -> None:
        """No bound says how good a steered plan is, so only a quick one is awaited first."""
        if proof.is_small:
            self._await(first_bound)
        with self._windows(root, is_alone=proof.is_small) as windows:
            self._improve(windows, self._patience, gap=0.0)
        self._await(first_bound)
        self._await(proof.colder())

    def _close_gap(self, root: Relaxation, proof: Proof) -> None:
        with self._windows(root) as windows:
            last_bound = proof.colder()
            # With no gap the search stops only at an optimal plan, which would stay anyway.
            if self._gap or not self._workers.threads:
                self._await(last_bound)
            self._improve(windows, self._patience)
        if not self._record.is_within(self._gap):
            self._await(last_bound)

    def start(self) -> Relaxation:
        """Make the first plan, and return the relaxation before its first round. The bound rests
        on that, so it knows no screened rule and no change price."""
        record, pricer = self._record, self._pricer_for_every_rule()
        packed = self._completing.first_plan(pricer, self._plain_pricer())
        plan = record.unsteered()
        dearest = dearest_witness(self._network, plan, record.coverage.witnesses)
        if self._network.screened:
            pricer = self._plain_pricer()
        return hot_start(pricer, self._allowed, packed, plan, self._parameters, dearest)

    def _relax(self, root: Relaxation) -> Relaxation:
        """Cool it to the temperature that the dive starts at."""
        tuning, run = self._parameters.relaxation, self._run
        budget = run.within(self._spare_seconds * self._parameters.search.relaxing_share)
        began = run.seconds
        least_scale = root.scale / tuning.most_scale_fall

        def report() -> None:
            rounds = max(root.rounds, self._parameters.search.usual_rounds)
            self._relaxing_seconds = (run.seconds - began) / root.rounds * rounds
            self._record.stats["pricing_rounds"] = root.rounds
            self._record.report("relaxing")

        def stages() -> Iterator[float]:
            yield from tuning.stages
            if root.pricer.is_sparse:
                yield tuning.stage_if_sparse

        for share in stages():
            solution = root.cool(share, budget.remaining, each_round=report)
            if not root.favoured.size:
                root.rescale(solution, least_scale)
            if budget.should_stop():
                break
        return root

    def _steer(self, root: Relaxation) -> None:
        """Solve again with the screened rules and the change price. The bound has its own copy."""
        start = self._record.start
        if self._network.screened:
            root.pricer = self._pricer_for_every_rule()
            root.pool = root.pricer.legal(root.pool)
        if start.change_price:
            root.favour(start.favoured, start.change_price)
        if self._network.screened or start.change_price:
            root.temperature = root.parameters.hot * root.scale
            self._relax(root)

    def _tighten(self, root: Relaxation, proof: Proof) -> Relaxation:
        """Improve the plan while cuts are found. Return the relaxation to go on with."""
        with self._windows(root) as windows:
            cutting, passes = proof.with_cuts(), self._parameters.search.passes_beside_cuts
            # A bound that arrives meanwhile must not end this sooner in one run than in another.
            self._improve(windows, min(self._patience, passes), passes, gap=0.0)
        tightened = self._await(cutting)
        return root if tightened is None or self._network.screened else tightened

    def _await(self, task: Task[T]) -> T:
        self._record.report("proving the bound")
        task.do_if_untaken()
        while not task.ends_within(self._parameters.search.seconds_between_reports):
            self._should_stop()  # This also reports, and saves a plan that is due.
        return task.result()

    def _dive(self, relaxation: Relaxation, tuning: DiveParameters) -> bool:
        """Say whether it ended in its time."""
        stage, run, spare = "diving", self._run, self._spare_seconds
        taken, seconds = [], spare * tuning.time_share
        # A dive that overruns is given up, so that what it has fixed can still be used.
        cutoff, pricer = run.within(spare), relaxation.pricer
        pricer.workers = evolve(
            self._workers, should_stop=lambda: self._should_stop() or cutoff.should_stop()
        )
        with suppress(OutOfTimeError):
            for columns in dive(relaxation, tuning, self._random, seconds):
                taken.append(columns)
                self._record.stats["dive_steps"] += 1
                self._record.report(stage)
        pricer.workers, has_ended = self._workers, not cutoff.should_stop()
        self._completing.offer_rounded(Columns.joined(taken), relaxation, stage)
        return has_ended

    @contextmanager
    def _windows(self, root: Relaxation, is_alone: bool = True) -> Iterator[Windows]:
        """`is_alone` says that no work on the bound is under way, so that it is safe to fork."""
        parameters, workers, size = self._parameters, self._workers, self._network.size
        tuning = (
            parameters.neighbourhoods_with_cuts if root.cuts.size else parameters.neighbourhoods
        )
        # A screened rule is someone else's code, which may hold files or connections.
        may_fork = is_alone and workers.count > 1 and not self._network.screened
        is_worthwhile = self._patience > 0 and size >= tuning.least_flights_to_fork
        count = min(workers.count, windows_under_way(size, tuning)) * (may_fork and is_worthwhile)
        neighbourhoods = Neighbourhoods(root, tuning)
        with Forks(neighbourhoods.attempt, workers, count) as attempt:
            yield Windows(neighbourhoods, attempt)

    def _improve(
        self, windows: Windows, patience: float, passes: float = math.inf, gap: float | None = None
    ) -> None:
        record = self._record
        offers = improvements(
            windows, record.incumbent, self._workers, self._random, patience, passes
        )
        while not (record.is_within(self._gap if gap is None else gap) or self._should_stop()):
            if (columns := next(offers, None)) is None:
                return
            record.stats["windows"] += 1
            record.offer(columns, "improving")

    def _advise(self) -> None:
        record, run = self._record, self._run
        if record.start.change_price or record.is_within(self._gap):
            return
        was_cut_short = not record.finished_dive or (run.should_stop() and record.gap is None)
        relaxing = (
            self._relaxing_seconds or run.seconds * self._parameters.search.relaxing_over_start
        )
        if advice := far_from_bound(
            record.gap, run.seconds, relaxing, was_cut_short, self._parameters.search
        ):
            run.note(advice)
