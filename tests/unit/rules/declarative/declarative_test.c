#include "common/base/random.h"
#include "rules/declarative/definition.h"
#include "rules/names.h"
#include "tests/unit/rules/rig.h"

#define LISTS "'lists':{'risky':['XB','xa',' XC ']},"
#define VALUE(value) "'definition':{" LISTS "'value':" value "}," CUT_AT(2)
#define PAID(aggregate, more) \
    "{'subject':'debtor','direction':'outgoing','window':'1s','aggregate':'" aggregate "'" more "}"
#define COUNTRY(code) .facts.parties[SIDE_CREDITOR].country = TEXT(code)
#define REFUSED(value, path, message)                                                          \
    rig_assert_refused((struct rig_rule){"own", VALUE(value)}, "config.definition.value" path, \
                       message)

TEST(declarative, restates_built_in_rules)
{
#define BUILT_IN(name)                                       \
    {                                                        \
        name, "'parameters':{'maxQueryRange':20}," CUT_AT(3) \
    }
#define COUNT(subject, direction, status, only)                                                    \
    {                                                                                              \
        "own", "'definition':{'successfulOnly':" only ",'value':{'aggregate':'count','window':20," \
               "'subject':'" subject "','direction':'" direction "','status':'" status             \
               "'}}," CUT_AT(3)                                                                    \
    }
    const struct rig_rule rules[] = {
        BUILT_IN("901"),    COUNT("debtor", "outgoing", "any", "true"),
        BUILT_IN("902"),    COUNT("creditor", "incoming", "any", "true"),
        BUILT_IN("016"),    COUNT("creditor", "incoming", "successful", "false"),
        {"091", CUT_AT(2)}, {"own", VALUE("{'field':'amount'}")},
    };
    static const char *const accounts[] = {"a", "b", "c", ""};
    struct rig rig;
    rig_init(&rig, rules, COUNT_OF(rules));
    ck_assert_uint_eq(findings_count(&rig.findings, SEVERITY_ERROR), 0);
    struct random random = {7};
    for (int64_t i = 0; i < 1000; i++) {
        struct deal deal = {
            .from = accounts[random_between(&random, 0, 3)],
            .to = accounts[random_between(&random, 0, 3)],
            .amount = arena_format(&rig.arena, "%de-2", (int)random_between(&random, 0, 400)).data,
            .at_ms = 2 * i - random_between(&random, 0, 9),
            .takes_ms = random_between(&random, 0, 9),
            .status = random_one_in(&random, 4) ? "RJCT" : "ACCC",
        };
        const struct rule_result *results = (i % 3 ? rig_pay : rig_send)(&rig, deal);
        for (size_t r = 0; r < COUNT_OF(rules); r += 2) {
            ck_assert(text_equal(results[r + 1].outcome, results[r].outcome));
            ck_assert_double_eq(results[r + 1].value, results[r].value);
        }
    }
    rig_fini(&rig);
}

TEST(declarative, aggregates_cover_their_window_in_the_payments_currency)
{
    const struct rig_rule rules[] = {
        {"own", VALUE(PAID("count", ""))},
        {"own", VALUE(PAID("sum", ""))},
        {"own", VALUE(PAID("average", ""))},
        {"own", VALUE(PAID("minimum", ""))},
        {"own", VALUE(PAID("maximum", ",'includeCurrent':false"))},
        {"own", VALUE(PAID("distinctCounterparties", ",'status':'any'"))},
        {"own", VALUE(PAID("timeSinceFirst", ""))},
        {"own", VALUE(PAID("timeSinceLast", ""))},
    };
    struct rig rig;
    rig_init(&rig, rules, COUNT_OF(rules));
    const struct rule_result *results = PAY(rig, .to = "old", .at_ms = -1);
    assert_result(&results[4], ".x01", 0);
    assert_result(&results[7], ".x01", 0);
    PAY(rig, .amount = "0.1");
    PAY(rig, .amount = "0.2", .to = "", .at_ms = 400);
    PAY(rig, .currency = "EUR", .at_ms = 700);
    PAY(rig, .to = "c", .status = "RJCT", .at_ms = 800);
    results = PAY(rig, .amount = "2.7", .at_ms = 1000);
    static const double expected[] = {4, 3, 1, 0.1, 0.2, 2, 1000, 300};
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        assert_result(&results[i], expected[i] < 2 ? ".01" : ".02", expected[i]);
    rig_fini(&rig);
}

#define IN(code) ",'where':[{'field':'currency','is':'" code "'}]"

