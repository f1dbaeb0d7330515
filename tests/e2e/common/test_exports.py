"""CSV as banks export it: its order, its columns, its words and its faults."""

import json

import pytest

from harness.builders import STATUS, transfer, velocity_pack
from harness.project import DORIA, format_lines, parse_lines, run
from harness.verdicts import counts

HEADER = "msgId,creDtTm,amount,currency,debtorAccount,creditorAccount"


def row(minute, name=None):
    return f"{name or f'm{minute}'},2026-01-05T10:{minute:02}:00Z,5,EUR,111,9{minute}"


def lines(*rows):
    return "".join(f"{each}\n" for each in rows)


def write(path, text):
    path.write_text(text)
    return path


def inspect(text, *flags, status=0):
    return run(DORIA, "inspect", *flags, "-", stdin=text, status=status)


def fields(result, *names):
    return [tuple(each.get(name) for name in names) for each in parse_lines(result.stdout)]


def replay(pack, *words, stdin="", status=0):
    return run(
        DORIA, "replay", "--config", pack, "--format=json", *words, stdin=stdin, status=status
    )


def judged(result):
    return list(counts(parse_lines(result.stdout)).items())


@pytest.fixture
def pack(tmp_path):
    return velocity_pack(tmp_path)


def test_rows_are_judged_by_date_across_files_and_equals_keep_their_order(pack, tmp_path):
    late = write(tmp_path / "1.csv", lines(HEADER, row(9), row(3, "first"), row(3, "second")))
    early = write(tmp_path / "2.csv", lines(HEADER, row(3, "third"), row(1)))
    result = replay(pack, late, early)
    assert judged(result) == [("m1", 1), ("first", 2), ("second", 3), ("third", 4), ("m9", 5)]
    assert "go back" not in result.stderr


def test_the_given_order_is_kept_with_a_warning(pack):
    result = replay(pack, "--order=given", "-", stdin=lines(HEADER, row(3), row(2), row(1)))
    assert judged(result) == [("m3", 1), ("m2", 1), ("m1", 1)]
    assert "standard input:3: dates go back" in result.stderr
    assert "at 2 places" in result.stderr


def test_other_formats_are_sorted_only_when_asked(pack):
    messages = format_lines([transfer(2), transfer(1)])
    given = replay(pack, "-", stdin=messages)
    assert judged(given) == [("t2", 1), ("t1", 1)]
    assert "standard input:2: dates go back" in given.stderr
    assert "--order time" in given.stderr
    assert judged(replay(pack, "--order=time", "-", stdin=messages)) == [("t1", 1), ("t2", 2)]


def test_other_formats_between_csv_files_keep_their_order_among_the_rows(pack, tmp_path):
    files = [
        write(tmp_path / "1.csv", lines(HEADER, row(5))),
        write(tmp_path / "2.json", format_lines([transfer(130), transfer(125)])),
        write(tmp_path / "3.csv", lines(HEADER, row(1))),
    ]
    result = replay(pack, *files)
    assert [name for name, _ in judged(result)] == ["m1", "t130", "t125", "m5"]
    assert "2.json:2: dates go back" in result.stderr


def test_a_status_is_taken_at_its_own_time_but_never_before_its_transfer():
    text = lines(
        HEADER + ",status,statusTime",
        row(3) + ",ACCC,2026-01-05",
        row(1) + ",RJCT,2026-01-05T10:04:00Z",
    )
    by_time = ["m1", "m3", "m3-ACCC", "m1-RJCT"]
    assert [name for (name,) in fields(inspect(text, "--order=time"), "msgId")] == by_time
    as_given = inspect(text)
    assert [name for (name,) in fields(as_given, "msgId")] == ["m3", "m3-ACCC", "m1", "m1-RJCT"]
    assert as_given.stderr == ""


def test_an_error_after_sorting_names_its_file_and_line(pack, tmp_path):
    path = write(tmp_path / "march.csv", lines(HEADER, row(5, "same"), row(2), row(1, "same")))
    assert "march.csv:2: " in replay(pack, path, status=1).stderr


def test_nothing_is_judged_if_there_is_no_room_to_sort(pack, tmp_path):
    large = format_lines([{**transfer(number), "padding": " " * 12_000_000} for number in range(4)])
    result = run(
        *(DORIA, "replay", "--config", pack, "--order=time", "-"),
        settings={"TMPDIR": str(tmp_path / "missing")},
        stdin=large,
        status=2,
    )
    assert "cannot sort by date" in result.stderr
    assert "PASS" not in result.stdout


def test_send_sorts_by_the_zone_and_carries_it_to_a_fleet_that_has_none(running):
    text = lines(HEADER, row(2), "local,2026-01-05 17:01,5,EUR,111,9", row(0))
    running.doria("send", "--zone=Asia/Jakarta", "-", stdin=text)
    assert counts(running.tail("evaluations", at_least=3)) == {"m0": 1, "local": 2, "m2": 3}


