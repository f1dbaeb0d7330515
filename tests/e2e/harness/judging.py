"""Two ways to have messages judged, each after the verdict on the one before."""

import subprocess
import uuid
from collections.abc import Sequence
from pathlib import Path

from harness.builders import write_json
from harness.fleet import Fleet
from harness.gateway import Client
from harness.packs import Pack
from harness.project import DORIA, Json, format_lines, parse_lines, run


def run_replay(
    config: Path, messages: list[Json], *flags: object, status: int | None = 0
) -> subprocess.CompletedProcess[str]:
    command = (DORIA, "replay", "--config", config, "--format=json", *flags, "-")
    return run(*command, stdin=format_lines(messages), status=status)


def judge_by_replay(
    folder: Path, pack: Pack, messages: list[Json], conditions: Sequence[Json] = ()
) -> list[Json]:
    config = pack.write(folder / uuid.uuid4().hex)
    file = write_json(folder / "conditions.json", list(conditions))
    return parse_lines(run_replay(config, messages, "--conditions", file).stdout)


def judge_by_gateway(
    fleet: Fleet, gateway: Client, pack: Pack, messages: list[Json], conditions: Sequence[Json] = ()
) -> list[Json]:
    """Each call is a new tenant, so that one fleet serves many."""
    tenant = uuid.uuid4().hex
    # Some packs are broken on purpose.
    fleet.doria("config", "apply", "--force", pack.write(fleet.folder / tenant, tenant))
    if conditions:
        file = write_json(fleet.folder / "conditions.json", list(conditions))
        fleet.doria("conditions", "add", "--tenant", tenant, file)
    replies = [gateway.submit(message, wait="30s", tenantId=tenant) for message in messages]
    return [reply["evaluation"] for reply in replies if "evaluation" in reply]
