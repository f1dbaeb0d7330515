/* Stored evaluations, read back whole, for people and the gateway. One thread at a time. */
#pragma once

#include "common/adapters/postgres/postgres.h"
#include "common/model/verdict/evaluation.h"

/* The evaluation is valid during the call. It has its original message, if that is small. */
typedef void evaluation_visitor(void *context, const struct evaluation *evaluation);

/* The evaluations of every transaction of the messages with this MsgId, in order. */
MUST_USE bool evaluation_store_find(struct postgres *postgres, struct text tenant,
                                    struct text message_id, evaluation_visitor *visit,
                                    void *context, struct error *error);

/* The same, with the place of the evaluation's ID in the order. */
typedef void loaded_visitor(void *context, size_t index, const struct evaluation *evaluation);

/* Evaluations of any tenant, visited in this order. An unknown ID is passed over. */
struct evaluation_order {
    const struct id *ids;
    size_t count;
    bool with_documents;
    loaded_visitor *visit;
    void *context;
};

/* Borrows the connection, and keeps the plans that it has compiled. */
struct evaluation_loader *evaluation_loader_new(struct postgres *postgres);
void evaluation_loader_free(struct evaluation_loader *loader);
MUST_USE bool evaluation_loader_load(struct evaluation_loader *loader,
                                     const struct evaluation_order *order, struct error *error);
