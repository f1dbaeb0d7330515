#include "workers/gateway/routes/subject.h"

#include "common/model/payment/bank_codes.h"

struct subject subject_of(struct text tenant, struct condition_subject named)
{
    if (named.is_account && named.scheme.size == 0 && is_iban(named.id))
        named.scheme = TEXT("IBAN"); /* as in a message */
    struct subject subject = {.named = named, .id_count = 1};
    struct party party = subject_as_party(&named);
    if (!named.is_account) {
        subject.ids[0] = party_entity_id(tenant, &party);
        return subject;
    }
    party_settle(&party, (struct party_alternatives){0});
    subject.ids[0] = party_account_id(tenant, &party);

    /* A message can say that it is a BIC although it is not in capitals, and a call cannot. */
    char folded[BANK_CODE_BYTES_MAX];
    if (!party.agent_is_bic && is_bic(bic_fold(party.agent, folded))) {
        party.agent_is_bic = true;
        subject.ids[subject.id_count++] = party_account_id(tenant, &party);
    }
    return subject;
}

struct subject subject_in_query(struct query *query, struct text tenant, bool is_account)
{
    struct condition_subject named = {.is_account = is_account};
    named.id = query_required(query, "id");
    named.scheme = query_given(query, "schmenm");
    if (is_account) {
        named.member_id = query_given(query, "agt");
        named.branch = query_text(query, "issr");
    }
    return subject_of(tenant, named);
}

bool subject_is_named(const struct subject *subject, struct condition_subject named)
{
    struct party party = subject_as_party(&subject->named);
    if (party.branch.size == 0)
        named.branch = party.branch;
    return named.is_account == subject->named.is_account &&
           subject_match(&named, &party) == MATCH_CERTAIN;
}
