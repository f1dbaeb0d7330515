/* What a process counts, for Prometheus. Safe from any thread. NULL metrics count nothing. */
#pragma once

#include "common/base/buffer.h"

/* Constant, name, type, up to two labels, and help. */
#define METRICS(X)                                                                                 \
    X(RECORDS, "records_total", COUNTER, "role", NULL, "Records read from the role's input topic") \
    X(LAG, "lag_records", GAUGE, "role", NULL,                                                     \
      "Records not yet read from this worker's partitions")                                        \
    X(PARTITIONS, "assigned_partitions", GAUGE, "role", NULL, "Partitions that this worker owns")  \
    X(RECOVERIES, "recoveries_total", COUNTER, "role", NULL,                                       \
      "Times the worker dropped its state after a fault and read again")                           \
    X(MESSAGES, "messages_total", COUNTER, "type", "result",                                       \
      "Transactions at ingest: routed, history, resend or waiting")                                \
    X(UNLISTED_STATUSES, "unlisted_statuses_total", COUNTER, NULL, NULL,                           \
      "Positive or unknown statuses that the map does not count as successes")                     \
    X(GUESSED_JOINS, "guessed_joins_total", COUNTER, NULL, NULL,                                   \
      "Statuses and returns whose references did not settle their transfer")                       \
    X(SKIPPED, "skipped_messages_total", COUNTER, "kind", NULL,                                    \
      "Messages of the kinds that --ignore-kinds lists")                                           \
    X(DEAD_LETTERS, "dead_letters_total", COUNTER, "role", "reason", "Dead letters written")       \
    X(CACHE_LOOKUPS, "cache_lookups_total", COUNTER, "result", NULL,                               \
      "Account histories found in the cache (hit) or loaded (miss)")                               \
    X(CACHE_BYTES, "cache_bytes", GAUGE, NULL, NULL, "Size of the history cache")                  \
    X(PENDING_REQUESTS, "pending_requests", GAUGE, NULL, NULL,                                     \
      "Rule requests that wait for earlier messages")                                              \
    X(OPEN_PARTIALS, "open_partials", GAUGE, NULL, NULL, "Payments with one side's results in")    \
    X(INTERDICTIONS, "interdictions_total", COUNTER, "source", NULL,                               \
      "Interdictions sent, repeats included")                                                      \
    X(EVALUATIONS, "evaluations_total", COUNTER, "decision", NULL, "Evaluations published")        \
    X(FLAGGED, "flagged_evaluations_total", COUNTER, "flag", NULL,                                 \
      "Evaluations that are incomplete or rest on partial_history")                                \
    X(CAVEATS, "caveats_total", COUNTER, "caveat", NULL, "Evaluations with each caveat")           \
    X(RULE_OUTCOMES, "rule_outcomes_total", COUNTER, "rule", "outcome", "Rule results")            \
    X(TYPOLOGY_DECISIONS, "typology_decisions_total", COUNTER, "typology", "decision",             \
      "Typology results: PASS, ALERT, BLOCK, or SHADOW where a shadow would have alerted")         \
    X(TYPOLOGY_ERRORS, "typology_errors_total", COUNTER, "typology", NULL,                         \
      "Scores in which a term or a quotient counted as 0")                                         \
    X(LATENCY, "latency_seconds", HISTOGRAM, "until", NULL,                                        \
      "From ingress until the interdiction or the evaluation is sent")                             \
    X(HTTP_RESPONSES, "http_responses_total", COUNTER, "route", "status", "The gateway's answers") \
    X(DELIVERIES, "webhook_deliveries_total", COUNTER, "topic", "result",                          \
      "The relay's attempts: delivered, retried or refused")

enum metric {
#define X(constant, ...) METRIC_##constant,
    METRICS(X)
#undef X
};

enum {
    METRIC_SERIES_MAX = 20000 /* further combinations of labels are not counted */
};

struct metric_series {
    enum metric metric;
    struct text labels[2];
};

/* `SERIES(METRIC_EVALUATIONS, TEXT("PASS"))`, or `SERIES(METRIC_CACHE_BYTES, {0})` */
#define SERIES(metric, ...) (&(struct metric_series){metric, {__VA_ARGS__}})

struct metrics *metrics_new(void);
void metrics_free(struct metrics *metrics);

void metrics_add(struct metrics *metrics, const struct metric_series *counter, int64_t amount);
void metrics_set(struct metrics *metrics, const struct metric_series *gauge, int64_t value);
void metrics_observe(struct metrics *metrics, const struct metric_series *histogram,
                     int64_t duration_ms);

/* In Prometheus's text format. */
void metrics_render(struct metrics *metrics, struct buffer *out);
