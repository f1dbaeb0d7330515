"""Returns, direct debits, transfers between banks, the versions of 2006 and Mojaloop's JSON."""

import json

import pytest

from harness.builders import STATUS, header, status, transfer, velocity_pack
from harness.iso20022 import IBANS, TIME, at, credit_transfer, document, group_header, money, read
from harness.judging import run_replay
from harness.project import DORIA, format_lines, parse_lines, run
from harness.verdicts import counts

AMOUNT = money("IntrBkSttlmAmt", "64.20", "NOK")
ACCOUNTS = at("CdtrAcct/Id/IBAN", IBANS[1]) + at("DbtrAcct/Id/IBAN", IBANS[0])
ESSENTIALS = ("txTp", "endToEndId", "amount", "currency", "debtorAccount", "creditorAccount")


@pytest.mark.parametrize(
    ("version", "root", "item"),
    [
        ("pacs.003.001.01", "pacs.003.001.01", "DrctDbtTxInf"),
        ("pacs.003.001.02", "FIToFICstmrDrctDbt", "DrctDbtTxInf"),
        ("pacs.003.001.11", "FIToFICstmrDrctDbt", "DrctDbtTxInf"),
        ("pacs.008.001.01", "pacs.008.001.01", "CdtTrfTxInf"),
        ("pacs.009.001.01", "pacs.009.001.01", "CdtTrfTxInf"),
        ("pacs.009.001.02", "FinInstnCdtTrf", "CdtTrfTxInf"),
        ("pacs.009.001.08", "FICdtTrf", "CdtTrfTxInf"),
    ],
)
def test_a_transfer_of_any_family_reads_alike_as_xml_json_and_a_flat_record(version, root, item):
    xml = at(root, group_header() + at(item, at("PmtId/EndToEndId", "e") + AMOUNT + ACCOUNTS))
    transaction = {
        "PmtId": {"EndToEndId": "e"},
        "IntrBkSttlmAmt": {"value": "64.20", "Ccy": "NOK"},
        "DbtrAcct": {"Id": {"IBAN": IBANS[0]}},
        "CdtrAcct": {"Id": {"IBAN": IBANS[1]}},
    }
    nested = {"TxTp": version, root: {"GrpHdr": header("m-1", 0), item: [transaction]}}
    flat = run(DORIA, "inspect", "-", stdin=document(version, xml)).stdout
    for text in (document(version, xml), json.dumps(nested), flat):
        assert read(text, *ESSENTIALS) == [(version, "e", "64.20", "NOK", *IBANS)]


def test_a_cover_payment_is_between_its_banks_and_not_their_customers():
    banks = at("Dbtr/FinInstnId", at("BICFI", "FJORNOKK") + at("Nm", "Fjord")) + at(
        "Cdtr/FinInstnId/ClrSysMmbId/MmbId", "004417"
    )
    customers = at("Dbtr/Nm", "Ingrid") + ACCOUNTS + money("InstdAmt", "1", "EUR")
    item = AMOUNT + banks + at("DbtrAcct/Id/Othr/Id", "vostro-1")
    text = at(
        "FICdtTrf", group_header() + at("CdtTrfTxInf", item + at("UndrlygCstmrCdtTrf", customers))
    )
    fields = ("debtorId", "debtorName", "debtorAccount", "creditorId", "creditorAccount")
    assert read(text, *fields, "instructedAmount") == [
        ("FJORNOKK", "Fjord", "vostro-1", "004417", None, None)
    ]


@pytest.mark.parametrize(
    ("customers", "caveats"),
    [
        ("", []),
        (at("UndrlygCstmrCdtTrf/Cdtr/Nm", "Ingrid"), ["cover-payment"]),
        (at("UndrlygCstmrCdtTrf", ACCOUNTS), ["cover-payment"]),
    ],
)
def test_a_verdict_says_that_covered_customers_were_not_seen(tmp_path, customers, caveats):
    text = at("FICdtTrf", group_header() + at("CdtTrfTxInf", AMOUNT + ACCOUNTS + customers))
    pack = velocity_pack(tmp_path, route="pacs.009")
    result = run(DORIA, "replay", "--config", pack, "--format=json", "-", stdin=text)
    assert [each["caveats"] for each in parse_lines(result.stdout)] == [caveats]
    assert ("cover-payment" in result.stderr) == bool(caveats)


