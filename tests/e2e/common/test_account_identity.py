"""When two messages name one account, on either side of a payment."""

import pytest

from harness.builders import velocity_pack
from harness.iso20022 import IBANS, at, credit_transfer, group_header, money, read
from harness.project import DORIA, format_lines, parse_lines, run
from harness.verdicts import rule_results

BIC = at("BICFI", "FJORNOKK")


def party(account="", bank=BIC):
    """With {0} for Dbtr or Cdtr."""
    return at("{0}Acct", account) + at("{0}Agt/FinInstnId", bank)


def number(text="4040", more=""):
    return at("Id/Othr", at("Id", text) + more)


def sort_code(code):
    return at("ClrSysMmbId/MmbId", code)


def proxy(alias):
    return at("Prxy", at("Tp/Cd", "TELE") + at("Id", alias))


SAME = {
    "a sort code with a BIC and alone": (
        party(number(), BIC + sort_code(1)),
        party(number(), sort_code(1)),
    ),
    "one branch": (party(number(more=at("Issr", 1))),) * 2,
    "one proxy": (party(proxy("+471")),) * 2,
    "a proxy beside a number": (party(number() + proxy("+471")), party(number() + proxy("+472"))),
    "a proxy beside a placeholder": (party(number("N/A") + proxy("+471")), party(proxy("+471"))),
    "a bank that is not provided": (
        party(number(), at("Othr/Id", "NOTPROVIDED")),
        party(number(), ""),
    ),
    "an IBAN at a bank that is not provided": (
        party(at("Id/IBAN", IBANS[0]), at("Othr/Id", "NOTPROVIDED")),
        party(number("no93\u00a08601\u20091117 947"), BIC + sort_code(1)),
    ),
    "spaces around a number": (party(number("\u00a04040\u200b")), party(number())),
}
DIFFERENT = {
    "two sort codes of one BIC": (
        party(number(), BIC + sort_code(1)),
        party(number(), BIC + sort_code(2)),
    ),
    "two branches": (party(number(more=at("Issr", 1))), party(number(more=at("Issr", 2)))),
    "two proxies": (party(proxy("+471")), party(proxy("+472"))),
}


def replay(side, text, folder, route="pacs.008"):
    """The verdicts of a map that counts the payments of that side's account."""
    pack = velocity_pack(folder, route=route)
    for path in pack.rglob("*.json") if side == "Cdtr" else []:
        path.write_text(path.read_text().replace("901@", "902@"))
    return parse_lines(
        run(DORIA, "replay", "--config", pack, "--format=json", "-", stdin=text).stdout
    )


def transfers(side, parties):
    return "".join(
        credit_transfer(each.format(side), message_id=f"m{n}") for n, each in enumerate(parties)
    )


def counted(verdicts):
    return [rule_results(each)[0]["indpdntVarbl"] for each in verdicts]


@pytest.mark.parametrize("side", ["Dbtr", "Cdtr"])
@pytest.mark.parametrize("name", [*SAME, *DIFFERENT])
def test_a_second_payment_counts_the_first_only_on_the_same_account(name, side, tmp_path):
    text = transfers(side, {**SAME, **DIFFERENT}[name])
    expected = [1, 2] if name in SAME else [1, 1]
    verdicts = replay(side, text, tmp_path)
    assert counted(verdicts) == expected

    quoted = format_lines([each["transaction"] for each in verdicts])
    flat = run(DORIA, "inspect", "-", stdin=text).stdout
    for written in (quoted, flat):
        assert counted(replay(side, written, tmp_path)) == expected


@pytest.mark.parametrize("side", ["Dbtr", "Cdtr"])
def test_placeholders_share_no_history_and_are_a_caveat(side, tmp_path):
    other = party(at("Id/IBAN", IBANS[0])).replace("{0}", "Cdtr" if side == "Dbtr" else "Dbtr")
    accounts = [
        number(word) for word in ("NOTPROVIDED", "notprovided", "NULL", "\\N", "N/A", "NaN")
    ]
    accounts += [at("Id/IBAN", "NOTPROVIDED"), proxy("NOTPROVIDED")]
    verdicts = replay(side, transfers(side, [party(each) + other for each in accounts]), tmp_path)
    assert [rule_results(each)[0]["subRuleRef"] for each in verdicts] == [".err"] * len(accounts)
    assert all("no-account" in each["caveats"] for each in verdicts)


@pytest.mark.parametrize("side", ["Dbtr", "Cdtr"])
def test_a_pain_message_names_accounts_as_a_transfer_does(side, tmp_path):
    def quote(name, details):
        item = at("Amt", money("InstdAmt", 5, "NOK")) + (details if side == "Cdtr" else "")
        group = (details if side == "Dbtr" else "") + at("CdtTrfTxInf", item)
        return at("CstmrCdtTrfInitn", group_header(name) + at("PmtInf", group))

    known, other = (party(number(more=at("Issr", 7)), BIC + sort_code(code)) for code in (1, 2))
    text = (
        transfers(side, [known]) + quote("q1", known.format(side)) + quote("q2", other.format(side))
    )
    assert counted(replay(side, text, tmp_path, route="pain.001")) == [2, 1]


def test_inspect_shows_what_names_an_account_and_which_words_are_placeholders():
    debtor = party(number(more=at("Issr", "07")) + proxy("+471"), BIC + sort_code("998800"))
    creditor = party(number("NOTPROVIDED"), at("Othr/Id", "N/A"))
    text = credit_transfer(debtor.format("Dbtr") + creditor.format("Cdtr"))
    assert read(text, "debtorAgent", "debtorMemberId", "debtorBranch", "debtorProxy") == [
        ("FJORNOKK", "998800", "07", "+471")
    ]
    assert read(text, "creditorAccount", "creditorAgent", "placeholders") == [
        ("NOTPROVIDED", "N/A", ["creditorAccount", "creditorAgent"])
    ]


def test_the_data_cache_joins_the_bank_id_that_names_the_account(tmp_path):
    text = transfers("Dbtr", [party(number(), BIC + sort_code("998800")), party(number())])
    caches = [each["dataCache"] for each in replay("Dbtr", text, tmp_path)]
    assert [each["dbtrAcctId"] for each in caches] == ["4040998800", "4040FJORNOKK"]
