"""The verdicts of a fleet under strain, to set beside those of `doria replay`."""

import json
import os
import subprocess
from pathlib import Path

from harness.fleet import Fleet
from harness.project import DORIA, environment
from harness.verdicts import essence

PAYMENTS = int(os.environ.get("DORIA_TEST_PAYMENTS", "400"))


def verdicts_from(fleet: Fleet, *words: str | Path) -> list[int]:
    """Hashed line by line: with many typologies, an evaluation is tens of kilobytes of JSON."""
    command = [DORIA, *words, "--format=json"]
    with subprocess.Popen(command, env=environment(fleet.settings), stdout=subprocess.PIPE) as run:
        assert run.stdout
        verdicts = map(json.loads, run.stdout)
        hashes = sorted(hash(repr((essence(each), each["caveats"]))) for each in verdicts)
    assert run.returncode == 0
    return hashes


def replayed_and_strained(fleet: Fleet, config: Path, *flags: str) -> tuple[list[int], list[int]]:
    """Simulated traffic through replay, and through a fleet with a tiny cache and a crash."""
    lines = fleet.doria("simulate", "all", "--count", PAYMENTS, *flags).stdout.splitlines(
        keepends=True
    )
    payments = fleet.folder / "payments.jsonl"
    payments.write_text("".join(lines))
    replayed = verdicts_from(fleet, "replay", "--config", config, payments)
    assert len(replayed) >= PAYMENTS * 0.9

    def evaluated() -> int:
        return int(fleet.sql("SELECT count(*) FROM evaluations")[0]["count"])

    fleet.settings["DORIA_CACHE_SIZE"] = "64KB"
    fleet.doria("config", "apply", config)
    victim, *_ = fleet.start("rules", "rules", "ingest", "typology", "tadp")
    fleet.doria("send", "-", stdin="".join(lines[: len(lines) // 2]))
    fleet.wait_until(lambda: evaluated() > PAYMENTS // 4, "half-way", 300)
    victim.kill()
    fleet.spawn("rules")
    fleet.doria("send", "-", stdin="".join(lines[len(lines) // 2 :]))
    fleet.wait_until(lambda: evaluated() == len(replayed), "every verdict", 300)
    fleet.stop()
    return replayed, verdicts_from(fleet, "tail", "evaluations", "--from-start", "--until-idle=1")
