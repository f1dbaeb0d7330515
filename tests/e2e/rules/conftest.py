from functools import partial

import pytest

from harness.fleet import new_fleet
from harness.gateway import Gateway
from harness.judging import judge_by_gateway, judge_by_replay


@pytest.fixture(scope="module")
def fleet_judge(servers, tmp_path_factory):
    with new_fleet(servers, tmp_path_factory.mktemp("judge"), partitions=2) as fleet:
        fleet.start("all")
        yield partial(judge_by_gateway, fleet, Gateway(fleet))


@pytest.fixture(params=["replay", "fleet"])
def judge(request, tmp_path):
    """judge(pack, messages, conditions=()) gives the evaluations, in the messages' order.

    A test runs twice: through `doria replay`, and through the gateway and the four stages.
    """
    if request.param == "replay":
        return partial(judge_by_replay, tmp_path)
    return request.getfixturevalue("fleet_judge")
