#include "cli/commands/commands.h"
#include "cli/configuration.h"
#include "cli/files.h"
#include "cli/reading.h"
#include "cli/settings.h"
#include "common/formats/message/reader.h"

enum {
    /* Partitions get their records in turn, so small flights keep them level with each other. */
    FLIGHT_RECORDS_MAX = 1000,
    /* Ingest allows for a bulk load only once every partition has had some of it. */
    OPENING_RECORDS = 256,
};

static const struct option send_options[] = {
    {"tenant", OPTION_TEXT, "NAME", .help = "Every message's tenant, whatever its TenantId"},
    {0},
};

struct sender {
    struct files *files;
    struct log *log;
    int32_t partition_count;
    struct text tenant;
    struct file_reading reading;
    struct reader *reader;
    struct arena arena;
    size_t sent;
    size_t in_flight;
    int32_t last_partition;
    int64_t latest_ms;
};

/* The first transaction that can be read, after reporting those that cannot. */
static const struct message *check(struct sender *sender, const struct input_item *item)
{
    struct readings readings =
        reader_read(sender->reader, item->document, sender->tenant, &sender->arena);
    const struct message *first = NULL;
    for (const struct reading *reading = readings.items; reading < readings.items + readings.count;
         reading++) {
        if (reading->refusal != REFUSAL_NONE)
            file_reading_skip_or_refuse(&sender->reading, reading, sender->files, item);
        else if (!first)
            first = &reading->message;
    }
    return first;
}

static bool land_flight(struct sender *sender, struct error *error)
{
    sender->in_flight = 0;
    return LOG(sender->log, flush, error);
}

/*
 * Messages with one date are ordered by their arrival, so that must be the file's order. On one
 * partition it is; on another, the message must not leave until the last has arrived and the
 * brokers' clock has ticked. The opening messages go that way too, whatever their dates.
 */
static bool keep_order(struct sender *sender, const struct message *message, int32_t partition,
                       struct error *error)
{
    bool could_overtake = sender->sent > 0 && partition != sender->last_partition &&
                          (message->time_ms == sender->latest_ms || sender->sent < OPENING_RECORDS);
    sender->latest_ms = message->time_ms;
    sender->last_partition = partition;
    if (!could_overtake)
        return sender->in_flight < FLIGHT_RECORDS_MAX || land_flight(sender, error);
    bool ok = land_flight(sender, error);
    clock_sleep_ms(1);
    return ok;
}

static bool send_item(struct sender *sender, const struct input_item *item, struct error *error)
{
    arena_reset(&sender->arena);
    const struct message *message = check(sender, item);
    if (!message)
        return true;
    struct text key = message_ingress_key(message);
    struct outgoing outgoing = {TOPIC_INGRESS,
                                topic_partition_of(key, sender->partition_count),
                                key,
                                item->document,
                                .tenant = sender->tenant,
                                .time_zone = sender->reading.options.zone_name};
    if (!keep_order(sender, message, outgoing.partition, error) ||
        !LOG(sender->log, send, &outgoing, error))
        return false;
    sender->sent++;
    sender->in_flight++;
    return true;
}

static bool send_files(struct sender *sender, struct error *error)
{
    bool ok = LOG(sender->log, count_partitions, TOPIC_INGRESS, &sender->partition_count, error);
    for (struct input_item item; ok && files_next(sender->files, &item);)
        ok = send_item(sender, &item, error);
    return ok && files_check(sender->files, error) && land_flight(sender, error);
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct sender sender = {0};
    if (!arguments_tenant(arguments, &sender.tenant, error) ||
        !(sender.files = files_open(arguments, error)))
        return EXIT_CANNOT_RUN;
    struct arena settings = {0};
    struct kafka_options options = {0};
    if (file_reading_open(&sender.reading, arguments, error) &&
        settings_kafka(arguments, &options, &settings, error))
        sender.log = kafka_log_new(&options, &(struct kafka_role){.name = "send"}, error);
    sender.reader = reader_new();
    reader_set_zone(sender.reader, sender.reading.options.zone);

    enum exit_status status = EXIT_CANNOT_RUN;
    if (sender.log && send_files(&sender, error))
        status = files_refused(sender.files) > 0 ? EXIT_REJECTED : EXIT_DONE;
    files_close(sender.files);
    file_reading_close(&sender.reading);
    if (status != EXIT_CANNOT_RUN)
        logger_write(&command_logger, LOGGER_INFO, "sent", "sent %zu message%s to %s", sender.sent,
                     sender.sent == 1 ? "" : "s", options.topics[TOPIC_INGRESS]);
    log_free(sender.log);
    reader_free(sender.reader);
    arena_fini(&sender.arena);
    arena_fini(&settings);
    return status;
}

const struct command send_command = {
    .name = "send",
    .operands = "FILE...",
    .operands_min = 1,
    .operands_max = OPERANDS_UNLIMITED,
    .summary = "Publish the messages in files to ingress",
    .description = "Publishes messages to the ingress topic, keyed by end-to-end ID, and waits "
                   "until Kafka has them.\n"
                   "FILE may be a folder, or - for standard input. What cannot be read is reported "
                   "by file and line\n"
                   "and is not sent; the rest goes on. Sending a file again is harmless.\n\n"
                   "  doria simulate all | doria send -",
    .options = OPTION_TABLES(send_options, file_options, reading_settings, KAFKA_SETTINGS),
    .run = run,
};
