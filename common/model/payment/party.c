#include "common/model/payment/party.h"

#include "common/base/memory.h"
#include "common/model/payment/bank_codes.h"

static void settle_entity(struct party *party, struct party_alternatives alternatives)
{
    party->entity = unless_placeholder(party->entity);
    if (party->entity.size > 0)
        return;
    party->entity = unless_placeholder(alternatives.organisation);
    party->entity_scheme = alternatives.organisation_scheme;
}

/* Not every syntax has a place for an IBAN, yet all must name an account alike. */
static void settle_account(struct party *party, struct party_alternatives alternatives)
{
    struct text iban = unless_placeholder(alternatives.iban);
    party->account = unless_placeholder(party->account);
    party->account_scheme = unless_placeholder(party->account_scheme);
    party->branch = unless_placeholder(party->branch);
    party->proxy = unless_placeholder(party->proxy);
    if (iban.size == 0 && party->account.size == 0 && party->proxy.size > 0) {
        party->account = party->proxy;
        party->account_scheme = unless_placeholder(alternatives.proxy_scheme);
        party->branch = (struct text){0};
    }
    if (iban.size > 0 || (party->account_scheme.size == 0 && is_iban(party->account))) {
        party->account = text_or(iban, party->account);
        party->account_scheme = TEXT("IBAN");
    }
}

static void settle_agent(struct party *party, struct party_alternatives alternatives)
{
    struct text bic = unless_placeholder(alternatives.bic);
    party->member_id = unless_placeholder(party->member_id);
    party->other_agent_id = unless_placeholder(party->other_agent_id);
    party->agent = text_or(text_or(bic, unless_placeholder(party->agent)),
                           text_or(party->member_id, party->other_agent_id));
    party->agent_is_bic =
        party->agent.size > 0 && (party->agent_is_bic || bic.size > 0 || is_bic(party->agent));
    if (text_equal(party->member_id, party->agent))
        party->member_id = (struct text){0};
    if (text_equal(party->other_agent_id, party->agent))
        party->other_agent_id = (struct text){0};
}

void party_settle(struct party *party, struct party_alternatives alternatives)
{
    settle_entity(party, alternatives);
    settle_account(party, alternatives);
    settle_agent(party, alternatives);
}

/* The clearing member ID tells apart the branches that share a BIC, so it comes first. */
static struct text bank_of(const struct party *party, char folded[BANK_CODE_BYTES_MAX])
{
    struct text bank = text_or(party->member_id, party->agent);
    bool names_bic = party->member_id.size > 0 ? is_bic(bank) : party->agent_is_bic;
    return names_bic ? bic_fold(bank, folded) : bank;
}

struct id party_account_id(struct text tenant, const struct party *party)
{
    char folded[BANK_CODE_BYTES_MAX];
    if (party->account.size == 0)
        return (struct id){0};
    if (text_equal_ignoring_case(party->account_scheme, TEXT("IBAN")))
        return ID_OF(TEXT("iban"), tenant, iban_fold(party->account, folded));

    const struct text parts[] = {TEXT("account"),        tenant,
                                 party->account,         party->account_scheme,
                                 bank_of(party, folded), party->branch};
    return id_of(parts, COUNT_OF(parts) - (party->branch.size == 0));
}

struct id party_entity_id(struct text tenant, const struct party *party)
{
    if (party->entity.size == 0)
        return (struct id){0};
    return ID_OF(TEXT("entity"), tenant, party->entity, party->entity_scheme);
}
