/*
 * The ingress partitions that this worker owns, and how far each is read, in the brokers' time.
 * A record moves its own partition on; a survey moves each on once it is read to the end that it
 * found.
 */
#pragma once

#include "common/formats/wire/records.h"
#include "workers/ingest/candidate.h"

struct sources *sources_new(struct checkpoints assigned, int32_t source_count);
void sources_free(struct sources *sources);

/*
 * Notes that a record is read, and returns its ingress time. That is the append time; a producer's
 * own is held between the partition's watermark and `now_ms`, so that it cannot stall anything.
 */
int64_t sources_note_record(struct sources *sources, const struct record *record, int64_t now_ms);

/* Notes the dates that are reached, and sets each candidate's `patient_ms`. */
void sources_note_dates(struct sources *sources, struct candidates candidates);

/* The latest time until which any candidate so far is patient. */
int64_t sources_patient_ms(const struct sources *sources);

/* Returns whether a partition of another worker has grown since the last survey. */
bool sources_take_survey(struct sources *sources, const struct survey *survey);

/* Valid until the sources next change. */
struct progress_report sources_report(struct sources *sources);
