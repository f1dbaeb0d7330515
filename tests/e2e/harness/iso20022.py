"""Small messages in ISO 20022's XML, and what `doria inspect` reads from them."""

from harness.project import DORIA, parse_lines, run

URN = "urn:iso:std:iso:20022:tech:xsd:"
TIME = "2026-02-03T04:05:06Z"
UETR = "7c1e0b52-94d3-4a68-b0f7-2d5e8a913c46"
IBANS = ("NO9386011117947", "BE68539007547034")


def at(path: str, content: object) -> str:
    """at("A/B", "x") is <A><B>x</B></A>."""
    for name in reversed(path.split("/")):
        content = f"<{name}>{content}</{name}>"
    return str(content)


def money(name: str, amount: object, currency: str) -> str:
    return f'<{name} Ccy="{currency}">{amount}</{name}>'


def group_header(message_id: str = "m-1", time: str = TIME) -> str:
    return at("GrpHdr", at("MsgId", message_id) + at("CreDtTm", time))


def document(version: str, content: str) -> str:
    return f'<Document xmlns="{URN}{version}">{content}</Document>'


def credit_transfer(
    details: str = "",
    references: str = "<EndToEndId>e-1</EndToEndId>",
    amount: object = "64.20",
    **head: str,
) -> str:
    transaction = at("PmtId", references) + money("IntrBkSttlmAmt", amount, "NOK") + details
    return at("FIToFICstmrCdtTrf", group_header(**head) + at("CdtTrfTxInf", transaction))


def status_report(content: str, **head: str) -> str:
    return at("FIToFIPmtStsRpt", group_header(**head) + content)


def read(text: str, *fields: str) -> list[tuple[object, ...]]:
    lines = parse_lines(run(DORIA, "inspect", "-", stdin=text).stdout)
    return [tuple(line.get(field) for field in fields) for line in lines]
