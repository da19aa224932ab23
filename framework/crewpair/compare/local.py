"""Running jobs on this machine."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed

from crewpair.compare.core_shares import CoreShare, separate_shares
from crewpair.compare.job import Jobs
from crewpair.compare.rows import Ending
from crewpair.compare.supervisor import supervise
from crewpair.core.registry import Registry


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
