/* From rule results to a typology's score, review flag and interdiction. No state. */
#pragma once

#include "common/model/config/plan.h"
#include "common/model/verdict/results.h"

/*
 * `rules` has a place for every rule of the route, and a result in those that the typology uses.
 * A shadow typology gets its true `review` but never interdicts. An `error` lives in `arena`.
 */
struct typology_result scoring_score(const struct route *route,
                                     const struct plan_typology *typology,
                                     const struct rule_result *rules, bool may_interdict,
                                     struct arena *arena);
