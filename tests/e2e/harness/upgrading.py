"""Payments between accounts of every kind, and the figures that show whose history they joined."""

import io
import json
from typing import Any

from fastavro import schemaless_reader

from harness.avro_writing import fingerprint_of, schema_named
from harness.builders import STATUS, TRANSFER, account_condition, body_of, header
from harness.fleet import Fleet
from harness.packs import DAY_MS, FLOW_RULE, Pack, rule, typology, weighing
from harness.project import DORIA, ROOT, Json, format_lines
from harness.topics import FINGERPRINT_BYTES, SINGLE_OBJECT_MARKER

BIC = "ZZZZGB2L"
SIDES = ("Dbtr", "Cdtr")
# Payments made and received in a day, and accounts held by the debtor and by the creditor.
RULES = {
    "901": rule("901", (100,), maxQueryRange=DAY_MS),
    "902": rule("902", (100,), maxQueryRange=DAY_MS),
    "083": rule("083", (100,)),
    "084": rule("084", (100,)),
}


def apply_counting_pack(fleet: Fleet, *tenants: str) -> None:
    """Only a condition makes it block."""
    terms = {f"r{name}": weighing(document) for name, document in RULES.items()}
    counting = typology(
        "counting",
        {**terms, "flow": (FLOW_RULE, {"none": 0})},
        ["Add", *terms],
        flowProcessor=FLOW_RULE["id"],
    )
    for tenant in ("DEFAULT", *tenants):
        Pack([counting], (TRANSFER, STATUS)).write(fleet.folder / "pack", tenant)
    fleet.doria("config", "apply", fleet.folder / "pack")


def upgrade(fleet: Fleet) -> str:
    """Runs this version's `init`, and returns what it says. Later workers are of this version."""
    fleet.binary = DORIA
    return fleet.doria("init").stderr


def holder(
    number: str = "",
    owner: str = "",
    bank: str = BIC,
    member: str = "",
    branch: str = "",
    proxy: str = "",
    iban: str = "",
) -> Json:
    """A party, its account and its bank, by the endings of their elements' names."""

    def given(**members: object) -> Json:
        return {name: value for name, value in members.items() if value}

    other = given(Id=number, SchmeNm=number and {"Prtry": "BBAN"}, Issr=branch)
    return {
        "": given(Nm="A customer", Id=owner and {"PrvtId": {"Othr": [{"Id": owner}]}}),
        "Acct": given(Id=given(IBAN=iban, Othr=other), Prxy=given(Id=proxy)),
        "Agt": {"FinInstnId": given(BICFI=bank, ClrSysMmbId=given(MmbId=member))},
    }


def transaction(name: str, debtor: Json, creditor: Json, amount: str = "10") -> Json:
    parties = {
        side + ending: element
        for side, party in zip(SIDES, (debtor, creditor), strict=True)
        for ending, element in party.items()
    }
    money = {"Amt": {"Amt": amount, "Ccy": "XTS"}}
    return {"PmtId": {"EndToEndId": name}, "InstdAmt": money, **parties}


def transfers(name: str, second: int, transactions: list[Json]) -> Json:
    body = {"GrpHdr": header(name, second), "CdtTrfTxInf": transactions}
    return {"TxTp": TRANSFER, "FIToFICstmrCdtTrf": body}


def payment(name: str, second: int, debtor: Json, creditor: Json, amount: str = "10") -> Json:
    return transfers(name, second, [transaction(name, debtor, creditor, amount)])


def acceptance(name: str, second: int) -> Json:
    """Message <name>-accepted."""
    status = {"OrgnlEndToEndId": name, "TxSts": "ACCC"}
    body = {"GrpHdr": header(f"{name}-accepted", second), "TxInfAndSts": status}
    return {"TxTp": STATUS, "FIToFIPmtSts": body}


def group_acceptance(name: str, second: int, *originals: str) -> Json:
    groups = [{"OrgnlMsgId": each, "GrpSts": "ACCC"} for each in originals]
    body = {"GrpHdr": header(name, second), "OrgnlGrpInfAndSts": groups}
    return {"TxTp": STATUS, "FIToFIPmtSts": body}


def block_on(number: str) -> Json:
    """It names the bank by its BIC, as release 0.1.0 needed where a message has a member ID too."""
    condition = account_condition("non-overridable-block", number)
    agent = {"finInstnId": {"clrSysMmbId": {"mmbId": BIC}}}
    condition["body"]["acct"] = {"id": number, "schmeNm": {"prtry": "BBAN"}, "agt": agent}
    del condition["body"]["xprtnDtTm"]
    return condition


def add_block(fleet: Fleet, number: str) -> None:
    fleet.doria("conditions", "add", "-", stdin=format_lines([block_on(number)]))


def await_verdicts(fleet: Fleet, *names: str) -> None:
    query = "SELECT DISTINCT message_id FROM evaluations WHERE message_id = ANY (%s)"
    fleet.wait_until(
        lambda: len(fleet.sql(query, list(names))) == len(set(names)), f"verdicts on {names}"
    )


def judge(fleet: Fleet, *messages: Json) -> None:
    fleet.send(list(messages))
    await_verdicts(fleet, *(body_of(each)["GrpHdr"]["MsgId"] for each in messages))


def figures(fleet: Fleet, name: str, *rules: str) -> tuple[object, ...]:
    """These rules' values for a message, by default 901's and 902's; None where one gave .err."""
    rows = fleet.sql("SELECT rule, value, outcome FROM rule_results WHERE message_id = %s", name)
    found = {row["rule"]: None if row["outcome"] == ".err" else row["value"] for row in rows}
    return tuple(found[each] for each in rules or ("901", "902"))


def decision(fleet: Fleet, name: str) -> str:
    [row] = fleet.sql("SELECT decision FROM evaluations WHERE message_id = %s", name)
    return str(row["decision"])


def decode_payment(record: bytes) -> Any:
    """A stored payment of any release, with this version's fields."""
    current = schema_named("payment")
    released = (
        json.loads(each.read_text()) for each in ROOT.glob("schemas/released/*/payment.avsc")
    )
    stream = io.BytesIO(record.removeprefix(SINGLE_OBJECT_MARKER))
    fingerprint = stream.read(FINGERPRINT_BYTES)
    writer = next(each for each in (current, *released) if fingerprint_of(each) == fingerprint)
    return schemaless_reader(stream, writer, current)
