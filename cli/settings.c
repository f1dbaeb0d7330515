#include "cli/settings.h"

#include "cli/command.h"
#include "common/adapters/postgres/migrations.h"
#include "common/base/timestamp.h"

#include <ctype.h>
#include <unistd.h>

#define KAFKA_VARIABLE_PREFIX TEXT("DORIA_KAFKA_")

enum {
    PROPERTY_BYTES_MAX = 1024 * 1024,
    NAMESPACE_BYTES_MAX = 63, /* PostgreSQL's limit for a schema's name */
};

const struct option namespace_settings[] = {
    {"namespace", OPTION_TEXT, "NAME", "doria",
     "Prefix of the topics and consumer groups, and the database schema", .is_setting = true},
    {0},
};

const struct option database_settings[] = {
    {"database-url", OPTION_SECRET, "URL", NULL, "PostgreSQL, as postgresql://user@host:5432/name",
     .is_setting = true},
    {"database-password", OPTION_SECRET, "TEXT", NULL, "The password, if the URL has none",
     .is_setting = true},
    {0},
};

const struct option kafka_settings[] = {
    {"brokers", OPTION_TEXT, "HOST:PORT,...", NULL, "Kafka's bootstrap servers",
     .is_setting = true},
    {"kafka", OPTION_LIST, "KEY=VALUE", NULL,
     "A librdkafka property. DORIA_KAFKA_SASL_PASSWORD sets sasl.password, and so on; "
     "DORIA_KAFKA_SASL_PASSWORD_FILE or -X sasl.password.file=PATH reads it from a file",
     .letter = 'X'},
    {0},
};

const struct option topic_settings[] = {
#define X(constant, name) \
    {"topic-" name, OPTION_TEXT, "NAME", NULL, "In place of <namespace>." name, .is_setting = true},
    TOPIC_TABLE(X)
#undef X
        {"tenant-topics", OPTION_SWITCH,
         .help = "Evaluations, alerts and interdictions go to <topic>-<tenant>",
         .is_setting = true},
    {0},
};

const struct option registry_settings[] = {
    {"registry-url", OPTION_SECRET, "URL", NULL,
     "A schema registry; with one, topics have Confluent's framing", .is_setting = true},
    {"registry-user", OPTION_TEXT, "NAME", NULL, "For basic authentication", .is_setting = true},
    {"registry-password", OPTION_SECRET, "TEXT", NULL, "That user's password", .is_setting = true},
    {"registry-token", OPTION_SECRET, "TEXT", NULL, "A bearer token, in place of a user",
     .is_setting = true},
    {"registry-ca", OPTION_TEXT, "FILE", NULL, "Authorities to trust, in place of the system's",
     .is_setting = true},
    {"registry-certificate", OPTION_TEXT, "FILE", NULL, "A client certificate, in PEM",
     .is_setting = true},
    {"registry-key", OPTION_TEXT, "FILE", NULL, "The client certificate's key", .is_setting = true},
    {0},
};

const struct option stage_settings[] = {
    {"grace", OPTION_DURATION, "TIME", "10ms",
     "How much later than a payment an earlier-dated message may reach ingress and still count",
     .is_setting = true, .max = MINUTE_MS},
    {"silence-limit", OPTION_DURATION, "TIME", "30s",
     "How long to wait for a silent ingest worker before judging without it, flagged",
     .is_setting = true, .min = 2 * SECOND_MS},
    {"status-wait", OPTION_DURATION, "TIME", "60s",
     "How long a status waits for its transfer before it is a dead letter", .is_setting = true},
    {"date-tolerance", OPTION_DURATION, "TIME", "1h",
     "How far a message's date may be from its arrival without a caveat; 0 for any",
     .is_setting = true},
    {"partial-deadline", OPTION_DURATION, "TIME", "5m",
     "How long one side's results wait for the other's before its rules count as .err",
     .is_setting = true, .min = SECOND_MS},
    {"cache-size", OPTION_SIZE, "SIZE", "256MB",
     "Account history that a rules worker keeps in memory", .is_setting = true},
    {"waiting-size", OPTION_SIZE, "SIZE", "16MB",
     "Requests or partial results that wait in a worker's memory; more are read again later",
     .is_setting = true},
    {"suppress-interdictions", OPTION_SWITCH, .help = "Alert where a payment would be blocked",
     .is_setting = true},
    {"output-format", OPTION_CHOICE, "avro|json", "avro",
     "Of evaluations, alerts and interdictions; JSON has Tazama's shapes", .is_setting = true},
    {0},
};

