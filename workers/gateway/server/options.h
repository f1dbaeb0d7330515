/* What a gateway is started with. */
#pragma once

#include "common/adapters/http/health.h"
#include "common/adapters/postgres/postgres.h"
#include "common/formats/message/reader.h"
#include "common/runtime/log.h"
#include "common/runtime/metrics.h"

/* All borrowed. */
struct gateway_options {
    const char *listen;
    const char *certificate; /* both PEM, or NULL for plain HTTP */
    const char *private_key;
    const struct token_key *token_key; /* NULL for no authentication */
    /* Names for the Host header besides localhost and addresses, between commas; NULL for any. */
    const char *hosts;
    unsigned connections_max;
    size_t body_bytes_max;
    int64_t report_wait_ms;
    bool allows_simulations;
    struct reading_options reading;

    struct log *log;
    struct postgres_options database; /* an outage is waited out only at the start */
    const struct logger *logger;
    struct health *health;
    struct metrics *metrics;
    const atomic_bool *stop;
};
