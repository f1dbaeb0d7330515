/* Requests that release 0.1.0 wrote, which name accounts as they were before history moved. */
#pragma once

#include "workers/rules/judge.h"

/*
 * Replaces each old request with one that has the payment as it is stored now. One whose payment is
 * no longer stored stays as it is, and gets a caveat.
 */
MUST_USE bool old_requests_renew(struct stage_context *context, struct request **requests,
                                 size_t count, struct error *error);
