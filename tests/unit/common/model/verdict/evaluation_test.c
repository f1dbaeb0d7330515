#include "cli/output/explanation_printer.h"
#include "cli/output/verdict_text.h"
#include "common/formats/tazama/evaluation_json.h"
#include "common/formats/tazama/explanation_json.h"
#include "common/model/verdict/explanation.h"
#include "tests/unit/unit.h"

#include <math.h>

enum {
    COUNT_RULE,
    SIZE_RULE,
    FLOW_RULE,
    RULES
};
enum {
    BURST, /* the count alone; alerts at 200 */
    DRAIN, /* flow, size and count; alerts at 300, interdicts at 500 */
    TYPOLOGIES
};

/* A payment whose count and size rules both fired, with no typology scored yet. */
struct scene {
    struct outcome bands[3];
    struct weight weights[2];
    struct plan_term terms[RULES];
    struct plan_rule rules[RULES];
    struct plan_typology typologies[TYPOLOGIES];
    struct route route;
    struct plan plan;
    struct payment payment;
    struct rule_result found[RULES];
    struct typology_result scores[TYPOLOGIES];
    struct results results;
    struct judgement judgement;
    struct arena arena;
    struct buffer json;
};

static struct message a_status(void)
{
    return (struct message){
        .kind = MESSAGE_STATUS,
        .type = TEXT("pacs.002.001.12"),
        .tenant = TEXT("north"),
        .message_id = TEXT("m2"),
        .status = TEXT("ACCC"),
        .transfer = {.time_text = TEXT("2026-01-05T10:00:00Z"),
                     .instructed = {{12345675, 1}, TEXT("USD")},
                     .exchange_rate = TEXT("0.0000612345"),
                     .parties = {{.name = TEXT("Ayu\033[2J"),
                                  .entity = TEXT("A1"),
                                  .entity_scheme = TEXT("EID"),
                                  .account = TEXT("111"),
                                  .account_scheme = TEXT("MSISDN"),
                                  .agent = TEXT("b1")}}},
    };
}

static struct scene *scene_new(void)
{
    struct scene *s = NEW(struct scene);
    *s = (struct scene){
        .bands = {{OUTCOME_BAND, TEXT(".02"), TEXT("Too few"), -INFINITY, .upper = 1},
                  {OUTCOME_BAND, TEXT(".01"), TEXT("Usual"), 1, .upper = 5},
                  {OUTCOME_BAND, TEXT(".02"), TEXT("Too many"), 5, .upper = INFINITY}},
        .weights = {weight_of(TEXT(".02"), 200), weight_of(TEXT(".02"), 300)},
        .terms = {{.rule = FLOW_RULE},
                  {COUNT_RULE, &s->weights[0], 1},
                  {SIZE_RULE, &s->weights[1], 1}},
        .rules = {{TEXT("901@1"), TEXT("1"), .outcomes = s->bands, .outcome_count = 3},
                  {TEXT("018@1"), TEXT("1"), .outcomes = s->bands, .outcome_count = 3},
                  {TEXT("EFRuP@1"), .cfg = TEXT("none")}},
        .typologies = {{TEXT("t"), TEXT("burst"), .terms = &s->terms[1], .term_count = 1,
                        .alert_threshold = 200, .interdiction_threshold = NAN},
                       {TEXT("t"), TEXT("drain"), .terms = s->terms, .term_count = RULES,
                        .alert_threshold = 300, .interdiction_threshold = 500}},
        .route = {TEXT("r"), TEXT("1"), TEXT("pacs.002"), s->rules, RULES, s->typologies,
                  TYPOLOGIES},
        .plan = {.cfg = TEXT("map-7")},
        .payment = {{1, 2}, .message = a_status()},
        .found = {{.outcome = TEXT(".02"), .value = 7},
                  {.outcome = TEXT(".02"), .value = 12.34567, .reason = TEXT("Far larger")},
                  {.outcome = FLOW_NONE}},
        .results = {s->found, RULES, s->scores, .typology_count = TYPOLOGIES},
        .judgement = {&s->payment, &s->plan, &s->route, .results = &s->results},
    };
    return s;
}

