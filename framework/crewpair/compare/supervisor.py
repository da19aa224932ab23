"""Runs from start to finish: each is supervised the same way here and on a cluster's worker."""

import platform
import queue
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from importlib import metadata

from attrs import define, evolve, field

from crewpair.compare.core_shares import CoreShare, separate_shares
from crewpair.compare.job import Job, Jobs
from crewpair.compare.process import WorkerProcess, worker_process
from crewpair.compare.rows import SCORED, Ending
from crewpair.compare.scoring import score
from crewpair.core.registry import Registry

# Starting, loading and compiling are off the clock, but they too can hang.
MOST_SECONDS_OFF_CLOCK = 300.0
POLL_SECONDS = 0.1
# With a work limit alone, a run is taken to hang once it is far slower than any busy machine.
HANGING_SECONDS, HANGING_SECONDS_PER_UNIT = 60.0, 20.0


class AbandonedError(Exception):
    """The comparison stopped before this run ended, so that there is no row to store."""


@define
class _Timesheet:
    """The seconds that a worker has spent on the clock (True) and off it (False)."""

    on_clock: bool = False
    spent: dict[bool, float] = field(factory=lambda: {True: 0.0, False: 0.0})
    counted_to: float = 0.0

    def advance(self, now: float) -> None:
        self.spent[self.on_clock] += now - self.counted_to
        self.counted_to = now


def supervise(
    job: Job, registry: Registry, abandoned: Callable[[], bool], cores: CoreShare | None = None
) -> Ending:
    """Run a solver in a process of its own, and judge what it returns in this one."""
    with worker_process(job.pack(), cores) as worker:
        ending = _watch(worker, job, abandoned)
    if ending.status in SCORED:
        ending = score(job.problem, ending, registry)
    versions = {**ending.versions, **_versions(registry)}
    memory = ending.peak_memory_mb or worker.peak_memory_mb
    return evolve(ending, output=worker.output(), versions=versions, peak_memory_mb=memory)


def _watch(worker: WorkerProcess, job: Job, abandoned: Callable[[], bool]) -> Ending:
    sheet = _Timesheet()
    limit = job.time_limit or HANGING_SECONDS + HANGING_SECONDS_PER_UNIT * (job.work_limit or 0)
    # Checking a large plan takes time after the solver has stopped.
    allowed = 1.1 * limit + 2 + job.problem.size / 20_000
    while not abandoned():
        if received := worker.receive(POLL_SECONDS):
            arrived, message = received
            sheet.advance(arrived)
            if "ending" in message:
                ending = Ending(**message["ending"])
                return evolve(ending, seconds=ending.seconds or sheet.spent[True])
            sheet.on_clock = bool(message.get("on_clock"))
        else:
            sheet.advance(worker.clock.seconds())
            if death := worker.death():
                return Ending(
                    "crashed", f"The solver's process {death}.", seconds=sheet.spent[True]
                )
        seconds = sheet.spent[True]
        if seconds > allowed:
            passed = f"time limit is {limit:g} s" if job.time_limit else "work limit was not kept"
            overrun = f"Stopped after {seconds:.1f} s; the {passed}."
            return Ending("timeout", overrun, seconds=seconds)
        if sheet.spent[False] > MOST_SECONDS_OFF_CLOCK:
            overrun = f"Stopped after {MOST_SECONDS_OFF_CLOCK:g} s of loading and warming up."
            return Ending("timeout", overrun, seconds=seconds)
    raise AbandonedError


def _versions(registry: Registry) -> dict[str, str]:
    origins = [component.origin for component in registry.components()]
    return {
        "python": platform.python_version(),
        "crewpair": metadata.version("crewpair"),
        **{origin.package: origin.version for origin in origins if origin.version},
    }


def run_locally(
    jobs: Jobs, registry: Registry, at_once: int, keep: Callable[[str, Ending], None]
) -> None:
    """A thread watches each worker process, and calls `keep` where no Ctrl-C can cut it short."""
    stop, keeping = threading.Event(), threading.Lock()
    free: queue.SimpleQueue[CoreShare | None] = queue.SimpleQueue()
    for share in separate_shares(min(at_once, len(jobs))):
        free.put(share)

    def run(key: str) -> None:
        cores = free.get()
        try:
            ending = supervise(jobs[key](), registry, stop.is_set, cores)
        finally:
            free.put(cores)
        with keeping:
            keep(key, ending)

    pool = ThreadPoolExecutor(at_once)
    try:
        for future in as_completed([pool.submit(run, key) for key in jobs]):
            future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        stop.set()
        pool.shutdown()
