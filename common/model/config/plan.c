#include "common/model/config/plan_documents.h"

#include <ctype.h>
#include <math.h>

struct compiler {
    struct plan *plan;
    struct findings *findings;
};

/* The document with this key in one of the bundle's lists, or NULL. Starts its reading. */
static const struct json *open_document(const struct compiler *compiler, const char *list_name,
                                        struct text id, struct text cfg,
                                        struct document_reading *reading)
{
    const struct json *list = json_member(compiler->plan->bundle, list_name);
    for (size_t i = 0; i < json_count(list); i++) {
        const struct json *entry = json_item(list, i);
        const struct json *document = json_member(entry, "document");
        if (text_equal(json_text(json_member(document, "id")), id) &&
            text_equal(json_text(json_member(document, "cfg")), cfg)) {
            *reading = (struct document_reading){.file = json_text(json_member(entry, "file")),
                                                 .findings = compiler->findings};
            return document;
        }
    }
    return NULL;
}

static struct text report_missing(const struct compiler *compiler, const struct json_path *entry,
                                  const char *subject, struct text id, struct text cfg)
{
    struct arena *arena = &compiler->plan->arena;
    struct text cause = arena_format(arena, "tenant %.*s has no document for %.*s cfg %.*s",
                                     TEXT_ARG(compiler->plan->tenant), TEXT_ARG(id), TEXT_ARG(cfg));
    json_path_report(entry, SEVERITY_ERROR, "%s", cause.data);
    return arena_format(arena, "%s configuration not retrievable: %s", subject, cause.data);
}

struct text plan_rule_name(struct text id)
{
    struct text name = text_split(&id, '@');
    return text_starts_with(name, TEXT("rule-")) ? text_from(name, strlen("rule-")) : name;
}

static void read_rule(const struct compiler *compiler, struct plan_rule *rule,
                      const struct json_path *entry)
{
    struct document_reading reading = {.file = entry->reading->file};
    rule->name = plan_rule_name(rule->id);
    rule->document = open_document(compiler, "rules", rule->id, rule->cfg, &reading);
    rule->file = reading.file;
    struct json_path document = json_path_root(&reading, rule->document);
    if (rule->document)
        plan_rule_read(rule, &document, &compiler->plan->arena);
    else if (!plan_rule_is_flow(rule))
        rule->problem = report_missing(compiler, entry, "Rule processor", rule->id, rule->cfg);
}

static void add_term(const struct compiler *compiler, struct route *route,
                     struct plan_typology *typology, const struct json_path *entry)
{
    if (!json_path_expect(entry, JSON_IS_OBJECT))
        return;
    struct text id = plan_name(entry, "id");
    struct text cfg = plan_name(entry, "cfg");
    if (id.size == 0 || cfg.size == 0)
        return;
    uint32_t index = 0;
    while (index < route->rule_count &&
           !(text_equal(route->rules[index].id, id) && text_equal(route->rules[index].cfg, cfg)))
        index++;
    if (index == PLAN_RULES_MAX) {
        json_path_fail(entry, "a message type can have at most %d rules", PLAN_RULES_MAX);
        return;
    }
    if (index == route->rule_count) {
        route->rules[route->rule_count++] = (struct plan_rule){.id = id, .cfg = cfg};
        read_rule(compiler, &route->rules[index], entry);
    }
    for (size_t i = 0; i < typology->term_count; i++) {
        if (typology->terms[i].rule == index) {
            json_path_report(entry, SEVERITY_WARNING, "repeats a rule of this typology");
            return;
        }
    }
    typology->terms[typology->term_count++].rule = index;
}

static void read_typology(const struct compiler *compiler, struct route *route,
                          struct plan_typology *typology, const struct json_path *entry)
{
    struct arena *arena = &compiler->plan->arena;
    struct json_path shadow = json_path_member(entry, "shadow");
    if (!json_path_is_absent(&shadow) && json_path_expect(&shadow, JSON_IS_BOOL))
        typology->is_shadow = json_is_set(shadow.value);

    struct json_path rules = json_path_member(entry, "rules");
    size_t count = json_path_list(&rules, PLAN_RULES_MAX);
    typology->terms = ARENA_ARRAY(arena, struct plan_term, count);
    for (size_t i = 0; i < count; i++) {
        struct json_path item = json_path_item(&rules, i);
        add_term(compiler, route, typology, &item);
    }
    if (entry->reading->has_failed)
        return;

    struct document_reading reading;
    struct json_path document = json_path_root(
        &reading, open_document(compiler, "typologies", typology->id, typology->cfg, &reading));
    if (document.value)
        plan_typology_read(typology, route, &document, arena);
    else
        typology->problem =
            report_missing(compiler, entry, "Typology", typology->id, typology->cfg);
}

static void add_typology(const struct compiler *compiler, struct route *route,
                         const struct json_path *entry)
{
    if (!json_path_expect(entry, JSON_IS_OBJECT))
        return;
    struct text id = plan_name(entry, "id");
    struct text cfg = plan_name(entry, "cfg");
    for (size_t i = 0; i < route->typology_count; i++) {
        if (text_equal(route->typologies[i].id, id) && text_equal(route->typologies[i].cfg, cfg)) {
            json_path_report(entry, SEVERITY_WARNING, "repeats a typology, and is ignored");
            return;
        }
    }
    struct plan_typology *typology = &route->typologies[route->typology_count++];
    *typology = (struct plan_typology){
        .id = id, .cfg = cfg, .alert_threshold = NAN, .interdiction_threshold = NAN};
    read_typology(compiler, route, typology, entry);
}

