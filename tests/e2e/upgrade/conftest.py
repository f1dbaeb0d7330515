import os
import subprocess
from pathlib import Path

import pytest

from harness.fleet import new_fleet
from harness.upgrading import apply_counting_pack


@pytest.fixture(scope="session")
def first_release():
    """The binary of release 0.1.0."""
    build = [Path(__file__).with_name("build-release"), "0.1.0"]
    path = os.environ.get("DORIA_TEST_RELEASE_0_1_0") or (
        subprocess.run(build, stdout=subprocess.PIPE, text=True, check=True).stdout.strip()
    )
    if not path:
        reason = "this clone lacks the commit of release 0.1.0: run `git fetch --unshallow`"
        assert not os.environ.get("DORIA_TEST_REQUIRE_RELEASES"), reason
        pytest.skip(reason)
    return Path(path)


@pytest.fixture
def old_fleet(servers, tmp_path, first_release):
    """Set up and configured by release 0.1.0, with no worker yet."""
    with new_fleet(servers, tmp_path, binary=first_release) as fleet:
        apply_counting_pack(fleet)
        yield fleet
