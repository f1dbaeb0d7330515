/* The settings that several commands share, each a flag and a DORIA_* variable. */
#pragma once

#include "cli/options.h"
#include "common/adapters/kafka/kafka.h"
#include "common/adapters/postgres/postgres.h"
#include "common/adapters/registry/registry_client.h"
#include "common/base/time_zone.h"
#include "common/runtime/stage.h"

extern const struct option namespace_settings[];
extern const struct option database_settings[];
extern const struct option kafka_settings[];
extern const struct option topic_settings[];
extern const struct option registry_settings[];
extern const struct option stage_settings[];
extern const struct option reading_settings[];
extern const struct option format_options[]; /* --format table|json */

#define KAFKA_SETTINGS kafka_settings, namespace_settings, topic_settings
#define FLEET_SETTINGS database_settings, KAFKA_SETTINGS, registry_settings

/* These need the namespace and database tables. */
MUST_USE bool settings_database(const struct arguments *arguments, struct postgres_options *options,
                                struct error *error);
/* A connection that fails rather than waits, to a schema that is up to date; else NULL. */
struct postgres *settings_connect(const struct arguments *arguments, struct error *error);

/* This needs the namespace, Kafka and topic tables. What it makes lives in `arena`. */
MUST_USE bool settings_kafka(const struct arguments *arguments, struct kafka_options *options,
                             struct arena *arena, struct error *error);

/* This needs the registry table. The URL is NULL if there is no registry. */
MUST_USE bool settings_registry(const struct arguments *arguments, struct registry_options *options,
                                struct error *error);

/* These need the reading table. The zone lives in `arena`, and is NULL if none is named. */
MUST_USE bool settings_zone(const struct arguments *arguments, const struct time_zone **zone,
                            struct arena *arena, struct error *error);
MUST_USE bool settings_reading(const struct arguments *arguments, struct reading_options *options,
                               struct arena *arena, struct error *error);

/* This needs the stage table, and leaves `reading` zeroed. */
struct stage_settings settings_stages(const struct arguments *arguments);
