/* The rules under Tazama's own configurations, which are in the reference folder. */
#include "common/formats/file/configuration_folder.h"
#include "common/model/verdict/scoring.h"
#include "tests/unit/rules/rig.h"

static void load_tazama(struct rig *rig, const char *name)
{
    struct buffer folder = {0};
    buffer_format(&folder, "%s/data/tazama-config/%s", unit_reference_folder(), name);
    struct configuration configuration = {0};
    struct findings findings = {0};
    struct buffer bundle = {0};
    struct error error;
    assert_ok(configuration_folder_read(&configuration, buffer_string(&folder), &findings, &error),
              error);
    ARRAY_EACH (document, &configuration.documents) {
        if ((*document)->key.kind == DOCUMENT_MAP && bundle.size == 0)
            configuration_bundle(&configuration, *document, &bundle, NULL);
    }
    rig_init_bundle(rig, buffer_text(&bundle));
    ck_assert_uint_eq(rig->plan->routes[0].rule_count, 34);
    ck_assert_uint_eq(findings_count(&rig->findings, SEVERITY_ERROR), 0);
    buffer_fini(&bundle);
    findings_fini(&findings);
    configuration_fini(&configuration);
    buffer_fini(&folder);
}

static double reference_value(struct text rule)
{
    if (text_is(rule, "001"))
        return 300000;
    if (text_is(rule, "028"))
        return 25;
    if (text_is(rule, "091"))
        return 100;
    const char *ones = "016 017 030 044 045 083 084";
    return memmem(ones, strlen(ones), rule.data, rule.size) != NULL;
}

TEST(reference, tazamas_example_payment_scores_800)
{
    struct rig rig;
    load_tazama(&rig, "full-31");
    rig_fini(&rig);
    load_tazama(&rig, "full");
    rig.accounts_held[SIDE_DEBTOR] = rig.accounts_held[SIDE_CREDITOR] = 1;
    struct transfer facts = {
        .parties = {{.entity = TEXT("1"), .birth_date = TEXT("2000-06-01")}, {.entity = TEXT("2")}},
        .purpose = TEXT("MP2P"),
        .location = {.latitude = TEXT("-3.1609"), .longitude = TEXT("38.3588")},
    };
    const struct rule_result *results = PAY(rig, .takes_ms = 300000, .facts = facts);
    const struct route *route = rig.plan->routes;
    for (size_t i = 0; i < route->rule_count; i++) {
        struct text name = route->rules[i].name;
        ck_assert_msg(results[i].value == reference_value(name) &&
                          !text_equal(results[i].outcome, OUTCOME_ERROR),
                      "rule %.*s", TEXT_ARG(name));
    }
    ck_assert_double_eq(scoring_score(route, route->typologies, results, true, &rig.arena).score,
                        800);
    rig_fini(&rig);
}
