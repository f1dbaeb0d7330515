"""What comes out: the topics, the SQL views and `explain`."""

import json
from decimal import Decimal

from harness.builders import START, transfer
from harness.project import DORIA, STARTER_PACK, parse_lines, run
from harness.verdicts import essence

FIVE = [transfer(number) for number in range(1, 6)]
TRACEPARENT = "00-0123456789abcdef0123456789abcdef-0123456789abcdef-01"


def test_an_independent_client_decodes_every_output(running):
    running.send(FIVE)
    evaluations = {each.value["transactionId"]: each for each in running.read("evaluations", 5)}
    assert {name: each.value["decision"] for name, each in evaluations.items()} == {
        "t1": "PASS",
        "t2": "PASS",
        "t3": "ALERT",
        "t4": "ALERT",
        "t5": "BLOCK",
    }

    alerts = sorted(
        (each.value for each in running.read("alerts", 3)), key=lambda each: each["transactionId"]
    )
    assert [(each["transactionId"], each["status"]) for each in alerts] == [
        ("t3", "ALRT"),
        ("t4", "ALRT"),
        ("t5", "ALRT"),
    ]
    alert = alerts[0]
    assert alert["evaluationId"] == evaluations["t3"].value["evaluationId"]
    assert alert["message"]["transfer"]["instructed"] == {"amount": "100.5", "currency": "XTS"}
    assert alert["message"]["transfer"]["debtor"]["account"] == "amina"
    assert json.loads(alert["document"]) == transfer(3)
    [typology] = alert["typologies"]
    assert (typology["score"], typology["alertThreshold"]) == (100, 100)
    [rule] = [each for each in alert["rules"] if each["id"] == "901@1.0.0"]
    assert (rule["value"], rule["subRuleRef"], rule["reason"]) == (3, ".02", "Several payments")

    interdictions = [each.value for each in running.read("interdictions", 1)]
    assert {(each["source"], each["grounds"]["transactionId"]) for each in interdictions} == {
        ("velocity@1.0.0", "t5")
    }
    assert len({each["interdictionId"] for each in interdictions}) == 1


def test_tail_prints_tables_and_json(running):
    running.send(FIVE)
    assert sorted(each["transactionID"] for each in running.tail("alerts", 3)) == ["t3", "t4", "t5"]
    assert "velocity@1.0.0" in json.dumps(running.tail("interdictions", 1))
    table = running.doria("tail", "alerts", "--from-start", "--until-idle=0.5").stdout
    assert all(part in table for part in ("ALERT", "BLOCK", "t5", "Many payments"))
    assert "\x1b" not in table
    assert running.doria("tail", "alerts", "--until-idle=0.5", "--format=json").stdout == ""


def test_traceparent_travels_to_every_output(running):
    running.send(FIVE[:4])
    running.produce(FIVE[4], headers={"traceparent": TRACEPARENT})
    for topic, count in (("evaluations", 5), ("alerts", 3), ("interdictions", 1)):
        traced = [each for each in running.read(topic, count) if "traceparent" in each.headers]
        assert [each.headers["traceparent"] for each in traced] == [TRACEPARENT.encode()], topic
        assert traced[0].value.get("grounds", traced[0].value)["transactionId"] == "t5"


def test_sql_views_hold_outcomes_reasons_scores_and_decisions(running):
    running.send(FIVE)
    running.read("evaluations", 5)
    rules = running.sql(
        "SELECT message_id, outcome, value, reason, decision, amount FROM rule_results"
        " WHERE rule = '901' AND message_at > %s + interval '3 seconds' ORDER BY message_at",
        START,
    )
    assert [tuple(row.values()) for row in rules] == [
        ("t4", ".02", 4, "Several payments", "ALERT", Decimal("100.5")),
        ("t5", ".03", 5, "Many payments", "BLOCK", Decimal("100.5")),
    ]
    typologies = running.sql(
        "SELECT score, review, interdicted FROM typology_results ORDER BY message_at"
    )
    assert [tuple(row.values()) for row in typologies] == [
        (0, False, False),
        (0, False, False),
        (100, True, False),
        (100, True, False),
        (200, True, True),
    ]


def test_explain_gives_the_grounds_of_a_verdict(running):
    running.send(FIVE)
    running.read("evaluations", 5)
    explanation = running.doria("explain", "t5").stdout
    for part in ("BLOCK", "velocity@1.0.0", "901", "Many payments", "200", "Amina"):
        assert part in explanation
    assert "t404" in running.doria("explain", "t404", status=1).stderr


def test_the_fleet_and_replay_agree_on_mixed_traffic(fleet):
    payments = run(DORIA, "simulate", "all", "--count=1000").stdout
    replayed = fleet.doria("replay", "--config", STARTER_PACK, "--format=json", "-", stdin=payments)
    expected = parse_lines(replayed.stdout)
    assert {each["decision"] for each in expected} == {"PASS", "ALERT", "BLOCK"}

    fleet.doria("config", "apply", STARTER_PACK)
    fleet.start()
    fleet.doria("send", "-", stdin=payments)
    actual = fleet.tail("evaluations", len(expected))
    assert sorted(map(essence, actual)) == sorted(map(essence, expected))
