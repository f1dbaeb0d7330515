/* Streams stored messages, joined as ingest left them. */
#pragma once

#include "common/adapters/postgres/postgres.h"
#include "common/model/payment/payment.h"

/* The payment is valid during the call. After a failure nothing more is visited. */
typedef bool payment_visitor(void *context, const struct payment *payment, struct error *error);

struct message_range {
    int64_t from_ms;    /* by payment_history_ms() */
    int64_t until_ms;   /* not included */
    struct text tenant; /* empty for all */
};

/* In order of that time, then of arrival. */
MUST_USE bool message_store_visit(struct postgres *postgres, const struct message_range *range,
                                  payment_visitor *visit, void *context, struct error *error);

/* The statuses that wait for their transfers, in no order. */
MUST_USE bool message_store_visit_waiting(struct postgres *postgres, payment_visitor *visit,
                                          void *context, struct error *error);