def test_derived_ids_are_those_that_the_first_release_stored():
    text = lines(
        "endToEndId,uetr,creDtTm,amount,currency,debtorAccount,creditorAccount,status",
        "E1,,2026-03-04 09:00,1.50,EUR,111,222,ACCC",
        ",,2026-03-04 09:00,1.50,Euro,111,NULL,",
        "NOTPROVIDED,,2026-03-04 09:00,1.50,EUR,111,222,",
        r"NULL,\N,2026-03-04 09:00,1.50,EUR,111,222,",
        "'E5',,2026-03-04 09:00,1.50,EUR,'111','222',",
        "E1,,2026-03-04 09:05,,,,,Failed",
    )
    stored = [
        "row-a14a1f6aea9eb04693510bba",
        "row-a14a1f6aea9eb04693510bba-ACCC",
        "row-29a336b1598c89ec229adc21",
        "row-8b9f53bfb07c5952bd2af274",
        "row-ea05fdde99d11835b2789513",
        "row-5e9d8ae2f2006bad1f2e9621",
        "row-cb8174f66a925a3d04e02034",
    ]
    for flags in ([], ["--order=time", "--zone=Asia/Tokyo", "--value=status:Failed=RJCT"]):
        assert [name for (name,) in fields(inspect(text, *flags), "msgId")] == stored


@pytest.mark.parametrize("column", ["msgId", "endToEndId", "uetr", "txId"])
def test_like_rows_with_a_placeholder_for_an_id_are_different_payments(column, tmp_path):
    same = "NULL,2026-01-05,5,EUR,111,222,ACCC"
    text = lines(HEADER.replace("msgId", column) + ",status", same, same, same)
    result = replay(velocity_pack(tmp_path, route=STATUS), "-", stdin=text)
    assert [count for _, count in judged(result)] == [1, 2, 3]


def test_a_placeholder_is_an_empty_cell_except_in_free_text():
    text = lines(
        HEADER + ",instructedAmount,debtorBirthDate,latitude,statusTime,status,debtorName",
        r"m,2026-01-05,5,N/A,NULL,\N,NaN,NULL,nan,\N,NULL,Null",
    )
    result = inspect(text, "--default=currency=EUR", "--default=creditorAccount=222")
    names = ("currency", "debtorAccount", "creditorAccount", "latitude", "debtorName")
    assert fields(result, *names) == [("EUR", "NULL", "222", None, "Null")]
    assert fields(result, "placeholders") == [(["debtorAccount"],)]
    refused = inspect(lines(HEADER, "m,2026-01-05,NULL,EUR,1,2"), status=1)
    assert ":2: amount is missing" in refused.stderr


def test_an_iban_is_one_account_whatever_spaces_group_it(pack):
    iban = "NL91 ABNA 0417 1643 00"
    forms = [iban.replace(" ", space) for space in ("", "\u00a0", "\u202f", "\u2009")]
    rows = [row(minute).replace(",111,", f",{form},") for minute, form in enumerate(forms)]
    assert judged(replay(pack, "-", stdin=lines(HEADER, *rows)))[-1] == ("m3", 4)


def test_a_title_that_occurs_twice_is_settled_by_number():
    text = lines("creDtTm,amount,currency,Account,Account", "2026-01-05,5,EUR,111,222")
    refused = inspect(text, "--column=debtorAccount=Account", status=1)
    assert "'debtorAccount=#4' or 'debtorAccount=#5'" in refused.stderr
    result = inspect(text, "--column=debtorAccount=#5", "--column=creditorAccount=#4")
    assert fields(result, "debtorAccount", "creditorAccount") == [("222", "111")]
    assert 'no column "#6"' in inspect(text, "--column=debtorAccount=#6", status=1).stderr


@pytest.mark.parametrize("above", ["", "Wann;Betrag\n", "Export\n\nWann;Betrag\n"])
def test_columns_by_number_lose_no_row_with_or_without_a_header(above):
    flags = ("--column=creDtTm=#1", "--column=amount=#2", "--default=currency=EUR")
    result = inspect(above + lines("2026-01-05;5", "2026-01-06;6"), *flags)
    assert fields(result, "amount") == [("5",), ("6",)]


def test_a_title_wins_over_a_number_and_over_a_join():
    text = lines("creDtTm,Net+Fee,Net,Fee,#1", "2026-01-05,7,5,2,EUR")
    result = inspect(text, "--column=amount=Net+Fee", "--column=currency=#1")
    assert fields(result, "amount", "currency") == [("7", "EUR")]


