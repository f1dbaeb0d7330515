/* Reads the dead letters that exist when it is opened, any number of times. */
#pragma once

#include "common/adapters/kafka/kafka.h"
#include "common/formats/wire/wire.h"

/* The letter is valid during the call. */
typedef bool letter_visitor(void *context, const struct dead_letter *letter, struct error *error);

/* Borrows both; the log reads from the start. NULL if Kafka does not answer. */
struct letter_scan *letter_scan_new(struct log *dead_letters, struct wire *wire,
                                    struct error *error);
void letter_scan_free(struct letter_scan *scan);

MUST_USE bool letter_scan_run(struct letter_scan *scan, letter_visitor *visit, void *context,
                              struct error *error);

/* Records of the last run that were not dead letters. */
size_t letter_scan_unreadable(const struct letter_scan *scan);
