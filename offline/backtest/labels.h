/*
 * What is known to have been fraud, per payment or per account, from a CSV file of labels or
 * from a column of the payments' own.
 */
#pragma once

#include "common/formats/file/input.h"
#include "common/model/payment/message.h"

enum {
    LABELS_MAX = 50000000
};

enum label_key {
    LABEL_BY_END_TO_END_ID,
    LABEL_BY_MESSAGE_ID,
    LABEL_BY_ACCOUNT,
    LABEL_BY_ROW, /* of the payments file, which needs no IDs */
};

/* A payment or an account that has a label and has been seen in a judged payment. */
struct subject {
    uint32_t number; /* from 0, in order of first sight */
    bool is_fraud;
};

struct label_counts {
    enum label_key key;
    bool unlisted_are_genuine; /* else they are left out */
    int64_t fraud;             /* these two among the subjects */
    int64_t genuine;
    int64_t unseen_fraud; /* listed, but in no judged payment */
    int64_t unseen_genuine;
};

/* What becomes of a payment or an account that has no label. */
enum unlisted {
    UNLISTED_BY_CONTENT, /* genuine if the file lists only fraud, else ignored */
    UNLISTED_GENUINE,
    UNLISTED_IGNORED,
};

struct label_file {
    const char *path;
    const char *encoding;       /* as in input_options */
    struct assignments columns; /* the title of the column that holds a field */
    bool flags_side[SIDES];     /* which accounts a flagged payment flags */
    enum unlisted unlisted;
};

/* NULL if any row is wrong, since figures from half a file would mislead. */
struct labels *labels_new(const struct label_file *file, struct error *error);
/* Empty, for labels_add(). Rows without a label are ignored unless `unlisted` says otherwise. */
struct labels *labels_new_by_row(enum unlisted unlisted);
void labels_free(struct labels *labels);

/* The label in a message's own row, before the message is judged. */
MUST_USE bool labels_add(struct labels *labels, const struct message *message, struct text label,
                         struct error *error);

/* The subjects that a verdict on this message is about. Returns how many. */
size_t labels_find(struct labels *labels, const struct message *message,
                   struct subject subjects[SIDES]);
struct label_counts labels_counts(const struct labels *labels);

/* As its column is titled. */
const char *label_key_name(enum label_key key);
