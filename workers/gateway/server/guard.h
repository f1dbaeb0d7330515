/* Who may call, from where, and for which tenant. On the server's thread. */
#pragma once

#include "workers/gateway/server/call.h"

/* For every response. */
const struct http_header *guard_headers(const struct gateway_options *options);

/* These answer if they return false. */

/* Keeps other sites' pages from using a browser to reach the gateway. */
MUST_USE bool guard_check_site(struct call *call);
/* Sets the call's tenant. */
MUST_USE bool guard_check_caller(struct call *call, const char *privilege);

/* Answers a browser that asks whether another site's page may call. */
void guard_answer_preflight(struct call *call);
