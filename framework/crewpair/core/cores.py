"""How many cores a run may use."""

import os

# `compare` sets it for each worker, where several runs share a machine.
CORES_VARIABLE = "CREWPAIR_CORES"


def allowed_cores() -> list[int]:
    """The numbers of the cores that the system lets this process run on."""
    if hasattr(os, "sched_getaffinity"):
        return sorted(os.sched_getaffinity(0))
    return list(range(os.cpu_count() or 1))


def usable_cores() -> int:
    """The threads that a solver should use by default: a core each, up to `CREWPAIR_CORES`."""
    allowed, given = len(allowed_cores()), os.environ.get(CORES_VARIABLE, "")
    return min(allowed, max(1, int(given))) if given.isdecimal() else allowed
