/*
 * Figures about a run of payments, and a binary tree of them that answers for any long run in
 * logarithmic time. A node is worked out when first asked for and forgotten when a payment under
 * it changes, so appending costs nothing and a window pays only for the nodes inside it.
 *
 * Nodes lie in the order of an in-order walk, which lets the tree grow at its end:
 *
 *     level 2:           3
 *     level 1:     1           5
 *     leaves:   0     2     4     6     8
 */
#pragma once

#include "common/model/payment/exact.h"
#include "common/model/payment/payment.h"

enum {
    SUMMARY_LEAF_POSITIONS = 64,
    LEADING_DIGITS = 9,
};

/* Zeroed for no payments, when only the counts and sums have a meaning. */
struct summary {
    amount_units sum;
    amount_units smallest;
    amount_units largest;
    struct wide squares;
    struct moment first_sent; /* the span of the transfers' own moments */
    struct moment last_sent;
    uint32_t count;
    uint32_t first; /* positions */
    uint32_t last;
    uint32_t leading_digits[LEADING_DIGITS]; /* amounts that start with 1, with 2 and so on */
};

/* Both take a position after all those taken so far. The first keeps count, first and last only. */
static inline void summary_count(struct summary *summary, uint32_t position)
{
    if (summary->count++ == 0)
        summary->first = position;
    summary->last = position;
}
void summary_add(struct summary *summary, uint32_t position, struct amount amount,
                 struct moment sent);

/* A zeroed tree is empty. */
struct summary_tree {
    ARRAY(struct summary_node) nodes;
};

struct summary_source {
    /* Adds the members among positions [begin, end). */
    void (*scan)(const void *context, uint32_t begin, uint32_t end, struct summary *summary);
    const void *context;
};

/* Adds positions [begin, end) to `summary`. Both are multiples of SUMMARY_LEAF_POSITIONS. */
void summary_tree_read(struct summary_tree *tree, struct summary_source source, uint32_t begin,
                       uint32_t end, struct summary *summary);
void summary_tree_forget(struct summary_tree *tree, uint32_t position);
void summary_tree_forget_from(struct summary_tree *tree, uint32_t position);
size_t summary_tree_bytes(const struct summary_tree *tree);
void summary_tree_fini(struct summary_tree *tree);
