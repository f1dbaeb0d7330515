#include "rules/history/tally.h"

#include "rules/history/heap.h"

static void take(struct tally *tally, struct tally_source source, uint32_t position)
{
    if (tally->counted_in.items[position])
        return;
    uint32_t sample;
    struct id key = source.classify(source.context, position, &sample);
    if (!id_is_set(key))
        return;
    struct tally_group *group = map_get(&tally->groups, key);
    if (!group) {
        group = NEW(struct tally_group);
        *group = (struct tally_group){.key = key, .sample = sample};
        map_put(&tally->groups, key, group);
    }
    group->count++;
    tally->counted_in.items[position] = group;
}

static void drop(struct tally *tally, uint32_t position)
{
    struct tally_group *group = tally->counted_in.items[position];
    tally->counted_in.items[position] = NULL;
    if (group && --group->count == 0)
        free(map_remove(&tally->groups, group->key));
}

static bool covers(const struct tally *tally, uint32_t position)
{
    return position >= tally->begin && position < tally->end;
}

void tally_move(struct tally *tally, struct tally_source source, uint32_t begin, uint32_t end)
{
    while (tally->counted_in.count < end)
        *ARRAY_PUSH(&tally->counted_in) = NULL;

    tally_forget_from(tally, end);
    while (tally->begin < MIN(begin, tally->end))
        drop(tally, tally->begin++);
    if (tally->begin == tally->end)
        tally->begin = tally->end = begin;

    ARRAY_EACH (position, &tally->forgotten) {
        if (covers(tally, *position))
            take(tally, source, *position);
    }
    tally->forgotten.count = 0;
    while (tally->begin > begin)
        take(tally, source, --tally->begin);
    while (tally->end < end)
        take(tally, source, tally->end++);
}

void tally_forget(struct tally *tally, uint32_t position)
{
    if (!covers(tally, position))
        return;
    drop(tally, position);
    *ARRAY_PUSH(&tally->forgotten) = position;
    /* Counting afresh is cheaper by now, and the list stays bounded while nobody reads. */
    if (tally->forgotten.count > tally->end - tally->begin) {
        tally_forget_from(tally, 0);
        tally->forgotten.count = 0;
    }
}

void tally_forget_from(struct tally *tally, uint32_t position)
{
    while (tally->end > MAX(position, tally->begin))
        drop(tally, --tally->end);
}

size_t tally_bytes(const struct tally *tally)
{
    return heap_bytes(tally->groups.capacity * (sizeof(struct id) + sizeof(void *))) +
           tally->groups.count * heap_bytes(sizeof(struct tally_group)) +
           HEAP_ARRAY_BYTES(&tally->counted_in) + HEAP_ARRAY_BYTES(&tally->forgotten);
}

void tally_fini(struct tally *tally)
{
    tally_forget_from(tally, 0);
    map_fini(&tally->groups);
    ARRAY_FINI(&tally->counted_in);
    ARRAY_FINI(&tally->forgotten);
}
