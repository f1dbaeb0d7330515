"""What a process has used, from /proc."""

import os
from contextlib import suppress
from pathlib import Path

TICK_SECONDS = 1 / os.sysconf("SC_CLK_TCK")
MEGABYTE = 1024 * 1024


def cpu_seconds(pid: int) -> float:
    """User and system time of a process and its children, living or reaped."""
    fields = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()
    total = sum(map(int, fields[11:15])) * TICK_SECONDS
    for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
        with suppress(FileNotFoundError, ProcessLookupError):
            total += cpu_seconds(int(child))
    return total


def peak_megabytes(pid: int) -> float:
    """The most that it has ever had resident."""
    status = dict(
        line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines()
    )
    return int(status["VmHWM"].split()[0]) * 1024 / MEGABYTE


def stolen_seconds() -> float:
    """Time that the hypervisor gave to others while this machine's cores wanted it."""
    return int(Path("/proc/stat").read_text().split()[8]) * TICK_SECONDS
