"""Joins, retries, pending statuses and returns, through `replay` and through the fleet."""

import json
import uuid
from datetime import UTC, datetime, timedelta

import pytest

from harness.fleet import new_fleet
from harness.gateway import Gateway
from harness.packs import DAY_MS, MINUTE_MS, altered, measuring, rule
from harness.project import DORIA, parse_lines, run
from harness.verdicts import counts, outcomes, values

START = datetime(2026, 3, 4, 9, tzinfo=UTC)
UETR = "0c9f1b52-77aa-4f0e-8d31-5e6a7b8c9d01"
# As many as a join sees at first, and one more.
PAST_THE_DEPTH = 513

SENT = rule("901", maxQueryRange=DAY_MS)
SUCCEEDED = rule("017", maxQueryRange=DAY_MS)
OUTFLOW = altered(
    rule("outflow"),
    definition={
        "value": {"subject": "debtor", "direction": "outgoing", "window": "1d", "aggregate": "sum"}
    },
)
ON_STATUSES = measuring(SENT, SUCCEEDED, OUTFLOW, routes=["pacs.002"])
ON_TRANSFERS = measuring(SENT, SUCCEEDED, OUTFLOW, routes=["pacs.008"])


def at(second):
    return (START + timedelta(seconds=second)).isoformat()


def transfer(name, second, payer="A", **members):
    accounts = {"debtorAccount": payer, "creditorAccount": "shop"}
    money = {"amount": "100", "currency": "EUR"}
    return {
        "msgId": name,
        "creDtTm": at(second),
        "endToEndId": name,
        **money,
        **accounts,
        **members,
    }


def status(name, second, end_to_end_id, code="ACCC", **members):
    record = {"msgId": name, "creDtTm": at(second), "endToEndId": end_to_end_id}
    return {**record, "status": code, **members}


def returned(name, second, end_to_end_id, amount=None, currency="EUR", **members):
    money = {"amount": amount, "currency": currency} if amount else {}
    record = {"txTp": "pacs.004", "msgId": name, "creDtTm": at(second)}
    return {**record, "endToEndId": end_to_end_id, **money, **members}


def batch(name, second, transactions):
    """One pacs.008, of a transaction for each pair of a payer and its references."""
    listed = [
        {
            "PmtId": references,
            "IntrBkSttlmAmt": {"Amt": "100", "Ccy": "EUR"},
            "DbtrAcct": {"Id": {"Othr": {"Id": payer}}},
            "CdtrAcct": {"Id": {"Othr": {"Id": "shop"}}},
        }
        for payer, references in transactions
    ]
    header = {"MsgId": name, "CreDtTm": at(second)}
    return {"FIToFICstmrCdtTrf": {"GrpHdr": header, "CdtTrfTxInf": listed}}


def report(name, second, **parts):
    return {"FIToFIPmtSts": {"GrpHdr": {"MsgId": name, "CreDtTm": at(second)}, **parts}}


def payers(verdicts):
    return [each["dataCache"]["dbtrAcctId"] for each in verdicts]


def caveats(verdicts):
    return [each["caveats"] for each in verdicts]


def lines(messages):
    return "".join(json.dumps(each) + "\n" for each in messages)


def replay(config, tenant, messages, status=0):
    command = (DORIA, "replay", "--config", config, "--tenant", tenant, "--format=json", "-")
    return run(*command, stdin=lines(messages), status=status)


@pytest.fixture(scope="module")
def one_partition(servers, tmp_path_factory):
    """It keeps the order of a file whatever its dates, and reads it in batches."""
    with new_fleet(servers, tmp_path_factory.mktemp("life"), partitions=1) as fleet:
        fleet.start("all")
        yield fleet


