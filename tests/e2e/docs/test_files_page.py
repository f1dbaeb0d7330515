"""The commands on the page about files work as written, on invented files of each layout."""

import json
import re
import shlex

import pytest

from harness.project import DORIA, ROOT, parse_lines, run

PAGE = (ROOT / "docs/files.md").read_text()

# In each, one debtor pays six times within the starter pack's hour, and the last two are fraud.
LABELS = (0, 0, 0, 0, 1, 1)
LAYOUTS = {
    "paysim.csv": (
        "step,type,amount,nameOrig,oldbalanceOrg,newbalanceOrig,nameDest,oldbalanceDest,"
        "newbalanceDest,isFraud,isFlaggedFraud",
        "7,TRANSFER,{cell},C100,900.0,700.0,M20{number},0.0,0.0,{label},0",
        ("181.0", "120.0", "1.234", "0.0", "1.25E2", "60.5"),
    ),
    "HI-Small_Trans.csv": (
        "Timestamp,From Bank,Account,To Bank,Account,Amount Received,Receiving Currency,"
        "Amount Paid,Payment Currency,Payment Format,Is Laundering",
        "2022/09/01 00:2{number},010,80AA00E10,0032,80BB0{number}F20,{cell},{cell},ACH,{label}",
        (
            "7.10,US Dollar",
            "0.012345,Bitcoin",
            "7.10,Rupee",
            "7.10,Ruble",
            "7.10,Brazil Real",
            "7.10,Shekel",
        ),
    ),
    "SAML-D.csv": (
        "Time,Date,Sender_account,Receiver_account,Amount,Payment_currency,Received_currency,"
        "Sender_bank_location,Receiver_bank_location,Payment_type,Is_laundering,Laundering_type",
        "10:3{number}:19,2022-10-07,1000000001,200000000{number},145.15,{cell},Euro,UK,Spain,"
        "Cross-border,{label},Smurfing",
        ("UK pounds", "Dirham", "Albanian lek", "Pakistani rupee", "Naira", "Turkish lira"),
    ),
    "banksim.csv": (
        '"step","customer","age","gender","zipcodeOri","merchant","zipMerchant","category",'
        '"amount","fraud"',
        "0,'C100','4','F','28007','M20{number}','28007','es_food',{cell},{label}",
        ("9.55", "8.1", "7.0", "6.25", "5.5", "4.55"),
    ),
    "transactions.csv": (
        "sourceNodeId,targetNodeId,value,time",
        "9,{number},{cell},1",
        ("163.3", "143.11", "120.0", "101.5", "80.25", "60.1"),
    ),
}
NODES = "nodeid,isFraud,init_balance,fraudStep\r\n" + "".join(
    f"{number},{label},184.44,-1\r\n" for number, label in enumerate(LABELS)
)


def command_for(file):
    blocks = re.findall(r"```sh\n(.*?)```", PAGE, re.DOTALL)
    commands = [shlex.split(block.replace("\\\n", ""), comments=True) for block in blocks]
    (words,) = [words for words in commands if words[-1] == file]
    return [DORIA, *words[1:]]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "rules").symlink_to(ROOT / "rules")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("file", LAYOUTS)
def test_a_public_data_set_is_backtested_with_its_labels(file, tmp_path):
    header, row, cells = LAYOUTS[file]
    rows = [
        row.format(number=number, cell=cell, label=LABELS[number])
        for number, cell in enumerate(cells)
    ]
    (tmp_path / file).write_text("\n".join([header, *rows, ""]))
    (tmp_path / "nodes.csv").write_text(NODES)
    report = json.loads(run(*command_for(file), "--format=json").stdout)
    (only,) = report["configurations"]
    assert (only["payments"], only["alerted"]) == (6, 2)
    assert (report["labels"]["fraud"], report["labels"]["genuine"]) == (2, 4)
    assert (only["accuracy"]["precision"], only["accuracy"]["recall"]) == (1, 1)


def test_a_statement_is_read_in_both_directions(tmp_path):
    (statement,) = re.findall(r"```csv\n(Date,Counterparty.*?)```", PAGE, re.DOTALL)
    (tmp_path / "statement.csv").write_text(statement)
    assert [
        (each["debtorAccount"], each["amount"], each["creditorAccount"])
        for each in parse_lines(run(*command_for("statement.csv")).stdout)
    ] == [("111", "40.00", "222"), ("333", "900.00", "111")]
