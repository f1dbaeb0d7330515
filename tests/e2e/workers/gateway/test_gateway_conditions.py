"""Blocks and overrides over HTTP."""

import itertools
import json
import uuid
from datetime import UTC, datetime, timedelta

import pytest

from harness.builders import (
    BANK,
    SCHEME,
    account_condition,
    dated,
    transfer,
    velocity_pack,
    with_details,
)
from harness.fleet import new_fleet
from harness.gateway import FLOW, Gateway

ACCOUNTS, ENTITIES = f"{FLOW}/account", f"{FLOW}/entity"
NUMBERS = itertools.count()
FEBRUARY_31 = "2090-02-31T00:00:00.000Z"


@pytest.fixture(scope="module")
def shared(servers, tmp_path_factory):
    folder = tmp_path_factory.mktemp("conditions")
    with new_fleet(servers, folder) as fleet:
        fleet.doria("config", "apply", velocity_pack(folder, alert_at=100, block_at=200))
        fleet.start("all")
        yield fleet


@pytest.fixture(scope="module")
def gateway(shared):
    return Gateway(shared)


def in_hours(hours):
    time = datetime.now(UTC) + timedelta(hours=hours)
    return time.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def block(account, **members):
    body = {**account_condition("overridable-block", account)["body"], "forceCret": True}
    body |= {"xprtnDtTm": None, **members}
    return {name: value for name, value in body.items() if value is not None}


def create(gateway, body, path=ACCOUNTS):
    return gateway.call("POST", path, json=body).json()["result"]["conditions"][-1]["condId"]


def about(account, **more):
    return {"id": account, "schmenm": SCHEME, "agt": BANK, **more}


def end(gateway, account, condition, status=200, **body):
    return gateway.call("PUT", ACCOUNTS, status, params=about(account, condid=condition), json=body)


def decision(gateway, debtor, creditor="anyone", hours=0):
    message = transfer(next(NUMBERS), debtor, creditor)
    message["FIToFICstmrCdtTrf"]["GrpHdr"]["CreDtTm"] = in_hours(hours)
    return gateway.judge(message)["decision"]


def test_each_change_holds_for_the_next_payment_and_leaves_the_others(gateway):
    assert decision(gateway, "two") == "PASS"
    first = create(gateway, block("two"))
    assert decision(gateway, "two") == "BLOCK"
    reply = gateway.call("POST", ACCOUNTS, json=block("two")).json()
    assert reply["message"] == "1 conditions already exist for the account"
    second = reply["result"]["conditions"][1]["condId"]
    assert end(gateway, "two", first).text == ""
    assert decision(gateway, "two") == "BLOCK"
    active = gateway.get(ACCOUNTS, **about("two", activeonly="yes"))["conditions"]
    assert [each["condId"] for each in active] == [second]
    current = {each["condId"] for each in gateway.get("/v1/conditions/account")["data"]}
    assert current & {first, second} == {second}
    assert "Condition does not exist" in end(gateway, "two", first, 404).text
    end(gateway, "two", second)
    assert decision(gateway, "two") == "PASS"
    assert "Active conditions do not exist" in end(gateway, "two", second, 404).text
    assert len(gateway.get(ACCOUNTS, **about("two"))["conditions"]) == 2
    gateway.call("GET", ACCOUNTS, 204, params=about("two", activeonly="yes"))


def test_a_debtor_side_block_lets_the_account_receive_and_can_be_ended(gateway):
    condition = create(gateway, block("payer", prsptv="debtor"))
    assert (decision(gateway, "payer"), decision(gateway, "other", "payer")) == ("BLOCK", "PASS")
    end(gateway, "payer", condition)
    assert decision(gateway, "payer") == "PASS"


def test_a_future_block_takes_effect_by_itself_and_can_be_cancelled(gateway):
    condition = create(gateway, block("later", incptnDtTm=in_hours(1)))
    assert (decision(gateway, "later"), decision(gateway, "later", hours=2)) == ("PASS", "BLOCK")
    end(gateway, "later", condition)
    assert decision(gateway, "later", hours=2) == "PASS"


