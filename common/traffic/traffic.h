/*
 * Made-up payments in time order, in constant memory. Each is a pacs.008 and then its pacs.002,
 * unless the traffic is untidy. The same options give the same messages on every platform. Options
 * that differ in anything give other message IDs and other accounts, so runs can share a history.
 * One thread at a time.
 */
#pragma once

#include "common/traffic/scenarios.h"

enum {
    TRAFFIC_COUNT_MAX = 999999999, /* so that an ID has at most ISO 20022's 35 characters */
    TRAFFIC_ACCOUNTS_MIN = 2,
    TRAFFIC_ACCOUNTS_MAX = 10000000,
};

struct traffic_options {
    const struct scenario *scenario;
    uint64_t seed;
    int64_t count;      /* of payments; 0 for the scenario's usual count */
    int64_t accounts;   /* of ordinary traffic; 0 for one to every ten payments */
    int64_t start_ms;   /* the time of the first payment */
    struct text tenant; /* empty for messages that name none */
    bool is_untidy; /* as in untidy.h, and a payment's later messages may follow other payments */
};

/* The numbers must be within the limits above. Borrows the tenant. */
struct traffic *traffic_new(const struct traffic_options *options);
void traffic_free(struct traffic *traffic);

/* Of payments: in all, and so far. */
int64_t traffic_count(const struct traffic *traffic);
int64_t traffic_started(const struct traffic *traffic);

/*
 * Valid until the next call; a tidy status holds its whole transfer. NULL at the end, which comes
 * early only if the calendar runs out.
 */
const struct message *traffic_next(struct traffic *traffic);
