import os

import pytest

from harness.builders import velocity_pack
from harness.fleet import new_fleet
from harness.stack import private_stack


@pytest.fixture(scope="session")
def servers():
    """Where Kafka and PostgreSQL are. Other tests share them: to break one, start a stack."""
    if os.environ.get("DORIA_TEST_STACK") == "existing":
        yield {name: os.environ[name] for name in ("DORIA_BROKERS", "DORIA_DATABASE_URL")}
    else:
        with private_stack() as stack:
            yield stack.variables()


@pytest.fixture
def fleet(servers, tmp_path):
    with new_fleet(servers, tmp_path) as fleet:
        yield fleet


@pytest.fixture
def running(fleet, tmp_path):
    """The four workers, alerting on a debtor's third transfer and blocking the fifth."""
    fleet.doria("config", "apply", velocity_pack(tmp_path))
    fleet.start()
    return fleet
