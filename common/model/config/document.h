/* One rule, typology or network map, known by its key. What it says is plan.h's business. */
#pragma once

#include "common/base/json.h"
#include "common/model/config/findings.h"

enum {
    DOCUMENT_BYTES_MAX = 1024 * 1024,
    DOCUMENT_DEPTH_MAX = 64,
};

enum document_kind {
    DOCUMENT_RULE,
    DOCUMENT_TYPOLOGY,
    DOCUMENT_MAP,
};
enum {
    DOCUMENT_KINDS = DOCUMENT_MAP + 1
};

struct document_key {
    struct text tenant;
    enum document_kind kind;
    struct text id; /* empty for a map */
    struct text cfg;
};

struct document {
    struct document_key key;
    struct text file;
    struct json *content;
    bool is_active;    /* a map that its tenant's payments are judged by */
    int64_t stored_ms; /* 0 unless it was read from the store */
    struct arena arena;
};

/*
 * NULL, with an error in `findings`, unless `source` is a JSON object with a key. Without a `file`
 * it gets document_file_name().
 */
struct document *document_new(enum document_kind kind, struct text file, struct text source,
                              struct findings *findings);
void document_free(struct document *document);

/* As it is stored: with its tenant, and without `active`, which is state and not content. */
void document_put_stored(struct json_writer *json, const char *name,
                         const struct document *document);
/* As a file holds it: indented, and a map with its `active`. */
void document_write_file(const struct document *document, struct buffer *out);

/* Tazama's files have weights as strings, and its API has them as numbers. */
bool document_member_is_weight(struct text name, const struct json *value, double *weight);
/* Whatever that, the layout, the order of members, `active` and Tazama's creDtTm and updDtTm. */
bool document_same(const struct document *a, const struct document *b);

struct id document_key_id(const struct document_key *key);
/* For messages: rule 901@1.0.0 cfg 1.0.0 of tenant DEFAULT. */
struct text document_key_describe(const struct document_key *key, struct arena *arena);
/* A path within a configuration folder that is safe, short and different for every key. */
struct text document_file_name(const struct document_key *key, struct arena *arena);

const char *document_kind_name(enum document_kind kind);   /* rule, typology, map */
const char *document_kind_folder(enum document_kind kind); /* rules, typologies; NULL for a map */
