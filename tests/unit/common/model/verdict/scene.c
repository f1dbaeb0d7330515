#include "tests/unit/common/model/verdict/scene.h"

#include <math.h>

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

struct scene *scene_new(void)
{
    struct scene *s = NEW(struct scene);
    *s = (struct scene){
        .bands = {{OUTCOME_BAND, TEXT(".02"), TEXT("Too few"), .lower.rounded = -INFINITY,
                   .upper.rounded = 1},
                  {OUTCOME_BAND, TEXT(".01"), TEXT("Usual"), .lower.rounded = 1,
                   .upper.rounded = 5},
                  {OUTCOME_BAND, TEXT(".02"), TEXT("Too many"), .lower.rounded = 5,
                   .upper.rounded = INFINITY}},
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

struct scene *scene_interdicted(void)
{
    struct scene *scene = scene_new();
    scene->scores[BURST] = (struct typology_result){200, .review = true};
    scene->scores[DRAIN] = (struct typology_result){500, .review = true, .interdicts = true};
    return scene;
}

void scene_free(struct scene *scene)
{
    arena_fini(&scene->arena);
    buffer_fini(&scene->json);
    free(scene);
}

struct evaluation scene_evaluate(struct scene *scene)
{
    return evaluation_of(&scene->judgement, &scene->arena);
}