@pytest.fixture
def judge(one_partition, tmp_path):
    """Gives replay's verdicts, once the fleet has given the same ones."""
    fleet = one_partition

    def essence(verdict):
        found = [values([verdict], each) for each in (SENT, SUCCEEDED, OUTFLOW)]
        named = (verdict["transactionID"], verdict["position"])
        return named, payers([verdict]), verdict["caveats"], found

    def judge(pack, *sendings):
        """Each sending is stored before the next, so that later ones meet it in the database."""
        tenant = uuid.uuid4().hex
        config = pack.write(tmp_path / tenant, tenant)
        everything = [message for sending in sendings for message in sending]
        replayed = parse_lines(replay(config, tenant, everything).stdout)
        fleet.doria("config", "apply", "--force", config)
        for sending in sendings:
            fleet.doria("send", "--tenant", tenant, "-", stdin=lines(sending))
            stored(tenant)
        query = "SELECT count(*) AS n FROM evaluations WHERE tenant = %s"
        fleet.wait_until(lambda: fleet.sql(query, tenant)[0]["n"] >= len(replayed), "verdicts")
        published = fleet.sql("SELECT count(*) AS n FROM evaluations")[0]["n"]
        judged = [
            each for each in fleet.tail("evaluations", published) if each["tenantId"] == tenant
        ]
        assert sorted(map(essence, judged)) == sorted(map(essence, replayed))
        return replayed

    def stored(tenant):
        """Ingest reads in order, so this tenant's messages are in once another's later one is."""
        marker = f"after-{tenant}-{uuid.uuid4().hex[:8]}"
        fleet.produce(transfer("marker", 0, tenant=marker))
        query = "SELECT FROM messages WHERE tenant = %s"
        fleet.wait_until(
            lambda: fleet.sql(f"SELECT EXISTS ({query}) AS yes", marker)[0]["yes"], "ingest"
        )

    return judge


@pytest.mark.parametrize("reference", ["originalMsgId", "txId", "instrId"])
def test_another_reference_settles_a_shared_end_to_end_id(judge, reference):
    transfers = [
        transfer(name, second, name, endToEndId="INV", txId=name, instrId=name)
        for second, name in enumerate("ABC")
    ]
    statuses = [
        status(f"s{name}", 10 + n, "INV", **{reference: name}) for n, name in enumerate("BAC")
    ]
    verdicts = judge(ON_STATUSES, transfers, statuses)
    assert payers(verdicts) == ["B", "A", "C"]
    assert caveats(verdicts) == [[], [], []]


def test_a_tie_goes_to_the_newest_open_transfer_and_is_a_caveat(judge):
    transfers = [transfer(name, n, name, endToEndId="INV") for n, name in enumerate("ABC")]
    first = [status("pending", 10, "INV", "PDNG"), status("final", 11, "INV", "RJCT")]
    rest = [status(f"s{n}", 12 + n, "INV") for n in range(3)]
    verdicts = judge(ON_STATUSES, transfers, first, rest)
    assert payers(verdicts) == ["C", "C", "B", "A", "C"]
    assert caveats(verdicts) == [["guessed-join"]] * 5


def test_a_transfer_that_contradicts_the_status_is_a_guess_unless_the_uetr_names_it(judge):
    messages = [
        transfer("A", 0, "A", txId="ours"),
        status("sA", 1, "A", txId="theirs"),
        transfer("B", 2, "B", txId="ours", uetr=UETR),
        status("sB", 3, "B", txId="theirs", uetr=UETR),
    ]
    assert caveats(judge(ON_STATUSES, messages)) == [["guessed-join"], []]


def test_a_reference_finds_its_transfer_behind_hundreds_with_the_same_id(judge):
    salaries = [(f"P{n}", {"EndToEndId": "PAY", "TxId": f"T{n}"}) for n in range(PAST_THE_DEPTH)]
    verdicts = judge(ON_STATUSES, [batch("M", 0, salaries)], [status("s", 1, "PAY", txId="T0")])
    assert (payers(verdicts), caveats(verdicts)) == (["P0"], [[]])


def test_several_group_statuses_and_a_single_one_share_a_message(judge):
    batches = [
        batch(name, n, [(f"{name}{i}", {"EndToEndId": f"{name}{i}"}) for i in range(3)])
        for n, name in enumerate("XYZ")
    ]
    groups = [{"OrgnlMsgId": name, "GrpSts": "ACCC"} for name in "XY"]
    single = {"OrgnlGrpInf": {"OrgnlMsgId": "Z"}, "OrgnlEndToEndId": "Z1", "TxSts": "ACCC"}
    message = report("S", 10, OrgnlGrpInfAndSts=groups, TxInfAndSts=[single])
    verdicts = judge(ON_STATUSES, batches, [message], [message])
    assert sorted(payers(verdicts)) == ["X0", "X1", "X2", "Y0", "Y1", "Y2", "Z1"]
    assert caveats(verdicts) == [[]] * 7


