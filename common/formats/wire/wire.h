/*
 * Records as bytes. They are written as Avro in single-object framing, and read in either framing
 * and from any compatible version of their schema. One thread at a time.
 */
#pragma once

#include "common/formats/wire/catalog.h"
#include "common/formats/wire/records.h"

/* Each record's type, and its schema in schemas/. */
#define WIRE_RECORDS(X)                  \
    X(payment, "payment")                \
    X(rule_request, "rule-request")      \
    X(partial_result, "rule-result")     \
    X(scored_payment, "typology-result") \
    X(evaluation, "evaluation")          \
    X(interdiction, "interdiction")      \
    X(dead_letter, "dead-letter")

/* It knows this version's schemas and the earlier ones; with a source, later ones and IDs too. */
struct wire *wire_new(void);
struct wire *wire_new_with(struct schema_source source);
void wire_free(struct wire *wire);

/* As catalog_find(). Reading a record also ends the schema's life. */
MUST_USE enum lookup wire_find_schema(struct wire *wire, struct schema_key key,
                                      const struct schema **schema, struct error *error);

/* Whether the last read failed because the source is away, rather than for the record's fault. */
bool wire_is_cut_off(const struct wire *wire);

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

/* The evaluation that was the last thing written, and had no document, now with this one. */
struct text wire_add_document(struct wire *wire, struct text document);
