#include "cli/commands/commands.h"
#include "cli/diagnosis.h"
#include "cli/output/table.h"
#include "cli/settings.h"
#include "common/adapters/postgres/condition_store.h"
#include "common/adapters/postgres/migrations.h"
#include "common/base/json_writer.h"
#include "common/base/timestamp.h"

#include <inttypes.h>

static const struct option status_options[] = {
    {"lag-limit", OPTION_DURATION, "TIME", "60s", .help = "A group further behind is a problem"},
    {"recent", OPTION_DURATION, "TIME", "1h", .help = "How far back evaluations are counted"},
    {"timeout", OPTION_DURATION, "TIME", "3s", "For each request to a server", .min = 100,
     .max = MINUTE_MS},
    {0},
};

static enum database_state look_at_database(struct postgres *postgres,
                                            const struct arguments *arguments,
                                            struct observations *seen, struct arena *arena)
{
    struct error *error = &seen->database_error;
    struct sql sql = {0};
    sql_put_integer(sql_value(&sql, SQL_INTEGER), arguments_number(arguments, "timeout"));
    if (!postgres_run(postgres, "SELECT set_config('statement_timeout', $1::text, false)", &sql,
                      error))
        return DATABASE_AWAY;
    if (!migrations_check(postgres, error))
        return postgres_is_connected(postgres) ? DATABASE_UNKNOWN_SCHEMA : DATABASE_AWAY;
    int64_t since_ms = seen->now_ms - arguments_number(arguments, "recent");
    return overview_read(postgres, since_ms, &seen->overview, arena, error) &&
                   condition_store_find_unapplied(postgres, (struct text){0}, seen->now_ms,
                                                  &seen->unapplied, error)
               ? DATABASE_READ
               : DATABASE_AWAY;
}

static void look_at_kafka(const struct arguments *arguments, struct observations *seen)
{
    for (size_t stage = 0; stage < STAGES; stage++)
        seen->backlogs[stage] = (struct backlog){stages[stage]->input, .role = stages[stage]->role};
    seen->backlogs[STAGES].topic = TOPIC_DEAD_LETTERS;
    seen->inspection.backlogs = seen->backlogs;
    seen->inspection.backlog_count = COUNT_OF(seen->backlogs);
    seen->has_kafka = kafka_inspect(seen->kafka, arguments_number(arguments, "timeout"),
                                    &seen->inspection, &seen->kafka_error);
}

static void print_groups(const struct observations *seen)
{
    static const struct column columns[] = {
        {.heading = "GROUP"},
        {"WORKERS", .is_right_aligned = true},
        {"PARTITIONS", .is_right_aligned = true},
        {"LAG", .is_right_aligned = true},
        {"BEHIND", .is_right_aligned = true},
    };
    struct table *table = table_new(stdout, TABLE_WHOLE, columns, COUNT_OF(columns));
    for (const struct backlog *group = seen->backlogs; group < seen->backlogs + STAGES; group++) {
        table_add_format(table, "%s.%s%s", seen->kafka->name_space, group->role,
                         group->is_rebalancing ? " (rebalancing)" : "");
        table_add_format(table, "%" PRId64, group->members);
        table_add_format(table, "%d", seen->inspection.partition_counts[group->topic]);
        table_add_format(table, "%s%" PRId64, group->is_estimate ? "~" : "", group->records);
        table_add_format(table, "%.1f s", (double)backlog_age_ms(group, seen->now_ms) / SECOND_MS);
    }
    table_end(table);
    putchar('\n');
}

