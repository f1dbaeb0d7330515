"""Tokens, tenants, other sites and TLS."""

import base64
import hmac
import json
import re
import socket
import time

import pytest
import requests

from harness.builders import BANK, SCHEME, account_condition, transfer, velocity_pack
from harness.fleet import new_fleet
from harness.gateway import CONFIGURATION, FLOW, REPORT, Client, Gateway, Issuer, route_of
from harness.project import ROOT, run

PATHS = json.loads((ROOT / "workers/gateway/routes/openapi.json").read_text())["paths"]
GUARDED = [
    (method.upper(), path, operation["x-privilege"])
    for path, operations in PATHS.items()
    for method, operation in operations.items()
    if "x-privilege" in operation
]
ALL = sorted({privilege for _, _, privilege in GUARDED})
ISSUER, STRANGER = Issuer(), Issuer()
SECRET = "north-only"


@pytest.fixture(scope="module")
def shared(servers, tmp_path_factory):
    folder = tmp_path_factory.mktemp("access")
    with new_fleet(servers, folder) as fleet:
        fleet.doria("config", "apply", velocity_pack(folder, cfg=SECRET, tenant="north"))
        fleet.start("all")
        yield fleet


@pytest.fixture(scope="module")
def gateway(shared):
    (shared.folder / "public.pem").write_text(ISSUER.public_pem)
    key = f"--auth-public-key-file={shared.folder / 'public.pem'}"
    return Gateway(shared, key, "--report-wait=100ms")


def client(gateway, tenant, privileges=ALL, **claims):
    return Client(gateway.address, ISSUER.token(tenant, privileges, **claims))


@pytest.fixture(scope="module")
def norths(gateway):
    """For each route, a request that concerns something of tenant north's."""
    north = client(gateway, "north")
    message = transfer(1, SECRET)
    evaluation_id = north.judge(message)["evaluations"][0]["evaluationID"]
    block = {**account_condition("overridable-block", SECRET)["body"], "forceCret": True}
    block |= {"ntty": block["acct"], "condRsn": SECRET, "xprtnDtTm": "2090-01-01T00:00:00.000Z"}
    made = {
        kind: north.call("POST", f"{FLOW}/{kind}", json=block).json()["result"]["conditions"][0]
        for kind in ("entity", "account")
    }

    def request(method, path):
        kind = path.split("/")[4] if path.startswith((CONFIGURATION, FLOW)) else None
        name = {"rule": "901@1.0.0", "typology": "typology-processor@1.0.0"}.get(kind)
        cfg = f"velocity@{SECRET}" if kind == "typology" else SECRET
        path = path.format(id=name or evaluation_id, cfg=cfg)
        query = {"msgid": "t1", "id": SECRET, "schmenm": SCHEME, "agt": BANK}
        body = {"reloadMode": "cascade"}
        if kind in made:
            query["condid"] = made[kind]["condId"]
            body = {**block, "forceCret": False}
        elif method == "PUT" and kind != "cache":
            body = north.get(path)
        elif "/evaluate/" in path:
            body = PATHS[path]["post"]["requestBody"]["content"]["application/json"]["example"]
            body = {**body, "TenantId": "north"}
        return {"method": method, "path": path, "params": query, "json": body}

    return request


def state_of(north):
    lists = [f"{CONFIGURATION}/{kind}" for kind in ("rule", "typology", "network_map")]
    lists += ["/v1/conditions/entity", "/v1/conditions/account", "/v1/evaluations"]
    return [north.get(path) for path in lists]


@pytest.mark.parametrize(("method", "path", "privilege"), GUARDED)
def test_a_route_needs_a_valid_token_with_its_privilege(method, path, privilege, gateway):
    path = re.sub(r"{\w+}", "x", path)
    for refused in (
        Client(gateway.address),
        client(gateway, "south", exp=time.time() - 1),
        Client(gateway.address, STRANGER.token("south", ALL)),
        client(gateway, "south", [each for each in ALL if each != privilege]),
    ):
        assert refused.call(method, path, 401).json() == {"error": "Unauthorized"}
    allowed = client(gateway, "south", [privilege]).call(method, path, None)
    assert allowed.status_code in (200, 204, 400, 404)
    assert not allowed.text.startswith('{"statusCode":404,"error":"Not Found","message":"Route')


@pytest.mark.parametrize(("method", "path"), [each[:2] for each in GUARDED])
def test_another_tenant_reads_and_changes_nothing(method, path, gateway, norths):
    north, south = client(gateway, "north"), client(gateway, "south")
    request, before = norths(method, path), state_of(north)
    reply = south.call(status=None, **request)
    assert SECRET not in reply.text
    if method == "GET":
        own = north.call(**request)
        assert own.text != reply.text
        counted = "/statistics/" in path and sum(each["PASS"] for each in reply.json()["buckets"])
        assert not counted
    elif not path.endswith("/cache"):
        assert not reply.ok
    request["params"]["tenantId"] = "north"
    south.call(status=401, **request)
    assert state_of(north) == before


