"""Avro as another program would write it, with fastavro."""

import io
import json
from typing import Any

from fastavro import schemaless_writer, writer
from fastavro.schema import fingerprint, to_parsing_canonical_form

from harness.builders import BANK, SCHEME, header
from harness.project import ROOT, Json
from harness.topics import SINGLE_OBJECT_MARKER


def schema_named(name: str) -> Any:
    return json.loads((ROOT / f"schemas/{name}.avsc").read_text())


def fingerprint_of(schema: Json) -> bytes:
    return bytes.fromhex(fingerprint(to_parsing_canonical_form(schema), "CRC-64-AVRO"))


def single_object(schema: Json, value: Json) -> bytes:
    body = io.BytesIO()
    schemaless_writer(body, schema, value)
    return SINGLE_OBJECT_MARKER + fingerprint_of(schema) + body.getvalue()


def container(schema: Json, values: list[Json], **options: Any) -> bytes:
    file = io.BytesIO()
    writer(file, schema, values, **options)
    return file.getvalue()


def flat_transfer(number: int) -> Json:
    """The facts of builders.transfer(number)."""
    flat = {
        "msgId": f"t{number}",
        "creDtTm": header("", number)["CreDtTm"],
        "endToEndId": f"e{number}",
        "amount": "100.50",
        "currency": "XTS",
    }
    for side, name in (("debtor", "amina"), ("creditor", "baraka")):
        flat |= {f"{side}Account": name, f"{side}AccountScheme": SCHEME, f"{side}Agent": BANK}
    return flat


def producers_schema() -> Json:
    """A compatible version: fewer fields, in another order, none optional, and one of its own."""
    own = {"name": "tags", "type": {"type": "map", "values": "long"}, "default": {"branch": 7}}
    fields = [{"name": name, "type": "string"} for name in sorted(flat_transfer(1))]
    return {**schema_named("ingress"), "fields": [own, *fields]}
