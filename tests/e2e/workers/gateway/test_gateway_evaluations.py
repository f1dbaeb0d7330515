"""Lists, explanations, statistics and an account's payments."""

import json

import pytest

from harness.builders import BANK, SCHEME, status, transfer, velocity_pack
from harness.fleet import new_fleet
from harness.gateway import Gateway

LIST, STATISTICS = "/v1/evaluations", "/v1/statistics/decisions"


@pytest.fixture(scope="module")
def shared(servers, tmp_path_factory):
    folder = tmp_path_factory.mktemp("evaluations")
    with new_fleet(servers, folder) as fleet:
        fleet.doria("config", "apply", velocity_pack(folder))
        fleet.start("all")
        yield fleet


@pytest.fixture(scope="module")
def gateway(shared):
    """Amina pays five times, and is then paid."""
    gateway = Gateway(shared)
    for message in [*map(transfer, range(1, 6)), status(5, "RJCT"), transfer(6, "chiku", "amina")]:
        gateway.judge(message)
    return gateway


def pages(gateway, **query):
    found = [gateway.get(LIST, **query)]
    while "next" in found[-1]:
        found.append(gateway.get(LIST, **query, cursor=found[-1]["next"]))
    return [[each["transactionID"] for each in page["data"]] for page in found]


def copy_evaluation(fleet, count, tenant, decided):
    """Stands in for a busy fleet. `decided` is SQL, of the copy's number `n`."""
    fleet.sql(
        "INSERT INTO evaluations SELECT (jsonb_populate_record(e, jsonb_build_object("
        f"'id', gen_random_uuid(), 'tenant', %s::text, 'decided_at', {decided},"
        " 'record', CASE WHEN %s THEN '' ELSE record END))).*"
        " FROM evaluations AS e, generate_series(1, %s) AS n"
        " WHERE message_id = 't1' AND tenant = 'DEFAULT'",
        tenant,
        tenant == "busy",
        count,
    )


def test_filters_and_pages(gateway):
    assert pages(gateway, limit=3) == [["t6", "t5", "t4"], ["t3", "t2", "t1"]]
    assert pages(gateway, decision="ALERT,BLOCK", limit=2) == [["t5", "t4"], ["t3"]]
    assert pages(gateway, account="chiku") == [["t6"]]
    assert pages(gateway, typology="velocity@1.0.0", account="baraka") == [["t5", "t4", "t3"]]
    assert pages(gateway, typology="other") == [[]]
    decided = {each["transactionID"]: each["decided"] for each in gateway.get(LIST)["data"]}
    assert pages(gateway, **{"from": decided["t2"], "to": decided["t4"]}) == [["t3", "t2"]]
    for query in ("limit=501", "decision=alert", "cursor=x", "from=2026-02-31", "account=%00"):
        assert "querystring" in gateway.call("GET", f"{LIST}?{query}", 400).text


def test_one_evaluation_whole_and_explained(gateway, shared):
    (brief,) = gateway.get(LIST, decision="BLOCK")["data"]
    assert brief["alertingTypologies"] == ["velocity@1.0.0"]
    address = f"{LIST}/{brief['evaluationID']}"
    assert gateway.get(address) == gateway.judge(transfer(5))["evaluation"]
    explained = json.loads(shared.doria("explain", "t5", "--format=json").stdout)
    assert gateway.get(f"{address}/explanation") == explained
    gateway.call("GET", f"{LIST}/nonsense", 404)


def test_an_accounts_payments(gateway):
    def payments(**more):
        found = gateway.get("/v1/accounts/payments", id="amina", schmenm=SCHEME, agt=BANK, **more)
        return [(each["transactionID"], each["side"], each["decision"]) for each in found["data"]]

    assert payments(limit=3) == [
        ("t6", "creditor", "PASS"),
        ("s5", "debtor", "BLOCK"),
        ("t4", "debtor", "ALERT"),
    ]
    assert payments(to="2026-01-05T10:00:02Z") == [("t1", "debtor", "PASS")]


def test_statistics_count_decisions_and_measure_latency(gateway):
    statistics = gateway.get(STATISTICS, period="1h", bucket="1m")
    buckets = statistics["buckets"]
    assert (len(buckets), statistics["bucketMs"], statistics["truncated"]) == (60, 60_000, False)
    assert [sum(each[name] for each in buckets) for name in ("PASS", "ALERT", "BLOCK")] == [3, 2, 1]
    latencies = [each["latencyMs"] for each in buckets if "latencyMs" in each]
    assert sum(each["samples"] for each in latencies) == 6
    assert all(0 < each["median"] <= each["p99"] < 30_000 for each in latencies)
    gateway.get(STATISTICS, period="600s", bucket="1s")
    gateway.call("GET", f"{STATISTICS}?period=601s&bucket=1s", 400)


def test_work_is_bounded_and_no_evaluation_is_skipped(gateway, shared):
    copy_evaluation(shared, 5, "quiet", "'2020-01-01T00:00:00Z'")
    each_millisecond = "timestamptz '2020-01-01T00:00:00Z' + n * interval '1 millisecond'"
    copy_evaluation(shared, 110_000, "busy", each_millisecond)
    query = {"tenantId": "quiet", "to": "2020-01-01T00:00:25Z", "limit": 2}
    assert [len(page) for page in pages(gateway, **query)] == [0, 0, 2, 2, 1]

    query = {"tenantId": "busy", "to": "2020-01-01T00:01:50Z", "period": "110s", "bucket": "10s"}
    statistics = gateway.get(STATISTICS, **query)
    assert statistics["truncated"]
    assert [each["PASS"] for each in statistics["buckets"]] == [10_000] * 9
