import json
import signal
import subprocess
from pathlib import Path

from harness.project import DORIA, Json, Settings, environment
from harness.waiting import WAIT_LIMIT_SECONDS


class Worker:
    """One `doria worker` process, with its output in a file."""

    def __init__(
        self, role: str, flags: list[str], settings: Settings, log: Path, binary: Path = DORIA
    ) -> None:
        self.role = role
        self.log = log
        self.should_run = True
        with log.open("wb") as output:
            self.process = subprocess.Popen(
                [str(binary), "worker", role, *flags],
                env=environment(settings),
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
            )

    def events(self, name: str) -> list[Json]:
        whole_lines = self.log.read_text().split("\n")[:-1]
        entries = (json.loads(line) for line in whole_lines if line.startswith("{"))
        return [entry for entry in entries if entry["event"] == name]

    def check_alive(self) -> None:
        assert not self.should_run or self.process.poll() is None, self._obituary()

    def ask_to_stop(self) -> None:
        self.should_run = False
        self.process.send_signal(signal.SIGCONT)
        self.process.terminate()

    def check_clean_exit(self) -> None:
        assert self.process.wait(WAIT_LIMIT_SECONDS) == 0, self._obituary()

    def kill(self) -> None:
        self.should_run = False
        self.process.kill()
        self.process.wait()

    def _obituary(self) -> str:
        ending = self.log.read_text()[-4000:]
        return f"{self.log} ended with status {self.process.returncode}:\n{ending}"
