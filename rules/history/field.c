#include "rules/history/field.h"

const char *field_name(enum field field)
{
#define X(constant, name, value) [constant] = (name),
    static const char *const names[] = {FIELDS(X)};
#undef X
    return names[field];
}

struct text field_of(const struct transfer *transfer, enum field field)
{
    switch (field) {
#define X(constant, name, value) \
    case constant:               \
        return value;
        FIELDS(X)
#undef X
    }
    UNREACHABLE();
}
