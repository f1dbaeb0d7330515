"""The move from 0.1.0's account identities: beside its workers, interrupted, and after pruning."""

import signal

import pytest

from harness.builders import header, velocity_pack
from harness.fleet import ROLES
from harness.gateway import FLOW, Gateway
from harness.project import DORIA, parse_lines, run
from harness.upgrading import (
    acceptance,
    add_block,
    await_verdicts,
    block_on,
    decision,
    figures,
    group_acceptance,
    holder,
    judge,
    payment,
    transaction,
    transfers,
    upgrade,
)

STEADY = holder("1", "ann"), holder("2", "ben")
MOVING = holder("3", "cai", member="200001"), holder("4", "dee", branch="north")


def start(fleet):
    return dict(zip(ROLES, fleet.start(), strict=True))


def replace(fleet, workers, *roles):
    fleet.stop(*(workers[role] for role in roles))
    workers.update(zip(roles, fleet.start(*roles), strict=True))


def await_refusal(fleet, worker, words):
    fleet.wait_until(
        lambda: any(words in each["message"] for each in worker.events("recovering")),
        f"{worker.role} to wait",
    )


def await_stored(fleet, count):
    fleet.wait_until(lambda: len(fleet.sql("SELECT 1 FROM messages")) == count, "ingest")


def verdict_count(fleet):
    return len(fleet.sql("SELECT 1 FROM evaluations"))


@pytest.mark.parametrize("order", [ROLES, ROLES[::-1]], ids=["ingest first", "tadp first"])
def test_where_nothing_moves_the_versions_run_side_by_side(old_fleet, order):
    fleet, old = old_fleet, start(old_fleet)
    add_block(fleet, "9")
    judge(fleet, payment("p0", 0, *STEADY), acceptance("p0", 1))
    assert "2 checked, 0 moved" in upgrade(fleet)
    count = 1

    def pay():
        nonlocal count
        count += 1
        name, second = f"p{count}", count * 10
        blocked = payment(f"blocked-{count}", second, holder("8"), holder("9"))
        judge(fleet, payment(name, second, *STEADY), acceptance(name, second + 1), blocked)
        assert figures(fleet, name) == figures(fleet, f"{name}-accepted") == (count, count)
        assert decision(fleet, f"blocked-{count}") == "BLOCK"

    pay()
    for role in order:
        fleet.start(role)
        pay()
        fleet.stop(old[role])
    pay()
    assert not any(each.events("recovering") for each in fleet.workers)
    assert fleet.read("dead-letters") == []


def test_an_old_reader_follows_new_evaluations(old_fleet, first_release):
    fleet = old_fleet
    upgrade(fleet)
    fleet.start("all")
    judge(fleet, payment("moving", 0, *MOVING), payment("no-account", 1, holder(), holder("2")))
    fleet.read("evaluations", 2)
    words = ("tail", "evaluations", "--from-start", "--until-idle=0.5", "--format=json")
    read = parse_lines(run(first_release, *words, settings=fleet.settings).stdout)
    assert {each["transactionID"]: each["decision"] for each in read} == {
        "moving": "PASS",
        "no-account": "PASS",
    }


def test_where_history_moves_an_old_ingest_waits_and_loses_nothing(old_fleet):
    fleet, workers = old_fleet, start(old_fleet)
    judge(fleet, payment("first", 0, *MOVING))
    assert "workers of 0.1.0 wait" in upgrade(fleet)
    fleet.send([payment("second", 1, *MOVING)])
    await_refusal(fleet, workers["ingest"], "replace this worker")
    assert len(fleet.sql("SELECT 1 FROM messages")) == 1
    replace(fleet, workers, "ingest", "rules")
    await_verdicts(fleet, "second")
    assert figures(fleet, "second") == (2, 2)


def test_an_old_gateway_still_makes_blocks_that_hold(old_fleet):
    fleet, gateway = old_fleet, Gateway(old_fleet)
    upgrade(fleet)
    fleet.start("all")
    judge(fleet, payment("closing", 0, *MOVING))
    assert fleet.sql("SELECT is_closed FROM identity_move") == [{"is_closed": True}]
    gateway.call("POST", f"{FLOW}/account", json={**block_on("4")["body"], "forceCret": True})
    assert gateway.judge(payment("blocked", 1, *MOVING))["decision"] == "BLOCK"


def test_old_rules_do_not_judge_a_backlog_against_moved_history(old_fleet):
    fleet, workers = old_fleet, start(old_fleet)
    judge(fleet, payment("first", 0, *MOVING))
    replace(fleet, workers, "rules")  # by one of the same version, with nothing cached
    workers["rules"].process.send_signal(signal.SIGSTOP)
    fleet.send([payment("second", 1, *MOVING)])
    await_stored(fleet, 2)
    upgrade(fleet)
    workers["rules"].process.send_signal(signal.SIGCONT)
    await_refusal(fleet, workers["rules"], "replace_this_worker")
    assert verdict_count(fleet) == 1
    replace(fleet, workers, "rules")
    await_verdicts(fleet, "second")
    assert figures(fleet, "second") == (2, 2)


