/*
 * Reads the transactions out of one record's bytes, recognising the syntax by content. It does no
 * I/O, and its time and memory are linear in a size that message.h bounds. One thread at a time.
 */
#pragma once

#include "common/base/arena.h"
#include "common/base/time_zone.h"
#include "common/formats/message/other_kinds.h"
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
    bool is_cover;           /* a payment between banks that names customers, who are not read */
    struct other_kind other; /* if it is refused as a message of another kind */
    struct {
        struct text account;
        struct text agent;
    } placeholders[SIDES]; /* such as NOTPROVIDED, where the party therefore has none */
};

struct readings {
    struct reading *items; /* in document order, with other kinds last; never none */
    size_t count;
};

/* What users say of their messages. Zeroed, times are in UTC and no kind is skipped. */
struct reading_options {
    const struct time_zone *zone;
    struct text zone_name;
    struct ignored_kinds ignored;
};

struct reader *reader_new(void);
void reader_free(struct reader *reader);

/* From now on, a time that names no zone is in this one, which it borrows. NULL is UTC. */
void reader_set_zone(struct reader *reader, const struct time_zone *zone);

/*
 * `tenant` is the record's header, if any, and outranks the document's. The result lives in
 * `arena` and may point into `document` and `tenant`.
 */
struct readings reader_read(struct reader *reader, struct text document, struct text tenant,
                            struct arena *arena);

/* The time of its first message as written, or nothing. It reads no further than that. */
struct text reader_find_time(struct reader *reader, struct text document, struct arena *arena);

/* As reader_read() of a JSON object with these members. The result does not point into `pairs`. */
struct readings reader_read_flat(struct reader *reader, const struct flat_pair *pairs, size_t count,
                                 struct text tenant, struct arena *arena);

/* The result for a record that the caller could not make into a document or into pairs. */
struct readings reader_refuse(struct reader *reader, enum refusal refusal, const char *reason,
                              struct text tenant, struct arena *arena);
