#include "common/model/config/expression.h"
#include "common/model/config/plan_documents.h"

#include <math.h>

enum {
    WEIGHTS_MAX = PLAN_OUTCOMES_MAX + 1 /* with .err */
};

struct compiler {
    struct plan_typology *typology;
    const struct route *route;
    struct arena *arena;
    struct term_binding *entries; /* one for each of the document's rules */
    size_t entry_count;
    struct map bindings;
};

static struct plan_term *find_term(const struct compiler *compiler, struct text id, struct text cfg)
{
    for (size_t i = 0; i < compiler->typology->term_count; i++) {
        struct plan_term *term = &compiler->typology->terms[i];
        const struct plan_rule *rule = &compiler->route->rules[term->rule];
        if (text_equal(rule->id, id) && text_equal(rule->cfg, cfg))
            return term;
    }
    return NULL;
}

static void put_weight(struct plan_term *term, const struct json_path *entry)
{
    if (!json_path_expect(entry, JSON_IS_OBJECT))
        return;
    struct json_path number = json_path_member(entry, "wght");
    struct text ref = plan_name(entry, "ref");
    struct weight weight = weight_of(ref, json_path_number(&number, NAN));
    if (json_path_is_absent(&number))
        json_path_expect(&number, JSON_IS_NUMBER);
    if (weight.ref.size == 0 || isnan(weight.weight))
        return;
    size_t index = 0;
    while (index < term->weight_count && !text_equal(term->weights[index].ref, weight.ref))
        index++;
    if (index < term->weight_count)
        json_path_report(entry, SEVERITY_WARNING, "%.*s is weighed twice; the last weight counts",
                         TEXT_ARG(weight.ref));
    else
        term->weight_count++;
    term->weights[index] = weight;
}

/* A bad weight is left out, so that it costs one outcome and not the whole score. */
static void read_weights(struct plan_term *term, const struct json_path *entry, struct arena *arena)
{
    struct document_reading apart = {.file = entry->reading->file,
                                     .findings = entry->reading->findings};
    struct json_path list = json_path_member(entry, "wghts");
    list.reading = &apart;
    size_t count = json_path_list(&list, WEIGHTS_MAX);
    if (term->weight_count + count > WEIGHTS_MAX) {
        json_path_fail(&list, "this rule has more than %d weights", WEIGHTS_MAX);
        return;
    }
    struct weight *weights = ARENA_ARRAY(arena, struct weight, term->weight_count + count);
    for (size_t i = 0; i < term->weight_count; i++)
        weights[i] = term->weights[i];
    term->weights = weights;
    for (size_t i = 0; i < count; i++) {
        struct json_path item = json_path_item(&list, i);
        put_weight(term, &item);
    }
}

static void read_entry(struct compiler *compiler, struct term_binding *binding,
                       const struct json_path *entry)
{
    if (!json_path_expect(entry, JSON_IS_OBJECT))
        return;
    struct text id = plan_name(entry, "id");
    struct plan_term *term = find_term(compiler, id, plan_name(entry, "cfg"));
    if (term)
        read_weights(term, entry, compiler->arena);
    binding->term = term;

    struct json_path name = json_path_member(entry, "termId");
    if (json_path_is_absent(&name))
        return;
    binding->name = json_path_name(&name, PLAN_TEXT_BYTES_MAX);
    const struct term_binding *earlier = map_get(&compiler->bindings, ID_OF(binding->name));
    if (earlier && earlier->term && term && earlier->term != term)
        json_path_report(&name, SEVERITY_ERROR, "\"%.*s\" already names another rule",
                         TEXT_ARG(binding->name));
    if (!earlier || term)
        map_put(&compiler->bindings, ID_OF(binding->name), binding);
}

/* Each outcome that a rule has apart from .err, then the empty text. */
static struct text outcome_ref(const struct plan_rule *rule, size_t index)
{
    if (plan_rule_is_flow(rule)) {
        const struct text refs[] = {FLOW_NONE, FLOW_OVERRIDE, FLOW_BLOCK};
        return index < COUNT_OF(refs) ? refs[index] : (struct text){0};
    }
    return index < rule->outcome_count ? rule->outcomes[index].ref : (struct text){0};
}

static struct interval weight_range(const struct plan_term *term, const struct plan_rule *rule)
{
    struct interval range = {INFINITY, -INFINITY};
    struct text ref = OUTCOME_ERROR;
    for (size_t i = 0; ref.size > 0; ref = outcome_ref(rule, i++)) {
        double weight = plan_term_weight(term, ref);
        weight = isnan(weight) ? 0 : weight;
        range = (struct interval){MIN(range.low, weight), MAX(range.high, weight)};
    }
    return range;
}