const struct option reading_settings[] = {
    {"zone", OPTION_TEXT, "NAME", NULL,
     "The zone of times that name none, such as Asia/Jakarta or +07:00; UTC unless set",
     .is_setting = true},
    {"ignore-kinds", OPTION_LIST, "KIND,...", NULL,
     "Kinds of message that Doria does not read, such as camt.056, to count and skip",
     .is_setting = true},
    {0},
};

const struct option format_options[] = {
    {"format", OPTION_CHOICE, "table|json", "table", .help = "For people, or as JSON for programs"},
    {0},
};

static bool read_namespace(const struct arguments *arguments, const char **name,
                           struct error *error)
{
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.";
    *name = arguments_text(arguments, "namespace");
    size_t size = strlen(*name);
    if (size == 0 || size > NAMESPACE_BYTES_MAX || strspn(*name, allowed) != size)
        return FAIL(error, "--namespace: \"%s\" is not 1 to %d letters, digits, '_', '-' or '.'",
                    *name, NAMESPACE_BYTES_MAX);
    return true;
}

bool settings_database(const struct arguments *arguments, struct postgres_options *options,
                       struct error *error)
{
    *options = (struct postgres_options){
        .url = arguments_text(arguments, "database-url"),
        .password = arguments_text(arguments, "database-password"),
        .logger = &command_logger,
    };
    if (!options->url)
        return FAIL(error, "no database: set DORIA_DATABASE_URL or --database-url");
    return read_namespace(arguments, &options->schema, error);
}

struct postgres *settings_connect(const struct arguments *arguments, struct error *error)
{
    struct postgres_options options;
    if (!settings_database(arguments, &options, error))
        return NULL;
    struct postgres *postgres = postgres_new(&options);
    if (migrations_check(postgres, error))
        return postgres;
    postgres_free(postgres);
    return NULL;
}

struct properties {
    struct kafka_property *items;
    size_t count;
};

/* No librdkafka property ends in ".file", so that can mean: read the value from this file. */
static bool add_property(struct properties *properties, struct text name, struct text value,
                         struct arena *arena, struct error *error)
{
    struct buffer content = {0};
    bool ok = true;
    if (text_ends_with(name, TEXT(".file"))) {
        name.size -= TEXT(".file").size;
        ok = buffer_add_file(&content, arena_copy(arena, value).data, PROPERTY_BYTES_MAX, error) ||
             FAIL_IN(error, "Kafka property %.*s", TEXT_ARG(name));
        value = text_trim(buffer_text(&content));
    }
    properties->items[properties->count++] =
        (struct kafka_property){arena_copy(arena, name).data, arena_copy(arena, value).data};
    buffer_fini(&content);
    return ok;
}

/* SASL_PASSWORD is sasl.password. Two underscores stand for one. */
static struct text property_name_of(struct text variable, struct arena *arena)
{
    char *name = arena_zeroed(arena, variable.size + 1, 1);
    size_t size = 0;
    for (size_t i = 0; i < variable.size; i++) {
        bool is_doubled = text_starts_with(text_from(variable, i), TEXT("__"));
        char c = variable.data[i];
        name[size++] = (char)(c == '_' && !is_doubled ? '.' : tolower((unsigned char)c));
        i += is_doubled;
    }
    return (struct text){name, size};
}

static bool read_properties(const struct arguments *arguments, struct kafka_options *options,
                            struct arena *arena, struct error *error)
{
    struct words flags = arguments_list(arguments, "kafka");
    size_t variable_count = 0;
    while (environ[variable_count])
        variable_count++;
    struct properties properties = {
        ARENA_ARRAY(arena, struct kafka_property, variable_count + flags.count), 0};

