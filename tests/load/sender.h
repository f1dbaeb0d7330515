/* Sends the payments on schedule, whatever becomes of them. */
#pragma once

#include "tests/load/load.h"

/* When a payment is due, on the steady clock. */
int64_t sender_due_ns(const struct load *load, int64_t started_ns, int64_t index);

MUST_USE bool sender_run(const struct load *load, struct log *log, int64_t started_ns,
                         struct error *error);
