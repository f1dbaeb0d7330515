"""What a message says, and the three forms in which it can be written."""

import json
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from typing import Literal
from xml.sax.saxutils import escape

from harness.builders import START
from harness.project import Json

Form = Literal["flat", "json", "xml"]

ABSENT = {"", "NOTPROVIDED"}  # of references
STATUS_REPORT = "pacs.002"
RETURN = "pacs.004"
# Each family's version, root element and transaction element.
FAMILIES = {
    "pacs.008": ("001.08", "FIToFICstmrCdtTrf", "CdtTrfTxInf"),
    "pacs.003": ("001.08", "FIToFICstmrDrctDbt", "DrctDbtTxInf"),
    "pacs.009": ("001.08", "FICdtTrf", "CdtTrfTxInf"),
    STATUS_REPORT: ("001.10", "FIToFIPmtStsRpt", "TxInfAndSts"),
    RETURN: ("001.09", "PmtRtr", "TxInf"),
}


@dataclass(frozen=True)
class Party:
    """As it is written. An empty text is left out of the message."""

    iban: str = ""
    number: str = ""
    scheme: str = ""
    branch: str = ""
    proxy: str = ""
    bic: str = ""
    sort_code: str = ""
    holder: str = ""


@dataclass(frozen=True)
class References:
    uetr: str = ""
    end_to_end: str = ""
    transaction: str = ""
    instruction: str = ""
    message: str = ""

    @property
    def names_only_message(self) -> bool:
        others = {self.uetr, self.end_to_end, self.transaction, self.instruction}
        return others <= ABSENT


@dataclass(frozen=True)
class Transfer:
    # Written as the exchange rate, which no rule reads and a verdict quotes. It shows which
    # transfer a status joined.
    serial: int
    references: References
    amount: Decimal
    currency: str
    debtor: Party
    creditor: Party


@dataclass(frozen=True)
class Status:
    """In a return, it has no code and may have an amount."""

    references: References
    code: str = ""
    is_group: bool = False
    amount: Decimal | None = None
    currency: str = ""


@dataclass(frozen=True)
class Message:
    tenant: str
    sender: str
    id: str
    second: int
    family: str
    form: Form
    transactions: tuple[Transfer | Status, ...] = ()

    @property
    def time(self) -> str:
        return (START + timedelta(seconds=self.second)).isoformat()

    @property
    def type(self) -> str:
        return f"{self.family}.{FAMILIES[self.family][0]}"


def written(message: Message) -> str:
    """On one line."""
    if message.form == "flat":
        return json.dumps(pruned(flat_record(message)))
    document = pruned({"TenantId": message.tenant, FAMILIES[message.family][1]: iso_body(message)})
    if message.form == "json":
        return json.dumps({"TxTp": message.type, **document})
    namespace = f"urn:iso:std:iso:20022:tech:xsd:{message.type}"
    return f'<Document xmlns="{namespace}">{xml_content(document)}</Document>'


def pruned(document: Json) -> Json:
    kept = {}
    for name, value in document.items():
        if isinstance(value, dict):
            value = pruned(value)
        elif isinstance(value, list):
            value = [pruned(each) for each in value]
        if value:
            kept[name] = value
    return kept


def xml_content(document: Json) -> str:
    elements = []
    for name, value in document.items():
        for each in value if isinstance(value, list) else [value]:
            if isinstance(each, str):
                elements.append(f"<{name}>{escape(each)}</{name}>")
            elif "Ccy" in each:
                elements.append(f'<{name} Ccy="{each["Ccy"]}">{each["value"]}</{name}>')
            else:
                elements.append(f"<{name}>{xml_content(each)}</{name}>")
    return "".join(elements)


def flat_record(message: Message) -> Json:
    (transaction,) = message.transactions
    references = transaction.references
    record = {
        "txTp": message.type,
        "tenant": message.tenant,
        "sender": message.sender,
        "msgId": message.id,
        "creDtTm": message.time,
        "uetr": references.uetr,
        "endToEndId": references.end_to_end,
        "txId": references.transaction,
        "instrId": references.instruction,
    }
    if transaction.amount is not None:
        record |= {"amount": str(transaction.amount), "currency": transaction.currency}
    if isinstance(transaction, Status):
        return record | {"originalMsgId": references.message, "status": transaction.code}
    for side, party in (("debtor", transaction.debtor), ("creditor", transaction.creditor)):
        record |= {
            f"{side}Id": party.holder,
            f"{side}Account": party.iban or party.number,
            f"{side}AccountScheme": "IBAN" if party.iban else party.scheme,
            f"{side}Branch": party.branch,
            f"{side}Proxy": party.proxy,
            f"{side}Agent": party.bic,
            f"{side}AgentScheme": party.bic and "BIC",
            f"{side}MemberId": party.sort_code,
        }
    return record | {"exchangeRate": str(transaction.serial)}


def iso_body(message: Message) -> Json:
    groups, listed = [], []
    for each in message.transactions:
        if isinstance(each, Transfer):
            listed.append(iso_transfer(each))
        elif each.is_group:
            groups.append({"OrgnlMsgId": each.references.message, "GrpSts": each.code})
        else:
            listed.append(iso_status(each))
    sender = {"FinInstnId": {"BICFI": message.sender}}
    return {
        "GrpHdr": {"MsgId": message.id, "CreDtTm": message.time, "InstgAgt": sender},
        "OrgnlGrpInfAndSts": groups,
        FAMILIES[message.family][2]: listed,
    }


def iso_transfer(transfer: Transfer) -> Json:
    references = transfer.references
    return {
        "PmtId": {
            "InstrId": references.instruction,
            "EndToEndId": references.end_to_end,
            "TxId": references.transaction,
            "UETR": references.uetr,
        },
        "IntrBkSttlmAmt": {"value": str(transfer.amount), "Ccy": transfer.currency},
        "XchgRate": str(transfer.serial),
        **iso_party("Dbtr", transfer.debtor),
        **iso_party("Cdtr", transfer.creditor),
    }


def iso_party(side: str, party: Party) -> Json:
    other = {"Id": party.number, "SchmeNm": {"Prtry": party.scheme}, "Issr": party.branch}
    bank = {"BICFI": party.bic, "ClrSysMmbId": {"MmbId": party.sort_code}}
    return {
        side: {"Id": {"PrvtId": {"Othr": {"Id": party.holder}}}},
        f"{side}Acct": {"Id": {"IBAN": party.iban, "Othr": other}, "Prxy": {"Id": party.proxy}},
        f"{side}Agt": {"FinInstnId": bank},
    }


def iso_status(status: Status) -> Json:
    references = status.references
    returned = {"value": str(status.amount), "Ccy": status.currency}
    return {
        "OrgnlGrpInf": {"OrgnlMsgId": references.message},
        "OrgnlInstrId": references.instruction,
        "OrgnlEndToEndId": references.end_to_end,
        "OrgnlTxId": references.transaction,
        "OrgnlUETR": references.uetr,
        "TxSts": status.code,
        "RtrdIntrBkSttlmAmt": None if status.amount is None else returned,
    }
