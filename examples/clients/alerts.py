"""Prints Doria's alerts as they come, through a schema registry."""

import os

from confluent_kafka import Consumer, KafkaException
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer
from confluent_kafka.serialization import MessageField, SerializationContext

topic = os.environ.get("DORIA_NAMESPACE", "doria") + ".alerts"
deserialize = AvroDeserializer(SchemaRegistryClient({"url": os.environ["DORIA_REGISTRY_URL"]}))
consumer = Consumer(
    {
        "bootstrap.servers": os.environ["DORIA_BROKERS"],
        "group.id": f"{topic}.example",
        "auto.offset.reset": "earliest",
        "isolation.level": "read_committed",  # or a crashed worker's alerts are seen twice
    }
)
consumer.subscribe([topic])

while True:
    if (message := consumer.poll(1)) is None:
        continue
    if error := message.error():
        raise KafkaException(error)
    alert = deserialize(message.value(), SerializationContext(topic, MessageField.VALUE))
    print(alert["decision"], alert["transactionId"], alert["evaluationId"], flush=True)
