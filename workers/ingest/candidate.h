/* A transaction on its way in: read from ingress just now, or a status that has been waiting. */
#pragma once

#include "common/model/payment/refusal.h"
#include "common/runtime/stage.h"
#include "common/runtime/store.h"

struct candidate {
    /* Its ID, message, origin and trace; if it waited, its arrival and document too. */
    struct payment payment;
    struct join_keys keys;
    const struct record *record; /* NULL if it waited */
    int64_t ingress_ms;
    int64_t patient_ms; /* see watermarks.h */
    bool is_final;      /* a status that concludes its payment; set only where a join is tied */
    bool must_wait;
    enum refusal refusal; /* a conflict, an unmatched status, or a return that fits no amount */
};

struct candidates {
    struct candidate *items; /* those of one partition in order; those of one record together */
    size_t count;
};

/* Makes a dead letter of each one that has a refusal. */
MUST_USE bool candidates_send_refused(struct candidates candidates, struct stage_context *context,
                                      struct error *error);
