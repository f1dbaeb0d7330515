"""Help, exit statuses and messages."""

import re

import pytest

from harness.builders import transfer, velocity_pack
from harness.project import DORIA, STARTER_PACK, format_lines, parse_lines, run
from harness.verdicts import counts

COMMANDS = [
    "replay",
    "simulate",
    "inspect",
    "init",
    "config check",
    "config apply",
    "config list",
    "config activate",
    "config export",
    "conditions add",
    "conditions list",
    "conditions end",
    "worker",
    "send",
    "tail",
    "explain",
]


@pytest.fixture
def bad_second_line(tmp_path):
    path = tmp_path / "payments.jsonl"
    path.write_text(format_lines([transfer(1), transfer(2, amount="lots"), transfer(3)]))
    return path


def test_version():
    assert re.fullmatch(r"doria \d+\.\d+\.\d+\n", run(DORIA, "--version").stdout)


def test_every_command_has_help_and_refuses_an_unknown_option():
    listed = re.findall(r"^  ([a-z]+(?: [a-z]+)?)  ", run(DORIA, "--help").stdout, re.MULTILINE)
    assert set(listed) >= set(COMMANDS)
    for command in listed:
        result = run(DORIA, *command.split(), "--help")
        assert result.stdout.startswith(f"Usage: doria {command} ")
        assert max(map(len, result.stdout.splitlines())) <= 100, command
        assert result.stderr == ""
        refusal = run(DORIA, *command.split(), "--no-such-option", status=2)
        assert "--no-such-option" in refusal.stderr
        assert refusal.stdout == ""


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "Usage"),
        (["patrol"], "patrol"),
        (["config"], "config apply"),
        (["simulate", "picnic"], "picnic"),
        (["worker", "juggler"], "juggler"),
        (["tail", "gossip"], "gossip"),
        (["replay", "-"], "--config"),
        (["replay", "--config", STARTER_PACK, "absent.jsonl"], "absent.jsonl"),
        (["replay", "--config", "absent-folder", "-"], "absent-folder"),
        (["config", "list"], "DORIA_DATABASE_URL"),
    ],
)
def test_what_cannot_run_exits_2_and_says_why(words, cause):
    result = run(DORIA, *words, status=2)
    assert cause in result.stderr
    assert result.stdout == ""


def test_replay_names_a_bad_line_and_goes_on(bad_second_line, tmp_path):
    pack = velocity_pack(tmp_path)
    result = run(DORIA, "replay", "--config", pack, "--format=json", bad_second_line, status=1)
    assert re.search(r"payments\.jsonl:2\b.*Amt", result.stderr)
    assert counts(parse_lines(result.stdout)) == {"t1": 1, "t3": 2}


def test_send_names_a_bad_line_and_goes_on(bad_second_line, running):
    result = running.doria("send", bad_second_line, status=1)
    assert re.search(r"payments\.jsonl:2\b.*Amt", result.stderr)
    assert counts(running.tail("evaluations", 2)) == {"t1": 1, "t3": 2}


def test_send_delivers_a_short_file_in_its_order_across_partitions(running):
    running.send([transfer(number) for number in range(40)])
    running.read("evaluations", 40)
    rows = running.sql("SELECT history_at FROM messages ORDER BY arrival")
    dates = [row["history_at"] for row in rows]
    assert dates == sorted(set(dates))


def test_init_again_keeps_everything(running):
    running.send([transfer(1)])
    running.read("evaluations", 1)
    running.doria("init")
    running.send([transfer(2)])
    assert counts(running.tail("evaluations", 2)) == {"t1": 1, "t2": 2}


@pytest.mark.parametrize(
    "words", [["config", "list"], ["send", "-"], ["tail", "alerts"]], ids=" ".join
)
def test_a_namespace_without_init_says_so(words, fleet):
    absent = f"--namespace={fleet.namespace}_absent"
    result = fleet.doria(*words, absent, stdin=format_lines([transfer(1)]), status=2)
    assert "doria init" in result.stderr
