"""Runs a command within a time limit, and measures its time and memory."""

import os
import signal
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil

SAMPLE_SECONDS = 0.05
# Reading all of a long log would grow this process, and so the peak of every later child.
TAIL_BYTES = 1 << 16


@dataclass(frozen=True)
class Measurement:
    output: str
    seconds: float
    cpu_seconds: float
    megabytes: float


def measure(command: list[str], limit: float) -> Measurement:
    """The memory is that of all processes together, sampled, or the peak of the largest if more."""
    samples, is_over = [0], threading.Event()
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        started = time.monotonic()
        child = subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log, process_group=0
        )

        def watch() -> None:
            while not is_over.wait(SAMPLE_SECONDS) and time.monotonic() < started + limit:
                samples.append(bytes_in_use(child.pid))
            with suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)

        watcher = threading.Thread(target=watch)
        watcher.start()
        try:
            # The child is reaped only after the watcher is done, so that its id stays its own.
            os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOWAIT)
            seconds = time.monotonic() - started
        finally:
            is_over.set()
            watcher.join()
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
        log.seek(max(0, os.fstat(log.fileno()).st_size - TAIL_BYTES))
        output = log.read().decode(errors="replace")
    megabytes = max(*samples, usage.ru_maxrss * 1024) / 1e6
    return Measurement(output, seconds, usage.ru_utime + usage.ru_stime, megabytes)


def bytes_in_use(root: int) -> int:
    """A page that several of the processes share counts once."""
    total = 0
    with suppress(psutil.Error):
        parent = psutil.Process(root)
        for process in [parent, *parent.children(recursive=True)]:
            with suppress(psutil.Error):
                total += process.memory_full_info().pss
    return total
