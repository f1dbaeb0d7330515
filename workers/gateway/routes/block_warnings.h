/* Tells a client that its tenant has blocks which the active map does not apply. */
#pragma once

#include "workers/gateway/server/call.h"

/* Adds the member `warnings` to the reply's open object, if there is anything to warn of. */
MUST_USE bool block_warnings_put(struct call *call, struct error *error);
