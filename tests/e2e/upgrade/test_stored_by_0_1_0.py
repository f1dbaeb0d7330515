"""
What release 0.1.0 stored, and left in flight, after an upgrade to this version.

Each migration extends this file: store what it changes in `use_first_release`, test the result,
and raise LAST_MIGRATION.
"""

import itertools
import json

import pytest

from harness.avro_writing import fingerprint_of, single_object
from harness.builders import header
from harness.fleet import ROLES, new_fleet
from harness.gateway import FLOW, Gateway
from harness.project import ROOT, parse_lines
from harness.upgrading import (
    BIC,
    acceptance,
    add_block,
    apply_counting_pack,
    await_verdicts,
    block_on,
    decision,
    decode_payment,
    figures,
    group_acceptance,
    holder,
    judge,
    payment,
    upgrade,
)

LAST_MIGRATION = 7

IBANS = ("DE89370400440532013000", "GB29NWBK60161331926819")
STEADY_IBANS = ("FR1420041010050500013M02606", "NL91ABNA0417164300")
STAGES_IN_REVERSE = ("tadp", "typology", "rules", "ingest")


def pair(number="", **members):
    """A debtor and a creditor of one kind, with numbers of their own."""
    return [holder(number and f"{number}{side}", **members) for side in (1, 2)]


def spaced(space):
    return [holder(iban=space.join([each[:4], each[4:8], each[8:]])) for each in IBANS]


def by_proxy(number):
    return [holder(proxy=f"+4477009{number}{side}") for side in (1, 2)]


# Who paid whom under 0.1.0; then who pays whom after the upgrade, and how many payments that makes.
KINDS = {
    "member-id": (
        [pair("10", member="200001")] * 2 + [pair("10", member="200002"), pair("10")],
        [(pair("10", member="200001"), 3), (pair("10", member="200002"), 2), (pair("10"), 2)],
    ),
    "branch": (
        [pair("11", branch="north")] * 2 + [pair("11", branch="south")],
        [(pair("11", branch="north"), 3), (pair("11", branch="south"), 2), (pair("11"), 1)],
    ),
    "proxy": ([by_proxy(1)] * 2 + [by_proxy(2)], [(by_proxy(1), 3), (by_proxy(2), 2)]),
    "placeholder-beside-proxy": (
        [[holder("NOTPROVIDED", proxy=f"{side}@example.org") for side in "ab"]],
        [([holder(proxy=f"{side}@example.org") for side in "ab"], 2)],
    ),
    "placeholder-account": ([[holder("N/A")] * 2] * 2, [([holder("N/A")] * 2, None)]),
    "placeholder-bank": ([pair("12", bank="NOTPROVIDED")] * 2, [(pair("12", bank=""), 3)]),
    "spaces": ([spaced("\u00a0"), spaced("\u202f"), spaced(" ")], [(spaced(""), 4)]),
    "steady-number": ([pair("13")] * 2, [(pair("13"), 3)]),
    "steady-iban": (
        [[holder(iban=each, member="200001") for each in STEADY_IBANS]] * 2,
        [([holder(iban=each) for each in STEADY_IBANS], 3)],
    ),
}

# An owner's accounts under 0.1.0; then the one that they use next, and how many that makes.
OWNERS = {
    "moved": ([{"member": "200001"}] * 2, {"member": "200001"}, 1),
    "split": ([{"branch": "north"}, {"branch": "south"}], {"number": "99"}, 3),
    "split-with-one-left": ([{"branch": "north"}, {}], {"number": "99"}, 3),
    "placeholder": ([{"number": "NULL"}, {}], {}, 1),
    "NOTPROVIDED": ([{"number": "97"}, {"number": "98"}], {}, None),
}


def owned(owner, account):
    names = [owner] * 2 if owner == "NOTPROVIDED" else [f"{owner}-1", f"{owner}-2"]
    return [holder(**{"number": f"of-{name}", "owner": name, **account}) for name in names]


