/* The parts of plan_new() that read rule and typology documents. Not for use outside it. */
#pragma once

#include "common/model/config/json_path.h"
#include "common/model/config/plan.h"

/* Fills in the description and the outcomes, or else the problem. */
void plan_rule_read(struct plan_rule *rule, const struct json_path *document, struct arena *arena);

/* Fills in what the map does not say. The terms must name their rules, and those be read. */
void plan_typology_read(struct plan_typology *typology, const struct route *route,
                        const struct json_path *document, struct arena *arena);

/* A string cut to PLAN_TEXT_BYTES_MAX; empty for anything else. */
static inline struct text plan_prose(const struct json *object, const char *name)
{
    return text_clip(json_text(json_member(object, name)), PLAN_TEXT_BYTES_MAX);
}

static inline struct text plan_name(const struct json_path *object, const char *name)
{
    struct json_path member = json_path_member(object, name);
    return json_path_name(&member, PLAN_TEXT_BYTES_MAX);
}
