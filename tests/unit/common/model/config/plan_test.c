#include "common/model/config/expression.h"
#include "tests/unit/common/model/config/plan_sketch.h"

#include <math.h>

TEST(plan, compiles_a_sound_configuration_without_findings)
{
    struct findings findings = {0};
    struct plan *plan = sketch_plan((struct sketch){0}, &findings);
    ck_assert_uint_eq(findings.list.count, 0);
    const struct route *route = &plan->routes[0];
    assert_text(plan->tenant, "DEFAULT");
    assert_text(route->rules[0].name, "901");
    assert_text(route->rules[2].problem, "");
    const struct outcome *many = plan_rule_outcome(&route->rules[0], TEXT(".02"));
    ck_assert(many->lower.rounded == 2 && many->upper.rounded == INFINITY);
    ck_assert(plan_term_weight(&route->typologies[0].terms[0], TEXT(".01")) == 10);
    ck_assert(isnan(plan_term_weight(&route->typologies[0].terms[0], TEXT(""))));
    ck_assert(plan_is_success(plan, TEXT("accc")) && !plan_is_success(plan, TEXT("ACSC")));
    plan_free(plan);
}

static void expect(struct sketch sketch, const char *finding)
{
    struct findings findings = {0};
    plan_free(sketch_plan(sketch, &findings));
    assert_finding(&findings, finding);
    findings_fini(&findings);
}

