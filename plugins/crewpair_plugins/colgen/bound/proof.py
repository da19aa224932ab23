"""The work on the bound, which goes on beside the search for a plan."""

from collections.abc import Iterator
from contextlib import suppress

from crewpair import Run
from crewpair_plugins.colgen.bound.certificates import Certificate, certificates
from crewpair_plugins.colgen.bound.cutting import certificates_with_cuts
from crewpair_plugins.colgen.relaxation import Relaxation
from crewpair_plugins.colgen.state import Record
from crewpair_plugins.colgen.workers import OutOfTimeError, Task
from crewpair_plugins.columns.parameters import Parameters
from crewpair_plugins.columns.witnesses import find_causes


class Proof:
    """It cools a copy of the relaxation in stages, and proves a bound after each.

    Each of its three tasks may start only when the one before has ended.
    """

    def __init__(self, root: Relaxation, record: Record, run: Run, parameters: Parameters) -> None:
        self._relaxation, self._record, self._run = root.fork(), record, run
        self._parameters, self._workers = parameters, root.pricer.workers
        # Pricing cannot rule out that a rotation operates a flight twice, and still be exact.
        self._relaxation.elementary = False
        self._can_prove = root.pricer.network.complete
        # Exact pricing takes a good part of the time that relaxing did.
        self._kept = parameters.bound.kept_for_proving * run.seconds
        # The share of the relaxation's value that the latest proof fell short by.
        self._loss = 0.0
        self.is_small = record.network.size <= parameters.bound.small_schedule

    def first(self) -> Task[None]:
        """A first bound, and then reasons for the flights that none can cover."""
        return self._workers.start(self._first)

    def with_cuts(self) -> Task[Relaxation | None]:
        """Better bounds for a small schedule, and its relaxation with the cuts, if it has any."""
        return self._workers.start(self._with_cuts)

    def colder(self) -> Task[None]:
        """Better bounds from lower temperatures."""
        return self._workers.start(self._colder)

    def _colder(self) -> None:
        tuning = self._parameters.bound
        for _ in range(tuning.most_reheats):
            if self._loss > tuning.great_loss:
                self._prove(tuning.stages[:1], tuning.reheated)
        self._prove(tuning.stages[1:] + tuning.more_stages_if_small * self.is_small)

    def _first(self) -> None:
        self._prove(self._parameters.bound.stages[:1])
        record, alone = self._record, self._workers.alone()
        if record.coverage.missing.any():
            record.causes = find_causes(record.network, record.coverage, alone, self._parameters)

    def _with_cuts(self) -> Relaxation | None:
        if not (self._can_prove and self.is_small):
            return None
        relaxation, tuning = self._relaxation.fork(), self._parameters.cuts
        budget = self._run.within(self._run.remaining * tuning.time_share)
        with suppress(OutOfTimeError):
            self._keep(certificates_with_cuts(relaxation, budget, tuning))
        relaxation.elementary = True
        return relaxation if relaxation.cuts.duals.any() else None

    def _prove(self, stages: tuple[float, ...], least_heat: float = 0.0) -> None:
        tuning, run = self._parameters.bound, self._run
        with suppress(OutOfTimeError):
            for share in stages:
                time_share = tuning.time_shares[bool(self._record.certificates)]
                seconds = (run.remaining - self._kept) * time_share
                is_colder = self._can_prove and self._cool(least_heat, share, seconds)
                if self._can_prove and (is_colder or not self._record.certificates):
                    self._can_prove = self._keep(certificates(self._relaxation, tuning))
                    if self._can_prove and (value := self._relaxation.value) > 0:
                        self._loss = 1 - self._record.certificates[-1].floors[-1] / value

    def _cool(self, least_heat: float, share: float, seconds: float) -> bool:
        """Say whether it did. Duals that time ran out on while they swung are put back."""
        tuning, before = self._parameters.bound, self._relaxation
        if seconds <= tuning.least_searches * before.search_seconds:
            return False
        cooled = before.fork()
        cooled.temperature = max(before.temperature, least_heat * before.scale)
        cooled.cool(share, seconds, tuning.cooling)
        is_ready = cooled.is_settled and cooled.temperature <= before.temperature
        if is_ready or cooled.value > before.value:
            self._relaxation = cooled
        return self._relaxation is cooled

    def _keep(self, found: Iterator[Certificate]) -> bool:
        """Record each as it comes, and say whether there was any."""
        before = len(self._record.certificates)
        for certificate in found:
            self._record.certificates.append(certificate)
        return len(self._record.certificates) > before
