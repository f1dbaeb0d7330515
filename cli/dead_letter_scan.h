/* Reads the dead letters that exist when it is opened, any number of times. */
#pragma once

#include "common/adapters/kafka/kafka.h"
#include "common/formats/wire/wire.h"

/* The letter is valid during the call. */
typedef bool dead_letter_visitor(void *context, const struct dead_letter *letter,
                                 struct error *error);

/* Borrows both; the log reads from the start. NULL if Kafka does not answer. */
struct dead_letter_scan *dead_letter_scan_new(struct log *dead_letters, struct wire *wire,
                                              struct error *error);
void dead_letter_scan_free(struct dead_letter_scan *scan);

MUST_USE bool dead_letter_scan_run(struct dead_letter_scan *scan, dead_letter_visitor *visit,
                                   void *context, struct error *error);

/* Records of the last run that were not dead letters. */
size_t dead_letter_scan_unreadable(const struct dead_letter_scan *scan);
