#include "common/base/error.h"
#include "tests/unit/unit.h"

TEST(error, places_come_before_the_cause)
{
    struct error error;
    error_set(&error, "%d%% is too much", 101);
    error_prefix(&error, "line %d", 3);
    error_prefix(&error, "rule.json");
    ck_assert_str_eq(error.message, "rule.json: line 3: 101% is too much");
}

TEST(error, messages_stay_utf8_when_cut_or_fed_broken_bytes)
{
    struct error error;
    error_set(&error, "bad %s", "\xff byte");
    ck_assert_str_eq(error.message, "bad ? byte");
    error_set(&error, "%*s€", (int)sizeof error.message - 3, "");
    ck_assert_uint_eq(strlen(error.message), sizeof error.message - 1);
    ck_assert(text_is_utf8(text_of(error.message)));
}
