"""An independent client: it shares only the files in schemas/ with the product."""

import io
import json
import uuid
from dataclasses import dataclass
from functools import cache
from typing import Any

from confluent_kafka import Consumer, KafkaError, KafkaException, TopicPartition
from fastavro import parse_schema, schemaless_reader
from fastavro.schema import fingerprint, to_parsing_canonical_form

from harness.project import ROOT
from harness.waiting import WAIT_LIMIT_SECONDS, wait_until

SINGLE_OBJECT_MARKER = b"\xc3\x01"
FINGERPRINT_BYTES = 8


@cache
def schemas() -> dict[bytes, Any]:
    loaded = [json.loads(path.read_text()) for path in (ROOT / "schemas").glob("*.avsc")]
    return {
        bytes.fromhex(fingerprint(to_parsing_canonical_form(schema), "CRC-64-AVRO")): parse_schema(
            schema
        )
        for schema in loaded
    }


def decode(framed: bytes) -> Any:
    stream = io.BytesIO(framed)
    assert stream.read(len(SINGLE_OBJECT_MARKER)) == SINGLE_OBJECT_MARKER
    value = schemaless_reader(stream, schemas()[stream.read(FINGERPRINT_BYTES)], None)
    assert stream.read() == b"", "bytes follow the record"
    return value


@dataclass(frozen=True)
class Record:
    partition: int
    offset: int
    key: bytes | None
    headers: dict[str, Any]
    raw: bytes

    @property
    def value(self) -> Any:
        return decode(self.raw)


class TopicReader:
    """Follows the committed records of one topic from its start."""

    def __init__(self, brokers: str, topic: str) -> None:
        self.topic = topic
        self.records: list[Record] = []
        self._consumer = Consumer(
            {
                "bootstrap.servers": brokers,
                "group.id": f"reader-{uuid.uuid4()}",
                "enable.auto.commit": False,
                "enable.partition.eof": True,
                "isolation.level": "read_committed",
                "fetch.wait.max.ms": 20,
            }
        )
        partitions = self._consumer.list_topics(topic, WAIT_LIMIT_SECONDS).topics[topic].partitions
        assert partitions, f"there is no topic {topic}"
        self._reached = dict.fromkeys(partitions, 0)
        self._consumer.assign([TopicPartition(topic, number, 0) for number in partitions])

    def poll(self) -> list[Record]:
        """Takes in what has arrived, and returns all records so far."""
        while (message := self._consumer.poll(0)) is not None:
            error, partition, offset = message.error(), message.partition(), message.offset()
            if error and error.code() != KafkaError._PARTITION_EOF:
                raise KafkaException(error)
            assert partition is not None
            assert offset is not None
            self._reached[partition] = offset if error else offset + 1
            if not error:
                headers = dict(message.headers() or [])
                raw = message.value() or b""
                self.records.append(Record(partition, offset, message.key(), headers, raw))
        return self.records

    def read_to_end(self) -> list[Record]:
        ends = {number: self._end_of(number) for number in self._reached}

        def is_at_end() -> bool:
            self.poll()
            return all(self._reached[number] >= end for number, end in ends.items())

        wait_until(is_at_end, f"the end of {self.topic}")
        return self.records

    def close(self) -> None:
        self._consumer.close()

    def _end_of(self, number: int) -> int:
        partition = TopicPartition(self.topic, number)
        return self._consumer.get_watermark_offsets(partition, WAIT_LIMIT_SECONDS)[1]
