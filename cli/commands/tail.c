#include "cli/commands/commands.h"
#include "cli/configuration.h"
#include "cli/output/dead_letter_printer.h"
#include "cli/output/verdict_printer.h"
#include "cli/settings.h"
#include "cli/signals.h"
#include "common/adapters/registry/schema_directory.h"
#include "common/formats/wire/wire.h"

#include <inttypes.h>

enum {
    POLL_MS = 100
};

static const struct option tail_options[] = {
    {"from-start", OPTION_SWITCH, .help = "Begin with the oldest record rather than the next one"},
    {"until-idle", OPTION_DURATION, "SECONDS", .help = "Stop once nothing has come for this long"},
    {"tenant", OPTION_TEXT, "NAME", .help = "Only this tenant's; with --tenant-topics, its topic"},
    {0},
};

struct tail {
    enum topic topic;
    struct text tenant;
    struct log *log;
    struct postgres *postgres; /* NULL unless set; used only to look up a schema */
    struct schema_directory *directory;
    struct wire *wire;
    struct verdict_printer *verdicts; /* one of these two */
    struct dead_letter_printer *letters;
    struct arena arena;
    bool any_unreadable;
};

static bool topic_of(const char *name, enum topic *topic, struct error *error)
{
    for (*topic = TOPIC_EVALUATIONS; (int)*topic < TOPICS; ++*topic) {
        if (strcmp(name, topic_name(*topic)) == 0)
            return true;
    }
    return FAIL(error, "\"%s\" is not evaluations, alerts, interdictions or dead-letters", name);
}

static bool is_wanted(const struct tail *tail, struct text tenant)
{
    return tail->tenant.size == 0 || text_equal(tail->tenant, tenant);
}

static bool print_record(struct tail *tail, const struct record *record, struct error *error)
{
    if (tail->topic == TOPIC_DEAD_LETTERS) {
        struct dead_letter letter;
        if (!wire_read_dead_letter(tail->wire, record->value, &letter, &tail->arena, error))
            return false;
        if (is_wanted(tail, letter.tenant))
            dead_letter_printer_add(tail->letters, &letter);
        return true;
    }
    if (!is_wanted(tail, record->tenant))
        return true;
    if (text_starts_with(record->value, TEXT("{")))
        return verdict_printer_json_record(tail->verdicts, record->value, error);
    if (tail->topic == TOPIC_INTERDICTIONS) {
        struct interdiction interdiction;
        if (!wire_read_interdiction(tail->wire, record->value, &interdiction, &tail->arena, error))
            return false;
        verdict_printer_interdiction(tail->verdicts, &interdiction);
        return true;
    }
    struct evaluation evaluation;
    if (!wire_read_evaluation(tail->wire, record->value, &evaluation, &tail->arena, error))
        return false;
    verdict_printer_evaluation(tail->verdicts, &evaluation);
    return true;
}

static bool print_batch(struct tail *tail, const struct batch *batch, struct error *error)
{
    for (size_t i = 0; i < batch->count; i++) {
        const struct record *record = &batch->records[i];
        if (!print_record(tail, record, error)) {
            if (wire_is_cut_off(tail->wire))
                return false;
            tail->any_unreadable = true;
            logger_write(&command_logger, LOGGER_ERROR, "unreadable",
                         "partition %d, offset %" PRId64 ": %s", record->origin.partition,
                         record->origin.offset, error->message);
        }
        arena_reset(&tail->arena);
    }
    fflush(stdout);
    return true;
}

/* Quiet is not enough: records may be on their way, or the brokers away. */
static bool is_caught_up(struct tail *tail)
{
    struct survey survey;
    bool caught_up = LOG(tail->log, survey, &survey, &tail->arena);
    for (size_t i = 0; caught_up && i < survey.count; i++)
        caught_up = survey.partitions[i].position >= survey.partitions[i].end;
    arena_reset(&tail->arena);
    return caught_up;
}

