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
    """The memory is that of all processes together, sampled, or the peak of the largest if more.

    The CPU time is what the kernel reports, or the sum of the samples if that is more: the kernel
    leaves out a process that its parent has not waited for.
    """
    samples, is_over = [0], threading.Event()
    cpu_seconds: dict[int, float] = {}
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        started = time.monotonic()
        child = subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log, process_group=0
        )

        def watch() -> None:
            while not is_over.wait(SAMPLE_SECONDS) and time.monotonic() < started + limit:
                samples.append(sample(child.pid, cpu_seconds))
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
    cpu = max(usage.ru_utime + usage.ru_stime, sum(cpu_seconds.values()))
    return Measurement(output, seconds, cpu, megabytes)


def sample(root: int, cpu_seconds: dict[int, float]) -> int:
    """Notes the CPU time of each process, and gives the bytes in use. A shared page counts once."""
    total = 0
    with suppress(psutil.Error):
        parent = psutil.Process(root)
        for process in [parent, *parent.children(recursive=True)]:
            with suppress(psutil.Error):
                times = process.cpu_times()
                cpu_seconds[process.pid] = times.user + times.system
                total += process.memory_full_info().pss
    return total
