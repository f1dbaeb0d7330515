#include "workers/relay/webhook.h"

#include "common/base/arena.h"
#include "common/base/buffer.h"
#include "common/base/timestamp.h"

#include <ctype.h>
#include <inttypes.h>
#include <openssl/hmac.h>

enum {
    HEADERS_MAX = 6
};

static const char *signature_header(const char *secret, int64_t seconds, struct text body,
                                    struct arena *arena)
{
    struct buffer text = {0};
    buffer_format(&text, "%" PRId64 ".", seconds);
    buffer_add(&text, body);
    unsigned char digest[EVP_MAX_MD_SIZE];
    unsigned size;
    ASSERT(HMAC(EVP_sha256(), secret, (int)strlen(secret), (const unsigned char *)text.data,
                text.size, digest, &size));
    text.size = 0;
    for (unsigned i = 0; i < size; i++)
        buffer_format(&text, "%02x", digest[i]);
    const char *header =
        arena_format(arena, "Doria-Signature: sha256=%s", buffer_string(&text)).data;
    buffer_fini(&text);
    return header;
}

/* A traceparent is a producer's text, and must not be able to add headers. */
static bool fits_header(struct text text)
{
    for (size_t i = 0; i < text.size; i++) {
        if (!isalnum((unsigned char)text.data[i]) && text.data[i] != '-')
            return false;
    }
    return text.size > 0;
}

void webhook_start(const struct webhook *webhook, struct http_client *client,
                   struct webhook_call *call, int64_t now_ms)
{
    struct arena arena = {0};
    int64_t seconds = now_ms / SECOND_MS;
    char key[ID_STRING_SIZE];
    const char *headers[HEADERS_MAX + 1] = {"Content-Type: application/json"};
    const char **next = headers + 1;
    *next++ = arena_format(&arena, "Idempotency-Key: %s", id_format(call->key, key).data).data;
    *next++ = arena_format(&arena, "Doria-Event: %s", webhook->event).data;
    *next++ = arena_format(&arena, "Doria-Timestamp: %" PRId64, seconds).data;
    if (webhook->secret)
        *next++ = signature_header(webhook->secret, seconds, call->body, &arena);
    if (fits_header(call->traceparent))
        *next = arena_format(&arena, "traceparent: %.*s", TEXT_ARG(call->traceparent)).data;
    http_client_start(client,
                      &(struct http_client_request){webhook->url, headers, call->body, call});
    arena_fini(&arena);
}

/*
 * Only what blames this very body is final. A 401, 404 or redirect would meet every record alike:
 * the set-up is wrong, and the records should still be waiting when somebody mends it.
 */
enum webhook_result webhook_result_of(int status)
{
    if (status >= 200 && status < 300)
        return WEBHOOK_DELIVERED;
    bool blames_body = status == 400 || status == 409 || status == 413 || status == 422;
    return blames_body ? WEBHOOK_REFUSED : WEBHOOK_RETRIED;
}