TEST(declarative, a_where_that_names_a_currency_sees_it)
{
    RIG(rig, "own",
        VALUE("['Add'," PAID("sum", IN("EUR")) ",['Multiply',0.9," PAID("sum", IN("usd")) "]]"));
    assert_result(PAY(rig, .amount = "50", .currency = "EUR"), ".02", 50);
    assert_result(PAY(rig, .amount = "200", .currency = "USD"), ".02", 230);
    assert_result(PAY(rig, .amount = "7", .currency = "GBP"), ".02", 230);
    assert_result(SEND(rig, .amount = "1", .currency = "EUR"), ".02", 231);

    RIG(large, "own",
        VALUE(PAID("count", ",'where':[{'field':'currency','in':'risky'},{'field':'amount','"
                            "atLeast':9},{'field':'channel','is':'API'}]")));
    ck_assert_uint_eq(large.findings.list.count, 0);
    PAY(large, .currency = "XA", .facts.channel = TEXT("API"));
    PAY(large, .currency = "XB", .facts.channel = TEXT("API"));
    PAY(large, .currency = "XB", .facts.channel = TEXT("API"), .amount = "8");
    assert_result(PAY(large, .currency = "USD"), ".02", 2);
    assert_result(PAY(large, .currency = "XA"), ".x02", 0);
}

TEST(declarative, currencies_are_not_combined_or_left_out_in_silence)
{
    RIG(rig, "own", VALUE(PAID("sum", ",'where':[{'field':'currency','in':'risky'}]")));
    assert_text(rig.findings.list.items->path, "config.definition.value.where");
    assert_contains(rig.findings.list.items->message.data, "at face value");
    assert_text(PAY(rig, .currency = "XA")->reason, "");
    const struct rule_result *result = PAY(rig, .currency = "XB");
    assert_result(result, ".02", 200);
    assert_text(result->reason, "high (amounts in several currencies, taken at face value)");

    RIG(others, "own", VALUE(PAID("sum", ",'where':[{'field':'currency','notIn':'risky'}]")));
    assert_contains(others.findings.list.items->message.data, "names no currency to see");
    PAY(others, .currency = "EUR");
    assert_result(PAY(others, .currency = "USD"), ".02", 100);
}

TEST(declarative, a_missing_field_is_an_exit)
{
    RIG(rig, "own", VALUE("{'field':'creditor.country','notIn':'risky'}"));
    assert_result(PAY(rig, COUNTRY("DE")), ".01", 1);
    assert_result(PAY(rig, COUNTRY("XA")), ".01", 0);
    assert_result(PAY(rig, COUNTRY("xc")), ".01", 0);
    const struct rule_result *result = PAY(rig, COUNTRY(""));
    assert_result(result, ".x02", 0);
    assert_text(result->reason, "x2 (creditor.country)");

    RIG(filtered, "own",
        VALUE(PAID("count", ",'where':[{'field':'creditor.country','isNot':'DE'}]")));
    assert_result(PAY(filtered, COUNTRY("")), ".x02", 0);
    assert_result(PAY(filtered, COUNTRY("de")), ".01", 0);
    assert_result(PAY(filtered, COUNTRY("FR")), ".01", 1);
}

TEST(declarative, texts_and_numbers_go_to_cases)
{
#define CASES                                                                      \
    ALL_EXITS ",'cases':[{'subRuleRef':'.00'},{'subRuleRef':'.01','value':'API'}," \
              "{'subRuleRef':'.02','value':10}]"
    RIG(channel, "own", "'definition':{'value':{'field':'channel'}}," CASES);
    assert_result(PAY(channel, .facts.channel = TEXT("API")), ".01", 0);
    assert_result(PAY(channel, .facts.channel = TEXT("ATM")), ".00", 0);
    assert_result(PAY(channel, .at_ms = 0), ".x02", 0);
    RIG(hour, "own", "'definition':{'value':{'field':'hour','zone':'UTC'}}," CASES);
    assert_result(PAY(hour, .takes_ms = HOUR_MS), ".02", 10);
    assert_result(PAY(hour, .at_ms = -1), ".00", 9);
}

TEST(declarative, hours_follow_the_zone_past_midnight)
{
    RIG(rig, "own", VALUE("{'field':'hour','zone':'Europe/Berlin','atLeast':23,'below':5}"));
    assert_result(PAY(rig, .at_ms = 12 * HOUR_MS - 1), ".01", 0);
    assert_result(PAY(rig, .at_ms = 12 * HOUR_MS), ".01", 1);
    assert_result(PAY(rig, .at_ms = 18 * HOUR_MS - 1), ".01", 1);
    assert_result(PAY(rig, .at_ms = 18 * HOUR_MS), ".01", 0);
    assert_result(PAY(rig, .at_ms = 180 * DAY_MS + 11 * HOUR_MS), ".01", 1);
}

TEST(declarative, arithmetic_is_exact)
{
    RIG(rig, "own",
        VALUE("['Divide',['Add',0.1,'0.2',['Multiply',['Divide',1,3],0.9]],"
              "['Subtract',['Max',0,['Min',{'field':'amount'},5]],1]]"));
    ck_assert_double_eq(PAY(rig, .amount = "1.3")->value, 2);
    assert_result(PAY(rig, .amount = "-4"), ".01", -0.6);
    assert_result(PAY(rig, .amount = "900"), ".01", 0.15);
    assert_result(PAY(rig, .amount = "1"), ".x05", 0);

    RIG(cube, "own",
        VALUE("['Multiply',{'field':'amount'},{'field':'amount'},{'field':'amount'}]"));
    assert_result(PAY(cube, .amount = "1e12"), ".02", 1e36);
    assert_result(PAY(cube, .amount = "1e13"), ".err", 0);
}

