"""A gateway on a free port, and a client of it."""

import time
from typing import Any

import jwt
import requests
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa

from harness.fleet import Fleet
from harness.project import Json
from harness.waiting import WAIT_LIMIT_SECONDS

REPORT = "/v1/admin/reports/getreportbymsgid"
CONFIGURATION = "/v1/admin/configuration"
FLOW = "/v1/admin/event-flow-control"
ROOTS = {
    "FIToFICstmrCdtTrf": "pacs.008.001.10",
    "FIToFIPmtSts": "pacs.002.001.12",
    "FIToFICstmrDrctDbt": "pacs.003.001.09",
    "PmtRtr": "pacs.004.001.11",
    "FICdtTrf": "pacs.009.001.10",
    "CstmrCdtTrfInitn": "pain.001.001.11",
    "CdtrPmtActvtnReq": "pain.013.001.09",
}


def route_of(message: Json) -> str:
    return "/v1/evaluate/iso20022/" + next(ROOTS[name] for name in message if name in ROOTS)


class Client:
    def __init__(self, address: str, token: str | None = None) -> None:
        self.address = address
        self.session = requests.Session()
        self.session.trust_env = False
        if token:
            self.session.headers["Authorization"] = f"Bearer {token}"

    def call(
        self, method: str, path: str, status: int | None = 200, **options: Any
    ) -> requests.Response:
        """Requires the `status`, unless that is None."""
        response = self.session.request(
            method, self.address + path, timeout=WAIT_LIMIT_SECONDS, **options
        )
        assert status in (None, response.status_code), f"{response.status_code}: {response.text}"
        return response

    def get(self, path: str, **parameters: object) -> Any:
        return self.call("GET", path, params=parameters).json()

    def submit(self, message: Json, status: int = 200, **parameters: object) -> Any:
        return self.call("POST", route_of(message), status, json=message, params=parameters).json()

    def judge(self, message: Json, status: int = 200) -> Any:
        return self.submit(message, status, wait="30s")


class Gateway(Client):
    def __init__(self, fleet: Fleet, *flags: str, until: str = "serving") -> None:
        settings = {"DORIA_HTTP_LISTEN": "127.0.0.1:0"}
        self.worker = fleet.spawn("gateway", *flags, settings=settings)
        fleet.wait_until(lambda: self.worker.events(until), "the gateway")
        super().__init__(self.worker.events("listening")[0]["message"].split()[-1])


class Issuer:
    """Stands in for Tazama's login service."""

    def __init__(self, bits: int = 2048) -> None:
        self.key = rsa.generate_private_key(public_exponent=65537, key_size=bits)
        self.public_pem = (
            self.key.public_key()
            .public_bytes(
                serialization.Encoding.PEM, serialization.PublicFormat.SubjectPublicKeyInfo
            )
            .decode()
        )

    def token(
        self, tenant: object, privileges: list[str], algorithm: str = "RS256", **claims: object
    ) -> str:
        """A claim given as None is left out."""
        payload = {"tenantId": tenant, "claims": privileges, "exp": time.time() + 3600, **claims}
        present = {name: value for name, value in payload.items() if value is not None}
        return jwt.encode(present, self.key, algorithm)
