"""The packs that we ship catch the attacks that we simulate, and let ordinary traffic pass."""

import re
from collections import Counter

import pytest

from harness.project import DORIA, ROOT, STARTER_PACK, parse_lines, run

PACKS = ROOT / "rules/packs"
EXAMPLES = ROOT / "examples"

# Scenario: its pack, the typologies that must fire, and the gravest decision.
ATTACKS = {
    "velocity": ("starter", {"velocity"}, "BLOCK"),
    "money-mule": ("starter", {"money-mule"}, "BLOCK"),
    "structuring": ("starter", {"structuring"}, "ALERT"),
    "high-value": ("starter", {"high-value"}, "BLOCK"),
    "geography": ("starter", {"geography"}, "BLOCK"),
    "account-takeover": (
        "account-takeover",
        {"takeover-from-elsewhere", "takeover-drain"},
        "BLOCK",
    ),
    "scam": (
        "scams-and-mules",
        {"push-payment-scam", "mule-collecting", "mule-passing-on"},
        "BLOCK",
    ),
    "laundering": ("laundering", {"fan-in", "fan-out", "cycle"}, "ALERT"),
}
every_pack = pytest.mark.parametrize("pack", sorted(path.name for path in PACKS.glob("*/")))


def simulate(*words):
    return run(DORIA, "simulate", *words).stdout


def replay(pack, payments, *words):
    command = (DORIA, "replay", "--config", PACKS / pack, "--format=json", *words, "-")
    return parse_lines(run(*command, stdin=payments).stdout)


def decisions(evaluations):
    return [each["decision"] for each in evaluations]


def typologies(evaluations):
    return [
        typology
        for each in evaluations
        for typology in each["report"]["tadpResult"]["typologyResult"]
    ]


def fired(evaluations):
    return {each["cfg"].split("@")[0] for each in typologies(evaluations) if each["review"]}


@every_pack
def test_a_pack_has_no_findings(pack):
    result = run(DORIA, "config", "check", "--format=json", PACKS / pack)
    assert result.stdout == ""


@every_pack
def test_ordinary_traffic_mostly_passes(pack):
    evaluations = replay(pack, simulate("normal", "--count", 2000))
    counts = Counter(decisions(evaluations))
    assert counts.total() == 2000
    assert counts["PASS"] >= 1960
    assert counts["BLOCK"] <= 4
    results = [rule for each in typologies(evaluations) for rule in each["ruleResults"]]
    assert all(rule["reason"] and rule["subRuleRef"] != ".err" for rule in results)


@pytest.mark.parametrize("scenario", ATTACKS)
def test_an_attack_is_caught_whatever_the_seed(scenario):
    pack, expected, gravest = ATTACKS[scenario]
    for seed in range(3):
        evaluations = replay(pack, simulate(scenario, "--seed", seed))
        assert evaluations[0]["decision"] == "PASS"
        assert fired(evaluations) == expected
        assert max(decisions(evaluations), key=["PASS", "ALERT", "BLOCK"].index) == gravest


@every_pack
def test_attacks_are_caught_among_ordinary_traffic(pack):
    evaluations = replay(pack, simulate("all"))
    assert len(evaluations) == 1000
    for scenario, (own_pack, expected, _) in ATTACKS.items():
        if own_pack == pack:
            own = [each for each in evaluations if each["transactionID"][:3] == scenario[:3]]
            assert fired(own) == expected


def test_the_same_options_give_the_same_bytes():
    assert simulate("all", "--seed", 7) == simulate("all", "--seed", 7)
    assert simulate("all", "--seed", 7) != simulate("all", "--seed", 8)


def test_simulate_takes_a_tenant_and_a_start():
    first = parse_lines(simulate("scam", "--tenant=north", "--start=2030-02-01T07:00+07:00"))[0]
    assert first["TenantId"] == "north"
    assert first["FIToFICstmrCdtTrf"]["GrpHdr"]["CreDtTm"] == "2030-02-01T00:00:00.000Z"


@pytest.mark.parametrize(
    ("option", "complaint"),
    [
        ("--count=0", "--count"),
        ("--count=1000000000", "--count"),
        ("--accounts=1", "--accounts"),
        ("--start=2026-02-30", "--start"),
        ("--start=9999-12-31", "the year 9999 ends"),
        ("--tenant=" + "x" * 65, "--tenant"),
    ],
)
def test_simulate_refuses_a_bad_option(option, complaint):
    assert complaint in run(DORIA, "simulate", "normal", option, status=2).stderr


