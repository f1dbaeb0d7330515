/*
 * The account or entity that a condition is about, and whether a party of a message is that one.
 * This goes by all that the message says of the party, and not by the identity of its history.
 */
#pragma once

#include "common/model/payment/message.h"

enum {
    SUBJECT_KEY_BYTES_MAX = TENANT_BYTES_MAX + 1 + MESSAGE_FIELD_BYTES_MAX,
    PARTY_NUMBERS = 3,
};

struct condition_subject {
    bool is_account;
    struct text id;
    struct text scheme;
    struct text member_id; /* an account's bank, by either name or both */
    struct text bic;
    struct text branch; /* the account's Othr.Issr; empty for every branch */
};

/* From the weakest. */
enum subject_match {
    MATCH_NONE,
    MATCH_POSSIBLE, /* the number is the same, and one side leaves out what would settle it */
    MATCH_CERTAIN,
};

enum subject_match subject_match(const struct condition_subject *subject,
                                 const struct party *party);

/* A party that is written as the subject is. */
struct party subject_as_party(const struct condition_subject *subject);

/* The numbers by which a subject can name a party. Some may be empty. */
struct party_numbers {
    struct text items[PARTY_NUMBERS];
};
struct party_numbers party_numbers(const struct party *party);

/*
 * What conditions are found by: a subject that matches a party has the key of one of its numbers.
 * Keys are stored, and SQL script 007 makes the same ones. Returns a view of `key`.
 */
struct text subject_key(struct text tenant, struct text number, char key[SUBJECT_KEY_BYTES_MAX]);

/* For maps in memory. Two keys can have the same. */
static inline struct id subject_key_hash(struct text key)
{
    return (struct id){hash_text(key, 0), hash_text(key, 1)};
}
