/* Every route with its privilege, and the way from a request to its handler. */
#pragma once

#include "common/adapters/http/server.h"

/* An http_handler, whose context is a `struct gateway`. */
void routes_dispatch(void *gateway, struct http_request *request);