def xml_transfer(name, second, members):
    """One transaction for each member ID, all from one account number."""
    head = header(name, second)
    transactions = "".join(
        f"<CdtTrfTxInf><PmtId><EndToEndId>{name}-{position}</EndToEndId></PmtId>"
        '<IntrBkSttlmAmt Ccy="XTS">10</IntrBkSttlmAmt>'
        "<DbtrAcct><Id><Othr><Id>141</Id><SchmeNm><Prtry>BBAN</Prtry></SchmeNm></Othr></Id>"
        f"</DbtrAcct><DbtrAgt><FinInstnId><BICFI>{BIC}</BICFI>"
        f"<ClrSysMmbId><MmbId>{member}</MmbId></ClrSysMmbId></FinInstnId></DbtrAgt></CdtTrfTxInf>"
        for position, member in enumerate(members)
    )
    return (
        '<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pacs.008.001.10"><FIToFICstmrCdtTrf>'
        f"<GrpHdr><MsgId>{name}</MsgId><CreDtTm>{head['CreDtTm']}</CreDtTm></GrpHdr>"
        f"{transactions}</FIToFICstmrCdtTrf></Document>"
    ).encode()


def avro_transfer(fleet, name, second):
    """From a producer whose schema already had a branch, which 0.1.0 did not read."""
    flat = {"msgId": name, "creDtTm": header(name, second)["CreDtTm"], "amount": "10"}
    flat |= {"currency": "XTS", "debtorAccount": "151", "debtorAccountScheme": "BBAN"}
    flat |= {"debtorAgent": BIC, "debtorBranch": "north"}
    schema = json.loads((ROOT / "schemas/released/0.1.0/ingress.avsc").read_text())
    schema["fields"] = [{"name": each, "type": "string"} for each in flat]
    key = int.from_bytes(fingerprint_of(schema), "little", signed=True)
    fleet.sql("INSERT INTO avro_schemas VALUES ('fingerprint', %s, %s)", key, json.dumps(schema))
    return single_object(schema, flat)


def stored_count(fleet):
    return fleet.sql("SELECT count(*) FROM messages")[0]["count"]


def history():
    """Each payment, and its status."""
    parties = [each for before, _ in KINDS.values() for each in before]
    parties += [owned(owner, each) for owner, (before, *_) in OWNERS.items() for each in before]
    return [
        message
        for number, each in enumerate(parties)
        for message in (payment(f"old-{number}", number, *each), acceptance(f"old-{number}", 60))
    ]


GROUPED = pair("16", member="200001")
GROUP_STATUSES = group_acceptance("groups", 110, "grouped-1", "grouped-2")
IN_FLIGHT = pair("17", member="200001")
NAMESAKES = pair("17")  # they keep the identities that 0.1.0 gave IN_FLIGHT


def use_first_release(fleet):
    apply_counting_pack(fleet, "other")
    workers = dict(zip(ROLES, fleet.start(), strict=True))
    gateway = Gateway(fleet)
    add_block(fleet, "201")
    gateway.call("POST", f"{FLOW}/account", json={**block_on("212")["body"], "forceCret": True})
    fleet.stop(gateway.worker)

    judge(fleet, *history())
    judge(
        fleet,
        payment("negative", 100, *pair("18", branch="north"), amount="-10"),
        payment("blocked", 101, *pair("20", member="200001")),
        payment("namesake", 102, *NAMESAKES),
        *(payment(f"grouped-{n}", 103, *GROUPED) for n in (1, 2)),
    )
    fleet.produce(xml_transfer("xml", 104, ["200001", "200002", "200001"]))
    fleet.produce(avro_transfer(fleet, "avro", 105))
    fleet.produce(payment("tenant", 106, *pair("19", branch="north")), headers={"tenant": "other"})
    fleet.produce(GROUP_STATUSES)
    fleet.produce(acceptance("late", 300))
    await_verdicts(fleet, "xml", "avro", "tenant", "groups")
    fleet.wait_until(lambda: fleet.sql("SELECT 1 FROM waiting_statuses"), "the status to wait")

    # Each stage in turn is stopped, and is then left a payment on its topic.
    for second, role in enumerate(STAGES_IN_REVERSE, 200):
        fleet.stop(workers[role])
        topic = {"tadp": "typology-results", "typology": "rule-results"}.get(role)
        records, rows = len(fleet.read(topic)) if topic else 0, stored_count(fleet)
        fleet.send([payment(f"before-{role}", second, *IN_FLIGHT)])
        if topic:
            fleet.read(topic, records + (2 if role == "typology" else 1))
        elif role == "rules":
            fleet.wait_until(lambda rows=rows: stored_count(fleet) > rows, "ingest")


