"""Ingress as banks really have it, and a fleet that is short of memory or fed rubbish."""

import json
import uuid

import psycopg
from confluent_kafka import Producer
from confluent_kafka.admin import AdminClient, NewTopic

from harness.builders import status, transfer, velocity_pack
from harness.verdicts import counts

FAR_FUTURE_MS = 4_000_000_000_000


def test_a_banks_own_topic_with_wrong_timestamps_and_transactions(fleet, tmp_path):
    topic = fleet.topic("own")
    admin = AdminClient({"bootstrap.servers": fleet.brokers})
    any_time = {"message.timestamp.after.max.ms": str(2**63 - 1), "retention.ms": "-1"}
    admin.create_topics([NewTopic(topic, 3, config=any_time)])[topic].result()
    fleet.settings["DORIA_TOPIC_INGRESS"] = topic
    fleet.doria("config", "apply", velocity_pack(tmp_path))
    fleet.start("all")

    producer = Producer({"bootstrap.servers": fleet.brokers, "transactional.id": fleet.namespace})
    producer.init_transactions()
    for number, timestamp in enumerate((FAR_FUTURE_MS, 1, FAR_FUTURE_MS, 1, 1), 1):
        producer.begin_transaction()
        value = json.dumps(transfer(number))
        producer.produce(topic, value, partition=number % 3, timestamp=timestamp)
        producer.flush()
        producer.abort_transaction() if number == 4 else producer.commit_transaction()

    evaluations = fleet.tail("evaluations", 4)
    assert counts(evaluations) == {"t1": 1, "t2": 2, "t3": 3, "t5": 4}


def test_a_status_whose_transfer_never_comes_is_a_dead_letter(fleet, tmp_path):
    fleet.settings["DORIA_STATUS_WAIT"] = "1s"
    fleet.doria("config", "apply", velocity_pack(tmp_path))
    fleet.start("all", "ingest")
    origin = fleet.produce(status(1))

    letter = fleet.read("dead-letters", 1)[0].value
    assert (letter["code"], letter["partition"], letter["offset"]) == ("unmatched", *origin)
    assert json.loads(letter["value"]) == status(1)
    fleet.wait_until(lambda: not fleet.sql("SELECT 1 FROM waiting_statuses"), "an empty table")


def test_corrupt_records_on_inner_topics_stop_nothing(running):
    running.produce(transfer(1))
    topics = ("rule-requests", "rule-results", "typology-results")
    for topic in topics:
        sound = running.read(topic, 1)[0].raw
        for damaged in (b"", sound[:-1], sound[:10] + b"\xff" * 40):
            running.produce(damaged, topic=topic)
    running.produce(transfer(2))

    assert counts(running.tail("evaluations", 2)) == {"t1": 1, "t2": 2}
    letters = [each.value for each in running.read("dead-letters", 3 * len(topics))]
    assert {(each["code"], each["topic"]) for each in letters} == {
        ("corrupt", running.topic(topic)) for topic in topics
    }


def test_init_refuses_a_database_that_cannot_hold_every_name(fleet):
    url, name = fleet.settings["DORIA_DATABASE_URL"], f"latin_{uuid.uuid4().hex}"
    with psycopg.connect(url, autocommit=True) as database:
        database.execute(f"CREATE DATABASE {name} ENCODING LATIN1 LOCALE 'C' TEMPLATE template0")
        refusal = fleet.doria("init", f"--database-url={url.rsplit('/', 1)[0]}/{name}", status=2)
        database.execute(f"DROP DATABASE {name} (FORCE)")
    assert "must have the encoding UTF8, not LATIN1" in refusal.stderr