static void add_route(const struct compiler *compiler, const struct json_path *entry)
{
    struct plan *plan = compiler->plan;
    if (!json_path_expect(entry, JSON_IS_OBJECT))
        return;
    struct json_path type = json_path_member(entry, "txTp");
    struct route route = {
        .id = plan_prose(entry->value, "id"),
        .cfg = plan_prose(entry->value, "cfg"),
        .type = json_path_name(&type, PLAN_TEXT_BYTES_MAX),
    };
    enum message_family family;
    const struct route *earlier = plan_route(plan, route.type);
    if (route.type.size > 0 && !family_of_type(route.type, &family))
        json_path_report(&type, SEVERITY_ERROR, "is not " FAMILY_NAMES);
    else if (earlier && text_equal(earlier->type, route.type))
        json_path_report(&type, SEVERITY_WARNING, "is never taken: an earlier entry has this type");

    struct json_path typologies = json_path_member(entry, "typologies");
    size_t count = json_path_list(&typologies, PLAN_TYPOLOGIES_MAX);
    if (count == 0 && !entry->reading->has_failed)
        json_path_report(&typologies, SEVERITY_WARNING, "is empty, so every such message passes");
    size_t mentions = 0;
    for (size_t i = 0; i < count; i++)
        mentions += json_count(json_member(json_item(typologies.value, i), "rules"));
    route.rules = ARENA_ARRAY(&plan->arena, struct plan_rule, MIN(mentions, PLAN_RULES_MAX));
    route.typologies = ARENA_ARRAY(&plan->arena, struct plan_typology, count);
    for (size_t i = 0; i < count; i++) {
        struct json_path item = json_path_item(&typologies, i);
        add_typology(compiler, &route, &item);
    }
    plan->routes[plan->route_count++] = route;
}

static void read_success_statuses(struct plan *plan, const struct json_path *list)
{
    bool is_default = json_path_is_absent(list);
    size_t count = is_default ? 1 : json_path_list(list, PLAN_SUCCESS_STATUSES_MAX);
    if (count == 0 && !list->reading->has_failed)
        json_path_report(list, SEVERITY_WARNING, "is empty, so no payment counts as successful");
    plan->success_statuses = ARENA_ARRAY(&plan->arena, struct text, count);
    plan->success_status_count = count;
    for (size_t i = 0; i < count; i++) {
        struct json_path item = json_path_item(list, i);
        struct text status = is_default ? PLAN_DEFAULT_SUCCESS
                                        : text_trim(json_path_name(&item, PLAN_TEXT_BYTES_MAX));
        char *upper = ARENA_ARRAY(&plan->arena, char, status.size + 1);
        for (size_t at = 0; at < status.size; at++)
            upper[at] = (char)toupper((unsigned char)status.data[at]);
        plan->success_statuses[i] = (struct text){upper, status.size};
    }
}

static void read_map(const struct compiler *compiler, const struct json_path *map)
{
    struct plan *plan = compiler->plan;
    struct json_path tenant = json_path_member(map, "tenantId");
    struct json_path statuses = json_path_member(map, "successStatuses");
    struct json_path messages = json_path_member(map, "messages");
    plan->tenant =
        json_path_is_absent(&tenant) ? DEFAULT_TENANT : json_path_name(&tenant, TENANT_BYTES_MAX);
    plan->cfg = plan_name(map, "cfg");
    read_success_statuses(plan, &statuses);

    size_t count = json_path_list(&messages, PLAN_ROUTES_MAX);
    if (count == 0 && !map->reading->has_failed)
        json_path_report(&messages, SEVERITY_WARNING, "is empty, so no message is evaluated");
    plan->routes = ARENA_ARRAY(&plan->arena, struct route, count);
    for (size_t i = 0; i < count; i++) {
        struct json_path item = json_path_item(&messages, i);
        add_route(compiler, &item);
    }
    plan->routes_statuses = plan_route(plan, family_name(FAMILY_STATUS_REPORT)) != NULL;
}

struct plan *plan_new(struct text bundle, struct findings *findings, struct error *error)
{
    struct json *root = json_parse(bundle, error);
    if (!root)
        return NULL;
    struct plan *plan = NEW(struct plan);
    plan->bundle = root;

    const struct json *entry = json_member(root, "map");
    struct document_reading reading = {.file = json_text(json_member(entry, "file")),
                                       .findings = findings};
    struct json_path map = json_path_root(&reading, json_member(entry, "document"));
    read_map(&(struct compiler){plan, findings}, &map);
    if (!reading.has_failed)
        return plan;
    error_set(error, "%.*s: %s", TEXT_ARG(reading.file), reading.failure.message);
    plan_free(plan);
    return NULL;
}

void plan_free(struct plan *plan)
{
    if (!plan)
        return;
    json_free(plan->bundle);
    arena_fini(&plan->arena);
    free(plan);
}

const struct route *plan_route(const struct plan *plan, struct text type)
{
    for (size_t i = 0; i < plan->route_count; i++) {
        if (text_equal(plan->routes[i].type, type))
            return &plan->routes[i];
    }
    enum message_family wanted;
    if (!family_of_type(type, &wanted))
        return NULL;
    for (size_t i = 0; i < plan->route_count; i++) {
        enum message_family family;
        if (family_of_type(plan->routes[i].type, &family) && family == wanted)
            return &plan->routes[i];
    }
    return NULL;
}

bool plan_is_success(const struct plan *plan, struct text status)
{
    for (size_t i = 0; i < plan->success_status_count; i++) {
        if (text_equal_ignoring_case(plan->success_statuses[i], status))
            return true;
    }
    return false;
}
