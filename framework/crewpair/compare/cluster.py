"""Running jobs on a Dask cluster. All that a run needs travels with it, and its row comes back."""

import logging
import pickle
import queue
import secrets
import threading
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from crewpair.compare.core_shares import share_of
from crewpair.compare.job import Job, Jobs
from crewpair.compare.rows import Ending
from crewpair.compare.supervisor import supervise
from crewpair.core.errors import CrewpairError, InputError

CONNECT_SECONDS = 10
POLL_SECONDS = 1
# Discovery redirects standard output, which a worker's threads share.
_DISCOVERING = threading.Lock()


def run_on_cluster(
    jobs: Jobs,
    address: str,
    at_once: int | None,
    keep: Callable[[str, Ending], None],
    note: Callable[[str], None],
) -> None:
    """Dask gives the run of a worker that dies to another worker."""
    with _quiet_client(), _connect(address) as client:
        try:
            if not client.nthreads():
                note(f"Waiting for workers. Start them with `dask worker {address}`.")
            _run_all(client, jobs, at_once, keep)
        except CrewpairError:
            raise
        except Exception as error:
            cause = str(error).partition("\n")[0].rstrip(".")
            raise CrewpairError(
                f"The cluster at {address} failed: {type(error).__name__}: {cause}. Check that it "
                "is up and has the same packages as this machine, and run the same command again."
            ) from error


@contextmanager
def _quiet_client() -> Iterator[None]:
    """Dask logs a traceback when it loses its scheduler, which our own error explains."""
    log = logging.getLogger("distributed.client")

    def has_no_traceback(record: logging.LogRecord) -> bool:
        return not record.exc_info

    log.addFilter(has_no_traceback)
    try:
        yield
    finally:
        log.removeFilter(has_no_traceback)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            "A cluster needs Dask. Install crewpair's `cluster` extra, "
            "or run: pip install 'dask[distributed]'"
        ) from error
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at '{address}': {error}. "
            "Give the address that `dask scheduler` prints."
        ) from error


def _run_all(
    client: Any, jobs: Jobs, at_once: int | None, keep: Callable[[str, Ending], None]
) -> None:
    from distributed import KilledWorker

    waiting = deque(jobs)
    running: dict[Any, str] = {}
    # Dask's own `wait` needs a default client, which would take over a notebook's other work.
    ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
    while waiting or running:
        # Only what can start now is sent, so that the scheduler never holds every problem.
        threads = _threads_by_host(client)
        room = at_once or max(1, threads.total())
        sharers = {host: min(count, room, len(jobs)) for host, count in threads.items()}
        while waiting and len(running) < room:
            key = waiting.popleft()
            name = f"crewpair-{secrets.token_hex(16)}"
            future = client.submit(_task, jobs[key]().pack(), name, sharers, key=name)
            running[future] = key
            future.add_done_callback(ended.put)
        try:
            future = ended.get(timeout=POLL_SECONDS)
        except queue.Empty:
            continue
        try:
            ending = future.result()
        except KilledWorker:
            ending = Ending("crashed", "Each cluster worker that tried this run died.")
        keep(running.pop(future), ending)
        future.release()


def _threads_by_host(client: Any) -> Counter[str]:
    """The runs that each machine can have at once, in all of its workers."""
    from distributed.comm import get_address_host

    threads: Counter[str] = Counter()
    for address, count in client.nthreads().items():
        threads[get_address_host(address)] += count
    return threads


def _task(parcel: bytes, name: str, sharers: Mapping[str, int]) -> Ending:
    from distributed import get_worker
    from distributed.comm import get_address_host

    worker = get_worker()
    tasks = worker.state.tasks
    cores = share_of(sharers.get(get_address_host(worker.address), worker.state.nthreads))

    def abandoned() -> bool:
        """Dask cannot stop a running task; when the client has gone, it only marks it."""
        return name not in tasks or tasks[name].state == "cancelled"

    job: Job = pickle.loads(parcel)
    with _DISCOVERING:
        registry = job.plugins.registry()
    return supervise(job, registry, abandoned, cores)
