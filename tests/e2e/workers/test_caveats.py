"""How the fleet tells of what it did not see: in tables, views, metrics and `doria status`."""

import json
import urllib.request

from harness.builders import STATUS, status, transfer, velocity_pack, with_details


def look(fleet, *flags):
    return json.loads(fleet.doria("status", "--format=json", "--timeout=20s", *flags).stdout)


def wait_for_rows(fleet, table, count):
    fleet.wait_until(lambda: len(fleet.sql(f"SELECT id FROM {table}")) == count, table)


def flat(kind, name):
    return {
        "txTp": kind,
        "msgId": name,
        "endToEndId": name,
        "creDtTm": "2026-01-05T10:00:00Z",
        "amount": "25",
        "currency": "EUR",
        "debtorAccount": "A",
        "creditorAccount": "B",
    }


def test_caveats_are_stored_counted_and_shown(fleet, tmp_path):
    fleet.doria("config", "apply", velocity_pack(tmp_path, route=STATUS))
    worker = fleet.spawn("all", "--metrics-listen=127.0.0.1:0")
    nameless = with_details(transfer(2), Dbtr={}, DbtrAcct={})
    fleet.send([transfer(1), status(1), nameless, status(2), transfer(3), status(3, "DONE")])
    fleet.send([transfer(4), status(4)])
    fleet.read("evaluations", 4)

    address = worker.events("probes_listening")[0]["message"].split()[-1]
    with urllib.request.urlopen(f"{address}/metrics", timeout=10) as response:
        samples = response.read().decode().splitlines()
    assert sorted(each for each in samples if each.startswith(("doria_cav", "doria_flag"))) == [
        'doria_caveats_total{caveat="no-account"} 1',
        'doria_caveats_total{caveat="rule-error"} 1',
        'doria_caveats_total{caveat="unlisted-status"} 1',
        'doria_flagged_evaluations_total{flag="incomplete"} 0',
        'doria_flagged_evaluations_total{flag="partial_history"} 0',
    ]

    expected = {"s1": [], "s2": ["rule-error", "no-account"], "s3": ["unlisted-status"], "s4": []}

    def stored(source):
        rows = fleet.sql(f"SELECT message_id, caveats FROM {source}")
        return {row["message_id"]: row["caveats"] for row in rows}

    assert stored("evaluations") == expected
    # As the first release stored it, and as a later one might.
    fleet.sql("UPDATE evaluations SET partial_history = true WHERE message_id = 's1'")
    fleet.sql("UPDATE evaluations SET caveats = '{unheard-of}' WHERE message_id = 's4'")
    expected |= {"s1": ["partial-history"], "s4": ["unheard-of"]}
    assert stored("rule_results") == stored("typology_results") == expected

    names = ["partial-history", "rule-error", "no-account", "unlisted-status", "other"]
    report = look(fleet)
    assert report["recentCaveats"] == dict.fromkeys(names, 1)
    assert report["recentUnjudged"] == {}
    assert [note["code"] for note in report["notes"]] == names
    text = fleet.doria("status", "--timeout=20s").stdout
    assert all(note["message"] in text and note["advice"] in text for note in report["notes"])
    assert "Nothing is wrong" not in text


def test_status_tells_of_messages_that_have_no_verdict(running, tmp_path):
    fleet = running
    fleet.doria("config", "apply", velocity_pack(tmp_path, tenant="west", route=STATUS))
    reused = with_details(transfer(3, "chipo"), PmtId={"EndToEndId": "e2"})
    fleet.send([transfer(1), status(1, "DONE"), transfer(2), reused, status(2)])
    fleet.send([flat("pacs.009", "cover"), {**transfer(4), "TenantId": "east"}])
    western = [transfer(5), flat("pacs.003", "open"), flat("pacs.003", "e6"), status(6)]
    fleet.send([{**each, "TenantId": "west"} for each in western])
    wait_for_rows(fleet, "messages", 11)

    report = look(fleet)
    names = ["unlisted-status", "guessed-join", "no-map", "not-routed", "without-status"]
    assert report["recentUnjudged"] == dict.fromkeys(names, 1)
    notes = {note["code"]: note["message"] for note in report["notes"]}
    assert list(notes) == names
    assert notes["no-map"].endswith("1, as in tenant east.")
    fleet.wait_until(lambda: not look(fleet, "--recent=1s")["notes"], "the messages to age")
