/*
 * Reads the transactions out of one record's bytes, recognising the syntax by content. It does no
 * I/O, and its time and memory are linear in a size that message.h bounds. One thread at a time.
 */
#pragma once

#include "common/base/arena.h"
#include "common/model/payment/field.h"
#include "common/model/payment/message.h"
#include "common/model/payment/refusal.h"

/* One transaction, or why it could not be read. */
struct reading {
    enum refusal refusal;
    struct text reason;          /* names the field */
    int32_t position;            /* -1 if the whole record is refused */
    struct message message;      /* if refused, whatever was read of tenant and message_id */
    struct text instructed_text; /* the amounts as written */
    struct text settled_text;
};

struct readings {
    struct reading *items; /* in document order; never none */
    size_t count;
};

struct reader *reader_new(void);
void reader_free(struct reader *reader);

/*
 * `tenant` is the record's header, if any, and outranks the document's. The result lives in
 * `arena` and may point into `document` and `tenant`.
 */
struct readings reader_read(struct reader *reader, struct text document, struct text tenant,
                            struct arena *arena);

/* As reader_read() of a JSON object with these members. The result does not point into `pairs`. */
struct readings reader_read_flat(struct reader *reader, const struct flat_pair *pairs, size_t count,
                                 struct text tenant, struct arena *arena);

/* The result for a record that the caller could not make into a document or into pairs. */
struct readings reader_refuse(struct reader *reader, enum refusal refusal, const char *reason,
                              struct text tenant, struct arena *arena);