static struct scene *scene_interdicted(void)
{
    struct scene *scene = scene_new();
    scene->scores[BURST] = (struct typology_result){200, .review = true};
    scene->scores[DRAIN] = (struct typology_result){500, .review = true, .interdicts = true};
    return scene;
}

static void scene_free(struct scene *scene)
{
    arena_fini(&scene->arena);
    buffer_fini(&scene->json);
    free(scene);
}

static struct evaluation evaluate(struct scene *scene)
{
    return evaluation_of(&scene->judgement, &scene->arena);
}

static struct json_writer *begin_json(struct scene *scene, struct json_writer *json)
{
    scene->json.size = 0;
    *json = (struct json_writer){.out = &scene->json};
    return json;
}

static const char *checked_json(struct scene *scene)
{
    struct error error;
    struct json *root = json_parse(buffer_text(&scene->json), &error);
    assert_ok(root, error);
    json_free(root);
    return buffer_string(&scene->json);
}

static const char *evaluation_json(struct scene *scene, enum evaluation_style style)
{
    struct evaluation evaluation = evaluate(scene);
    evaluation_json_write(begin_json(scene, &(struct json_writer){0}), NULL, &evaluation, style);
    return checked_json(scene);
}

static const char *interdiction_json(struct scene *scene, struct interdiction interdiction)
{
    interdiction_json_write(begin_json(scene, &(struct json_writer){0}), NULL, &interdiction);
    return checked_json(scene);
}

/* "018@1 901@1: The summary." */
static struct text explain(struct scene *scene)
{
    struct evaluation evaluation = evaluate(scene);
    struct explanation explanation = explanation_of(&evaluation, &scene->arena);
    scene->json.size = 0;
    for (size_t i = 0; i < explanation.cause_count; i++)
        buffer_format(&scene->json, "%s%.*s", i ? " " : "",
                      TEXT_ARG(explanation.causes[i].rule->id));
    buffer_add(&scene->json, TEXT(": "));
    buffer_add(&scene->json, explanation_summary(&evaluation, &explanation, &scene->arena));
    return buffer_text(&scene->json);
}

TEST(evaluation, decides_by_the_gravest_typology_that_is_no_shadow)
{
    struct scene *scene = scene_interdicted();
    ck_assert_int_eq(evaluate(scene).decision, DECISION_BLOCK);
    scene->typologies[DRAIN].is_shadow = true;
    ck_assert_int_eq(evaluate(scene).decision, DECISION_ALERT);
    scene->typologies[BURST].is_shadow = true;
    ck_assert_int_eq(evaluate(scene).decision, DECISION_PASS);
    assert_contains(evaluation_json(scene, EVALUATION_WITH_REASONS), "\"interdictions\":[]");
    scene->results.blocked = true;
    ck_assert_int_eq(evaluate(scene).decision, DECISION_BLOCK);
    scene_free(scene);
}

TEST(evaluation, takes_reason_and_limits_from_the_band_that_holds_the_value)
{
    struct scene *scene = scene_new();
    struct evaluated_rule rule = evaluate(scene).rules[COUNT_RULE];
    assert_text(rule.reason, "Too many");
    ck_assert(rule.lower == 5 && isnan(rule.upper));
    scene->found[COUNT_RULE].value = 0;
    rule = evaluate(scene).rules[COUNT_RULE];
    assert_text(rule.reason, "Too few");
    ck_assert(isnan(rule.lower) && rule.upper == 1);
    assert_text(evaluate(scene).rules[SIZE_RULE].reason, "Far larger");
    scene_free(scene);
}

TEST(evaluation, gives_no_limits_that_are_in_other_units_than_the_value)
{
    struct scene *scene = scene_new();
    scene->rules[SIZE_RULE].name = TEXT("048");
    ck_assert(isnan(evaluate(scene).rules[SIZE_RULE].lower));
    scene_free(scene);
}

