#include "cli/complaints.h"
#include "tests/unit/unit.h"

#include <stdio.h>

TEST(complaints, counts_by_cause_whatever_the_values_and_pools_causes_past_the_limit)
{
    ck_assert(freopen("/dev/null", "w", stderr) != NULL);
    struct complaints complaints = {.level = LOGGER_ERROR, .event = "test", .noun = "errors"};
    complaints_add(&complaints, "a.csv", 2, TEXT("amount \"one two\" of E-17 is wrong"));
    complaints_add(&complaints, "b.csv", 3, TEXT("amount \"x\" of E-18 is wrong"));
    ck_assert_uint_eq(complaints.cause_count, 1);
    assert_text(complaints.causes[0].first, "a.csv:2: amount \"one two\" of E-17 is wrong");

    char letters[COMPLAINT_CAUSES_MAX];
    memset(letters, 'x', sizeof letters);
    for (size_t size = 1; size <= COMPLAINT_CAUSES_MAX; size++)
        complaints_add(&complaints, "a.csv", 4, (struct text){letters, size});
    ck_assert_uint_eq(complaints.cause_count, COMPLAINT_CAUSES_MAX);
    ck_assert_int_eq(complaints.causes[COMPLAINT_CAUSES_MAX - 2].count, 1);
    ck_assert_int_eq(complaints.causes[COMPLAINT_CAUSES_MAX - 1].count, 2);
    ck_assert_uint_eq(complaints.count, COMPLAINT_CAUSES_MAX + 2);
    complaints_fini(&complaints);
}
