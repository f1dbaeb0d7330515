/* What fields.h says of each field, for code that goes through them as it runs. */
#pragma once

#include "common/model/payment/message.h"

enum field {
#define X(in, member, ...) FIELD_##in##_##member,
    ALL_FIELDS(X, X)
#undef X
    FIELDS
};

enum {
    /* From a field of the debtor to the same field of the creditor. */
    FIELD_CREDITOR_SHIFT = FIELD_creditor_name - FIELD_debtor_name
};

/* What a field's text may be, and how a spreadsheet's spelling of it is put right. */
enum field_form {
    FIELD_IS_TEXT,       /* cut when long; the first of several counts */
    FIELD_IS_PROSE,      /* a text that may be longer */
    FIELD_IS_DECIMAL,    /* a text that holds a number */
    FIELD_IS_DATE,       /* a text that holds a day */
    FIELD_IS_IDENTIFIER, /* refused when long or repeated */
    FIELD_IS_UNIQUE,     /* an identifier whose other spellings must agree with it */
    FIELD_IS_TIME,       /* an identifier that holds an instant */
    FIELD_IS_AMOUNT,     /* an identifier that holds an amount */
};

/* The element that a field's path starts below. formats/message/paths.c says where each occurs. */
enum field_scope {
    IN_ROOT,         /* the outermost element */
    IN_HEADER,       /* AppHdr */
    IN_BODY,         /* FIToFICstmrCdtTrf and the other messages */
    IN_TRANSACTION,  /* CdtTrfTxInf, DrctDbtTxInf */
    IN_DETAILS,      /* those, and OrgnlTxRef, where a status quotes one */
    IN_PAYMENT_TYPE, /* PmtTpInf */
    IN_PARTY,        /* Dbtr, Cdtr */
    IN_ACCOUNT,      /* DbtrAcct, CdtrAcct */
    IN_AGENT,        /* DbtrAgt, CdtrAgt */
    IN_BANK_PARTY,   /* FinInstnId of a party that is a bank, as in pacs.009 */
    IN_2006_PARTY,   /* Id of a party, as the versions of 2006 have it */
    IN_2006_ACCOUNT, /* Id of an account, likewise */
    IN_2006_AGENT,   /* FinInstnId of an agent, likewise */
    IN_LOCATION,     /* Glctn */
    IN_STATUS,       /* TxInfAndSts, and the TxInf of a return */
    IN_RETURN,       /* that TxInf alone */
    IN_GROUP_STATUS, /* OrgnlGrpInfAndSts, and the OrgnlGrpInf of a return */
};

struct field_path {
    enum field_scope scope;
    const char *names; /* joined by dots */
};

struct field_definition {
    const char *flat_name; /* NULL if the flat record lacks it */
    const char *rule_name; /* NULL if rules cannot read it */
    enum field_form form;
    bool is_kept;
    size_t offset;                  /* of its text in a `struct message`, if it is kept */
    const struct field_path *paths; /* ends with a zeroed one */
};

extern const struct field_definition field_definitions[FIELDS];

/* Only for a field that is kept. */
static inline struct text field_text(const struct message *message, enum field field)
{
    ASSERT(field_definitions[field].is_kept);
    return *(const struct text *)((const char *)message + field_definitions[field].offset);
}

/* A field of the flat record, which schemas/ingress.avsc describes. */
struct flat_pair {
    struct text name;
    struct text value; /* empty if absent */
};
