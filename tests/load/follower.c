#include "tests/load/follower.h"

enum {
    POLL_MS = 100
};

static bool is_at_end(struct log *log)
{
    struct arena arena = {0};
    struct survey survey;
    bool at_end = LOG(log, survey, &survey, &arena) && survey_lag(&survey) == 0;
    arena_fini(&arena);
    return at_end;
}

static void *follow(void *argument)
{
    struct follower *follower = argument;
    struct batch batch = {0};
    do {
        if (!LOG(follower->log, poll, POLL_MS, &batch, &follower->error) ||
            (batch.count > 0 && !follower->take(follower->context, &batch, &follower->error)))
            follower->has_failed = true;
        if (batch.count > 0)
            follower->heard_ms = clock_steady_ms(&system_clock);
    } while (!follower->has_failed &&
             !(follower->should_finish && batch.count == 0 && is_at_end(follower->log)));
    return NULL;
}

bool follower_start(struct follower *follower, const struct load *load, enum topic topic,
                    enum kafka_reading reading, struct error *error)
{
    struct kafka_role role = {"load", reading, topic,
                              .fetch_interval_ms = follower->fetch_interval_ms};
    struct log *log = kafka_log_new(&load->kafka, &role, error);
    struct batch batch = {0};
    bool ok = log != NULL;
    while (ok && batch.membership != MEMBERSHIP_ASSIGNED)
        ok = LOG(log, poll, POLL_MS, &batch, error);
    if (!ok) {
        log_free(log);
        return false;
    }
    follower->log = log;
    follower->heard_ms = clock_steady_ms(&system_clock);
    ASSERT(pthread_create(&follower->thread, NULL, follow, follower) == 0);
    return true;
}

bool follower_finish(struct follower *follower, struct error *error)
{
    if (!follower->log)
        return false;
    follower->should_finish = true;
    pthread_join(follower->thread, NULL);
    log_free(follower->log);
    return !follower->has_failed || FAIL(error, "%s", follower->error.message);
}
