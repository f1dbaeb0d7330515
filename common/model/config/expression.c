#include "common/model/config/expression.h"

#include <float.h>
#include <math.h>

static const struct operation {
    const char *name;
    enum node_kind kind;
    size_t operands_min;
    size_t operands_max;
    const char *takes;
} operations[] = {
    {"Add", NODE_ADD, 0, SIZE_MAX, "any number of"},
    {"Multiply", NODE_MULTIPLY, 0, SIZE_MAX, "any number of"},
    {"Subtract", NODE_SUBTRACT, 1, 2, "one or two"},
    {"Divide", NODE_DIVIDE, 2, 2, "two"},
};

struct compiler {
    const struct map *bindings;
    struct arena *arena;
    ARRAY(struct expression_node) nodes;
    struct text flaw;
};

static const struct interval anything = {-DBL_MAX, DBL_MAX};

static struct interval spanning(double a, double b, double c, double d)
{
    return (struct interval){fmin(fmin(a, b), fmin(c, d)), fmax(fmax(a, b), fmax(c, d))};
}

static bool holds_zero(struct interval interval)
{
    return interval.low <= 0 && interval.high >= 0;
}

static struct interval combine(enum node_kind kind, struct interval a, struct interval b)
{
    struct interval result = anything;
    if (kind == NODE_ADD)
        result = (struct interval){a.low + b.low, a.high + b.high};
    else if (kind == NODE_SUBTRACT)
        result = (struct interval){a.low - b.high, a.high - b.low};
    else if (kind == NODE_MULTIPLY)
        result = spanning(a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high);
    else if (!holds_zero(b))
        result = spanning(a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high);
    return isfinite(result.low) && isfinite(result.high) ? result : anything;
}

static struct interval compile_leaf(struct compiler *compiler, const struct json_path *path)
{
    struct text name = json_text(path->value);
    struct term_binding *binding = map_get(compiler->bindings, ID_OF(name));
    if (binding && binding->term) {
        binding->is_used = true;
        *ARRAY_PUSH(&compiler->nodes) =
            (struct expression_node){.kind = NODE_TERM, .term = binding->term};
        return binding->weights;
    }
    double number = 0;
    if (binding || !json_number(path->value, &number)) {
        const char *cause = binding ? "the map does not list its rule for this typology"
                                    : "no rule has that termId";
        name = text_clip(name, PLAN_TEXT_BYTES_MAX);
        if (json_kind(path->value) != JSON_IS_TEXT)
            json_path_fail(path, "expected a term, a number or an expression");
        else
            json_path_report(path, SEVERITY_ERROR, "unknown term \"%.*s\": %s", TEXT_ARG(name),
                             cause);
        if (compiler->flaw.size == 0)
            compiler->flaw = arena_format(compiler->arena, "Unknown term \"%.*s\" counts 0: %s",
                                          TEXT_ARG(name), cause);
    }
    *ARRAY_PUSH(&compiler->nodes) = (struct expression_node){.kind = NODE_NUMBER, .number = number};
    return (struct interval){number, number};
}

static const struct operation *find_operation(const struct json_path *array)
{
    struct json_path head = json_path_item(array, 0);
    struct text name = json_path_name(&head, PLAN_TEXT_BYTES_MAX);
    if (name.size == 0)
        return NULL;
    size_t count = json_count(array->value) - 1;
    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        const struct operation *operation = &operations[i];
        if (!text_is(name, operation->name))
            continue;
        if (count >= operation->operands_min && count <= operation->operands_max)
            return operation;
        json_path_fail(array, "%s takes %s operands, not %zu", operation->name, operation->takes,
                       count);
        return NULL;
    }
    json_path_fail(&head, "unknown operator \"%.*s\"; there are Add, Subtract, Multiply and Divide",
                   TEXT_ARG(name));
    return NULL;
}

static struct interval compile(struct compiler *compiler, const struct json_path *path, int depth)
{
    if (json_kind(path->value) != JSON_IS_ARRAY)
        return compile_leaf(compiler, path);
    if (depth > EXPRESSION_DEPTH_MAX) {
        json_path_fail(path, "is nested more than %d deep", EXPRESSION_DEPTH_MAX);
        return anything;
    }
    const struct operation *operation = find_operation(path);
    if (!operation)
        return anything;

    enum node_kind kind = operation->kind;
    size_t count = json_count(path->value) - 1;
    *ARRAY_PUSH(&compiler->nodes) =
        (struct expression_node){.kind = kind, .operand_count = (uint32_t)count};
    double identity = kind == NODE_MULTIPLY;
    struct interval result = {identity, identity};
    for (size_t i = 0; i < count && compiler->nodes.count <= EXPRESSION_NODES_MAX; i++) {
        struct json_path item = json_path_item(path, i + 1);
        struct interval operand = compile(compiler, &item, depth + 1);
        if (kind == NODE_DIVIDE && i == 1 && holds_zero(operand))
            json_path_report(&item, SEVERITY_WARNING,
                             "this divisor can be 0, making the quotient 0");
        result = i == 0 && count > 1 ? operand : combine(kind, result, operand);
    }
    return result;
}

struct expression *expression_compile(const struct json_path *source, const struct map *bindings,
                                      struct arena *arena)
{
    if (json_path_is_absent(source)) {
        json_path_expect(source, JSON_IS_ARRAY);
        return NULL;
    }
    struct compiler compiler = {.bindings = bindings, .arena = arena};
    struct interval range = compile(&compiler, source, 1);
    if (compiler.nodes.count > EXPRESSION_NODES_MAX)
        json_path_fail(source, "has more than %d operators and operands", EXPRESSION_NODES_MAX);

    struct expression *expression = NULL;
    if (!source->reading->has_failed) {
        struct expression_node *nodes =
            ARENA_ARRAY(arena, struct expression_node, compiler.nodes.count);
        for (size_t i = 0; i < compiler.nodes.count; i++)
            nodes[i] = compiler.nodes.items[i];
        expression = ARENA_NEW(arena, struct expression);
        *expression = (struct expression){nodes, compiler.flaw, range.high};
    }
    ARRAY_FINI(&compiler.nodes);
    return expression;
}
