#include "cli/commands/commands.h"
#include "cli/output/lookback_text.h"
#include "cli/output/progress.h"
#include "cli/output/table.h"
#include "cli/settings.h"
#include "common/adapters/kafka/inspection.h"
#include "common/adapters/postgres/overview.h"
#include "common/base/json_writer.h"
#include "common/base/timestamp.h"
#include "rules/engine/ruleset.h"
#include "workers/stages.h"

#include <inttypes.h>

enum {
    LOOK_AGAIN_MS = 250
};

static const struct option prune_options[] = {
    {"older-than", OPTION_DURATION, "TIME", NULL, "The retention period, such as 400d (required)",
     .min = SECOND_MS},
    {"history", OPTION_SWITCH, .help = "Also the messages that rules, joins and resends rest on"},
    {"force", OPTION_SWITCH, .help = "Prune history that an active map's rules still read"},
    {"dry-run", OPTION_SWITCH, .help = "Count, and delete nothing"},
    {"wait", OPTION_DURATION, "TIME", "30s", .help = "For each role to finish what is in flight"},
    {0},
};

static const char *const effects[PRUNABLES] = {
    "`doria explain` and reports no longer find these. If a group's offsets are reset to before "
    "this time, they are published a second time.",
    "Stored evaluations of these messages are shown without the original.",
    "A resend or redrive of such a message is judged as new. A late status for such a transfer is "
    "a dead letter. Counts, ages and backtests start here, also for a late or back-dated message "
    "whose window reaches further.",
};

struct prune {
    const struct arguments *arguments;
    struct postgres *postgres;
    bool is_dry_run;
    int64_t before_ms;
    struct pruning done[PRUNABLES];
    size_t kind_count;
    struct arena arena;
};

static enum exit_status check_maps(struct prune *prune, struct error *error)
{
    struct overview overview;
    if (!overview_read(prune->postgres, TIMESTAMP_MAX_MS, &overview, &prune->arena, error))
        return EXIT_CANNOT_RUN;
    int64_t kept_ms = arguments_number(prune->arguments, "older-than");
    bool is_safe = true;
    for (size_t i = 0; i < overview.map_count; i++) {
        const struct active_map *map = &overview.maps[i];
        struct history_needs needs = {0};
        if (!ruleset_add_bundle_needs(map->bundle, &needs, error))
            return EXIT_CANNOT_RUN;
        if (needs.window_ms <= kept_ms)
            continue;
        is_safe = false;
        logger_write(
            &command_logger, LOGGER_WARNING, "history_needed",
            "map %.*s of tenant %.*s reads back %s: with %s of history its verdicts change",
            TEXT_ARG(map->cfg), TEXT_ARG(map->tenant),
            lookback_text(needs.window_ms, &prune->arena), lookback_text(kept_ms, &prune->arena));
    }
    if (is_safe || arguments_switch(prune->arguments, "force"))
        return EXIT_DONE;
    error_set(error, "nothing was pruned: keep more, leave out --history, or add --force");
    return EXIT_REJECTED;
}

static enum exit_status await_stage(const struct kafka_options *kafka,
                                    const struct stage_type *stage, int64_t wait_ms,
                                    struct end_offsets *end_offsets, struct error *error)
{
    struct backlog backlog = {stage->input, stage->role, .end_offsets = end_offsets};
    struct inspection inspection = {.backlogs = &backlog, .backlog_count = 1};
    int64_t started_ms = clock_steady_ms(&system_clock);
    while (kafka_inspect(kafka, KAFKA_PATIENCE_MS, &inspection, error)) {
        if (inspection.partition_counts[stage->input] == 0) {
            error_set(error, "topic %s does not exist", kafka->topics[stage->input]);
            break;
        }
        if (backlog.records == 0)
            return EXIT_DONE;
        if (clock_steady_ms(&system_clock) - started_ms >= wait_ms) {
            error_set(error,
                      "nothing was pruned: the %s group has not finished payments that are in "
                      "flight, and they may need old rows; see `doria status`",
                      stage->role);
            return EXIT_REJECTED;
        }
        clock_sleep_ms(LOOK_AGAIN_MS);
    }
    return EXIT_CANNOT_RUN;
}

/*
 * A fresh record on an inner topic can carry an old payment, so its age proves nothing. Once each
 * stage in turn has committed past the present, all that reached ingress before now is finished.
 */
static enum exit_status await_fleet(struct prune *prune, struct error *error)
{
    struct kafka_options kafka;
    if (!settings_kafka(prune->arguments, &kafka, &prune->arena, error))
        return EXIT_CANNOT_RUN;
    enum exit_status status = EXIT_DONE;
    for (size_t stage = 0; status == EXIT_DONE && stage < STAGES; stage++) {
        struct end_offsets end_offsets = {0};
        status = await_stage(&kafka, stages[stage], arguments_number(prune->arguments, "wait"),
                             &end_offsets, error);
        ARRAY_FINI(&end_offsets.ends);
    }
    return status;
}

