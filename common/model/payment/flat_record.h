/* The flat record: a message as a list of named texts, which schemas/ingress.avsc describes. */
#pragma once

#include "common/base/text.h"

struct flat_pair {
    struct text name;
    struct text value; /* empty if absent */
};
