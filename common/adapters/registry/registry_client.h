/* A schema registry, through Confluent's REST API. One thread at a time. */
#pragma once

#include "common/adapters/http/client.h"
#include "common/base/logger.h"
#include "common/formats/wire/catalog.h"

#include <stdatomic.h>

/* What it points to is borrowed. */
struct registry_options {
    const char *url;
    struct http_client_options http; /* the limits are the client's to set */
    const struct logger *logger;
    /*
     * For a worker: an outage is waited out until this is set, though by a lookup only for a while.
     * With NULL, it is a failure at once.
     */
    const atomic_bool *stop;
};

enum registration {
    REGISTRATION_DONE,
    REGISTRATION_INCOMPATIBLE, /* with what the subject has */
    REGISTRATION_FAILED,
};

struct registry_client *registry_client_new(const struct registry_options *options);
void registry_client_free(struct registry_client *client);

/* Needs no right to write if the subject has the schema already. */
MUST_USE enum registration registry_client_register(struct registry_client *client,
                                                    const char *subject,
                                                    const struct schema *schema, uint32_t *id,
                                                    struct error *error);

/* What it finds is the caller's to free. Only the registry's own word makes an ID unknown. */
MUST_USE enum lookup registry_client_find(struct registry_client *client, uint32_t id,
                                          struct schema **schema, struct error *error);