static void print_database(const struct overview *overview, const char *recent)
{
    static const struct column columns[] = {
        {.heading = "TENANT"}, {.heading = "ACTIVE MAP"}, {.heading = "SINCE"}};
    struct table *table = table_new(stdout, TABLE_WHOLE, columns, COUNT_OF(columns));
    for (size_t i = 0; i < overview->map_count; i++) {
        table_add(table, overview->maps[i].tenant);
        table_add(table, overview->maps[i].cfg);
        table_add_time(table, overview->maps[i].activated_ms);
    }
    table_end(table);
    printf("%sEvaluations in the last %s: %" PRId64 "%s (%" PRId64 " incomplete, %" PRId64
           " on partial history)\nStatuses waiting for their transfers: %" PRId64 "\n",
           overview->map_count > 0 ? "\n" : "", recent, overview->evaluations,
           overview->evaluations == OVERVIEW_EVALUATIONS_MAX ? " or more" : "",
           overview->caveats[CAVEAT_INCOMPLETE], overview->caveats[CAVEAT_PARTIAL_HISTORY],
           overview->waiting_statuses);
    for (enum prunable kind = 0; (int)kind < PRUNABLES; kind++) {
        char time[TIMESTAMP_STRING_SIZE];
        if (overview->pruned_before_ms[kind] != 0)
            printf("Pruned: %s before %s\n", prunable_name(kind),
                   timestamp_format(overview->pruned_before_ms[kind], time).data);
    }
    putchar('\n');
}

static void print_diagnosis(const struct diagnosis *diagnosis)
{
    struct table *table = table_new(stdout, TABLE_WHOLE, (const struct column[2]){0}, 2);
    ARRAY_EACH (remark, &diagnosis->remarks) {
        table_add_styled(table, remark->is_problem ? STYLE_BAD : STYLE_WARNING,
                         remark->is_problem ? TEXT("problem") : TEXT("note"));
        table_add(table, remark->message);
        table_add_note(table, STYLE_FAINT, text_of(remark->advice));
    }
    table_end(table);
    if (diagnosis->problem_count == 0)
        puts(diagnosis->has_shortfalls ? "The fleet is running, but did not see everything."
                                       : "Nothing is wrong.");
}

static void put_kafka(struct json_writer *json, const struct observations *seen)
{
    json_open_array(json, "groups");
    for (const struct backlog *group = seen->backlogs; group < seen->backlogs + STAGES; group++) {
        json_open_object(json, NULL);
        json_put_string(json, "role", group->role);
        json_put_string(json, "topic", seen->kafka->topics[group->topic]);
        json_put_integer(json, "workers", group->members);
        json_put_bool(json, "rebalancing", group->is_rebalancing);
        json_put_integer(json, "partitions", seen->inspection.partition_counts[group->topic]);
        json_put_integer(json, "lag", group->records);
        json_put_bool(json, "lagIsEstimate", group->is_estimate);
        json_put_integer(json, "behindMs", backlog_age_ms(group, seen->now_ms));
        json_close_object(json);
    }
    json_close_array(json);
    json_put_integer(json, "deadLetters", seen->backlogs[STAGES].records);
}

static void put_count(struct json_writer *json, const char *name, int64_t count)
{
    if (count > 0)
        json_put_integer(json, name, count);
}

static void put_shortfalls(struct json_writer *json, const struct overview *overview)
{
    json_open_object(json, "recentCaveats");
    for (enum caveat caveat = 0; caveat < CAVEAT_COUNT; caveat++)
        put_count(json, caveat_name(caveat), overview->caveats[caveat]);
    json_close_object(json);
    json_open_object(json, "recentUnjudged");
    for (enum unjudged cause = 0; cause < UNJUDGED_COUNT; cause++)
        put_count(json, unjudged_name(cause), overview->unjudged[cause].messages);
    for (enum caveat caveat = 0; caveat < CAVEAT_COUNT; caveat++)
        put_count(json, caveat_name(caveat), overview->unjudged_caveats[caveat].messages);
    json_close_object(json);
}

