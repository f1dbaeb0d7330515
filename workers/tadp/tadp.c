#include "workers/tadp/tadp.h"

#include "common/formats/wire/wire.h"
#include "common/runtime/outbox.h"
#include "common/runtime/store.h"

struct verdict {
    struct origin origin;
    struct scored_payment scored;
    struct payment payment;
    struct judgement judgement;
    struct evaluation evaluation;
};

struct tadp {
    struct stage_context *context;
    ARRAY(struct verdict *) verdicts;
    ARRAY(struct evaluation_row) rows; /* one for each verdict */
    struct outbox outbox;
};

static void *start(struct stage_context *context, struct checkpoints assigned, struct error *error)
{
    (void)assigned, (void)error;
    struct tadp *tadp = NEW(struct tadp);
    tadp->context = context;
    return tadp;
}

static void stop(void *state)
{
    struct tadp *tadp = state;
    ARRAY_FINI(&tadp->verdicts);
    ARRAY_FINI(&tadp->rows);
    outbox_fini(&tadp->outbox);
    free(tadp);
}

static enum record_result decide(struct tadp *tadp, const struct record *record, int64_t now_ms,
                                 struct error *error)
{
    struct stage_context *context = tadp->context;
    struct arena *arena = &context->arena;
    struct verdict *verdict = ARENA_NEW(arena, struct verdict);
    if (!wire_read_scored_payment(context->wire, record->value, &verdict->scored, arena, error) ||
        !wire_read_payment(context->wire, verdict->scored.payment, &verdict->payment, arena, error))
        return RECORD_CORRUPT;
    struct judgement *judgement = &verdict->judgement;
    *judgement = (struct judgement){&verdict->payment, .results = &verdict->scored.results,
                                    .decided_ms = now_ms};
    enum record_result result = stage_find_route(context, judgement, error);
    if (result != RECORD_DONE)
        return result;
    if (!results_fit(judgement->results, judgement->route))
        return CORRUPT(error, "the results do not fit their route");

    verdict->origin = record->origin;
    verdict->evaluation = evaluation_of(judgement, arena);
    *ARRAY_PUSH(&tadp->verdicts) = verdict;
    *ARRAY_PUSH(&tadp->rows) = (struct evaluation_row){
        .evaluation = &verdict->evaluation,
        .route = (size_t)(judgement->route - judgement->plan->routes),
        .record = record->value,
        .results = judgement->results,
        .origin = record->origin,
        .decided_ms = now_ms,
    };
    return RECORD_DONE;
}

static void count(struct metrics *metrics, const struct evaluation *evaluation)
{
    metrics_add(metrics, SERIES(METRIC_EVALUATIONS, text_of(decision_name(evaluation->decision))),
                1);
    metrics_add(metrics, SERIES(METRIC_FLAGGED, TEXT("incomplete")),
                caveats_have(evaluation->caveats, CAVEAT_INCOMPLETE));
    metrics_add(metrics, SERIES(METRIC_FLAGGED, TEXT("partial_history")),
                caveats_have(evaluation->caveats, CAVEAT_PARTIAL_HISTORY));
    for (enum caveat caveat = 0; evaluation->caveats.bits >> caveat != 0; caveat++) {
        if (caveats_have(evaluation->caveats, caveat))
            metrics_add(metrics, SERIES(METRIC_CAVEATS, text_of(caveat_name(caveat))), 1);
    }
    for (size_t i = 0; i < evaluation->rule_count; i++) {
        const struct evaluated_rule *rule = &evaluation->rules[i];
        metrics_add(metrics, SERIES(METRIC_RULE_OUTCOMES, rule->id, rule->outcome), 1);
    }
    for (size_t i = 0; i < evaluation->typology_count; i++) {
        const struct evaluated_typology *typology = &evaluation->typologies[i];
        bool is_shadow_alert = typology->is_shadow && typology->result.review;
        const char *decision =
            is_shadow_alert ? "SHADOW" : decision_name(typology_decision(typology));
        metrics_add(metrics, SERIES(METRIC_TYPOLOGY_DECISIONS, typology->cfg, text_of(decision)),
                    1);
        if (typology->result.error.size > 0)
            metrics_add(metrics, SERIES(METRIC_TYPOLOGY_ERRORS, typology->cfg), 1);
    }
}

static void publish(struct tadp *tadp, const struct verdict *verdict)
{
    struct stage_context *context = tadp->context;
    outbox_add_evaluation(&tadp->outbox, context, &verdict->evaluation, verdict->payment.document);
    if (caveats_have(verdict->evaluation.caveats, CAVEAT_INCOMPLETE))
        outbox_add_interdictions(&tadp->outbox, context, &verdict->judgement);
    if (context->metrics)
        count(context->metrics, &verdict->evaluation);
}

static bool step(void *state, const struct batch *batch, struct error *error)
{
    struct tadp *tadp = state;
    struct stage_context *context = tadp->context;
    int64_t started_ns = clock_steady_ns(context->clock), now_ms = clock_now_ms(context->clock);
    tadp->verdicts.count = tadp->rows.count = 0;
    for (size_t i = 0; i < batch->count; i++) {
        const struct record *record = &batch->records[i];
        if (!stage_skip_if_corrupt(context, record, decide(tadp, record, now_ms, error), error))
            return false;
    }
    size_t total = tadp->rows.count;
    if (total == 0)
        return true;
    if (!STORE(context->store, add_evaluations, tadp->rows.items, total, error))
        return false;

    int64_t share_ns = (clock_steady_ns(context->clock) - started_ns) / (int64_t)total;
    for (size_t i = 0; i < total; i++) {
        const struct evaluation_row *first = &tadp->rows.items[i];
        struct verdict *verdict = tadp->verdicts.items[i];
        verdict->evaluation.decided_ms = first->decided_ms;
        verdict->evaluation.deciding_ns = share_ns;
        if (origin_equal(first->origin, verdict->origin))
            publish(tadp, verdict);
    }
    return outbox_send(&tadp->outbox, context, error);
}

const struct stage_type tadp_stage = {
    .role = "tadp",
    .input = TOPIC_TYPOLOGY_RESULTS,
    .is_transactional = true,
    .pace = {200, 240},
    .start = start,
    .step = step,
    .stop = stop,
};
