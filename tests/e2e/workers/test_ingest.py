"""Every ingress record ends as history, as a resend or as a dead letter."""

import json

from harness.builders import STATUS, status, transfer, velocity_pack
from harness.verdicts import counts, decisions

MESSAGE_BYTES_MAX = 16 * 1024 * 1024


def encoded(message):
    return json.dumps(message).encode()


def with_header(number, **members):
    message = transfer(number)
    message["FIToFICstmrCdtTrf"]["GrpHdr"].update(members)
    return encoded(message)


def test_bad_records_become_dead_letters_and_leave_history_alone(running):
    bad = [
        (b"\xff\x00 not a message", "malformed", ""),
        (encoded(transfer(1))[:-20], "malformed", "JSON"),
        (b"", "malformed", "empty"),
        (with_header(2, MsgId=""), "incomplete", "MsgId"),
        (with_header(3, CreDtTm="2026-02-30T10:00:00Z"), "invalid", "CreDtTm"),
        (encoded(transfer(4, amount="0.000001")), "invalid", "Amt"),
        (with_header(5, Deep=json.loads("[" * 64 + "]" * 64)), "too-large", "64"),
        (encoded(transfer(6)).ljust(MESSAGE_BYTES_MAX + 1), "too-large", str(MESSAGE_BYTES_MAX)),
        (
            encoded({"TxTp": "camt.053.001.08", "BkToCstmrStmt": {}}),
            "unsupported",
            "not a pacs.008",
        ),
    ]
    # One key, so the good record is behind all the bad ones on their partition.
    origins = [running.produce(value, key="same") for value, _, _ in bad]
    running.produce(encoded(transfer(7)).ljust(MESSAGE_BYTES_MAX), key="same")

    assert counts(running.tail("evaluations", 1)) == {"t7": 1}
    letters = [each.value for each in running.read("dead-letters", len(bad))]
    letters.sort(key=lambda letter: letter["offset"])
    assert [(each["partition"], each["offset"]) for each in letters] == origins
    assert [each["code"] for each in letters] == [code for _, code, _ in bad]
    for letter, (value, _, cause) in zip(letters, bad, strict=True):
        assert (letter["topic"], letter["key"]) == (running.topic("ingress"), b"same")
        assert cause in letter["reason"]
        assert letter["valueSize"] == len(value)
        assert letter["value"] == value
    assert running.sql("SELECT count(*) FROM messages") == [{"count": 1}]


def test_tail_shows_a_dead_letter_harmlessly(running):
    running.produce(with_header(1, CreDtTm="\x1b[2Jnoon"))
    [letter] = running.tail("dead-letters", 1)
    assert "CreDtTm" in letter["reason"]
    table = running.doria("tail", "dead-letters", "--from-start", "--until-idle=0.5").stdout
    assert "CreDtTm" in table
    assert "\x1b" not in table


def test_a_resend_changes_nothing(running):
    running.send([transfer(1), transfer(1)])
    running.read("evaluations", 1)
    running.produce(json.dumps(transfer(1), indent=2).encode(), key="another layout and key")
    running.send([transfer(2)])
    assert counts(running.tail("evaluations", 2)) == {"t1": 1, "t2": 2}
    assert running.read("dead-letters") == []


def test_a_resend_that_ingest_did_not_look_for_is_refused_by_the_database(running):
    running.read("rule-requests", 30)  # Ten heartbeats: it no longer expects redeliveries.
    running.send([transfer(1)])
    running.read("evaluations", 1)
    running.send([transfer(1), transfer(2)])
    assert counts(running.tail("evaluations", 2)) == {"t1": 1, "t2": 2}
    assert running.sql("SELECT count(*) FROM messages") == [{"count": 2}]
    assert running.workers[0].events("recovering") == []


def test_other_content_under_a_used_id_is_a_conflict(running):
    running.send([transfer(1), transfer(1, amount=999), transfer(2)])
    assert counts(running.tail("evaluations", 2)) == {"t1": 1, "t2": 2}
    [letter] = [each.value for each in running.read("dead-letters", 1)]
    assert (letter["code"], letter["msgId"]) == ("conflict", "t1")
    assert json.loads(letter["value"]) == transfer(1, amount=999)


def test_a_status_waits_for_its_transfer_even_across_a_restart(fleet, tmp_path):
    fleet.doria("config", "apply", velocity_pack(tmp_path, route=STATUS))
    [ingest, *_] = fleet.start()
    fleet.send([status(2), transfer(1), status(1)])
    assert counts(fleet.tail("evaluations", 1)) == {"s1": 1}

    fleet.stop(ingest)
    fleet.start("ingest")
    fleet.produce(transfer(2))
    assert counts(fleet.tail("evaluations", 2)) == {"s1": 1, "s2": 2}
    assert fleet.read("dead-letters") == []


def test_new_workers_carry_on_with_the_history(running):
    running.send([transfer(1), transfer(2)])
    running.read("evaluations", 2)
    running.stop()
    running.send([transfer(3)])
    running.start()
    assert decisions(running.tail("evaluations", 3)) == {"t1": "PASS", "t2": "PASS", "t3": "ALERT"}


def test_fetches_are_timed_unless_the_user_sets_their_wait(fleet):
    timed = fleet.spawn("ingest", "-Xdebug=conf")
    users = fleet.spawn("ingest", "-Xdebug=conf", "-Xfetch.wait.max.ms=400")
    fleet.wait_until(lambda: timed.events("assigned") and users.events("assigned"), "partitions")
    assert "fetch.min.bytes" in timed.log.read_text()
    assert "fetch.min.bytes" not in users.log.read_text()
