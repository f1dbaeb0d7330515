#include "common/model/payment/status.h"

#include "common/base/memory.h"

/* clang-format off */
#define CODE(letters) {letters, sizeof(letters) - 1}
/* clang-format on */

const struct text status_failures[STATUS_FAILURES] = {CODE("RJCT"), CODE("CANC"), CODE("BLCK")};

static bool is_among(struct text status, const struct text *codes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (text_equal_ignoring_case(status, codes[i]))
            return true;
    }
    return false;
}

bool status_is_failure(struct text status)
{
    return is_among(status, status_failures, STATUS_FAILURES);
}

bool status_is_neutral(struct text status)
{
    static const struct text codes[] = {CODE("PDNG"), CODE("RCVD"), CODE("RCVC"), CODE("PART"),
                                        CODE("PATC"), CODE("PRES"), CODE("CPUC")};
    return is_among(status, codes, COUNT_OF(codes));
}
