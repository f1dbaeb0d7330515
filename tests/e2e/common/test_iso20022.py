"""ISO 20022 XML in the many forms that payment schemes give it, read as docs/messages.md says."""

import re

import pytest

from harness.builders import STATUS, velocity_pack
from harness.iso20022 import (
    IBANS,
    TIME,
    UETR,
    URN,
    at,
    credit_transfer,
    document,
    group_header,
    money,
    read,
    status_report,
)
from harness.project import DORIA, run


def prefixed(prefix, content):
    return re.sub(r"<(/?)(?=\w)", rf"<\1{prefix}:", content)


BODY = credit_transfer(at("DbtrAcct/Id/IBAN", IBANS[0]))
CHILDREN = BODY.removeprefix("<FIToFICstmrCdtTrf>").removesuffix("</FIToFICstmrCdtTrf>")
NAMESPACE = f"{URN}pacs.008.001.06"
WHOLE = document("pacs.008.001.06", BODY)
APPLICATION_HEADER = at("AppHdr", at("BizMsgIdr", "outer") + at("MsgDefIdr", "pacs.008.001.06"))
SIGNATURE = (
    '<s:Signature xmlns:s="http://www.w3.org/2000/09/xmldsig#">'
    '<s:Reference URI=""><s:DigestValue>AAAA</s:DigestValue></s:Reference></s:Signature>'
)
WRAPPINGS = {
    "a bare document": WHOLE,
    "a byte-order mark": f'\ufeff<?xml version="1.0" encoding="utf-8"?>{WHOLE}',
    "no declared encoding": f'<?xml version="1.0"?>{WHOLE}',
    "a prefix that nothing declares": at("Post", f"<z:Stamp/>{WHOLE}"),
    "a notice and CRLF": f"<!--- Not a <Document> -->{WHOLE}".replace("><", ">\r\n\t<"),
    "padded values": re.sub(r">([^<]+)<", r">\n  \1 <", WHOLE),
    "no-break spaces between elements": WHOLE.replace("><", ">\n\u00a0\u00a0<"),
    "other spaces around values": re.sub(r">([^<]+)<", ">\u2003\\1\u202f\u200b<", WHOLE),
    "no-break spaces in and around the root": (
        '\u00a0<?xml version="1.0"?>\n\u00a0' + WHOLE.replace(" ", "\u00a0") + "\u00a0\n"
    ),
    "single quotes": WHOLE.replace('"', "'"),
    "a national variant": document("pacs.008.001.06.no.01", BODY),
    "a prefix": f'<p:Document xmlns:p="{NAMESPACE}">{prefixed("p", BODY)}</p:Document>',
    "an envelope": f'<Post xmlns="urn:example">{APPLICATION_HEADER}{at("Load", WHOLE)}</Post>',
    "empty header fields": at("Post", f"<AppHdr><Fr/><To></To><MsgDefIdr/></AppHdr>{WHOLE}"),
    "an unused prefix": f'<Post xmlns:p="urn:example">{APPLICATION_HEADER}{BODY}</Post>',
    "no Document": f'<Post xmlns:p="{NAMESPACE}">{prefixed("p", BODY)}</Post>',
    "a signed root in the envelope's namespace": (
        f'<Post xmlns="urn:example" xmlns:p="{NAMESPACE}">{SIGNATURE}'
        f"{at('FIToFICstmrCdtTrf', prefixed('p', CHILDREN))}</Post>"
    ),
}


@pytest.mark.parametrize("text", WRAPPINGS.values(), ids=WRAPPINGS)
def test_the_wrapping_changes_nothing(text):
    fields = ("txTp", "msgId", "creDtTm", "endToEndId", "amount", "currency", "debtorAccount")
    assert read(text, *fields) == [
        ("pacs.008.001.06", "m-1", TIME, "e-1", "64.20", "NOK", IBANS[0])
    ]


