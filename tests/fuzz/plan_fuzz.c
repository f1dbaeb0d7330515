/* Any bundle compiles or is refused, and whatever its rules answer, every score is finite. */
#include "common/model/verdict/scoring.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void score_route(const struct route *route, size_t turn)
{
    struct arena arena = {0};
    struct rule_result *results = ARENA_ARRAY(&arena, struct rule_result, route->rule_count);
    for (size_t i = 0; i < route->rule_count; i++) {
        const struct plan_rule *rule = &route->rules[i];
        size_t pick = (turn + i) % (rule->outcome_count + 1);
        results[i].outcome = pick < rule->outcome_count ? rule->outcomes[pick].ref : OUTCOME_ERROR;
    }
    for (size_t i = 0; i < route->typology_count; i++) {
        struct typology_result result =
            scoring_score(route, &route->typologies[i], results, true, &arena);
        ASSERT(isfinite(result.score));
        ASSERT(result.review || !result.interdicts);
        ASSERT(text_is_utf8(result.error));
    }
    arena_fini(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    struct findings findings = {0};
    struct plan *plan = plan_new((struct text){(const char *)data, size}, &findings, &error);
    for (size_t i = 0; plan && i < plan->route_count; i++)
        score_route(&plan->routes[i], size);
    plan_free(plan);
    findings_fini(&findings);
    return 0;
}