def test_a_block_without_a_start_is_not_escaped_by_an_earlier_date(gateway):
    reply = gateway.call("POST", ACCOUNTS, json=block("backdated")).json()
    (created,) = reply["result"]["conditions"]
    assert in_hours(-1) < created["incptnDtTm"] <= in_hours(0)
    create(gateway, block("backdated", condTp="override", xprtnDtTm=in_hours(1)))
    found = [decision(gateway, "backdated", hours=hours) for hours in (0, -1 / 60, -50_000)]
    assert found == ["PASS", "BLOCK", "BLOCK"]
    assert decision(gateway, "other", "backdated", hours=-1) == "BLOCK"
    end(gateway, "backdated", created["condId"])
    assert decision(gateway, "backdated", hours=-1) == "PASS"


def test_a_backtest_applies_such_a_block_only_to_what_arrived_after_it(gateway, shared):
    def pay():
        message = dated(transfer(next(NUMBERS), "tested"), "2001-01-01T00:00:00Z")
        return gateway.judge(message)["decision"]

    before = pay()
    create(gateway, block("tested"))
    assert [before, pay(), pay()] == ["PASS", "BLOCK", "BLOCK"]
    flags = ("--config", shared.folder / "pack-DEFAULT-1.0.0", "--until=2002-01-01")
    report = json.loads(shared.doria("backtest", *flags, "--format=json").stdout)
    (scored,) = report["configurations"]
    assert (scored["payments"], scored["blocked"]) == (3, 2)


def store_as_first_release(fleet, subject, **members):
    """With the columns that the gateway of release 0.1.0 writes."""
    condition = str(uuid.uuid4())
    body = block("", condId=condition, tenantId="DEFAULT", acct=subject, forceCret=None, **members)
    fleet.sql(
        "WITH raised AS (UPDATE revisions SET conditions = conditions + 1 RETURNING conditions)"
        " INSERT INTO conditions (revision, id, tenant, subject, content)"
        " SELECT conditions, %s, 'DEFAULT', gen_random_uuid(), %s FROM raised",
        condition,
        json.dumps(body),
    )
    return condition


@pytest.mark.parametrize("account", ["old one-é", "счёт"])
def test_a_block_of_the_first_release_holds_and_can_be_ended(account, gateway, shared):
    subject = block(account)["acct"]
    store_as_first_release(shared, subject, incptnDtTm=in_hours(1), xprtnDtTm=in_hours(2))
    assert [decision(gateway, account, hours=hours) for hours in (-1, 1.5)] == ["PASS", "BLOCK"]
    without_start = store_as_first_release(shared, subject, incptnDtTm=in_hours(0))
    assert decision(gateway, account, hours=-1) == "BLOCK"
    assert gateway.get(ACCOUNTS, **about(account))["conditions"][1]["condId"] == without_start
    end(gateway, account, without_start)
    assert decision(gateway, account) == "PASS"


def test_a_condition_on_one_branch_is_listed_and_ended_with_or_without_it(gateway):
    def pay(branch):
        account = {"Id": {"Othr": {"Id": "split", "SchmeNm": {"Prtry": SCHEME}, "Issr": branch}}}
        message = with_details(transfer(next(NUMBERS)), DbtrAcct=account)
        return gateway.judge(dated(message, in_hours(0)))["decision"]

    assert pay("0001") == "PASS"
    subject = block("split")["acct"] | {"issr": "0001"}
    condition = create(gateway, block("split", acct=subject, forceCret=False))
    assert (pay("0001"), pay("0002")) == ("BLOCK", "PASS")
    gateway.call("GET", ACCOUNTS, 204, params=about("split", issr="0002"))
    (listed,) = gateway.get(ACCOUNTS, **about("split"))["conditions"]
    assert (listed["condId"], listed["issr"]) == (condition, "0001")
    end(gateway, "split", condition)
    assert pay("0001") == "PASS"


