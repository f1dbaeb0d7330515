"""A fleet on a real stack, with a meter on every process."""

import os
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from harness.fleet import ROLES, Fleet, new_fleet
from harness.load import Load
from harness.processes import cpu_seconds, peak_megabytes, stolen_seconds
from harness.project import Json
from harness.stack import Stack

SERVERS = ("kafka", "postgres")


@dataclass
class Rig:
    stack: Stack
    fleet: Fleet
    load: Load
    config: Path

    def processes(self) -> dict[str, int]:
        numbers: Counter[str] = Counter()
        named = {}
        for worker in self.fleet.workers:
            numbers[worker.role] += 1
            suffix = f" {numbers[worker.role]}" if numbers[worker.role] > 1 else ""
            named[worker.role + suffix] = worker.process.pid
        return named | {server: int(self.stack.control("pid", server)) for server in SERVERS}

    def cpu_during(self, work: Callable[[], object]) -> dict[str, float]:
        """Seconds of CPU by process."""
        processes = self.processes()
        before = {name: cpu_seconds(pid) for name, pid in processes.items()}
        work()
        return {name: cpu_seconds(pid) - before[name] for name, pid in processes.items()}

    def drive(self, rate: int, seconds: float) -> Json:
        """The rate is that of evaluations read back committed, from first sent to last read."""
        timings: Json = {}
        bytes_before = self.bytes_stored()
        started, stolen = time.monotonic(), stolen_seconds()
        cpu = self.cpu_during(lambda: timings.update(self.load.drive(rate, seconds)))
        core_seconds = (time.monotonic() - started) * (os.cpu_count() or 1)
        payments = timings["evaluations"]["count"]
        return {
            "offered": rate,
            "payments": payments,
            "rate": payments / timings["evaluations"]["seconds"],
            "stolenPercent": 100 * (stolen_seconds() - stolen) / core_seconds,
            "cpuMsPerPayment": per_payment_ms(cpu, payments),
            "peakMegabytes": {
                name: peak_megabytes(pid)
                for name, pid in self.processes().items()
                if name not in SERVERS
            },
            "bytesPerPayment": {
                name: (size - bytes_before[name]) / payments
                for name, size in self.bytes_stored().items()
            },
            "latencyMs": {
                topic: {key: measured.get(key) for key in ("p50", "p99", "p999")}
                for topic, measured in timings.items()
            },
        }

    def floor(self, rate: int, seconds: float) -> Json:
        cpu = self.cpu_during(lambda: self.load.floor(rate, seconds))
        payments = int(rate * seconds)
        return {
            "offered": rate,
            "payments": payments,
            "cpuMsPerPayment": per_payment_ms(cpu, payments),
        }

    def idle(self, seconds: float) -> Json:
        cpu = self.cpu_during(lambda: time.sleep(seconds))
        return {"idlePercentOfCore": {name: 100 * used / seconds for name, used in cpu.items()}}

    def bytes_stored(self) -> dict[str, int]:
        logs = self.stack.folder.glob(f"kafka/{self.fleet.namespace}.*/*.log")
        tables = self.fleet.sql(
            "SELECT sum(pg_total_relation_size(oid)) AS size FROM pg_class"
            " WHERE relnamespace = current_schema()::regnamespace AND relkind = 'r'"
        )
        return {
            "kafka": sum(log.stat().st_size for log in logs),
            "postgres": int(tables[0]["size"]),
        }

    def audit(self) -> Json:
        """Counts of what differs from a replay, or is not both stored and published."""
        self.fleet.stop()
        faults: Json = self.load.audit(self.config)["faults"]
        stored = self.fleet.sql("SELECT count(*) FROM evaluations")[0]["count"]
        return faults | {"unstored": self.load.sent - stored}


def per_payment_ms(cpu: dict[str, float], payments: int) -> dict[str, float]:
    return {
        name: 1000 * used / payments for name, used in (cpu | {"total": sum(cpu.values())}).items()
    }


@contextmanager
def new_rig(
    stack: Stack,
    logs: Path,
    config: Path,
    *load_flags: object,
    workers: int = 1,
    partitions: int = 6,
    settings: dict[str, str] | None = None,
) -> Iterator[Rig]:
    with new_fleet(stack.variables(), logs, partitions) as fleet:
        fleet.settings.update(settings or {})
        fleet.doria("config", "apply", config)
        # What earlier runs left dirty would otherwise be written at this one's expense.
        fleet.sql("CHECKPOINT")
        if workers > 0:
            fleet.start(*ROLES * workers)
        yield Rig(stack, fleet, Load(fleet, *load_flags), config)
