#include "cli/configuration_check.h"

#include "cli/command.h"
#include "common/model/config/unapplied_blocks.h"
#include "rules/engine/ruleset.h"

#define STAND_IN "(none)"

static bool check_map(const struct configuration *configuration, const struct document *map,
                      struct findings *findings, struct map *named)
{
    struct buffer bundle = {0};
    configuration_bundle(configuration, map, &bundle, named);
    bool is_usable = ruleset_check_bundle(buffer_text(&bundle), findings);
    buffer_fini(&bundle);
    return is_usable;
}

/* Without the database there is no telling whether a block is stored, so this warns in any case. */
static void check_conditions_apply(const struct configuration *configuration,
                                   const struct document *map, struct findings *findings)
{
    struct buffer text = {0};
    configuration_bundle(configuration, map, &text, NULL);
    struct plan *plan = plan_new(buffer_text(&text), NULL, &(struct error){0});
    for (size_t i = 0; plan && i < plan->route_count; i++) {
        if (!route_skips_conditions(plan, &plan->routes[i]))
            continue;
        text.size = 0;
        buffer_format(&text, "messages[%zu]", i);
        findings_add(findings, SEVERITY_WARNING, map->file, buffer_string(&text),
                     "no typology lists the rule EFRuP, so blocks are not applied to %.*s",
                     TEXT_ARG(plan->routes[i].type));
    }
    plan_free(plan);
    buffer_fini(&text);
}

/* A map that names only this document, and for a typology its rules too. */
static struct document *stand_in_map(const struct document *document)
{
    bool is_rule = document->key.kind == DOCUMENT_RULE;
    struct buffer source = {0};
    struct json_writer json = {.out = &source};
    json_open_object(&json, NULL);
    json_put_text(&json, "tenantId", document->key.tenant);
    json_put_string(&json, "cfg", STAND_IN);
    json_open_array(&json, "messages");
    json_open_object(&json, NULL);
    json_put_text(&json, "txTp", family_name(FAMILY_STATUS_REPORT));
    json_open_array(&json, "typologies");
    json_open_object(&json, NULL);
    json_put_text(&json, "id", is_rule ? TEXT(STAND_IN) : document->key.id);
    json_put_text(&json, "cfg", is_rule ? TEXT(STAND_IN) : document->key.cfg);
    json_open_array(&json, "rules");
    const struct json *rules = json_member(document->content, "rules");
    for (size_t i = 0; i < (is_rule ? 1 : MIN(json_count(rules), PLAN_RULES_MAX)); i++) {
        const struct json *rule = is_rule ? document->content : json_item(rules, i);
        json_open_object(&json, NULL);
        json_put_text(&json, "id", text_or(json_text(json_member(rule, "id")), TEXT(STAND_IN)));
        json_put_text(&json, "cfg", text_or(json_text(json_member(rule, "cfg")), TEXT(STAND_IN)));
        json_close_object(&json);
    }
    buffer_add(&source, TEXT("]}]}]}"));
    struct document *map = document_new(DOCUMENT_MAP, TEXT(STAND_IN), buffer_text(&source), NULL);
    buffer_fini(&source);
    return map;
}

static void check_unused(const struct configuration *configuration, const struct document *document,
                         struct findings *findings)
{
    if (configuration->refused[DOCUMENT_MAP] == 0)
        findings_add(findings, SEVERITY_WARNING, document->file, "", "no map uses this document");
    struct document *map = stand_in_map(document);
    struct findings all = {0};
    check_map(configuration, map, &all, NULL);
    ARRAY_EACH (finding, &all.list) {
        if (text_equal(finding->file, document->file))
            findings_add(findings, finding->severity, finding->file, finding->path.data, "%s",
                         finding->message.data);
    }
    findings_fini(&all);
    document_free(map);
}

void configuration_check(const struct configuration *configuration, struct findings *findings)
{
    struct map named = {0};
    bool has_map = false;
    bool has_active_map = false;
    ARRAY_EACH (document, &configuration->documents) {
        if ((*document)->key.kind == DOCUMENT_MAP &&
            check_map(configuration, *document, findings, &named))
            check_conditions_apply(configuration, *document, findings);
        has_map |= (*document)->key.kind == DOCUMENT_MAP;
        has_active_map |= (*document)->is_active;
    }
    ARRAY_EACH (document, &configuration->documents) {
        const struct document_key *key = &(*document)->key;
        if (key->kind != DOCUMENT_MAP && !map_get(&named, document_key_id(key)))
            check_unused(configuration, *document, findings);
    }
    if (!has_active_map && configuration->refused[DOCUMENT_MAP] == 0)
        findings_add(
            findings, has_map ? SEVERITY_WARNING : SEVERITY_ERROR, TEXT("network-map*.json"), "",
            "no map is %s, so this folder alone judges nothing", has_map ? "active" : "here");
    map_fini(&named);
}

enum answer configuration_vet_map(const struct configuration *configuration,
                                  const struct document *map, bool is_forced, struct error *error)
{
    struct findings findings = {0};
    bool is_usable = check_map(configuration, map, &findings, NULL);
    bool is_sound = findings_count(&findings, SEVERITY_ERROR) == 0;
    findings_print_errors(&findings);
    findings_fini(&findings);
    if (is_usable && (is_sound || is_forced))
        return ANSWER_DONE;
    error_set(error, "%s: nothing was changed, because %s", map->file.data,
              is_usable ? "of these errors; --force accepts them" : "the map cannot be used");
    return ANSWER_CONFLICT;
}

void findings_print_errors(const struct findings *findings)
{
    ARRAY_EACH (finding, &findings->list) {
        if (finding->severity == SEVERITY_ERROR)
            logger_write(&command_logger, LOGGER_ERROR, "configuration_invalid", "%s: %s%s%s",
                         finding->file.data, finding->path.data, finding->path.size > 0 ? ": " : "",
                         finding->message.data);
    }
}
