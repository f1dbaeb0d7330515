#include "workers/gateway/server/token.h"

#include "common/base/memory.h"
#include "common/base/timestamp.h"
#include "common/model/payment/message.h"

#include <openssl/err.h>
#include <openssl/pem.h>

struct token_key {
    EVP_PKEY *rsa;
};

static EVP_PKEY *read_key(struct text pem)
{
    BIO *source = BIO_new_mem_buf(pem.data, (int)pem.size);
    /* With a password, though an empty one, OpenSSL will not ask for one on the terminal. */
    EVP_PKEY *key = source ? PEM_read_bio_PUBKEY(source, NULL, NULL, "") : NULL;
    if (source && !key && BIO_reset(source) > 0) {
        X509 *certificate = PEM_read_bio_X509(source, NULL, NULL, "");
        key = certificate ? X509_get_pubkey(certificate) : NULL;
        X509_free(certificate);
    }
    BIO_free(source);
    ERR_clear_error();
    return key;
}

struct token_key *token_key_new(struct text pem, struct error *error)
{
    EVP_PKEY *rsa = read_key(pem);
    if (!rsa || !EVP_PKEY_is_a(rsa, "RSA") || EVP_PKEY_get_bits(rsa) < TOKEN_KEY_BITS_MIN) {
        error_set(error, "not the PEM of an RSA public key or certificate of at least %d bits",
                  TOKEN_KEY_BITS_MIN);
        EVP_PKEY_free(rsa);
        return NULL;
    }
    struct token_key *key = NEW(struct token_key);
    key->rsa = rsa;
    return key;
}

void token_key_free(struct token_key *key)
{
    if (!key)
        return;
    EVP_PKEY_free(key->rsa);
    free(key);
}

/* Base64url without padding (RFC 7515). `bytes` has room for as many as are encoded. */
static bool decode(struct text encoded, char *bytes, struct text *decoded)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    size_t size = 0;
    unsigned pending = 0, pending_bits = 0;
    for (size_t i = 0; i < encoded.size; i++) {
        const char *digit = memchr(digits, encoded.data[i], sizeof digits - 1);
        if (!digit)
            return false;
        pending = pending << 6 | (unsigned)(digit - digits);
        pending_bits += 6;
        if (pending_bits >= 8) {
            pending_bits -= 8;
            bytes[size++] = (char)(pending >> pending_bits);
            pending &= (1U << pending_bits) - 1;
        }
    }
    *decoded = (struct text){bytes, size};
    return size > 0 && pending_bits < 6 && pending == 0;
}

static bool is_signed(const struct token_key *key, struct text content, struct text signature)
{
    EVP_MD_CTX *context = EVP_MD_CTX_new();
    bool is_good = context &&
                   EVP_DigestVerifyInit(context, NULL, EVP_sha256(), NULL, key->rsa) == 1 &&
                   EVP_DigestVerify(context, (const unsigned char *)signature.data, signature.size,
                                    (const unsigned char *)content.data, content.size) == 1;
    EVP_MD_CTX_free(context);
    ERR_clear_error();
    return is_good;
}

static bool is_plain_rs256(struct text header)
{
    struct error unused;
    struct json *root = json_parse(header, &unused);
    bool is = text_is(json_text(json_member(root, "alg")), "RS256") && !json_member(root, "crit");
    json_free(root);
    return is;
}

/* The signature comes first, and never depends on the header: no stranger's JSON is parsed. */
bool token_verify(const struct token_key *key, struct text token, int64_t now_ms,
                  struct claims *claims, struct error *error)
{
    if (token.size > TOKEN_BYTES_MAX)
        return FAIL(error, "the token is longer than %d bytes", TOKEN_BYTES_MAX);
    struct text signature = token;
    struct text header = text_split(&signature, '.');
    struct text payload = text_split(&signature, '.');
    char bytes[TOKEN_BYTES_MAX];
    struct text decoded;
    if (!decode(signature, bytes, &decoded))
        return FAIL(error, "the token is not a signed JWT");
    if (!is_signed(key, (struct text){token.data, token.size - signature.size - 1}, decoded))
        return FAIL(error, "the signature is wrong");
    if (!decode(header, bytes, &decoded) || !is_plain_rs256(decoded))
        return FAIL(error, "the algorithm is not RS256");
    if (!decode(payload, bytes, &decoded))
        return FAIL(error, "the claims are not base64url");
    return claims_read(claims, decoded, now_ms, error);
}

static bool read_seconds(const struct json *value, double *seconds)
{
    return json_kind(value) == JSON_IS_NUMBER && json_number(value, seconds);
}

static bool check(const struct claims *claims, int64_t now_ms, struct error *error)
{
    double now = (double)now_ms / SECOND_MS, seconds;
    if (!read_seconds(json_member(claims->document, "exp"), &seconds))
        return FAIL(error, "the token has no exp");
    if (now >= seconds)
        return FAIL(error, "the token has expired");
    const struct json *start = json_member(claims->document, "nbf");
    if (start && (!read_seconds(start, &seconds) || now < seconds))
        return FAIL(error, "the token is not valid yet");
    /* Ingest trims a tenant, which would make " north" another name for "north". */
    if (!tenant_check(claims->tenant, error) ||
        text_trim(claims->tenant).size != claims->tenant.size)
        return FAIL(error, "the token has no usable tenantId");
    return true;
}

bool claims_read(struct claims *claims, struct text payload, int64_t now_ms, struct error *error)
{
    claims->document = json_parse(payload, error);
    claims->tenant = json_text(json_member(claims->document, "tenantId"));
    if (claims->document ? check(claims, now_ms, error) : FAIL(error, "the claims are not JSON"))
        return true;
    claims_fini(claims);
    return false;
}

bool claims_grant(const struct claims *claims, const char *privilege)
{
    const struct json *granted = json_member(claims->document, "claims");
    for (size_t i = 0; i < json_count(granted); i++) {
        if (text_is(json_text(json_item(granted, i)), privilege))
            return true;
    }
    return false;
}

void claims_fini(struct claims *claims)
{
    json_free(claims->document);
    *claims = (struct claims){0};
}
