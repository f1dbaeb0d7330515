"""What `make up` and `make down` run."""

import shutil
import tempfile
from pathlib import Path

from harness.gateway import Client
from harness.project import DORIA, ROOT, run

TRIAL = ROOT / "deploy/trial"


def test_up_is_repeatable_and_down_stops_what_it_started():
    # Under root, PostgreSQL's own user could not reach pytest's folders.
    folder = Path(tempfile.mkdtemp(prefix="doria-trial-", dir="/var/tmp"))
    settings = {"DORIA_TRIAL_DIR": str(folder), "DORIA_TRIAL_PORT": "0"}

    def processes():
        return sorted(path.read_text().split()[0] for path in folder.glob("*.pid"))

    try:
        address = run(TRIAL, "up", DORIA, settings=settings).stdout.strip()
        started = processes()
        assert len(started) == 3
        client = Client(address.removesuffix("/console"))
        assert "<title>Doria" in client.call("GET", "/console").text
        assert client.get("/v1/evaluations")["data"]
        assert run(TRIAL, "up", DORIA, settings=settings).stdout.strip() == address
        assert processes() == started
    finally:
        run(TRIAL, "down", settings=settings)
        stack = {"DORIA_STACK_DIR": str(folder / "stack")}
        status = run(ROOT / "deploy/local/stack", "status", settings=stack, status=None)
        shutil.rmtree(folder)
    assert status.returncode == 1
    states = run("ps", "-o", "stat=", "-p", ",".join(started), status=None).stdout.split()
    assert all(state.startswith("Z") for state in states)
