/*
 * Records as bytes: Avro in single-object framing, which is C3 01, the schema's fingerprint and
 * the body. One thread at a time.
 */
#pragma once

#include "common/wire/records.h"

/* Each record's type, and its schema in schemas/. */
#define WIRE_RECORDS(X)                  \
    X(payment, "payment")                \
    X(rule_request, "rule-request")      \
    X(partial_result, "rule-result")     \
    X(scored_payment, "typology-result") \
    X(evaluation, "evaluation")          \
    X(interdiction, "interdiction")      \
    X(dead_letter, "dead-letter")

struct wire *wire_new(void);
void wire_free(struct wire *wire);

/*
 * wire_write_payment(), wire_read_payment() and so on. What is written is valid until the next
 * write. What is read points into `bytes` and `arena`; any bytes are safe to pass.
 */
#define X(type, schema)                                                                      \
    struct text wire_write_##type(struct wire *wire, const struct type *value);              \
    MUST_USE bool wire_read_##type(struct wire *wire, struct text bytes, struct type *value, \
                                   struct arena *arena, struct error *error);
WIRE_RECORDS(X)
#undef X
