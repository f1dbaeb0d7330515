#include "workers/gateway/routes/subject.h"

#include "common/model/payment/bank_codes.h"

struct subject subject_of(struct text tenant, struct condition_subject named)
{
    if (named.is_account && named.scheme.size == 0 && is_iban(named.id))
        named.scheme = TEXT("IBAN"); /* as in a message */
    struct subject subject = {.named = named};
    subject.id_count = condition_subject_ids(tenant, &named, subject.ids);
    return subject;
}

struct subject subject_in_query(struct query *query, struct text tenant, bool is_account)
{
    struct condition_subject named = {.is_account = is_account};
    named.id = query_required(query, "id");
    named.scheme = query_given(query, "schmenm");
    if (is_account)
        named.member_id = query_given(query, "agt");
    return subject_of(tenant, named);
}
