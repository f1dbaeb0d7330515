#include "common/base/arena.h"
#include "common/formats/avro/compression.h"
#include "common/formats/avro/transcode.h"
#include "common/formats/wire/wire.h"
#include "tests/unit/unit.h"

/* Schemas here are written with ' for ". */
#define RECORD(fields) "{'type':'record','name':'R','fields':[" fields "]}"
#define FIELD(name, type) "{'name':'" name "','type':" type "}"
#define OPTIONAL(name, type, value) FIELD(name, type ",'default':" value)
#define ENUM(rest) "{'type':'enum','name':'E','symbols':" rest "}"
#define ARRAY_OF(type) "{'type':'array','items':" type "}"

static struct schema *try_parse(const char *definition, struct error *error)
{
    struct buffer json = {0};
    for (const char *c = definition; *c; c++)
        buffer_add_char(&json, *c == '\'' ? '"' : *c);
    struct schema *schema = schema_parse(buffer_text(&json), error);
    buffer_fini(&json);
    return schema;
}

static struct schema *parse(const char *definition)
{
    struct error error;
    struct schema *schema = try_parse(definition, &error);
    assert_ok(schema, error);
    return schema;
}

/* `expected` is the bytes, or part of the reason for a refusal. */
static void check(const char *writer, struct text bytes, const char *reader, bool is_read,
                  struct text expected)
{
    struct schema *from = parse(writer), *to = parse(reader);
    struct buffer out = {0};
    struct error error = {"it was read"};
    bool ok = transcode(schema_root(from), schema_root(to), bytes, &out, &error);
    ck_assert_msg(ok == is_read, "%s: %s", writer, error.message);
    if (ok)
        ck_assert_msg(text_equal(buffer_text(&out), expected), "%s", writer);
    else
        assert_contains(error.message, expected.data);
    buffer_fini(&out);
    schema_free(from);
    schema_free(to);
}

#define READS(writer, bytes, reader, expected) \
    check(writer, TEXT(bytes), reader, true, TEXT(expected))
#define REFUSES(writer, bytes, reader, reason) \
    check(writer, TEXT(bytes), reader, false, TEXT(reason))

TEST(transcode, matches_fields_by_name_and_skips_the_rest)
{
    READS(RECORD(FIELD("b", "'int'") "," FIELD("m", "{'type':'map','values':'float'}") "," FIELD(
              "a", "'string'")),
          "\x06\x02\x02k\0\0\0\0\0\x02x", RECORD(FIELD("a", "'string'") "," FIELD("b", "'int'")),
          "\x02x\x06");
}

TEST(transcode, applies_defaults)
{
    READS(RECORD(""), "",
          RECORD(OPTIONAL("a", "'string'", "'hi'") "," OPTIONAL(
              "b", "['null','int']", "null") "," OPTIONAL("c", "'long'", "-2")),
          "\x04hi\0\x03");
    READS(RECORD(""), "",
          RECORD(OPTIONAL("a", ENUM("['X','Y']"), "'Y'") "," OPTIONAL(
              "b", ARRAY_OF("'int'"), "[]") "," OPTIONAL("c", "'boolean'", "true")),
          "\x02\0\x01");
    REFUSES(RECORD(""), "", RECORD(FIELD("a", "['null','int']")), "a is missing");
}

TEST(transcode, resolves_unions_symbols_and_promotions)
{
    READS("'string'", "\x02x", "['null','string']", "\x02\x02x");
    READS("['string','null']", "\x02", "['null','string']", "\0");
    READS("'int'", "\x04", "'double'", "\0\0\0\0\0\0\0\x40");
    READS("'float'", "\0\0\0\x40", "'double'", "\0\0\0\0\0\0\0\x40");
    READS(ENUM("['X','Y']"), "\0", ENUM("['Y','X']"), "\x02");
    READS(ENUM("['Z']"), "\0", ENUM("['X','Y'],'default':'Y'"), "\x02");
    READS(ARRAY_OF("'int'"), "\x03\x04\x02\x04\0", ARRAY_OF("'long'"), "\x04\x02\x04\0");
    REFUSES(ENUM("['Z']"), "\0", ENUM("['X']"), "Z is not known");
    REFUSES("['null','string']", "\0", "'string'", "written as null");
    REFUSES("'long'", "\0", "'int'", "written as long, which cannot be read as int");
}

