/*
 * A plan's rules, bound to their implementations with their parameters read. Each rule belongs to
 * one side: the creditor's if it reads the creditor's history, else the debtor's.
 */
#pragma once

#include "common/model/config/plan.h"
#include "common/model/verdict/results.h"
#include "rules/rule_input.h"

/* A rule that cannot run is reported in `findings` and answers .err. Borrows the plan. */
struct ruleset *ruleset_new(const struct plan *plan, struct findings *findings);
void ruleset_free(struct ruleset *ruleset);

/* Compiles a bundle and binds its rules, only for the findings. False if it is unusable. */
bool ruleset_check_bundle(struct text bundle, struct findings *findings);

struct history_needs ruleset_needs(const struct ruleset *ruleset, const struct route *route,
                                   enum side side);

/* The most that any route or side reads. */
struct history_needs ruleset_widest_needs(const struct ruleset *ruleset);
/* Widens `needs` to cover every rule of a bundle too. False if the bundle is unusable. */
MUST_USE bool ruleset_add_bundle_needs(struct text bundle, struct history_needs *needs,
                                       struct error *error);

/* Appends the accounts that judging will pass to `find_peer`, which this does not call. */
void ruleset_list_peers(const struct ruleset *ruleset, const struct route *route,
                        const struct rule_input *input, struct account_list *peers);

/*
 * Fills `results`, which has room for the route's rules, with this side's, and returns how many.
 * Their texts live in the plan or in `arena`.
 */
size_t ruleset_judge(const struct ruleset *ruleset, const struct route *route,
                     const struct rule_input *input, struct rule_result *results,
                     struct arena *arena);
