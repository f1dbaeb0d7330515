#include "common/adapters/memory/memory_waiting.h"

int waiting_place_compare(struct waiting_place a, struct waiting_place b)
{
    if (a.origin.partition != b.origin.partition)
        return COMPARE(a.origin.partition, b.origin.partition);
    return a.origin.offset != b.origin.offset ? COMPARE(a.origin.offset, b.origin.offset)
                                              : COMPARE(a.position, b.position);
}

/* The index of the first waiting status that is not before `place`. */
static size_t index_of(const struct memory_waiting *waiting, struct waiting_place place,
                       bool *is_there)
{
    size_t low = 0, high = waiting->list.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (waiting_place_compare(waiting->list.items[middle].place, place) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    *is_there = low < waiting->list.count &&
                waiting_place_compare(waiting->list.items[low].place, place) == 0;
    return low;
}

struct waiting_entry *memory_waiting_add(struct memory_waiting *waiting, struct waiting_place place)
{
    bool is_there;
    size_t index = index_of(waiting, place, &is_there);
    if (is_there)
        return NULL;
    ARRAY_RESERVE(&waiting->list, waiting->list.count + 1);
    struct waiting_entry *entry = &waiting->list.items[index];
    memmove(entry + 1, entry, (waiting->list.count++ - index) * sizeof *entry);
    *entry = (struct waiting_entry){.place = place};
    return entry;
}

void memory_waiting_remove(struct memory_waiting *waiting, struct waiting_place place)
{
    bool is_there;
    size_t index = index_of(waiting, place, &is_there);
    if (!is_there)
        return;
    struct waiting_entry *entry = &waiting->list.items[index];
    memmove(entry, entry + 1, (--waiting->list.count - index) * sizeof *entry);
}
