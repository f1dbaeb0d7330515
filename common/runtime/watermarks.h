/*
 * What is known of the progress of every ingress partition, or source, and so whether all that
 * reached ingress before a payment is in. One thread at a time.
 *
 * A payment is ready when every source is through its `ready_ms`: its ingress time plus the grace.
 * If it came in a bulk load, its producer may hold back earlier-dated messages for longer, so each
 * source must also have reached its date, or be through its `patient_ms`.
 *
 * A source that is behind is waited for. One that is silent is not, but silence counts only while
 * others report: when all are silent it is an outage, and everything waits.
 */
#pragma once

#include "common/formats/wire/records.h"

/* Of the history that a payment would be judged against now. */
enum completeness {
    COMPLETENESS_PENDING,
    COMPLETENESS_FULL,
    COMPLETENESS_PARTIAL, /* but for a silent source */
};

/* The least progress among the sources. */
struct lowest_watermark {
    int64_t through_ms; /* of those that are not silent */
    int64_t dated_ms;
    int64_t all_through_ms;
};

struct watermarks *watermarks_new(int64_t silence_ms);
void watermarks_free(struct watermarks *watermarks);

/* Watermarks for sources beyond the report's count, or behind what is known, change no progress. */
void watermarks_update(struct watermarks *watermarks, const struct progress_report *report,
                       int64_t now_ms);

/* Whether the watermark is ahead of what is known. */
bool watermarks_would_advance(const struct watermarks *watermarks,
                              const struct watermark *watermark);
struct lowest_watermark watermarks_lowest(const struct watermarks *watermarks);
enum completeness watermarks_completeness(const struct watermarks *watermarks,
                                          struct readiness readiness, int64_t dated_ms);