TEST(evaluation, cuts_an_interdiction_down_and_gives_it_a_stable_id)
{
    struct scene *scene = scene_interdicted();
    struct interdiction first = interdiction_by_typology(&scene->judgement, BURST, &scene->arena);
    ck_assert_uint_eq(first.grounds.rule_count, 1);
    struct interdiction drain = interdiction_by_typology(&scene->judgement, DRAIN, &scene->arena);
    assert_text(drain.grounds.rules[drain.grounds.typologies[0].terms[0].rule].id, "EFRuP@1");
    ck_assert(!id_equal(first.id, drain.id));

    scene->judgement.decided_ms++;
    ck_assert(
        id_equal(first.id, interdiction_by_typology(&scene->judgement, BURST, &scene->arena).id));
    scene->payment.id.low++;
    ck_assert(
        !id_equal(first.id, interdiction_by_typology(&scene->judgement, BURST, &scene->arena).id));
    scene_free(scene);
}

TEST(evaluation, is_written_in_tazamas_shape)
{
    struct scene *scene = scene_interdicted();
    scene->results.caveats.partial_history = true;
    const char *json = evaluation_json(scene, EVALUATION_WITH_REASONS);
    assert_contains(json, "{\"transactionID\":\"m2\",\"position\":0,\"tenantId\":\"north\","
                          "\"decision\":\"BLOCK\",\"interdictions\":[\"drain\"],"
                          "\"caveats\":[\"partial-history\"]");
    assert_contains(json, "\"status\":\"ALRT\"");
    assert_contains(json, "\"metaData\":{\"prcgTmDP\":1,\"prcgTmED\":1}");
    assert_contains(json, "\"workflow\":{\"alertThreshold\":200}");
    assert_contains(json,
                    "\"indpdntVarbl\":7,\"reason\":\"Too many\",\"lowerLimit\":5,\"wght\":200");
    assert_contains(json, "\"subRuleRef\":\"none\",\"indpdntVarbl\":0,\"reason\":\"\",\"wght\":0");
    assert_contains(json, "\"dataCache\":{\"dbtrId\":\"A1EID\",\"dbtrAcctId\":\"111MSISDNb1\","
                          "\"creDtTm\":\"2026-01-05T10:00:00Z\","
                          "\"instdAmt\":{\"amt\":1234567.5,\"ccy\":\"USD\"},"
                          "\"intrBkSttlmAmt\":{\"amt\":1234567.5,\"ccy\":\"USD\"},"
                          "\"xchgRate\":6.12345e-05}");
    assert_contains(json, "\"txTp\":\"pacs.002\",\"typologies\":[{\"id\":\"t\",\"cfg\":\"burst\","
                          "\"tenantId\":\"north\",\"rules\":[{\"id\":\"901@1\",\"cfg\":\"1\"}]}");
    scene_free(scene);
}

TEST(evaluation, has_a_reason_only_beside_an_error_in_tazamas_report)
{
    struct scene *scene = scene_new();
    scene->found[SIZE_RULE] = (struct rule_result){.outcome = OUTCOME_ERROR, .reason = TEXT("Why")};
    const char *json = evaluation_json(scene, EVALUATION_AS_TAZAMA_REPORT);
    assert_contains(json, "\"reason\":\"Why\"");
    ck_assert_ptr_null(strstr(json, "Too many"));
    scene_free(scene);
}

TEST(evaluation, writes_the_two_kinds_of_interdiction_so_that_they_can_be_told_apart)
{
    struct scene *scene = scene_interdicted();
    const char *json =
        interdiction_json(scene, interdiction_by_typology(&scene->judgement, DRAIN, &scene->arena));
    assert_contains(json, "\"typologyResult\":{\"id\":\"t\",\"cfg\":\"drain\",\"result\":500");
    ck_assert(!strstr(json, "\"ruleResult\":") && !strstr(json, "\"report\":"));

    scene->found[FLOW_RULE].outcome = FLOW_BLOCK;
    json = interdiction_json(scene,
                             interdiction_by_block(&scene->judgement, FLOW_RULE, &scene->arena));
    assert_contains(json,
                    "\"ruleResult\":{\"id\":\"EFRuP@1\",\"cfg\":\"none\",\"subRuleRef\":\"block\"");
    assert_contains(json, "\"DataCache\":{");
    ck_assert_ptr_null(strstr(json, "typologyResult"));
    scene_free(scene);
}