static void put_database(struct json_writer *json, const struct overview *overview)
{
    json_open_array(json, "activeMaps");
    for (size_t i = 0; i < overview->map_count; i++) {
        json_open_object(json, NULL);
        json_put_text(json, "tenantId", overview->maps[i].tenant);
        json_put_text(json, "cfg", overview->maps[i].cfg);
        json_put_time(json, "activatedAt", overview->maps[i].activated_ms);
        json_close_object(json);
    }
    json_close_array(json);
    json_put_integer(json, "waitingStatuses", overview->waiting_statuses);
    json_open_object(json, "recent");
    json_put_integer(json, "evaluations", overview->evaluations);
    json_put_integer(json, "incomplete", overview->caveats[CAVEAT_INCOMPLETE]);
    json_put_integer(json, "partialHistory", overview->caveats[CAVEAT_PARTIAL_HISTORY]);
    json_close_object(json);
    put_shortfalls(json, overview);
    json_open_object(json, "prunedBefore");
    for (enum prunable kind = 0; (int)kind < PRUNABLES; kind++) {
        if (overview->pruned_before_ms[kind] != 0)
            json_put_time(json, prunable_name(kind), overview->pruned_before_ms[kind]);
    }
    json_close_object(json);
}

static void put_remarks(struct json_writer *json, const struct diagnosis *diagnosis, bool problems)
{
    json_open_array(json, problems ? "problems" : "notes");
    ARRAY_EACH (remark, &diagnosis->remarks) {
        if (remark->is_problem != problems)
            continue;
        json_open_object(json, NULL);
        json_put_string(json, "code", remark->code);
        json_put_text(json, "message", remark->message);
        json_put_string(json, "advice", remark->advice);
        json_close_object(json);
    }
    json_close_array(json);
}

static void print_json(const struct observations *seen, const struct diagnosis *diagnosis)
{
    struct buffer line = {0};
    struct json_writer json = {.out = &line};
    json_open_object(&json, NULL);
    json_put_bool(&json, "healthy", diagnosis->problem_count == 0);
    put_remarks(&json, diagnosis, true);
    put_remarks(&json, diagnosis, false);
    if (seen->has_kafka)
        put_kafka(&json, seen);
    if (seen->database == DATABASE_READ)
        put_database(&json, &seen->overview);
    json_close_object(&json);
    puts(buffer_string(&line));
    buffer_fini(&line);
}

static enum exit_status report(const struct arguments *arguments, const struct observations *seen)
{
    struct diagnosis diagnosis = diagnosis_of(seen);
    if (arguments_is(arguments, "format", "json")) {
        print_json(seen, &diagnosis);
    } else {
        if (seen->has_kafka)
            print_groups(seen);
        if (seen->database == DATABASE_READ)
            print_database(&seen->overview, arguments_text(arguments, "recent"));
        print_diagnosis(&diagnosis);
    }
    enum exit_status status = diagnosis.problem_count > 0 ? EXIT_REJECTED : EXIT_DONE;
    diagnosis_fini(&diagnosis);
    return status;
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct arena arena = {0};
    struct postgres_options database;
    struct kafka_options kafka;
    enum exit_status status = EXIT_CANNOT_RUN;
    if (settings_database(arguments, &database, error) &&
        settings_kafka(arguments, &kafka, &arena, error)) {
        struct observations seen = {clock_now_ms(&system_clock),
                                    arguments_number(arguments, "lag-limit"), .kafka = &kafka};
        look_at_kafka(arguments, &seen);
        struct postgres *postgres = postgres_new(&database);
        seen.database = look_at_database(postgres, arguments, &seen, &arena);
        postgres_free(postgres);
        status = report(arguments, &seen);
        unapplied_blocks_fini(&seen.unapplied);
    }
    arena_fini(&arena);
    return status;
}

const struct command status_command = {
    .name = "status",
    .summary = "Show the fleet's state, and say what is wrong",
    .description = "Shows each group's workers and lag, the active maps, waiting statuses, dead "
                   "letters and recent\n"
                   "caveats, and says what is wrong and what to do. Exits 1 if there is a "
                   "problem.",
    .options = OPTION_TABLES(status_options, format_options, FLEET_SETTINGS),
    .run = run,
};
