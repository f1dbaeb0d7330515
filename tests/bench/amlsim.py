#!/usr/bin/env python3
"""Backtests the laundering pack on a 20K sample of IBM AMLSim, beside two trivial baselines.

The data (github.com/IBM/AMLSim, Apache-2.0) is by Toyotaro Suzumura and Hiroki Kanezashi,
"Anti-Money Laundering Datasets", 2021. Its labels are the simulator's, per account.
"""

import argparse
import csv
import json
import subprocess
import tempfile
from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FIRST_DAY = date(2026, 1, 1)
SMALL_AMOUNT = 100
MANY_TRANSFERS = 20

Row = dict[str, str]


@dataclass(frozen=True)
class Result:
    name: str
    caught: int
    false: int


def read_rows(path: Path) -> list[Row]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def write_payments(path: Path, transfers: list[Row]) -> None:
    """A step is a day. Every amount becomes 1, so that no rule can learn anything from it."""
    lines = ["endToEndId,creDtTm,debtorAccount,creditorAccount,amount,currency,status\n"]
    for number, row in enumerate(transfers):
        day = FIRST_DAY + timedelta(days=int(row["time"]))
        lines.append(f"{number},{day},{row['sourceNodeId']},{row['targetNodeId']},1,XTS,ACCC\n")
    path.write_text("".join(lines))


def backtest(
    options: argparse.Namespace, transfers: list[Row], labels: dict[str, int]
) -> list[Result]:
    with tempfile.TemporaryDirectory() as folder:
        write_payments(Path(folder, "payments.csv"), transfers)
        rows = "".join(f"{account},{label}\n" for account, label in labels.items())
        Path(folder, "labels.csv").write_text("account,label\n" + rows)
        command = [options.doria.resolve(), "backtest", "--format=json", "--labels=labels.csv"]
        command += [f"--config={options.pack.resolve()}", "payments.csv"]
        if options.html:
            command.append(f"--html={options.html.resolve()}")
        output = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=True).stdout
    (pack,) = json.loads(output)["configurations"]
    parts = [("The pack", pack), *((f"  {each['cfg']} alone", each) for each in pack["typologies"])]
    return [
        Result(name, part["accuracy"]["truePositives"], part["accuracy"]["falsePositives"])
        for name, part in parts
    ]


def baselines(transfers: list[Row], labels: dict[str, int]) -> list[Result]:
    small: set[str] = set()
    counts: Counter[str] = Counter()
    for row in transfers:
        parties = {row["sourceNodeId"], row["targetNodeId"]} & labels.keys()
        counts.update(parties)
        if Decimal(row["value"]) < SMALL_AMOUNT:
            small |= parties
    busy = {account for account, count in counts.items() if count >= MANY_TRANSFERS}

    def result(name: str, flagged: set[str]) -> Result:
        caught = sum(labels[account] for account in flagged)
        return Result(name, caught, len(flagged) - caught)

    return [
        result(f"Party to {MANY_TRANSFERS} or more transfers", busy),
        result(f"Party to a transfer below {SMALL_AMOUNT}", small),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with nodes.csv and transactions.csv")
    parser.add_argument(
        "--accounts", choices=["even", "odd"], default="odd", help="tune on even; report on odd"
    )
    parser.add_argument("--pack", type=Path, default=ROOT / "rules/packs/laundering")
    parser.add_argument("--doria", type=Path, default=ROOT / "build/doria")
    parser.add_argument("--html", type=Path, help="also write the backtest's page here")
    options = parser.parse_args()

    transfers = read_rows(options.data / "transactions.csv")
    labels = {
        row["nodeid"]: int(row["isFraud"])
        for row in read_rows(options.data / "nodes.csv")
        if int(row["nodeid"]) % 2 == (options.accounts == "odd")
    }
    fraud = sum(labels.values())
    results = backtest(options, transfers, labels) + baselines(transfers, labels)
    print(f"{len(labels)} {options.accounts}-numbered accounts, {fraud} labelled as laundering")
    print(f"{'':34}{'CAUGHT':>8}{'FALSE':>8}{'PRECISION':>11}{'RECALL':>8}{'F1':>7}")
    for each in results:
        flagged = each.caught + each.false
        precision = f"{each.caught / flagged:.1%}" if flagged else "-"
        print(
            f"{each.name:34}{each.caught:8}{each.false:8}{precision:>11}"
            f"{each.caught / fraud:8.1%}{2 * each.caught / (flagged + fraud):7.3f}"
        )


if __name__ == "__main__":
    main()