@pytest.mark.parametrize(
    ("version", "root"),
    [
        ("pacs.004.001.01", "pacs.004.001.01"),
        ("pacs.004.001.02", "PmtRtr"),
        ("pacs.004.001.13", "PmtRtr"),
    ],
)
def test_a_return_has_its_own_amount_and_its_groups_reference(version, root):
    item = (
        at("OrgnlEndToEndId", "e")
        + money("OrgnlIntrBkSttlmAmt", "64.20", "NOK")
        + money("RtrdIntrBkSttlmAmt", "20", "NOK")
        + at("OrgnlTxRef", AMOUNT + ACCOUNTS)
    )
    group = group_header() + at("OrgnlGrpInf/OrgnlMsgId", "m-0")
    text = document(version, at(root, group + at("TxInf", item))) + document(
        version, at(root, group)
    )
    flat = run(DORIA, "inspect", "-", stdin=text).stdout
    for each in (text, flat):
        assert read(each, "txTp", "originalMsgId", "endToEndId", "amount", "groupStatus") == [
            (version, "m-0", "e", "20", None),
            (version, "m-0", None, None, True),
        ]


def test_the_verdict_on_a_return_quotes_what_came_back(tmp_path):
    def returned(name, content):
        return at("PmtRtr", group_header(name) + content)

    part = at("TxInf", at("OrgnlEndToEndId", "e-1") + money("RtrdIntrBkSttlmAmt", "20", "NOK"))
    text = (
        credit_transfer(ACCOUNTS)
        + credit_transfer(ACCOUNTS, at("EndToEndId", "e-2"), amount=7, message_id="m-2")
        + returned("r-1", part)
        + returned("r-2", at("OrgnlGrpInf/OrgnlMsgId", "m-2"))
    )
    pack = velocity_pack(tmp_path, route="pacs.004")
    verdicts = parse_lines(
        run(DORIA, "replay", "--config", pack, "--format=json", "-", stdin=text).stdout
    )
    quoted = format_lines([each["transaction"] for each in verdicts])
    assert read(quoted, "txTp", "msgId", "endToEndId", "amount", "currency") == [
        ("pacs.004.001.11", "r-1", "e-1", "20", "NOK"),
        ("pacs.004.001.11", "r-2", "e-2", "7", "NOK"),
    ]


def test_pain_001_001_02_is_read_with_the_accounts_and_banks_of_its_time():
    debtor = (
        at("Dbtr", at("Nm", "Fisk AS") + at("Id/OrgId/PrtryId/Id", "org-5"))
        + at("DbtrAcct/Id/BBAN", "86011117947")
        + at("DbtrAgt/FinInstnId/CmbndId", at("BIC", "FJORNOKK") + at("ClrSysMmbId/Id", "NO8601"))
    )
    creditors = [
        at("CdtrAcct/Id/IBAN", IBANS[1]) + at("CdtrAgt/FinInstnId/BIC", "KADEBEBB"),
        at("CdtrAcct/Id/PrtryAcct/Id", "77-1") + at("CdtrAgt/FinInstnId/ClrSysMmbId/Prtry", "0044"),
    ]
    items = "".join(
        at("CdtTrfTxInf", at("Amt", money("InstdAmt", 5, "NOK")) + each) for each in creditors
    )
    body = at("pain.001.001.02", group_header() + at("PmtInf", debtor + items))
    fields = ("txTp", "debtorId", "debtorAccount", "debtorAgent", "debtorMemberId")
    shared = ("pain.001.001.02", "org-5", "86011117947", "FJORNOKK", "NO8601")
    for text in (document("pain.001.001.02", body), at("Document", body)):
        assert read(text, *fields, "creditorAccount", "creditorAgent") == [
            (*shared, IBANS[1], "KADEBEBB"),
            (*shared, "77-1", "0044"),
        ]


def test_a_status_of_2006_is_read():
    item = at("TxInfAndSts", at("OrgnlEndToEndId", "e") + at("TxSts", "RJCT"))
    text = at("Document/pacs.002.001.02", group_header() + item)
    assert read(text, "txTp", "creDtTm", "status") == [("pacs.002.001.02", TIME, "RJCT")]


def test_json_indented_with_no_break_spaces_is_judged_and_quoted_as_json(tmp_path):
    messages = [transfer(1), transfer(2)]
    text = "\u00a0" + json.dumps(messages, indent="\u00a0\u2003", separators=(",\u00a0", ":\u00a0"))
    command = (DORIA, "replay", "--config", velocity_pack(tmp_path), "--format=json", "-")
    verdicts = parse_lines(run(*command, stdin=text.replace("[\n", "[\u00a0\n")).stdout)
    assert counts(verdicts) == {"t1": 1, "t2": 2}
    assert verdicts[0]["transaction"] == {**messages[0], "TenantId": "DEFAULT"}


