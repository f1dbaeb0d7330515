#include "offline/backtest/backtest.h"

#include "common/adapters/postgres/retention.h"
#include "common/base/timestamp.h"
#include "rules/engine/ruleset.h"

/* One configuration's part in the backtest. */
struct run {
    struct backtest *backtest;
    struct pipeline *pipeline;
};

struct backtest {
    struct report *report;
    struct backtest_listener listener;
    struct run runs[CONFIGURATIONS_MAX];
    size_t run_count;
    struct history_needs needs; /* of all the configurations */

    struct message_range judged;
    int64_t judged_count;
    int64_t earliest_transfer_ms;
    int64_t lookback_from_ms;
};

struct backtest *backtest_new(struct report *report, struct backtest_listener listener)
{
    struct backtest *backtest = NEW(struct backtest);
    backtest->report = report;
    backtest->listener = listener;
    return backtest;
}

void backtest_free(struct backtest *backtest)
{
    for (size_t i = 0; i < backtest->run_count; i++)
        pipeline_free(backtest->runs[i].pipeline);
    free(backtest);
}

static void take_evaluation(void *context, const struct evaluation *evaluation)
{
    const struct run *run = context;
    report_add(run->backtest->report, (size_t)(run - run->backtest->runs), evaluation);
}

/* Every pipeline refuses the same, so the first speaks for all. */
static void take_refusal(void *context, const struct dead_letter *letter)
{
    const struct run *run = context;
    struct backtest *backtest = run->backtest;
    if (run != backtest->runs)
        return;
    backtest->report->refused++;
    backtest->listener.dead_letter(backtest->listener.context, letter);
}

bool backtest_add_configuration(struct backtest *backtest, const struct bundles *bundles,
                                const struct condition_documents *conditions, struct error *error)
{
    ASSERT(backtest->run_count < backtest->report->configuration_count);
    ARRAY_EACH (bundle, &bundles->list) {
        if (!ruleset_add_bundle_needs(*bundle, &backtest->needs, error))
            return false;
    }
    struct run *run = &backtest->runs[backtest->run_count++];
    struct pipeline_listener listener = {
        .evaluation = take_evaluation, .dead_letter = take_refusal, .context = run};
    run->backtest = backtest;
    run->pipeline = pipeline_new(bundles, conditions, &listener, error);
    return run->pipeline != NULL;
}

void backtest_read_with(struct backtest *backtest, const struct reading_options *options,
                        struct skipped_kinds *skipped)
{
    for (size_t i = 0; i < backtest->run_count && backtest->runs[i].pipeline; i++)
        pipeline_read_with(backtest->runs[i].pipeline, options, skipped);
}

bool backtest_feed(struct backtest *backtest, struct text document, struct text tenant,
                   struct error *error)
{
    backtest->report->messages++;
    bool ok = true;
    for (size_t i = 0; ok && i < backtest->run_count; i++)
        ok = pipeline_feed(backtest->runs[i].pipeline, document, tenant, error);
    return ok;
}

static void note_shortfalls(struct backtest *backtest)
{
    struct report *report = backtest->report;
    for (size_t i = 0; i < backtest->run_count; i++)
        report->shortfalls[i] = pipeline_shortfalls(backtest->runs[i].pipeline, &report->arena);
}

bool backtest_finish(struct backtest *backtest, struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < backtest->run_count; i++)
        ok = pipeline_finish(backtest->runs[i].pipeline, error);
    note_shortfalls(backtest);
    return ok;
}

static bool scan_payment(void *context, const struct payment *payment, struct error *error)
{
    (void)error;
    struct backtest *backtest = context;
    backtest->earliest_transfer_ms =
        MIN(backtest->earliest_transfer_ms, payment_earliest_ms(payment));
    backtest->listener.progress(backtest->listener.context, ++backtest->judged_count, -1);
    return true;
}

static bool note_pruning(struct report *report, struct postgres *postgres, int64_t start_ms,
                         struct error *error)
{
    int64_t before_ms[PRUNABLES];
    if (!retention_read(postgres, before_ms, error))
        return false;
    char time[TIMESTAMP_STRING_SIZE];
    if (before_ms[PRUNABLE_HISTORY] != 0 && before_ms[PRUNABLE_HISTORY] > start_ms)
        *ARRAY_PUSH(&report->caveats) = arena_format(
            &report->arena,
            "History before %s has been pruned, and this backtest reaches further back: payments "
            "are missing, and counts and ages can be too low.",
            timestamp_format(before_ms[PRUNABLE_HISTORY], time).data);
    return true;
}

bool backtest_scan_history(struct backtest *backtest, struct postgres *postgres,
                           struct message_range range, struct error *error)
{
    /* A status's window is measured from its transfer, which can be long before the range. */
    backtest->judged = range;
    backtest->earliest_transfer_ms = range.from_ms;
    if (!message_store_visit(postgres, &range, scan_payment, backtest, error))
        return false;
    int64_t earliest_ms = backtest->earliest_transfer_ms, window_ms = backtest->needs.window_ms;
    bool reads_all = backtest->needs.party_accounts || window_ms >= earliest_ms - TIMESTAMP_MIN_MS;
    backtest->lookback_from_ms = reads_all ? TIMESTAMP_MIN_MS : earliest_ms - window_ms;
    return note_pruning(backtest->report, postgres, backtest->lookback_from_ms, error);
}

static bool feed_payment(void *context, const struct payment *payment, struct error *error)
{
    struct backtest *backtest = context;
    struct report *report = backtest->report;
    bool is_judged = payment_history_ms(payment) >= backtest->judged.from_ms;
    ++*(is_judged ? &report->messages : &report->warming_messages);
    backtest->listener.progress(
        backtest->listener.context, report->messages + report->warming_messages,
        is_judged ? (double)report->messages / (double)backtest->judged_count : -1);
    bool ok = true;
    for (size_t i = 0; ok && i < backtest->run_count; i++)
        ok = pipeline_feed_payment(backtest->runs[i].pipeline, payment, is_judged, error);
    return ok;
}

bool backtest_feed_history(struct backtest *backtest, struct postgres *postgres,
                           struct error *error)
{
    struct message_range range = backtest->judged;
    range.from_ms = backtest->lookback_from_ms;
    bool ok = backtest->judged_count == 0 ||
              message_store_visit(postgres, &range, feed_payment, backtest, error);
    note_shortfalls(backtest);
    return ok;
}
