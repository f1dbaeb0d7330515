"""Configuration, conditions and tenants, changed under running workers."""

import json

from harness.builders import account_condition, transfer, velocity_pack, write_json
from harness.project import parse_lines
from harness.verdicts import by_message, counts, decisions


def test_activation_and_rollback_apply_from_the_next_message(running, tmp_path):
    def judge(number):
        running.send([transfer(number, debtor=f"debtor-{number}")])
        [evaluation] = [
            each.value
            for each in running.read("evaluations", number)
            if each.value["transactionId"] == f"t{number}"
        ]
        return evaluation["networkMapCfg"], evaluation["decision"]

    assert judge(1) == ("1.0.0", "PASS")
    running.doria("config", "apply", velocity_pack(tmp_path, cfg="2.0.0", alert_at=1))
    assert judge(2) == ("2.0.0", "ALERT")
    running.doria("config", "activate", "1.0.0")
    assert judge(3) == ("1.0.0", "PASS")


def test_a_stored_version_never_changes(fleet, tmp_path):
    pack = velocity_pack(tmp_path)
    fleet.doria("config", "apply", pack)
    fleet.doria("config", "apply", pack)
    changed = velocity_pack(tmp_path / "changed", alert_at=2)
    assert "901@1.0.0" in fleet.doria("config", "apply", changed, status=1).stderr

    fleet.doria("config", "export", tmp_path / "exported")
    [rule] = (tmp_path / "exported/rules").iterdir()
    assert json.loads(rule.read_text()) == json.loads((pack / "rules/901.json").read_text())


def test_broken_configuration_is_applied_only_by_force(fleet, tmp_path):
    pack = velocity_pack(tmp_path, cfg="7.7.7")
    (pack / "rules/901.json").unlink()
    fleet.doria("config", "check", pack, status=1)
    fleet.doria("config", "apply", pack, status=1)
    assert "7.7.7" not in fleet.doria("config", "list").stdout
    fleet.doria("config", "apply", "--force", pack)
    assert "7.7.7" in fleet.doria("config", "list").stdout


def test_a_block_holds_until_it_is_ended(running, tmp_path):
    block = write_json(
        tmp_path / "block.json", [account_condition("non-overridable-block", "amina")]
    )
    running.doria("conditions", "add", block)
    running.send([transfer(1), transfer(2, debtor="chausiku")])
    evaluations = running.tail("evaluations", 2)
    assert decisions(evaluations) == {"t1": "BLOCK", "t2": "PASS"}
    assert by_message(evaluations)["t1"]["interdictions"] == ["EFRuP"]
    assert {each.value["source"] for each in running.read("interdictions", 1)} == {"EFRuP"}

    [condition] = parse_lines(running.doria("conditions", "list", "--format=json").stdout)
    running.doria("conditions", "end", condition["condId"])
    # Conditions are matched by message time, so the next payment is dated after the end.
    later = transfer(3)
    later["FIToFICstmrCdtTrf"]["GrpHdr"]["CreDtTm"] = "2999-01-01T00:00:00Z"
    running.send([later])
    assert decisions(running.tail("evaluations", 3))["t3"] == "PASS"


def test_an_override_turns_a_block_into_an_alert(running, tmp_path):
    override = write_json(tmp_path / "override.json", [account_condition("override", "amina")])
    running.doria("conditions", "add", override)
    running.send([transfer(number) for number in range(1, 6)])
    assert decisions(running.tail("evaluations", 5))["t5"] == "ALERT"
    assert running.read("interdictions") == []


def test_tenants_share_neither_history_nor_configuration(running, tmp_path):
    running.doria("config", "apply", velocity_pack(tmp_path, tenant="strict", alert_at=1))
    running.produce(transfer(1))
    running.produce({**transfer(1), "TenantId": "strict"})
    running.produce({**transfer(2), "TenantId": "DEFAULT"}, headers={"tenant": "strict"})
    evaluations = running.tail("evaluations", 3)

    default = [each for each in evaluations if each["tenantId"] == "DEFAULT"]
    strict = [each for each in evaluations if each["tenantId"] == "strict"]
    assert (counts(default), decisions(default)) == ({"t1": 1}, {"t1": "PASS"})
    assert counts(strict) == {"t1": 1, "t2": 2}
    assert decisions(strict) == {"t1": "ALERT", "t2": "ALERT"}
