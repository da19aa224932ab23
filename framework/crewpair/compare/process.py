"""A worker process that can be stopped, and that cannot outlive the process which started it."""

import json
import os
import queue
import re
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import BufferedReader
from pathlib import Path
from typing import Any, cast

from crewpair.compare.core_shares import CoreShare
from crewpair.core.budget import Clock

WORKER = "from crewpair.compare.worker import main; main()"
# The guard's input closes when we die, however we die, and it then kills its process group. A
# thread in the worker could not: compiled code may hold the GIL, and may start other processes.
GUARD = "import os, signal; os.read(0, 1); os.killpg(0, signal.SIGKILL)"
OUTPUT_KEPT = 2000


def peak_memory(pid: int) -> float | None:
    """The most megabytes that a living process has held, where the system says (Linux)."""
    with suppress(OSError):
        if found := re.search(rb"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_bytes()):
            return round(int(found[1]) * 1024 / 1e6, 1)
    return None


class WorkerProcess:
    """A running worker: its messages, each with its time of arrival, and its last output."""

    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        self._process, self.clock = process, Clock()
        self.peak_memory_mb: float | None = None
        self._messages: queue.SimpleQueue[tuple[float, dict[str, Any]]] = queue.SimpleQueue()
        self._output = b""
        self._readers = [
            threading.Thread(target=reader, daemon=True)
            for reader in (self._read_messages, self._read_output)
        ]
        for reader in self._readers:
            reader.start()

    def receive(self, timeout: float) -> tuple[float, dict[str, Any]] | None:
        # A process that is killed cannot say how large it grew.
        if self._process.returncode is None:
            self.peak_memory_mb = peak_memory(self._process.pid) or self.peak_memory_mb
        try:
            return self._messages.get(timeout=timeout)
        except queue.Empty:
            return None

    def death(self) -> str | None:
        """How the process ended, once it has and nothing that it sent is left to receive."""
        code = self._process.poll()
        if code is None:
            return None
        # A process that the solver started may hold the pipe open, so do not wait for long.
        self._readers[0].join(timeout=2)
        if not self._messages.empty():
            return None
        if code >= 0:
            return f"exited with status {code}"
        hint = ", perhaps for lack of memory" if -code == signal.SIGKILL else ""
        return f"died of signal {-code} ({signal.strsignal(-code)}){hint}"

    def output(self) -> str:
        """Call it after the process is stopped."""
        self._readers[1].join(timeout=1)
        return self._output.decode(errors="replace")

    def _read_messages(self) -> None:
        with cast(BufferedReader, self._process.stdout) as pipe:
            for line in pipe:
                arrived = self.clock.seconds()
                # Python's start-up files can print before the worker has redirected its output.
                with suppress(ValueError):
                    if isinstance(message := json.loads(line), dict):
                        self._messages.put((arrived, message))

    def _read_output(self) -> None:
        with cast(BufferedReader, self._process.stderr) as pipe:
            while chunk := pipe.read1():
                self._output = (self._output + chunk)[-OUTPUT_KEPT:]


@contextmanager
def worker_process(job: bytes, cores: CoreShare | None = None) -> Iterator[WorkerProcess]:
    """Start a worker, and at the end kill it with everything that it started.

    It has a process group of its own, which also keeps a terminal's Ctrl-C away from the solver.
    """
    guard_command = [sys.executable, "-I", "-S", "-c", GUARD]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    if cores:
        environment |= cores.environment()
    with (
        subprocess.Popen(guard_command, stdin=subprocess.PIPE, process_group=0) as guard,
        tempfile.TemporaryFile() as parcel,
    ):
        parcel.write(job)
        parcel.seek(0)
        process = subprocess.Popen(
            [sys.executable, "-P", "-u", "-c", WORKER],
            stdin=parcel,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=environment,
            process_group=guard.pid,
        )
        try:
            if cores:
                cores.confine(process.pid)
            yield WorkerProcess(process)
        finally:
            # macOS refuses to signal a group whose members have all died.
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(guard.pid, signal.SIGKILL)
            process.kill()
            process.wait()
