#include "common/model/payment/message.h"

#include <endian.h>

enum message_family message_family(const struct message *message)
{
    enum message_family family;
    return family_of_type(message->type, &family) && family_kind(family) == message->kind
               ? family
               : (enum message_family)message->kind;
}

struct text message_type(const struct message *message)
{
    return text_or(message->type, family_default_type(message_family(message)));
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

bool tenant_check(struct text tenant, struct error *error)
{
    if (tenant.size == 0 || tenant.size > TENANT_BYTES_MAX || !text_is_utf8(tenant))
        return FAIL(error, "a tenant is 1 to %d bytes of UTF-8", TENANT_BYTES_MAX);
    return true;
}