def stored_rows(fleet):
    return {row["id"]: row for row in fleet.sql("SELECT *, xmin::text FROM messages")}


@pytest.fixture(scope="module")
def fleet(servers, tmp_path_factory, first_release):
    with new_fleet(servers, tmp_path_factory.mktemp("upgrade"), binary=first_release) as fleet:
        use_first_release(fleet)
        fleet.rows_before = stored_rows(fleet)
        fleet.letters_before = len(fleet.read("dead-letters"))
        fleet.report = upgrade(fleet)
        fleet.rows_after = stored_rows(fleet)
        fleet.start()
        yield fleet


LATER = itertools.count(1000)


def pay(fleet, parties, **members):
    second = next(LATER)
    judge(fleet, {**payment(f"new-{second}", second, *parties), **members})
    return f"new-{second}"


def test_this_file_covers_every_migration(fleet):
    assert fleet.sql("SELECT max(version) FROM migrations") == [{"max": LAST_MIGRATION}]


@pytest.mark.parametrize("kind", KINDS)
def test_counts_continue_and_strangers_are_apart(fleet, kind):
    for parties, count in KINDS[kind][1]:
        assert figures(fleet, pay(fleet, parties)) == (count, count)


def test_statuses_move_with_their_transfers(fleet):
    payments = [decode_payment(row["record"]) for row in fleet.rows_after.values()]
    sent = {each["arrival"]: each for each in payments if each["message"]["kind"] == "TRANSFER"}
    statuses = [each for each in payments if each["message"]["kind"] == "STATUS"]
    assert len(statuses) > len(KINDS)
    for status in statuses:
        transfer = sent[status["transferArrival"]]
        assert status["message"]["transfer"] == transfer["message"]["transfer"]
        for account in ("debtorAccountId", "creditorAccountId"):
            assert status[account] == transfer[account]


@pytest.mark.parametrize("owner", OWNERS)
def test_owners_have_no_phantom_accounts_and_lose_none(fleet, owner):
    _, account, count = OWNERS[owner]
    name = pay(fleet, owned(owner, account))
    assert figures(fleet, name, "083", "084") == (count, count)


def test_every_form_of_original_is_read_again(fleet):
    for parties, count in (
        (pair("14", member="200001"), 3),
        (pair("14", member="200002"), 2),
        (pair("15", branch="north"), 2),
        (pair("18", branch="north"), 2),
    ):
        assert figures(fleet, pay(fleet, parties), "901") == (count,)
    assert figures(fleet, pay(fleet, pair("19", branch="north"), TenantId="other")) == (2, 2)
    assert "may be left" not in fleet.report


def without_parties(record):
    transfer = {**record["message"]["transfer"], "debtor": None, "creditor": None}
    message = {**record["message"], "transfer": transfer}
    # fastavro leaves a default as a number, where it makes a written time a datetime.
    ignored = dict.fromkeys(("debtorAccountId", "creditorAccountId", "firstSentAt"))
    return {**record, "message": message, **ignored}


