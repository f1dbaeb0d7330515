#include "common/base/memory.h"
#include "common/base/scan.h"
#include "tests/unit/unit.h"

/* Each text has a block of its own, so that a sanitizer sees any read past its end. */
TEST(scan, finds_the_first_match_at_every_place_of_every_length)
{
    for (size_t size = 0; size <= 3 * SCAN_BYTES + 1; size++) {
        char *bytes = memory_resize(NULL, size, 1);
        for (size_t place = 0; place <= size; place++) {
            memset(bytes, 'a', place);
            memset(bytes + place, place % 2 ? '\0' : '\x80', size - place);
            ck_assert_uint_eq(scan_find((struct text){bytes, size}, scan_is_nul_or_not_ascii),
                              place);
        }
        free(bytes);
    }
    ck_assert_uint_eq(scan_find((struct text){0}, scan_is_nul_or_not_ascii), 0);
}

TEST(scan, copies_only_a_text_with_no_match)
{
    char to[4 * SCAN_BYTES];
    for (size_t size = 0; size <= 3 * SCAN_BYTES; size++) {
        char *bytes = memory_resize(NULL, size, 1);
        for (size_t place = 0; place <= size; place++) {
            for (size_t i = 0; i < size; i++)
                bytes[i] = (char)(i == place ? '\n' : 'A' + i);
            struct text text = {bytes, size};
            ck_assert(scan_copy_unless(to, text, scan_is_not_printable_ascii) == (place == size));
            ck_assert(place < size || text_equal(text, (struct text){to, size}));
        }
        free(bytes);
    }
}

TEST(scan, loads_short_texts_in_order)
{
    static const char letters[] = "abcdefghijklmnop";
    for (size_t size = 0; size < SCAN_BYTES; size++) {
        scan_block block = scan_load_short((struct text){letters, size});
        for (size_t i = 0; i < SCAN_BYTES; i++)
            ck_assert_int_eq(block[i], i < size ? letters[i] : 0);
    }
}
