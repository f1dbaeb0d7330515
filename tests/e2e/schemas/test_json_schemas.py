"""The JSON Schemas that editors use accept everything that we ship, and notice mistakes."""

import json

import pytest
from jsonschema import Draft202012Validator
from referencing import Registry, Resource

from harness.project import ROOT

SCHEMAS = {path.name: json.loads(path.read_text()) for path in ROOT.glob("schemas/json/*.json")}
REGISTRY = Registry().with_resources(
    (name, Resource.from_contents(schema)) for name, schema in SCHEMAS.items()
)
FILES = {
    "network-map": "network-map*.json",
    "typology": "typologies/*.json",
    "rule": "rules/*.json",
    "conditions": "conditions*.json",
}


def mistakes(kind, document):
    validator = Draft202012Validator(SCHEMAS[f"{kind}.schema.json"], registry=REGISTRY)
    return [f"{each.json_path}: {each.message}" for each in validator.iter_errors(document)]


@pytest.mark.parametrize("name", SCHEMAS)
def test_the_schema_is_well_formed(name):
    Draft202012Validator.check_schema(SCHEMAS[name])


@pytest.mark.parametrize("kind", FILES)
def test_packs_and_examples_fit(kind):
    paths = [*(ROOT / "rules/packs").rglob(FILES[kind]), *(ROOT / "examples").rglob(FILES[kind])]
    assert paths
    for path in paths:
        assert mistakes(kind, json.loads(path.read_text())) == [], path


def test_a_rule_is_held_to_the_schema_of_definitions():
    rule = json.loads((ROOT / "examples/declarative/rules/late-night.json").read_text())
    rule["config"]["definition"]["successfulOnly"] = "yes"
    [mistake] = mistakes("rule", rule)
    assert mistake.startswith("$.config.definition.successfulOnly")
