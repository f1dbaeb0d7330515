#include "cli/backtest_input.h"

#include "cli/configuration.h"
#include "cli/files.h"
#include "cli/output/progress.h"
#include "cli/reading.h"
#include "cli/settings.h"
#include "common/adapters/postgres/condition_store.h"
#include "common/base/timestamp.h"
#include "common/formats/message/reader.h"
#include "offline/backtest/backtest.h"

#include <inttypes.h>

const struct option backtest_input_options[] = {
    {"from", OPTION_TEXT, "TIME", .help = "Stored history from this date or time, or 30d for ago"},
    {"until", OPTION_TEXT, "TIME", .help = "Stored history before this time"},
    {"conditions", OPTION_TEXT, "FILE",
     .help = "Blocks and overrides, in place of the stored ones"},
    {"tenant", OPTION_TEXT, "NAME",
     .help = "In files, every message's tenant; in stored history, the only one to read"},
    {0},
};

struct backtest_input {
    const struct arguments *arguments;
    struct report *report;
    struct backtest *backtest;
    struct condition_documents conditions;
    struct text tenant;
    struct file_reading file_reading;
    struct files *files;      /* NULL over stored history */
    struct progress progress; /* through stored history */
    struct reader *reader;    /* of the rows that have labels */
    struct arena reading;
};

static void report_refusal(void *context, const struct dead_letter *letter)
{
    struct backtest_input *input = context;
    if (input->files)
        files_refuse_remembered(input->files, letter->origin.offset, letter->reason);
}

static void show_progress(void *context, int64_t messages, double fraction)
{
    struct backtest_input *input = context;
    progress_update(&input->progress, messages, fraction);
}

static bool add_configurations(struct backtest_input *input, struct error *error)
{
    const char *path = arguments_text(input->arguments, "conditions");
    bool ok = !path || condition_documents_load(&input->conditions, path, input->tenant, error);
    for (size_t i = 0; ok && i < input->report->configuration_count; i++) {
        struct bundles bundles;
        ok = bundles_load(&bundles, input->report->names[i], error) &&
             warn_of_unapplied_blocks(&bundles, input->report->names[i], &input->conditions,
                                      error) &&
             backtest_add_configuration(input->backtest, &bundles, &input->conditions, error);
        bundles_fini(&bundles);
    }
    return ok;
}

/* A row that the reader refuses is reported when it is fed. */
static bool add_label(struct backtest_input *input, const struct input_item *item,
                      struct error *error)
{
    if (item->label.size == 0)
        return true;
    arena_reset(&input->reading);
    const struct reading *row =
        reader_read(input->reader, item->document, input->tenant, &input->reading).items;
    return row->refusal != REFUSAL_NONE || row->message.kind == MESSAGE_STATUS ||
           labels_add(input->report->labels, &row->message, item->label, error) ||
           FAIL_IN(error, "%s:%" PRId64, item->file, item->line);
}

static bool run_over_files(struct backtest_input *input, struct error *error)
{
    struct report *report = input->report;
    struct words paths = arguments_operands(input->arguments);
    report->source = paths.count == 1 ? text_of(paths.items[0])
                                      : arena_format(&report->arena, "%s and %zu more",
                                                     paths.items[0], paths.count - 1);
    input->files = files_open(input->arguments, error);
    if (!input->files)
        return false;
    bool ok = file_reading_open(&input->file_reading, input->arguments, error) &&
              add_configurations(input, error);
    backtest_read_with(input->backtest, &input->file_reading.options, &input->file_reading.skipped);
    for (struct input_item item; ok && files_next(input->files, &item);) {
        files_remember(input->files, &item);
        ok = add_label(input, &item, error) &&
             backtest_feed(input->backtest, item.document, input->tenant, error);
    }
    ok = ok && files_check(input->files, error) && backtest_finish(input->backtest, error);
    report->refused = (int64_t)files_refused(input->files);
    return ok;
}

static bool read_history(struct backtest_input *input, struct postgres *postgres,
                         struct message_range range, struct error *error)
{
    if (!arguments_has(input->arguments, "conditions") &&
        condition_store_list(postgres, input->tenant, &input->conditions, error) != ANSWER_DONE)
        return false;
    if (!add_configurations(input, error))
        return false;
    input->progress = progress_start("messages found");
    bool ok = backtest_scan_history(input->backtest, postgres, range, error);
    progress_clear(&input->progress);
    input->progress = progress_start("messages read");
    ok = ok && backtest_feed_history(input->backtest, postgres, error);
    progress_clear(&input->progress);
    return ok;
}

static bool run_over_history(struct backtest_input *input, struct error *error)
{
    input->report->source = TEXT("stored history");
    struct message_range range = {TIMESTAMP_MIN_MS, TIMESTAMP_MAX_MS, input->tenant};
    if (!arguments_time(input->arguments, "from", &range.from_ms, error) ||
        !arguments_time(input->arguments, "until", &range.until_ms, error))
        return false;
    if (range.from_ms >= range.until_ms)
        return FAIL(error, "--from must be before --until");
    struct postgres *postgres = settings_connect(input->arguments, error);
    if (!postgres)
        return false;
    bool ok = postgres_begin(postgres, error) &&
              postgres_run_script(
                  postgres, "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY", error) &&
              read_history(input, postgres, range, error);
    ok = postgres_end(postgres, ok, error);
    postgres_free(postgres);
    return ok;
}

bool backtest_input_run(const struct arguments *arguments, struct report *report,
                        struct error *error)
{
    bool has_files = arguments_operands(arguments).count > 0;
    if (has_files == (arguments_has(arguments, "from") || arguments_has(arguments, "until")))
        return FAIL(error, "backtest needs either files, or --from or --until for stored history");
    struct backtest_input input = {
        .arguments = arguments, .report = report, .reader = reader_new()};
    input.backtest =
        backtest_new(report, (struct backtest_listener){report_refusal, show_progress, &input});
    bool ok = arguments_tenant(arguments, &input.tenant, error) &&
              (has_files ? run_over_files(&input, error) : run_over_history(&input, error));
    backtest_free(input.backtest);
    condition_documents_fini(&input.conditions);
    files_close(input.files);
    reader_free(input.reader);
    arena_fini(&input.reading);
    file_reading_close(&input.file_reading);
    return ok;
}
