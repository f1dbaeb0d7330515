#include "common/model/payment/refusal.h"

#include "common/base/error.h"
#include "common/base/memory.h"

const char *refusal_name(enum refusal refusal)
{
    static const char *const names[] = {[REFUSAL_NONE] = "none",
#define X(constant, name) [constant] = (name),
                                        REFUSALS(X)
#undef X
    };
    ASSERT(refusal < COUNT_OF(names));
    return names[refusal];
}
