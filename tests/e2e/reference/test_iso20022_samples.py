"""Public ISO 20022 XML samples from payment schemes and libraries."""

import re

from harness.builders import STATUS, velocity_pack
from harness.project import DORIA, parse_lines, run


def test_the_public_samples_read_as_expected(reference):
    samples = reference / "data/iso20022"
    expected = {}
    for line in parse_lines((samples / "expected.jsonl").read_text()):
        expected.setdefault(line.pop("file"), []).append(line)
    assert expected.keys() == {path.name for path in samples.glob("*.xml")}
    for name, lines in expected.items():
        if lines[0]["creDtTm"] == "CURRENT_TIME":
            assert re.search(
                "CreDtTm.*CURRENT_TIME", run(DORIA, "inspect", samples / name, status=1).stderr
            )
        else:
            read = parse_lines(run(DORIA, "inspect", samples / name).stdout)
            assert [{field: each[field] for field in lines[0]} for each in read] == lines, name


def test_the_samples_statuses_join_their_transfers(fleet, reference, tmp_path):
    fleet.doria("config", "apply", velocity_pack(tmp_path, route=STATUS))
    fleet.start("all")
    pairs = [
        ("pacs008-08-fednow", "pacs002-10-fednow"),
        ("pacs008-08-fedwire", "pacs002-10-fedwire-uetr-only"),
        ("pacs008-09-issettled", "pacs002-11-issettled"),
        ("pacs008-12-cbpr", "pacs002-14-cbpr"),
    ]
    expected = set()
    for count, pair in enumerate(pairs, 1):
        paths = [reference / f"data/iso20022/{name}.xml" for name in pair]
        for path in paths:
            fleet.produce(path.read_bytes())
        payment, report = parse_lines(run(DORIA, "inspect", *paths).stdout)
        expected.add((report["msgId"], payment["msgId"], payment["currency"]))
        messages = [each.value["message"] for each in fleet.read("evaluations", count)]
    assert expected == {
        (each["msgId"], each["transfer"]["msgId"], each["transfer"]["settled"]["currency"])
        for each in messages
    }