@pytest.mark.parametrize(
    ("path", "value", "field"),
    [
        ("{}Agt/FinInstnId/BIC", "FJORNOKK", "{}Agent"),
        ("{}Agt/FinInstnId/BICFI", "FJORNOKK123", "{}Agent"),
        ("{}Agt/FinInstnId/ClrSysMmbId/MmbId", "004417", "{}Agent"),
        ("{}Agt/FinInstnId/Othr/Id", "wallet-co", "{}Agent"),
        ("{}Acct/Id/IBAN", IBANS[1], "{}Account"),
        ("{}Acct/Id/Othr/Id", "0099-12", "{}Account"),
        ("{}/Id/OrgId/Othr/Id", "org-5", "{}Id"),
        ("{}/Id/OrgId/AnyBIC", "FISKNOKK", "{}Id"),
        ("{}/Id/OrgId/LEI", "00000000FISK00000042", "{}Id"),
        ("{}/Id/PrvtId/DtAndPlcOfBirth/BirthDt", "1984-11-30", "{}BirthDate"),
        ("{}/PstlAdr/Ctry", "NO", "{}Country"),
        ("{}/CtryOfRes", "BE", "{}Country"),
    ],
)
def test_a_party_is_read_from_each_place_that_can_name_it(path, value, field):
    text = "".join(credit_transfer(at(path.format(side), value)) for side in ("Dbtr", "Cdtr"))
    assert read(text, field.format("debtor"), field.format("creditor")) == [
        (value, None),
        (None, value),
    ]


@pytest.mark.parametrize(
    ("account", "scheme"),
    [(IBANS[0], "IBAN"), ("NO9486011117947", None), ("ZZ3200001111222233", None)],
)
def test_an_account_without_a_scheme_is_an_iban_only_if_all_of_it_is_right(account, scheme):
    text = credit_transfer(at("DbtrAcct/Id/Othr/Id", account))
    assert read(text, "debtorAccount", "debtorAccountScheme") == [(account, scheme)]


def test_the_settled_and_the_instructed_amount_are_both_kept():
    charges = at("ChrgsInf", money("Amt", "3", "NOK"))
    text = credit_transfer(money("InstdAmt", "900", "JPY") + at("XchgRate", "0.07") + charges)
    fields = ("amount", "currency", "instructedAmount", "instructedCurrency")
    assert read(text, *fields) == [("64.20", "NOK", "900", "JPY")]


@pytest.mark.parametrize(
    ("written", "utc"),
    [
        ("2026-02-03T04:05:06", "2026-02-03T04:05:06.000Z"),
        ("2026-02-03T04:05:06.1230004+09:00", "2026-02-02T19:05:06.123Z"),
        ("2026-02-03T22:05:06.5-03:30", "2026-02-04T01:35:06.500Z"),
    ],
)
def test_a_time_is_kept_as_written_and_understood(written, utc):
    assert read(credit_transfer(time=written), "creDtTm", "timeUtc") == [(written, utc)]


def test_a_placeholder_for_the_time_is_refused_by_name():
    result = run(DORIA, "inspect", "-", stdin=credit_transfer(time="TO_BE_SET"), status=1)
    assert re.search("CreDtTm.*TO_BE_SET", result.stderr)
    assert result.stdout == ""


@pytest.mark.parametrize(
    ("version", "root", "item"),
    [
        ("pain.001.001.03", "CstmrCdtTrfInitn", "CdtTrfTxInf"),
        ("pain.001.002.03", "CstmrCdtTrfInitn", "CdtTrfTxInf"),
        ("pain.013.001.08", "CdtrPmtActvtnReq", "CdtTrfTx"),
    ],
)
def test_each_transaction_of_a_pain_batch_has_its_groups_debtor(version, root, item):
    def transaction(name, amount, more=""):
        creditor = at("CdtrAcct/Id/Othr/Id", f"to-{name}")
        return at(item, at("PmtId/EndToEndId", name) + at("Amt", amount) + more + creditor)

    def group(iban, bank, *transactions):
        debtor = at("DbtrAcct/Id/IBAN", iban) + at("DbtrAgt/FinInstnId/BIC", bank)
        return at("PmtInf", at("NbOfTxs", 9) + debtor + "".join(transactions))

    equivalent = at("EqvtAmt", money("Amt", "2.5", "NOK") + at("CcyOfTrf", "SEK"))
    groups = group(
        IBANS[0],
        "FJORNOKK",
        transaction("a", money("InstdAmt", "1", "NOK"), at("CdtrAgt/FinInstnId/BIC", "KADEBEBB")),
        transaction("b", equivalent),
    ) + group(IBANS[1], "KADEBEBB", transaction("c", money("InstdAmt", "3", "EUR")))
    text = document(version, at(root, group_header() + groups))
    assert read(text, "txTp", "position", "endToEndId", "amount", "currency") == [
        (version, 0, "a", "1", "NOK"),
        (version, 1, "b", "2.5", "NOK"),
        (version, 2, "c", "3", "EUR"),
    ]
    assert read(text, "debtorAccount", "debtorAgent", "creditorAccount", "creditorAgent") == [
        (IBANS[0], "FJORNOKK", "to-a", "KADEBEBB"),
        (IBANS[0], "FJORNOKK", "to-b", None),
        (IBANS[1], "KADEBEBB", "to-c", None),
    ]


