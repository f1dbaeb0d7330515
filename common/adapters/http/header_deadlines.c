#include "common/adapters/http/header_deadlines.h"

#include "common/base/error.h"
#include "common/base/memory.h"

#include <pthread.h>
#include <stdatomic.h>
#include <sys/queue.h>
#include <sys/socket.h>

struct header_deadline {
    int socket;
    _Atomic int64_t due_ms;
    LIST_ENTRY(header_deadline) link;
};

struct header_deadlines {
    pthread_mutex_t lock;
    LIST_HEAD(, header_deadline) list;
};

struct header_deadlines *header_deadlines_new(void)
{
    struct header_deadlines *deadlines = NEW(struct header_deadlines);
    pthread_mutex_init(&deadlines->lock, NULL);
    return deadlines;
}

void header_deadlines_free(struct header_deadlines *deadlines)
{
    ASSERT(LIST_EMPTY(&deadlines->list));
    pthread_mutex_destroy(&deadlines->lock);
    free(deadlines);
}

struct header_deadline *header_deadlines_add(struct header_deadlines *deadlines, int socket,
                                             int64_t due_ms)
{
    struct header_deadline *deadline = NEW(struct header_deadline);
    deadline->socket = socket;
    deadline->due_ms = due_ms;
    pthread_mutex_lock(&deadlines->lock);
    LIST_INSERT_HEAD(&deadlines->list, deadline, link);
    pthread_mutex_unlock(&deadlines->lock);
    return deadline;
}

void header_deadlines_remove(struct header_deadlines *deadlines, struct header_deadline *deadline)
{
    pthread_mutex_lock(&deadlines->lock);
    LIST_REMOVE(deadline, link);
    pthread_mutex_unlock(&deadlines->lock);
    free(deadline);
}

void header_deadline_move(struct header_deadline *deadline, int64_t due_ms)
{
    deadline->due_ms = due_ms;
}

void header_deadlines_enforce(struct header_deadlines *deadlines, int64_t now_ms)
{
    pthread_mutex_lock(&deadlines->lock);
    for (struct header_deadline *each = LIST_FIRST(&deadlines->list); each;
         each = LIST_NEXT(each, link)) {
        if (each->due_ms <= now_ms)
            shutdown(each->socket, SHUT_RDWR);
    }
    pthread_mutex_unlock(&deadlines->lock);
}
