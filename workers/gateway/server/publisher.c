#include "workers/gateway/server/publisher.h"

#include "common/base/clock.h"
#include "workers/gateway/server/call.h"

enum {
    /*
     * Messages with one date are ordered by the millisecond of their append. A client's next
     * message may go to another partition, so it must not be able to fall in the same one.
     */
    TICK_MS = 1
};

static bool publish(struct log *log, const struct calls *batch, struct error *error)
{
    ARRAY_EACH (call, &batch->list) {
        if (!http_is_overdue((*call)->request) && !LOG(log, send, &(*call)->message, error))
            return false;
    }
    return LOG(log, flush, error);
}

void *publisher_work(void *argument)
{
    const struct gateway *gateway = argument;
    const struct gateway_options *options = gateway->options;
    struct calls batch = {0};
    for (; queue_take(gateway->publisher, QUEUE_WAIT_FOREVER, SIZE_MAX, &batch);
         batch.list.count = 0) {
        struct error error;
        bool ok = publish(options->log, &batch, &error);
        if (!ok) {
            logger_write(options->logger, LOGGER_ERROR, "publish_failed", "%s", error.message);
            log_reset(options->log);
        }
        /* Messages are turned away while this is set, so nothing else would find Kafka back. */
        options->health->kafka_is_away = false;
        clock_sleep_ms(TICK_MS);
        ARRAY_EACH (call, &batch.list) {
            if (ok && !http_is_overdue((*call)->request))
                (*call)->step(*call);
            else
                call_answer(*call, &call_unavailable);
        }
    }
    ARRAY_FINI(&batch.list);
    return NULL;
}
