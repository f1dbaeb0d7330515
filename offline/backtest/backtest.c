#include "offline/backtest/backtest.h"

#include "cli/files.h"
#include "cli/output/progress.h"
#include "cli/reach.h"
#include "cli/settings.h"
#include "common/adapters/postgres/condition_store.h"
#include "common/adapters/postgres/message_store.h"
#include "common/adapters/postgres/retention.h"
#include "common/base/timestamp.h"
#include "offline/pipeline.h"

const struct option trial_options[] = {
    {"from", OPTION_TEXT, "TIME", .help = "Stored history from this date or time, or 30d for ago"},
    {"until", OPTION_TEXT, "TIME", .help = "Stored history before this time"},
    {"conditions", OPTION_TEXT, "FILE",
     .help = "Blocks and overrides, in place of the stored ones"},
    {"tenant", OPTION_TEXT, "NAME",
     .help = "In files, every message's tenant; in stored history, the only one to read"},
    {0},
};

struct place {
    const char *file;
    int64_t line;
};

struct contender {
    struct trial *trial;
    struct pipeline *pipeline;
};

struct trial {
    const struct arguments *arguments;
    struct report *report;
    struct contender contenders[CONFIGURATIONS_MAX];
    struct condition_documents conditions;
    struct history_needs needs;
    struct text tenant;

    struct files *files;
    ARRAY(struct place) places; /* of each document, since a status can be refused much later */

    struct message_range range;
    int64_t earliest_transfer_ms;
    int64_t expected_messages;
    struct progress progress;
};

static void take_evaluation(void *context, const struct evaluation *evaluation)
{
    const struct contender *contender = context;
    struct trial *trial = contender->trial;
    report_add(trial->report, (size_t)(contender - trial->contenders), evaluation);
}

/* Every pipeline refuses the same, so the first speaks for all. */
static void take_refusal(void *context, const struct dead_letter *letter)
{
    const struct contender *contender = context;
    struct trial *trial = contender->trial;
    if (contender != trial->contenders)
        return;
    trial->report->refused++;
    if (trial->files) {
        const struct place *place = &trial->places.items[letter->origin.offset];
        files_refuse(trial->files, place->file, place->line, letter->reason);
    }
}

static bool start_contender(struct trial *trial, size_t index, struct error *error)
{
    struct contender *contender = &trial->contenders[index];
    contender->trial = trial;
    struct pipeline_listener listener = {
        .evaluation = take_evaluation, .dead_letter = take_refusal, .context = contender};
    struct bundles bundles;
    bool ok = bundles_load(&bundles, trial->report->names.items[index], error);
    ARRAY_EACH (bundle, &bundles.list) {
        ok = ok && reach_widen(&trial->needs, *bundle, error);
    }
    if (ok)
        contender->pipeline = pipeline_new(&bundles, &trial->conditions, &listener, error);
    bundles_fini(&bundles);
    return contender->pipeline != NULL;
}

static bool start_contenders(struct trial *trial, struct error *error)
{
    const char *path = arguments_text(trial->arguments, "conditions");
    bool ok = !path || condition_documents_load(&trial->conditions, path, error);
    for (size_t i = 0; ok && i < trial->report->names.count; i++)
        ok = start_contender(trial, i, error);
    return ok;
}

static bool run_over_files(struct trial *trial, struct error *error)
{
    struct report *report = trial->report;
    struct words paths = arguments_operands(trial->arguments);
    report->source = paths.count == 1 ? text_of(paths.items[0])
                                      : arena_format(&report->arena, "%s and %zu more",
                                                     paths.items[0], paths.count - 1);
    trial->files = files_open(trial->arguments, error);
    if (!trial->files)
        return false;
    bool ok = start_contenders(trial, error);
    for (struct input_item item; ok && files_next(trial->files, &item); report->messages++) {
        *ARRAY_PUSH(&trial->places) = (struct place){item.file, item.line};
        for (size_t i = 0; ok && i < report->names.count; i++)
            ok = pipeline_feed(trial->contenders[i].pipeline, item.document, trial->tenant, error);
    }
    for (size_t i = 0; ok && i < report->names.count; i++)
        ok = pipeline_finish(trial->contenders[i].pipeline, error);
    report->refused = (int64_t)files_refused(trial->files);
    return ok;
}

