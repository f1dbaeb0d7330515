"""Messages as banks send them, and outputs as their consumers take them."""

import csv
import gzip
import json
import re
import subprocess
from pathlib import Path

from harness.avro_writing import (
    container,
    flat_transfer,
    producers_schema,
    schema_named,
    single_object,
)
from harness.builders import (
    BANK,
    SCHEME,
    STATUS,
    header,
    transfer,
    velocity_pack,
)
from harness.project import DORIA, environment, format_lines, parse_lines, run
from harness.verdicts import counts, decisions, essence

NUMBERS = range(1, 7)
FLAT = [flat_transfer(number) for number in NUMBERS]
INGRESS = schema_named("ingress")
MESSAGE_BYTES_MAX = 16 * 1024 * 1024
MEMORY_CAP_MB = 256


def xml_header(message_id, second):
    return "<GrpHdr><MsgId>{MsgId}</MsgId><CreDtTm>{CreDtTm}</CreDtTm></GrpHdr>".format(
        **header(message_id, second)
    )


def xml_party(side, account):
    return (
        f"<{side}Acct><Id><Othr><Id>{account}</Id><SchmeNm><Prtry>{SCHEME}</Prtry></SchmeNm></Othr>"
        f"</Id></{side}Acct><{side}Agt><FinInstnId><ClrSysMmbId><MmbId>{BANK}</MmbId></ClrSysMmbId>"
        f"</FinInstnId></{side}Agt>"
    )


def xml_transfers(number, debtors):
    transactions = "".join(
        f"<CdtTrfTxInf><PmtId><EndToEndId>e{number + position}</EndToEndId></PmtId>"
        f'<IntrBkSttlmAmt Ccy="XTS">100.50</IntrBkSttlmAmt>'
        f"{xml_party('Dbtr', debtor)}{xml_party('Cdtr', 'baraka')}</CdtTrfTxInf>"
        for position, debtor in enumerate(debtors)
    )
    return (
        '<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pacs.008.001.10"><FIToFICstmrCdtTrf>'
        f"{xml_header(f't{number}', number)}{transactions}</FIToFICstmrCdtTrf></Document>"
    )


def inspect(tmp_path, content, status=0):
    (tmp_path / "input").write_bytes(content)
    return run(DORIA, "inspect", tmp_path / "input", status=status)


def test_every_syntax_gives_the_same_verdicts(fleet, tmp_path):
    files = {name: tmp_path / name for name in ("json", "xml", "avro", "csv")}
    files["json"].write_text(format_lines([transfer(number) for number in NUMBERS]))
    files["xml"].write_text("".join(xml_transfers(number, ["amina"]) for number in NUMBERS))
    files["avro"].write_bytes(container(producers_schema(), FLAT, codec="deflate"))
    with files["csv"].open("w") as file:
        csv.writer(file).writerows([FLAT[0].keys(), *(each.values() for each in FLAT)])

    def verdicts(evaluations):
        return sorted(essence(each)[1:] for each in evaluations)

    replay = ("replay", "--config", velocity_pack(tmp_path), "--format=json")
    expected = parse_lines(run(DORIA, *replay, files["json"]).stdout)
    assert list(decisions(expected).values()) == ["PASS"] * 2 + ["ALERT"] * 2 + ["BLOCK"] * 2
    tenants = [*files, "framed"]
    for tenant in tenants:
        fleet.doria("config", "apply", velocity_pack(tmp_path, tenant=tenant))
    fleet.start("all")
    for tenant, path in files.items():
        assert verdicts(parse_lines(run(DORIA, *replay, path).stdout)) == verdicts(expected)
        fleet.doria("send", "--tenant", tenant, path)
    for flat in FLAT:
        fleet.produce(single_object(INGRESS, flat), headers={"tenant": "framed"})
    evaluations = fleet.tail("evaluations", len(tenants) * len(FLAT))
    for tenant in tenants:
        assert verdicts(each for each in evaluations if each["tenantId"] == tenant) == verdicts(
            expected
        )


def test_bad_avro_is_a_dead_letter_and_a_resend_in_json_is_not(running):
    whole = single_object(INGRESS, FLAT[0])
    bad = {
        whole[:-3]: "malformed",
        whole[:10] + b"\x02\xfe\xff\xff\xff\x03": "malformed",
        whole[:2] + bytes(8) + whole[10:]: "unknown-schema",
        b"\0\0\0\0\x01" + whole[10:]: "unknown-schema",
        single_object(INGRESS, {**FLAT[0], "amount": "1,5"}): "invalid",
        single_object(INGRESS, {**FLAT[0], "msgId": "t\0"}): "invalid",
        single_object(INGRESS, {**FLAT[0], "description": "x" * 2**20}): "too-large",
    }
    for record in (*bad, whole, FLAT[0], json.dumps(FLAT[1]).encode("utf-16-be")):
        running.produce(record, key="one partition")
    assert counts(running.tail("evaluations", 2)) == {"t1": 1, "t2": 2}
    letters = [each.value for each in running.read("dead-letters", len(bad))]
    assert {each["value"]: each["code"] for each in letters} == bad


