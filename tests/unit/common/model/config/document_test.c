#include "common/model/config/document.h"
#include "tests/unit/common/model/config/plan_sketch.h"

#include <limits.h>

static struct document *document_of(enum document_kind kind, const char *quoted)
{
    struct arena arena = {0};
    struct document *document = document_new(kind, TEXT(""), sketch_json(&arena, quoted), NULL);
    arena_fini(&arena);
    return document;
}

static bool same_maps(const char *first, const char *second)
{
    struct document *a = document_of(DOCUMENT_MAP, first);
    struct document *b = document_of(DOCUMENT_MAP, second);
    bool is_same = document_same(a, b);
    document_free(a);
    document_free(b);
    return is_same;
}

TEST(document, compares_content_and_not_bookkeeping)
{
    ck_assert(same_maps("{'cfg':'1','n':1.0,'active':true}",
                        "{'n':1,'cfg':'1','tenantId':'DEFAULT','updDtTm':'x'}"));
    ck_assert(!same_maps("{'cfg':'1','n':1}", "{'cfg':'1','n':2}"));
    ck_assert(!same_maps("{'cfg':'1'}", "{'cfg':'1','n':2}"));
}

TEST(document, is_written_indented_with_its_strings_intact)
{
    struct document *map = document_of(DOCUMENT_MAP, "{'cfg':'{\\',:[','a':[],'b':[{},[1,2]]}");
    struct buffer file = {0};
    document_write_file(map, &file);
    assert_text(buffer_text(&file),
                "{\n  \"active\": false,\n  \"tenantId\": \"DEFAULT\",\n  \"cfg\": \"{\\\",:[\",\n"
                "  \"a\": [],\n  \"b\": [\n    {},\n    [\n      1,\n      2\n    ]\n  ]\n}\n");
    buffer_fini(&file);
    document_free(map);
}

TEST(document, has_a_file_name_that_stays_in_its_folder)
{
    struct arena arena = {0};
    struct document_key key = {DEFAULT_TENANT, DOCUMENT_RULE, TEXT("901@1.0.0"), TEXT("2.0")};
    assert_text(document_file_name(&key, &arena), "rules/901@1.0.0_2.0.json");

    key.id = key.cfg = key.tenant = arena_format(&arena, "../../%0500d", 1);
    struct text first = document_file_name(&key, &arena);
    const char *name = first.data + strlen("rules/");
    ck_assert(strlen(name) <= NAME_MAX && name[0] != '.' && !strchr(name, '/'));
    key.cfg = arena_format(&arena, "../../%0500d", 2);
    ck_assert(!text_equal(first, document_file_name(&key, &arena)));
    arena_fini(&arena);
}

TEST(document, bounds_nesting)
{
    for (int depth = DOCUMENT_DEPTH_MAX; depth <= DOCUMENT_DEPTH_MAX + 1; depth++) {
        struct buffer source = {0};
        buffer_add(&source, TEXT("{'cfg':'1','x':"));
        for (int i = 0; i < 2 * (depth - 1); i++)
            buffer_add_char(&source, i < depth - 1 ? '[' : ']');
        buffer_add_char(&source, '}');
        struct document *map = document_of(DOCUMENT_MAP, buffer_string(&source));
        ck_assert((map != NULL) == (depth == DOCUMENT_DEPTH_MAX));
        document_free(map);
        buffer_fini(&source);
    }
}
