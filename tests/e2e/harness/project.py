"""Where things are, and how to run the binary."""

import json
import os
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[3]
DORIA = Path(os.environ.get("DORIA_TEST_BINARY", ROOT / "build/doria")).resolve()
STARTER_PACK = ROOT / "rules/packs/starter"
# Tazama's configurations and the conformance cases, which are not part of the repository.
REFERENCE = Path(named).resolve() if (named := os.environ.get("DORIA_TEST_REFERENCE")) else None

COMMAND_LIMIT_SECONDS = 120
# By default a sanitizer exits with 1, which would pass for "input rejected".
SANITIZER_OPTIONS = {"ASAN_OPTIONS": "exitcode=70", "UBSAN_OPTIONS": "exitcode=70"}

Json = dict[str, Any]
Settings = Mapping[str, str]


def environment(settings: Settings | None = None) -> dict[str, str]:
    """The caller's environment, with `settings` in place of its own DORIA_* variables."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("DORIA_")}
    return {**SANITIZER_OPTIONS, **kept, **(settings or {})}


def run(
    *command: object, settings: Settings | None = None, stdin: str = "", status: int | None = 0
) -> subprocess.CompletedProcess[str]:
    """Runs a command to its end and requires the exit `status`, unless that is None."""
    words = [str(word) for word in command]
    result = subprocess.run(
        words,
        env=environment(settings),
        input=stdin,
        capture_output=True,
        text=True,
        timeout=COMMAND_LIMIT_SECONDS,
    )
    assert status in (None, result.returncode), (
        f"{' '.join(words)} exited with {result.returncode}, not {status}:\n"
        f"{result.stdout[-2000:]}{result.stderr[-4000:]}"
    )
    return result


def parse_lines(text: str) -> list[Json]:
    return [json.loads(line) for line in text.split("\n") if line]


def format_lines(documents: list[Json]) -> str:
    return "".join(json.dumps(document) + "\n" for document in documents)
