/* What a stranger can send the gateway: a query string, a token, and a token's claims. */
#include "common/model/payment/message.h"
#include "workers/gateway/server/query.h"
#include "workers/gateway/server/token.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Its private half was not kept, so no input can be validly signed. */
static const char public_key[] =
    "-----BEGIN PUBLIC KEY-----\n"
    "MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEArju1gZeEVUssTpaCB+dS\n"
    "jq/qDpg2nDFa3vgS7ojZvTTxLMzO/Nq74WyRTI8p56OvLmmzFz5+Bl5OEVtN1iAT\n"
    "6g/CmIBllmRci5TFmkR6rd6KUBDqsjs8VE09XT9fGqLJUM+D8THSVPZ7B2SPZ+WW\n"
    "PSzWxCeieSk3NX1FicYB34EEHvDQueFnTwqs3TINdQGTrO58dV63VzU1jg20kJYG\n"
    "OwyH3M5UuFljCTgy3UFhyk93hjD8VsnbV9yQ9E1oJyCjbyY4HzN3MvCHi4s3RZPE\n"
    "fj2YlwvSM4O3hSSLzCvpqPCO3AVOYpalXU1noWHc2KjNFlTdy7RE9HXAOSdVjxVh\n"
    "ZQIDAQAB\n"
    "-----END PUBLIC KEY-----\n";

static void read_query(struct text input)
{
    struct arena arena = {0};
    struct query query;
    query_parse(&query, input, &arena);
    for (size_t i = 0; i < query.count; i++)
        ASSERT(text_is_utf8(query.parameters[i].name) && text_is_utf8(query.parameters[i].value));
    struct range range = {1, 5000};
    int64_t number = query_integer(&query, "n", range, 1);
    int64_t duration_ms = query_duration_ms(&query, "d", range, 1);
    ASSERT(number >= range.min && number <= range.max);
    ASSERT(duration_ms >= range.min && duration_ms <= range.max);
    query_time_ms(&query, "t", 0);
    ASSERT(query_required(&query, "r").size > 0 || query.has_failed);
    struct text segment;
    ASSERT(!segment_decode(input, &segment, &arena) || segment.size <= input.size);
    arena_fini(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct token_key *key;
    struct error error;
    if (!key)
        key = token_key_new(text_of(public_key), &error);
    struct text input = {(const char *)data, size};
    struct claims claims;
    read_query(input);
    ASSERT(key && !token_verify(key, input, 0, &claims, &error));
    if (claims_read(&claims, input, 0, &error)) {
        ASSERT(tenant_check(claims.tenant, &error));
        claims_grant(&claims, "A");
        claims_fini(&claims);
    }
    return 0;
}
