"""A time that names no zone is in UTC, or in the zone that --zone names."""

import json

import pytest

from harness.avro_writing import schema_named, single_object
from harness.builders import dated, status, transfer, velocity_pack
from harness.gateway import Gateway
from harness.iso20022 import credit_transfer
from harness.judging import run_replay
from harness.project import DORIA, format_lines, parse_lines, run
from harness.verdicts import counts

LOCAL = "2026-01-05T17:00:00"
# The first is the earlier only if it is in a zone well east of Greenwich.
PAIR = [dated(transfer(1), LOCAL), dated(transfer(2), "2026-01-05T10:00:01Z")]
FLAT = {"msgId": "m", "creDtTm": LOCAL, "amount": "1", "currency": "EUR"}


@pytest.mark.parametrize(
    "text", [credit_transfer(time=LOCAL), json.dumps(PAIR[0]), json.dumps(FLAT)]
)
def test_inspect_shows_the_time_in_utc(text):
    def utc(*flags, **settings):
        result = run(DORIA, "inspect", *flags, "-", stdin=text, settings=settings)
        return parse_lines(result.stdout)[0]["timeUtc"]

    assert utc() == "2026-01-05T17:00:00.000Z"
    assert utc("--zone=Asia/Jakarta") == "2026-01-05T10:00:00.000Z"
    assert utc(DORIA_ZONE="-03:00") == "2026-01-05T20:00:00.000Z"


def test_an_unknown_zone_stops_the_command():
    assert "--zone" in run(DORIA, "inspect", "--zone=Mars/Olympus", "-", status=2).stderr


def test_replay_and_backtest_order_history_by_the_zone(tmp_path):
    pack = velocity_pack(tmp_path, alert_at=2)
    assert counts(parse_lines(run_replay(pack, PAIR).stdout)) == {"t1": 1, "t2": 1}
    zoned = run_replay(pack, PAIR, "--zone=Asia/Jakarta")
    assert counts(parse_lines(zoned.stdout)) == {"t1": 1, "t2": 2}

    def backtest(*flags):
        words = (DORIA, "backtest", "--config", pack, "--format=json", *flags, "-")
        return json.loads(run(*words, stdin=format_lines(PAIR)).stdout)["configurations"][0]

    assert backtest()["alerted"] == 0
    assert backtest("--zone=Asia/Jakarta")["alerted"] == 1


def test_a_verdict_that_rewrites_its_message_gives_the_instant(tmp_path):
    [verdict] = parse_lines(run_replay(velocity_pack(tmp_path), [FLAT], "--zone=+07:00").stdout)
    assert (
        verdict["transaction"]["FIToFICstmrCdtTrf"]["GrpHdr"]["CreDtTm"]
        == "2026-01-05T10:00:00.000Z"
    )


def hours(fleet, count):
    messages = [each.value["message"] for each in fleet.read("evaluations", count)]
    return {each["msgId"]: each["time"].hour for each in messages}


def test_the_zone_of_send_or_the_gateway_outranks_that_of_ingest(fleet, tmp_path):
    fleet.doria("config", "apply", velocity_pack(tmp_path))
    fleet.spawn("all", "--zone=Asia/Jakarta")
    messages = [dated(transfer(number), LOCAL) for number in range(5)]
    fleet.produce(messages[0])
    fleet.doria("send", "--zone=Europe/Oslo", "-", stdin=json.dumps(messages[1]))
    Gateway(fleet, "--zone=UTC").submit(messages[2])
    fleet.produce(messages[3], headers={"time-zone": "+02:00"})
    fleet.produce(messages[4], headers={"time-zone": "Mars/Olympus"})
    fleet.produce(single_object(schema_named("ingress"), FLAT))

    assert hours(fleet, 5) == {"t0": 10, "t1": 16, "t2": 17, "t3": 15, "m": 10}
    assert json.dumps(messages[1]).encode() in [each.raw for each in fleet.read("ingress")]
    [letter] = fleet.tail("dead-letters", 1)
    assert (letter["code"], letter["timeZone"]) == ("invalid", "Mars/Olympus")
    assert letter["reason"].startswith("the time-zone header")


def test_a_status_that_waited_in_vain_is_redriven_in_its_zone(fleet, tmp_path):
    fleet.doria("config", "apply", velocity_pack(tmp_path, route="pacs.002"))
    fleet.spawn("all", "--status-wait=100ms")
    fleet.doria("send", "--zone=Asia/Jakarta", "-", stdin=json.dumps(dated(status(1), LOCAL)))
    assert [each["code"] for each in fleet.tail("dead-letters", 1)] == ["unmatched"]
    fleet.send([transfer(1)])
    fleet.wait_until(lambda: fleet.sql("SELECT 1 FROM messages"), "the transfer")
    fleet.doria("redrive")
    assert hours(fleet, 1) == {"s1": 10}
