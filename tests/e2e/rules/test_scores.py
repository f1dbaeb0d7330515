"""From outcomes to a decision: weights, expressions and thresholds."""

from harness.builders import transfer
from harness.packs import MINUTE_MS, Pack, rule, typology, weighing
from harness.verdicts import rule_results, typology_results

# A debtor's first three transfers fall in .01, .02 and .03.
COUNT = rule("901", cuts=(2, 3), maxQueryRange=MINUTE_MS)
AMOUNT = rule("091")
THREE = [transfer(number) for number in range(3)]


def scores_of(judge, expressions, a, b):
    """The result of each expression, on a payment whose terms a and b have these weights."""
    terms = {"a": (COUNT, {".01": a}), "b": (AMOUNT, {".01": b})}
    pack = Pack([typology(str(n), terms, each) for n, each in enumerate(expressions)])
    (verdict,) = judge(pack, [transfer(1)])
    return [typology_results(verdict)[str(number)] for number in range(len(expressions))]


def test_expressions_nest_and_take_weights_as_numbers_or_strings(judge):
    cases = [
        (["Add", "a", "b", 6], 45),
        (["Subtract", "a", "b"], 33),
        (["Subtract", "b", "a"], -33),
        (["Multiply", "a", "b", 2], 216),
        (["Divide", "a", "b"], 12),
        (["Divide", "b", 8], 0.375),
        (["Multiply", ["Subtract", "a", 30], ["Add", "b", ["Divide", "a", 9]]], 42),
    ]
    for a, b in ((36, 3), ("36", "3"), ("36", 3)):
        results = scores_of(judge, [expression for expression, _ in cases], a, b)
        assert [each["result"] for each in results] == [score for _, score in cases]
        assert not any("error" in each for each in results)


def test_fractions_negatives_and_large_numbers_are_reported_as_they_are(judge):
    expressions = [["Add", "a"], ["Add", "a", "b"], ["Multiply", "a", "b"]]
    results = scores_of(judge, expressions, "-0.75", 2**40)
    assert [each["result"] for each in results] == [-0.75, 2**40 - 0.75, -3 * 2**38]
    assert [each["wght"] for each in results[0]["ruleResults"]] == [-0.75, 2**40]


def test_a_division_by_zero_or_an_unknown_term_counts_nothing_and_the_rest_stands(judge):
    cases = [
        (["Divide", "a", "b"], 0, "division by zero"),
        (["Divide", "b", "b"], 0, "division by zero"),
        (["Add", 4, ["Divide", "a", "b"], "a"], 21, "division by zero"),
        (["Add", "a", "stray"], 17, "stray"),
    ]
    for zero in (0, "0"):
        results = scores_of(judge, [expression for expression, _, _ in cases], 17, zero)
        for result, (expression, score, cause) in zip(results, cases, strict=True):
            assert result["result"] == score, expression
            assert cause in result["error"]


def test_an_outcome_without_a_weight_counts_nothing_and_the_rest_can_still_alert(judge):
    terms = {"count": (COUNT, {".01": 1, ".03": 3}), "amount": weighing(AMOUNT, b01=60)}
    verdicts = judge(Pack([typology("gap", terms, alertThreshold=60)]), THREE)
    results = [typology_results(each)["gap"] for each in verdicts]
    assert [(each["result"], "error" in each) for each in results] == [
        (61, False),
        (60, True),
        (63, False),
    ]
    assert [each["wght"] for each in rule_results(verdicts[1])] == [0, 60]
    assert verdicts[1]["decision"] == "ALERT"


def test_typologies_weigh_a_shared_rule_each_in_its_own_way(judge):
    early = typology("early", {"n": weighing(COUNT, b02=8, b03=1)}, alertThreshold=8)
    late = typology("late", {"n": weighing(COUNT, b02=2, b03=30)}, interdictionThreshold=30)
    twice = typology(
        "twice", {"n": weighing(COUNT, b03=15)}, ["Add", "n", "n"], interdictionThreshold=30
    )
    unused = typology("unused", {"n": weighing(COUNT, b01=99)}, interdictionThreshold=1)
    verdicts = judge(Pack([early, late, twice], unused=[unused]), THREE)
    assert [
        {cfg: result["result"] for cfg, result in typology_results(each).items()}
        for each in verdicts
    ] == [
        {"early": 0, "late": 0, "twice": 0},
        {"early": 8, "late": 2, "twice": 0},
        {"early": 1, "late": 30, "twice": 30},
    ]
    assert [result["wght"] for result in rule_results(verdicts[2])] == [1, 30, 15]
    assert [(each["decision"], sorted(each["interdictions"])) for each in verdicts] == [
        ("PASS", []),
        ("ALERT", []),
        ("BLOCK", ["late", "twice"]),
    ]


def test_a_threshold_is_reached_at_its_value_even_zero_and_never_if_absent(judge):
    cases = [
        # The alert and the interdiction threshold, and the decisions on -1, 0 and 1.
        (None, None, "PASS PASS PASS"),
        (0, None, "PASS ALERT ALERT"),
        (1, None, "PASS PASS ALERT"),
        (None, 0, "PASS BLOCK BLOCK"),
        (0, 1, "PASS ALERT BLOCK"),
        (2, 1, "PASS PASS BLOCK"),
    ]
    terms = {"n": weighing(COUNT, b01=-1, b02=0, b03=1)}
    for alert, interdiction, expected in cases:
        workflow = {"alertThreshold": alert, "interdictionThreshold": interdiction}
        given = {name: value for name, value in workflow.items() if value is not None}
        verdicts = judge(Pack([typology("edge", terms, **given)]), THREE)
        assert [each["decision"] for each in verdicts] == expected.split(), workflow
        for each in verdicts:
            is_flagged = each["decision"] != "PASS"
            assert each["report"]["status"] == ("ALRT" if is_flagged else "NALT")
            assert typology_results(each)["edge"]["review"] == is_flagged
