#include "cli/commands/commands.h"
#include "cli/configuration.h"
#include "cli/dead_letter_scan.h"
#include "cli/output/table.h"
#include "cli/settings.h"
#include "common/adapters/postgres/redrive_store.h"
#include "common/adapters/postgres/retention.h"
#include "common/adapters/registry/schema_directory.h"
#include "common/base/json_writer.h"
#include "common/base/timestamp.h"
#include "common/model/payment/refusal.h"

#include <inttypes.h>

enum {
    REDRIVE_RECORDS_MAX = 1000000,
    FLIGHT_RECORDS_MAX = 1000,
};

#define DISPOSITIONS(X)                                                                     \
    X(DISPOSITION_CUT, "cut",                                                               \
      "its letters do not hold its whole bytes: have the sender send it again")             \
    X(DISPOSITION_INNER, "inner", "it is from one of Doria's own topics, not from ingress") \
    X(DISPOSITION_UNDELIVERABLE, "undeliverable", "it is a verdict that a webhook refused") \
    X(DISPOSITION_KNOWN, "known", NULL)                                                     \
    X(DISPOSITION_REDRIVEN, "redriven", NULL)

enum disposition {
#define X(constant, name, obstacle) constant,
    DISPOSITIONS(X)
#undef X
};

static const struct {
    const char *name;
    const char *obstacle;
} dispositions[] = {
#define X(constant, name, obstacle) {name, obstacle},
    DISPOSITIONS(X)
#undef X
};

static const struct option redrive_options[] = {
    {"code", OPTION_LIST, "CODE", .help = "Only letters with this code, such as unmatched"},
    {"from", OPTION_TEXT, "TIME",
     .help = "Only records received from then: a time, or 12h for ago"},
    {"until", OPTION_TEXT, "TIME", .help = "Only records received before then"},
    {"message", OPTION_LIST, "MSGID", .help = "Only this message"},
    {"again", OPTION_SWITCH, .help = "Also what has been redriven before"},
    {"dry-run", OPTION_SWITCH, .help = "List what would be published, and publish nothing"},
    {0},
};

/* A refused record, as the first of its letters that passed the filters describes it. */
struct refused {
    enum disposition disposition; /* DISPOSITION_CUT until a letter with its bytes is found */
    struct text topic;
    struct origin origin;
    int64_t received_ms;
    struct text code;
    struct text message_id;
};

struct redrive {
    struct words codes;
    struct words messages;
    struct text tenant;
    int64_t from_ms;
    int64_t until_ms;
    bool is_again;
    bool is_dry_run;

    struct postgres *postgres;
    struct log *log;
    int32_t partition_count;
    ARRAY(struct refused *) records;
    struct map by_origin;
    struct map digests; /* of this run */
    ARRAY(struct id) in_flight;
    struct arena arena;
};

static bool allows(struct words wanted, struct text text)
{
    for (size_t i = 0; i < wanted.count; i++) {
        if (text_is(text, wanted.items[i]))
            return true;
    }
    return wanted.count == 0;
}

static struct id origin_key(const struct dead_letter *letter)
{
    return (struct id){hash_text(letter->topic, (uint64_t)letter->origin.partition),
                       (uint64_t)letter->origin.offset};
}

static bool choose(void *context, const struct dead_letter *letter, struct error *error)
{
    struct redrive *redrive = context;
    bool is_wanted =
        allows(redrive->codes, letter->code) && allows(redrive->messages, letter->message_id) &&
        (redrive->tenant.size == 0 || text_equal(redrive->tenant, letter->tenant)) &&
        letter->received_ms >= redrive->from_ms && letter->received_ms < redrive->until_ms;
    if (!is_wanted || map_get(&redrive->by_origin, origin_key(letter)))
        return true;
    if (redrive->records.count == REDRIVE_RECORDS_MAX)
        return FAIL(error, "more than %d records match: narrow it with --from and --until",
                    REDRIVE_RECORDS_MAX);

    struct arena *arena = &redrive->arena;
    struct refused *record = *ARRAY_PUSH(&redrive->records) = ARENA_NEW(arena, struct refused);
    *record = (struct refused){DISPOSITION_CUT,
                               arena_copy(arena, letter->topic),
                               letter->origin,
                               letter->received_ms,
                               arena_copy(arena, letter->code),
                               arena_copy(arena, letter->message_id)};
    if (text_is(letter->code, refusal_name(REFUSAL_UNDELIVERABLE)))
        record->disposition = DISPOSITION_UNDELIVERABLE;
    else if (text_is(letter->code, refusal_name(REFUSAL_CORRUPT)))
        record->disposition = DISPOSITION_INNER;
    map_put(&redrive->by_origin, origin_key(letter), record);
    return true;
}