static bool survey_payment(void *context, const struct payment *payment, struct error *error)
{
    (void)error;
    struct trial *trial = context;
    const struct message *message = &payment->message;
    trial->earliest_transfer_ms =
        MIN(trial->earliest_transfer_ms, MIN(message->time_ms, message->transfer.time_ms));
    progress_update(&trial->progress, ++trial->expected_messages, -1);
    return true;
}

static bool feed_payment(void *context, const struct payment *payment, struct error *error)
{
    struct trial *trial = context;
    struct report *report = trial->report;
    bool is_judged = payment_history_ms(payment) >= trial->range.from_ms;
    ++*(is_judged ? &report->messages : &report->warming_messages);
    progress_update(&trial->progress, report->messages + report->warming_messages,
                    is_judged ? (double)report->messages / (double)trial->expected_messages : -1);
    bool ok = true;
    for (size_t i = 0; ok && i < report->names.count; i++)
        ok = pipeline_feed_payment(trial->contenders[i].pipeline, payment, is_judged, error);
    return ok;
}

/* A status's window is measured from its transfer, which can be long before the range. */
static bool find_warm_start(struct trial *trial, struct postgres *postgres, int64_t *start_ms,
                            struct error *error)
{
    trial->earliest_transfer_ms = trial->range.from_ms;
    trial->progress = progress_start("messages found");
    bool ok = message_store_visit(postgres, &trial->range, survey_payment, trial, error);
    progress_clear(&trial->progress);
    bool reads_all = trial->needs.holdings ||
                     trial->needs.window_ms >= trial->earliest_transfer_ms - TIMESTAMP_MIN_MS;
    *start_ms = reads_all ? TIMESTAMP_MIN_MS : trial->earliest_transfer_ms - trial->needs.window_ms;
    return ok;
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

static bool read_history(struct trial *trial, struct postgres *postgres, struct error *error)
{
    if (!arguments_has(trial->arguments, "conditions") &&
        condition_store_list(postgres, trial->tenant, &trial->conditions, error) != ANSWER_DONE)
        return false;
    struct message_range warmed = trial->range;
    if (!start_contenders(trial, error) ||
        !find_warm_start(trial, postgres, &warmed.from_ms, error) ||
        !note_pruning(trial->report, postgres, warmed.from_ms, error))
        return false;
    if (trial->expected_messages == 0)
        return true;
    trial->progress = progress_start("messages read");
    bool ok = message_store_visit(postgres, &warmed, feed_payment, trial, error);
    progress_clear(&trial->progress);
    return ok;
}

static bool run_over_history(struct trial *trial, struct error *error)
{
    trial->report->source = TEXT("stored history");
    struct message_range *range = &trial->range;
    *range = (struct message_range){TIMESTAMP_MIN_MS, TIMESTAMP_MAX_MS, trial->tenant};
    if (!arguments_time(trial->arguments, "from", &range->from_ms, error) ||
        !arguments_time(trial->arguments, "until", &range->until_ms, error))
        return false;
    if (range->from_ms >= range->until_ms)
        return FAIL(error, "--from must be before --until");
    struct postgres *postgres = settings_connect(trial->arguments, error);
    if (!postgres)
        return false;
    bool ok = postgres_begin(postgres, error) &&
              postgres_run_script(
                  postgres, "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY", error) &&
              read_history(trial, postgres, error);
    ok = postgres_end(postgres, ok, error);
    postgres_free(postgres);
    return ok;
}

bool trial_run(const struct arguments *arguments, struct report *report, struct error *error)
{
    bool has_files = arguments_operands(arguments).count > 0;
    if (has_files == (arguments_has(arguments, "from") || arguments_has(arguments, "until")))
        return FAIL(error, "backtest needs either files, or --from or --until for stored history");
    struct trial trial = {.arguments = arguments, .report = report};
    bool ok = arguments_tenant(arguments, &trial.tenant, error) &&
              (has_files ? run_over_files(&trial, error) : run_over_history(&trial, error));
    for (size_t i = 0; i < CONFIGURATIONS_MAX; i++)
        pipeline_free(trial.contenders[i].pipeline);
    condition_documents_fini(&trial.conditions);
    files_close(trial.files);
    ARRAY_FINI(&trial.places);
    return ok;
}
