"""Faults that were found in real use, through `replay` and through the fleet."""

import json
import sys
from itertools import pairwise

import pytest

from harness.builders import write_json
from harness.fleet import new_fleet
from harness.project import DORIA, REFERENCE, parse_lines, run
from harness.verdicts import essence

CASES = sorted((REFERENCE / "field/cases").glob("*")) if REFERENCE else []


def description(case):
    return json.loads((case / "case.json").read_text())


def split_arguments(case):
    """The file of conditions, if any, and the words that `send` takes too."""
    words = [case / word if (case / word).is_file() else word for word in description(case)["args"]]
    conditions = [value for flag, value in pairwise(words) if flag == "--conditions"]
    return conditions, [word for word in words if word not in ("--conditions", *conditions)]


def install(fleet, case):
    """Cases share one fleet, each as a tenant of its own."""
    source = REFERENCE / "field/config" / description(case)["config"]
    folder = fleet.folder / case.name
    for path in source.rglob("*.json"):
        document = {**json.loads(path.read_text()), "tenantId": case.name}
        write_json(folder / path.relative_to(source), document)
    fleet.doria("config", "apply", "--force", folder)
    for file in split_arguments(case)[0]:
        fleet.doria("conditions", "add", "--tenant", case.name, file)


def replayed(fleet, case):
    conditions, words = split_arguments(case)
    flags = [word for file in conditions for word in ("--conditions", file)]
    flags += ["--config", fleet.folder / case.name, "--tenant", case.name, "--format=json"]
    command = (DORIA, "replay", *flags, *words)
    return parse_lines(run(*command, status=description(case)["exit"]).stdout)


@pytest.fixture(scope="module")
def fleet(servers, tmp_path_factory):
    with new_fleet(servers, tmp_path_factory.mktemp("field")) as fleet:
        for case in CASES:
            install(fleet, case)
        fleet.start()
        for case in CASES:
            fleet.doria("send", "--tenant", case.name, *split_arguments(case)[1], status=None)
        yield fleet


@pytest.fixture(scope="module")
def fleet_evaluations(fleet):
    expected = sum(sum(description(case)["decisions"].values()) for case in CASES)
    return fleet.tail("evaluations", expected)


def test_replay_passes_every_case(reference):
    assert CASES, f"no cases in {reference}"
    result = run(sys.executable, reference / "field/check", DORIA)
    assert f"{len(CASES)} passed, 0 failed" in result.stdout


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_the_fleet_gives_the_verdicts_of_replay(case, fleet, fleet_evaluations):
    def compared(evaluations):
        return sorted((essence(each), each["position"], each["caveats"]) for each in evaluations)

    own = [each for each in fleet_evaluations if each["tenantId"] == case.name]
    assert compared(own) == compared(replayed(fleet, case))
