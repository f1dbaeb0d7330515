"""The parts of JSON evaluations that tests compare."""

from typing import Any

from harness.project import Json


def by_message(evaluations: list[Json]) -> dict[str, Json]:
    found = {evaluation["transactionID"]: evaluation for evaluation in evaluations}
    assert len(found) == len(evaluations), "a message was evaluated twice"
    return found


def decisions(evaluations: list[Json]) -> dict[str, str]:
    return {name: each["decision"] for name, each in by_message(evaluations).items()}


def typology_results(evaluation: Json) -> dict[str, Json]:
    return {each["cfg"]: each for each in evaluation["report"]["tadpResult"]["typologyResult"]}


def rule_results(evaluation: Json) -> list[Json]:
    typologies = evaluation["report"]["tadpResult"]["typologyResult"]
    return [result for typology in typologies for result in typology["ruleResults"]]


def result_of(evaluation: Json, rule: Json) -> Json:
    """What the rule with this document answered."""
    key = (rule["id"], rule["cfg"])
    return next(each for each in rule_results(evaluation) if (each["id"], each["cfg"]) == key)


def outcomes(evaluations: list[Json], rule: Json) -> list[str]:
    return [result_of(each, rule)["subRuleRef"] for each in evaluations]


def values(evaluations: list[Json], rule: Json) -> list[float]:
    return [result_of(each, rule)["indpdntVarbl"] for each in evaluations]


def counts(evaluations: list[Json]) -> dict[str, Any]:
    """Rule 901's value for each message."""
    return {
        name: result["indpdntVarbl"]
        for name, evaluation in by_message(evaluations).items()
        for result in rule_results(evaluation)
        if result["id"].startswith("901@")
    }


def essence(evaluation: Json) -> tuple[object, ...]:
    """What must not depend on how, when or where a payment was judged."""
    typologies = evaluation["report"]["tadpResult"]["typologyResult"]
    return (
        evaluation["tenantId"],
        evaluation["transactionID"],
        evaluation["decision"],
        sorted(evaluation["interdictions"]),
        sorted((each["cfg"], each["result"], each["review"]) for each in typologies),
        sorted(
            (each["id"], each["cfg"], each["subRuleRef"], each.get("indpdntVarbl"), each["reason"])
            for each in rule_results(evaluation)
        ),
    )
