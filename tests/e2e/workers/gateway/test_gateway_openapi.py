"""The gateway against the OpenAPI document that it serves."""

import os
import sys
from pathlib import Path

from harness.builders import transfer
from harness.gateway import Gateway
from harness.project import run

EXAMPLES = os.environ.get("DORIA_TEST_OPENAPI_EXAMPLES", "4")
# Not not_a_server_error: a 500 is Tazama's answer to a senseless condition. Any other is
# undocumented, and so fails the first of these.
CHECKS = (
    "status_code_conformance,content_type_conformance,response_headers_conformance,"
    "response_schema_conformance,use_after_free,ensure_resource_availability"
)


def test_answers_conform_to_the_document(running, tmp_path, monkeypatch):
    gateway = Gateway(running, "--report-wait=20ms")
    for number in range(5):
        gateway.judge(transfer(number))
    monkeypatch.chdir(tmp_path)
    run(
        Path(sys.executable).with_name("schemathesis"),
        "run",
        f"{gateway.address}/openapi.json",
        f"--checks={CHECKS}",
        f"--max-examples={EXAMPLES}",
        "--phases=examples,fuzzing",
        "--seed=1",
        "--suppress-health-check=all",
    )
    assert not gateway.worker.events("database_failed")