TEST(transcode, never_reads_a_decimal_as_digits)
{
    READS("'bytes'", "\00412", "'string'", "\00412");
    REFUSES("{'type':'bytes','logicalType':'decimal'}", "\00412", "['null','string']",
            "written as decimal, which cannot be read as string");
}

TEST(transcode, trusts_no_length_index_or_count)
{
    REFUSES("'string'", "\xFE\xFF\xFF\xFF\x03", "'string'", "length");
    REFUSES("'string'", "\x01", "'string'", "length");
    REFUSES(ENUM("['X']"), "\x02", ENUM("['X']"), "index");
    REFUSES("[]", "\0", "'int'", "index");
    REFUSES(ARRAY_OF("'null'"), "\xFE\xFF\xFF\x7F", "'int'", "inside an array");
    REFUSES("'int'", "\0\0", "'int'", "bytes follow");
}

TEST(transcode, bounds_depth_and_empty_work)
{
    static const char list[] = RECORD(FIELD("next", "['null','R']"));
    char bytes[SCHEMA_DEPTH_MAX / 2];
    memset(bytes, 2, sizeof bytes);
    bytes[sizeof bytes - 1] = 0;
    check(list, (struct text){bytes + 1, sizeof bytes - 1}, RECORD(""), true, TEXT(""));
    check(list, (struct text){bytes, sizeof bytes}, RECORD(""), false, TEXT("too deeply"));

    /* Each level holds the one below twice, and none takes a byte. */
    struct arena arena = {0};
    const char *nested = "{'type':'record','name':'L0','fields':[]}";
    for (int level = 1; level < 30; level++)
        nested = arena_format(&arena,
                              "{'type':'record','name':'L%d','fields':[" FIELD("a", "%s") "," FIELD(
                                  "b", "'L%d'") "]}",
                              level, nested, level - 1)
                     .data;
    check(nested, TEXT(""), RECORD(""), false, TEXT("too many empty values"));
    arena_fini(&arena);
}

