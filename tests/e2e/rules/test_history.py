"""Which earlier payments a rule sees: by time, status, account and kind of message."""

from harness.builders import (
    BANK,
    QUOTE_REQUEST_ROOT,
    QUOTE_RESPONSE_ROOT,
    SCHEME,
    STATUS,
    TRANSFER,
    dated,
    party,
    quote,
    status,
    transfer,
    with_details,
    with_header,
)
from harness.packs import MINUTE_MS, measuring, rule
from harness.verdicts import outcomes, values

SENT = rule("901", maxQueryRange=MINUTE_MS)
RECEIVED = rule("902", maxQueryRange=MINUTE_MS // 2)
SUCCEEDED = rule("017", maxQueryRange=MINUTE_MS)
IN_FLIGHT = measuring(SENT, RECEIVED, SUCCEEDED)
CONCLUDED = measuring(SENT, RECEIVED, SUCCEEDED, routes=[STATUS])


def concluded_at(*times):
    """Payments that were all sent an hour before START, and concluded at these times."""
    return [
        message
        for number, time in enumerate(times)
        for message in (dated(transfer(number), -3600), dated(status(number), time))
    ]


def debited(number, *identifiers, bank=BANK, holder="amina"):
    """A transfer from the account with these pairs of an ID and a scheme."""
    others = [{"Id": name, "SchmeNm": {"Prtry": scheme}} for name, scheme in identifiers]
    return with_details(
        transfer(number, holder),
        DbtrAcct={"Id": {"Othr": others}},
        DbtrAgt={"FinInstnId": {"ClrSysMmbId": {"MmbId": bank}}},
    )


def test_each_rules_window_includes_its_edge_to_the_millisecond(judge):
    verdicts = judge(CONCLUDED, concluded_at(0, 29.999, 30, 30.001, 59.999, 60, 60.001))
    assert values(verdicts, SENT) == [1, 2, 3, 4, 5, 6, 6]
    assert values(verdicts, RECEIVED) == [1, 2, 3, 3, 4, 4, 4]


def test_equal_times_count_in_order_of_arrival(judge):
    assert values(judge(CONCLUDED, concluded_at(7, 7, 7)), SENT) == [1, 2, 3]


def test_times_are_compared_as_instants_however_they_are_written(judge):
    times = (
        "2026-01-05T10:00:00Z",
        "2026-01-05T15:46:00+05:45",  # On the edge of the first one's minute.
        "2026-01-04T23:01:00.001-11:00",  # Just past it.
        "2026-01-05T10:02:00",  # UTC, and on the edge of the second one's minute.
    )
    assert values(judge(CONCLUDED, concluded_at(*times)), SENT) == [1, 2, 2, 3]


def test_a_late_message_sees_nothing_dated_after_it_and_counts_for_later_ones(judge):
    verdicts = judge(CONCLUDED, concluded_at(200, 190, 100, 195, 210, 150))
    assert values(verdicts, SENT) == [1, 1, 1, 2, 4, 2]


def test_a_status_other_than_success_is_an_exit_but_its_payment_counts_for_velocity(judge):
    codes = ["ACCC", "RJCT", "accc", "ACSC", "CANC", "Accc"]
    messages = [each for n, code in enumerate(codes) for each in (transfer(n), status(n, code))]
    verdicts = judge(CONCLUDED, messages)
    assert outcomes(verdicts, SENT) == [".01", ".x00", ".01", ".x00", ".x00", ".01"]
    assert values(verdicts, SENT) == values(verdicts, RECEIVED) == [1, 0, 3, 0, 0, 6]
    assert values(verdicts, SUCCEEDED) == [1, 1, 2, 2, 2, 3]


def test_a_payment_counts_from_its_status_however_late_that_is(judge):
    a_year = 365 * 86_400
    messages = [
        *(transfer(number) for number in range(1, 5)),
        status(3),
        dated(status(1), a_year),
        dated(status(4), a_year + 1),
    ]
    assert values(judge(CONCLUDED, messages), SENT) == [1, 1, 2]


def test_in_flight_every_transfer_counts_until_it_is_known_to_have_failed(judge):
    messages = [transfer(1), transfer(2), status(2, "RJCT"), transfer(3), status(3), transfer(4)]
    verdicts = judge(IN_FLIGHT, messages)
    assert values(verdicts, SENT) == [1, 2, 3, 4]
    assert values(verdicts, SUCCEEDED) == [1, 2, 2, 3]


def test_a_map_can_judge_a_payment_both_in_flight_and_concluded(judge):
    messages = [transfer(1), transfer(2), transfer(3), status(3), status(1), transfer(4)]
    verdicts = judge(measuring(SENT, routes=[TRANSFER, STATUS]), messages)
    assert [each["transactionID"] for each in verdicts] == ["t1", "t2", "t3", "s3", "s1", "t4"]
    assert values(verdicts, SENT) == [1, 2, 3, 1, 1, 4]


def test_each_status_of_a_payment_is_judged_and_the_payment_counts_once(judge):
    second_status = with_header(dated(status(1), 2), MsgId="s1-again")
    messages = [transfer(1), status(1, "RJCT"), second_status, transfer(3), status(3)]
    verdicts = judge(CONCLUDED, messages)
    assert values(verdicts, SENT) == [0, 1, 2]
    assert values(verdicts, SUCCEEDED) == [0, 1, 2]


def test_an_end_to_end_id_used_again_is_a_new_payment(judge):
    again = with_details(transfer(2, creditor="chausiku"), PmtId={"EndToEndId": "e1"})
    its_status = with_header(dated(status(1), 3), MsgId="s2")
    verdicts = judge(CONCLUDED, [transfer(1), status(1), again, its_status])
    assert (values(verdicts, SENT), values(verdicts, RECEIVED)) == ([1, 2], [1, 1])


def test_an_account_is_its_id_its_scheme_and_its_bank_each_taken_apart(judge):
    messages = [
        debited(1, ("k70", "WALLET"), bank="north"),
        debited(2, ("k70", "WALLET"), bank="south"),
        debited(3, ("k70", "CARD"), bank="north"),
        debited(4, ("K70", "WALLET"), bank="north"),
        debited(5, ("k7", "0WALLET"), bank="north"),
        debited(6, ("k70", "WALLETn"), bank="orth"),
        debited(7, ("k70", "WALLET"), bank="north", holder="chausiku"),
    ]
    assert values(judge(IN_FLIGHT, messages), SENT) == [1, 1, 1, 1, 1, 1, 2]


def test_only_the_first_of_an_accounts_identifiers_names_it(judge):
    phone, card, other_card = ("0700", SCHEME), ("4001", "CARD"), ("4002", "CARD")
    messages = [
        debited(1, phone, card),
        debited(2, phone, other_card),
        debited(3, card, phone),
        debited(4, phone),
    ]
    assert values(judge(IN_FLIGHT, messages), SENT) == [1, 2, 1, 3]


def test_a_holders_accounts_have_a_history_each(judge):
    held_by_debtor, held_by_creditor = rule("083"), rule("084")
    savings = party("Dbtr", "savings")["DbtrAcct"]
    messages = [
        transfer(1),
        with_details(transfer(2), DbtrAcct=savings),
        transfer(3),
        transfer(4, "baraka", "amina"),
    ]
    verdicts = judge(measuring(SENT, held_by_debtor, held_by_creditor), messages)
    assert values(verdicts, SENT) == [1, 1, 2, 1]
    assert values(verdicts, held_by_debtor) == [1, 2, 2, 1]
    assert values(verdicts, held_by_creditor) == [1, 1, 1, 2]


def test_a_payment_to_oneself_counts_once_on_each_side(judge):
    pairs = [("amina", "amina"), ("amina", "baraka"), ("baraka", "amina"), ("amina", "amina")]
    messages = [each for n, pair in enumerate(pairs) for each in (transfer(n, *pair), status(n))]
    verdicts = judge(CONCLUDED, messages)
    assert (values(verdicts, SENT), values(verdicts, RECEIVED)) == ([1, 2, 1, 3], [1, 1, 2, 3])


def quoted(number):
    response = with_header(quote(number, QUOTE_RESPONSE_ROOT), MsgId=f"r{number}")
    return [quote(number, QUOTE_REQUEST_ROOT), response]


def test_quotes_that_are_not_routed_change_no_count(judge):
    messages = [*quoted(1), transfer(1), status(1), *quoted(2), transfer(3), status(3)]
    verdicts = judge(CONCLUDED, messages)
    assert [each["transactionID"] for each in verdicts] == ["s1", "s3"]
    assert values(verdicts, SENT) == values(verdicts, RECEIVED) == [1, 2]


def test_a_routed_quote_is_judged_as_one_more_transfer_and_then_forgotten(judge):
    pack = measuring(SENT, RECEIVED, routes=["pain.001.001.11", "pain.013.001.09", TRANSFER])
    verdicts = judge(pack, [transfer(1), *quoted(2), *quoted(3), transfer(3)])
    assert [each["transactionID"] for each in verdicts] == ["t1", "q2", "r2", "q3", "r3", "t3"]
    assert values(verdicts, SENT) == values(verdicts, RECEIVED) == [1, 2, 2, 2, 2, 2]
