#include "common/base/id.h"
#include "common/base/random.h"
#include "tests/unit/unit.h"

/* Stored data depends on these. The ID was computed with Python's hashlib. */
TEST(id, derivations_never_change)
{
    char string[ID_STRING_SIZE];
    assert_text(id_format(ID_OF(TEXT("account"), TEXT("42")), string),
                "aab6f628-d4e6-dba4-5ba9-b1dc10a796da");
    ck_assert_uint_eq(hash_text(TEXT(""), 0), 0x2D06800538D394C2);
}

/* Likewise from hashlib, with a part or the padding ending at every place in a block. */
TEST(id, is_sha256_at_every_length)
{
    char bytes[200];
    memset(bytes, 'x', sizeof bytes);
    struct id all = {0};
    for (size_t size = 0; size < sizeof bytes; size++) {
        struct id id = ID_OF({bytes, size}, {bytes, size % 7});
        all = (struct id){all.high ^ id.high, all.low ^ id.low};
    }
    ck_assert(id_equal(all, (struct id){0xD1932F7FA1F43C00, 0xB14FD2F02F91C24D}));
}

TEST(id, parts_are_kept_apart)
{
    ck_assert(!id_equal(ID_OF(TEXT("12"), TEXT("3")), ID_OF(TEXT("1"), TEXT("23"))));
    ck_assert(!id_equal(ID_OF(TEXT("1"), TEXT("")), ID_OF(TEXT("1"))));
    ck_assert(id_equal(ID_OF(TEXT("")), ID_OF(text_of(NULL))));
}

TEST(id, survives_text_and_bytes)
{
    struct random random = {3};
    for (int i = 0; i < 200; i++) {
        struct id id = {random_next(&random), random_next(&random)}, parsed;
        char string[ID_STRING_SIZE], bytes[ID_BYTES];
        ck_assert(id_parse(id_format(id, string), &parsed) && id_equal(parsed, id));
        id_to_bytes(id, bytes);
        ck_assert_uint_eq((unsigned char)bytes[0], id.high >> 56);
        ck_assert(id_equal(id_from_bytes(bytes), id));
    }
}

TEST(id, parses_only_the_uuid_form)
{
    struct id id;
    ck_assert(id_parse(TEXT("00000000-0000-0000-0000-0000000000aF"), &id));
    ck_assert(id_is_set(id) && id.low == 0xAF);
    ck_assert(!id_parse(TEXT("00000000-0000-0000-0000-00000000000"), &id));
    ck_assert(!id_parse(TEXT("00000000-0000-0000-0000-0000000000000"), &id));
    ck_assert(!id_parse(TEXT("00000000-0000-0000-0000-00000000000g"), &id));
    ck_assert(!id_parse(TEXT("00000000-0000-0000-0000-00000000000\0"), &id));
    ck_assert(!id_parse(TEXT("000000000-000-0000-0000-000000000000"), &id));
}
