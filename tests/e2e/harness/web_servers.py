"""Servers on loopback for Doria to call: a webhook's receiver and a schema registry."""

import json
import re
import ssl
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from harness.project import Json, run

Answer = tuple[int, dict[str, str], object]


@dataclass(frozen=True)
class Request:
    path: str
    headers: Message
    body: bytes
    time: float

    @property
    def json(self) -> Any:
        return json.loads(self.body)


class Listener(ThreadingHTTPServer):
    request_queue_size = 64


class WebServer:
    """Answers with `answer`, which a test may replace. It keeps its port when it restarts."""

    def __init__(self, answer: Callable[[Request], Answer], pem: Path | None = None) -> None:
        self.answer = answer
        self.exchanges: list[tuple[Request, int]] = []
        self.pem = pem
        self.port = 0
        self.start()
        self.url = f"{'https' if pem else 'http'}://127.0.0.1:{self.port}"

    def start(self) -> None:
        server = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self) -> None:
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                request = Request(self.path, self.headers, body, time.monotonic())
                status, headers, content = server.answer(request)
                server.exchanges.append((request, status))
                self.send_response(status)
                for name, value in headers.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(json.dumps(content).encode())

            do_GET = do_POST

            def log_message(self, *_: object) -> None:
                pass

        self._listener = Listener(("127.0.0.1", self.port), Handler)
        self.port = self._listener.server_port
        if self.pem:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(self.pem)
            self._listener.socket = context.wrap_socket(self._listener.socket, server_side=True)
        threading.Thread(target=self._listener.serve_forever, args=(0.02,), daemon=True).start()

    def close(self) -> None:
        self._listener.shutdown()
        self._listener.server_close()

    def answered(self, status: int, path: str = "/") -> list[Request]:
        exchanges = list(self.exchanges)
        return [each for each, code in exchanges if code == status and each.path.startswith(path)]


def self_signed(folder: Path) -> Path:
    """One file with a key and its certificate for 127.0.0.1."""
    pem = folder / "server.pem"
    options = "-x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    run("openssl", "req", *options.split(), "-keyout", pem, "-out", pem)
    return pem


class Registry:
    """The routes of Confluent's REST API that producers and consumers use. It checks nothing."""

    def __init__(self) -> None:
        self.schemas: list[Json] = []
        self.subjects: dict[str, list[int]] = {}
        self._lock = threading.Lock()

    def __call__(self, request: Request) -> Answer:
        path = request.path.partition("?")[0]
        with self._lock:
            if match := re.fullmatch(r"/schemas/ids/(\d+)", path):
                if 0 < int(match[1]) <= len(self.schemas):
                    return 200, {}, {"schema": json.dumps(self.schemas[int(match[1]) - 1])}
                return 404, {}, {"error_code": 40403, "message": "Schema not found"}
            if match := re.fullmatch(r"/subjects/([^/]+)(/versions)?", path):
                return self._subject(match[1], json.loads(request.json["schema"]), bool(match[2]))
        return 404, {}, {"error_code": 404, "message": "HTTP 404 Not Found"}

    def _subject(self, subject: str, schema: Json, registers: bool) -> Answer:
        if registers and schema not in self.schemas:
            self.schemas.append(schema)
        number = self.schemas.index(schema) + 1 if schema in self.schemas else 0
        versions = self.subjects.setdefault(subject, [])
        if registers and number not in versions:
            versions.append(number)
        if number not in versions:
            return 404, {}, {"error_code": 40403 if versions else 40401, "message": "Not found"}
        found = {"subject": subject, "version": versions.index(number) + 1}
        return (
            200,
            {},
            {"id": number} | ({} if registers else found | {"schema": json.dumps(schema)}),
        )
