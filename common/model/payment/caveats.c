#include "common/model/payment/caveats.h"

_Static_assert(CAVEAT_COUNT <= 32, "a set of caveats has 32 bits");

static const struct {
    const char *name;
    const char *meaning;
} definitions[CAVEAT_COUNT] = {
#define X(constant, name, meaning) {name, meaning},
    CAVEATS(X)
#undef X
};

const char *caveat_name(enum caveat caveat)
{
    return definitions[caveat].name;
}

const char *caveat_meaning(enum caveat caveat)
{
    return definitions[caveat].meaning;
}

enum caveat caveat_of_name(struct text name)
{
    for (enum caveat caveat = 0; caveat < CAVEAT_COUNT; caveat++) {
        if (text_is(name, definitions[caveat].name))
            return caveat;
    }
    return CAVEAT_OTHER;
}

void caveats_format(struct caveats caveats, struct buffer *out)
{
    for (uint32_t rest = caveats.bits; rest != 0; rest &= rest - 1) {
        if (rest != caveats.bits)
            buffer_add_char(out, ',');
        buffer_add(out, text_of(definitions[__builtin_ctz(rest)].name));
    }
}