static bool prune_kind(struct prune *prune, enum prunable kind, struct error *error)
{
    struct pruning *pruning = &prune->done[prune->kind_count++];
    *pruning = (struct pruning){kind, prune->before_ms, .is_dry_run = prune->is_dry_run};
    struct progress progress = progress_start(prunable_name(kind));
    bool ok = pruning_begin(prune->postgres, pruning, error);
    while (ok && !pruning->is_done) {
        int64_t started_ms = clock_steady_ms(&system_clock);
        ok = pruning_step(prune->postgres, pruning, error);
        progress_update(&progress, pruning->rows, -1);
        /* As long again, so that it backs off by itself when the database is busy. */
        if (!prune->is_dry_run)
            clock_sleep_ms(clock_steady_ms(&system_clock) - started_ms);
    }
    progress_clear(&progress);
    return ok;
}

static void print_table(const struct prune *prune)
{
    const struct column columns[] = {
        {.heading = "KIND"},
        {.heading = "BEFORE"},
        {prune->is_dry_run ? "ROWS TO DELETE" : "ROWS DELETED", .is_right_aligned = true},
    };
    struct table *table = table_new(stdout, TABLE_WHOLE, columns, COUNT_OF(columns));
    for (const struct pruning *done = prune->done; done < prune->done + prune->kind_count; done++) {
        table_add(table, text_of(prunable_name(done->kind)));
        table_add_time(table, done->before_ms);
        table_add_format(table, "%" PRId64, done->rows);
        table_add_note(table, STYLE_WARNING, text_of(effects[done->kind]));
    }
    table_end(table);
    if (!arguments_switch(prune->arguments, "history"))
        puts("\nHistory is kept: rules' figures, late statuses and resend detection are "
             "unaffected.");
}

static void print_json(const struct prune *prune)
{
    struct buffer line = {0};
    struct json_writer json = {.out = &line};
    json_open_object(&json, NULL);
    json_put_bool(&json, "dryRun", prune->is_dry_run);
    json_put_time(&json, "before", prune->before_ms);
    for (const struct pruning *done = prune->done; done < prune->done + prune->kind_count; done++) {
        json_open_object(&json, prunable_name(done->kind));
        json_put_integer(&json, "rows", done->rows);
        json_put_string(&json, "effect", effects[done->kind]);
        json_close_object(&json);
    }
    json_close_object(&json);
    puts(buffer_string(&line));
    buffer_fini(&line);
}

static bool choose_limit(struct prune *prune, struct error *error)
{
    int64_t wanted_ms = MAX(
        clock_now_ms(&system_clock) - arguments_number(prune->arguments, "older-than"), INT64_C(1));
    prune->before_ms = wanted_ms;
    if (!retention_spare_waiting(prune->postgres, &prune->before_ms, error))
        return false;
    if (prune->before_ms < wanted_ms)
        logger_write(&command_logger, LOGGER_WARNING, "statuses_waiting",
                     "keeping more than asked, for statuses that wait for their transfers");
    return true;
}

static enum exit_status check_and_prune(struct prune *prune, struct error *error)
{
    bool with_history = arguments_switch(prune->arguments, "history");
    enum exit_status status = with_history ? check_maps(prune, error) : EXIT_DONE;
    /* The limit first: a status that stops waiting after this is in flight for await_fleet(). */
    if (status == EXIT_DONE && !choose_limit(prune, error))
        status = EXIT_CANNOT_RUN;
    if (status == EXIT_DONE && !prune->is_dry_run)
        status = await_fleet(prune, error);
    if (status != EXIT_DONE)
        return status;

    bool ok = prune_kind(prune, PRUNABLE_EVALUATIONS, error) &&
              prune_kind(prune, PRUNABLE_DOCUMENTS, error) &&
              (!with_history || prune_kind(prune, PRUNABLE_HISTORY, error));
    if (arguments_is(prune->arguments, "format", "json"))
        print_json(prune);
    else
        print_table(prune);
    return ok ? EXIT_DONE : EXIT_CANNOT_RUN;
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    if (!arguments_has(arguments, "older-than")) {
        error_set(error, "prune needs --older-than TIME, such as 400d");
        return EXIT_CANNOT_RUN;
    }
    /* A bare number is seconds elsewhere, but here days would be meant and everything would go. */
    if (text_to_integer(text_of(arguments_text(arguments, "older-than")), &(int64_t){0})) {
        error_set(error, "--older-than needs a unit, such as 400d");
        return EXIT_CANNOT_RUN;
    }
    struct prune prune = {arguments, settings_connect(arguments, error),
                          .is_dry_run = arguments_switch(arguments, "dry-run")};
    enum exit_status status = prune.postgres ? check_and_prune(&prune, error) : EXIT_CANNOT_RUN;
    postgres_free(prune.postgres);
    arena_fini(&prune.arena);
    return status;
}

const struct command prune_command = {
    .name = "prune",
    .summary = "Delete what is older than a retention period",
    .description = "Deletes old evaluations and original messages in small batches, while the "
                   "fleet runs. History\n"
                   "goes only with --history, and not while an active map reads further back. It "
                   "is safe to\n"
                   "interrupt and to repeat.\n\n"
                   "  doria prune --older-than 400d --dry-run",
    .options = OPTION_TABLES(prune_options, format_options, FLEET_SETTINGS),
    .run = run,
};
