#include "common/base/json.h"
#include "common/formats/tazama/evaluation_json.h"
#include "common/formats/tazama/explanation_json.h"
#include "tests/unit/common/model/verdict/scene.h"
#include "tests/unit/unit.h"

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
    struct evaluation evaluation = scene_evaluate(scene);
    evaluation_json_write(begin_json(scene, &(struct json_writer){0}), NULL, &evaluation, style);
    return checked_json(scene);
}

static const char *interdiction_json(struct scene *scene, struct interdiction interdiction)
{
    interdiction_json_write(begin_json(scene, &(struct json_writer){0}), NULL, &interdiction);
    return checked_json(scene);
}

TEST(evaluation, decides_by_the_gravest_typology_that_is_no_shadow)
{
    struct scene *scene = scene_interdicted();
    ck_assert_int_eq(scene_evaluate(scene).decision, DECISION_BLOCK);
    scene->typologies[DRAIN].is_shadow = true;
    ck_assert_int_eq(scene_evaluate(scene).decision, DECISION_ALERT);
    scene->typologies[BURST].is_shadow = true;
    ck_assert_int_eq(scene_evaluate(scene).decision, DECISION_PASS);
    assert_contains(evaluation_json(scene, EVALUATION_WITH_REASONS), "\"interdictions\":[]");
    scene->results.blocked = true;
    ck_assert_int_eq(scene_evaluate(scene).decision, DECISION_BLOCK);
    scene_free(scene);
}

TEST(evaluation, is_written_in_tazamas_shape)
{
    struct scene *scene = scene_interdicted();
    caveats_add_if(&scene->results.caveats, CAVEAT_PARTIAL_HISTORY, true);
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

TEST(explanation, is_written_as_json)
{
    struct scene *scene = scene_interdicted();
    struct evaluation evaluation = scene_evaluate(scene);
    explanation_json_write(begin_json(scene, &(struct json_writer){0}), NULL, &evaluation);
    const char *json = checked_json(scene);
    assert_contains(json, "\"causes\":[{\"id\":\"018@1\"");
    assert_contains(json, "\"wght\":300,\"typology\":\"drain\"}");
    assert_contains(json, "\"typologies\":[{\"id\":\"t\",\"cfg\":\"drain\"");
    assert_contains(json, "\"amount\":\"1234567.5\",\"currency\":\"USD\"");
    scene_free(scene);
}