/* Remembered only once acknowledged: after a crash between the two, ingest drops the resends. */
static bool land_flight(struct redrive *redrive, struct error *error)
{
    size_t count = redrive->in_flight.count;
    redrive->in_flight.count = 0;
    return redrive->is_dry_run ||
           (LOG(redrive->log, flush, error) &&
            redrive_store_add(redrive->postgres, redrive->in_flight.items, count, error));
}

static bool publish(struct redrive *redrive, const struct dead_letter *letter, struct error *error)
{
    struct outgoing outgoing = {
        .topic = TOPIC_INGRESS,
        .partition =
            topic_partition_of(text_or(letter->key, letter->message_id), redrive->partition_count),
        .key = letter->key,
        .value = letter->value,
        .tenant = letter->tenant_header,
        .traceparent = letter->traceparent,
        .time_zone = letter->time_zone_header,
    };
    return redrive->is_dry_run || LOG(redrive->log, send, &outgoing, error);
}

/* Any letter of a chosen record will do, since not all of them carry its bytes. */
static bool settle(void *context, const struct dead_letter *letter, struct error *error)
{
    struct redrive *redrive = context;
    struct refused *record = map_get(&redrive->by_origin, origin_key(letter));
    if (!record || record->disposition == DISPOSITION_INNER ||
        record->disposition == DISPOSITION_UNDELIVERABLE ||
        (int64_t)letter->value.size != letter->value_size)
        return true;

    struct id digest = ID_OF(letter->tenant_header, letter->value);
    bool is_seen = map_get(&redrive->digests, digest) != NULL, is_known = is_seen;
    if (record->disposition == DISPOSITION_CUT) {
        if (!is_known && !redrive->is_again &&
            !redrive_store_has(redrive->postgres, digest, &is_known, error))
            return false;
        if (!is_known && !publish(redrive, letter, error))
            return false;
        record->disposition = is_known ? DISPOSITION_KNOWN : DISPOSITION_REDRIVEN;
    }
    if (!is_seen) {
        map_put(&redrive->digests, digest, record);
        *ARRAY_PUSH(&redrive->in_flight) = digest;
    }
    return redrive->in_flight.count < FLIGHT_RECORDS_MAX || land_flight(redrive, error);
}

static void print_table(const struct redrive *redrive)
{
    static const struct column columns[] = {
        {.heading = "RECEIVED"},      {.heading = "RECORD"}, {.heading = "CODE"},
        {"MESSAGE", .width_max = 40}, {.heading = "RESULT"},
    };
    struct table *table = table_new(stdout, TABLE_WHOLE, columns, COUNT_OF(columns));
    ARRAY_EACH (each, &redrive->records) {
        const struct refused *record = *each;
        table_add_time(table, record->received_ms);
        table_add_format(table, "%.*s/%d@%" PRId64, TEXT_ARG(record->topic),
                         record->origin.partition, record->origin.offset);
        table_add(table, record->code);
        table_add(table, record->message_id);
        if (dispositions[record->disposition].obstacle)
            table_add_format(table, "cannot: %s", dispositions[record->disposition].obstacle);
        else if (record->disposition == DISPOSITION_KNOWN)
            table_add(table, TEXT("the same bytes were redriven before"));
        else
            table_add(table, redrive->is_dry_run ? TEXT("would be redriven") : TEXT("redriven"));
    }
    table_end(table);
}

static void print_json(const struct redrive *redrive)
{
    struct buffer line = {0};
    ARRAY_EACH (each, &redrive->records) {
        const struct refused *record = *each;
        line.size = 0;
        struct json_writer json = {.out = &line};
        json_open_object(&json, NULL);
        json_put_string(&json, "result", dispositions[record->disposition].name);
        json_put_bool(&json, "dryRun", redrive->is_dry_run);
        json_put_text(&json, "topic", record->topic);
        json_put_integer(&json, "partition", record->origin.partition);
        json_put_integer(&json, "offset", record->origin.offset);
        json_put_time(&json, "receivedAt", record->received_ms);
        json_put_text(&json, "code", record->code);
        json_put_optional(&json, "msgId", record->message_id);
        json_put_optional(&json, "reason", text_of(dispositions[record->disposition].obstacle));
        json_close_object(&json);
        puts(buffer_string(&line));
    }
    buffer_fini(&line);
}

