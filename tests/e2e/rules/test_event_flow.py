"""Blocks and overrides: whom they meet, when, and what they do to each kind of typology."""

from itertools import product

import pytest

from harness.builders import (
    STATUS,
    TRANSFER,
    account_condition,
    dated,
    header,
    party,
    status,
    transfer,
    with_details,
)
from harness.packs import FLOW_RULE, Pack, rule, typology, weighing
from harness.verdicts import outcomes, typology_results

FIRM, SOFT, OVERRIDE = "non-overridable-block", "overridable-block", "override"
FLOW = (FLOW_RULE, {"none": 0, "block": 0, "override": 0})
# It scores 50 from an amount of 1000.
SIZE = weighing(rule("091", cuts=[1000]), b02=50)
NAMED = {"flowProcessor": FLOW_RULE["id"]}
GUARDED = typology("guarded", {"flow": FLOW, "size": SIZE}, interdictionThreshold=50, **NAMED)
PACK = Pack([GUARDED])


def on_account(kind, name, **members):
    """A member given as None is left out."""
    body = {**account_condition(kind, name)["body"], **members}
    return {member: value for member, value in body.items() if value is not None}


def on_entity(kind, name, **members):
    subject = on_account(kind, name)["acct"]
    entity = {"id": subject["id"], "schmeNm": subject["schmeNm"]}
    return on_account(kind, name, acct=None, ntty=entity, **members)


def time_at(second):
    return header("", second)["CreDtTm"]


def test_each_kind_on_each_subject_holds_only_on_the_sides_that_it_names(judge):
    conditions, messages, expected = [], [], []
    kinds = {FIRM: "block", SOFT: "block", OVERRIDE: "override"}
    for kind, on, sides in product(kinds, (on_account, on_entity), ("debtor", "creditor", "both")):
        name = f"subject-{len(conditions)}"
        conditions.append(on(kind, name, prsptv=sides))
        for side in ("debtor", "creditor"):
            messages.append(transfer(len(messages), **{side: name}))
            expected.append(kinds[kind] if sides in (side, "both") else "none")
    verdicts = judge(PACK, messages, conditions)
    assert outcomes(verdicts, FLOW_RULE) == expected
    assert [each["decision"] == "BLOCK" for each in verdicts] == [e == "block" for e in expected]


def test_a_firm_block_outranks_an_override_which_outranks_a_soft_block(judge):
    cases = [
        # On the debtor's account, on the debtor, and on the creditor's account.
        (SOFT, OVERRIDE, None, "override"),
        (OVERRIDE, SOFT, None, "override"),
        (SOFT, None, OVERRIDE, "override"),
        (OVERRIDE, None, SOFT, "override"),
        (FIRM, OVERRIDE, None, "block"),
        (None, OVERRIDE, FIRM, "block"),
        (SOFT, FIRM, OVERRIDE, "block"),
        (SOFT, None, SOFT, "block"),
    ]
    conditions = [
        on(kind, f"{side}-{number}")
        for number, (account, entity, creditor, _) in enumerate(cases)
        for on, kind, side in (
            (on_account, account, "payer"),
            (on_entity, entity, "payer"),
            (on_account, creditor, "payee"),
        )
        if kind
    ]
    messages = [transfer(n, f"payer-{n}", f"payee-{n}") for n in range(len(cases))]
    assert outcomes(judge(PACK, messages, conditions), FLOW_RULE) == [case[-1] for case in cases]


def test_a_condition_holds_from_its_start_to_its_end_to_the_millisecond(judge):
    conditions = [
        on_account(SOFT, "amina", incptnDtTm=time_at(10), xprtnDtTm=time_at(20)),
        on_entity(OVERRIDE, "dalila", xprtnDtTm=time_at(20)),
        on_account(FIRM, "eshe", incptnDtTm=time_at(10), xprtnDtTm=None),
    ]
    times = (9.999, 10, 20, 20.001)
    pairs = product(("amina", "dalila", "eshe"), times)
    messages = [dated(transfer(n, debtor), time) for n, (debtor, time) in enumerate(pairs)]
    assert outcomes(judge(PACK, messages, conditions), FLOW_RULE) == [
        *("none", "block", "block", "none"),
        *("override", "override", "override", "none"),
        *("none", "block", "block", "block"),
    ]


def test_a_condition_meets_only_its_types_of_message_but_also_a_rejected_payment(judge):
    conditions = [
        on_account(SOFT, "amina", evtTp=[TRANSFER]),
        on_account(SOFT, "dalila", evtTp=["pain.001.001.11", STATUS]),
    ]
    messages = [transfer(1), status(1), transfer(2, "dalila"), status(2, "RJCT")]
    verdicts = judge(Pack([GUARDED], [TRANSFER, STATUS]), messages, conditions)
    assert outcomes(verdicts, FLOW_RULE) == ["block", "none", "none", "block"]


def test_a_condition_leaves_alone_those_who_only_resemble_its_subject(judge):
    other_scheme = {"Othr": [{"Id": "amina", "SchmeNm": {"Prtry": "CARD"}}]}
    other_bank = {"FinInstnId": {"ClrSysMmbId": {"MmbId": "bank-2"}}}
    messages = [
        transfer(1),
        transfer(2, "amina2"),
        with_details(transfer(3), DbtrAcct={"Id": other_scheme}),
        with_details(transfer(4), DbtrAgt=other_bank),
        # An account named like the blocked person, and then that person's other account.
        with_details(transfer(5, "eshe"), DbtrAcct=party("Dbtr", "dalila")["DbtrAcct"]),
        with_details(transfer(6, "dalila"), DbtrAcct=party("Dbtr", "eshe")["DbtrAcct"]),
    ]
    verdicts = judge(PACK, messages, [on_account(FIRM, "amina"), on_entity(FIRM, "dalila")])
    assert outcomes(verdicts, FLOW_RULE) == ["block", "none", "none", "none", "none", "block"]


