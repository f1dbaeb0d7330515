/* The fields that a column of CSV can hold, the flags that name them, and what a cell means. */
#pragma once

#include "common/formats/file/input.h"
#include "common/model/payment/field.h"

enum {
    CSV_QUOTED_BYTES_MAX = 40 /* of a cell, in a message to the user */
};

/* CSV has the fields of the flat record, by their numbers, and these. */
enum {
    CSV_STATUS_MESSAGE_ID = FIELDS,
    CSV_STATUS_TIME,
    /* Only a flag gives these a column: their titles mean other things in other exports. */
    CSV_INCOMING_AMOUNT,
    CSV_LABEL,
    CSV_FIELDS,
};

/* NULL for a field that no column can hold. */
const char *csv_field_name(int field);
/* Whether it holds words, in which NULL or a leading apostrophe may be meant. */
bool csv_field_is_text(int field);
/* Whether it is an ID of a debtor or a creditor, or of its account or bank. */
bool csv_field_identifies_party(int field);

/* By a name in any letter case, with any spaces and punctuation; -1 if there is none. */
int csv_field_find(struct text name);
/* The same, for the title of a column that no flag names. */
int csv_field_of_title(struct text title);

/* Splits FIELD=TEXT. Returns the field, or -1. */
int csv_field_assigned(const char *assignment, struct text *text);
bool csv_field_is_assigned(struct assignments assignments, int field);

struct csv_translation {
    int field;
    struct text written;
    struct text meant;
};

/* Splits FIELD:WRITTEN=MEANT. Either text may be empty. */
bool csv_translation_parse(const char *flag, struct csv_translation *translation);

/* Turns a cell into what the field holds in a flat record. */
MUST_USE bool csv_field_respell(int field, struct text *value, const struct input_options *options,
                                struct arena *arena, struct error *error);
