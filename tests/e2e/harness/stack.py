"""deploy/local/stack, from Python."""

import shlex
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from harness.project import ROOT, environment, run

STACK = ROOT / "deploy/local/stack"


class Stack:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def control(self, *words: str, status: int = 0) -> str:
        """Runs a command such as `kill kafka` or `pid postgres`, and returns its output."""
        settings = {"DORIA_STACK_DIR": str(self.folder)}
        return run(STACK, *words, settings=settings, status=status).stdout

    def variables(self) -> dict[str, str]:
        assignments = (shlex.split(line)[1] for line in self.control("env").splitlines())
        return dict(assignment.split("=", 1) for assignment in assignments)


@contextmanager
def private_stack(secure: bool = False) -> Iterator[Stack]:
    """A stack on free ports, destroyed afterwards."""
    # Not under pytest's folder or TMPDIR, which PostgreSQL's user may be unable to enter.
    stack = Stack(Path(tempfile.mkdtemp(prefix="doria-test-", dir="/var/tmp")))
    settings = {
        "DORIA_STACK_DIR": str(stack.folder),
        "DORIA_STACK_KAFKA_PORT": "free",
        "DORIA_STACK_POSTGRES_PORT": "free",
        "DORIA_STACK_SECURE": str(int(secure)),
    }
    try:
        # No time limit: the first start downloads Kafka.
        subprocess.run([STACK, "up"], env=environment(settings), check=True)
        yield stack
    finally:
        stack.control("destroy")
