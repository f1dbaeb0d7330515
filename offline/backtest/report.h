/* What a backtest found, and its forms as JSON and as a page. */
#pragma once

#include "common/base/buffer.h"
#include "offline/backtest/comparison.h"
#include "offline/backtest/scorecard.h"
#include "offline/shortfalls.h"

/* Zeroed, it is empty. */
struct report {
    struct text source;
    ARRAY(struct text) caveats; /* what a reader must know to trust the figures; no user's text */
    int64_t messages;
    int64_t warming_messages;
    int64_t refused;

    size_t configuration_count;
    const char *const *names; /* of the configurations */
    struct scorecard scorecards[CONFIGURATIONS_MAX];
    struct shortfall_list shortfalls[CONFIGURATIONS_MAX];
    struct comparison comparison;
    struct labels *labels; /* NULL without */
    struct arena arena;
};

void report_add(struct report *report, size_t configuration, const struct evaluation *evaluation);
void report_fini(struct report *report);

/* Each lists at most `changes_max` of the payments whose verdict changes. */
void report_write_json(const struct report *report, int64_t changes_max, struct buffer *out);
void report_write_page(const struct report *report, int64_t changes_max, struct buffer *out);