    bool ok = true;
    for (size_t i = 0; ok && i < variable_count; i++) {
        struct text value = text_of(environ[i]);
        struct text name = text_split(&value, '=');
        if (text_starts_with(name, KAFKA_VARIABLE_PREFIX) && value.size > 0) {
            name = property_name_of(text_from(name, KAFKA_VARIABLE_PREFIX.size), arena);
            ok = add_property(&properties, name, value, arena, error);
        }
    }
    for (size_t i = 0; ok && i < flags.count; i++) {
        struct text value = text_of(flags.items[i]);
        struct text name = text_split(&value, '=');
        ok = strchr(flags.items[i], '=') ? add_property(&properties, name, value, arena, error)
                                         : FAIL(error, "-X takes KEY=VALUE");
    }
    options->properties = properties.items;
    options->property_count = properties.count;
    return ok;
}

bool settings_kafka(const struct arguments *arguments, struct kafka_options *options,
                    struct arena *arena, struct error *error)
{
    *options = (struct kafka_options){
        .brokers = arguments_text(arguments, "brokers"),
        .tenant_topics = arguments_switch(arguments, "tenant-topics"),
        .logger = &command_logger,
    };
    if (!options->brokers)
        return FAIL(error, "no Kafka: set DORIA_BROKERS or --brokers");
    if (!read_namespace(arguments, &options->name_space, error))
        return false;
    for (enum topic topic = 0; (int)topic < TOPICS; topic++) {
        const char *name = arguments_text(arguments, topic_settings[topic].name);
        options->topics[topic] =
            name ? name : arena_format(arena, "%s.%s", options->name_space, topic_name(topic)).data;
        for (enum topic other = 0; other < topic; other++) {
            /* Tazama can send its three kinds of output to one topic. */
            bool may_share = topic_is_per_tenant(topic) && topic_is_per_tenant(other);
            if (!may_share && strcmp(options->topics[topic], options->topics[other]) == 0)
                return FAIL(error, "%s and %s cannot share topic %s", topic_name(other),
                            topic_name(topic), options->topics[topic]);
        }
    }
    return read_properties(arguments, options, arena, error);
}

bool settings_registry(const struct arguments *arguments, struct registry_options *options,
                       struct error *error)
{
    *options = (struct registry_options){
        .url = arguments_text(arguments, "registry-url"),
        .http = {.user = arguments_text(arguments, "registry-user"),
                 .password = arguments_text(arguments, "registry-password"),
                 .token = arguments_text(arguments, "registry-token"),
                 .ca_file = arguments_text(arguments, "registry-ca"),
                 .certificate_file = arguments_text(arguments, "registry-certificate"),
                 .key_file = arguments_text(arguments, "registry-key")},
        .logger = &command_logger,
    };
    return !options->url || http_check(options->url, &options->http, error) ||
           FAIL_IN(error, "--registry-url");
}

bool settings_zone(const struct arguments *arguments, const struct time_zone **zone,
                   struct arena *arena, struct error *error)
{
    const char *name = arguments_text(arguments, "zone");
    *zone = name ? time_zone_load(text_of(name), arena, error) : NULL;
    return !name || *zone || FAIL_IN(error, "--zone");
}

bool settings_reading(const struct arguments *arguments, struct reading_options *options,
                      struct arena *arena, struct error *error)
{
    *options = (struct reading_options){.zone_name = text_of(arguments_text(arguments, "zone"))};
    struct words lists = arguments_list(arguments, "ignore-kinds");
    for (size_t i = 0; i < lists.count; i++) {
        if (!ignored_kinds_add(&options->ignored, text_of(lists.items[i]), error))
            return FAIL_IN(error, "--ignore-kinds");
    }
    return settings_zone(arguments, &options->zone, arena, error);
}

struct stage_settings settings_stages(const struct arguments *arguments)
{
    return (struct stage_settings){
        .grace_ms = arguments_number(arguments, "grace"),
        .silence_ms = arguments_number(arguments, "silence-limit"),
        .status_wait_ms = arguments_number(arguments, "status-wait"),
        .date_tolerance_ms = arguments_number(arguments, "date-tolerance"),
        .deadline_ms = arguments_number(arguments, "partial-deadline"),
        .cache_bytes = (size_t)arguments_number(arguments, "cache-size"),
        .waiting_bytes = (size_t)arguments_number(arguments, "waiting-size"),
        .suppress_interdictions = arguments_switch(arguments, "suppress-interdictions"),
        .json_outputs = arguments_is(arguments, "output-format", "json"),
    };
}
