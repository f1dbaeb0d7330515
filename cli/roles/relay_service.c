#include "cli/roles/relay_service.h"

#include "cli/roles/stage_service.h"
#include "common/base/timestamp.h"
#include "workers/relay/relay.h"

#include <pthread.h>

const struct option relay_settings[] = {
    {"webhook-alerts-url", OPTION_SECRET, "URL", NULL, "Where the relay posts alerts",
     .is_setting = true},
    {"webhook-interdictions-url", OPTION_SECRET, "URL", NULL, "Where the relay posts interdictions",
     .is_setting = true},
    {"webhook-secret", OPTION_SECRET, "TEXT", NULL, "The key of each request's HMAC signature",
     .is_setting = true},
    {"webhook-token", OPTION_SECRET, "TEXT", NULL, "A bearer token for the receiver",
     .is_setting = true},
    {"webhook-ca", OPTION_TEXT, "FILE", NULL, "Authorities to trust, in place of the system's",
     .is_setting = true},
    {"webhook-certificate", OPTION_TEXT, "FILE", NULL, "A client certificate, in PEM",
     .is_setting = true},
    {"webhook-key", OPTION_TEXT, "FILE", NULL, "The client certificate's key", .is_setting = true},
    {"webhook-timeout", OPTION_DURATION, "TIME", "10s", "Of one request, which is then repeated",
     .is_setting = true, .min = 1, .max = HOUR_MS},
    {"webhook-concurrency", OPTION_INTEGER, "N", "8", "Requests under way to each URL",
     .is_setting = true, .min = 1, .max = 256},
    {0},
};

enum {
    STOP_CHECK_MS = 50
};

static const struct relay_type {
    const char *event;
    const char *url_option;
    const struct stage_type *stage;
} relay_types[] = {
    {"alert", "webhook-alerts-url", &alert_relay_stage},
    {"interdiction", "webhook-interdictions-url", &interdiction_relay_stage},
};

struct relay_thread {
    const struct stage_type *stage;
    struct relay_options options;
    struct service service;
    pthread_t thread;
    atomic_bool *stop; /* of all threads, since one that cannot start ends the others */
    bool has_failed;
    struct error error;
};

struct relay_threads {
    struct relay_thread items[COUNT_OF(relay_types)];
    size_t count;
    atomic_bool stop;
};

static struct webhook webhook_of(const struct arguments *arguments, const struct relay_type *type)
{
    return (struct webhook){
        .event = type->event,
        .url = arguments_text(arguments, type->url_option),
        .secret = arguments_text(arguments, "webhook-secret"),
        .http = {.token = arguments_text(arguments, "webhook-token"),
                 .ca_file = arguments_text(arguments, "webhook-ca"),
                 .certificate_file = arguments_text(arguments, "webhook-certificate"),
                 .key_file = arguments_text(arguments, "webhook-key"),
                 .timeout_ms = arguments_number(arguments, "webhook-timeout")},
        .concurrency = (size_t)arguments_number(arguments, "webhook-concurrency"),
    };
}

static bool check_topic(const struct kafka_options *kafka, enum topic topic, struct error *error)
{
    const char *name = topic_name(topic);
    if (kafka->tenant_topics)
        return FAIL(error,
                    "a relay reads one topic of %s: run one for each tenant, with "
                    "--tenant-topics=false and --topic-%s %s-TENANT",
                    name, name, kafka->topics[topic]);
    for (enum topic other = 0; (int)other < TOPICS; other++) {
        if (other != topic && strcmp(kafka->topics[other], kafka->topics[topic]) == 0)
            return FAIL(error, "the relay needs %s on a topic without %s", name, topic_name(other));
    }
    return true;
}

static bool add_relay(struct relay_threads *relay_threads, const struct service *service,
                      const struct relay_type *type, struct error *error)
{
    struct webhook webhook = webhook_of(service->arguments, type);
    if (!webhook.url)
        return true;
    if (!http_check(webhook.url, &webhook.http, error))
        return FAIL_IN(error, "--%s", type->url_option);
    struct relay_thread *relay_thread = &relay_threads->items[relay_threads->count++];
    relay_thread->stage = type->stage;
    relay_thread->options.webhook = webhook;
    relay_thread->service = (struct service){
        .arguments = service->arguments,
        .kafka = service->kafka,
        .database = service->database,
        .logger = service->logger,
        .metrics = service->metrics,
    };
    relay_thread->service.stop = relay_thread->service.kafka.stop =
        relay_thread->service.database.stop = relay_thread->stop = &relay_threads->stop;
    return check_topic(&service->kafka, type->stage->input, error);
}

static void *run_relay(void *argument)
{
    struct relay_thread *relay_thread = argument;
    relay_thread->has_failed =
        !stage_service_run(&relay_thread->service, relay_thread->stage,
                           &relay_thread->options.stage, &relay_thread->error) &&
        !*relay_thread->stop;
    *relay_thread->stop = true;
    return NULL;
}

/* The relay is as healthy as its worst thread. */
static void report_health(const struct relay_threads *relay_threads, struct health *health)
{
    bool is_serving = true;
    int64_t last_turn_ms = INT64_MAX;
    for (size_t i = 0; i < relay_threads->count; i++) {
        const struct health *own = &relay_threads->items[i].service.health;
        is_serving &= own->is_serving;
        last_turn_ms = MIN(last_turn_ms, own->last_turn_ms);
    }
    health->is_serving = is_serving;
    health->last_turn_ms = last_turn_ms;
}

bool relay_service(struct service *service, struct error *error)
{
    struct relay_threads relay_threads = {0};
    for (size_t i = 0; i < COUNT_OF(relay_types); i++) {
        if (!add_relay(&relay_threads, service, &relay_types[i], error))
            return false;
    }
    if (relay_threads.count == 0)
        return FAIL(
            error,
            "no webhook: set DORIA_WEBHOOK_ALERTS_URL, DORIA_WEBHOOK_INTERDICTIONS_URL or both");

    for (struct relay_thread *relay_thread = relay_threads.items;
         relay_thread < relay_threads.items + relay_threads.count; relay_thread++)
        ASSERT(pthread_create(&relay_thread->thread, NULL, run_relay, relay_thread) == 0);
    for (; !*service->stop && !relay_threads.stop; clock_sleep_ms(STOP_CHECK_MS))
        report_health(&relay_threads, &service->health);
    relay_threads.stop = true;
    bool ok = true;
    for (struct relay_thread *relay_thread = relay_threads.items;
         relay_thread < relay_threads.items + relay_threads.count; relay_thread++) {
        pthread_join(relay_thread->thread, NULL);
        if (relay_thread->has_failed)
            ok = FAIL(error, "%s", relay_thread->error.message);
    }
    return ok;
}
