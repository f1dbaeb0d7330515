"""Sends one transfer to Doria as a flat Avro record, through a schema registry.

Usage: produce.py MSGID DEBTOR CREDITOR AMOUNT CURRENCY
"""

import os
import sys
from datetime import UTC, datetime
from pathlib import Path

from confluent_kafka import Producer
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroSerializer
from confluent_kafka.serialization import MessageField, SerializationContext

topic = os.environ.get("DORIA_NAMESPACE", "doria") + ".ingress"
schema = (Path(__file__).parents[2] / "schemas/ingress.avsc").read_text()
serialize = AvroSerializer(SchemaRegistryClient({"url": os.environ["DORIA_REGISTRY_URL"]}), schema)

fields = ("msgId", "debtorAccount", "creditorAccount", "amount", "currency")
payment = dict(zip(fields, sys.argv[1:], strict=True))
payment |= {"endToEndId": payment["msgId"], "creDtTm": datetime.now(UTC).isoformat()}

producer = Producer({"bootstrap.servers": os.environ["DORIA_BROKERS"], "enable.idempotence": True})
producer.produce(
    topic,
    serialize(payment, SerializationContext(topic, MessageField.VALUE)),
    key=payment["endToEndId"],
    on_delivery=lambda error, _: sys.exit(str(error)) if error else None,
)
producer.flush()
