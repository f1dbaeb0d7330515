"""Runs a tutorial's page: its `sh` blocks in order, in one Bash session, as a reader would.

Every command of a block must succeed. A `text` block after it is all that it must print, on both
streams together, and a line of `...` there stands for any lines. A comment on the line before a
block changes how it is run:

    <!-- test: skip -->     It builds or installs, so it is not run.
    <!-- test: repeat -->   It may be too early, and is safe to run again until it is right.

Only what tests cannot share differs from a reader's run: the servers are already up, and the
namespace and the gateway's port are the test's own.
"""

import os
import re
import shlex
import signal
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from harness.project import COMMAND_LIMIT_SECONDS, DORIA, ROOT, Settings, environment
from harness.waiting import WAIT_LIMIT_SECONDS, wait_until

BLOCK = re.compile(r"^(?:<!-- test: ([^\n]*) -->\n)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
DEFAULT_TOPIC = re.compile(r"\bdoria(?=\.[a-z])")
DEFAULT_GATEWAY = "127.0.0.1:3000"
GATEWAY_IN_LOG = re.compile(r"the gateway is at http://(127\.0\.0\.1:\d+)\"")

# Stands in for deploy/local/stack, and takes its commands only in the order that works.
STACK = """#!/bin/sh
case $* in
up) touch {marker} ;;
env) test -e {marker} && echo {exports} ;;
destroy) rm {marker} ;;
*) exit 2 ;;
esac
"""

# Without `set -e`, which would end the session, and with it a step that is to be repeated.
PRELUDE = "set -o nounset -o pipefail; trap 'step_status=$?' ERR"


@dataclass
class Step:
    place: str
    commands: str
    mode: str | None
    shown: str | None = None


def read_steps(page: Path) -> list[Step]:
    text = page.read_text()
    steps: list[Step] = []
    blocks = list(BLOCK.finditer(text))
    for block in blocks:
        mode, language, content = block.groups()
        line = text.count("\n", 0, block.start(3))
        place = f"{page.name}:{line}"
        assert mode in (None, "skip", "repeat"), f"{place}: unknown comment {mode}"
        if language == "sh":
            steps.append(Step(place, content, mode))
        else:
            follows_commands = steps and steps[-1].shown is None and steps[-1].mode != "skip"
            assert language == "text", f"{place}: a block must be sh or text"
            assert follows_commands, f"{place}: no command prints this"
            steps[-1].shown = content
    assert text.count("```") == 2 * len(blocks), f"{page.name} has a block that would not be run"
    return [step for step in steps if step.mode != "skip"]


def matches(shown: str, printed: str) -> bool:
    pattern = "".join(
        r"(?:.*\n)*" if line == "..." else re.escape(line) + r" *\n" for line in shown.splitlines()
    )
    return re.fullmatch(pattern, printed) is not None


class Session:
    """A Bash process in a stand-in for the repository, with all that it starts."""

    def __init__(self, folder: Path, settings: Settings) -> None:
        self.folder = folder
        self.namespace = settings["DORIA_NAMESPACE"]
        self.stack_marker = folder / "stack-is-up"
        self.runs = 0
        own = {
            "DORIA_NAMESPACE": self.namespace,
            "DORIA_HTTP_LISTEN": "127.0.0.1:0",
            "TMPDIR": str(folder),
            "no_proxy": "127.0.0.1",
        }
        self.shell = subprocess.Popen(
            ["bash"],
            cwd=self._make_repository(settings),
            env=environment(own),
            stdin=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        self._type(PRELUDE)

    def follow(self, step: Step, patience: float) -> None:
        fault: str | None = None

        def is_right() -> bool:
            nonlocal fault
            fault = self._fault_of(step)
            return fault is None or step.mode != "repeat"

        with suppress(TimeoutError):
            wait_until(is_right, step.place, patience)
        assert fault is None, f"{step.place} {fault}\nThe logs are under {self.folder}"

    def check_cleaned_up(self) -> None:
        assert self.shell.stdin
        self.shell.stdin.close()
        self.shell.wait(WAIT_LIMIT_SECONDS)
        assert not self._signal_all(0), "the page leaves a process running"
        assert not self.stack_marker.exists(), "the page leaves its servers running"

    def kill(self) -> None:
        self._signal_all(signal.SIGKILL)
        self.shell.wait()

    def _make_repository(self, settings: Settings) -> Path:
        root = self.folder / "repository"
        (root / "build").mkdir(parents=True)
        (root / "build/doria").symlink_to(DORIA)
        for name in ("examples", "rules"):
            (root / name).symlink_to(ROOT / name)
        exports = "export " + shlex.join(f"{name}={value}" for name, value in settings.items())
        marker = shlex.quote(str(self.stack_marker))
        stack = root / "deploy/local/stack"
        stack.parent.mkdir(parents=True)
        stack.write_text(STACK.format(marker=marker, exports=shlex.quote(exports)))
        stack.chmod(0o755)
        return root

    def _fault_of(self, step: Step) -> str | None:
        try:
            status, printed = self._run(step.commands)
        except TimeoutError as error:
            raise AssertionError(f"{step.place}: {error}") from None
        if status != 0:
            return f"failed with status {status}:\n{printed}"
        if step.shown is not None and not matches(step.shown, printed):
            return f"shows:\n{step.shown}but prints:\n{printed}"
        return None

    def _run(self, commands: str) -> tuple[int, str]:
        commands = DEFAULT_TOPIC.sub(self.namespace, commands)
        if DEFAULT_GATEWAY in commands:
            commands = commands.replace(DEFAULT_GATEWAY, self._gateway())
        self.runs += 1
        files = [self.folder / f"step-{self.runs}.{kind}" for kind in ("sh", "out", "status")]
        script, output, status = files
        script.write_text(commands)
        line = "step_status=0; source {} </dev/null >{} 2>&1; echo $step_status >{}"
        self._type(line.format(*(shlex.quote(str(file)) for file in files)))

        def has_ended() -> bool:
            assert self.shell.poll() is None, f"the shell exited:\n{output.read_text()}"
            return status.exists() and status.read_text().endswith("\n")

        wait_until(has_ended, f"{script} to end", COMMAND_LIMIT_SECONDS)
        return int(status.read_text()), output.read_text().replace(self.namespace, "doria")

    def _gateway(self) -> str:
        def addresses() -> list[str]:
            return GATEWAY_IN_LOG.findall("".join(map(Path.read_text, self.folder.glob("*/*.log"))))

        wait_until(addresses, "a gateway to log its address")
        return addresses()[0]

    def _type(self, line: str) -> None:
        print(line, file=self.shell.stdin, flush=True)

    def _signal_all(self, number: int) -> bool:
        """Returns whether the session still had a process."""
        try:
            os.killpg(self.shell.pid, number)
        except ProcessLookupError:
            return False
        return True


@contextmanager
def new_session(folder: Path, settings: Settings) -> Iterator[Session]:
    session = Session(folder, settings)
    try:
        yield session
        session.check_cleaned_up()
    finally:
        session.kill()


def run_page(
    page: Path, folder: Path, settings: Settings, patience: float = WAIT_LIMIT_SECONDS
) -> None:
    """`settings` name the servers and the namespace. A step is repeated for `patience` seconds."""
    steps = read_steps(page)
    assert steps, f"{page.name} has no commands"
    with new_session(folder, settings) as session:
        for step in steps:
            session.follow(step, patience)
