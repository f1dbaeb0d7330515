#include "workers/gateway/server/queue.h"

#include "common/base/timestamp.h"

#include <pthread.h>
#include <time.h>

#define MILLISECOND_NS INT64_C(1000000)

struct queue {
    pthread_mutex_t lock;
    pthread_cond_t has_news;
    struct call **ring;
    size_t capacity;
    size_t first;
    size_t count;
    bool is_closed;
};

struct queue *queue_new(size_t capacity)
{
    struct queue *queue = NEW(struct queue);
    pthread_mutex_init(&queue->lock, NULL);
    pthread_cond_init(&queue->has_news, NULL);
    queue->ring = NEW_ARRAY(struct call *, capacity);
    queue->capacity = capacity;
    return queue;
}

void queue_free(struct queue *queue)
{
    ASSERT(queue->count == 0);
    pthread_cond_destroy(&queue->has_news);
    pthread_mutex_destroy(&queue->lock);
    free(queue->ring);
    free(queue);
}

bool queue_put(struct queue *queue, struct call *call)
{
    pthread_mutex_lock(&queue->lock);
    bool fits = !queue->is_closed && queue->count < queue->capacity;
    if (fits)
        queue->ring[(queue->first + queue->count++) % queue->capacity] = call;
    pthread_mutex_unlock(&queue->lock);
    if (fits)
        pthread_cond_signal(&queue->has_news);
    return fits;
}

static struct timespec after(int64_t wait_ms)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    int64_t nanoseconds = now.tv_nsec + wait_ms % SECOND_MS * MILLISECOND_NS;
    int64_t second_ns = SECOND_MS * MILLISECOND_NS;
    return (struct timespec){now.tv_sec + wait_ms / SECOND_MS + nanoseconds / second_ns,
                             nanoseconds % second_ns};
}

bool queue_take(struct queue *queue, int64_t wait_ms, size_t most, struct calls *taken)
{
    struct timespec until = after(MIN(MAX(wait_ms, 0), DAY_MS));
    pthread_mutex_lock(&queue->lock);
    for (int timed_out = 0; !timed_out && queue->count == 0 && !queue->is_closed;)
        timed_out = pthread_cond_clockwait(&queue->has_news, &queue->lock, CLOCK_MONOTONIC, &until);
    bool goes_on = queue->count > 0 || !queue->is_closed;
    for (; most > 0 && queue->count > 0; most--, queue->count--) {
        *ARRAY_PUSH(&taken->list) = queue->ring[queue->first];
        queue->first = (queue->first + 1) % queue->capacity;
    }
    pthread_mutex_unlock(&queue->lock);
    return goes_on;
}

void queue_close(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->is_closed = true;
    pthread_mutex_unlock(&queue->lock);
    pthread_cond_broadcast(&queue->has_news);
}
