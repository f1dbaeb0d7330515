/* The short forms that lists are made of. Members are named as in an explanation. */
#pragma once

#include "common/base/json_writer.h"
#include "common/verdict/evaluation.h"

void brief_put_payment(struct json_writer *json, const struct message *message);
void brief_put_evaluation(struct json_writer *json, const struct evaluation *evaluation);
