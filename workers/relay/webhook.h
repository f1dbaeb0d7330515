/* One receiver: what is sent to it, and what its answers mean. */
#pragma once

#include "common/adapters/http/client.h"
#include "common/base/id.h"

struct webhook {
    const char *event; /* alert or interdiction */
    const char *url;
    const char *secret; /* NULL to send no signature */
    struct http_client_options http;
    size_t concurrency;
};

enum webhook_result {
    WEBHOOK_DELIVERED,
    WEBHOOK_RETRIED,
    WEBHOOK_REFUSED,
};

struct webhook_call {
    struct id key; /* the same on every repeat */
    struct text body;
    struct text traceparent;
};

/* The answer's tag is `call`, which must last until then. */
void webhook_start(const struct webhook *webhook, struct http_client *client,
                   struct webhook_call *call, int64_t now_ms);

enum webhook_result webhook_result_of(int status);
