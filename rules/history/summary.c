#include "rules/history/summary.h"

#include "rules/history/heap.h"

/* A node is known only while all those below it are. */
struct summary_node {
    struct summary summary;
    bool is_known;
};

/* Takes in the extremes of more payments, before they are counted. */
static void widen(struct summary *summary, amount_units smallest, amount_units largest,
                  struct moment first_sent, struct moment last_sent)
{
    bool was_empty = summary->count == 0;
    if (was_empty || smallest < summary->smallest)
        summary->smallest = smallest;
    if (was_empty || largest > summary->largest)
        summary->largest = largest;
    if (was_empty || moment_compare(first_sent, summary->first_sent) < 0)
        summary->first_sent = first_sent;
    if (was_empty || moment_compare(last_sent, summary->last_sent) > 0)
        summary->last_sent = last_sent;
}

void summary_add(struct summary *summary, uint32_t position, struct amount amount,
                 struct moment sent)
{
    amount_units units = amount_to_units(amount);
    widen(summary, units, units, sent, sent);
    summary_count(summary, position);
    summary->sum += units;
    summary->squares = wide_add(summary->squares, wide_square(units));

    uint64_t leading = (uint64_t)exact_magnitude(amount.digits);
    while (leading >= 10)
        leading /= 10;
    if (leading > 0)
        summary->leading_digits[leading - 1]++;
}

static void append(struct summary *summary, const struct summary *later)
{
    if (later->count == 0)
        return;
    widen(summary, later->smallest, later->largest, later->first_sent, later->last_sent);
    if (summary->count == 0)
        summary->first = later->first;
    summary->last = later->last;
    summary->count += later->count;
    summary->sum += later->sum;
    summary->squares = wide_add(summary->squares, later->squares);
    for (size_t i = 0; i < LEADING_DIGITS; i++)
        summary->leading_digits[i] += later->leading_digits[i];
}

/* Of the node over `width` leaves, a power of two, from `leaf`, a multiple of it. */
static size_t node_index(size_t leaf, size_t width)
{
    return 2 * leaf + width - 1;
}

static const struct summary *know(struct summary_tree *tree, struct summary_source source,
                                  uint32_t leaf, uint32_t width)
{
    struct summary_node *node = &tree->nodes.items[node_index(leaf, width)];
    if (node->is_known)
        return &node->summary;
    *node = (struct summary_node){.is_known = true};
    if (width == 1) {
        uint32_t begin = leaf * SUMMARY_LEAF_POSITIONS;
        source.scan(source.context, begin, begin + SUMMARY_LEAF_POSITIONS, &node->summary);
    } else {
        append(&node->summary, know(tree, source, leaf, width / 2));
        append(&node->summary, know(tree, source, leaf + width / 2, width / 2));
    }
    return &node->summary;
}

void summary_tree_read(struct summary_tree *tree, struct summary_source source, uint32_t begin,
                       uint32_t end, struct summary *summary)
{
    uint32_t end_leaf = end / SUMMARY_LEAF_POSITIONS;
    size_t node_count = node_index(end_leaf, 1);
    ARRAY_RESERVE(&tree->nodes, node_count);
    while (tree->nodes.count < node_count)
        tree->nodes.items[tree->nodes.count++].is_known = false;

    for (uint32_t leaf = begin / SUMMARY_LEAF_POSITIONS; leaf < end_leaf;) {
        uint32_t width = 1;
        while ((leaf & width) == 0 && leaf + 2 * width <= end_leaf)
            width *= 2;
        append(summary, know(tree, source, leaf, width));
        leaf += width;
    }
}

void summary_tree_forget(struct summary_tree *tree, uint32_t position)
{
    size_t leaf = position / SUMMARY_LEAF_POSITIONS;
    for (size_t width = 1;; width *= 2) {
        size_t index = node_index(leaf & ~(width - 1), width);
        if (index >= tree->nodes.count || !tree->nodes.items[index].is_known)
            return;
        tree->nodes.items[index].is_known = false;
    }
}

void summary_tree_forget_from(struct summary_tree *tree, uint32_t position)
{
    summary_tree_forget(tree, position);
    tree->nodes.count = MIN(tree->nodes.count, node_index(position / SUMMARY_LEAF_POSITIONS, 1));
}

size_t summary_tree_bytes(const struct summary_tree *tree)
{
    return HEAP_ARRAY_BYTES(&tree->nodes);
}

void summary_tree_fini(struct summary_tree *tree)
{
    ARRAY_FINI(&tree->nodes);
}
