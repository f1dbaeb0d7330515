/* `doria worker relay`: alerts and interdictions to webhooks, each on a thread of its own. */
#pragma once

#include "cli/roles/service.h"

extern const struct option relay_settings[];

service_body relay_service;
