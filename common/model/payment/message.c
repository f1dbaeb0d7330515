#include "common/model/payment/message.h"

#include <ctype.h>
#include <endian.h>

enum {
    KIND_NAME_BYTES = sizeof "pacs.008" - 1,
    BIC_BYTES_WITHOUT_BRANCH = 8,
};

struct text message_kind_default_type(enum message_kind kind)
{
    static const char types[MESSAGE_KINDS][sizeof "pacs.008.001.10"] = {
        [MESSAGE_TRANSFER] = "pacs.008.001.10",
        [MESSAGE_STATUS] = "pacs.002.001.12",
        [MESSAGE_QUOTE_REQUEST] = "pain.001.001.11",
        [MESSAGE_QUOTE_RESPONSE] = "pain.013.001.09",
    };
    return (struct text){types[kind], sizeof types[kind] - 1};
}

struct text message_kind_name(enum message_kind kind)
{
    return (struct text){message_kind_default_type(kind).data, KIND_NAME_BYTES};
}

struct text message_type(const struct message *message)
{
    return text_or(message->type, message_kind_default_type(message->kind));
}

bool message_kind_of_type(struct text type, enum message_kind *kind)
{
    if (type.size > KIND_NAME_BYTES && type.data[KIND_NAME_BYTES] != '.')
        return false;
    for (enum message_kind each = 0; (int)each < MESSAGE_KINDS; each++) {
        if (text_starts_with(type, message_kind_name(each))) {
            *kind = each;
            return true;
        }
    }
    return false;
}

/* The fixed bits here and in message_identity() make the ID a valid UUID, of version 8. */
uint64_t message_identity_prefix(struct text tenant, struct text message_id)
{
    return (ID_OF(TEXT("message"), tenant, message_id).high & ~UINT64_C(0xF000)) | 0x8000;
}

struct id message_identity(const struct message *message)
{
    uint32_t position = htobe32((uint32_t)message->position);
    struct id whole = ID_OF(message->tenant, message->message_id, message->sender,
                            {(const char *)&position, sizeof position});
    return (struct id){message_identity_prefix(message->tenant, message->message_id),
                       whole.low >> 2 | UINT64_C(1) << 63};
}

struct text message_ingress_key(const struct message *message)
{
    const struct transfer *transfer = &message->transfer;
    return text_or(text_or(transfer->end_to_end_id, transfer->uetr), transfer->message_id);
}

const struct money *transfer_money(const struct transfer *transfer)
{
    return transfer->instructed.currency.size > 0 ? &transfer->instructed : &transfer->settled;
}

/* Upper case and without spaces, as IBANs and BICs are compared. */
static struct text fold(struct text text, char folded[MESSAGE_FIELD_BYTES_MAX])
{
    size_t size = 0;
    for (size_t i = 0; i < text.size && size < MESSAGE_FIELD_BYTES_MAX; i++) {
        if (text.data[i] != ' ')
            folded[size++] = (char)toupper((unsigned char)text.data[i]);
    }
    return (struct text){folded, size};
}

struct id party_account_id(struct text tenant, const struct party *party)
{
    char folded[MESSAGE_FIELD_BYTES_MAX];
    if (party->account.size == 0)
        return (struct id){0};
    if (text_equal_ignoring_case(party->account_scheme, TEXT("IBAN")))
        return ID_OF(TEXT("iban"), tenant, fold(party->account, folded));

    struct text agent = party->agent;
    if (party->agent_is_bic) {
        agent = fold(agent, folded);
        if (text_is(text_from(agent, BIC_BYTES_WITHOUT_BRANCH), "XXX"))
            agent.size = BIC_BYTES_WITHOUT_BRANCH;
    }
    return ID_OF(TEXT("account"), tenant, party->account, party->account_scheme, agent);
}

struct id party_entity_id(struct text tenant, const struct party *party)
{
    if (party->entity.size == 0)
        return (struct id){0};
    return ID_OF(TEXT("entity"), tenant, party->entity, party->entity_scheme);
}

bool tenant_check(struct text tenant, struct error *error)
{
    if (tenant.size == 0 || tenant.size > TENANT_BYTES_MAX || !text_is_utf8(tenant))
        return FAIL(error, "a tenant is 1 to %d bytes of UTF-8", TENANT_BYTES_MAX);
    return true;
}
