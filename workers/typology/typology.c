#include "workers/typology/typology.h"

#include "common/base/map.h"
#include "common/runtime/deferral.h"
#include "common/runtime/store.h"
#include "workers/typology/scorer.h"

#include <sys/queue.h>

enum {
    REVIEW_INTERVAL_MS = 1000,
    REVIEW_PARTIALS_MAX = 5000, /* in one question to the store */
};

/* One side's results, with a copy of their record. */
struct open_partial {
    struct id id;
    enum side side;
    struct origin origin;
    int64_t opened_ms; /* on its partition's clock */
    TAILQ_ENTRY(open_partial) by_offset;
    size_t size;
    char record[];
};

/* One partition of rule-results. */
struct partition_state {
    int32_t number;
    TAILQ_HEAD(, open_partial) open;
    size_t open_bytes;
    struct deferral deferral;
    /* Runs only while reading is up to date, so that no outage or backlog meets a deadline. */
    int64_t clock_ms;
    int64_t surveyed_end;
};

struct typology {
    struct stage_context *context;
    ARRAY(struct partition_state) partitions;
    struct map open;       /* by partition and payment */
    struct map used_ahead; /* records that completed a pair while their partition was deferring */
    ARRAY(struct open_partial *) closed; /* the outbox may point into them */
    struct outbox interdictions;
    int64_t review_due_ms;
};

static void *start(struct stage_context *context, struct checkpoints assigned, struct error *error)
{
    (void)error;
    struct typology *typology = NEW(struct typology);
    typology->context = context;
    typology->review_due_ms = clock_steady_ms(context->clock) + REVIEW_INTERVAL_MS;
    ARRAY_RESERVE(&typology->partitions, assigned.count);
    for (size_t i = 0; i < assigned.count; i++) {
        struct partition_state *partition = ARRAY_PUSH(&typology->partitions);
        *partition = (struct partition_state){.number = assigned.items[i].partition,
                                              .surveyed_end = INT64_MAX};
        TAILQ_INIT(&partition->open);
    }
    return typology;
}

static void free_closed(struct typology *typology)
{
    while (typology->closed.count > 0)
        free(typology->closed.items[--typology->closed.count]);
}

static void stop(void *state)
{
    struct typology *typology = state;
    metrics_set(typology->context->metrics, SERIES(METRIC_OPEN_PARTIALS, {0}), 0);
    free_closed(typology);
    map_free_values(&typology->open);
    map_fini(&typology->open);
    map_fini(&typology->used_ahead);
    outbox_fini(&typology->interdictions);
    ARRAY_FINI(&typology->closed);
    ARRAY_FINI(&typology->partitions);
    free(typology);
}

static struct partition_state *partition_of(const struct typology *typology, int32_t number)
{
    ARRAY_EACH (partition, &typology->partitions) {
        if (partition->number == number)
            return partition;
    }
    UNREACHABLE();
}

static size_t partition_bytes_max(const struct typology *typology)
{
    return typology->context->settings->waiting_bytes / typology->partitions.count;
}

static struct id key_of(struct id payment, int32_t partition)
{
    return (struct id){payment.high, payment.low + (uint64_t)partition};
}

static void open_partial(struct typology *typology, struct partition_state *partition,
                         const struct record *record, const struct side_results *side)
{
    struct open_partial *partial = memory_resize(NULL, 1, sizeof *partial + record->value.size);
    *partial = (struct open_partial){side->payment.id, side->partial.side, record->origin,
                                     partition->clock_ms, .size = record->value.size};
    memcpy(partial->record, record->value.data, partial->size);
    TAILQ_INSERT_TAIL(&partition->open, partial, by_offset);
    partition->open_bytes += sizeof *partial + partial->size;
    map_put(&typology->open, key_of(partial->id, partition->number), partial);
}

static void close_partial(struct typology *typology, struct partition_state *partition,
                          struct open_partial *partial)
{
    TAILQ_REMOVE(&partition->open, partial, by_offset);
    partition->open_bytes -= sizeof *partial + partial->size;
    map_remove(&typology->open, key_of(partial->id, partition->number));
    *ARRAY_PUSH(&typology->closed) = partial;
}

static bool reread(struct typology *typology, const struct open_partial *partial,
                   struct side_results *side, struct error *error)
{
    struct text bytes = {partial->record, partial->size};
    return scorer_read(typology->context, bytes, side, error) == RECORD_DONE;
}

static enum record_result receive(struct typology *typology, const struct record *record,
                                  struct error *error)
{
    struct stage_context *context = typology->context;
    struct partition_state *partition = partition_of(typology, record->origin.partition);
    struct id place = {(uint64_t)record->origin.partition, (uint64_t)record->origin.offset};
    deferral_see(&partition->deferral);
    if (map_get(&typology->used_ahead, place)) {
        if (partition->deferral.state == DEFERRAL_NONE)
            map_remove(&typology->used_ahead, place);
        return RECORD_DONE;
    }
    struct side_results side, first;
    enum record_result result = scorer_read(context, record->value, &side, error);
    if (result != RECORD_DONE)
        return result;

