#include "common/model/verdict/results.h"

#include "common/model/config/plan.h"

size_t results_find_block(const struct route *route, const struct rule_result *rules)
{
    size_t i = 0;
    while (i < route->rule_count &&
           !(text_equal(rules[i].outcome, FLOW_BLOCK) && plan_rule_is_flow(&route->rules[i])))
        i++;
    return i;
}

bool results_fit(const struct results *results, const struct route *route)
{
    if (results->rule_count != route->rule_count ||
        results->typology_count != route->typology_count)
        return false;
    for (size_t i = 0; i < results->rule_count; i++) {
        if (results->rules[i].rule != i)
            return false;
    }
    return !results->blocked || results_find_block(route, results->rules) < route->rule_count;
}
