"""Rules, typologies and network maps over HTTP."""

import json

import pytest

from harness.builders import transfer, velocity_pack
from harness.gateway import CONFIGURATION, Gateway

RULES, TYPOLOGIES, MAPS = (
    f"{CONFIGURATION}/{kind}" for kind in ("rule", "typology", "network_map")
)


@pytest.fixture
def gateway(fleet):
    return Gateway(fleet)


def documents(folder, **options):
    pack = velocity_pack(folder, **options)
    names = ("rules/901.json", "typologies/velocity.json", "network-map.json")
    return [json.loads((pack / name).read_text()) for name in names]


def test_maps_are_activated_swapped_and_rolled_back(gateway, fleet, tmp_path):
    fleet.start("all")
    rule, typology, lenient = documents(tmp_path)
    gateway.call("POST", f"{MAPS}/reload", 404, json={"reloadMode": "cascade"})
    for path, document in ((MAPS, lenient), (TYPOLOGIES, typology), (RULES, rule)):
        gateway.call("POST", path, 201, json=document)
    assert [gateway.judge(transfer(n))["decision"] for n in (1, 2, 3)] == ["PASS", "PASS", "ALERT"]

    rule, typology, strict = documents(tmp_path, cfg="2.0.0", alert_at=1, block_at=2)
    assert "activate" in gateway.call("POST", MAPS, 409, json=strict).text
    gateway.call("GET", f"{MAPS}/2.0.0", 404)
    gateway.call("POST", MAPS, 201, json={**strict, "active": False})
    assert gateway.call("POST", f"{MAPS}/2.0.0/activate").json()["errors"]
    gateway.call("POST", RULES, 201, json=rule)
    gateway.call("POST", TYPOLOGIES, 201, json=typology)
    reply = gateway.call("POST", f"{MAPS}/2.0.0/activate", json={"reloadMode": "none"}).json()
    assert (reply["data"]["active"], reply["errors"]) == (True, [])
    assert reply["reloadDispatched"] == {"status": False, "outcome": "suppressed"}
    assert gateway.judge(transfer(4, "bakari"))["decision"] == "ALERT"

    gateway.call("POST", f"{MAPS}/1.0.0/deactivate")
    assert gateway.judge(transfer(5, "bakari"))["decision"] == "BLOCK"
    assert not gateway.call("POST", f"{MAPS}/2.0.0/deactivate").json()["active"]
    assert "decision" not in gateway.judge(transfer(6, "chiku"))
    gateway.call("PUT", f"{MAPS}/1.0.0", json=lenient)
    assert gateway.judge(transfer(7, "dalila"))["decision"] == "PASS"
    assert gateway.call("POST", f"{MAPS}/reload", json={"reloadMode": "cascade"}).json()[
        "dispatched"
    ]
    gateway.call("POST", f"{MAPS}/reload", 400, json={"reloadMode": "none"})
    gateway.call("POST", f"{MAPS}/1.0.0/activate", 400, json={"reloadMode": "other"})
    gateway.call("POST", f"{MAPS}/3.0.0/activate", 404)


def test_a_stored_version_never_changes(gateway, tmp_path):
    rule, typology, network_map = documents(tmp_path)
    typology["rules"][0]["wghts"][0]["wght"] = "0"
    stored = gateway.call("POST", TYPOLOGIES, 201, json=typology).json()
    assert stored["rules"][0]["wghts"][0]["wght"] == 0
    item = f"{TYPOLOGIES}/typology-processor%401.0.0/velocity@1.0.0"
    assert gateway.get(item) == gateway.call("PUT", item, json=stored).json() == stored
    assert gateway.call("POST", TYPOLOGIES, 201, json=typology).json() == stored
    typology["rules"][0]["wghts"][0]["wght"] = "1"
    for method, path in (("PUT", item), ("POST", TYPOLOGIES)):
        assert "under a new cfg" in gateway.call(method, path, 409, json=typology).text
    gateway.call("PUT", item, 409, json={**stored, "cfg": "renamed"})
    gateway.call("PUT", f"{RULES}/901@1.0.0/1.0.0", 404, json=rule)

    gateway.call("POST", MAPS, 201, json=network_map)
    assert "named by a stored map" in gateway.call("DELETE", item, 409).text
    assert "is active" in gateway.call("DELETE", f"{MAPS}/1.0.0", 409).text
    gateway.call("PUT", f"{MAPS}/1.0.0", json={**network_map, "active": False})
    for path in (f"{MAPS}/1.0.0", item):
        assert gateway.call("DELETE", path).json() == {"success": True}
        assert gateway.call("DELETE", path, 404).json() == {"message": "Not found"}


def test_batches_are_all_or_nothing_and_lists_page(gateway):
    rules = [{"id": f"{n // 2:03}", "cfg": "ab"[n % 2], "config": {}} for n in range(201)]
    gateway.call("POST", RULES, 400, json=rules)
    refusal = gateway.call("POST", RULES, 400, json=[rules[0], {"id": "x", "cfg": "y"}]).json()
    assert refusal["message"] == "item[1]: body must have required property 'config'"
    gateway.call("POST", RULES, 409, json=[rules[0], {**rules[0], "desc": "other"}])
    assert gateway.get(RULES)["meta"] == {"total": 0, "limit": 20, "offset": 0}
    assert len(gateway.call("POST", RULES, 201, json=rules[:200]).json()) == 200

    def listed(query):
        page = gateway.get(f"{RULES}?{query}")
        return [each["id"] + each["cfg"] for each in page["data"]], page["meta"]["total"]

    assert listed("limit=2&offset=3") == (["001b", "002a"], 200)
    assert listed("limit=2&sort=cfg&order=DESC") == (["099b", "098b"], 200)
    assert listed("filters[id]=007&filters[cfg]=b&filters[other]=x") == (["007b"], 1)
    keys = "keys[0][id]=009&keys[0][cfg]=a&keys[1][id]=004&keys[1][cfg]=b"
    assert listed(keys) == (["004b", "009a"], 2)
    assert gateway.get(RULES, limit="all")["meta"] == {"total": 200, "limit": 200, "offset": 0}
    for query in ("limit=0", "limit=101", "limit=all&offset=1", "sort=active", "keys[0][id]=1"):
        gateway.call("GET", f"{RULES}?{query}", 400)
