"""Messages, configuration and conditions in Tazama's formats, as small as a test needs."""

import json
from copy import deepcopy
from datetime import UTC, datetime, timedelta
from pathlib import Path

from harness.project import Json

START = datetime(2026, 1, 5, 10, tzinfo=UTC)
TRANSFER = "pacs.008.001.10"
STATUS = "pacs.002.001.12"
QUOTE_REQUEST_ROOT = "CstmrCdtTrfInitn"
QUOTE_RESPONSE_ROOT = "CdtrPmtActvtnReq"
BANK = "bank-1"
SCHEME = "MSISDN"


def header(message_id: str, second: float) -> Json:
    return {"MsgId": message_id, "CreDtTm": (START + timedelta(seconds=second)).isoformat()}


def party(side: str, name: str) -> Json:
    identifier = {"Othr": [{"Id": name, "SchmeNm": {"Prtry": SCHEME}}]}
    return {
        side: {"Nm": name.title(), "Id": {"PrvtId": identifier}},
        f"{side}Acct": {"Id": identifier},
        f"{side}Agt": {"FinInstnId": {"ClrSysMmbId": {"MmbId": BANK}}},
    }


def transfer(
    number: int, debtor: str = "amina", creditor: str = "baraka", amount: object = "100.50"
) -> Json:
    """Message t<number>, dated `number` seconds after START."""
    return {
        "TxTp": TRANSFER,
        "FIToFICstmrCdtTrf": {
            "GrpHdr": header(f"t{number}", number),
            "CdtTrfTxInf": {
                "PmtId": {"EndToEndId": f"e{number}"},
                "InstdAmt": {"Amt": {"Amt": amount, "Ccy": "XTS"}},
                **party("Dbtr", debtor),
                **party("Cdtr", creditor),
            },
        },
    }


def status(number: int, code: str = "ACCC") -> Json:
    """Message s<number>, which concludes transfer(number) half a second after it."""
    return {
        "TxTp": STATUS,
        "FIToFIPmtSts": {
            "GrpHdr": header(f"s{number}", number + 0.5),
            "TxInfAndSts": {"OrgnlEndToEndId": f"e{number}", "TxSts": code},
        },
    }


def quote(number: int, root: str, debtor: str = "amina", creditor: str = "baraka") -> Json:
    """Message q<number>, a pain.001 or pain.013 for transfer(number) and dated like it."""
    transaction = {
        "PmtId": {"EndToEndId": f"e{number}"},
        "Amt": {"InstdAmt": {"Amt": {"Amt": "100.50", "Ccy": "XTS"}}},
        **party("Cdtr", creditor),
    }
    payment = {**party("Dbtr", debtor), "CdtTrfTxInf": transaction}
    return {root: {"GrpHdr": header(f"q{number}", number), "PmtInf": payment}}


def body_of(message: Json) -> Json:
    return next(value for value in message.values() if isinstance(value, dict))


def dated(message: Json, when: float | str) -> Json:
    """The message at `when`: seconds after START, or a time as it is to be written."""
    return with_header(
        message, CreDtTm=when if isinstance(when, str) else header("", when)["CreDtTm"]
    )


def with_header(message: Json, **members: object) -> Json:
    copy = deepcopy(message)
    body_of(copy)["GrpHdr"].update(members)
    return copy


def with_details(message: Json, **members: object) -> Json:
    """The transfer with these members in its transaction."""
    copy = deepcopy(message)
    body_of(copy)["CdtTrfTxInf"].update(members)
    return copy


def located(**place: object) -> Json:
    """The SplmtryData that says where a payment was made."""
    return {"Envlp": {"Doc": {"InitgPty": {"Glctn": place}}}}


def account_condition(kind: str, account: str) -> Json:
    agent = {"finInstnId": {"clrSysMmbId": {"mmbId": BANK}}}
    return {
        "kind": "account",
        "body": {
            "evtTp": ["all"],
            "condTp": kind,
            "prsptv": "both",
            "xprtnDtTm": "3000-01-01T00:00:00Z",
            "condRsn": "Under investigation",
            "acct": {"id": account, "schmeNm": {"prtry": SCHEME}, "agt": agent},
            "usr": "analyst",
        },
    }


def write_json(path: Path, document: object) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(document))
    return path


def velocity_pack(
    folder: Path,
    cfg: str = "1.0.0",
    tenant: str = "DEFAULT",
    route: str = TRANSFER,
    alert_at: int = 3,
    block_at: int = 5,
) -> Path:
    """A configuration that judges a payment by how many its debtor has made in a day."""
    common = {"cfg": cfg, "tenantId": tenant}
    velocity = {"id": "901@1.0.0", "cfg": cfg}
    flow = {"id": "EFRuP@1.0.0", "cfg": "none"}
    typology = {"id": "typology-processor@1.0.0", "cfg": f"velocity@{cfg}", "tenantId": tenant}
    weights = {".err": 0, ".x00": 0, ".01": 0, ".02": 100, ".03": 200}
    config = {
        "parameters": {"maxQueryRange": 86_400_000},
        "exitConditions": [{"subRuleRef": ".x00", "reason": "Unsuccessful"}],
        "bands": [
            {"subRuleRef": ".01", "upperLimit": alert_at, "reason": "Few payments"},
            {
                "subRuleRef": ".02",
                "lowerLimit": alert_at,
                "upperLimit": block_at,
                "reason": "Several payments",
            },
            {"subRuleRef": ".03", "lowerLimit": block_at, "reason": "Many payments"},
        ],
    }
    scoring = {
        "workflow": {
            "alertThreshold": 100,
            "interdictionThreshold": 200,
            "flowProcessor": flow["id"],
        },
        "rules": [
            {
                **velocity,
                "termId": "count",
                "wghts": [{"ref": ref, "wght": weight} for ref, weight in weights.items()],
            },
            {**flow, "termId": "flow", "wghts": [{"ref": "none", "wght": 0}]},
        ],
        "expression": ["Add", "count"],
    }
    routing = {
        "id": "004@1.0.0",
        "cfg": cfg,
        "txTp": route,
        "typologies": [{**typology, "rules": [velocity, flow]}],
    }

    pack = folder / f"pack-{tenant}-{cfg}"
    write_json(pack / "rules/901.json", {**velocity, **common, "config": config})
    write_json(pack / "typologies/velocity.json", {**typology, **scoring})
    write_json(pack / "network-map.json", {**common, "active": True, "messages": [routing]})
    return pack
