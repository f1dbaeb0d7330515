/* The load tool's commands. Each prints its findings as one JSON object. */
#pragma once

#include "cli/settings.h"
#include "tests/load/payments.h"

struct load {
    const struct arguments *arguments;
    struct kafka_options kafka;
    struct payment_plan plan;
    int64_t first; /* payment index */
    int64_t count;
    struct json_writer *json;
};

/* Sends open-loop, and times each verdict from when its payment was due to be sent. */
MUST_USE bool load_drive(const struct load *load, struct error *error);

/* Sends likewise, and has a reader copy the bytes from Kafka into a table: no Doria logic. */
MUST_USE bool load_floor(const struct load *load, struct error *error);

/* Holds the output topics to a replay of the same payments. */
MUST_USE bool load_audit(const struct load *load, struct error *error);
