/* The console's files, and what a client must know of this program before it has a token. */
#pragma once

#include "workers/gateway/server/call.h"

/* These answer at once, on the server's thread. */
call_step console_serve, console_list_features, console_list_default_boxes;
