/* From a rule's document to something that can run, and from what it measures to a result. */
#pragma once

#include "rules/rule.h"

/* Faults go to `findings`. The result always has a rule, if only to give it a side. */
struct bound_rule bound_rule_of(const struct plan_rule *document, struct findings *findings,
                                struct arena *arena);

/* Leaves `rule` and `elapsed_ns` at 0. */
struct rule_result bound_rule_result(const struct bound_rule *bound, struct measure measure,
                                     struct arena *arena);