def test_only_rows_that_move_are_written_and_only_their_parties_change(fleet):
    assert fleet.rows_after.keys() == fleet.rows_before.keys()
    moved = 0
    for key, before in fleet.rows_before.items():
        after = fleet.rows_after[key]
        old, new = decode_payment(before["record"]), decode_payment(after["record"])
        assert without_parties(new) == without_parties(old)
        assert new["version"] == 0
        has_moved = any(before[side] != after[side] for side in ("debtor", "creditor"))
        has_moved |= old["message"]["transfer"]["debtor"]["entity"] == "NOTPROVIDED"
        assert (after["xmin"] != before["xmin"]) == has_moved
        moved += has_moved
    assert f"{len(fleet.rows_before)} checked, {moved} moved" in fleet.report


def test_records_in_flight_on_every_topic_are_judged(fleet):
    await_verdicts(fleet, *(f"before-{role}" for role in ROLES))
    # The rules of 0.1.0 judged the first two, and counted the namesakes' payment too.
    counts = [figures(fleet, f"before-{role}") for role in STAGES_IN_REVERSE]
    assert counts == [(2, 2), (3, 3), (3, 3), (4, 4)]
    assert figures(fleet, pay(fleet, IN_FLIGHT)) == (5, 5)
    assert figures(fleet, pay(fleet, NAMESAKES)) == (2, 2)


def test_a_waiting_status_finds_its_transfer(fleet):
    judge(fleet, payment("late", 299, *pair("22", branch="north")))
    await_verdicts(fleet, "late-accepted")
    assert figures(fleet, "late-accepted") == (1, 1)


def test_a_new_status_joins_a_moved_transfer(fleet):
    judge(fleet, acceptance("xml-1", 400))
    assert figures(fleet, "xml-1-accepted", "901") == (1,)


@pytest.mark.parametrize("number", ["20", "21"], ids=["by command", "over HTTP"])
@pytest.mark.parametrize("form", [{}, {"member": "200001"}, {"branch": "north"}], ids=str)
def test_blocks_hold(fleet, number, form):
    assert decision(fleet, pay(fleet, pair(number, **form))) == "BLOCK"


def test_the_conditions_are_listed_and_nothing_else(fleet):
    listed = parse_lines(fleet.doria("conditions", "list", "--format=json").stdout)
    assert len(listed) == 2


def test_old_verdicts_are_explained_and_in_the_views(fleet):
    explanation = fleet.doria("explain", "blocked").stdout
    assert "BLOCK" in explanation
    assert "Under investigation" in explanation
    assert figures(fleet, "old-3") == (4, 4)  # as it was judged then, with its namesakes
    [row] = fleet.sql("SELECT * FROM typology_results WHERE message_id = 'blocked'")
    assert (row["typology_cfg"], row["decision"], row["debtor_account"]) == (
        "counting",
        "BLOCK",
        "201",
    )


def test_resends_are_recognised(fleet):
    def verdicts():
        rows = fleet.sql("SELECT message_id FROM evaluations ORDER BY 1")
        return [row["message_id"] for row in rows if not row["message_id"].startswith("new-")]

    await_verdicts(fleet, *(f"before-{role}" for role in ROLES))
    before, rows = verdicts(), stored_count(fleet)
    fleet.send(history())
    fleet.produce(xml_transfer("xml", 104, ["200001", "200002", "200001"]))
    fleet.produce(GROUP_STATUSES)
    pay(fleet, pair("23"))  # it is judged only when all that came before it is stored
    assert verdicts() == before
    assert stored_count(fleet) == rows + 1
    assert len(fleet.read("dead-letters")) == fleet.letters_before


def test_init_again_changes_nothing(fleet):
    before = stored_rows(fleet)
    assert "moved" not in fleet.doria("init").stderr
    assert stored_rows(fleet) == before
    assert "old-identities" not in fleet.doria("status", "--format=json", status=None).stdout
