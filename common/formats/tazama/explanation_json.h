/* An explanation as JSON, which names its members as Tazama's evaluation does. */
#pragma once

#include "common/base/json_writer.h"
#include "common/model/verdict/evaluation.h"

enum payment_detail {
    PAYMENT_IN_BRIEF, /* for lists: without purpose, description and region */
    PAYMENT_IN_FULL,
};

/* The member "payment". */
void explanation_json_put_payment(struct json_writer *json, const struct message *message,
                                  enum payment_detail detail);

/* The explanation and the facts beside it, as `doria explain --format json` prints them. */
void explanation_json_write(struct json_writer *json, const char *name,
                            const struct evaluation *evaluation);
