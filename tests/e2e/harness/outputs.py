"""One JSON output of each kind, and its shape."""

import json

from harness.builders import STATUS, account_condition, status, transfer, velocity_pack, write_json
from harness.fleet import Fleet
from harness.project import Json
from harness.verdicts import by_message


def shape(value: object, path: str = "") -> set[tuple[str, str]]:
    """Every path in a JSON value, with the type that it leads to."""
    if isinstance(value, dict):
        return {each for name in value for each in shape(value[name], f"{path}.{name}")}
    if isinstance(value, list):
        return {each for item in value for each in shape(item, f"{path}[]")}
    return {(path, "float" if type(value) is int else type(value).__name__)}


def json_outputs(fleet: Fleet) -> tuple[dict[str, Json], dict[str, Json]]:
    """Alerts and interdictions by message: a typology stops s2, and an operator's block s3."""
    fleet.settings["DORIA_OUTPUT_FORMAT"] = "json"
    pack = velocity_pack(fleet.folder, route=STATUS, alert_at=1, block_at=2)
    block = account_condition("non-overridable-block", "chui")
    fleet.doria("config", "apply", pack)
    fleet.doria("conditions", "add", write_json(fleet.folder / "block.json", [block]))
    fleet.start("all")
    transfers = [transfer(1), transfer(2), transfer(3, debtor="chui")]
    for each in transfers:
        transaction = each["FIToFICstmrCdtTrf"]["CdtTrfTxInf"]
        transaction["IntrBkSttlmAmt"] = transaction["InstdAmt"]
    fleet.send([*transfers, status(1), status(2), status(3)])

    alerts = by_message([json.loads(each.raw) for each in fleet.read("alerts", 3)])
    interdictions = {each["transactionID"]: each for each in fleet.tail("interdictions", 2)}
    return alerts, interdictions
