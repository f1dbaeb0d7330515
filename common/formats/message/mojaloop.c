#include "common/formats/message/mojaloop.h"

#include <ctype.h>

enum {
    ULID_BYTES = 26,
    UUID_BYTES = 36,
};

static bool is_ulid_or_uuid(struct text id)
{
    bool is_uuid = id.size == UUID_BYTES;
    for (size_t i = 0; i < id.size; i++) {
        unsigned char c = (unsigned char)id.data[i];
        if (!(is_uuid ? isxdigit(c) || c == '-' : isalnum(c)))
            return false;
    }
    /* A ULID begins with its date, which has a 0 first until the year 3084. */
    return is_uuid || (id.size == ULID_BYTES && id.data[0] == '0');
}

/* A hub that does not know the party names its provider there, which is not one account. */
static bool is_customer(const struct party *party)
{
    return party->entity.size > 0 && party->agent.size > 0 &&
           !text_equal(party->entity, party->agent) &&
           !text_equal(party->entity, party->member_id) &&
           !text_equal(party->entity, party->other_agent_id);
}

void mojaloop_complete(struct transfer *transfer)
{
    for (struct party *party = transfer->parties; party < transfer->parties + SIDES; party++) {
        if (party->account.size > 0 || !is_customer(party))
            continue;
        party->account = party->entity;
        party->account_scheme = party->entity_scheme;
        party_settle(party, (struct party_alternatives){0});
    }
    if (transfer->uetr.size == 0 && is_ulid_or_uuid(transfer->transaction_id))
        transfer->uetr = transfer->transaction_id;
}