def test_only_a_typology_that_runs_and_names_the_flow_processor_heeds_it(judge):
    size, limit = {"size": SIZE}, {"interdictionThreshold": 50}
    weighed = (FLOW_RULE, {"none": 0, "block": 7, "override": -50})
    typologies = [
        GUARDED,
        typology("runs", {**size, "flow": FLOW}, **limit),
        typology("names", size, **limit, **NAMED),
        typology("neither", size, **limit),
        typology("weighs", {**size, "flow": weighed}, **limit),
    ]
    messages = [transfer(1, "free", amount=1000), transfer(2, "spared", amount=1000), transfer(3)]
    conditions = [on_account(OVERRIDE, "spared"), on_account(SOFT, "amina")]
    verdicts = judge(Pack(typologies), messages, conditions)

    def having(verdict, member):
        return {cfg for cfg, result in typology_results(verdict).items() if result.get(member)}

    free, spared, blocked = verdicts
    assert set(free["interdictions"]) == {"guarded", "runs", "names", "neither", "weighs"}
    assert set(spared["interdictions"]) == {"runs", "names", "neither"}
    assert having(spared, "review") == {"guarded", "runs", "names", "neither"}
    assert having(spared, "overridden") == {"guarded"}
    assert (blocked["interdictions"], having(blocked, "review")) == (["EFRuP"], {"guarded"})
    assert [typology_results(each)["weighs"]["result"] for each in verdicts] == [50, 0, 7]


def test_an_override_leaves_an_alert_where_it_prevented_an_interdiction(judge):
    messages = [transfer(1, amount=999), transfer(2, amount=1000)]
    verdicts = judge(PACK, messages, [on_entity(OVERRIDE, "baraka")])
    assert [(each["decision"], each["interdictions"]) for each in verdicts] == [
        ("PASS", []),
        ("ALERT", []),
    ]
    assert ["overridden" in typology_results(each)["guarded"] for each in verdicts] == [False, True]


def test_a_block_is_an_alert_although_no_typology_asks_for_review(judge):
    pack = Pack([typology("deaf", {"flow": FLOW}, alertThreshold=1)])
    (verdict,) = judge(pack, [transfer(1)], [on_account(SOFT, "baraka")])
    assert not typology_results(verdict)["deaf"]["review"]
    assert (verdict["decision"], verdict["report"]["status"]) == ("BLOCK", "ALRT")


def agent(bic=None, member=None):
    ids = {"BICFI": bic, "ClrSysMmbId": member and {"MmbId": member}}
    return {"FinInstnId": {name: each for name, each in ids.items() if each}}


def numbered(number, **more):
    return {"Id": {"Othr": {"Id": number, **more}}}


@pytest.mark.parametrize("side", ["Dbtr", "Cdtr"])
def test_a_block_holds_however_the_account_is_written_or_says_that_it_may(judge, side):
    def blocked(number, bank=None, **more):
        subject = {"id": number, "schmeNm": {}, "agt": {"finInstnId": bank} if bank else {}}
        return on_account(FIRM, "", acct=subject | more)

    sort_code = {"clrSysMmbId": {"mmbId": "112233"}}
    conditions = [
        blocked("1001", sort_code),
        blocked("1002", {"bicfi": "DORIKENAXXX"}),
        blocked("1003", sort_code, issr="0001"),
        blocked("+254700000001"),
        on_account(FIRM, "", acct={"iban": "GB33 BUKB 2020 1555 5555 55"}),
    ]
    both, proxy = agent("DORIKENA001", "112233"), {"Prxy": {"Id": "+254700000001"}}
    block, clear, possible = ("BLOCK", []), ("PASS", []), ("PASS", ["possible-block"])
    cases = [
        (numbered("1001"), both, block),
        (numbered("1001", Issr="0002"), agent(member="112233"), block),
        (numbered("1001"), agent("DORIKENA", "445566"), clear),
        (numbered("1001"), agent("DORIKENA"), possible),
        (numbered("1001"), agent(), possible),
        (numbered("1001", SchmeNm={"Cd": "BBAN"}), both, possible),
        (numbered("1002"), both, block),
        (numbered("1003", Issr="0001"), both, block),
        (numbered("1003", Issr="0002"), both, clear),
        (proxy, both, block),
        (numbered("1004") | proxy, both, block),
        ({"Id": {"IBAN": "gb33\u2009bukb\u00a020201555555555"}}, both, block),
    ]
    messages = [
        with_details(transfer(number), **{f"{side}Acct": account, f"{side}Agt": bank})
        for number, (account, bank, _) in enumerate(cases)
    ]
    verdicts = judge(PACK, messages, conditions)
    found = [(each["decision"], each["caveats"]) for each in verdicts]
    assert found == [expected for *_, expected in cases]


def test_a_verdict_says_when_its_route_did_not_apply_a_block(judge):
    conditions = [on_account(SOFT, name) for name in ("frozen", "spared")]
    conditions.append(on_account(OVERRIDE, "spared"))
    messages = [transfer(1, "frozen"), transfer(2, creditor="frozen"), transfer(3, "spared")]
    verdicts = judge(Pack([typology("size", {"size": SIZE})]), [*messages, transfer(4)], conditions)
    assert {each["decision"] for each in verdicts} == {"PASS"}
    assert [each["caveats"] for each in verdicts] == [["block-not-applied"]] * 2 + [[]] * 2