static void check_entry(const struct compiler *compiler, const struct term_binding *binding,
                        const struct json_path *entry)
{
    if (!binding->term) {
        json_path_report(entry, SEVERITY_WARNING,
                         "the map does not list this rule for the typology");
        return;
    }
    const struct plan_rule *rule = &compiler->route->rules[binding->term->rule];
    const struct term_binding *named = map_get(&compiler->bindings, ID_OF(binding->name));
    if (!named || !named->is_used) {
        if (!plan_rule_is_flow(rule))
            json_path_report(entry, SEVERITY_WARNING,
                             "the expression does not use the term of %.*s", TEXT_ARG(rule->id));
        return;
    }
    struct json_path weights = json_path_member(entry, "wghts");
    struct text ref = OUTCOME_ERROR;
    for (size_t i = 0; ref.size > 0; ref = outcome_ref(rule, i++)) {
        if (isnan(plan_term_weight(binding->term, ref)))
            json_path_report(&weights, i == 0 ? SEVERITY_WARNING : SEVERITY_ERROR,
                             "no weight for outcome %.*s of %.*s", TEXT_ARG(ref),
                             TEXT_ARG(rule->id));
    }
}

static void check_terms(const struct compiler *compiler, const struct json_path *rules)
{
    for (size_t i = 0; i < compiler->entry_count; i++) {
        struct json_path entry = json_path_item(rules, i);
        check_entry(compiler, &compiler->entries[i], &entry);
    }
    for (size_t i = 0; i < compiler->typology->term_count; i++) {
        const struct plan_term *term = &compiler->typology->terms[i];
        const struct plan_rule *rule = &compiler->route->rules[term->rule];
        if (!term->weights && !plan_rule_is_flow(rule))
            json_path_report(rules, SEVERITY_WARNING,
                             "no entry for %.*s cfg %.*s, which the map lists", TEXT_ARG(rule->id),
                             TEXT_ARG(rule->cfg));
    }
}

static void read_formula(struct compiler *compiler, const struct json_path *document)
{
    struct json_path rules = json_path_member(document, "rules");
    compiler->entry_count = json_path_list(&rules, PLAN_RULES_MAX);
    compiler->entries = NEW_ARRAY(struct term_binding, compiler->entry_count);
    for (size_t i = 0; i < compiler->entry_count; i++) {
        struct json_path entry = json_path_item(&rules, i);
        read_entry(compiler, &compiler->entries[i], &entry);
    }
    for (size_t i = 0; i < compiler->entry_count; i++) {
        const struct plan_term *term = compiler->entries[i].term;
        if (term)
            compiler->entries[i].weights = weight_range(term, &compiler->route->rules[term->rule]);
    }
    struct json_path source = json_path_member(document, "expression");
    compiler->typology->expression =
        expression_compile(&source, &compiler->bindings, compiler->arena);
    if (compiler->typology->expression)
        check_terms(compiler, &rules);
    map_fini(&compiler->bindings);
    free(compiler->entries);
}

static double read_threshold(const struct json_path *workflow, const char *name,
                             const struct expression *expression)
{
    struct json_path path = json_path_member(workflow, name);
    double threshold = json_path_number(&path, NAN);
    if (expression && threshold > expression->highest)
        json_path_report(&path, SEVERITY_WARNING, "%.15g is out of reach: no score is above %.15g",
                         threshold, expression->highest);
    return threshold;
}

static void read_flow_processor(const struct compiler *compiler, const struct json_path *workflow)
{
    struct plan_typology *typology = compiler->typology;
    struct json_path path = json_path_member(workflow, "flowProcessor");
    if (!json_path_is_absent(&path) && json_path_expect(&path, JSON_IS_TEXT))
        typology->flow_processor = plan_prose(workflow->value, "flowProcessor");
    for (size_t i = 0; i < typology->term_count && !typology->flow_term; i++) {
        if (text_equal(compiler->route->rules[typology->terms[i].rule].id,
                       typology->flow_processor))
            typology->flow_term = &typology->terms[i];
    }
    if (typology->flow_processor.size > 0 && !typology->flow_term)
        json_path_report(
            &path, SEVERITY_WARNING,
            "the map does not list %.*s for this typology, so no override applies to it",
            TEXT_ARG(typology->flow_processor));
}

static void read_workflow(const struct compiler *compiler, const struct json_path *workflow)
{
    struct plan_typology *typology = compiler->typology;
    if (!json_path_is_absent(workflow) && !json_path_expect(workflow, JSON_IS_OBJECT))
        return;
    typology->alert_threshold = read_threshold(workflow, "alertThreshold", typology->expression);
    typology->interdiction_threshold =
        read_threshold(workflow, "interdictionThreshold", typology->expression);
    if (isnan(typology->alert_threshold) && isnan(typology->interdiction_threshold))
        json_path_report(workflow, SEVERITY_WARNING,
                         "has no threshold, so no score raises an alert");
    read_flow_processor(compiler, workflow);
}

void plan_typology_read(struct plan_typology *typology, const struct route *route,
                        const struct json_path *document, struct arena *arena)
{
    struct compiler compiler = {.typology = typology, .route = route, .arena = arena};
    struct json_path workflow = json_path_member(document, "workflow");
    typology->description =
        text_or(plan_prose(document->value, "desc"), plan_prose(document->value, "typology_name"));
    read_formula(&compiler, document);
    read_workflow(&compiler, &workflow);
    if (document->reading->has_failed) {
        typology->expression = NULL;
        typology->problem = arena_format(arena, "Typology configuration invalid: %s",
                                         document->reading->failure.message);
    }
}