TEST(explanation, leads_with_the_heaviest_rule_of_the_gravest_typology)
{
    struct scene *scene = scene_interdicted();
    assert_text(explain(scene), "018@1 901@1: Typology drain scored 500, which reaches its "
                                "interdiction threshold of 500.");
    scene->typologies[DRAIN].is_shadow = true;
    assert_text(explain(scene),
                "901@1: Typology burst scored 200, which reaches its alert threshold of 200.");
    scene->scores[BURST] = (struct typology_result){.score = 199};
    assert_text(explain(scene), ": No typology that counts reached a threshold.");
    scene_free(scene);
}

TEST(explanation, blames_an_operators_block_and_not_the_rules_below_their_thresholds)
{
    struct scene *scene = scene_new();
    scene->found[FLOW_RULE].outcome = FLOW_BLOCK;
    scene->scores[DRAIN] = (struct typology_result){299, .review = true};
    assert_text(explain(scene),
                "EFRuP@1: An operator's block is in force, but interdiction was suppressed.");
    scene->results.blocked = true;
    assert_text(explain(scene), "EFRuP@1: An operator's block is in force.");
    scene_free(scene);
}

TEST(explanation, names_an_override_only_where_it_mattered)
{
    struct scene *scene = scene_new();
    scene->found[FLOW_RULE].outcome = FLOW_OVERRIDE;
    scene->scores[BURST] = (struct typology_result){900, .review = true};
    assert_text(explain(scene),
                "901@1: Typology burst scored 900, which reaches its alert threshold of 200.");
    scene->scores[DRAIN] = (struct typology_result){500, .review = true, .overridden = true};
    assert_text(explain(scene),
                "018@1 901@1 EFRuP@1: Typology drain scored 500, which reaches its interdiction "
                "threshold of 500, but an operator's override let the payment through.");
    scene_free(scene);
}

TEST(explanation, is_written_as_json)
{
    struct scene *scene = scene_interdicted();
    struct evaluation evaluation = evaluate(scene);
    explanation_json_write(begin_json(scene, &(struct json_writer){0}), NULL, &evaluation);
    const char *json = checked_json(scene);
    assert_contains(json, "\"causes\":[{\"id\":\"018@1\"");
    assert_contains(json, "\"wght\":300,\"typology\":\"drain\"}");
    assert_contains(json, "\"typologies\":[{\"id\":\"t\",\"cfg\":\"drain\"");
    assert_contains(json, "\"amount\":\"1234567.5\",\"currency\":\"USD\"");
    scene_free(scene);
}

TEST(explanation, is_printed_for_people)
{
    struct scene *scene = scene_interdicted();
    scene->results.caveats.incomplete = true;
    struct evaluation evaluation = evaluate(scene);
    char page[4096] = "";
    FILE *out = fmemopen(page, sizeof page, "w");
    explanation_print(&evaluation, out);
    fclose(out);
    ck_assert(text_starts_with(text_of(page), TEXT("BLOCK  m2\n       Typology drain scored 500")));
    assert_contains(page, "Incomplete: some rules never answered");
    assert_contains(page, "   300  018@1  1    .02      12.346  ≥ 5\n        Far larger\n");
    assert_contains(page, "   500  drain          300       500  interdicts\n");
    assert_contains(page, "1,234,567.50 USD");
    assert_contains(page, "Ayu\\x1b[2J, account 111, bank b1");
    assert_contains(page, "map-7");
    scene_free(scene);
}

TEST(verdict_text, groups_amounts_exactly)
{
    struct arena arena = {0};
    assert_text(verdict_money(&(struct money){{-123456, 0}, TEXT("IDR")}, &arena), "-123,456 IDR");
    assert_text(verdict_money(&(struct money){{1, 5}, TEXT("XAU")}, &arena), "0.00001 XAU");
    assert_text(verdict_money(&(struct money){{999999999999999999, 0}, TEXT("IDR")}, &arena),
                "999,999,999,999,999,999 IDR");
    arena_fini(&arena);
}
