#include "workers/rules/party_accounts.h"

struct link {
    struct party_account party_account;
    struct link *next;
};

static struct id entity_of(const struct payment *payment, enum side side)
{
    return party_entity_id(payment->message.tenant, &payment->message.transfer.parties[side]);
}

void party_accounts_request(struct party_accounts *party_accounts, const struct payment *payment,
                            enum side side)
{
    struct id entity = entity_of(payment, side);
    if (id_is_set(entity))
        *ARRAY_PUSH(&party_accounts->entities) = entity;
}

static void add_party_account(void *context, const struct party_account *party_account)
{
    struct party_accounts *party_accounts = context;
    if (map_get(&party_accounts->seen, party_account_key(party_account)))
        return;
    struct link *link = ARENA_NEW(&party_accounts->arena, struct link);
    *link =
        (struct link){*party_account, map_get(&party_accounts->by_entity, party_account->entity)};
    map_put(&party_accounts->by_entity, party_account->entity, link);
    map_put(&party_accounts->seen, party_account_key(party_account), link);
}

bool party_accounts_load(struct party_accounts *party_accounts, struct store *store,
                         struct error *error)
{
    return party_accounts->entities.count == 0 ||
           STORE(store, visit_party_accounts, party_accounts->entities.items,
                 party_accounts->entities.count, add_party_account, party_accounts, error);
}

int64_t party_accounts_count(const struct party_accounts *party_accounts,
                             const struct payment *payment, enum side side)
{
    struct id entity = entity_of(payment, side);
    if (!id_is_set(entity))
        return 0;
    struct id own = payment->accounts[side];
    int64_t count = id_is_set(own);
    for (const struct link *link = map_get(&party_accounts->by_entity, entity); link;
         link = link->next) {
        count += !id_equal(link->party_account.account, own) &&
                 moment_compare(link->party_account.first, payment_moment(payment)) <= 0;
    }
    return count;
}

void party_accounts_clear(struct party_accounts *party_accounts)
{
    party_accounts->entities.count = 0;
    map_clear(&party_accounts->by_entity);
    map_clear(&party_accounts->seen);
    arena_reset(&party_accounts->arena);
}

void party_accounts_fini(struct party_accounts *party_accounts)
{
    ARRAY_FINI(&party_accounts->entities);
    map_fini(&party_accounts->by_entity);
    map_fini(&party_accounts->seen);
    arena_fini(&party_accounts->arena);
}
