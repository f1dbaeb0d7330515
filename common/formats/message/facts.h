/* From the values collected for one transaction to its message, with the checks on each field. */
#pragma once

#include "common/formats/message/collector.h"

/* What a transaction and the parts around it say. */
struct facts {
    const struct path *top; /* where the path of a missing field is looked up */
    enum message_family family;
    const struct time_zone *zone; /* of a time that names none; NULL for UTC */
    const struct value *values[SLOTS];
    uint64_t digest;
    struct fault fault; /* the first */
};

void facts_add(struct facts *facts, const struct part *part, struct arena *arena);

static inline struct text facts_text(const struct facts *facts, int slot)
{
    return facts->values[slot] ? facts->values[slot]->text : (struct text){0};
}

/* Sets the fault, unless there is one: "<the field's path> <problem>". Returns false. */
bool facts_refuse(struct facts *facts, int slot, enum refusal refusal, const char *problem,
                  struct arena *arena);

/*
 * What all the transactions of a message share. The message comes with its kind, and with a type
 * and a tenant if they are known from elsewhere.
 */
bool facts_read_header(struct facts *facts, struct message *message, struct arena *arena);
/* The rest, into a reading that holds the header. */
bool facts_read_transaction(struct facts *facts, struct reading *reading, struct arena *arena);

/* Whether they are of a body with no root element. */
bool facts_are_rootless(const struct facts *facts);

/* Whether a status names one transaction, rather than only a message. */
bool facts_name_transaction(const struct facts *facts);
