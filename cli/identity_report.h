/* What `init` and `status` say of the payments that an upgrade from 0.1.0 could not check. */
#pragma once

#include "common/adapters/postgres/overview.h"

#define IDENTITY_REPORT_ADVICE                                                                  \
    "If their messages had a member ID beside a BIC, a branch or a proxy, rules miss them, or " \
    "count them for another account with that number."

/* Whether any of them may still be in history. */
bool identity_report_is_stored(const struct overview *overview);
/* And whether an active map reads that far back. */
bool identity_report_matters(const struct overview *overview, int64_t now_ms);

struct text identity_report_text(const struct overview *overview, struct arena *arena);
