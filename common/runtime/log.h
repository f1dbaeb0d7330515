/*
 * One worker's view of the topics: Kafka in the fleet, memory in a replay or a simulation. It
 * reads its share of one topic as a member of a group, and writes to any. What it sends to one
 * partition arrives in order. One thread at a time.
 */
#pragma once

#include "common/base/arena.h"
#include "common/model/payment/payment.h"
#include "common/runtime/topics.h"

enum {
    BATCH_RECORDS_MAX = 2000,
    BATCH_BYTES_MAX = 2 * 1024 * 1024, /* a batch ends with the record that reaches this */
    PARTITION_BY_KEY = -1,
    OFFSET_UNKNOWN = -1,
};

struct record {
    struct origin origin;
    int64_t time_ms;
    bool time_is_brokers; /* the append time, rather than whatever the producer said */
    struct text key;
    struct text value;
    struct text tenant; /* headers, unchecked */
    struct text traceparent;
    struct text time_zone;
};

struct outgoing {
    enum topic topic;
    int32_t partition;
    struct text key;
    struct text value;
    struct text tenant; /* a header, and the choice of topic where tenants have their own */
    struct text traceparent;
    struct text time_zone; /* a header on ingress: the zone of times that name none */
};

/* Where a partition's next owner starts. */
struct checkpoint {
    int32_t partition;
    int64_t offset;
    int64_t note; /* the stage's own; 0 at first */
};

struct checkpoints {
    struct checkpoint *items;
    size_t count;
};

/* A rebalance takes every partition away, then hands out a new share. */
enum membership {
    MEMBERSHIP_SAME,
    MEMBERSHIP_ASSIGNED, /* comes with no records */
    MEMBERSHIP_REVOKED,  /* after these records; a commit still counts until the next poll */
    MEMBERSHIP_LOST,     /* others own the partitions already */
};

/* Valid until the next poll. */
struct batch {
    const struct record *records;
    size_t count;
    bool is_full; /* more is probably waiting */
    enum membership membership;
    struct checkpoints assigned;
};

struct survey_partition {
    int64_t end;      /* the offset after the last record that can be read */
    int64_t position; /* the next to be polled; OFFSET_UNKNOWN if not ours, or not known yet */
};

/* The end offsets of the input topic. Every record appended before `time_ms` lies below them. */
struct survey {
    int64_t time_ms;
    struct survey_partition *partitions; /* all of the input topic's */
    size_t count;
};

/* Offsets not yet polled, on the partitions that are ours. */
static inline int64_t survey_lag(const struct survey *survey)
{
    int64_t lag = 0;
    for (size_t i = 0; i < survey->count; i++) {
        if (survey->partitions[i].position != OFFSET_UNKNOWN)
            lag += MAX(survey->partitions[i].end - survey->partitions[i].position, 0);
    }
    return lag;
}

struct log {
    const struct log_methods *methods;
};

/* `LOG(log, flush, error)` */
#define LOG(log, method, ...) ((log)->methods->method(log, __VA_ARGS__))

/* These wait out an absent broker. After a failure the caller must log_reset(). */
struct log_methods {
    bool (*poll)(struct log *, int64_t wait_ms, struct batch *, struct error *);
    /* Copies the record. */
    bool (*send)(struct log *, const struct outgoing *, struct error *);
    /* Returns when all that was sent is acknowledged. */
    bool (*flush)(struct log *, struct error *);
    /*
     * After a flush. In a transactional log, what was sent becomes visible with the checkpoints or
     * not at all. In another, a commit can be lost, and only a final one is waited for.
     */
    bool (*commit)(struct log *, struct checkpoints, bool is_final, struct error *);
    /* The next poll reads this partition from there again. */
    bool (*rewind)(struct log *, struct origin, struct error *);
    /* As of the last assignment. */
    bool (*count_partitions)(struct log *, enum topic, int32_t *count, struct error *);
    /* Does not wait long, and needs no reset: false only means that there is no answer now. */
    bool (*survey)(struct log *, struct survey *, struct arena *);
    /* The brokers' clock, or a little behind it. */
    int64_t (*now_ms)(struct log *);
    struct text (*topic_name)(struct log *, enum topic);
    /* Forgets what is unacknowledged or uncommitted. Polling starts over with an assignment. */
    void (*reset)(struct log *);
    /* Leaves the group. */
    void (*free)(struct log *);
};

static inline int64_t log_now_ms(struct log *log)
{
    return log->methods->now_ms(log);
}

static inline void log_reset(struct log *log)
{
    log->methods->reset(log);
}

static inline void log_free(struct log *log)
{
    if (log)
        log->methods->free(log);
}
