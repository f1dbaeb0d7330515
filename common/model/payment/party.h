/* A debtor or a creditor, and who it is taken to be. */
#pragma once

#include "common/base/id.h"
#include "common/model/payment/fields.h"

struct party {
#define X(in, member, ...) struct text member;
    PARTY_FIELDS(X, SKIP_FIELD, debtor)
#undef X
    bool agent_is_bic;
};

/* What a message says of a party that has no place of its own in the struct. */
struct party_alternatives {
    struct text organisation;
    struct text organisation_scheme;
    struct text iban;
    struct text proxy_scheme;
    struct text bic;
};

/*
 * Settles a party as it was written, and is safe to repeat. Placeholders such as NOTPROVIDED are
 * dropped. Then `entity` is the person's ID, else the organisation's. `account` is the IBAN, whose
 * scheme is "IBAN", else the other ID, else the proxy. `agent` is the BIC, else the clearing member
 * ID, else the bank's other ID, and those two members keep only what `agent` does not say.
 */
void party_settle(struct party *party, struct party_alternatives alternatives);

/* Of a settled party. Both are stored, and are the zero ID if it has none. */
struct id party_account_id(struct text tenant, const struct party *party);
struct id party_entity_id(struct text tenant, const struct party *party);
