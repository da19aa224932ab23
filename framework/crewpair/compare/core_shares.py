"""Sharing a machine's cores among the runs that it has at once."""

import os
from contextlib import suppress

from attrs import frozen

from crewpair.core.cores import CORES_VARIABLE, allowed_cores, usable_cores

# What libraries read to size their own pools of threads.
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "PYTHON_CPU_COUNT")


@frozen
class CoreShare:
    """One run's `count` of cores, and their `numbers` if it is to be kept on just those."""

    count: int
    numbers: tuple[int, ...] = ()

    def environment(self) -> dict[str, str]:
        """Variables for the run's process. The user's own settings for libraries stand."""
        unset = [name for name in THREAD_VARIABLES if name not in os.environ]
        return dict.fromkeys([CORES_VARIABLE, *unset], str(self.count))

    def confine(self, pid: int) -> None:
        """Hold even a solver that reads no variable to its share, where the system can (Linux)."""
        if self.numbers and hasattr(os, "sched_setaffinity"):
            # The process may have died already, which its supervisor will report.
            with suppress(OSError):
                os.sched_setaffinity(pid, self.numbers)


def share_of(runs: int) -> CoreShare | None:
    """An equal share for one of so many runs. None for a run that has the machine to itself."""
    return CoreShare(max(1, usable_cores() // runs)) if runs > 1 else None


def separate_shares(runs: int) -> list[CoreShare | None]:
    """A share for each of so many runs, on cores of its own if there are enough."""
    share, cores = share_of(runs), allowed_cores()
    if share is None or runs > len(cores):
        return [share] * runs
    size = len(cores) // runs
    return [
        CoreShare(share.count, tuple(cores[first : first + size]))
        for first in range(0, runs * size, size)
    ]