def test_a_date_and_a_time_are_joined_and_neither_stands_alone():
    text = lines("Time,Date,amount,currency", "2:30 PM,31/01/2026,5,EUR", ",31/01/2026,5,EUR")
    result = inspect(text, "--column=creDtTm=Date+#1", status=1)
    assert fields(result, "timeUtc") == [("2026-01-31T14:30:00.000Z",)]
    assert ":3: creDtTm joins columns" in result.stderr


def test_values_are_translated_before_they_are_read():
    text = lines(HEADER + ",status", row(1).replace("EUR", "Rupee") + ",COMPLETED", row(2) + ",")
    assert '--value "currency:Rupee=CODE"' in inspect(text, status=1).stderr
    values = ("status:Completed=ACCC", "status:=PDNG", "currency:Rupee=INR")
    result = inspect(text, *(f"--value={each}" for each in values))
    assert fields(result, "currency", "status") == [
        ("INR", None),
        (None, "ACCC"),
        ("EUR", None),
        (None, "PDNG"),
    ]
    assert "FIELD:WRITTEN=MEANT" in inspect(text, "--value=status=ACCC", status=2).stderr


def test_the_header_or_the_rows_may_end_with_a_separator():
    header_only = inspect(lines(HEADER + ",", row(1), row(2) + ","))
    assert (fields(header_only, "msgId"), header_only.stderr) == ([("m1",), ("m2",)], "")
    rows_only = inspect(lines(HEADER, row(1) + ",", row(2) + ","))
    assert fields(rows_only, "msgId") == [("m1",), ("m2",)]
    assert ":2: the rows end with a separator" in rows_only.stderr


def test_a_cell_too_many_is_not_taken_for_a_separator_at_the_end():
    header, good, shifted = "creDtTm,currency,amount", "2026-01-05,EUR,5", "2026-01-05,EUR,1,234"
    refused = inspect(lines(header + ",city", good + ",", shifted + ","), status=1)
    assert ":3: the header has 4 cells" in refused.stderr
    assert (
        ":3: a cell lies past the last title" in inspect(lines(header + ",", good, shifted)).stderr
    )


def test_apostrophes_are_no_part_of_a_cell():
    text = lines(
        "'creDtTm','amount','currency','debtorAccount','creditorAccount','debtorName','city'",
        "'2026-01-05','5','EUR','C1','007,'O''Neil','s-Hertogenbosch",
    )
    names = ("debtorAccount", "creditorAccount", "debtorName", "city")
    assert fields(inspect(text + text), *names) == 2 * [("C1", "007", "O'Neil", "'s-Hertogenbosch")]


def test_an_account_that_was_exported_as_a_decimal_number_gets_a_warning():
    result = inspect(lines(HEADER, row(1) + ".0", row(2) + ".1"))
    assert fields(result, "creditorAccount") == [("91.0",), ("92.1",)]
    (warning,) = result.stderr.splitlines()
    assert ':2: creditorAccount "91.0" is read with its decimal point' in warning


@pytest.mark.parametrize("swallowed", [0, 11])
def test_two_stray_quotes_that_swallow_rows_get_a_warning(swallowed):
    between = [row(minute) + ",rent" for minute in range(swallowed)]
    text = lines(HEADER + ",description", row(20) + ',"a 5', *between, row(21) + ',disk 3.5"')
    warning = f":2: a cell holds what look like rows, down to line {swallowed + 3}"
    assert warning in inspect(text).stderr


def test_an_address_on_two_lines_gets_no_warning():
    assert (
        inspect(lines(HEADER + ",description", row(1) + ',"Rent, 1 High St\nLeeds"')).stderr == ""
    )


@pytest.mark.parametrize("quote", ['"', ""])
def test_a_huge_cell_is_refused_by_the_limit_and_loses_only_its_row(quote):
    huge = quote + "x" * 50_000_000 + quote
    result = inspect(lines(HEADER + ",city", f"{row(1)},{huge}", row(2) + ",Leeds"), status=1)
    assert ":2: the row is longer than 65536 bytes" in result.stderr
    assert fields(result, "msgId") == [("m2",)]


STATEMENT_FLAGS = (
    "--default=debtorAccount=111",
    "--default=debtorName=Us",
    "--column=creditorAccount=Other",
    "--default=currency=EUR",
)
SIDES = ("amount", "debtorAccount", "creditorAccount", "creditorName")
OUT_AND_IN = [("40", "111", "222", None), ("9", "333", "111", "Us")]


def test_a_credit_comes_from_the_other_party_and_a_row_has_one_amount():
    rows = ("2026-01-05,222,40,0.00", "2026-01-06,333,0,9", "2026-01-07,444,1,1")
    flags = (*STATEMENT_FLAGS, "--column=amount=Debit", "--column=incomingAmount=Credit")
    result = inspect(lines("creDtTm,Other,Debit,Credit", *rows), *flags, status=1)
    assert fields(result, *SIDES) == OUT_AND_IN
    assert ":4: the row has both" in result.stderr


