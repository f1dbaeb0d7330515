#include "workers/typology/scorer.h"

#include "common/formats/wire/wire.h"
#include "common/model/verdict/scoring.h"

#include <math.h>

enum record_result scorer_read(struct stage_context *context, struct text bytes,
                               struct side_results *side, struct error *error)
{
    struct partial_result *partial = &side->partial;
    if (!wire_read_partial_result(context->wire, bytes, partial, &context->arena, error) ||
        !wire_read_payment(context->wire, partial->payment, &side->payment, &context->arena, error))
        return RECORD_CORRUPT;
    struct judgement judgement = {.payment = &side->payment};
    enum record_result result = stage_find_route(context, &judgement, error);
    if (result != RECORD_DONE)
        return result;
    side->plan = judgement.plan;
    side->route = judgement.route;
    for (size_t i = 0; i < partial->result_count; i++) {
        if (partial->results[i].rule >= side->route->rule_count)
            return CORRUPT(error, "a result is for a rule that its route does not have");
    }
    return RECORD_DONE;
}

static void add_side(struct results *results, const struct side_results *side)
{
    for (size_t i = 0; i < side->partial.result_count; i++) {
        const struct rule_result *result = &side->partial.results[i];
        results->rules[result->rule] = *result;
        caveats_add_if(&results->caveats, CAVEAT_RULE_ERROR,
                       text_equal(result->outcome, OUTCOME_ERROR));
    }
    caveats_add_all(&results->caveats, side->partial.caveats);
}

static struct results results_of(const struct side_results *side, struct arena *arena)
{
    const struct route *route = side->route;
    struct results results = {
        .rules = ARENA_ARRAY(arena, struct rule_result, route->rule_count),
        .rule_count = route->rule_count,
        .typologies = ARENA_ARRAY(arena, struct typology_result, route->typology_count),
        .typology_count = route->typology_count,
        .caveats = side->payment.caveats,
    };
    const struct id *accounts = side->payment.accounts;
    caveats_add_if(&results.caveats, CAVEAT_NO_ACCOUNT,
                   !id_is_set(accounts[SIDE_DEBTOR]) || !id_is_set(accounts[SIDE_CREDITOR]));
    add_side(&results, side);
    return results;
}

/* Whether the typology can interdict on these results alone. */
static bool is_urgent(const struct plan_typology *typology, const struct results *results)
{
    if (isnan(typology->interdiction_threshold))
        return false;
    for (size_t i = 0; i < typology->term_count; i++) {
        if (results->rules[typology->terms[i].rule].outcome.size == 0)
            return false;
    }
    return true;
}

static void score(struct stage_context *context, const struct route *route, struct results *results,
                  bool urgent_only)
{
    bool may_interdict = !context->settings->suppress_interdictions;
    int64_t started_ns = clock_steady_ns(context->clock);
    for (size_t i = 0; i < route->typology_count; i++) {
        const struct plan_typology *typology = &route->typologies[i];
        if (!urgent_only || is_urgent(typology, results))
            results->typologies[i] =
                scoring_score(route, typology, results->rules, may_interdict, &context->arena);
    }
    results->blocked =
        may_interdict && results_find_block(route, results->rules) < route->rule_count;
    int64_t elapsed_ns = clock_steady_ns(context->clock) - started_ns;
    for (size_t i = 0; i < route->typology_count; i++)
        results->typologies[i].elapsed_ns = elapsed_ns / (int64_t)route->typology_count;
}

static void interdict(struct stage_context *context, const struct side_results *side,
                      const struct results *results, struct outbox *interdictions)
{
    struct judgement judgement = {&side->payment, side->plan, side->route, results,
                                  clock_now_ms(context->clock)};
    outbox_add_interdictions(interdictions, context, &judgement);
}

void scorer_begin(struct stage_context *context, const struct side_results *first,
                  struct outbox *interdictions)
{
    struct results results = results_of(first, &context->arena);
    score(context, first->route, &results, true);
    interdict(context, first, &results, interdictions);
}

static bool score_and_send(struct stage_context *context, const struct side_results *side,
                           struct results *results, struct error *error)
{
    for (uint32_t i = 0; i < results->rule_count; i++) {
        if (results->rules[i].outcome.size > 0)
            continue;
        results->rules[i] =
            (struct rule_result){i, OUTCOME_ERROR, .reason = TEXT("The rule's result never came")};
        caveats_add_if(&results->caveats, CAVEAT_INCOMPLETE, true);
    }
    score(context, side->route, results, false);
    struct scored_payment scored = {side->partial.payment, *results};
    return stage_forward(context, TOPIC_TYPOLOGY_RESULTS, &side->payment,
                         wire_write_scored_payment(context->wire, &scored), error);
}

bool scorer_complete(struct stage_context *context, const struct side_results *first,
                     const struct side_results *second, struct outbox *interdictions,
                     struct error *error)
{
    struct results results = results_of(first, &context->arena);
    add_side(&results, second);
    if (!score_and_send(context, first, &results, error))
        return false;
    if (caveats_have(results.caveats, CAVEAT_INCOMPLETE))
        return true;

    /* What the first side could settle alone has been sent. */
    const struct route *route = first->route;
    struct results early = results_of(first, &context->arena);
    results.blocked =
        results.blocked && results_find_block(route, early.rules) == route->rule_count;
    for (size_t i = 0; i < results.typology_count; i++) {
        if (results.typologies[i].interdicts && is_urgent(&route->typologies[i], &early))
            results.typologies[i].interdicts = false;
    }
    interdict(context, first, &results, interdictions);
    return true;
}

bool scorer_give_up(struct stage_context *context, const struct side_results *first,
                    struct error *error)
{
    struct results results = results_of(first, &context->arena);
    return score_and_send(context, first, &results, error);
}
