/*
 * Where each fact stands in a message: one table for JSON, XML and the flat record, compiled into
 * a tree of names. The tree never changes, and can be read from any thread.
 */
#pragma once

#include "common/base/arena.h"
#include "common/base/buffer.h"
#include "common/model/payment/message.h"

/* Fields that come in blocks, as offsets from the block's first field. */
enum {
    MONEY_AMOUNT,
    MONEY_CURRENCY,
    MONEY_FIELDS
};
enum {
    AGENT_BIC,
    AGENT_MEMBER,
    AGENT_FIELDS
};
enum {
    IDENTIFIER_VALUE,
    IDENTIFIER_SCHEME,
    IDENTIFIER_FIELDS
};
enum {
    PLACE_LATITUDE,
    PLACE_LONGITUDE,
    PLACE_CITY,
    PLACE_REGION,
    PLACE_COUNTRY,
    PLACE_FIELDS
};
enum {
    PARTY_NAME,
    PARTY_BIRTH_DATE,
    PARTY_COUNTRY,
    PARTY_IBAN,
    PARTY_AGENT_SCHEME,
    PARTY_PERSON,
    PARTY_ORGANISATION = PARTY_PERSON + IDENTIFIER_FIELDS,
    PARTY_ACCOUNT = PARTY_ORGANISATION + IDENTIFIER_FIELDS,
    PARTY_AGENT = PARTY_ACCOUNT + IDENTIFIER_FIELDS,
    PARTY_FIELDS = PARTY_AGENT + AGENT_FIELDS,
};

enum {
    FIELD_TYPE,
    FIELD_TENANT,
    FIELD_HEADER_TYPE,
    FIELD_MESSAGE_ID,
    FIELD_POSITION,
    FIELD_TIME,
    FIELD_STATUS,
    FIELD_ORIGINAL_MESSAGE_ID,
    FIELD_END_TO_END_ID,
    FIELD_UETR,
    FIELD_TRANSACTION_ID,
    FIELD_INSTRUCTION_ID,
    FIELD_EXCHANGE_RATE,
    FIELD_PURPOSE,
    FIELD_CATEGORY_PURPOSE,
    FIELD_CHANNEL,
    FIELD_DESCRIPTION,
    FIELD_SENDER,
    FIELD_HEADER_SENDER = FIELD_SENDER + AGENT_FIELDS,
    FIELD_SETTLED = FIELD_HEADER_SENDER + AGENT_FIELDS,
    FIELD_INSTRUCTED = FIELD_SETTLED + MONEY_FIELDS,
    FIELD_EQUIVALENT = FIELD_INSTRUCTED + MONEY_FIELDS,
    FIELD_PLACE = FIELD_EQUIVALENT + MONEY_FIELDS,
    FIELD_INNER_PLACE = FIELD_PLACE + PLACE_FIELDS,
    FIELD_DEBTOR = FIELD_INNER_PLACE + PLACE_FIELDS,
    FIELD_CREDITOR = FIELD_DEBTOR + PARTY_FIELDS,
    FIELDS = FIELD_CREDITOR + PARTY_FIELDS,
};

/* What an element's own text is. */
enum path_content {
    CONTENT_NONE,
    CONTENT_FREE,       /* cut when long; the first of several counts */
    CONTENT_IDENTIFIER, /* refused when long or repeated */
    CONTENT_SOLE,       /* an identifier whose other spellings must agree with it */
};

enum path_role {
    ROLE_NONE,
    ROLE_FIRST_OF_LIST,
    ROLE_FLAT, /* a member of the flat record */
    ROLE_HEADER,
    ROLE_BODY,
    ROLE_GROUP, /* PmtInf, OrgnlGrpInfAndSts */
    ROLE_TRANSACTION,
};

struct path {
    struct text name;
    uint64_t first_word; /* of the name, which tells most siblings apart */
    struct path *next_sibling;
    struct path *first_child;
    struct path *parent;
    size_t index; /* below the tree's count */
    enum path_role role;
    enum message_kind kind; /* of a body */
    enum path_content content;
    int field;
    int rank;               /* of two paths to one field, the lower wins */
    bool holds_identifiers; /* here or below, so it must not be ambiguous */
};

struct paths {
    struct path *root;     /* members of the outermost element only */
    struct path *envelope; /* found at any depth outside a message */
    size_t count;
};

struct paths paths_compile(struct arena *arena);

/* The flat record's names in turn, then NULL. */
const char *paths_flat_name(size_t index);

/* NULL if there is none. */
static inline const struct path *path_child(const struct path *parent, struct text name)
{
    uint64_t first_word = text_first_word(name);
    const struct path *child = parent->first_child;
    while (child &&
           !(child->first_word == first_word && text_equal_past_first_word(child->name, name)))
        child = child->next_sibling;
    return child;
}

/* The preferred path to `field` from `top`, or NULL. */
const struct path *path_to_field(const struct path *top, int field);

/* As FIToFICstmrCdtTrf.GrpHdr.MsgId. */
struct text path_format(const struct path *path, struct arena *arena);