static enum exit_status sum_up(const struct redrive *redrive, size_t unreadable,
                               int64_t pruned_before_ms)
{
    size_t redriven = 0, known = 0, older = 0;
    ARRAY_EACH (record, &redrive->records) {
        redriven += (*record)->disposition == DISPOSITION_REDRIVEN;
        known += (*record)->disposition == DISPOSITION_KNOWN;
        older += (*record)->disposition == DISPOSITION_REDRIVEN &&
                 (*record)->received_ms < pruned_before_ms;
    }
    size_t impossible = redrive->records.count - redriven - known + unreadable;
    fflush(stdout);
    if (older > 0)
        logger_write(&command_logger, LOGGER_WARNING, "history_pruned",
                     "records older than the pruned history: %zu; any transaction of theirs that "
                     "was accepted the first time is judged as new",
                     older);
    if (unreadable > 0)
        logger_write(&command_logger, LOGGER_ERROR, "unreadable",
                     "records on the topic that are not dead letters: %zu", unreadable);
    logger_write(&command_logger, LOGGER_INFO, "redriven",
                 "%zu %s, %zu redriven before%s, %zu cannot be redriven", redriven,
                 redrive->is_dry_run ? "would be redriven" : "redriven", known,
                 known > 0 && !redrive->is_again ? " (--again repeats them)" : "", impossible);
    return impossible > 0 ? EXIT_REJECTED : EXIT_DONE;
}

static bool check_code(const char *code, struct error *error)
{
#define X(constant, name) name,
    static const char *const names[] = {REFUSALS(X)};
#undef X
#define X(constant, name) " " name
    return allows((struct words){names, COUNT_OF(names)}, text_of(code)) ||
           FAIL(error, "--code: \"%s\" is none of" REFUSALS(X), code);
#undef X
}

static bool open_redrive(struct redrive *redrive, const struct arguments *arguments,
                         struct error *error)
{
    *redrive = (struct redrive){
        .codes = arguments_list(arguments, "code"),
        .messages = arguments_list(arguments, "message"),
        .until_ms = INT64_MAX,
        .is_again = arguments_switch(arguments, "again"),
        .is_dry_run = arguments_switch(arguments, "dry-run"),
    };
    for (size_t i = 0; i < redrive->codes.count; i++) {
        if (!check_code(redrive->codes.items[i], error))
            return false;
    }
    struct kafka_options kafka;
    struct kafka_role role = {"redrive", KAFKA_READ_FROM_START, .input = TOPIC_DEAD_LETTERS};
    return arguments_tenant(arguments, &redrive->tenant, error) &&
           arguments_time(arguments, "from", &redrive->from_ms, error) &&
           arguments_time(arguments, "until", &redrive->until_ms, error) &&
           settings_kafka(arguments, &kafka, &redrive->arena, error) &&
           (redrive->postgres = settings_connect(arguments, error)) &&
           (redrive->log = kafka_log_new(&kafka, &role, error)) &&
           LOG(redrive->log, count_partitions, TOPIC_INGRESS, &redrive->partition_count, error);
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct redrive redrive;
    struct registry_options registry;
    bool ok =
        open_redrive(&redrive, arguments, error) && settings_registry(arguments, &registry, error);
    struct schema_directory *directory =
        ok ? schema_directory_new(redrive.postgres, &registry) : NULL;
    struct wire *wire = ok ? wire_new_with(schema_directory_source(directory)) : NULL;
    struct dead_letter_scan *scan = NULL;
    int64_t pruned_before_ms[PRUNABLES];
    enum exit_status status = EXIT_CANNOT_RUN;
    if (ok && retention_read(redrive.postgres, pruned_before_ms, error) &&
        (scan = dead_letter_scan_new(redrive.log, wire, error)) &&
        dead_letter_scan_run(scan, choose, &redrive, error) &&
        dead_letter_scan_run(scan, settle, &redrive, error) && land_flight(&redrive, error)) {
        if (arguments_is(arguments, "format", "json"))
            print_json(&redrive);
        else
            print_table(&redrive);
        status =
            sum_up(&redrive, dead_letter_scan_unreadable(scan), pruned_before_ms[PRUNABLE_HISTORY]);
    }
    dead_letter_scan_free(scan);
    wire_free(wire);
    schema_directory_free(directory);
    log_free(redrive.log);
    postgres_free(redrive.postgres);
    ARRAY_FINI(&redrive.records);
    ARRAY_FINI(&redrive.in_flight);
    map_fini(&redrive.by_origin);
    map_fini(&redrive.digests);
    arena_fini(&redrive.arena);
    return status;
}

const struct command redrive_command = {
    .name = "redrive",
    .summary = "Publish dead letters to ingress again",
    .description = "Publishes the original bytes, key and headers of refused records to "
                   "ingress, each record\n"
                   "once. It remembers what it has published, so a record that is refused again "
                   "is not sent a\n"
                   "third time without --again. Exits 1 if some cannot be redriven.\n\n"
                   "  doria redrive --code unmatched --from 12h --dry-run",
    .options =
        OPTION_TABLES(redrive_options, tenant_filter_options, format_options, FLEET_SETTINGS),
    .run = run,
};
