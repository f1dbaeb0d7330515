#include "workers/gateway/server/database_thread.h"

#include "common/adapters/postgres/evaluation_store.h"
#include "workers/gateway/server/call.h"

/* A connection that went stale while idle fails once, and a change could not be tried again. */
static bool connect_database(struct postgres *postgres, struct error *error)
{
    bool ok = false;
    for (int attempt = 0; !ok && attempt < 2; attempt++)
        ok = postgres_run(postgres, "SELECT", NULL, error);
    return ok;
}

void *database_thread_work(void *argument)
{
    const struct gateway *gateway = argument;
    struct postgres *postgres = postgres_new(&gateway->database);
    struct evaluation_loader *loader = evaluation_loader_new(postgres);
    struct calls taken = {0};
    for (; queue_take(gateway->database_queue, QUEUE_WAIT_FOREVER, 1, &taken);
         taken.list.count = 0) {
        if (taken.list.count == 0)
            continue;
        struct call *call = taken.list.items[0];
        struct error error;
        call->postgres = postgres;
        call->loader = loader;
        if (http_is_overdue(call->request))
            call_answer(call, &call_unavailable);
        else if (connect_database(postgres, &error))
            call->step(call);
        else
            call_fail_database(call, &error);
    }
    ARRAY_FINI(&taken.list);
    evaluation_loader_free(loader);
    postgres_free(postgres);
    return NULL;
}