static bool follow(struct tail *tail, int64_t idle_limit_ms, struct error *error)
{
    const atomic_bool *stop = signals_catch();
    int64_t heard_ms = clock_steady_ms(&system_clock);
    while (!*stop && !ferror(stdout)) {
        struct batch batch;
        if (!LOG(tail->log, poll, POLL_MS, &batch, error) || !print_batch(tail, &batch, error))
            return false;
        int64_t now_ms = clock_steady_ms(&system_clock);
        if (batch.count > 0 || batch.membership == MEMBERSHIP_ASSIGNED)
            heard_ms = now_ms;
        else if (now_ms - heard_ms >= idle_limit_ms && is_caught_up(tail))
            break;
        else if (now_ms - heard_ms - KAFKA_PATIENCE_MS >= idle_limit_ms)
            return FAIL(error, "Kafka has stopped answering");
    }
    return true;
}

static bool open_log(struct tail *tail, const struct arguments *arguments, struct arena *settings,
                     struct error *error)
{
    struct kafka_options options;
    if (!topic_of(arguments_operands(arguments).items[0], &tail->topic, error) ||
        !arguments_tenant(arguments, &tail->tenant, error) ||
        !settings_kafka(arguments, &options, settings, error))
        return false;
    if (options.tenant_topics && topic_is_per_tenant(tail->topic))
        options.topics[tail->topic] = kafka_tenant_topic(
            options.topics[tail->topic], text_or(tail->tenant, DEFAULT_TENANT), settings);
    bool from_start = arguments_switch(arguments, "from-start");
    struct kafka_role role = {"tail", from_start ? KAFKA_READ_FROM_START : KAFKA_READ_FROM_END,
                              .input = tail->topic};
    tail->log = kafka_log_new(&options, &role, error);
    return tail->log != NULL;
}

static bool open_wire(struct tail *tail, const struct arguments *arguments, struct error *error)
{
    struct registry_options registry;
    if (!settings_registry(arguments, &registry, error))
        return false;
    if (arguments_has(arguments, "database-url")) {
        struct postgres_options database;
        if (!settings_database(arguments, &database, error))
            return false;
        tail->postgres = postgres_new(&database);
    }
    tail->directory = schema_directory_new(tail->postgres, &registry);
    tail->wire = wire_new_with(schema_directory_source(tail->directory));
    return true;
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct tail tail = {0};
    struct arena settings = {0};
    bool ok = open_wire(&tail, arguments, error) && open_log(&tail, arguments, &settings, error);
    if (ok) {
        bool as_json = arguments_is(arguments, "format", "json");
        if (tail.topic == TOPIC_DEAD_LETTERS)
            tail.letters = dead_letter_printer_new(as_json);
        else
            tail.verdicts = verdict_printer_new(as_json);
        ok = follow(&tail,
                    arguments_has(arguments, "until-idle")
                        ? arguments_number(arguments, "until-idle")
                        : INT64_MAX,
                    error);
    }
    if (tail.letters)
        dead_letter_printer_free(tail.letters);
    if (tail.verdicts)
        verdict_printer_free(tail.verdicts);
    wire_free(tail.wire);
    schema_directory_free(tail.directory);
    postgres_free(tail.postgres);
    log_free(tail.log);
    arena_fini(&tail.arena);
    arena_fini(&settings);
    return !ok ? EXIT_CANNOT_RUN : tail.any_unreadable ? EXIT_REJECTED : EXIT_DONE;
}

const struct command tail_command = {
    .name = "tail",
    .operands = "evaluations|alerts|interdictions|dead-letters",
    .operands_min = 1,
    .operands_max = 1,
    .summary = "Print the records of an output topic as they come",
    .description = "Reads what is committed on every partition of a topic. It joins no group and "
                   "moves no offsets.\n\n"
                   "  doria tail alerts --from-start --until-idle 2 --format json",
    .options = OPTION_TABLES(tail_options, format_options, FLEET_SETTINGS),
    .run = run,
};
