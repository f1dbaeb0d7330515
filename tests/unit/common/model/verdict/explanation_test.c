#include "common/model/verdict/explanation.h"
#include "tests/unit/common/model/verdict/scene.h"
#include "tests/unit/unit.h"

/* "018@1 901@1: The summary." */
static struct text explain(struct scene *scene)
{
    struct evaluation evaluation = scene_evaluate(scene);
    struct explanation explanation = explanation_of(&evaluation, &scene->arena);
    scene->json.size = 0;
    for (size_t i = 0; i < explanation.cause_count; i++)
        buffer_format(&scene->json, "%s%.*s", i ? " " : "",
                      TEXT_ARG(explanation.causes[i].rule->id));
    buffer_add(&scene->json, TEXT(": "));
    buffer_add(&scene->json, explanation_summary(&evaluation, &explanation, &scene->arena));
    return buffer_text(&scene->json);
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