def wallet(side, number, provider):
    identifier = {"Othr": {"Id": number, "SchmeNm": {"Prtry": "MSISDN"}}}
    return {
        side: {"Name": "Wanjiru", "Id": {"PrvtId": identifier}},
        f"{side}Agt": {"FinInstnId": {"Othr": {"Id": provider}}},
    }


def transfer_id(number):
    return f"01JB00000000000000000000{number:02}"


def mojaloop_transfer(number, payer="254700000001", provider="pesa-one"):
    transaction = {
        "PmtId": {"TxId": transfer_id(number)},
        "IntrBkSttlmAmt": {"Ccy": "KES", "ActiveCurrencyAndAmount": "150.25"},
        **wallet("Dbtr", payer, provider),
        **wallet("Cdtr", "254700000002", "pesa-two"),
    }
    return {"CdtTrfTxInf": transaction, "GrpHdr": header(f"t{number}", number)}


def mojaloop_status(number, **references):
    item = {"TxSts": "COMM", "ExctnConf": "abc", **references}
    return {"GrpHdr": header(f"s{number}", number + 0.5), "TxInfAndSts": item}


@pytest.mark.parametrize("root", [None, "FIToFICstmrCdtTrf"])
def test_mojaloops_party_at_its_provider_is_an_account(root, tmp_path):
    messages = [
        mojaloop_transfer(1),
        mojaloop_transfer(2, provider="pesa-three"),
        mojaloop_transfer(3, payer="254700000009"),
        mojaloop_transfer(4),
    ]
    messages = [{root: each} if root else each for each in messages]
    verdicts = parse_lines(run_replay(velocity_pack(tmp_path), messages).stdout)
    assert counts(verdicts) == {"t1": 1, "t2": 1, "t3": 1, "t4": 2}
    fields = ("amount", "debtorName", "debtorAccount", "debtorAccountScheme", "debtorAgent")
    for each in (messages[0], verdicts[0]["transaction"]):
        assert read(json.dumps(each), *fields, "creditorAccount") == [
            ("150.25", "Wanjiru", "254700000001", "MSISDN", "pesa-one", "254700000002")
        ]


def test_a_provider_in_place_of_its_customer_is_no_account_nor_is_an_id_in_other_messages():
    usual = transfer(1)
    del usual["FIToFICstmrCdtTrf"]["CdtTrfTxInf"]["DbtrAcct"]
    text = format_lines([mojaloop_transfer(1, payer="pesa-one"), usual])
    assert read(text, "debtorId", "debtorAccount") == [("pesa-one", None), ("amina", None)]


def test_mojaloops_status_joins_by_the_transfers_id_and_is_refused_without_it(tmp_path):
    pack = velocity_pack(tmp_path, route=STATUS)
    network_map = json.loads((pack / "network-map.json").read_text())
    (pack / "network-map.json").write_text(json.dumps({**network_map, "successStatuses": ["COMM"]}))
    messages = []
    for number in (1, 2):
        messages += [
            mojaloop_transfer(number),
            mojaloop_status(number, OrgnlTxId=transfer_id(number)),
        ]
    messages.append(mojaloop_status(3))
    result = run_replay(pack, messages, status=1)
    verdicts = parse_lines(result.stdout)
    assert counts(verdicts) == {"s1": 1, "s2": 2}
    assert [each.get("caveats", []) for each in verdicts] == [[], []]
    assert ":5: TxInfAndSts.OrgnlEndToEndId is missing" in result.stderr


def test_txtp_says_what_a_message_without_a_root_is():
    def stated(kind):
        return json.dumps({"TxTp": kind, "TenantId": "north", **mojaloop_transfer(1)})

    assert read(stated("pacs.009.001.12"), "txTp", "tenant") == [("pacs.009.001.12", "north")]
    quote = run(DORIA, "inspect", "--ignore-kinds=pacs.081", "-", stdin=stated("pacs.081.001.01"))
    assert (quote.stdout, "skipped 1 pacs.081" in quote.stderr) == ("", True)
    assert (
        "contradicts CdtTrfTxInf"
        in run(DORIA, "inspect", "-", stdin=stated(STATUS), status=1).stderr
    )


def test_a_group_header_beside_a_root_is_not_a_second_message():
    text = json.dumps({**status(1), **mojaloop_transfer(2)})
    assert read(text, "msgId") == [("s1",)]
