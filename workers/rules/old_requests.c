#include "workers/rules/old_requests.h"

#include "common/base/map.h"
#include "common/formats/wire/wire.h"
#include "common/runtime/store.h"

static bool index_stored(struct stage_context *context, const struct texts *found,
                         struct map *records, struct arena *arena, struct error *error)
{
    ARRAY_EACH (record, &found->list) {
        struct payment payment;
        if (!wire_read_payment(context->wire, *record, &payment, arena, error))
            return FAIL_IN(error, "a stored message");
        map_put(records, payment.id, record);
    }
    return true;
}

static struct request *renew(struct request *request, const struct text *record)
{
    if (!record) {
        caveats_add_if(&request->caveats, CAVEAT_OLD_IDENTITY, true);
        return request;
    }
    request = memory_resize(request, 1, sizeof *request + record->size);
    request->size = record->size;
    memcpy(request->payment, record->data, record->size);
    return request;
}

static bool renew_some(struct stage_context *context, struct request **requests, size_t count,
                       struct error *error)
{
    struct message_search search = {.limit = SIZE_MAX};
    for (size_t i = 0; i < count; i++) {
        if (id_is_set(requests[i]->old_id))
            *ARRAY_PUSH(&search.ids) = requests[i]->old_id;
    }
    if (search.ids.count == 0)
        return true;

    struct arena arena = {0};
    struct texts found = {0};
    struct map records = {0};
    bool ok = STORE(context->store, find_messages, &search, &found, &(struct revisions){0}, &arena,
                    error) &&
              index_stored(context, &found, &records, &arena, error);
    for (size_t i = 0; ok && i < count; i++) {
        if (id_is_set(requests[i]->old_id))
            requests[i] = renew(requests[i], map_get(&records, requests[i]->old_id));
    }
    map_fini(&records);
    ARRAY_FINI(&found.list);
    arena_fini(&arena);
    message_search_fini(&search);
    return ok;
}

bool old_requests_renew(struct stage_context *context, struct request **requests, size_t count,
                        struct error *error)
{
    for (size_t done = 0; done < count; done += BATCH_RECORDS_MAX) {
        if (!renew_some(context, requests + done, MIN(count - done, BATCH_RECORDS_MAX), error))
            return false;
    }
    return true;
}
