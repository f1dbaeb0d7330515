"""What `config check` finds in a whole folder, and what it lets through."""

import json
import shutil

import pytest

from harness.builders import transfer, velocity_pack, write_json
from harness.judging import run_replay
from harness.packs import FLOW_RULE, Pack, altered, band, rule, typology, weighing
from harness.project import DORIA, parse_lines, run
from harness.verdicts import decisions

AMOUNT = rule("091")
NO_EFRUP = ("warning", "network-map-DEFAULT.json", "messages[0]")


def sizing(cfg, document=AMOUNT, expression=None):
    return typology(cfg, {"size": weighing(document, b01=1)}, expression, alertThreshold=1)


def findings(folder, status=0):
    check = run(DORIA, "config", "check", "--format=json", folder, status=status)
    return sorted(
        (each["severity"], each["file"], each["path"]) for each in parse_lines(check.stdout)
    )


def rewrite(path, to=None, **members):
    write_json(to or path, {**json.loads(path.read_text()), **members})


def test_a_copy_of_a_document_is_harmless_and_another_under_its_key_is_an_error(tmp_path):
    pack = velocity_pack(tmp_path)
    shutil.copy(pack / "rules/901.json", pack / "rules/copy.json")
    assert findings(pack) == [("warning", "rules/copy.json", "cfg")]
    rewrite(pack / "rules/copy.json", desc="No longer the same")
    assert findings(pack, status=1) == [("error", "rules/copy.json", "cfg")]


def test_a_second_active_map_of_the_same_version_yields_to_the_main_one(tmp_path):
    pack = velocity_pack(tmp_path, alert_at=1)
    rewrite(pack / "network-map.json", to=pack / "network-map-idle.json", messages=[])
    assert {file for _, file, _ in findings(pack)} == {"network-map-idle.json"}
    assert decisions(parse_lines(run_replay(pack, [transfer(1)]).stdout)) == {"t1": "ALERT"}


@pytest.mark.parametrize(
    ("expression", "errors"), [(["Add", "size"], []), (["Add", "size", "x"], ["expression[2]"])]
)
def test_a_typology_that_no_map_uses_is_named_and_still_checked(expression, errors, tmp_path):
    pack = Pack([sizing("used")], unused=[sizing("spare", expression=expression)])
    spare = "typologies/DEFAULT-1.json"
    assert findings(pack.write(tmp_path), status=len(errors)) == [
        *(("error", spare, path) for path in errors),
        NO_EFRUP,
        ("warning", spare, ""),
    ]


def test_a_band_that_can_hold_no_value_is_a_warning(tmp_path):
    bands = [band(".01", None, 8), band(".02", 8, 8), band(".03", 8, None)]
    folder = Pack([sizing("odd", altered(AMOUNT, bands=bands))]).write(tmp_path)
    assert findings(folder) == [NO_EFRUP, ("warning", "rules/DEFAULT-0.json", "config.bands[1]")]


def test_a_rule_that_the_map_lists_and_the_typology_does_not_weigh_is_a_warning(tmp_path):
    scoring = sizing("partial")
    scoring.rules.extend([rule("044"), FLOW_RULE])
    assert findings(Pack([scoring]).write(tmp_path)) == [
        ("warning", "typologies/DEFAULT-0.json", "rules")
    ]


def test_the_habits_of_tazamas_published_documents_are_no_errors(tmp_path):
    """Numbers as strings, members of no meaning here, and a document and odd weights for EFRuP."""
    count = {**rule("901", cuts=["2"], maxQueryRange=5000), "id": "901@4.0.0", "owner": "risk"}
    flow = {"id": "EFRuP@4.0.0", "cfg": "none", "config": {}}
    terms = {
        "count": (count, dict.fromkeys(weighing(count)[1], "0") | {".02": "25"}),
        "flow": (flow, {"none": "0", "override": "0", "overridable-block": "0"}),
    }
    scoring = typology("9", terms, ["Add", "count"], alertThreshold="25", flowProcessor=flow["id"])
    folder = Pack([scoring]).write(tmp_path)
    assert findings(folder) == []
    evaluations = parse_lines(run_replay(folder, [transfer(1), transfer(2)]).stdout)
    assert decisions(evaluations) == {"t1": "PASS", "t2": "ALERT"}
