#include "workers/gateway/routes/block_warnings.h"

#include "common/adapters/postgres/condition_store.h"

bool block_warnings_put(struct call *call, struct error *error)
{
    struct unapplied_blocks unapplied = {0};
    bool ok = condition_store_find_unapplied(call->postgres, call->tenant, call->received_ms,
                                             &unapplied, error);
    if (unapplied.groups.count > 0) {
        json_open_array(&call->json, "warnings");
        ARRAY_EACH (group, &unapplied.groups)
            json_put_text(&call->json, NULL, unapplied_group_describe(*group, call->arena));
        json_close_array(&call->json);
    }
    unapplied_blocks_fini(&unapplied);
    return ok;
}
