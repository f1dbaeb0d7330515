#include "cli/commands/commands.h"
#include "cli/configuration.h"
#include "cli/files.h"
#include "cli/output/shortfall_printer.h"
#include "cli/output/verdict_printer.h"
#include "cli/reading.h"
#include "cli/settings.h"
#include "offline/pipeline.h"

static const struct option replay_options[] = {
    {"config", OPTION_TEXT, "DIR", .help = "The configuration folder (required)"},
    {"conditions", OPTION_TEXT, "FILE", .help = "Blocks and overrides for EFRuP"},
    {"tenant", OPTION_TEXT, "NAME", .help = "Every message's tenant, whatever its TenantId"},
    {0},
};

struct replay {
    struct files *files;
    struct file_reading reading;
    struct verdict_printer *printer;
};

static void print_evaluation(void *context, const struct evaluation *evaluation)
{
    struct replay *replay = context;
    files_clear_progress(replay->files);
    verdict_printer_evaluation(replay->printer, evaluation);
}

static void print_line(void *context, struct text line)
{
    files_clear_progress(((struct replay *)context)->files);
    fwrite(line.data, 1, line.size, stdout);
    putchar('\n');
}

static void report_refusal(void *context, const struct dead_letter *letter)
{
    struct replay *replay = context;
    files_refuse_remembered(replay->files, letter->origin.offset, letter->reason);
}

static bool feed_files(struct replay *replay, struct pipeline *pipeline, struct text tenant,
                       struct error *error)
{
    struct input_item item;
    pipeline_read_with(pipeline, &replay->reading.options, &replay->reading.skipped);
    while (!ferror(stdout) && files_next(replay->files, &item)) {
        files_remember(replay->files, &item);
        if (!pipeline_feed(pipeline, item.document, tenant, error))
            return false;
    }
    return files_check(replay->files, error) && pipeline_finish(pipeline, error);
}

static struct pipeline *open_pipeline(const struct arguments *arguments, struct replay *replay,
                                      struct text tenant, struct error *error)
{
    bool as_json = arguments_is(arguments, "format", "json");
    struct pipeline_listener listener = {
        .evaluation = as_json ? NULL : print_evaluation,
        .evaluation_json = as_json ? print_line : NULL,
        .dead_letter = report_refusal,
        .context = replay,
    };
    const char *conditions_path = arguments_text(arguments, "conditions");
    struct bundles bundles = {0};
    struct condition_documents conditions = {0};
    struct pipeline *pipeline = NULL;
    if (file_reading_open(&replay->reading, arguments, error) &&
        bundles_load(&bundles, arguments_text(arguments, "config"), error) &&
        (!conditions_path ||
         condition_documents_load(&conditions, conditions_path, tenant, error)) &&
        warn_of_unapplied_blocks(&bundles, arguments_text(arguments, "config"), &conditions, error))
        pipeline = pipeline_new(&bundles, &conditions, &listener, error);
    condition_documents_fini(&conditions);
    bundles_fini(&bundles);
    return pipeline;
}

static void print_shortfalls(struct replay *replay, const struct pipeline *pipeline)
{
    files_clear_progress(replay->files);
    /* Where the output was cut short, so was the input, and the counts would mislead. */
    if (fflush(stdout) != 0 || ferror(stdout))
        return;
    struct arena arena = {0};
    shortfall_print(stderr, TEXT("note"), pipeline_shortfalls(pipeline, &arena));
    arena_fini(&arena);
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct text tenant;
    if (!arguments_has(arguments, "config")) {
        error_set(error, "replay needs --config DIR");
        return EXIT_CANNOT_RUN;
    }
    struct replay replay = {0};
    if (!arguments_tenant(arguments, &tenant, error) ||
        !(replay.files = files_open(arguments, error)))
        return EXIT_CANNOT_RUN;

    enum exit_status status = EXIT_CANNOT_RUN;
    struct pipeline *pipeline = open_pipeline(arguments, &replay, tenant, error);
    if (pipeline) {
        replay.printer = verdict_printer_new(arguments_is(arguments, "format", "json"));
        if (feed_files(&replay, pipeline, tenant, error))
            status = files_refused(replay.files) > 0 ? EXIT_REJECTED : EXIT_DONE;
        verdict_printer_free(replay.printer);
        if (status != EXIT_CANNOT_RUN)
            print_shortfalls(&replay, pipeline);
    }
    pipeline_free(pipeline);
    files_close(replay.files);
    file_reading_close(&replay.reading);
    return status;
}

const struct command replay_command = {
    .name = "replay",
    .operands = "FILE...",
    .operands_min = 1,
    .operands_max = OPERANDS_UNLIMITED,
    .summary = "Judge the payments in files, with no broker or database",
    .description = "Runs the whole pipeline in this process and prints each verdict. Every message "
                   "is judged against\n"
                   "those before it. FILE may be a folder, or - for standard input. What cannot be "
                   "read is reported\n"
                   "by file and line, and the rest goes on.\n\n"
                   "  doria simulate velocity | doria replay --config rules/packs/starter -",
    .options = OPTION_TABLES(replay_options, format_options, file_options, reading_settings),
    .run = run,
};
