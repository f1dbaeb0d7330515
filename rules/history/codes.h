/* Currencies and statuses as history keeps them, and what a status means under a map. */
#pragma once

#include "common/base/arena.h"
#include "common/model/payment/status.h"

/* No text has this code, as none has a NUL. */
#define CODE_OF_RETURN UINT32_C(0x01000000)

/* In four bytes, ignoring case: its letters if they fit, else a hash. */
uint32_t code_of(struct text text);

struct status_codes {
    uint32_t *successes;
    size_t success_count;
    uint32_t failures[STATUS_FAILURES];
    uint64_t digest; /* of the successes */
};

struct status_codes status_codes_of(const struct text *successes, size_t count,
                                    struct arena *arena);

enum status_meaning {
    STATUS_PENDING,
    STATUS_SUCCESS,
    STATUS_FAILURE,
};

static inline enum status_meaning status_codes_meaning(const struct status_codes *codes,
                                                       uint32_t code)
{
    for (size_t i = 0; i < codes->success_count; i++) {
        if (codes->successes[i] == code)
            return STATUS_SUCCESS;
    }
    for (size_t i = 0; i < STATUS_FAILURES; i++) {
        if (codes->failures[i] == code)
            return STATUS_FAILURE;
    }
    return STATUS_PENDING;
}
