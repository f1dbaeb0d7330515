/* What the status in a pacs.002 says of its payment. Letter case never matters. */
#pragma once

#include "common/base/text.h"

enum {
    STATUS_FAILURES = 3
};

/* A map names the statuses that mean success. These mean failure, and any other is pending. */
extern const struct text status_failures[STATUS_FAILURES];

bool status_is_failure(struct text status);
/* One of ISO 20022's codes that neither accept nor refuse, such as PDNG. */
bool status_is_neutral(struct text status);
