#include "common/adapters/registry/registry_client.h"

#include "common/base/clock.h"
#include "common/base/memory.h"

enum {
    TIMEOUT_MS = 5000,
    ANSWER_BYTES_MAX = 2 * SCHEMA_BYTES_MAX, /* a schema in a string, with its quotes escaped */
    STOP_CHECK_MS = 100,
    BACKOFF_MAX_MS = 2000,
    COMPLAINT_INTERVAL_MS = 10000,
    /* Then the worker starts over and asks again, which keeps it in its group and visibly alive. */
    LOOKUP_PATIENCE_MS = 20000,
    CONFLICT_REPEATS = 3,
    CONFLICT_PAUSE_MS = 200,
};

struct registry_client {
    struct registry_options options;
    struct http_client *http;
    struct buffer url;
    struct http_answer answer; /* the last */
    struct json *json;         /* its body; NULL unless that is JSON */
};

struct registry_client *registry_client_new(const struct registry_options *options)
{
    struct registry_client *client = NEW(struct registry_client);
    client->options = *options;
    client->options.http.timeout_ms = TIMEOUT_MS;
    client->options.http.answer_bytes_max = ANSWER_BYTES_MAX;
    client->http = http_client_new(&client->options.http);
    return client;
}

void registry_client_free(struct registry_client *client)
{
    if (!client)
        return;
    http_client_free(client->http);
    buffer_fini(&client->url);
    json_free(client->json);
    free(client);
}

static void start_url(struct registry_client *client)
{
    client->url.size = 0;
    buffer_add(&client->url, text_of(client->options.url));
    client->url.size -= text_ends_with(buffer_text(&client->url), TEXT("/"));
}

static void ask_once(struct registry_client *client, struct text body)
{
    static const char *const headers[] = {
        "Accept: application/vnd.schemaregistry.v1+json, application/json",
        "Content-Type: application/vnd.schemaregistry.v1+json", NULL};
    http_client_start(client->http, &(struct http_client_request){buffer_string(&client->url),
                                                                  headers, .body = body});
    while (!http_client_wait(client->http, TIMEOUT_MS, &client->answer))
        continue;
    struct error unused;
    json_free(client->json);
    client->json = json_parse(client->answer.body, &unused);
}

static bool describe(const struct registry_client *client, struct error *error)
{
    struct text message = json_text(json_member(client->json, "message"));
    return FAIL(error, "the schema registry: %s%s%.*s", client->answer.summary.message,
                message.size > 0 ? ": " : "", TEXT_ARG(message));
}

/* Repeats the request until the answer is final, or the steady clock reaches `deadline_ms`. */
static bool ask(struct registry_client *client, struct text body, int64_t deadline_ms,
                bool (*is_final)(const struct registry_client *), struct error *error)
{
    const atomic_bool *stop = client->options.stop;
    int64_t complaint_due_ms = 0;
    for (int64_t backoff_ms = STOP_CHECK_MS;; backoff_ms = MIN(backoff_ms * 2, BACKOFF_MAX_MS)) {
        ask_once(client, body);
        if (is_final(client))
            return true;
        describe(client, error);
        int64_t now_ms = clock_steady_ms(&system_clock);
        if (stop && now_ms >= complaint_due_ms) {
            logger_write(client->options.logger, LOGGER_WARNING, "registry_away", "waiting for %s",
                         error->message);
            complaint_due_ms = now_ms + COMPLAINT_INTERVAL_MS;
        }
        int64_t resume_ms =
            MIN(now_ms + MAX(backoff_ms, client->answer.retry_after_ms), deadline_ms);
        while (stop && !*stop && clock_steady_ms(&system_clock) < resume_ms)
            clock_sleep_ms(STOP_CHECK_MS);
        if (!stop || *stop || resume_ms == deadline_ms)
            return false;
    }
}

/* At the start, wrong credentials or a wrong URL are better reported than waited on. */
static bool is_no_outage(const struct registry_client *client)
{
    int status = client->answer.status;
    return status != 0 && status != 408 && status != 429 && status < 500;
}

/* A proxy's 404 has no error code, and says nothing about the schema. */
static bool tells_of_schema(const struct registry_client *client)
{
    if (client->answer.status == 404)
        return json_member(client->json, "error_code") != NULL;
    return client->answer.status == 200 &&
           (client->answer.is_cut || json_member(client->json, "schema"));
}

/* Looks the schema up, and registers it if the subject does not have it. */
static bool offer(struct registry_client *client, const char *subject, struct text body,
                  struct error *error)
{
    start_url(client);
    buffer_format(&client->url, "/subjects/%s", subject); /* a topic's name needs no escapes */
    if (!ask(client, body, INT64_MAX, is_no_outage, error))
        return false;
    if (client->answer.status != 404)
        return true;
    buffer_add(&client->url, TEXT("/versions"));
    return ask(client, body, INT64_MAX, is_no_outage, error);
}

enum registration registry_client_register(struct registry_client *client, const char *subject,
                                           const struct schema *schema, uint32_t *id,
                                           struct error *error)
{
    struct buffer body = {0};
    struct json_writer json = {.out = &body};
    json_open_object(&json, NULL);
    json_put_text(&json, "schema", schema_definition(schema));
    json_close_object(&json);

    /* Apicurio also answers 409 to the slower of two workers that register the same schema. */
    bool is_answered = offer(client, subject, buffer_text(&body), error);
    for (int i = 0; is_answered && client->answer.status == 409 && i < CONFLICT_REPEATS; i++) {
        clock_sleep_ms(CONFLICT_PAUSE_MS);
        is_answered = offer(client, subject, buffer_text(&body), error);
    }
    buffer_fini(&body);

    double number;
    if (is_answered && client->answer.status == 200 &&
        json_number(json_member(client->json, "id"), &number) && number >= 0 &&
        number <= INT32_MAX) {
        *id = (uint32_t)number;
        return REGISTRATION_DONE;
    }
    describe(client, error);
    error_prefix(error, "cannot register %s", subject);
    return client->answer.status == 409 ? REGISTRATION_INCOMPATIBLE : REGISTRATION_FAILED;
}

enum lookup registry_client_find(struct registry_client *client, uint32_t id,
                                 struct schema **schema, struct error *error)
{
    *schema = NULL;
    if (id > INT32_MAX) {
        error_set(error, "no registry gives such an ID");
        return LOOKUP_UNKNOWN;
    }
    start_url(client);
    buffer_format(&client->url, "/schemas/ids/%u", id);
    int64_t deadline_ms = clock_steady_ms(&system_clock) + LOOKUP_PATIENCE_MS;
    if (!ask(client, (struct text){0}, deadline_ms, tells_of_schema, error))
        return LOOKUP_FAILED;
    struct text type = text_or(json_text(json_member(client->json, "schemaType")), TEXT("AVRO"));
    if (client->answer.status == 404)
        error_set(error, "the registry does not have it");
    else if (client->answer.is_cut)
        error_set(error, "the registry's answer is larger than %d bytes", ANSWER_BYTES_MAX);
    else if (!text_is(type, "AVRO"))
        error_set(error, "it is %.*s, not Avro", TEXT_ARG(type));
    else
        *schema = schema_parse(json_text(json_member(client->json, "schema")), error);
    return *schema ? LOOKUP_FOUND : LOOKUP_UNKNOWN;
}
