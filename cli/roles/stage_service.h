/* A stage on Kafka and PostgreSQL: what stage_service() and the relay share. */
#pragma once

#include "cli/roles/service.h"

/* Runs until the service's `stop`. False if it could not start. */
MUST_USE bool stage_service_run(struct service *service, const struct stage_type *stage,
                                const struct stage_settings *settings, struct error *error);
