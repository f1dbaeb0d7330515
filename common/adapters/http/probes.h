/*
 * /healthz, /readyz and /metrics, served on a thread of their own so that they answer while the
 * roles wait out an outage.
 */
#pragma once

#include "common/adapters/http/health.h"
#include "common/runtime/metrics.h"

/* What one process shows. All borrowed, for as long as the probes live. */
struct probed {
    const struct health *const *roles;
    size_t role_count;
    struct metrics *metrics;
    const atomic_bool *stop;
};

/* NULL if they cannot listen. */
struct probes *probes_new(const char *listen, const struct probed *probed, struct error *error);
const char *probes_address(const struct probes *probes);
void probes_free(struct probes *probes);

/* Why a role needs a restart, or NULL. An outage is no reason, as a restart would not end it. */
const char *probes_why_dead(const struct health *health, int64_t steady_ms);
/* Why a role is not doing its work, or NULL. */
const char *probes_why_unready(const struct health *health, int64_t steady_ms);
