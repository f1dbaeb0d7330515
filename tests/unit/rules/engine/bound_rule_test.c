/* Which band or case a measure falls in, where doubles cannot tell. */
#include "common/model/verdict/evaluation.h"
#include "tests/unit/rules/rig.h"

#define AMOUNT "'definition':{'value':{'field':'amount'}},"
#define PAID(aggregate)                                                                           \
    "'definition':{'value':{'subject':'debtor','direction':'outgoing','window':'1h','aggregate':" \
    "'" aggregate "'}},"

static struct evaluated_rule explain(struct rig *rig, const struct rule_result *result)
{
    struct rule_result rules[] = {*result};
    struct results results = {.rules = rules, .rule_count = 1};
    struct judgement judgement = {ARENA_NEW(&rig->arena, struct payment), rig->plan,
                                  rig->plan->routes, .results = &results};
    return interdiction_by_block(&judgement, 0, &rig->arena).grounds.rules[0];
}

TEST(bound_rule, the_last_place_of_an_amount_decides_its_band)
{
    static const struct rig_rule rules[] = {
        {"091", CUT_AT(1e12)},
        {"091", CUT_AT('1000000000000.00')},
        {"own", AMOUNT CUT_AT(1000000000000)},
        {"own", PAID("maximum") CUT_AT(10E+11)},
    };
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        RIG(rig, rules[i].name, rules[i].config);
        assert_result(PAY(rig, .amount = "999999999999.99999"), ".01", 1e12);
        assert_result(PAY(rig, .amount = "1e12"), ".02", 1e12);
    }
}

TEST(bound_rule, limits_keep_the_digits_that_they_were_written_with)
{
    static const char *const configs[] = {CUT_AT(999999999999.99999), CUT_AT('999999999999.99999'),
                                          CUT_AT(99999999999999999e-5)};
    for (size_t i = 0; i < COUNT_OF(configs); i++) {
        RIG(rig, "091", configs[i]);
        assert_text(PAY(rig, .amount = "999999999999.99998")->outcome, ".01");
        assert_text(PAY(rig, .amount = "999999999999.99999")->outcome, ".02");
    }
    RIG(tenth, "091", CUT_AT(0.1));
    assert_result(PAY(tenth, .amount = "0.1"), ".02", 0.1);
    RIG(count, "044", CUT_AT(1.0000000000000000000000000000000000001));
    assert_text(PAY(count, .at_ms = 0)->outcome, ".01");
    RIG(rounded, "044", CUT_AT(1.000000000000000000000000000000000000001));
    assert_text(PAY(rounded, .at_ms = 0)->outcome, ".02");
    RIG(vast, "091", CUT_AT(1e300));
    assert_text(PAY(vast, .amount = "999999999999999999")->outcome, ".01");

    RIG(test, "own",
        "'definition':{'value':{'field':'amount','atLeast':999999999999.99999}}," CUT_AT(1));
    assert_result(PAY(test, .amount = "999999999999.99998"), ".01", 0);
    assert_result(PAY(test, .amount = "999999999999.99999"), ".02", 1);
}

TEST(bound_rule, ratios_and_sums_are_not_rounded_first)
{
    RIG(multiple, "018", "'parameters':{'maxQueryRange':1000}," CUT_AT(1.1));
    PAY(multiple, .amount = "1e12");
    assert_text(PAY(multiple, .amount = "1099999999999.99999", .at_ms = 1)->outcome, ".01");
    assert_text(PAY(multiple, .amount = "1.1e12")->outcome, ".02");

    RIG(sum, "own", PAID("sum") CUT_AT(1e17));
    assert_text(PAY(sum, .amount = "99999999999999999")->outcome, ".01");
    assert_text(PAY(sum, .amount = "0.99999")->outcome, ".01");
    assert_text(PAY(sum, .amount = "0.00001")->outcome, ".02");

    RIG(debt, "own", "'definition':{'value':['Subtract',0,{'field':'amount'}]}," CUT_AT(-1e12));
    assert_text(PAY(debt, .amount = "1000000000000.00001")->outcome, ".01");
    assert_text(PAY(debt, .amount = "1e12")->outcome, ".02");
}

TEST(bound_rule, a_case_takes_only_its_own_number)
{
    RIG(rig, "own",
        AMOUNT "'cases':[{'subRuleRef':'.00'},{'subRuleRef':'.01','value':'x'},{'subRuleRef':'.02',"
               "'value':1e12}]");
    assert_text(PAY(rig, .amount = "999999999999.99999")->outcome, ".00");
    assert_text(PAY(rig, .amount = "1e12")->outcome, ".02");
}

TEST(bound_rule, the_explanation_has_the_band_that_was_chosen)
{
    RIG(rig, "091",
        "'bands':[{'subRuleRef':'.01','reason':'under','upperLimit':1e12},"
        "{'subRuleRef':'.02','reason':'round','lowerLimit':1e12,'upperLimit':1000000000000.00001},"
        "{'subRuleRef':'.01','reason':'over','lowerLimit':1000000000000.00001}]");
    ck_assert_uint_eq(rig.findings.list.count, 0);
    struct evaluated_rule rule = explain(&rig, PAY(rig, .amount = "999999999999.99999"));
    assert_text(rule.reason, "under");
    ck_assert(isnan(rule.lower) && rule.value < 1e12 && rule.upper == 1e12);
    rule = explain(&rig, PAY(rig, .amount = "1e12"));
    assert_text(rule.reason, "round");
    ck_assert(rule.lower == 1e12 && rule.value == 1e12 && rule.upper == 1e12);
    rule = explain(&rig, PAY(rig, .amount = "1000000000000.00001"));
    assert_text(rule.reason, "over");
    ck_assert(rule.lower == 1e12 && isnan(rule.upper));

    RIG(deviation, "048",
        ALL_EXITS ",'bands':[{'subRuleRef':'.01','reason':'below','upperLimit':0},"
                  "{'subRuleRef':'.01','reason':'above','lowerLimit':0}]");
    PAY(deviation, .amount = "1");
    PAY(deviation, .amount = "2");
    assert_text(explain(&deviation, PAY(deviation, .amount = "3")).reason, "above");
}
