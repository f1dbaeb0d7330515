#include "workers/rules/party_accounts.h"

struct link {
    struct holding holding;
    struct link *next;
};

static struct id entity_of(const struct payment *payment, enum side side)
{
    return party_entity_id(payment->message.tenant, &payment->message.transfer.parties[side]);
}

void holdings_wish(struct holdings *holdings, const struct payment *payment, enum side side)
{
    struct id entity = entity_of(payment, side);
    if (id_is_set(entity))
        *ARRAY_PUSH(&holdings->entities) = entity;
}

static void add_holding(void *context, const struct holding *holding)
{
    struct holdings *holdings = context;
    if (map_get(&holdings->seen, holding_key(holding)))
        return;
    struct link *link = ARENA_NEW(&holdings->arena, struct link);
    *link = (struct link){*holding, map_get(&holdings->by_entity, holding->entity)};
    map_put(&holdings->by_entity, holding->entity, link);
    map_put(&holdings->seen, holding_key(holding), link);
}

bool holdings_load(struct holdings *holdings, struct store *store, struct error *error)
{
    return holdings->entities.count == 0 ||
           STORE(store, visit_holdings, holdings->entities.items, holdings->entities.count,
                 add_holding, holdings, error);
}

int64_t holdings_count(const struct holdings *holdings, const struct payment *payment,
                       enum side side)
{
    struct id entity = entity_of(payment, side);
    if (!id_is_set(entity))
        return 0;
    struct id own = payment->accounts[side];
    int64_t count = id_is_set(own);
    for (const struct link *link = map_get(&holdings->by_entity, entity); link; link = link->next) {
        count += !id_equal(link->holding.account, own) &&
                 moment_compare(link->holding.first, payment_moment(payment)) <= 0;
    }
    return count;
}

void holdings_clear(struct holdings *holdings)
{
    holdings->entities.count = 0;
    map_clear(&holdings->by_entity);
    map_clear(&holdings->seen);
    arena_reset(&holdings->arena);
}

void holdings_fini(struct holdings *holdings)
{
    ARRAY_FINI(&holdings->entities);
    map_fini(&holdings->by_entity);
    map_fini(&holdings->seen);
    arena_fini(&holdings->arena);
}
