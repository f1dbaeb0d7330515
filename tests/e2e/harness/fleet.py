"""One Doria installation, in a namespace of its own on a shared stack."""

import json
import subprocess
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psycopg
from confluent_kafka import Message, Producer
from confluent_kafka.admin import AdminClient
from psycopg.rows import dict_row
from psycopg.sql import SQL, Identifier

from harness.project import DORIA, Json, Settings, format_lines, parse_lines, run
from harness.topics import Record, TopicReader
from harness.waiting import WAIT_LIMIT_SECONDS, wait_until
from harness.worker import Worker

ROLES = ("ingest", "rules", "typology", "tadp")
ANY_PARTITION = -1
RECORD_BYTES_MAX = 40 * 1024 * 1024


class Fleet:
    def __init__(self, servers: Settings, folder: Path, binary: Path = DORIA) -> None:
        self.binary = binary  # of the commands and workers that are started from now on
        self.namespace = f"test_{uuid.uuid4().hex[:12]}"
        self.brokers = servers["DORIA_BROKERS"]
        self.settings = {
            "DORIA_BROKERS": self.brokers,
            "DORIA_DATABASE_URL": servers["DORIA_DATABASE_URL"],
            "DORIA_NAMESPACE": self.namespace,
            # The tests date their messages as they please.
            "DORIA_DATE_TOLERANCE": "0",
        }
        self.folder = folder
        self.workers: list[Worker] = []
        self._readers: dict[str, TopicReader] = {}
        self._admin = AdminClient({"bootstrap.servers": self.brokers})
        self._producer = Producer(
            {
                "bootstrap.servers": self.brokers,
                "enable.idempotence": True,
                "partitioner": "murmur2_random",
                "message.max.bytes": RECORD_BYTES_MAX,
            }
        )

    def doria(
        self, *words: object, stdin: str = "", status: int | None = 0
    ) -> subprocess.CompletedProcess[str]:
        return run(self.binary, *words, settings=self.settings, stdin=stdin, status=status)

    def topic(self, name: str) -> str:
        return f"{self.namespace}.{name}"

    def spawn(self, role: str, *flags: str, settings: Settings | None = None) -> Worker:
        """Starts a worker without waiting for it."""
        log = self.folder / f"{self.namespace}-{role}-{len(self.workers)}.log"
        settings = {**self.settings, **(settings or {})}
        self.workers.append(Worker(role, list(flags), settings, log, self.binary))
        return self.workers[-1]

    def start(self, *roles: str) -> list[Worker]:
        """Starts a worker per role named, by default the four, and waits for their partitions."""
        started = [self.spawn(role) for role in roles or ROLES]
        self.wait_until(lambda: all(each.events("assigned") for each in started), "partitions")
        return started

    def stop(self, *workers: Worker) -> None:
        """Stops these workers, by default all, and requires a clean exit of each."""
        running = [each for each in workers or self.workers if each.should_run]
        for worker in running:
            worker.ask_to_stop()
        for worker in running:
            worker.check_clean_exit()

    def wait_until(
        self, condition: Callable[[], object], what: str, seconds: float = WAIT_LIMIT_SECONDS
    ) -> None:
        """Fails at once if a worker dies meanwhile."""

        def check() -> object:
            for worker in self.workers:
                worker.check_alive()
            return condition()

        wait_until(check, f"{what} (logs in {self.folder})", seconds)

    def send(self, messages: list[Json]) -> None:
        self.doria("send", "-", stdin=format_lines(messages))

    def produce(
        self,
        value: Json | bytes,
        key: str | None = None,
        headers: Settings | None = None,
        topic: str = "ingress",
        partition: int = ANY_PARTITION,
    ) -> tuple[int | None, int | None]:
        """Publishes one record as a bank's own client would. Returns its partition and offset."""
        reports: list[Message] = []
        self._producer.produce(
            self.topic(topic),
            value if isinstance(value, bytes) else json.dumps(value).encode(),
            key,
            partition=partition,
            headers=list((headers or {}).items()),
            on_delivery=lambda _, report: reports.append(report),
        )
        self._producer.flush(WAIT_LIMIT_SECONDS)
        assert reports, "Kafka did not answer"
        assert not reports[0].error(), reports[0].error()
        return reports[0].partition(), reports[0].offset()

    def read(self, topic: str, at_least: int = 0) -> list[Record]:
        """All committed records of a topic, once it has `at_least` that many."""
        if topic not in self._readers:
            self._readers[topic] = TopicReader(self.brokers, self.topic(topic))
        reader = self._readers[topic]
        self.wait_until(lambda: len(reader.poll()) >= at_least, f"{at_least} records in {topic}")
        return list(reader.read_to_end())

    def tail(self, topic: str, at_least: int = 0) -> list[Json]:
        """The same, as `doria tail` prints them."""
        self.read(topic, at_least)
        tail = self.doria("tail", topic, "--from-start", "--until-idle=0.5", "--format=json")
        return parse_lines(tail.stdout)

    def sql(self, statement: str, *parameters: object) -> list[dict[str, Any]]:
        """Runs one statement in this fleet's schema."""
        with psycopg.connect(self.settings["DORIA_DATABASE_URL"], row_factory=dict_row) as database:
            database.execute(SQL("SET search_path TO {}").format(Identifier(self.namespace)))
            cursor = database.execute(statement, parameters or None)
            return cursor.fetchall() if cursor.description else []

    def destroy(self) -> None:
        for worker in self.workers:
            worker.kill()
        for reader in self._readers.values():
            reader.close()
        self._producer.close()
        topics = self._admin.list_topics(timeout=WAIT_LIMIT_SECONDS).topics
        if ours := [topic for topic in topics if topic.startswith(self.topic(""))]:
            for deletion in self._admin.delete_topics(ours).values():
                deletion.result()
        self.sql(f"DROP SCHEMA IF EXISTS {self.namespace} CASCADE")


@contextmanager
def new_fleet(
    servers: Settings, folder: Path, partitions: int = 3, binary: Path = DORIA
) -> Iterator[Fleet]:
    """A fleet with its topics and tables, but no configuration or worker yet."""
    fleet = Fleet(servers, folder, binary)
    try:
        fleet.doria("init", "--partitions", partitions)
        yield fleet
        fleet.stop()
    finally:
        fleet.destroy()
