/*
 * The benchmark's payments: a full-size pacs.008 and its pacs.002, with random IDs, between
 * accounts drawn uniformly. Each is a function of the seed and its index, so any part of a run can
 * be made again. Dates rise by a millisecond per message, which leaves no ties. Untidy
 * payments are smaller, and have up to three messages.
 */
#pragma once

#include "common/base/buffer.h"
#include "common/traffic/untidy.h"

struct payment_plan {
    uint64_t seed;
    int64_t accounts;
    int64_t hot_percent; /* of the payments go to one account */
    bool is_untidy;
};

/* Zeroed, it is ready to be filled, again and again. */
struct made_payment {
    int64_t debtor;
    int64_t creditor;
    struct text end_to_end_id;
    struct buffer documents[UNTIDY_MESSAGES_MAX];
    size_t count;
    unsigned status_reports; /* a bit for each document that is a pacs.002 */
    bool needs_order;        /* its verdicts are certain only if one partition carries it */
    struct arena arena;
};

void payment_make(struct made_payment *made, const struct payment_plan *plan, int64_t index);
void payment_fini(struct made_payment *made);

struct message_place {
    int64_t index; /* of its payment */
    int document;
};

struct message_place message_place_of(const struct payment_plan *plan, int64_t time_ms);
