"""Faults for a fleet under load. Each is struck while payments flow, and mended afterwards."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from harness.fleet import ROLES, Fleet, new_fleet
from harness.load import Load
from harness.processes import peak_megabytes
from harness.project import ROOT, Json
from harness.stack import Stack, private_stack
from harness.worker import Worker

CONFIG = ROOT / "tests/simulation/maps/before"
PARTITIONS = 6
WORKERS_PER_ROLE = 2
ACCOUNTS = 20_000


class Chaos:
    def __init__(self, stack: Stack, fleet: Fleet, rate: int, seed: int) -> None:
        self.stack = stack
        self.fleet = fleet
        self.rate = rate
        self.load = Load(fleet, "--untidy", "--ordered", "--accounts", ACCOUNTS, "--seed", seed)
        self.peaks = dict.fromkeys(ROLES, 0.0)
        self.slowest_stop_seconds = 0.0

    def during(self, seconds: float, fault: Callable[[], object], *flags: str) -> float:
        """Returns the longest that any payment waited for its verdict, in seconds."""
        self.scale(WORKERS_PER_ROLE)
        before = self.evaluated()
        with self.load.driving(self.rate, seconds, *flags) as timings:
            self.fleet.wait_until(lambda: self.evaluated() > before + self.rate, "a second's flow")
            fault()
        worst_ms: float = timings["evaluations"]["max"]
        return worst_ms / 1000

    def audit(self) -> Json:
        self.stop(*self.running(*ROLES))
        result = self.load.audit(CONFIG)
        result["faults"]["unstored"] = result["evaluations"] - self.evaluated()
        return result

    def evaluated(self) -> int:
        count: int = self.fleet.sql("SELECT count(*) FROM evaluations")[0]["count"]
        return count

    def running(self, *roles: str) -> list[Worker]:
        workers = [each for each in self.fleet.workers if each.should_run and each.role in roles]
        for each in workers:
            each.check_alive()
            self.peaks[each.role] = max(self.peaks[each.role], peak_megabytes(each.process.pid))
        return workers

    def stop(self, *workers: Worker) -> None:
        if workers:
            started = time.monotonic()
            self.fleet.stop(*workers)
            self.slowest_stop_seconds = max(self.slowest_stop_seconds, time.monotonic() - started)

    def scale(self, count: int) -> None:
        self.stop(*(each for role in ROLES for each in self.running(role)[count:]))
        if missing := [role for role in ROLES for _ in range(count - len(self.running(role)))]:
            self.fleet.start(*missing)

    def kill(self, *roles: str) -> None:
        for role in roles:
            self.running(role)[0].kill()

    def freeze(self, *roles: str) -> None:
        """Until the group has given the frozen workers' partitions to the others."""
        pairs = [self.running(role) for role in roles]
        assignments = [len(other.events("assigned")) for _, other in pairs]
        for frozen, _ in pairs:
            frozen.process.send_signal(signal.SIGSTOP)
        for (_, other), before in zip(pairs, assignments, strict=True):
            self.await_assignment(other, before)
        for frozen, _ in pairs:
            frozen.process.send_signal(signal.SIGCONT)

    def await_assignment(self, worker: Worker, before: int) -> None:
        self.fleet.wait_until(lambda: len(worker.events("assigned")) > before, "a rebalance")

    def rescale(self) -> None:
        for count in (1, 3, 1):
            self.scale(count)
            self.await_flow()

    def await_flow(self) -> None:
        before = self.evaluated()
        self.fleet.wait_until(lambda: self.evaluated() > before, "flow")

    def bounce(self, how: str, server: str) -> None:
        self.stack.control(how, server)
        self.stack.control("start", server)

    def withdraw(self, role: str, seconds: float) -> None:
        for worker in self.running(role):
            worker.kill()
        time.sleep(seconds)  # The length of the absence is the fault itself.
        self.scale(WORKERS_PER_ROLE)


@contextmanager
def new_chaos(folder: Path, rate: int, seed: int) -> Iterator[Chaos]:
    """On a stack of its own, since it will be broken."""
    with private_stack() as stack, new_fleet(stack.variables(), folder, PARTITIONS) as fleet:
        fleet.doria("config", "apply", CONFIG)
        yield Chaos(stack, fleet, rate, seed)
