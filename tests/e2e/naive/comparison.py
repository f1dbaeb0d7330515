"""Holds `doria replay` to the model, and cuts a failing seed down to a few messages."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby, zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory

from harness.project import DORIA, Json, parse_lines, run
from harness.verdicts import rule_results
from naive.generator import traffic
from naive.messages import Message, written
from naive.verdicts import RULES, Outcome, Verdict, expected_outcome, name_of, shown

FLAGS = ("--format=json", "--all-errors")


def check_seeds(config: Path, seeds: Iterable[int]) -> int:
    """Replays them together. Returns how many verdicts agreed, and raises if any did not."""
    streams = {seed: traffic(seed) for seed in seeds}
    outcomes = replayed(config, streams)
    for seed, messages in streams.items():
        if found := difference(messages, outcomes[seed]):
            raise AssertionError(f"seed {seed}: {found}\n{reproduction(config, seed, messages)}")
    return sum(len(each.verdicts) for each in outcomes.values())


def replayed(config: Path, streams: dict[int, list[Message]]) -> dict[int, Outcome]:
    """A file holds XML or JSON but not both, so each stream is spread over a series of files."""
    files: dict[int, list[tuple[int, Message]]] = defaultdict(list)
    for seed, messages in streams.items():
        runs = groupby(messages, lambda each: each.form == "xml")
        for number, (_, alike) in enumerate(runs, messages[0].form == "xml"):
            files[number] += [(seed, each) for each in alike]
    with TemporaryDirectory() as folder:
        for number, lines in files.items():
            Path(folder, str(number)).write_text("".join(written(each) + "\n" for _, each in lines))
        result = run(DORIA, "replay", "--config", config, *FLAGS, folder, status=None)
    assert result.returncode in (0, 1), result.stderr[-4000:]

    outcomes = {seed: Outcome([], set()) for seed in streams}
    for verdict in map(verdict_of, parse_lines(result.stdout)):
        outcomes[int(verdict.message_id.partition("-")[0])].verdicts.append(verdict)
    refusal = rf"^doria: {re.escape(folder)}/(\d+):(\d+): (?!dates go back)"
    for name, line in re.findall(refusal, result.stderr, re.MULTILINE):
        seed, message = files[int(name)][int(line) - 1]
        outcomes[seed].refused.add(message)
    return outcomes


def verdict_of(evaluation: Json) -> Verdict:
    results = {
        name_of(each): each["indpdntVarbl"] if each["subRuleRef"] == ".01" else each["subRuleRef"]
        for each in rule_results(evaluation)
    }
    return Verdict(
        evaluation["tenantId"],
        evaluation["transactionID"],
        int(evaluation["dataCache"]["xchgRate"]),
        sorted(evaluation["caveats"]),
        [shown(results[each.name]) for each in RULES],
    )


def subject_of(verdict: Verdict | None) -> str:
    if verdict is None:
        return "nothing"
    return f"{verdict.message_id} of {verdict.tenant}, on transfer {verdict.serial}"


def difference(messages: list[Message], actual: Outcome) -> str | None:
    expected = expected_outcome(messages)
    for ours, theirs in zip_longest(sorted(expected.verdicts), sorted(actual.verdicts)):
        if (subject := subject_of(theirs)) != subject_of(ours):
            return f"Doria judges {subject}, but the model {subject_of(ours)}"
        if ours.caveats != theirs.caveats:
            return f"{subject}: the caveats are {theirs.caveats}, not {ours.caveats}"
        for rule, wanted, given in zip(RULES, ours.results, theirs.results, strict=True):
            if wanted != given:
                return f"{subject}: rule {rule.name} gives {given}, not {wanted}"
    if actual.refused != expected.refused:
        given, wanted = (sorted(each.id for each in side.refused) for side in (actual, expected))
        return f"Doria refuses {given}, but the model {wanted}"
    return None


def reproduction(config: Path, seed: int, messages: list[Message]) -> str:
    """Leaves out ever smaller runs of messages, for as long as a difference remains."""

    def difference_in(kept: list[Message]) -> str | None:
        return difference(kept, replayed(config, {seed: kept})[seed]) if kept else None

    if not difference_in(messages):
        return "It agrees when it is replayed alone, so another seed's messages affect it."
    size = len(messages)
    while size := size // 2:
        for start in reversed(range(0, len(messages), size)):
            if difference_in(kept := messages[:start] + messages[start + size :]):
                messages = kept
    lines = "\n".join(map(written, messages))
    return f"These messages are enough. {difference_in(messages)}\n{lines}"
