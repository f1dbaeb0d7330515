/* The short form of an evaluation, for lists. Members are named as in an explanation. */
#pragma once

#include "common/base/json_writer.h"
#include "common/model/verdict/evaluation.h"

void brief_put_evaluation(struct json_writer *json, const struct evaluation *evaluation);