def test_old_rules_do_not_pass_a_blocked_account_under_its_new_identity(old_fleet):
    fleet, workers = old_fleet, start(old_fleet)
    add_block(fleet, "4")
    judge(fleet, payment("first", 0, *STEADY))
    assert "0 moved" in upgrade(fleet)
    replace(fleet, workers, "ingest")
    fleet.send([payment("second", 1, STEADY[0], MOVING[1])])
    fleet.wait_until(lambda: workers["rules"].events("recovering"), "rules to wait")
    assert verdict_count(fleet) == 1
    replace(fleet, workers, "rules")
    await_verdicts(fleet, "second")
    assert decision(fleet, "second") == "BLOCK"


def test_old_rules_do_not_take_a_partial_return_for_a_failure(old_fleet):
    fleet, workers = old_fleet, start(old_fleet)
    judge(fleet, payment("first", 0, *STEADY), acceptance("first", 1))
    assert "0 moved" in upgrade(fleet)
    replace(fleet, workers, "ingest")
    returned = {"txTp": "pacs.004", "endToEndId": "first", "amount": "1", "currency": "XTS"}
    fleet.send([{"msgId": "back", "creDtTm": header("", 2)["CreDtTm"], **returned}])
    await_stored(fleet, 3)
    fleet.send([payment("second", 3, *STEADY)])
    await_refusal(fleet, workers["rules"], "a stored condition")
    assert verdict_count(fleet) == 2
    replace(fleet, workers, "rules")
    await_verdicts(fleet, "second")
    assert figures(fleet, "second") == (2, 2)


@pytest.mark.parametrize("mover", ["init", "ingest", "rules"])
def test_what_an_old_ingest_stores_after_init_is_moved_too(old_fleet, mover):
    fleet, workers = old_fleet, start(old_fleet)
    namesakes = holder("3"), holder("4")
    judge(fleet, payment("namesake-1", 0, *namesakes))
    assert "0 moved" in upgrade(fleet)
    if mover == "rules":
        replace(fleet, workers, "rules")
        judge(fleet, payment("cached", 1, namesakes[0], STEADY[1]))
    judge(fleet, payment("first", 2, *MOVING))
    if mover == "rules":
        assert figures(fleet, "first") == (1, 1)
    if mover == "init":
        assert "1 checked, 1 moved" in upgrade(fleet)
    replace(fleet, workers, "ingest")
    fleet.send([acceptance("first", 3)])
    fleet.wait_until(lambda: not fleet.sql("SELECT 1 FROM unchecked_messages"), "the move")
    replace(fleet, workers, "rules")
    judge(fleet, payment("second", 4, *MOVING), payment("namesake-2", 5, *namesakes))
    await_verdicts(fleet, "first-accepted")
    assert figures(fleet, "first-accepted") == (1, 1)
    assert figures(fleet, "second", "901", "902", "083", "084") == (2, 2, 1, 1)
    assert figures(fleet, "namesake-2") == (3 if mover == "rules" else 2, 2)


def test_a_request_whose_payment_is_no_longer_stored_has_a_caveat(old_fleet):
    fleet = old_fleet
    fleet.start("ingest")
    fleet.send([payment("kept", 0, *MOVING), payment("gone", 1, *MOVING)])
    await_stored(fleet, 2)
    fleet.stop()
    fleet.sql("DELETE FROM messages WHERE history_at = (SELECT max(history_at) FROM messages)")
    upgrade(fleet)
    fleet.start("all")
    caveats = {
        each["transactionID"]: each.get("caveats") or [] for each in fleet.tail("evaluations", 2)
    }
    assert caveats == {"kept": [], "gone": ["old-identity"]}


