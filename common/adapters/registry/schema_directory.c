#include "common/adapters/registry/schema_directory.h"

#include "common/adapters/postgres/schema_store.h"
#include "common/base/memory.h"

static const char *const topic_schemas[TOPICS] = {
    [TOPIC_INGRESS] = "ingress",
    [TOPIC_RULE_REQUESTS] = "rule-request",
    [TOPIC_RULE_RESULTS] = "rule-result",
    [TOPIC_TYPOLOGY_RESULTS] = "typology-result",
    [TOPIC_EVALUATIONS] = "evaluation",
    [TOPIC_ALERTS] = "evaluation",
    [TOPIC_INTERDICTIONS] = "interdiction",
    [TOPIC_DEAD_LETTERS] = "dead-letter",
};

struct schema_directory {
    struct postgres *postgres;
    struct registry_client *registry;
    const struct logger *logger;
    bool has_published;
    struct schema_key keys[TOPICS];
};

struct schema_directory *schema_directory_new(struct postgres *postgres,
                                              const struct registry_options *registry)
{
    struct schema_directory *directory = NEW(struct schema_directory);
    directory->postgres = postgres;
    directory->registry = registry->url ? registry_client_new(registry) : NULL;
    directory->logger = registry->logger;
    return directory;
}

void schema_directory_free(struct schema_directory *directory)
{
    if (!directory)
        return;
    registry_client_free(directory->registry);
    free(directory);
}

static struct schema_key fingerprint_key(const struct schema *schema)
{
    return (struct schema_key){.value = schema_fingerprint(schema)};
}

/* <topic>-value, or <topic>-doria.Interdiction where interdictions share their topic. */
static const char *subject_of(const char *const topics[TOPICS], enum topic topic,
                              struct buffer *subject)
{
    bool is_shared =
        topic == TOPIC_INTERDICTIONS && (strcmp(topics[topic], topics[TOPIC_ALERTS]) == 0 ||
                                         strcmp(topics[topic], topics[TOPIC_EVALUATIONS]) == 0);
    buffer_format(subject, "%s-%s", topics[topic], is_shared ? "doria.Interdiction" : "value");
    return buffer_string(subject);
}

static bool register_topic(struct schema_directory *directory, struct postgres *postgres,
                           const char *const topics[TOPICS], enum topic topic,
                           const struct schema *schema, struct error *error)
{
    struct buffer subject = {0};
    uint32_t id;
    enum registration result = registry_client_register(
        directory->registry, subject_of(topics, topic, &subject), schema, &id, error);
    buffer_fini(&subject);
    /* Ingress is the producers' topic, and its subject may well hold a version of their own. */
    if (result == REGISTRATION_INCOMPATIBLE && topic == TOPIC_INGRESS) {
        logger_write(directory->logger, LOGGER_WARNING, "unregistered", "%s", error->message);
        return true;
    }
    if (result != REGISTRATION_DONE)
        return false;
    directory->keys[topic] = (struct schema_key){true, id};
    return schema_store_put(postgres, directory->keys[topic], schema, error);
}

bool schema_directory_publish(struct schema_directory *directory, struct postgres *postgres,
                              const char *const topics[TOPICS], struct error *error)
{
    struct schema *schema = catalog_current("payment"); /* it has no topic: others carry it */
    bool ok = schema_store_put(postgres, fingerprint_key(schema), schema, error);
    schema_free(schema);
    for (enum topic topic = 0; ok && (int)topic < TOPICS; topic++) {
        schema = catalog_current(topic_schemas[topic]);
        directory->keys[topic] = fingerprint_key(schema);
        ok = schema_store_put(postgres, directory->keys[topic], schema, error) &&
             (!directory->registry ||
              register_topic(directory, postgres, topics, topic, schema, error));
        schema_free(schema);
    }
    directory->has_published = ok;
    return ok;
}

struct schema_key schema_directory_key(const struct schema_directory *directory, enum topic topic)
{
    return directory->keys[topic];
}

/* A reader that publishes nothing, such as `tail`, stores nothing either. */
static enum lookup find_registered(struct schema_directory *directory, struct schema_key key,
                                   struct schema **schema, struct error *error)
{
    enum lookup lookup =
        registry_client_find(directory->registry, (uint32_t)key.value, schema, error);
    if (lookup != LOOKUP_FOUND || !directory->has_published ||
        schema_store_put(directory->postgres, key, *schema, error))
        return lookup;
    schema_free(*schema);
    *schema = NULL;
    return LOOKUP_FAILED;
}

static enum lookup find(void *context, struct schema_key key, struct schema **schema,
                        struct error *error)
{
    struct schema_directory *directory = context;
    if (key.is_registry_id && directory->registry)
        return find_registered(directory, key, schema, error);
    error_set(error,
              key.is_registry_id ? "it is not known, and no registry is set" : "it is not known");
    return directory->postgres ? schema_store_find(directory->postgres, key, schema, error)
                               : LOOKUP_UNKNOWN;
}

struct schema_source schema_directory_source(struct schema_directory *directory)
{
    return (struct schema_source){find, directory};
}
