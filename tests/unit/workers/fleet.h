/*
 * The real stages on the memory log and store, turned by hand. There are two partitions, and two
 * workers of each role with one each. The map is the simulator's first: pacs.002 goes to rules
 * 901, 018 and 902, and a weight of 500 for .err makes any missing rule interdict.
 */
#pragma once

#include "common/adapters/memory/memory_log.h"
#include "common/runtime/store.h"
#include "common/runtime/worker.h"
#include "tests/unit/unit.h"
#include "workers/stages.h"

enum {
    INGEST,
    RULES,
    TYPOLOGY,
    TADP,
    PARTITIONS = 2,
};

struct fleet {
    struct stage_settings settings;
    struct manual_clock clock;
    struct memory_broker *broker;
    struct store *store;
    struct wire *wire;
    struct log *logs[STAGES][PARTITIONS];
    struct worker *workers[STAGES][PARTITIONS];
    bool is_paused[STAGES][PARTITIONS];
    struct arena arena;
};

struct fleet *fleet_new(void);
void fleet_free(struct fleet *fleet);

/* Lets time pass, turning every worker that is not paused. */
void fleet_run(struct fleet *fleet, int64_t duration_ms);
void fleet_turn(struct fleet *fleet, int stage, int partition);

void fleet_append(struct fleet *fleet, enum topic topic, int32_t partition, struct text value);
/* Payment `name` from account A to B, and its status a second later; `minute` dates them. */
struct text fleet_transfer(struct fleet *fleet, const char *name, int minute);
struct text fleet_status(struct fleet *fleet, const char *name, int minute);
void fleet_pay(struct fleet *fleet, int32_t partition, const char *name, int minute);

size_t fleet_count(const struct fleet *fleet, enum topic topic);
/* The `n`th record of a topic, counting through its partitions. */
struct record fleet_record(const struct fleet *fleet, enum topic topic, size_t n);
/* Of payment `name`, which must have exactly one. Rule 0 is the debtor's count. */
struct evaluation fleet_evaluation(struct fleet *fleet, const char *name);
struct dead_letter fleet_dead_letter(struct fleet *fleet, size_t n);
