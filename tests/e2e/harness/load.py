"""tests/load, from Python: open-loop payments into a fleet, and an audit of what came out."""

import json
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from harness.fleet import Fleet
from harness.project import DORIA, Json, environment

LOAD = DORIA.parent / "tests/load"


class Load:
    """One stream of payments, sent in any number of stretches."""

    def __init__(self, fleet: Fleet, *flags: object) -> None:
        self.fleet = fleet
        self.flags = flags
        self.sent = 0

    @contextmanager
    def driving(self, rate: int, seconds: float, *flags: str) -> Iterator[Json]:
        """Sends during the block, then waits for every verdict and fills in the timings."""
        count = int(rate * seconds)
        words = ("drive", "--first", self.sent, "--count", count, "--rate", rate, *flags)
        timings: Json = {}
        with self._running(*words, stderr=subprocess.PIPE) as process:
            assert process.stderr is not None
            assert (line := process.stderr.readline()) == "started\n", line
            yield timings
            timings.update(self._result(process))
        self.sent += count
        assert timings["evaluations"]["count"] == count, f"the flow stopped: {timings}"

    def drive(self, rate: int, seconds: float, *flags: str) -> Json:
        with self.driving(rate, seconds, *flags) as timings:
            pass
        return timings

    def floor(self, rate: int, seconds: float) -> None:
        with self._running("floor", "--count", int(rate * seconds), "--rate", rate) as process:
            self._result(process)

    def audit(self, config: Path) -> Json:
        """Compares all that was published with a replay of all that was sent."""
        with self._running("audit", "--count", self.sent, "--config", config) as process:
            return self._result(process)

    @contextmanager
    def _running(
        self, *words: object, stderr: int | None = None
    ) -> Iterator[subprocess.Popen[str]]:
        with subprocess.Popen(
            [str(word) for word in (LOAD, *words, *self.flags)],
            env=environment(self.fleet.settings),
            stdout=subprocess.PIPE,
            stderr=stderr,
            text=True,
        ) as process:
            try:
                yield process
            finally:
                process.kill()

    def _result(self, process: subprocess.Popen[str]) -> Json:
        output, complaints = process.communicate()
        assert process.returncode == 0, complaints
        for worker in self.fleet.workers:
            worker.check_alive()
        result: Json = json.loads(output)
        return result