    struct open_partial *partial =
        map_get(&typology->open, key_of(side.payment.id, partition->number));
    if (!partial) {
        if (deferral_admits(&partition->deferral, record->origin,
                            partition->open_bytes <= partition_bytes_max(typology))) {
            open_partial(typology, partition, record, &side);
            scorer_begin(context, &side, &typology->interdictions);
        }
        return RECORD_DONE;
    }
    if (partial->side == side.partial.side)
        return RECORD_DONE;
    if (!reread(typology, partial, &first, error))
        return RECORD_FAILED;
    if (first.route != side.route)
        return CORRUPT(error, "the two sides of a payment name different plans");
    close_partial(typology, partition, partial);
    if (partition->deferral.state != DEFERRAL_NONE)
        map_put(&typology->used_ahead, place, typology);
    return scorer_complete(context, &first, &side, &typology->interdictions, error) ? RECORD_DONE
                                                                                    : RECORD_FAILED;
}

/* Of some partials from `*next` on, closes the ghosts and the overdue. */
static bool review_some(struct typology *typology, struct partition_state *partition,
                        struct open_partial **next, struct error *error)
{
    struct stage_context *context = typology->context;
    struct open_partial **partials =
        ARENA_ARRAY(&context->arena, struct open_partial *, REVIEW_PARTIALS_MAX);
    struct id *ids = ARENA_ARRAY(&context->arena, struct id, REVIEW_PARTIALS_MAX);
    bool *evaluated = ARENA_ARRAY(&context->arena, bool, REVIEW_PARTIALS_MAX);
    size_t count = 0;
    for (; *next && count < REVIEW_PARTIALS_MAX; *next = TAILQ_NEXT(*next, by_offset)) {
        partials[count] = *next;
        ids[count++] = (*next)->id;
    }
    if (!STORE(context->store, find_evaluated, ids, count, evaluated, error))
        return false;

    for (size_t i = 0; i < count; i++) {
        bool is_overdue =
            partition->clock_ms - partials[i]->opened_ms > context->settings->deadline_ms;
        if (!evaluated[i] && !is_overdue)
            continue;
        close_partial(typology, partition, partials[i]);
        struct side_results side;
        if (!evaluated[i] &&
            !(reread(typology, partials[i], &side, error) && scorer_give_up(context, &side, error)))
            return false;
    }
    return true;
}

static bool review(struct typology *typology, struct error *error)
{
    struct stage_context *context = typology->context;
    if (clock_steady_ms(context->clock) < typology->review_due_ms)
        return true;
    struct survey survey = {0};
    bool has_survey =
        typology->open.count > 0 && LOG(context->log, survey, &survey, &context->arena);
    ARRAY_EACH (partition, &typology->partitions) {
        if (has_survey) {
            const struct survey_partition *surveyed = &survey.partitions[partition->number];
            if (surveyed->position >= MIN(partition->surveyed_end, surveyed->end))
                partition->clock_ms += REVIEW_INTERVAL_MS;
            partition->surveyed_end = surveyed->end;
        }
        for (struct open_partial *next = TAILQ_FIRST(&partition->open); next;) {
            if (!review_some(typology, partition, &next, error))
                return false;
        }
    }
    typology->review_due_ms = clock_steady_ms(context->clock) + REVIEW_INTERVAL_MS;
    return true;
}

static bool step(void *state, const struct batch *batch, struct error *error)
{
    struct typology *typology = state;
    struct stage_context *context = typology->context;
    for (size_t i = 0; i < batch->count; i++) {
        const struct record *record = &batch->records[i];
        if (!stage_skip_if_corrupt(context, record, receive(typology, record, error), error))
            return false;
    }
    bool ok = outbox_send(&typology->interdictions, context, error) && review(typology, error);
    free_closed(typology);
    ARRAY_EACH (partition, &typology->partitions) {
        if (partition->open_bytes <= partition_bytes_max(typology) / 2)
            ok = ok && deferral_go_back(&partition->deferral, context->log, error);
    }
    metrics_set(context->metrics, SERIES(METRIC_OPEN_PARTIALS, {0}), (int64_t)typology->open.count);
    return ok;
}

static void hold_back(const void *state, struct checkpoint *checkpoint)
{
    const struct partition_state *partition = partition_of(state, checkpoint->partition);
    if (!TAILQ_EMPTY(&partition->open))
        checkpoint->offset = MIN(checkpoint->offset, TAILQ_FIRST(&partition->open)->origin.offset);
    deferral_hold_back(&partition->deferral, checkpoint);
}

const struct stage_type typology_stage = {
    .role = "typology",
    .input = TOPIC_RULE_RESULTS,
    .pace = {150, 40},
    .start = start,
    .step = step,
    .stop = stop,
    .hold_back = hold_back,
};
