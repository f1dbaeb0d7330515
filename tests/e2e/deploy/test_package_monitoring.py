"""The alerting rules and the dashboard in deploy/monitoring."""

import json
import re

import pytest
import yaml

from harness.project import ROOT, run

ALERTS = ROOT / "deploy/monitoring/alerts.yaml"
ALERT_TESTS = ROOT / "tests/deploy/alerts_test.yaml"
DASHBOARD = ROOT / "deploy/monitoring/dashboard.json"
RULES = yaml.safe_load(ALERTS.read_text())["groups"][0]["rules"]
PANEL_QUERIES = [
    target["expr"].replace("$__rate_interval", "5m")
    for panel in json.loads(DASHBOARD.read_text())["panels"]
    for target in panel.get("targets", [])
]


def exported_labels():
    """By metric, from the table that the workers are compiled from."""
    table = (ROOT / "common/runtime/metrics.h").read_text().replace("\\\n", "")
    metrics = {}
    for name, kind, *labels in re.findall(r'X\(\w+,\s+"(\w+)",\s+(\w+),\s+(\S+),\s+(\S+),', table):
        names = {label.strip('"') for label in labels if label != "NULL"}
        if kind == "HISTOGRAM":
            metrics[f"doria_{name}_bucket"] = names | {"le"}
        else:
            metrics[f"doria_{name}"] = names
    return metrics


def test_promtool_accepts_the_rules_and_their_tests_pass():
    run("promtool", "check", "rules", "--lint-fatal", ALERTS)
    run("promtool", "test", "rules", ALERT_TESTS)


def test_promtool_parses_the_dashboards_queries(tmp_path):
    rules = [{"record": f"query{i}", "expr": query} for i, query in enumerate(PANEL_QUERIES)]
    path = tmp_path / "queries.yaml"
    path.write_text(json.dumps({"groups": [{"name": "dashboard", "rules": rules}]}))
    assert f"{len(rules)} rules found" in run("promtool", "check", "rules", path).stdout


@pytest.mark.parametrize(
    "queries", [[rule["expr"] for rule in RULES], PANEL_QUERIES], ids=["alerts", "dashboard"]
)
def test_queries_use_only_exported_metrics_and_labels(queries):
    exported = exported_labels()
    assert queries
    for query in queries:
        selectors = re.findall(r"\b(doria_\w+)(\{.*?\})?", query)
        grouped = re.findall(r"\w+", " ".join(re.findall(r"by \((.*?)\)", query)))
        assert selectors, query
        for metric, matchers in selectors:
            labels = {*grouped, *re.findall(r"(\w+)[!=]", matchers)}
            assert labels <= exported[metric] | {"namespace"}, query


def test_every_alert_is_tested_and_explained():
    alerts = {rule["alert"] for rule in RULES}
    for path in (ALERT_TESTS, ROOT / "docs/alerts.md"):
        assert set(re.findall(r"\bDoria[A-Z]\w+", path.read_text())) == alerts
