#include "common/runtime/documents.h"

#include "common/base/map.h"

bool documents_fetch(struct store *store, const struct document_request *requests, size_t count,
                     struct arena *arena, struct error *error)
{
    if (count == 0)
        return true;
    struct document_block *blocks = ARENA_ARRAY(arena, struct document_block, count);
    size_t block_count = 0;
    struct map by_id = {0};
    for (size_t i = 0; i < count; i++) {
        if (!map_get(&by_id, requests[i].place.block)) {
            blocks[block_count].id = requests[i].place.block;
            map_put(&by_id, requests[i].place.block, &blocks[block_count++]);
        }
    }

    bool ok = STORE(store, find_blocks, blocks, block_count, arena, error);
    for (size_t i = 0; ok && i < count; i++) {
        struct document_place place = requests[i].place;
        const struct document_block *block = map_get(&by_id, place.block);
        struct text rest = text_from(block->content, (size_t)place.start);
        if (place.size > 0 && (size_t)place.size <= rest.size)
            *requests[i].document = (struct text){rest.data, (size_t)place.size};
    }
    map_fini(&by_id);
    return ok;
}
