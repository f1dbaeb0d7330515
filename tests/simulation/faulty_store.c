#include "tests/simulation/faulty.h"

struct faulty_store {
    struct store store;
    struct store *inner;
    struct fault_hook hook;
};

static struct faulty_store *faulty_of(struct store *store)
{
    return (struct faulty_store *)store;
}

static bool spared(struct store *store, struct error *error)
{
    const struct fault_hook *hook = &faulty_of(store)->hook;
    return hook->spares(hook->context) || STRUCK(error);
}

/* A failure after the effect is an outcome that the worker never learns. */
#define RISK(method, ...)                                                                  \
    (spared(store, error) && STORE(faulty_of(store)->inner, method, __VA_ARGS__, error) && \
     spared(store, error))

static bool visit_active_plans(struct store *store, plan_visitor *visit, void *context,
                               struct error *error)
{
    return RISK(visit_active_plans, visit, context);
}

static bool find_bundle(struct store *store, int64_t plan_id, struct text *bundle,
                        struct arena *arena, struct error *error)
{
    return RISK(find_bundle, plan_id, bundle, arena);
}

static bool visit_condition_keys(struct store *store, int64_t after_revision,
                                 condition_visitor *visit, void *context, struct error *error)
{
    return RISK(visit_condition_keys, after_revision, visit, context);
}

static bool visit_conditions(struct store *store, const struct texts *keys,
                             condition_visitor *visit, void *context, struct error *error)
{
    return RISK(visit_conditions, keys, visit, context);
}

static bool find_messages(struct store *store, const struct message_search *search,
                          struct texts *found, struct revisions *revisions, struct arena *arena,
                          struct error *error)
{
    return RISK(find_messages, search, found, revisions, arena);
}

static enum admit_result admit(struct store *store, const struct admission_rows *rows,
                               struct error *error)
{
    if (!spared(store, error))
        return ADMIT_FAILED;
    enum admit_result result = STORE(faulty_of(store)->inner, admit, rows, error);
    /* A statement that is repeated after a lost answer meets its own rows. */
    if (result == ADMIT_DONE && random_one_in(faulty_of(store)->hook.random, 30))
        result = STORE(faulty_of(store)->inner, admit, rows, error);
    return spared(store, error) ? result : ADMIT_FAILED;
}

static bool find_waiting(struct store *store, const struct waiting_search *search,
                         struct texts *found, bool *any_wait, struct arena *arena,
                         struct error *error)
{
    return RISK(find_waiting, search, found, any_wait, arena);
}

static bool remove_waiting(struct store *store, const struct waiting_place *places, size_t count,
                           struct error *error)
{
    return RISK(remove_waiting, places, count);
}

static bool exchange_progress(struct store *store, const struct progress_report *own,
                              struct progress_report *others, struct arena *arena,
                              struct error *error)
{
    return RISK(exchange_progress, own, others, arena);
}

static bool settle_identities(struct store *store, bool *have_moved, struct error *error)
{
    return STORE(faulty_of(store)->inner, settle_identities, have_moved, error);
}

static bool visit_history(struct store *store, const struct history_request *requests, size_t count,
                          history_visitor *visit, void *context, struct error *error)
{
    return RISK(visit_history, requests, count, visit, context);
}

static bool visit_party_accounts(struct store *store, const struct id *entities, size_t count,
                                 party_account_visitor *visit, void *context, struct error *error)
{
    return RISK(visit_party_accounts, entities, count, visit, context);
}

static bool find_blocks(struct store *store, struct document_block *blocks, size_t count,
                        struct arena *arena, struct error *error)
{
    return RISK(find_blocks, blocks, count, arena);
}

static bool find_evaluated(struct store *store, const struct id *ids, size_t count, bool *evaluated,
                           struct error *error)
{
    return RISK(find_evaluated, ids, count, evaluated);
}

static bool add_evaluations(struct store *store, struct evaluation_row *rows, size_t count,
                            struct error *error)
{
    if (faulty_of(store)->hook.sabotage != SABOTAGE_FIRST_COPY)
        return RISK(add_evaluations, rows, count);
    struct evaluation_row *copies =
        memcpy(NEW_ARRAY(struct evaluation_row, count), rows, count * sizeof *rows);
    bool ok = RISK(add_evaluations, copies, count);
    free(copies);
    return ok;
}

static void free_store(struct store *store)
{
    free(store);
}

struct store *faulty_store_new(struct store *inner, const struct fault_hook *hook)
{
    static const struct store_methods methods = {
        .visit_active_plans = visit_active_plans,
        .find_bundle = find_bundle,
        .visit_condition_keys = visit_condition_keys,
        .visit_conditions = visit_conditions,
        .find_messages = find_messages,
        .admit = admit,
        .find_waiting = find_waiting,
        .remove_waiting = remove_waiting,
        .exchange_progress = exchange_progress,
        .settle_identities = settle_identities,
        .visit_history = visit_history,
        .visit_party_accounts = visit_party_accounts,
        .find_blocks = find_blocks,
        .find_evaluated = find_evaluated,
        .add_evaluations = add_evaluations,
        .free = free_store,
    };
    struct faulty_store *faulty = NEW(struct faulty_store);
    *faulty = (struct faulty_store){{&methods}, inner, *hook};
    return &faulty->store;
}