def test_a_sign_is_a_direction_only_when_the_flags_say_so():
    text = lines("creDtTm,Other,Value", "2026-01-05,222,-40", "2026-01-06,333,+9")
    flags = (*STATEMENT_FLAGS, "--column=amount=Value")
    assert ":2: the amount is negative" in inspect(text, *flags, status=1).stderr
    assert fields(inspect(text, *flags, "--column=incomingAmount=Value"), *SIDES) == OUT_AND_IN


def test_rows_can_be_direct_debits_bank_transfers_and_returns(tmp_path):
    text = lines(
        "txTp,endToEndId,creDtTm,amount,currency,debtorAccount,status",
        "pacs.003,e1,2026-01-05 10:01,5,EUR,111,ACCC",
        "pacs.009,e2,2026-01-05 10:02,5,EUR,111,ACCC",
        "pacs.004,e1,2026-01-05 10:03,2,EUR,,ACCC",
        "pacs.004,e2,2026-01-05 10:04,,,,RJCT",
    )
    result = inspect(text, status=1)
    assert [(kind[:8], amount) for kind, amount in fields(result, "txTp", "amount")] == [
        ("pacs.003", "5"),
        ("pacs.002", None),
        ("pacs.009", "5"),
        ("pacs.002", None),
        ("pacs.004", "2"),
    ]
    assert ":5: the return has a status of failure" in result.stderr
    judging = replay(velocity_pack(tmp_path, route=STATUS), "-", stdin=text, status=1)
    assert [count for _, count in judged(judging)] == [1, 2]
    assert ":4: " not in judging.stderr


def test_like_errors_become_the_first_ten_and_a_count_for_each_cause():
    times = [f"m{number},{number},5,EUR,1,2" for number in range(2000)]
    amounts = [f"m,2026-01-05,{letter},EUR,1,2" for letter in "abcdefghijk"]
    text = lines(HEADER, *times, *amounts, *10 * ["short"])
    printed = inspect(text, status=1).stderr.splitlines()
    assert len(printed) == 32
    assert printed[-2].startswith("doria: 2000 errors in all")
    assert 'standard input:2: creDtTm "0"' in printed[-2]
    assert printed[-1].startswith("doria: 11 errors in all")
    assert len(inspect(text, "--all-errors", status=1).stderr.splitlines()) == 2021


def backtest(pack, text, *flags, status=0):
    words = ("backtest", "--config", pack, "--format=json", "--column=label=Bad", *flags, "-")
    return run(DORIA, *words, stdin=text, status=status)


def labelled(*labels):
    """Rows with no IDs, newest first, of which the last two are alike."""
    days = [*range(len(labels), 1, -1), 2]
    rows = [
        f"2026-01-05 10:0{day},5,EUR,111,ACCC,{each}"
        for day, each in zip(days, labels, strict=True)
    ]
    return lines("creDtTm,amount,currency,debtorAccount,status,Bad", *rows)


def confusion(result):
    accuracy = json.loads(result.stdout)["configurations"][0]["accuracy"]
    return accuracy["truePositives"], accuracy["falsePositives"], accuracy["falseNegatives"]


def test_labels_in_a_column_follow_their_rows_through_sorting(tmp_path):
    text = labelled("1", "1", "0", "0", "1")
    assert confusion(backtest(velocity_pack(tmp_path), text)) == (2, 1, 1)
    by_status = velocity_pack(tmp_path, cfg="2.0.0", route=STATUS)
    assert confusion(backtest(by_status, text)) == (2, 1, 1)


def test_an_empty_label_is_ignored_with_a_note_unless_it_is_said_to_be_genuine(pack):
    text = labelled("fraud", "", "", "")
    ignored = backtest(pack, text)
    assert confusion(ignored) == (1, 0, 0)
    assert "--unlisted genuine" in ignored.stdout
    assert confusion(backtest(pack, text, "--unlisted=genuine")) == (1, 1, 0)


def test_a_label_that_cannot_be_read_stops_the_backtest_until_it_is_translated(pack):
    text = labelled("F", "0", "0")
    assert 'standard input:2: label "F"' in backtest(pack, text, status=2).stderr
    assert confusion(backtest(pack, text, "--value=label:F=fraud")) == (1, 0, 0)
    assert "either --labels or" in backtest(pack, text, "--labels=other.csv", status=2).stderr


def test_a_column_that_happens_to_be_titled_label_is_not_read():
    assert "not read" in inspect(lines(HEADER + ",Label", row(1) + ",Groceries")).stderr
