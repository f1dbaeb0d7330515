/*
 * A typology's formula, compiled: its nodes lie in one array, each operator before its operands,
 * and terms are bound to their rules. It never changes and can be read from any thread.
 */
#pragma once

#include "common/model/config/json_path.h"
#include "common/model/config/plan.h"

enum {
    EXPRESSION_DEPTH_MAX = 32,
    EXPRESSION_NODES_MAX = 4096,
};

enum node_kind {
    NODE_ADD,
    NODE_MULTIPLY,
    NODE_SUBTRACT,
    NODE_DIVIDE,
    NODE_NUMBER,
    NODE_TERM,
};

struct expression_node {
    enum node_kind kind;
    uint32_t operand_count;
    union {
        double number;
        const struct plan_term *term;
    };
};

struct expression {
    struct expression_node *nodes;
    struct text flaw; /* the `error` of every result, if it has a term that is unknown */
    double highest;   /* no score is above this */
};

/* The values that something can take lie within these. */
struct interval {
    double low;
    double high;
};

/* A termId, and what it stands for. */
struct term_binding {
    struct text name;
    const struct plan_term *term; /* NULL if the map does not list its rule */
    struct interval weights;
    bool is_used; /* set by expression_compile() */
};

/* `bindings` holds them by ID_OF(name). Fails the reading and returns NULL on a bad formula. */
struct expression *expression_compile(const struct json_path *source, const struct map *bindings,
                                      struct arena *arena);
