/* Stored evaluations, read back whole, for people and the gateway. One thread at a time. */
#pragma once

#include "common/store/postgres.h"
#include "common/verdict/evaluation.h"

/* The evaluation is valid during the call. It has its original message, if that is small. */
typedef void evaluation_visitor(void *context, const struct evaluation *evaluation);

/* The evaluations of every transaction of the messages with this MsgId, in order. */
MUST_USE bool evaluation_store_find(struct postgres *postgres, struct text tenant,
                                    struct text message_id, evaluation_visitor *visit,
                                    void *context, struct error *error);
