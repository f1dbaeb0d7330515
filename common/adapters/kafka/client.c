#include "common/adapters/kafka/client.h"

#include "common/base/clock.h"

#include <stdio.h>
#include <syslog.h>

enum {
    RETRY_PAUSE_MS = 100,
    SCRAM_FIXED_VERSION = 0x020601FF,
};

static const struct kafka_property shared_defaults[] = {
    {"socket.nagle.disable", "true"}, /* on by default before librdkafka 2.10.0 (#4986) */
    {"socket.keepalive.enable", "true"},
    {"reconnect.backoff.max.ms", "1000"},
    {"log.connection.close", "false"},
    {"allow.auto.create.topics", "false"},
    {0},
};

static void on_log(const rd_kafka_t *handle, int level, const char *facility, const char *message)
{
    /* Each client gets all of the user's properties, and would complain of the other kind's. */
    bool is_noise = strcmp(facility, "CONFWARN") == 0 || strcmp(facility, "FAIL") == 0 ||
                    (level > LOG_WARNING && level < LOG_DEBUG);
    const struct client *client = rd_kafka_opaque(handle);
    if (!is_noise)
        logger_write(client->options->logger, level == LOG_DEBUG ? LOGGER_INFO : LOGGER_WARNING,
                     "kafka", "%s", message);
}

static void on_error(rd_kafka_t *handle, int code, const char *reason, void *opaque)
{
    (void)handle;
    struct client *client = opaque;
    if (code == RD_KAFKA_RESP_ERR__ALL_BROKERS_DOWN)
        return;
    error_set(&client->last_trouble, "%s", reason);
    if (client->options->stop)
        logger_write(client->options->logger, LOGGER_WARNING, "kafka", "%s", reason);
}

static bool set(rd_kafka_conf_t *conf, const struct kafka_property *property, struct error *error)
{
    char reason[sizeof error->message];
    return rd_kafka_conf_set(conf, property->name, property->value, reason, sizeof reason) ==
               RD_KAFKA_CONF_OK ||
           FAIL(error, "Kafka property %s: %s", property->name, reason);
}

static bool set_all(rd_kafka_conf_t *conf, const struct kafka_property *properties,
                    struct error *error)
{
    for (; properties->name; properties++) {
        if (properties->value && !set(conf, properties, error))
            return false;
    }
    return true;
}

/* The guarantees rest on these. */
static bool is_reserved(const char *name)
{
    static const char *const reserved[] = {"enable.auto.commit", "enable.idempotence",
                                           "isolation.level",    "transactional.id",
                                           "group.id",           "partition.assignment.strategy"};
    for (size_t i = 0; i < COUNT_OF(reserved); i++) {
        if (strcmp(name, reserved[i]) == 0)
            return true;
    }
    return false;
}

static bool set_users(rd_kafka_conf_t *conf, const struct kafka_options *options,
                      struct error *error)
{
    for (size_t i = 0; i < options->property_count; i++) {
        const struct kafka_property *property = &options->properties[i];
        if (is_reserved(property->name))
            return FAIL(error, "Kafka property %s is Doria's own and cannot be set",
                        property->name);
        if (!set(conf, property, error))
            return false;
    }
    return true;
}

/* Before 2.6.1 (#4895) the client nonce is sent twice, which Kafka 3.8.1 and later refuse. */
static void explain_scram(const rd_kafka_conf_t *conf, const struct logger *logger)
{
    char mechanism[32] = "";
    size_t size = sizeof mechanism;
    rd_kafka_conf_get(conf, "sasl.mechanisms", mechanism, &size);
    if (text_starts_with(text_of(mechanism), TEXT("SCRAM")) &&
        rd_kafka_version() < SCRAM_FIXED_VERSION)
        logger_write(logger, LOGGER_WARNING, "scram_unsupported",
                     "librdkafka %s cannot log in to Kafka 4 with SCRAM: use librdkafka 2.6.1 or "
                     "later, mutual TLS, or PLAIN over TLS",
                     rd_kafka_version_str());
}

