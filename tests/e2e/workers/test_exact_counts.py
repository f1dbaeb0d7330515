"""Several workers of each role give the verdicts that one process would."""

import json
from dataclasses import replace

from harness.agreement import replayed_and_strained
from harness.builders import STATUS, transfer, velocity_pack
from harness.fleet import ROLES, new_fleet
from harness.packs import catalogue_pack
from harness.project import run
from harness.verdicts import counts

PARTITIONS = 5
BURST = range(1, 61)


def test_one_accounts_burst_over_every_partition_is_counted_exactly(servers, tmp_path):
    keyed = "".join(f"e{number}\t{json.dumps(transfer(number))}\n" for number in BURST)
    with new_fleet(servers, tmp_path, PARTITIONS) as fleet:
        fleet.doria("config", "apply", velocity_pack(tmp_path, alert_at=11, block_at=100))
        fleet.start(*ROLES, *ROLES)
        run("kcat", "-P", "-b", fleet.brokers, "-t", fleet.topic("ingress"), "-K\t", stdin=keyed)
        assert counts(fleet.tail("evaluations", len(BURST))) == {f"t{n}": n for n in BURST}
        assert len({record.partition for record in fleet.read("ingress")}) == PARTITIONS
        alerted = [each.value["transactionId"] for each in fleet.read("alerts", 50)]
    assert sorted(alerted) == sorted(f"t{number}" for number in BURST[10:])


def test_the_whole_catalogue_agrees_with_replay_through_eviction_and_a_restart(fleet, tmp_path):
    config = catalogue_pack(STATUS).write(tmp_path / "config")
    replayed, strained = replayed_and_strained(fleet, config)
    assert strained == replayed


def test_untidy_traffic_agrees_with_replay_through_eviction_and_a_restart(fleet, tmp_path):
    pack = replace(catalogue_pack(STATUS), routes=["pacs.008", "pacs.002", "pacs.004"])
    replayed, strained = replayed_and_strained(fleet, pack.write(tmp_path / "config"), "--untidy")
    assert strained == replayed
