#include "common/base/arena.h"
#include "common/base/random.h"
#include "tests/unit/unit.h"

#include <stdalign.h>

TEST(arena, blocks_are_aligned_zeroed_and_apart)
{
    struct arena arena = {0};
    struct random random = {1};
    for (int round = 0; round < 4; round++) {
        arena.is_vast = round >= 2;
        struct text blocks[250];
        for (int i = 0; i < 250; i++) {
            size_t size = (size_t)random_between(&random, 1, 20000);
            char *block = ARENA_ARRAY(&arena, char, size);
            ck_assert_uint_eq((uintptr_t)block % alignof(max_align_t), 0);
            ck_assert(block[0] == 0 && block[size - 1] == 0);
            blocks[i] = (struct text){memset(block, i + 1, size), size};
        }
        for (int i = 0; i < 250; i++) {
            ck_assert_int_eq((unsigned char)blocks[i].data[0], i + 1);
            ck_assert_int_eq((unsigned char)blocks[i].data[blocks[i].size - 1], i + 1);
        }
        arena_reset(&arena);
    }
    arena_fini(&arena);
}

TEST(arena, joins_texts)
{
    struct arena arena = {0};
    ck_assert_str_eq(ARENA_JOIN(&arena, TEXT("a"), {0}, TEXT("bc")).data, "abc");
    arena_fini(&arena);
}

TEST(arena, copies_end_with_nul)
{
    struct arena arena = {0};
    ck_assert_str_eq(arena_copy(&arena, (struct text){"abcdef", 3}).data, "abc");
    ck_assert_str_eq(arena_copy(&arena, (struct text){0}).data, "");
    struct text formatted = arena_format(&arena, "%s-%d", "rule", 901);
    assert_text(formatted, "rule-901");
    ck_assert_str_eq(formatted.data, "rule-901");
    arena_fini(&arena);
}

TEST(arena, reset_reuses_an_ordinary_chunk_and_releases_a_huge_one)
{
    struct arena arena = {0};
    int *first = ARENA_NEW(&arena, int);
    arena_reset(&arena);
    ck_assert_ptr_eq(ARENA_NEW(&arena, int), first);
    ARENA_ARRAY(&arena, char, 1024 * 1024 + 1)[1024 * 1024] = 1;
    arena_reset(&arena);
    ck_assert_ptr_null(arena.chunks);
}