def test_a_status_shows_its_references_and_what_it_quotes_of_the_transfer():
    quoted = (
        money("IntrBkSttlmAmt", "64.20", "NOK")
        + at("DbtrAcct/Id/IBAN", IBANS[0])
        + at("CdtrAgt/FinInstnId/BICFI", "KADEBEBB")
    )
    item = (
        at("OrgnlGrpInf/OrgnlMsgId", "m-0")
        + at("OrgnlInstrId", "i-1")
        + at("OrgnlTxId", "x-1")
        + at("OrgnlUETR", UETR)
        + at("TxSts", "RJCT")
        + at("StsRsnInf/Rsn/Cd", "AC04")
        + at("OrgnlTxRef", quoted)
    )
    text = document("pacs.002.001.09", status_report(at("TxInfAndSts", item)))
    assert read(
        text, "txTp", "status", "originalMsgId", "instrId", "txId", "uetr", "endToEndId"
    ) == [("pacs.002.001.09", "RJCT", "m-0", "i-1", "x-1", UETR, None)]
    assert read(text, "amount", "currency", "debtorAccount", "creditorAgent") == [
        ("64.20", "NOK", IBANS[0], "KADEBEBB")
    ]


def test_another_message_in_cdata_or_supplementary_data_is_not_read():
    other = credit_transfer(message_id="inner")
    group = (
        at("OrgnlMsgId", "m-0")
        + at("GrpSts", "RJCT")
        + at("StsRsnInf/AddtlInf", f"<![CDATA[{other}]]>")
    )
    extra = at(
        "SplmtryData/Envlp", f'<x:Copy xmlns:x="urn:example">{prefixed("x", other)}</x:Copy>'
    )
    text = document("pacs.002.001.04", status_report(at("OrgnlGrpInfAndSts", group) + extra))
    assert read(text, "msgId", "originalMsgId", "status", "groupStatus", "amount") == [
        ("m-1", "m-0", "RJCT", True, None)
    ]


def test_a_status_in_xml_joins_its_transfer_by_whichever_reference_it_has(fleet, tmp_path):
    nameless = at("EndToEndId", "NOTPROVIDED")
    other_uetrs = [f"{number:08x}{UETR[8:]}" for number in range(2)]
    references = [
        (at("EndToEndId", "e-0"), at("OrgnlEndToEndId", "e-0")),
        (nameless + at("UETR", UETR), at("OrgnlUETR", UETR)),
        (nameless + at("TxId", "x-2"), at("OrgnlGrpInf/OrgnlMsgId", "t2") + at("OrgnlTxId", "x-2")),
        (at("InstrId", "i-3"), at("OrgnlGrpInf/OrgnlMsgId", "t3") + at("OrgnlInstrId", "i-3")),
        *((at("UETR", each), at("OrgnlUETR", each)) for each in other_uetrs),
    ]
    fleet.doria("config", "apply", velocity_pack(tmp_path, route=STATUS))
    fleet.start("all")
    for number, (own, _) in enumerate(references):
        body = credit_transfer(references=own, amount=number + 1, message_id=f"t{number}")
        fleet.produce(document("pacs.008.001.09", body).encode())
    for number, (_, quoted) in enumerate(references):
        body = status_report(
            at("TxInfAndSts", quoted + at("TxSts", "ACCC")), message_id=f"s{number}"
        )
        fleet.produce(document("pacs.002.001.11", body).encode())

    messages = [each.value["message"] for each in fleet.read("evaluations", len(references))]
    assert {
        each["msgId"]: (each["transfer"]["msgId"], each["transfer"]["settled"]) for each in messages
    } == {
        f"s{n}": (f"t{n}", {"amount": str(n + 1), "currency": "NOK"})
        for n in range(len(references))
    }
