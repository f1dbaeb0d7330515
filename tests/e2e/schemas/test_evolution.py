"""Records and rows from other versions of Doria, as in a rolling upgrade."""

import json

from harness.avro_writing import fingerprint_of, schema_named, single_object
from harness.builders import transfer, velocity_pack
from harness.project import ROOT
from harness.topics import decode
from harness.verdicts import counts


def key_of(schema):
    return int.from_bytes(fingerprint_of(schema), "little", signed=True)


def publish(fleet, schema):
    """What that version's `init` would have done."""
    statement = "INSERT INTO avro_schemas VALUES ('fingerprint', %s, %s)"
    fleet.sql(statement, key_of(schema), json.dumps(schema))
    return schema


def newer(name):
    schema = schema_named(name)
    added = {"name": "added", "type": {"type": "array", "items": "string"}, "default": ["new"]}
    return {**schema, "fields": [added, *reversed(schema["fields"][2:]), *schema["fields"][:2]]}


def test_fingerprints_are_fastavros(fleet):
    stored = {row["key"] for row in fleet.sql("SELECT key FROM avro_schemas")}
    assert stored == {key_of(schema_named(path.stem)) for path in ROOT.glob("schemas/*.avsc")}


def test_records_and_rows_of_a_newer_version_are_read(fleet, tmp_path):
    fleet.doria("config", "apply", velocity_pack(tmp_path))
    fleet.start("ingest", "rules", "typology")
    fleet.send([transfer(1)])
    [record] = fleet.read("typology-results", 1)
    fleet.stop()

    payment_schema = schema_named("payment")
    payment_schema["fields"].insert(0, {"name": "added", "type": "double", "default": 1.5})
    scored = record.value
    payment = single_object(publish(fleet, payment_schema), decode(scored["payment"]))
    assert len(fleet.sql("UPDATE messages SET record = %s RETURNING 1", payment)) == 1
    rewritten = single_object(
        publish(fleet, newer("typology-result")), {**scored, "payment": payment}
    )
    diversion = f"--topic-typology-results={fleet.topic('upgraded')}"
    fleet.doria("init", diversion)
    # At this copy's partition and offset, the original would later pass for a redelivery of it.
    fleet.produce(rewritten, topic="upgraded", partition=0 if record.partition else 1)

    tadp = fleet.spawn("tadp", diversion)
    assert counts(fleet.tail("evaluations", 1)) == {"t1": 1}
    fleet.stop(tadp)
    assert len(fleet.sql("UPDATE evaluations SET record = %s RETURNING 1", rewritten)) == 1
    assert "PASS" in fleet.doria("explain", "t1").stdout
    fleet.doria("backtest", "--config", velocity_pack(tmp_path), "--from=2000-01-01")
    fleet.start()
    fleet.send([transfer(2)])
    assert counts(fleet.tail("evaluations", 2)) == {"t1": 1, "t2": 2}
    assert fleet.read("dead-letters") == []


def older(name, lacking):
    schema = schema_named(name)
    return {**schema, "fields": [each for each in schema["fields"] if each["name"] != lacking]}


def test_records_and_rows_of_an_older_version_get_defaults(running):
    running.send([transfer(1)])
    [record] = running.read("evaluations", 1)
    running.stop()
    schema = publish(running, older("evaluation", lacking="decidingNs"))
    running.produce(single_object(schema, record.value), topic="alerts")
    for nanoseconds in (0, 7):
        value = {**record.value, "decidingNs": nanoseconds}
        running.produce(single_object(schema_named("evaluation"), value), topic="alerts")
    read = sorted(
        running.tail("alerts", 3), key=lambda each: each["report"]["tadpResult"]["prcgTm"]
    )
    assert read[0] == read[1] != read[2]

    [row] = running.sql("SELECT record FROM messages")
    schema = publish(running, older("payment", lacking="traceparent"))
    running.sql("UPDATE messages SET record = %s", single_object(schema, decode(row["record"])))
    running.start()
    running.send([transfer(2)])
    assert counts(running.tail("evaluations", 2)) == {"t1": 1, "t2": 2}
    assert not any(each.events("recovering") for each in running.workers)


def test_an_unknown_version_is_a_dead_letter(fleet):
    fleet.start("tadp")
    fleet.produce(b"\xc3\x01" + bytes(range(8)), topic="typology-results")
    [letter] = fleet.tail("dead-letters", 1)
    assert letter["code"] == "corrupt"
    assert "fingerprint 0706050403020100" in letter["reason"]