TEST(schema, refuses_what_is_not_one)
{
    static const char *const cases[][2] = {
        {"'Other'", "not defined"},
        {"{}", "not defined"},
        {"'record'", "name"},
        {"[['int']]", "union holds a union"},
        {"[" RECORD("") "," RECORD("") "]", "defined twice"},
        {RECORD(FIELD("a", "'int'") "," FIELD("a", "'int'")), "repeated"},
        {"{'type':'fixed','name':'F','size':-1}", "size"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        ck_assert_ptr_null(try_parse(cases[i][0], &error));
        assert_contains(error.message, cases[i][1]);
    }
}

TEST(schema, is_no_deeper_than_the_limit)
{
    struct arena arena = {0};
    struct error error;
    const char *nested = "'int'";
    for (int depth = 1; depth < SCHEMA_DEPTH_MAX; depth++)
        nested = arena_format(&arena, ARRAY_OF("%s"), nested).data;
    schema_free(parse(nested));
    ck_assert_ptr_null(try_parse(arena_format(&arena, ARRAY_OF("%s"), nested).data, &error));
    arena_fini(&arena);
}

/* Whether every value of `writer` can be read. */
static bool can_read(const struct type *writer, const struct type *reader)
{
    size_t branch;
    bool ok = true;
    if (writer->kind == TYPE_UNION) {
        for (size_t i = 0; i < writer->member_count; i++)
            ok &= can_read(writer->members[i].type, reader);
        return ok;
    }
    reader = type_resolve(writer, reader, &branch);
    if (!reader || !text_equal(writer->name, reader->name))
        return false;
    for (size_t i = 0; reader->kind == TYPE_ENUM && i < writer->member_count; i++)
        ok &= reader->fallback.size > 0 ||
              type_find(reader, writer->members[i].name, 0) < reader->member_count;
    struct buffer scratch = {0};
    for (size_t i = 0; reader->kind == TYPE_RECORD && i < reader->member_count; i++) {
        size_t source = type_find(writer, reader->members[i].name, 0);
        ok &= source < writer->member_count
                  ? can_read(writer->members[source].type, reader->members[i].type)
                  : transcode_default(&reader->members[i], &scratch);
    }
    buffer_fini(&scratch);
    return ok && (!reader->items || can_read(writer->items, reader->items));
}

/* Frees both. */
static bool are_compatible(struct schema *a, struct schema *b)
{
    bool ok = can_read(schema_root(a), schema_root(b)) && can_read(schema_root(b), schema_root(a));
    schema_free(a);
    schema_free(b);
    return ok;
}

TEST(evolution, every_schema_is_compatible_both_ways_with_its_releases)
{
    size_t count = 0;
    for (const struct embedded_file *file = embedded_files; file->path; file++) {
        if (!text_starts_with(text_of(file->path), TEXT("schemas/released/")) ||
            !catalog_is_schema(file))
            continue;
        const char *base = strrchr(file->path, '/') + 1;
        char *name = strndup(base, strcspn(base, "."));
        struct error error;
        struct schema *released = schema_parse(file->content, &error);
        assert_ok(released, error);
        ck_assert_msg(are_compatible(released, catalog_current(name)), "%s", file->path);
        free(name);
        count++;
    }
    ck_assert_uint_gt(count, 0);
}

TEST(evolution, a_planted_break_is_found)
{
#define NESTED(...) ARRAY_OF(RECORD(FIELD("a", "'int'") __VA_ARGS__))
    static const char *const changes[][2] = {
        {NESTED(""), NESTED("," FIELD("b", "'int'"))},
        {NESTED(""), NESTED("," OPTIONAL("b", "'int'", "'wrong'"))},
        {NESTED("," FIELD("b", "'int'")), NESTED("," FIELD("b", "'long'"))},
        {NESTED("," FIELD("b", "'int'")), NESTED("," FIELD("b", "['null','int']"))},
        {ENUM("['X']"), ENUM("['X','Y']")},
    };
    for (size_t i = 0; i < COUNT_OF(changes); i++)
        ck_assert_msg(!are_compatible(parse(changes[i][0]), parse(changes[i][1])), "%zu", i);
    ck_assert(are_compatible(parse(NESTED("")), parse(NESTED("," OPTIONAL("b", "'int'", "1")))));
}

static enum lookup answer(void *sample, struct schema_key key, struct schema **schema,
                          struct error *error)
{
    (void)key, (void)schema;
    error_set(error, "as the test says");
    return *(enum lookup *)sample;
}

TEST(evolution, an_absent_source_is_not_the_records_fault)
{
    enum lookup lookup;
    struct wire *wire = wire_new_with((struct schema_source){answer, &lookup});
    for (lookup = LOOKUP_UNKNOWN; lookup <= LOOKUP_FAILED; lookup++) {
        struct payment payment;
        struct error error;
        ck_assert(!wire_read_payment(wire, TEXT("\0\0\0\0\x07"), &payment, NULL, &error));
        assert_contains(error.message, "the schema with ID 7");
        ck_assert(wire_is_cut_off(wire) == (lookup == LOOKUP_FAILED));
    }
    wire_free(wire);
}

TEST(compression, snappy_repeats_overlap_and_are_checked)
{
    block_unpacker *unpack = compression_find(TEXT("snappy"));
    struct buffer out = {0};
    /* "xy", then 5 bytes from 2 back, then 3 from 1 back. */
    ck_assert(unpack(TEXT("\x0A\x04xy\x05\x02\x0A\x01\0\x02\xB3\x71\x30"), &out));
    assert_text(buffer_text(&out), "xyxyxyxxxx");
    out.size = 0;
    ck_assert(!unpack(TEXT("\x0A\x04xz\x05\x02\x0A\x01\0\x02\xB3\x71\x30"), &out));
    out.size = 0;
    ck_assert(!unpack(TEXT("\x0A\x04xy\x05\x03\0\0\0\0"), &out));
    buffer_fini(&out);
}
