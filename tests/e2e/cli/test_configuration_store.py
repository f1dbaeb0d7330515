"""The config and conditions commands against the database, with no workers."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.builders import account_condition, velocity_pack, write_json
from harness.project import DORIA, parse_lines, run


def active_maps(fleet):
    listed = parse_lines(fleet.doria("config", "list", "--format=json").stdout)
    return {each["tenantId"]: each["cfg"] for each in listed if each.get("active")}


def files_in(folder):
    return {path.relative_to(folder): path.read_text() for path in folder.rglob("*.json")}


def test_rollback_reuses_the_plan_and_repeats_change_nothing(fleet, tmp_path):
    fleet.doria("config", "apply", velocity_pack(tmp_path))
    second = velocity_pack(tmp_path, cfg="2.0.0")
    for _ in range(2):
        fleet.doria("config", "apply", second)
    for _ in range(2):
        fleet.doria("config", "activate", "1.0.0")
    assert "not stored" in fleet.doria("config", "activate", "3.0.0", status=1).stderr
    assert active_maps(fleet) == {"DEFAULT": "1.0.0"}
    assert fleet.sql("SELECT maps FROM revisions") == [{"maps": 3}]
    assert len(fleet.sql("SELECT id FROM plans")) == 2


def test_an_overwritten_rule_reaches_the_active_map_and_leaves_the_old_plan(fleet, tmp_path):
    pack = velocity_pack(tmp_path)
    fleet.doria("config", "apply", pack)
    rule = json.loads((pack / "rules/901.json").read_text())
    rule["config"]["bands"][0]["reason"] = "Reworded"
    write_json(tmp_path / "patch/rules/901.json", rule)
    fleet.doria("config", "apply", tmp_path / "patch", status=1)
    fleet.doria("config", "apply", "--overwrite", tmp_path / "patch")
    assert fleet.sql(
        "SELECT reasons->>'.01' AS reason, plan_id IN (SELECT plan_id FROM active_maps) AS active"
        " FROM plan_rules WHERE name = '901' ORDER BY plan_id"
    ) == [{"reason": "Few payments", "active": False}, {"reason": "Reworded", "active": True}]


def test_export_round_trips_and_stays_in_its_folder(fleet, tmp_path):
    odd = "../../ü'\"/x"
    pack = velocity_pack(tmp_path, cfg="placeholder", tenant="placeholder")
    for path in pack.rglob("*.json"):
        path.write_text(path.read_text().replace("placeholder", json.dumps(odd)[1:-1]))
    fleet.doria("config", "apply", pack)
    fleet.doria("config", "apply", velocity_pack(tmp_path))

    fleet.doria("config", "export", tmp_path / "first")
    assert len(files_in(tmp_path / "first")) == 6
    fleet.doria("config", "export", tmp_path / "first", status=2)
    applied = fleet.doria("config", "apply", tmp_path / "first").stdout
    assert (applied.count("unchanged"), applied.count("already active")) == (6, 2)
    assert active_maps(fleet) == {"DEFAULT": "1.0.0", odd: odd}


def test_two_active_maps_need_a_main_one(tmp_path):
    pack = velocity_pack(tmp_path)
    main = pack / "network-map.json"
    write_json(pack / "network-map-b.json", {**json.loads(main.read_text()), "cfg": "b"})
    run(DORIA, "config", "check", pack)
    main.rename(pack / "network-map-a.json")
    [finding] = parse_lines(run(DORIA, "config", "check", "--format=json", pack, status=1).stdout)
    assert (finding["file"], finding["path"]) == ("network-map-b.json", "active")


def test_a_broken_document_that_no_map_uses_fails_only_the_check(fleet, tmp_path):
    pack = velocity_pack(tmp_path)
    write_json(pack / "rules/draft.json", {"id": "902@1.0.0", "cfg": "draft", "config": {}})
    assert "neither bands nor cases" in fleet.doria("config", "check", pack, status=1).stdout
    fleet.doria("config", "apply", pack)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows_are_the_same_documents(encoding, fleet, tmp_path):
    pack = velocity_pack(tmp_path)
    fleet.doria("config", "apply", pack)
    for path in pack.rglob("*.json"):
        path.write_text(path.read_text(), encoding=encoding)
    assert fleet.doria("config", "apply", pack).stdout.count("unchanged") == 3


def test_conditions_added_at_once_are_stored_once_under_gapless_revisions(fleet, tmp_path):
    blocks = [account_condition("overridable-block", f"a{number}") for number in range(8)]
    files = [write_json(tmp_path / f"{start}.json", blocks[start:]) for start in range(8)]
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda file: fleet.doria("conditions", "add", file), reversed(files)))
    stored = fleet.sql("SELECT revision FROM conditions ORDER BY revision")
    assert [each["revision"] for each in stored] == list(range(1, 9))
    assert fleet.sql("SELECT conditions FROM revisions") == [{"conditions": 8}]


def test_ending_one_condition_leaves_the_other_and_is_not_undone(fleet, tmp_path):
    kinds = ("overridable-block", "non-overridable-block")
    file = write_json(tmp_path / "two.json", [account_condition(kind, "amina") for kind in kinds])
    first, second = parse_lines(fleet.doria("conditions", "add", file, "--format=json").stdout)
    fleet.doria("conditions", "end", first["condId"], "--tenant=other", status=1)
    fleet.doria("conditions", "end", first["condId"], "--at=2026-02-31", status=2)
    fleet.doria("conditions", "end", first["condId"], "--at=2026-02-28")
    fleet.doria("conditions", "end", first["condId"], status=1)
    assert "not renewed" in fleet.doria("conditions", "add", file).stderr
    assert parse_lines(fleet.doria("conditions", "list", "--format=json").stdout) == [
        {**first, "xprtnDtTm": "2026-02-28T00:00:00.000Z"},
        second,
    ]


def test_the_list_says_whether_a_condition_is_past_present_or_future(fleet, tmp_path):
    periods = {"ended": (2001, 2002), "in force": (2001, 2902), "not yet": (2901, 2902)}
    conditions = []
    for start, end in periods.values():
        body = account_condition("overridable-block", f"from-{start}-to-{end}")["body"]
        times = {"incptnDtTm": f"{start}-01-01T00:00:00Z", "xprtnDtTm": f"{end}-01-01T00:00:00Z"}
        conditions.append({**body, **times})
    fleet.doria("conditions", "add", write_json(tmp_path / "conditions.json", conditions))
    rows = fleet.doria("conditions", "list").stdout.splitlines()
    for state, (start, end) in periods.items():
        (row,) = [each for each in rows if f"from-{start}-to-{end}" in each]
        assert state in row


def test_each_tenant_has_room_for_100000_conditions_that_are_not_over(fleet, tmp_path):
    def add(account, tenant="DEFAULT", status=0, **members):
        body = account_condition("overridable-block", account)["body"] | members
        file = write_json(tmp_path / "one.json", body)
        flags = ("--tenant", tenant, "--format=json")
        return fleet.doria("conditions", "add", file, *flags, status=status)

    add("first")
    # Copies of that one, which is quicker than a file.
    fleet.sql(
        "INSERT INTO conditions (revision, id, tenant, subject, subject_key, ends_at, content)"
        " SELECT n, gen_random_uuid(), tenant, subject, subject_key, ends_at, content"
        " FROM conditions, generate_series(2, 99999) AS n"
    )
    fleet.sql("UPDATE revisions SET conditions = 99999")
    last = json.loads(add("last").stdout)["condId"]
    assert "tenant DEFAULT would have 100001 conditions" in add("extra", status=1).stderr
    add("extra", tenant="north")
    add("expired", xprtnDtTm="2020-01-01T00:00:00Z")
    fleet.doria("conditions", "end", last)
    add("extra")
