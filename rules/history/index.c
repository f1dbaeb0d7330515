#include "rules/history/index.h"

#include "rules/history/heap.h"

static bool same_key(const struct index_key *a, const struct index_key *b)
{
    return a->criteria.order == b->criteria.order && a->criteria.demand == b->criteria.demand &&
           a->criteria.currency == b->criteria.currency &&
           a->criteria.successes == b->criteria.successes &&
           id_equal(a->criteria.filter, b->criteria.filter) && a->grouping == b->grouping &&
           a->window_ms == b->window_ms;
}

struct index *indexes_get(struct index **indexes, const struct index_key *key)
{
    struct index **link = indexes;
    for (size_t seen = 1; *link && !same_key(&(*link)->key, key); seen++) {
        if (seen < INDEXES_MAX) {
            link = &(*link)->next;
        } else {
            indexes_free(*link);
            *link = NULL;
        }
    }

    struct index *index = *link;
    if (index) {
        *link = index->next;
    } else {
        index = NEW(struct index);
        index->key = *key;
    }
    index->next = *indexes;
    *indexes = index;
    return index;
}

void indexes_forget(struct index *indexes, enum order order, uint32_t position, enum change change)
{
    for (struct index *index = indexes; index; index = index->next) {
        const struct criteria *criteria = &index->key.criteria;
        bool ignores_statuses = order == ORDER_BY_TRANSFER && criteria->demand == DEMAND_NOTHING;
        if (criteria->order != order || (ignores_statuses && change == CHANGE_OF_STATUS))
            continue;
        summary_tree_forget(&index->tree, position);
        tally_forget(&index->tally, position);
    }
}

void indexes_forget_from(struct index *indexes, enum order order, uint32_t position)
{
    for (struct index *index = indexes; index; index = index->next) {
        if (index->key.criteria.order != order)
            continue;
        summary_tree_forget_from(&index->tree, position);
        tally_forget_from(&index->tally, position);
    }
}

size_t indexes_bytes(const struct index *indexes)
{
    size_t bytes = 0;
    for (const struct index *index = indexes; index; index = index->next)
        bytes += heap_bytes(sizeof *index) + summary_tree_bytes(&index->tree) +
                 tally_bytes(&index->tally);
    return bytes;
}

void indexes_free(struct index *indexes)
{
    while (indexes) {
        struct index *next = indexes->next;
        summary_tree_fini(&indexes->tree);
        tally_fini(&indexes->tally);
        free(indexes);
        indexes = next;
    }
}