def test_the_token_alone_decides_the_tenant(gateway):
    west = client(gateway, "west")
    west.submit({**transfer(7), "TenantId": "DEFAULT"}, status=400)
    assert west.judge({**transfer(7, "DEFAULT"), "TenantId": "west"})["evaluations"] == []
    assert west.judge(transfer(1, "DEFAULT"))["evaluations"] == []
    rule = {"id": "901@1.0.0", "cfg": "w", "config": {}, "tenantId": "north"}
    assert west.call("POST", f"{CONFIGURATION}/rule", 201, json=rule).json()["tenantId"] == "west"
    client(gateway, "north").call("GET", f"{CONFIGURATION}/rule/901@1.0.0/w", 404)


def test_only_rs256_with_an_expiry_and_a_tenant_is_accepted(gateway):
    def encode(raw):
        return base64.urlsafe_b64encode(raw).rstrip(b"=").decode()

    good = ISSUER.token("south", ALL)
    header, payload, signature = good.split(".")
    unsigned, keyed = (
        encode(b'{"alg":"%s"}' % name) + f".{payload}" for name in (b"none", b"HS256")
    )
    digest = hmac.digest(ISSUER.public_pem.encode(), keyed.encode(), "sha256")
    for token in (
        f"{unsigned}.",
        f"{keyed}.{encode(digest)}",
        f"{header}.{ISSUER.token('north', ALL).split('.')[1]}.{signature}",
        f"{good}.more",
        ISSUER.token("south", ALL, "RS512"),
        ISSUER.token("south", ALL, "PS256"),
        ISSUER.token("south", ALL, exp=None),
        ISSUER.token("south", ALL, nbf=time.time() + 600),
        ISSUER.token("south", ALL, padding="x" * 16384),
        *(ISSUER.token(tenant, ALL) for tenant in (None, "", " north", 7, "x" * 65)),
    ):
        refusal = Client(gateway.address, token).call("GET", "/v1/evaluations", 401)
        assert refusal.headers["WWW-Authenticate"].startswith("Bearer")
    Client(gateway.address, good).get("/v1/evaluations")
    assert gateway.get("/health") == {"status": "UP"}
    assert signature not in gateway.worker.log.read_text()


def test_with_tokens_any_site_may_call(gateway):
    origin = {"Origin": "https://console.example"}
    preflight = gateway.call("OPTIONS", REPORT, 204, headers=origin)
    assert "Authorization" in preflight.headers["Access-Control-Allow-Headers"]
    reply = client(gateway, "south").call("PUT", f"{FLOW}/cache", 204, headers=origin)
    assert reply.headers["Access-Control-Allow-Origin"] == "*"


def test_without_tokens_other_sites_are_kept_out(shared):
    gateway = Gateway(shared)
    path, message = route_of(transfer(9)), transfer(9)
    for headers in (
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "same-site"},
        {"Host": "rebound.example", "Origin": "http://rebound.example"},
    ):
        gateway.call("POST", path, 403, json=message, headers=headers)
    gateway.call("GET", "/v1/evaluations", 403, headers={"Host": "127.0.0.1.rebound.example"})
    reply = gateway.call("POST", path, json=message, headers={"Origin": gateway.address})
    assert "Access-Control-Allow-Origin" not in reply.headers
    named = Gateway(shared, "--http-hosts=a.example,doria.example")
    named.call("GET", "/v1/evaluations", headers={"Host": "Doria.example:443"})
    named.call("GET", "/v1/evaluations", 403, headers={"Host": "b.example"})


def test_settings_that_cannot_work_are_refused(shared):
    def refusal(*flags):
        return shared.doria("worker", "gateway", *flags, status=2).stderr

    assert "--allow-unauthenticated" in refusal("--http-listen=0.0.0.0:0")
    assert "at least 2048 bits" in refusal(f"--auth-public-key={Issuer(1024).public_pem}")
    assert "go together" in refusal("--tls-key=x")
    assert "PEM" in refusal("--http-listen=127.0.0.1:0", "--tls-key=x", "--tls-certificate=y")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "already in use" in refusal(f"--http-listen=127.0.0.1:{taken.getsockname()[1]}")


def test_tls(shared, tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = (
        "req -x509 -newkey rsa:2048 -nodes -subj /CN=doria -addext subjectAltName=IP:127.0.0.1"
    )
    run("openssl", *request.split(), "-keyout", key, "-out", certificate)
    gateway = Gateway(shared, f"--tls-certificate-file={certificate}", f"--tls-key-file={key}")
    gateway.session.verify = str(certificate)
    assert gateway.address.startswith("https://")
    assert gateway.judge(transfer(10))["evaluations"] == []
    with pytest.raises(requests.ConnectionError):
        Client(gateway.address.replace("https", "http")).get("/health")