def test_the_gateway_waits_for_every_group_of_a_status(one_partition, tmp_path):
    tenant = uuid.uuid4().hex
    one_partition.doria("config", "apply", "--force", ON_STATUSES.write(tmp_path, tenant))
    batches = [
        batch(name, 0, [(name, {"EndToEndId": f"{name}{i}"}) for i in range(2)]) for name in "XY"
    ]
    one_partition.doria("send", "--tenant", tenant, "-", stdin=lines(batches))
    groups = [{"OrgnlMsgId": name, "GrpSts": "ACCC"} for name in "XY"]
    message = {"TxTp": "pacs.002.001.12", **report("S", 1, OrgnlGrpInfAndSts=groups)}
    reply = Gateway(one_partition).submit(message, wait="30s", tenantId=tenant)
    assert len(reply["evaluations"]) == 4


def test_a_retry_is_judged_with_a_caveat_and_counts_once(judge):
    attempts = [transfer(f"try{n}", n, endToEndId="E", uetr=UETR) for n in range(3)]
    others = [transfer("more", 4, uetr=UETR, amount="101"), transfer("next", 5)]
    verdicts = judge(ON_TRANSFERS, attempts[:2], attempts[2:] + others)
    assert values(verdicts, OUTFLOW) == [100, 100, 100, 201, 301]
    assert caveats(verdicts) == [[], ["retry"], ["retry"], [], []]


def test_the_statuses_of_all_attempts_conclude_one_payment(judge):
    messages = [
        transfer("first", 0, endToEndId="E", uetr=UETR),
        status("refused", 1, "E", "RJCT"),
        transfer("again", 2, endToEndId="E", uetr=UETR),
        status("accepted", 3, "E"),
        transfer("next", 4),
        status("last", 5, "next"),
    ]
    verdicts = judge(ON_STATUSES, messages)
    assert values(verdicts[1:], SENT) == values(verdicts[1:], SUCCEEDED) == [1, 2]
    assert caveats(verdicts) == [[], ["retry"], []]


@pytest.mark.parametrize(
    ("codes", "counted_in_flight", "counted_on_statuses"),
    [
        (["PDNG"], True, False),
        (["ACTC", "Completed"], True, False),
        (["ACCC", "PDNG"], True, True),
        (["RJCT", "PDNG"], False, False),
        (["CANC"], False, False),
        (["blck"], False, False),
        (["RJCT", "ACCC"], True, True),
    ],
)
def test_pending_is_neither_success_nor_failure(
    judge, codes, counted_in_flight, counted_on_statuses
):
    statuses = [status(f"s{n}", 1 + n, "first", code) for n, code in enumerate(codes)]
    messages = [transfer("first", 0), *statuses, transfer("next", 8), status("last", 9, "next")]
    assert values(judge(ON_TRANSFERS, messages), SUCCEEDED)[-1] == 1 + counted_in_flight
    assert values(judge(ON_STATUSES, messages), SUCCEEDED)[-1] == 1 + counted_on_statuses


def test_a_status_that_the_map_cannot_place_is_a_caveat(judge):
    codes = ["ACCC", "PDNG", "RJCT", "ACSC", "Completed"]
    statuses = [status(f"s{n}", 1 + n, "E", code) for n, code in enumerate(codes)]
    verdicts = judge(
        ON_STATUSES, [transfer("E", 0), *statuses, status("none", 9, "E", "", txTp="pacs.002")]
    )
    assert caveats(verdicts) == [
        [],
        [],
        [],
        ["unlisted-status"],
        ["unlisted-status"],
        ["no-status"],
    ]


