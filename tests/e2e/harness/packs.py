"""Configurations of any shape, put together from rules and typologies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from harness.builders import TRANSFER, write_json
from harness.project import Json

MINUTE_MS = 60_000
DAY_MS = 86_400_000
EXITS = (".x00", ".x01", ".x03", ".x04")
FLOW_RULE = {"id": "EFRuP@1.0.0", "cfg": "none"}

Limit = float | str | None
# A rule's document, and the weight of each of its outcomes.
Term = tuple[Json, Mapping[str, float | str]]


def band(outcome: str, lower: Limit, upper: Limit) -> Json:
    limits = {"lowerLimit": lower, "upperLimit": upper}
    given = {name: limit for name, limit in limits.items() if limit is not None}
    return {"subRuleRef": outcome, "reason": f"In band {outcome}", **given}


def rule(name: str, cuts: Sequence[Limit] = (), cfg: str = "1", **parameters: object) -> Json:
    """Its bands are .01, .02 and so on, and meet at the `cuts`."""
    limits = pairwise([None, *cuts, None])
    config = {
        "parameters": parameters,
        "exitConditions": [{"subRuleRef": each, "reason": f"Exit {each}"} for each in EXITS],
        "bands": [band(f".{number:02}", *pair) for number, pair in enumerate(limits, 1)],
    }
    return {"id": f"{name}@1.0.0", "cfg": cfg, "config": config}


def altered(document: Json, **members: object) -> Json:
    """The rule with these members in its `config`. One given as None is left out."""
    config = {**document["config"], **members}
    return {**document, "config": {name: each for name, each in config.items() if each is not None}}


def key_of(document: Json) -> Json:
    """As a rule, this one is named by the map but has no document."""
    return {"id": document["id"], "cfg": document["cfg"]}


@dataclass(frozen=True)
class Typology:
    document: Json
    rules: list[Json]


def typology(
    cfg: str, terms: Mapping[str, Term], expression: object = None, **workflow: object
) -> Typology:
    """Without an expression, it adds up its terms."""
    weighed = [
        {
            **key_of(document),
            "termId": name,
            "wghts": [{"ref": ref, "wght": weight} for ref, weight in weights.items()],
        }
        for name, (document, weights) in terms.items()
    ]
    document = {
        "id": "typology-processor",
        "cfg": cfg,
        "rules": weighed,
        "expression": expression or ["Add", *terms],
        "workflow": workflow,
    }
    return Typology(document, [each for each, _ in terms.values()])


def weighing(document: Json, **by_band: float) -> Term:
    """A term with a weight for every outcome: 0, but for the bands named as in b02=100."""
    config = document.get("config", {})
    listed = [
        each for name in ("exitConditions", "bands", "cases") for each in config.get(name, [])
    ]
    weights: dict[str, float] = {each["subRuleRef"]: 0 for each in listed} | {".err": 0}
    return document, weights | {f".{name[1:]}": weight for name, weight in by_band.items()}


@dataclass(frozen=True)
class Pack:
    typologies: Sequence[Typology]
    routes: Sequence[str] = (TRANSFER,)
    # These are stored, but the map does not name them.
    unused: Sequence[Typology] = ()
    successes: Sequence[str] = ()

    def documents(self, tenant: str) -> dict[str, list[Json]]:
        """By the name that the HTTP API gives their kind."""
        stored = [*self.typologies, *self.unused]
        rules = {(r["id"], r["cfg"]): r for each in stored for r in each.rules if "config" in r}
        routed = [
            {**key_of(each.document), "tenantId": tenant, "rules": list(map(key_of, each.rules))}
            for each in self.typologies
        ]
        messages = [
            {"id": "route", "cfg": "1", "txTp": route, "typologies": routed}
            for route in self.routes
        ]
        listed = {"successStatuses": list(self.successes)} if self.successes else {}
        kinds: dict[str, list[Json]] = {
            "rule": list(rules.values()),
            "typology": [each.document for each in stored],
            "network_map": [{"cfg": "1", "active": True, "messages": messages, **listed}],
        }
        return {kind: [{**each, "tenantId": tenant} for each in kinds[kind]] for kind in kinds}

    def write(self, folder: Path, tenant: str = "DEFAULT") -> Path:
        """Several tenants can share a folder."""
        documents = self.documents(tenant)
        for kind, name in (("rule", "rules"), ("typology", "typologies")):
            for number, document in enumerate(documents[kind]):
                write_json(folder / name / f"{tenant}-{number}.json", document)
        write_json(folder / f"network-map-{tenant}.json", documents["network_map"][0])
        return folder


def measuring(*rules: Json, routes: Sequence[str] = (TRANSFER,)) -> Pack:
    """Runs these rules and never alerts."""
    terms = {f"t{number}": weighing(each) for number, each in enumerate(rules)}
    return Pack([typology("measures", terms)], routes)


def catalogue() -> list[Json]:
    """A document for each built-in rule but EFRuP, which needs none."""
    day = {"maxQueryRange": DAY_MS}
    parameters: dict[str, Json] = {
        "001 003 004 007 020 028 030 044 045 048 076 083 084 091": {},
        "002 016 017 074 901 902": day,
        "006": {"maxQueryLimit": 6, "tolerance": 0.05},
        "008": {"maxQueryLimit": 4},
        "010 011": {"evaluationIntervalTime": 30 * MINUTE_MS},
        "018": {**day, "baseline": "maximum"},
        "021 024 025": {**day, "tolerance": 0.2},
        "026 027": {**day, "tolerance": 0.5, "commission": 0.05},
        "054 063": {"minimumNumberOfTransactions": 3},
        "075": {"maxRadius": 25},
        "090": {"maxQueryRangeUpstream": DAY_MS, "maxQueryRangeDownstream": 2 * DAY_MS},
        "903": {"riskZones": {"high": ["Surabaya"], "medium": ["Jakarta"]}},
    }
    banded = [
        rule(name, (2, 4), **given) for names, given in parameters.items() for name in names.split()
    ]
    cases = [
        {"subRuleRef": ".01", "reason": "Another purpose"},
        {"subRuleRef": ".02", "reason": "Rent", "value": "RENT"},
    ]
    return [*banded, altered(rule("078"), bands=None, cases=cases)]


def catalogue_pack(route: str) -> Pack:
    """A typology for each rule, and one that weighs them all."""
    terms = {f"r{each['id'][:3]}": weighing(each, b02=10) for each in catalogue()}
    singly = [typology(name, {name: term}, alertThreshold=20) for name, term in terms.items()]
    together = typology(
        "all",
        {**terms, "flow": (FLOW_RULE, {"none": 0})},
        ["Add", *terms],
        alertThreshold=70,
        interdictionThreshold=110,
        flowProcessor=FLOW_RULE["id"],
    )
    return Pack([together, *singly], [route])