def test_an_interrupted_move_keeps_workers_out_and_is_finished_by_the_next(old_fleet):
    fleet, count = old_fleet, 1500  # with their statuses, three pages
    fleet.sql("DELETE FROM active_maps")  # so that they are stored, and not judged
    fleet.start("ingest")
    parts = [transaction(f"part-{n}", *MOVING) for n in range(count)]
    fleet.produce(transfers("bulk", 0, parts), partition=0)
    fleet.produce(group_acceptance("bulk-accepted", 1, "bulk"), partition=0)
    await_stored(fleet, 2 * count)
    fleet.stop()
    fleet.sql("CREATE SEQUENCE writes")
    fleet.sql(
        "CREATE FUNCTION interrupt() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN"
        " IF nextval('writes') = 0 THEN PERFORM pg_terminate_backend(pg_backend_pid());"
        " END IF; RETURN NULL; END $$"
    )
    fleet.binary = DORIA
    # Before the move, in the middle of the check and of the messages, and at the holdings.
    for event, table, spared in (
        ("INSERT", "avro_schemas", 0),
        ("INSERT", "moved_messages", 1),
        ("UPDATE", "messages", 1),
        ("DELETE", "holdings", 0),
    ):
        fleet.sql(f"ALTER SEQUENCE writes MINVALUE -1 RESTART {-spared}")
        fleet.sql(f"CREATE TRIGGER interrupt AFTER {event} ON {table} EXECUTE FUNCTION interrupt()")
        fleet.doria("init", status=2)
        fleet.sql(f"DROP TRIGGER interrupt ON {table}")
        for words in (("worker", "rules"), ("worker", "ingest"), ("explain", "bulk")):
            assert "has not finished moving" in fleet.doria(*words, status=2).stderr
    assert len(fleet.sql("SELECT 1 FROM moved_messages")) == 2 * count  # none was checked twice
    assert "workers of 0.1.0 wait" in upgrade(fleet)
    fleet.doria("config", "apply", fleet.folder / "pack")
    fleet.start("all")
    judge(fleet, payment("next", 2, *MOVING))
    assert figures(fleet, "next", "901", "902", "083", "084") == (count + 1, count + 1, 1, 1)
    assert len(fleet.sql("SELECT DISTINCT debtor, creditor FROM messages")) == 1


def prune(fleet, table, *flags):
    def is_empty():
        fleet.doria("prune", "--older-than=1s", *flags)
        return not fleet.sql(f"SELECT 1 FROM {table}")

    fleet.wait_until(is_empty, f"{table} to be pruned")


def notes(fleet):
    return fleet.doria("status", "--format=json", status=None).stdout


def test_where_originals_were_pruned_it_settles_what_it_can_and_says_what_is_left(old_fleet):
    fleet = old_fleet
    ibans = "DE89370400440532013000", "GB29NWBK60161331926819"
    fleet.start("all")
    judge(
        fleet,
        payment("unsure", 0, *MOVING),
        acceptance("unsure", 1),
        payment("no-bank", 2, holder("5", bank="NOTPROVIDED"), holder("6", bank="NULL")),
        payment("spaced", 3, *(holder(iban=f"{each[:4]}\u00a0{each[4:]}") for each in ibans)),
    )
    prune(fleet, "document_blocks")
    judge(fleet, payment("kept", 4, *MOVING))
    fleet.stop()

    left = "because their originals were pruned: 2, dated up to 2026-01-05T10:00:02"
    assert left in upgrade(fleet)
    assert left in notes(fleet)
    fleet.start("all")
    judge(
        fleet,
        payment("moved", 5, *MOVING),
        payment("settled", 6, holder("5", bank=""), holder("6", bank="")),
        payment("unspaced", 7, *(holder(iban=each) for each in ibans)),
    )
    assert figures(fleet, "moved", "901", "902", "083", "084") == (2, 2, 1, 1)
    assert figures(fleet, "settled") == figures(fleet, "unspaced") == (2, 2)

    fleet.doria("config", "apply", velocity_pack(fleet.folder))  # it reads back one day
    assert left not in notes(fleet)
    fleet.doria("config", "activate", "1")
    assert left in notes(fleet)
    prune(fleet, "messages", "--history", "--force")
    assert left not in notes(fleet)
    assert left not in upgrade(fleet)


def test_where_history_was_pruned_owners_keep_their_accounts_and_gain_no_phantom(old_fleet):
    fleet = old_fleet
    others = holder("7", "cai"), holder("8", "dee")
    fleet.start("all")
    judge(fleet, payment("moving", 0, *MOVING), payment("others", 1, *others))
    prune(fleet, "messages", "--history", "--force")
    fleet.stop()
    upgrade(fleet)
    fleet.start("all")
    judge(fleet, payment("next", 2, *MOVING))
    assert figures(fleet, "next", "083", "084") == (2, 2)


def test_a_status_that_outlived_its_transfer_is_settled_and_counted(old_fleet):
    fleet = old_fleet
    fleet.start("all")
    placeholders = holder("5", bank="NOTPROVIDED"), holder("6", bank="NULL")
    judge(fleet, payment("first", 0, *placeholders), acceptance("first", 1))
    fleet.stop()
    fleet.sql("DELETE FROM messages WHERE end_to_end_key IS NOT NULL")
    assert "were pruned: 1," in upgrade(fleet)
    fleet.start("all")
    judge(fleet, payment("second", 2, holder("5", bank=""), holder("6", bank="")))
    assert figures(fleet, "second") == (2, 2)