def test_a_final_status_from_before_the_window_still_outranks_a_pending_one(
    one_partition, tmp_path
):
    """The account is first loaded for the last payment, and only as far back as its window."""
    recent = rule("901", maxQueryRange=MINUTE_MS)
    tenant = uuid.uuid4().hex
    config = measuring(recent, routes=["pacs.002"]).write(tmp_path, tenant)
    earlier = [transfer("old", 0), status("final", 1, "old"), status("late", 3600, "old", "PDNG")]
    one_partition.doria("send", "--tenant", tenant, "-", stdin=lines(earlier))
    stored = "SELECT id FROM messages WHERE tenant = %s"
    one_partition.wait_until(lambda: len(one_partition.sql(stored, tenant)) == 3, "history")
    one_partition.doria("config", "apply", "--force", config)
    last = [transfer("new", 3601), status("last", 3602, "new")]
    one_partition.doria("send", "--tenant", tenant, "-", stdin=lines(last))
    value = "SELECT value FROM rule_results WHERE tenant = %s"
    one_partition.wait_until(lambda: one_partition.sql(value, tenant), "the verdict")
    assert one_partition.sql(value, tenant) == [{"value": 1}]
    assert counts(parse_lines(replay(config, tenant, earlier + last).stdout))["last"] == 1


@pytest.mark.parametrize(
    ("amounts", "left"),
    [
        ([None], 0),
        (["100"], 0),
        (["250"], 0),
        (["30.25"], 69.75),
        (["30", "20"], 50),
        (["60", "40"], 0),
    ],
)
def test_a_return_takes_back_a_payment_from_its_date(judge, amounts, left):
    paid = [transfer("paid", 0), status("s", 1, "paid")]
    returns = [returned(f"r{n}", 10 + n, "paid", amount) for n, amount in enumerate(amounts)]
    before = [transfer("before", 2, amount="1"), status("s-before", 3, "before")]
    after = [transfer("after", 20, amount="1"), status("s-after", 21, "after")]
    verdicts = judge(ON_STATUSES, paid + returns, before, after)
    assert values(verdicts, OUTFLOW) == [100, 101, left + 2]
    assert values(verdicts, SUCCEEDED)[-1] == (3 if left else 2)
    assert values(verdicts, SENT)[-1] == 3
    assert values(judge(ON_TRANSFERS, paid + returns, after), OUTFLOW) == [100, left + 1]


def test_a_return_in_the_settled_currency_takes_back_its_share(judge):
    paid = transfer("paid", 0, amount="80", instructedAmount="100", instructedCurrency="USD")
    messages = [
        paid,
        returned("r", 1, "paid", "20"),
        transfer("next", 2, amount="1", currency="USD"),
    ]
    assert values(judge(ON_TRANSFERS, messages), OUTFLOW) == [100, 76]


def test_a_success_after_a_whole_return_does_not_undo_it(judge):
    verdicts = judge(ON_STATUSES, [transfer("E", 0), returned("r", 1, "E"), status("s", 2, "E")])
    assert (outcomes(verdicts, SENT), values(verdicts, OUTFLOW)) == ([".x00"], [0])


def test_a_return_in_a_currency_that_the_transfer_lacks_is_refused(tmp_path):
    messages = [transfer("E", 0), returned("r", 1, "E", "5", "CHF"), transfer("next", 2)]
    result = replay(ON_TRANSFERS.write(tmp_path), "DEFAULT", messages, status=1)
    assert "be in one of its currencies" in result.stderr
    assert values(parse_lines(result.stdout), OUTFLOW) == [100, 200]


def test_a_date_far_from_its_arrival_is_a_caveat_that_the_status_inherits(fleet, tmp_path):
    del fleet.settings["DORIA_DATE_TOLERANCE"]
    fleet.doria(
        "config",
        "apply",
        "--force",
        measuring(SENT, routes=["pacs.008", "pacs.002"]).write(tmp_path),
    )
    fleet.start("all")
    now = datetime.now(UTC)
    dates = {
        "near": now - timedelta(minutes=45),
        "hours": now - timedelta(hours=2),
        "past": datetime(1970, 1, 2, tzinfo=UTC),
        "future": datetime(2099, 1, 1, tzinfo=UTC),
    }
    for name, date in dates.items():
        fleet.produce(transfer(name, 0, creDtTm=date.isoformat()), name)
        fleet.produce(status(f"s-{name}", 0, name, creDtTm=now.isoformat()), name)
    found = {each["transactionID"]: each["caveats"] for each in fleet.tail("evaluations", 8)}
    assert found == {
        prefix + name: [] if name == "near" else ["far-date"]
        for name in dates
        for prefix in ("", "s-")
    }