def test_help_describes_every_scenario():
    known = run(DORIA, "simulate", "nothing", status=2).stderr.split("there are ")[1].strip()
    described = re.findall(r"^  ([a-z][a-z-]+)  ", simulate("--help"), re.MULTILINE)
    assert described == known.split(", ") == ["normal", *ATTACKS, "all"]


def test_the_examples_do_what_their_readme_says():
    payments = (EXAMPLES / "payments.jsonl").read_text()
    plain = replay("starter", payments)
    assert decisions(plain) == ["PASS", "PASS", "ALERT", "PASS", "BLOCK"]
    governed = replay("starter", payments, "--conditions", EXAMPLES / "conditions.json")
    assert decisions(governed) == ["PASS", "PASS", "ALERT", "BLOCK", "ALERT"]


def test_the_table_gives_reasons_below_their_rows_and_counts_the_decisions():
    result = run(DORIA, "replay", "--config", STARTER_PACK, EXAMPLES / "payments.jsonl")
    *_, row, reason = result.stdout.splitlines()
    assert re.split(r"  +", row) == [
        "BLOCK",
        "2026-01-07 10:00:01",
        "status-5",
        "Ayu Kenari",
        "Bengkel Utara",
        "45,000,000 IDR",
        "400",
    ]
    assert reason.strip().startswith("+400 rule 018 = 450: The amount is at least 50 times")
    assert "3 PASS, 1 ALERT, 1 BLOCK" in result.stderr


def within(name, paths):
    return [f"{name}.{path}" for path in paths]


def tazamas_required_members():
    money, agent = ["Amt.Amt", "Amt.Ccy"], ["FinInstnId.ClrSysMmbId.MmbId"]
    other = ["Othr.0.Id", "Othr.0.SchmeNm.Prtry"]
    birth = within("DtAndPlcOfBirth", ["BirthDt", "CityOfBirth", "CtryOfBirth"])
    party = ["Nm", "CtctDtls.MobNb", *within("Id.PrvtId", birth + other)]
    charge = money + within("Agt", agent)
    transaction = ["PmtId.InstrId", "PmtId.EndToEndId", "ChrgBr", "Purp.Cd"]
    transaction += within("IntrBkSttlmAmt", money) + within("InstdAmt", money)
    transaction += within("ChrgsInf", charge) + within("InitgPty", party)
    for side in ("Dbtr", "Cdtr"):
        transaction += within(side, party) + within(f"{side}Agt", agent)
        transaction += within(f"{side}Acct", ["Nm", *within("Id", other)])
    transfer = within("GrpHdr", ["MsgId", "CreDtTm", "NbOfTxs", "SttlmInf.SttlmMtd"])
    transfer += ["RgltryRptg.Dtls.Tp", "RgltryRptg.Dtls.Cd", "RmtInf.Ustrd"]
    transfer += within(
        "SplmtryData.Envlp.Doc", ["Xprtn", *within("InitgPty.Glctn", ["Lat", "Long"])]
    )
    status = ["OrgnlInstrId", "OrgnlEndToEndId", "TxSts", "AccptncDtTm"]
    status += within("ChrgsInf.0", charge) + within("InstgAgt", agent) + within("InstdAgt", agent)
    return {
        "FIToFICstmrCdtTrf": transfer + within("CdtTrfTxInf", transaction),
        "FIToFIPmtSts": ["GrpHdr.MsgId", "GrpHdr.CreDtTm", *within("TxInfAndSts", status)],
    }


def paths_in(value):
    if not isinstance(value, dict | list):
        return [""]
    members = value.items() if isinstance(value, dict) else enumerate(value)
    return [f"{name}.{path}".rstrip(".") for name, inner in members for path in paths_in(inner)]


def test_simulated_messages_have_all_that_tazama_requires():
    required = tazamas_required_members()
    for message in parse_lines(simulate("all")):
        [root] = required.keys() & message.keys()
        assert set(required[root]) - set(paths_in(message[root])) == set()


@pytest.mark.parametrize("word", ["ACSC", "ACSP", "ACWP", "ACCP"])
@pytest.mark.parametrize("scenario", ["high-value", "account-takeover", "scam", "laundering"])
def test_a_pack_takes_the_success_words_of_real_schemes(scenario, word):
    pack, payments = ATTACKS[scenario][0], simulate(scenario)
    assert '"ACCC"' in payments
    reworded = replay(pack, payments.replace('"ACCC"', f'"{word}"'))
    assert decisions(reworded) == decisions(replay(pack, payments))
    assert not any(each["caveats"] for each in reworded)