bool client_open(struct client *client, rd_kafka_type_t type, rd_kafka_conf_t *conf,
                 const char *role, const struct kafka_property *defaults, struct error *error)
{
    const struct kafka_options *options = client->options;
    char name[128], reason[sizeof error->message];
    snprintf(name, sizeof name, "%s.%s", options->name_space, role);
    const struct kafka_property identity[] = {
        {"bootstrap.servers", options->brokers},
        {"client.id", name},
        {"group.id", type == RD_KAFKA_CONSUMER ? name : NULL},
        {0},
    };
    rd_kafka_conf_set_opaque(conf, client);
    rd_kafka_conf_set_log_cb(conf, on_log);
    rd_kafka_conf_set_error_cb(conf, on_error);
    if (set_all(conf, shared_defaults, error) && set_all(conf, identity, error) &&
        set_all(conf, defaults, error) && set_users(conf, options, error)) {
        if (type == RD_KAFKA_PRODUCER)
            explain_scram(conf, options->logger);
        client->handle = rd_kafka_new(type, conf, reason, sizeof reason);
        if (client->handle)
            return true;
        error_set(error, "Kafka: %s", reason);
    }
    rd_kafka_conf_destroy(conf);
    return false;
}

void client_note_answer(struct client *client, bool answered)
{
    if (client->options->is_away)
        *client->options->is_away = !answered;
}

bool client_keeps_waiting(struct client *client, int64_t started_ms, const char *operation,
                          struct error *error)
{
    client_note_answer(client, false);
    if (rd_kafka_type(client->handle) == RD_KAFKA_PRODUCER)
        rd_kafka_poll(client->handle, 0);
    const atomic_bool *stop = client->options->stop;
    if (stop ? *stop : clock_steady_ms(&system_clock) - started_ms >= KAFKA_PATIENCE_MS) {
        const char *cause = client->last_trouble.message;
        return FAIL(error, "Kafka at %s: cannot %s: %s", client->options->brokers, operation,
                    cause[0] ? cause : "no answer");
    }
    clock_sleep_ms(RETRY_PAUSE_MS);
    return true;
}

/* An error, or the topic's own. */
static rd_kafka_resp_err_t ask_partitions(rd_kafka_t *handle, rd_kafka_topic_t *topic,
                                          int32_t *count)
{
    const rd_kafka_metadata_t *metadata;
    rd_kafka_resp_err_t code = rd_kafka_metadata(handle, 0, topic, &metadata, KAFKA_ATTEMPT_MS);
    if (code)
        return code;
    code = metadata->topic_cnt == 1 ? metadata->topics[0].err : RD_KAFKA_RESP_ERR__BAD_MSG;
    if (!code)
        *count = metadata->topics[0].partition_cnt;
    rd_kafka_metadata_destroy(metadata);
    return code;
}

bool client_count_partitions(struct client *client, const char *topic, int32_t *count,
                             struct error *error)
{
    rd_kafka_topic_t *handle = rd_kafka_topic_new(client->handle, topic, NULL);
    if (!handle)
        return FAIL(error, "topic %s: %s", topic, rd_kafka_err2str(rd_kafka_last_error()));
    *count = 0;
    bool ok = true;
    for (int64_t started_ms = clock_steady_ms(&system_clock); ok;) {
        rd_kafka_resp_err_t code = ask_partitions(client->handle, handle, count);
        if (!code || code == RD_KAFKA_RESP_ERR_UNKNOWN_TOPIC_OR_PART) {
            client_note_answer(client, true);
            break;
        }
        if (code == RD_KAFKA_RESP_ERR_TOPIC_AUTHORIZATION_FAILED ||
            code == RD_KAFKA_RESP_ERR_TOPIC_EXCEPTION)
            ok = FAIL(error, "topic %s: %s", topic, rd_kafka_err2str(code));
        else
            ok = client_keeps_waiting(client, started_ms, "look up topics", error);
    }
    rd_kafka_topic_destroy(handle);
    return ok;
}

bool client_require_topic(struct client *client, const char *topic, int32_t *count,
                          struct error *error)
{
    return client_count_partitions(client, topic, count, error) &&
           (*count > 0 || FAIL(error, "topic %s does not exist: run `doria init`", topic));
}
