#include "rules/engine/ruleset.h"

#include "rules/engine/bound_rule.h"

struct bound_route {
    struct bound_rule *rules; /* parallel to the route's rules */
    struct history_needs needs[SIDES];
};

struct ruleset {
    const struct plan *plan;
    struct bound_route *routes;
    struct history_needs widest_needs;
    struct status_codes statuses;
    struct arena arena;
};

static void add_needs(struct history_needs *needs, struct history_needs more)
{
    needs->history |= more.history;
    needs->window_ms = MAX(needs->window_ms, more.window_ms);
    needs->details |= more.details;
    needs->party_accounts |= more.party_accounts;
    needs->peers |= more.peers;
}

struct ruleset *ruleset_new(const struct plan *plan, struct findings *findings)
{
    struct ruleset *ruleset = NEW(struct ruleset);
    struct arena *arena = &ruleset->arena;
    ruleset->plan = plan;
    ruleset->statuses = status_codes_of(plan->success_statuses, plan->success_status_count, arena);
    ruleset->routes = ARENA_ARRAY(arena, struct bound_route, plan->route_count);
    for (size_t r = 0; r < plan->route_count; r++) {
        const struct route *route = &plan->routes[r];
        struct bound_route *bound = &ruleset->routes[r];
        bound->rules = ARENA_ARRAY(arena, struct bound_rule, route->rule_count);
        for (size_t i = 0; i < route->rule_count; i++) {
            bound->rules[i] = bound_rule_of(&route->rules[i], findings, arena);
            add_needs(&bound->needs[bound->rules[i].rule->side], bound->rules[i].needs);
            add_needs(&ruleset->widest_needs, bound->rules[i].needs);
        }
    }
    return ruleset;
}

void ruleset_free(struct ruleset *ruleset)
{
    if (!ruleset)
        return;
    arena_fini(&ruleset->arena);
    free(ruleset);
}

static const struct bound_route *bound_route(const struct ruleset *ruleset,
                                             const struct route *route)
{
    size_t index = (size_t)(route - ruleset->plan->routes);
    ASSERT(index < ruleset->plan->route_count);
    return &ruleset->routes[index];
}

bool ruleset_check_bundle(struct text bundle, struct findings *findings)
{
    struct error also_in_findings;
    struct plan *plan = plan_new(bundle, findings, &also_in_findings);
    if (!plan)
        return false;
    ruleset_free(ruleset_new(plan, findings));
    plan_free(plan);
    return true;
}

struct history_needs ruleset_needs(const struct ruleset *ruleset, const struct route *route,
                                   enum side side)
{
    return bound_route(ruleset, route)->needs[side];
}

struct history_needs ruleset_widest_needs(const struct ruleset *ruleset)
{
    return ruleset->widest_needs;
}

bool ruleset_add_bundle_needs(struct text bundle, struct history_needs *needs, struct error *error)
{
    struct plan *plan = plan_new(bundle, NULL, error);
    if (!plan)
        return false;
    struct ruleset *ruleset = ruleset_new(plan, NULL);
    add_needs(needs, ruleset->widest_needs);
    ruleset_free(ruleset);
    plan_free(plan);
    return true;
}

/* `view` is the storage for the context's own. */
static struct rule_context context_of(const struct ruleset *ruleset, const struct route *route,
                                      const struct rule_input *input, struct view *view)
{
    const struct payment *payment = input->payment;
    struct rule_context context = {
        .input = input,
        .transfer = &payment->message.transfer,
        .direction = input->side == SIDE_DEBTOR ? OUTGOING : INCOMING,
    };
    if (input->history && ruleset_needs(ruleset, route, input->side).history) {
        view_init(view, input->history, payment->accounts[input->side], payment,
                  &ruleset->statuses);
        context.view = view;
    }
    return context;
}

void ruleset_list_peers(const struct ruleset *ruleset, const struct route *route,
                        const struct rule_input *input, struct account_list *peers)
{
    const struct bound_route *bound = bound_route(ruleset, route);
    if (!bound->needs[input->side].peers || !input->history)
        return;
    struct view view;
    struct rule_context context = context_of(ruleset, route, input, &view);
    for (size_t i = 0; i < route->rule_count; i++) {
        context.bound = &bound->rules[i];
        if (context.bound->rule->side == input->side && context.bound->needs.peers)
            context.bound->rule->list_peers(&context, peers);
    }
}

static struct measure measure(const struct rule_context *context, bool has_failed)
{
    const struct bound_rule *bound = context->bound;
    if (bound->problem.size > 0)
        return measure_error(bound->problem);
    if (bound->needs.history && !context->view)
        return measure_no_account(bound->rule->side);
    if (bound->rule->needs_success &&
        (has_failed ||
         (bound->needs.history && view_is_returned(context->view, context->direction))))
        return measure_exit(EXIT_UNSUCCESSFUL);
    return bound->rule->measure(context);
}

size_t ruleset_judge(const struct ruleset *ruleset, const struct route *route,
                     const struct rule_input *input, struct rule_result *results,
                     struct arena *arena)
{
    const struct bound_route *bound = bound_route(ruleset, route);
    const struct message *message = &input->payment->message;
    bool has_failed =
        message->kind == MESSAGE_STATUS &&
        (message_is_return(message) ||
         status_codes_meaning(&ruleset->statuses, code_of(message->status)) != STATUS_SUCCESS);
    struct view view;
    struct rule_context context = context_of(ruleset, route, input, &view);
    context.arena = arena;

    size_t count = 0;
    for (uint32_t i = 0; i < route->rule_count; i++) {
        context.bound = &bound->rules[i];
        if (context.bound->rule->side != input->side)
            continue;
        results[count] = bound_rule_result(context.bound, measure(&context, has_failed), arena);
        results[count++].rule = i;
    }
    return count;
}
