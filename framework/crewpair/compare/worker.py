"""The process in which a solver runs, once. Nothing that it says of its plan is believed.

It reads a pickled `Job` from standard input, and writes lines of JSON: {"on_clock": true or false}
as the clock starts and stops, and {"ending": ...} last.
"""

import faulthandler
import gc
import json
import os
import pickle
import resource
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from attrs import asdict, evolve

from crewpair.compare.job import Job
from crewpair.compare.process import peak_memory
from crewpair.compare.rows import Ending, figures, finite, plain
from crewpair.core.budget import Clock
from crewpair.core.errors import CrewpairError, DeclinedError, FalseClaimError, IllegalSolutionError
from crewpair.core.pipeline import solve
from crewpair.core.result import Progress

ERROR_STATUS = {
    DeclinedError: "declined",
    IllegalSolutionError: "illegal",
    FalseClaimError: "false_claim",
}


def main() -> None:
    # Whatever the solver prints, from Python or from C, goes to standard error.
    channel = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    faulthandler.enable()

    def send(**message: object) -> None:
        print(json.dumps(message), file=channel, flush=True)

    try:
        ending = _run(pickle.load(sys.stdin.buffer), lambda running: send(on_clock=running))
    except BaseException as error:
        status = next((ERROR_STATUS[kind] for kind in ERROR_STATUS if isinstance(error, kind)), "")
        if not status:
            traceback.print_exception(error.__cause__ or error)
        cause = "" if isinstance(error, CrewpairError) else f"{type(error).__name__}: "
        ending = Ending(status or "crashed", f"{cause}{error}", peak_memory_mb=_peak_memory())
    send(ending=plain(evolve(ending, versions=_library_versions()).as_row()))


def _run(job: Job, announce: Callable[[bool], None]) -> Ending:
    registry = job.plugins.registry()
    solver = registry.create("solver", job.solver, job.options, job.problem.kind)
    _announce_pauses(announce)
    announce(True)
    result = solve(
        job.problem,
        solver,
        seed=job.seed,
        time_limit=job.time_limit,
        work_limit=job.work_limit,
        start=job.start,
        registry=registry,
    )
    announce(False)
    return Ending(
        result.status,
        cost=result.cost,
        shortfall=result.evaluation.shortfall,
        lower_bound=result.lower_bound,
        seconds=result.seconds,
        work=result.work,
        cpu_seconds=result.cpu_seconds,
        peak_memory_mb=_peak_memory(),
        found_by=result.solver,
        stats=figures(result.stats),
        history=[_moment(moment) for moment in result.history],
        notes=list(result.notes),
        plan=registry.create("problem", job.problem.kind).encode(result.solution),
    )


def _announce_pauses(announce: Callable[[bool], None]) -> None:
    """Make every warm-up known to the supervisor, a delegate's too, and free of charge.

    This process serves one run, so the change to `Clock` reaches no other.
    """
    pause, depth = Clock.paused, 0

    @contextmanager
    def paused(self: Clock, most_charged: float) -> Iterator[None]:
        nonlocal depth
        with pause(self, 0.0):
            depth += 1
            announce(False)
            try:
                yield
            finally:
                # The next full collection would walk all that was loaded, on the solver's time.
                gc.freeze()
                depth -= 1
                announce(depth == 0)

    Clock.paused = paused  # type: ignore[method-assign]


def _moment(progress: Progress) -> dict[str, Any]:
    moment: dict[str, Any] = plain(asdict(progress))
    return moment | {key: finite(moment[key]) for key in ("cost", "lower_bound")}


def _peak_memory() -> float:
    """Megabytes. On Linux, getrusage would count the memory of the process that started this."""
    if megabytes := peak_memory(os.getpid()):
        return megabytes
    unit = 1 if sys.platform == "darwin" else 1024
    return round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6, 1)


def _library_versions() -> dict[str, str]:
    """The libraries that this run loaded."""
    return {
        name: version
        for name, module in sorted(sys.modules.copy().items())
        if "." not in name and not name.startswith("_") and name not in sys.stdlib_module_names
        if isinstance(version := getattr(module, "__dict__", {}).get("__version__"), str)
    }
