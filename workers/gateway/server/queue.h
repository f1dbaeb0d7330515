/* Calls on their way from one thread to another, first in first out. Safe from any thread. */
#pragma once

#include "common/base/array.h"
#include "common/base/error.h"

#include <stdint.h>

#define QUEUE_WAIT_FOREVER INT64_MAX

struct call;

struct calls {
    ARRAY(struct call *) list;
};

struct queue *queue_new(size_t capacity);
void queue_free(struct queue *queue);

/* False if it is full or closed. */
MUST_USE bool queue_put(struct queue *queue, struct call *call);
/* Waits up to `wait_ms` for one, then appends up to `most`. False once it is closed and empty. */
bool queue_take(struct queue *queue, int64_t wait_ms, size_t most, struct calls *taken);
void queue_close(struct queue *queue);
