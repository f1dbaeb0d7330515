#include "tests/unit/common/model/verdict/scene.h"
#include "tests/unit/unit.h"

#include <math.h>

TEST(evaluation, takes_reason_and_limits_from_the_band_that_holds_the_value)
{
    struct scene *scene = scene_new();
    struct evaluated_rule rule = scene_evaluate(scene).rules[COUNT_RULE];
    assert_text(rule.reason, "Too many");
    ck_assert(rule.lower == 5 && isnan(rule.upper));
    scene->found[COUNT_RULE].value = 0;
    rule = scene_evaluate(scene).rules[COUNT_RULE];
    assert_text(rule.reason, "Too few");
    ck_assert(isnan(rule.lower) && rule.upper == 1);
    assert_text(scene_evaluate(scene).rules[SIZE_RULE].reason, "Far larger");
    scene_free(scene);
}

TEST(evaluation, gives_no_limits_that_are_in_other_units_than_the_value)
{
    struct scene *scene = scene_new();
    scene->rules[SIZE_RULE].name = TEXT("048");
    ck_assert(isnan(scene_evaluate(scene).rules[SIZE_RULE].lower));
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
