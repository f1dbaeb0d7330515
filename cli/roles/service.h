/*
 * One role running in a `doria worker` process, on a thread of its own. The process gives it its
 * settings and the things that the roles share.
 */
#pragma once

#include "cli/settings.h"
#include "common/adapters/http/health.h"

struct service {
    const struct arguments *arguments;
    const struct stage_type *stage; /* if it is one of the four */
    struct kafka_options kafka;     /* both wait out outages until `stop` */
    struct postgres_options database;
    struct reading_options reading;
    struct logger logger;
    struct health health;
    struct metrics *metrics; /* NULL if nobody collects them */
    const atomic_bool *stop;
};

/* Each runs until `stop`. False if it could not start. */
typedef bool service_body(struct service *service, struct error *error);

service_body stage_service;
service_body gateway_service;

extern const struct option gateway_settings[];