def test_container_files(tmp_path):
    expected = run(DORIA, "inspect", "-", stdin=format_lines(FLAT)).stdout
    blocks = container(INGRESS, FLAT, sync_interval=1)
    for content in (blocks, gzip.compress(blocks), container(INGRESS, FLAT, codec="deflate")):
        assert inspect(tmp_path, content).stdout == expected

    cut = inspect(tmp_path, blocks[:-20], status=1)
    assert len(parse_lines(cut.stdout)) == 5
    assert "input:6: the Avro file is cut short" in cut.stderr
    assert (
        "use null, deflate or snappy"
        in inspect(tmp_path, container(INGRESS, FLAT, codec="xz"), status=1).stderr
    )
    bomb = container(INGRESS, [{**FLAT[0], "description": "x" * 2**24}], codec="deflate")
    assert "unpacks to more than" in inspect(tmp_path, bomb, status=1).stderr

    loose = {
        **INGRESS,
        "fields": [{"name": name, "type": ["string", "double"]} for name in FLAT[0]],
    }
    mixed = inspect(tmp_path, container(loose, [FLAT[0], {**FLAT[1], "amount": 0.1}, FLAT[2]]), 1)
    assert [each["msgId"] for each in parse_lines(mixed.stdout)] == ["t1", "t3"]
    assert "input:2: not a flat record in Avro: amount: written as double" in mixed.stderr


def test_ten_thousand_transactions_and_their_group_status(fleet, tmp_path):
    fleet.doria("config", "apply", velocity_pack(tmp_path, route=STATUS, alert_at=11, block_at=12))
    fleet.start("all")
    batch = xml_transfers(1, [f"payer{number % 1000}" for number in range(10_000)]).encode()
    assert round(len(batch) / 1e6, 1) == 5.0, "docs/topics.md states this size"
    fleet.produce(batch)
    fleet.produce(
        f"<Document><FIToFIPmtStsRpt>{xml_header('s1', 2)}<OrgnlGrpInfAndSts><OrgnlMsgId>t1"
        "</OrgnlMsgId><GrpSts>ACCC</GrpSts></OrgnlGrpInfAndSts></FIToFIPmtStsRpt></Document>".encode()
    )
    evaluations = [each.value for each in fleet.read("evaluations", 10_000)]
    assert sorted(each["message"]["transfer"]["endToEndId"] for each in evaluations) == sorted(
        f"e{number}" for number in range(1, 10_001)
    )
    assert fleet.read("dead-letters") == []


def past_the_limits():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    return {
        "DOCTYPE|DTD": f'<!DOCTYPE a [<!ENTITY e0 "ha">{entities}]><a>&e10;</a>',
        "levels deep": "<a>" * 100_000 + "</a>" * 100_000,
        "20000": xml_transfers(1, ["amina"] * 20_001),
        str(MESSAGE_BYTES_MAX): f"<Document>{'x' * MESSAGE_BYTES_MAX}</Document>",
    }


def test_input_past_the_limits_is_refused_under_a_memory_cap(tmp_path):
    # AddressSanitizer reserves terabytes of addresses, so it has to apply the cap itself.
    is_sanitized = b"__asan_init" in Path(DORIA).read_bytes()
    cap = [] if is_sanitized else ["prlimit", f"--data={MEMORY_CAP_MB * 2**20}"]
    options = {
        "ASAN_OPTIONS": f"exitcode=70:quarantine_size_mb=8:hard_rss_limit_mb={MEMORY_CAP_MB}"
    }
    for reason, document in past_the_limits().items():
        result = run(*cap, DORIA, "inspect", "-", stdin=document, settings=options, status=1)
        assert re.search(reason, result.stderr)
        assert result.stdout == ""


def test_input_past_the_limits_is_a_dead_letter(running):
    documents = [each.encode() for each in past_the_limits().values()]
    for document in documents:
        running.produce(document)
    running.send([transfer(1)])
    assert counts(running.tail("evaluations", 1)) == {"t1": 1}
    letters = running.read("dead-letters", len(documents))
    assert sorted(len(each.value["value"]) for each in letters) == sorted(map(len, documents))


def test_each_tenant_can_have_its_own_topics(fleet, tmp_path):
    fleet.settings["DORIA_TENANT_TOPICS"] = "true"
    topics = {"north": "alerts-north", "south_1": "alerts-south_5f1"}
    for tenant in topics:
        fleet.doria("config", "apply", velocity_pack(tmp_path, tenant=tenant, alert_at=1))
        fleet.produce(transfer(1), headers={"tenant": tenant})
    fleet.start("all")
    for tenant, topic in topics.items():
        tail = ("tail", "alerts", "--tenant", tenant, "--from-start", "--until-idle=0.2")
        fleet.wait_until(lambda tail=tail: fleet.doria(*tail, status=None).stdout, "the topic")
        [alert] = fleet.read(topic, 1)
        assert (alert.value["tenantId"], alert.headers["tenant"]) == (tenant, tenant.encode())
    assert fleet.read("alerts") == []


def test_a_table_of_json_records_says_why_it_is_none_and_counts_nothing(fleet):
    for number in (1, 2):
        fleet.produce(json.dumps({"transactionID": f"t{number}"}).encode(), topic="alerts")
    fleet.read("alerts", 2)
    tail = fleet.doria("tail", "alerts", "--from-start", "--until-idle=0.5", "--format=table")
    assert len(parse_lines(tail.stdout)) == 2
    assert tail.stderr.count("printed as they are") == 1
    assert "0 ALERT" not in tail.stderr


def test_send_publishes_while_its_input_is_still_open(fleet):
    with subprocess.Popen(
        [DORIA, "send", "-"], env=environment(fleet.settings), stdin=subprocess.PIPE, text=True
    ) as send:
        for number in (1, 2):
            print(json.dumps(transfer(number)), file=send.stdin, flush=True)
            assert len(fleet.read("ingress", number)) == number
    assert send.returncode == 0