@pytest.mark.parametrize("bank", ["DORIKENA", "112233"])
def test_an_account_is_known_by_either_id_of_its_bank_and_without_its_branch(bank, gateway):
    number = f"known-by-{bank}"
    account = {"Id": {"Othr": {"Id": number, "SchmeNm": {"Prtry": SCHEME}, "Issr": "0001"}}}
    agent = {"FinInstnId": {"BICFI": "DORIKENA001", "ClrSysMmbId": {"MmbId": "112233"}}}

    def pay():
        message = with_details(transfer(next(NUMBERS)), CdtrAcct=account, CdtrAgt=agent)
        return gateway.judge(message)["decision"]

    assert pay() == "PASS"
    subject = block(number)["acct"] | {"agt": {"finInstnId": {"clrSysMmbId": {"mmbId": bank}}}}
    create(gateway, block(number, acct=subject, forceCret=False))
    assert pay() == "BLOCK"


def test_an_override_can_be_cut_short_but_not_prolonged(gateway):
    create(gateway, block("spared"))
    override = create(gateway, block("spared", condTp="override", xprtnDtTm=in_hours(1)))
    assert decision(gateway, "spared") == "PASS"
    assert "already contains" in end(gateway, "spared", override, 405, xprtnDtTm=in_hours(2)).text
    assert "invalid" in end(gateway, "spared", override, 400, xprtnDtTm=FEBRUARY_31).text
    assert (
        "before the current" in end(gateway, "spared", override, 400, xprtnDtTm=in_hours(-1)).text
    )
    end(gateway, "spared", override)
    assert decision(gateway, "spared") == "BLOCK"


def test_a_subject_is_known_as_soon_as_its_message_is_acknowledged(gateway):
    entity = {"id": "newcomer", "schmeNm": {"prtry": SCHEME}}
    body = block("newcomer", ntty=entity, forceCret=False)
    assert "entity was not found" in gateway.call("POST", ENTITIES, 500, json=body).text
    unknown = gateway.call("GET", ACCOUNTS, 404, params=about("newcomer"))
    assert unknown.text == "Account does not exist in the database"
    gateway.submit(transfer(next(NUMBERS), "newcomer"))
    gateway.call("GET", ACCOUNTS, 204, params=about("newcomer"))
    reply = gateway.call("POST", ENTITIES, json=body).json()
    assert reply["message"] == "New condition was saved successfully."
    assert reply["result"] == gateway.get(ENTITIES, **about("newcomer"))
    assert reply["result"]["ntty"] == entity
    sides = [each["prsptv"] for each in reply["result"]["conditions"][0]["prsptvs"]]
    assert sides == ["governed_as_creditor_by", "governed_as_debtor_by"]
    assert decision(gateway, "newcomer") == "BLOCK"


@pytest.mark.parametrize(
    ("members", "status", "message"),
    [
        ({"evtTp": None, "usr": None}, 400, "body must have required property 'evtTp'"),
        ({"evtTp": ["x"]}, 400, "body/evtTp/0 must be equal to one of the allowed values"),
        ({"evtTp": ["all", "all"]}, 400, "duplicate"),
        ({"evtTp": []}, 400, "body/evtTp must NOT have fewer than 1 items"),
        ({"usr": " "}, 400, "body/usr must NOT have fewer than 1 characters"),
        ({"condRsn": "x" * 1025}, 400, "body/condRsn must NOT have more than 1024 bytes"),
        (
            {"acct": {"id": "a", "schmeNm": {"prtry": "b"}, "agt": {}}},
            400,
            "body/acct/agt must have required property 'finInstnId'",
        ),
        ({"incptnDtTm": FEBRUARY_31}, 500, f"the provided incptnDtTm: '{FEBRUARY_31}' is invalid"),
        ({"xprtnDtTm": FEBRUARY_31}, 500, f"the provided xprtnDtTm: '{FEBRUARY_31}' is invalid"),
        ({"xprtnDtTm": "2090-01-01"}, 500, "the provided xprtnDtTm: '2090-01-01' is invalid"),
        ({"evtTp": ["all", "pacs.008.001.10"]}, 500, 'can not specify the value "all"'),
        ({"xprtnDtTm": "2020-01-01T00:00:00.000Z"}, 500, "must be after inception date."),
    ],
)
def test_a_bad_condition_is_refused_in_tazamas_words(members, status, message, gateway):
    reply = gateway.call("POST", ACCOUNTS, status, json=block("refused", **members))
    assert message in reply.json()["message"]