TEST(plan, reports_each_mistake_with_its_file_and_path)
{
    static const struct {
        struct sketch sketch;
        const char *finding;
    } cases[] = {
        {{.config = "null"}, "error 901 config: expected an object"},
        {{.config = "{'bands':[]}"}, "error 901 config: has neither"},
        {{.config = "{'bands':[{'subRuleRef':'.01'}],'cases':[{'subRuleRef':'.00'}]}"},
         "error 901 config: has both"},
        {{.config = "{'bands':[{'subRuleRef':'.01','lowerLimit':'x'}]}"},
         "error 901 config.bands[0].lowerLimit: expected a number"},
        {{.config = "{'bands':[{'subRuleRef':'.01','upperLimit':0},{'subRuleRef':'.02','lowerLimit'"
                    ":3}]}"},
         "warning 901 config.bands[0]: gap: values from 0 up to 3"},
        {{.config = "{'bands':[{'subRuleRef':'.01','upperLimit':4},{'subRuleRef':'.02','lowerLimit'"
                    ":3}]}"},
         "warning 901 config.bands[1]: overlaps band .01"},
        {{.weights = "[{'ref':'.01','wght':1}]"},
         "error t rules[0].wghts: no weight for outcome .02"},
        {{.weights = "[{'ref':'.01','wght':1}]"},
         "warning t rules[0].wghts: no weight for outcome .err"},
        {{.weights = "[{'ref':'.01','wght':'NaN'}]"},
         "error t rules[0].wghts[0].wght: expected a number"},
        {{.expression = "['Add','a',['Add','c']]"}, "error t expression[2][1]: unknown term"},
        {{.expression = "['Max','a','b']"}, "error t expression[0]: unknown operator"},
        {{.expression = "['Subtract','a','b',1]"}, "error t expression: Subtract takes one or two"},
        {{.expression = "['Add','a']"}, "warning t rules[1]: the expression does not use"},
        {{.expression = "['Divide','a','b']"}, "warning t expression[2]: this divisor can be 0"},
        {{.workflow = "{'alertThreshold':401}"},
         "warning t workflow.alertThreshold: 401 is out of reach"},
        {{.workflow = "{'flowProcessor':'EFRuP@2'}"},
         "warning t workflow.flowProcessor: the map does not list"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect(cases[i].sketch, cases[i].finding);
}

TEST(plan, reads_both_forms_of_cases)
{
    static const char *const forms[] = {
        "{'cases':[{'subRuleRef':'.00'},{'subRuleRef':'.01','value':7.50}]}",
        "{'cases':{'expressions':[{'subRuleRef':'.01','value':'7.5'}],'alternative':{'subRuleRef':'"
        ".00'}}}",
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        struct plan *plan = sketch_plan((struct sketch){.config = forms[i]}, NULL);
        const struct plan_rule *rule = &plan->routes[0].rules[0];
        assert_text(plan_rule_outcome(rule, TEXT(".01"))->value, "7.5");
        ck_assert(plan_rule_outcome(rule, TEXT(".00"))->kind == OUTCOME_ALTERNATIVE);
        plan_free(plan);
    }
}

static bool compiles(size_t depth, size_t operands)
{
    struct buffer source = {0};
    for (size_t i = 0; i < depth; i++)
        buffer_format(&source, "%s['Add'", i > 0 ? "," : "");
    for (size_t i = 0; i < operands; i++)
        buffer_add(&source, TEXT(",'a'"));
    for (size_t i = 0; i < depth; i++)
        buffer_add_char(&source, ']');
    struct plan *plan = sketch_plan((struct sketch){.expression = buffer_string(&source)}, NULL);
    bool ok = plan->routes[0].typologies[0].problem.size == 0;
    plan_free(plan);
    buffer_fini(&source);
    return ok;
}

TEST(plan, bounds_expressions)
{
    ck_assert(compiles(EXPRESSION_DEPTH_MAX, 1));
    ck_assert(!compiles(EXPRESSION_DEPTH_MAX + 1, 1));
    ck_assert(compiles(1, EXPRESSION_NODES_MAX - 1));
    ck_assert(!compiles(1, EXPRESSION_NODES_MAX));
}

static struct plan *plan_of_messages(const char *messages, struct error *error)
{
    struct arena arena = {0};
    struct text bundle = arena_format(
        &arena, "{'map':{'file':'map','document':{'cfg':'1','messages':[%s]}}}", messages);
    struct plan *plan = plan_new(sketch_json(&arena, bundle.data), NULL, error);
    arena_fini(&arena);
    return plan;
}

TEST(plan, routes_by_exact_version_first)
{
    struct error error;
    struct plan *plan = plan_of_messages("{'txTp':'pacs.008.001.10','typologies':[]},"
                                         "{'txTp':'pacs.008.001.08','typologies':[]}",
                                         &error);
    assert_ok(plan, error);
    ck_assert_ptr_eq(plan_route(plan, TEXT("pacs.008.001.08")), &plan->routes[1]);
    ck_assert_ptr_eq(plan_route(plan, TEXT("pacs.008.001.02")), &plan->routes[0]);
    ck_assert_ptr_null(plan_route(plan, TEXT("pacs.002.001.12")));
    plan_free(plan);
}

/* Two typologies, which share one rule. */
static struct plan *plan_of_rules(size_t count, struct error *error)
{
    struct buffer source = {0};
    buffer_add(&source, TEXT("{'txTp':'pacs.002','typologies':[{'id':'t','cfg':'1','rules':["));
    for (size_t i = 0; i + 1 < count; i++)
        buffer_format(&source, "%s{'id':'901','cfg':'%zu'}", i > 0 ? "," : "", i);
    buffer_add(&source, TEXT("]},{'id':'t','cfg':'2','rules':[{'id':'902','cfg':'0'},"
                             "{'id':'901','cfg':'0'}]}]}"));
    struct plan *plan = plan_of_messages(buffer_string(&source), error);
    buffer_fini(&source);
    return plan;
}

TEST(plan, shares_rules_up_to_the_limit_and_names_missing_documents)
{
    struct error error;
    struct plan *plan = plan_of_rules(PLAN_RULES_MAX, &error);
    assert_ok(plan, error);
    const struct route *route = &plan->routes[0];
    ck_assert_uint_eq(route->rule_count, PLAN_RULES_MAX);
    ck_assert_uint_eq(route->typologies[1].terms[1].rule, 0);
    assert_contains(route->rules[0].problem.data, "no document for 901 cfg 0");
    assert_contains(route->typologies[1].problem.data, "no document for t cfg 2");
    plan_free(plan);

    ck_assert_ptr_null(plan_of_rules(PLAN_RULES_MAX + 1, &error));
    assert_contains(error.message, "map: messages[0].typologies[1].rules[0]: ");
}
