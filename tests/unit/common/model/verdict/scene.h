/* A small verdict to test with. */
#pragma once

#include "common/base/buffer.h"
#include "common/model/verdict/evaluation.h"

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

struct scene *scene_new(void);
/* The same, with an alert by BURST and an interdiction by DRAIN. */
struct scene *scene_interdicted(void);
void scene_free(struct scene *scene);

struct evaluation scene_evaluate(struct scene *scene);
