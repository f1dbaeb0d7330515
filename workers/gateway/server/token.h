/* Tazama's bearer tokens: JSON Web Tokens signed with RS256, and nothing else. Any thread. */
#pragma once

#include "common/base/json.h"

enum {
    TOKEN_BYTES_MAX = 16 * 1024,
    TOKEN_KEY_BITS_MIN = 2048,
};

/* What a valid token says. */
struct claims {
    struct text tenant;
    struct json *document;
};

/* An RSA public key, or a certificate of one, as PEM. NULL for anything else. */
struct token_key *token_key_new(struct text pem, struct error *error);
void token_key_free(struct token_key *key);

/* The error never quotes the token. On success the caller ends `claims` with claims_fini(). */
MUST_USE bool token_verify(const struct token_key *key, struct text token, int64_t now_ms,
                           struct claims *claims, struct error *error);

/* The second half of token_verify(): a payload whose signature is good. */
MUST_USE bool claims_read(struct claims *claims, struct text payload, int64_t now_ms,
                          struct error *error);
bool claims_grant(const struct claims *claims, const char *privilege);
void claims_fini(struct claims *claims);