TEST(declarative, asks_for_the_history_that_it_reads)
{
    RIG(rig, "own",
        VALUE(
            "['Add',{'aggregate':'sum','subject':'creditor','direction':'outgoing','window':'2h'},"
            "{'aggregate':'count','subject':'creditor','direction':'incoming','window':5}]"));
    struct history_needs needs = ruleset_needs(rig.ruleset, rig.plan->routes, SIDE_CREDITOR);
    ck_assert(needs.history && !needs.details);
    ck_assert_int_eq(needs.window_ms, 2 * HOUR_MS);
    ck_assert(!ruleset_needs(rig.ruleset, rig.plan->routes, SIDE_DEBTOR).history);
    assert_text(rig.findings.list.items->message, "no test uses the list risky");
}

TEST(declarative, mistakes_are_reported_with_their_place)
{
    REFUSED("null", "", "expected a number, a field");
    REFUSED("0.000001", "", "5 of them after the point");
    REFUSED("{'field':'colour'}", ".field", "creditor.country");
    REFUSED("{'field':'hour'}", ".zone", "is missing");
    REFUSED("{'field':'hour','zone':'Mars/Olympus'}", ".zone", "unknown time zone");
    REFUSED("{'field':'channel','in':'safe'}", ".in", "none named safe");
    REFUSED("{'field':'channel','below':3}", "", "test a number");
    REFUSED("{'field':'channel','is':'a','isNot':'b'}", ".isNot", "only one");
    REFUSED("{'field':'amount','is':'3'}", ".is", "tests a text");
    REFUSED("{'field':'amount','atLeast':3,'below':3}", "", "never passes");
    REFUSED("['Power',1,2]", "[0]", "Add|Subtract");
    REFUSED("['Subtract',1,2,3]", "", "two operands");
    REFUSED("['Divide',1,0]", "[2]", "divides by zero");
    REFUSED("['Add',1,{'field':'channel'}]", "[2]", "is a text");
    REFUSED(PAID("median", ""), ".aggregate", "count|sum");
    REFUSED(PAID("sum", ",'filter':[]"), "", "unknown member \"filter\"");
    REFUSED(PAID("sum", ",'where':[{'field':'channel'}]"), ".where[0]", "tests nothing");
    REFUSED(PAID("sum", ",'where':[{'field':'debtor.name','is':'x'}]"), ".where[0]", "not keep");
    REFUSED("{'aggregate':'sum','subject':'debtor','direction':'incoming','window':'0s'}",
            ".window", "a duration");
    REFUSED("['Add'," PAID("sum", "") ",{'aggregate':'sum','subject':'creditor'}]", "[2].subject",
            "one account's history");
    rig_assert_refused((struct rig_rule){"own", VALUE("{'field':'channel'}")}, "config.cases",
                       "reads a text");
    rig_assert_refused((struct rig_rule){"own",
                                         "'definition':{'value':{'field':'channel','is':'a'}},"
                                         "'bands':[{'subRuleRef':'.01'}]"},
                       "config.exitConditions", ".x02");
}

/*
 * The definition has `count` of `part`, with # as its number, then `middle`, then as many
 * `closing`.
 */
static bool accepts(const char *start, const char *part, int count, const char *middle,
                    const char *closing)
{
    struct buffer config = {0};
    buffer_format(&config, "'definition':{%s", start);
    for (int i = 0; i < count; i++) {
        struct text rest = text_of(part);
        buffer_add(&config, text_split(&rest, '#'));
        if (rest.size > 0)
            buffer_format(&config, "%d%.*s", i, TEXT_ARG(rest));
    }
    buffer_add(&config, text_of(middle));
    for (int i = 0; i < count; i++)
        buffer_add(&config, text_of(closing));
    buffer_add(&config, TEXT("}," CUT_AT(1)));
    RIG(rig, "own", buffer_string(&config));
    buffer_fini(&config);
    return findings_count(&rig.findings, SEVERITY_ERROR) == 0;
}

TEST(declarative, limits_hold_and_one_more_is_refused)
{
    for (int more = 0; more <= 1; more++) {
        ck_assert(accepts("'value':", "['Add',1,", DEFINITION_DEPTH_MAX - 1 + more, "1", "]") ==
                  !more);
        ck_assert(accepts("'value':['Add'", ",1", DEFINITION_TERMS_MAX - 1 + more, "]", "") ==
                  !more);
        ck_assert(accepts("'value':1,'lists':{", "'#':[],", DEFINITION_LISTS_MAX - 1 + more,
                          "'last':[]}", "") == !more);
        ck_assert(accepts("'value':1,'lists':{'long':[", "'#',", NAMES_MAX - 1 + more, "'last']}",
                          "") == !more);
        ck_assert(accepts("'value':{'aggregate':'sum','subject':'debtor','direction':'incoming',"
                          "'window':'all','where':[",
                          "{'field':'amount','below':#},", DEFINITION_TESTS_MAX - 1 + more,
                          "{'field':'channel','is':'a'}]}", "") == !more);
    }
}
