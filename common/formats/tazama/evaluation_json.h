/* Evaluations and interdictions in Tazama's JSON shapes, with Doria's members added. */
#pragma once

#include "common/base/json_writer.h"
#include "common/model/verdict/evaluation.h"

enum evaluation_style {
    EVALUATION_WITH_REASONS,
    EVALUATION_AS_TAZAMA_REPORT, /* Tazama's report route has a reason only beside .err */
};

/* The stored evaluation, which is also a superset of Tazama's alert. */
void evaluation_json_write(struct json_writer *json, const char *name,
                           const struct evaluation *evaluation, enum evaluation_style style);
void interdiction_json_write(struct json_writer *json, const char *name,
                             const struct interdiction *interdiction);

/* Members that other documents share, written into an object that the caller has opened. */
void evaluation_json_put_verdict(struct json_writer *json, const struct evaluation *evaluation);
void evaluation_json_put_rule(struct json_writer *json, const struct evaluated_rule *rule,
                              enum evaluation_style style);
void evaluation_json_put_score(struct json_writer *json, const struct evaluated_typology *typology);
