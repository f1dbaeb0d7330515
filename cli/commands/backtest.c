#include "cli/backtest_input.h"
#include "cli/commands/commands.h"
#include "cli/files.h"
#include "cli/output/backtest_printer.h"
#include "cli/output/terminal.h"
#include "cli/settings.h"

#include <errno.h>
#include <inttypes.h>

enum {
    TABLE_CHANGES = 20,
    PAGE_CHANGES = 1000,
};

static const struct option backtest_options[] = {
    {"config", OPTION_LIST, "DIR", .help = "A configuration folder; twice to compare (required)"},
    {"html", OPTION_TEXT, "FILE", .help = "Also write the report as one page with plots"},
    {"changes", OPTION_INTEGER, "N",
     .help = "Changed verdicts to list; by default 20 in tables, 1000 in HTML and all in JSON"},
    {0},
};

static const struct option label_options[] = {
    {"labels", OPTION_TEXT, "FILE",
     .help = "CSV with the columns label and one of endToEndId, msgId and account"},
    {"label-column", OPTION_LIST, "FIELD=TITLE",
     .help = "The column that holds one of those, such as label=isFraud"},
    {"label-side", OPTION_CHOICE, "both|debtor|creditor", "both",
     .help = "Which accounts a flagged payment flags"},
    {"unlisted", OPTION_CHOICE, "genuine|ignored",
     .help = "What has no label; by default ignored, unless the file lists only fraud"},
    {0},
};

static enum unlisted unlisted_of(const struct arguments *arguments)
{
    if (!arguments_has(arguments, "unlisted"))
        return UNLISTED_BY_CONTENT;
    return arguments_is(arguments, "unlisted", "genuine") ? UNLISTED_GENUINE : UNLISTED_IGNORED;
}

static struct labels *read_label_file(const struct arguments *arguments, struct error *error)
{
    struct words columns = arguments_list(arguments, "label-column");
    struct label_file file = {
        .path = arguments_text(arguments, "labels"),
        .encoding = arguments_text(arguments, "encoding"),
        .columns = {columns.items, columns.count},
        .flags_side[SIDE_DEBTOR] = !arguments_is(arguments, "label-side", "creditor"),
        .flags_side[SIDE_CREDITOR] = !arguments_is(arguments, "label-side", "debtor"),
        .unlisted = unlisted_of(arguments),
    };
    return labels_new(&file, error);
}

static bool open_labels(const struct arguments *arguments, struct labels **labels,
                        struct error *error)
{
    bool are_in_rows = file_options_give_labels(arguments);
    if (arguments_has(arguments, "labels"))
        return are_in_rows ? FAIL(error, "give either --labels or --column label=TITLE")
                           : (*labels = read_label_file(arguments, error)) != NULL;
    if (are_in_rows)
        *labels = labels_new_by_row(unlisted_of(arguments));
    return true;
}

static int64_t changes_or(const struct arguments *arguments, int64_t fallback)
{
    return arguments_has(arguments, "changes") ? arguments_number(arguments, "changes") : fallback;
}

static void add_caveats(struct report *report)
{
    struct arena *arena = &report->arena;
    if (report->refused > 0)
        *ARRAY_PUSH(&report->caveats) = arena_format(
            arena, "Messages refused, and so not judged: %" PRId64 ".", report->refused);
    for (size_t i = 0; i < report->configuration_count; i++) {
        if (report->scorecards[i].evaluations == 0)
            *ARRAY_PUSH(&report->caveats) =
                arena_format(arena,
                             "Configuration %c judged nothing: no message has a tenant and a type "
                             "that it routes.",
                             (char)('A' + i));
    }
    struct label_counts labels =
        report->labels ? labels_counts(report->labels) : (struct label_counts){0};
    if (labels.unseen_fraud + labels.unseen_genuine > 0)
        *ARRAY_PUSH(&report->caveats) =
            arena_format(arena,
                         "Labels that match no judged payment are left out: %" PRId64
                         " fraud, %" PRId64 " genuine.",
                         labels.unseen_fraud, labels.unseen_genuine);
    if (labels.key == LABEL_BY_ROW && labels.genuine == 0 && !labels.unlisted_are_genuine)
        *ARRAY_PUSH(&report->caveats) =
            TEXT("No judged payment is labelled genuine, so no alert can count as false. If an "
                 "empty label means genuine, add --unlisted genuine.");
}

static bool write_file(const char *path, const char *mode, struct text content, struct error *error)
{
    FILE *file = fopen(path, mode);
    bool ok = file && fwrite(content.data, 1, content.size, file) == content.size;
    ok = file && fclose(file) == 0 && ok;
    return ok || FAIL(error, "cannot write %s: %s", path, strerror(errno));
}

static bool present(const struct arguments *arguments, const struct report *report,
                    struct error *error)
{
    struct buffer out = {0};
    if (arguments_is(arguments, "format", "json")) {
        report_write_json(report, changes_or(arguments, INT64_MAX), &out);
        puts(buffer_string(&out));
    } else {
        backtest_print(report, changes_or(arguments, TABLE_CHANGES));
    }
    /* Tables on a terminal have just ended with the same. */
    if (arguments_is(arguments, "format", "json") || !terminal_of(stdout).can_redraw) {
        fflush(stdout);
        backtest_print_shortfalls(report, stderr);
    }
    const char *page = arguments_text(arguments, "html");
    out.size = 0;
    if (page)
        report_write_page(report, changes_or(arguments, PAGE_CHANGES), &out);
    bool ok = !page || write_file(page, "w", buffer_text(&out), error);
    buffer_fini(&out);
    return ok;
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct words folders = arguments_list(arguments, "config");
    if (folders.count == 0 || folders.count > CONFIGURATIONS_MAX) {
        error_set(error, "backtest needs --config DIR, once or twice");
        return EXIT_CANNOT_RUN;
    }
    struct report report = {.configuration_count = folders.count, .names = folders.items};
    /* A path that cannot be written should not come to light only after a long run. */
    const char *page = arguments_text(arguments, "html");
    bool ok = open_labels(arguments, &report.labels, error) &&
              (!page || write_file(page, "a", TEXT(""), error)) &&
              backtest_input_run(arguments, &report, error);
    if (ok) {
        add_caveats(&report);
        ok = present(arguments, &report, error);
    }
    enum exit_status status = !ok                  ? EXIT_CANNOT_RUN
                              : report.refused > 0 ? EXIT_REJECTED
                                                   : EXIT_DONE;
    report_fini(&report);
    return status;
}

const struct command backtest_command = {
    .name = "backtest",
    .operands = "[FILE...]",
    .operands_max = OPERANDS_UNLIMITED,
    .summary = "Show what one or two configurations would have done to past payments",
    .description =
        "Runs the production pipeline over files, or over a range of stored history, which it only "
        "reads.\n"
        "Reports alert and block rates, rule outcomes, scores and the verdicts that change; with "
        "labels,\n"
        "also precision, recall and a sweep of thresholds.\n\n"
        "  doria backtest --config live --config draft --from 30d --html report.html\n"
        "  doria backtest --config draft --labels confirmed.csv payments.csv\n"
        "  doria backtest --config draft --column label=isFraud payments.csv",
    .options =
        OPTION_TABLES(backtest_options, backtest_input_options, label_options, format_options,
                      file_options, reading_settings, database_settings, namespace_settings),
    .run = run,
};
