/*
 * What Doria reads from one transaction of a message, whatever its syntax. All texts are borrowed,
 * trimmed UTF-8 without NUL, and empty where the message has nothing.
 */
#pragma once

#include "common/base/id.h"
#include "common/model/payment/amount.h"
#include "common/model/payment/family.h"
#include "common/model/payment/party.h"

#define DEFAULT_TENANT TEXT("DEFAULT")

enum {
    MESSAGE_BYTES_MAX = 16 * 1024 * 1024,
    MESSAGE_DEPTH_MAX = 64,
    MESSAGE_TRANSACTIONS_MAX = 20000,
    MESSAGE_FIELD_BYTES_MAX = 256, /* a longer identifier is refused, longer free text is cut */
    MESSAGE_DESCRIPTION_BYTES_MAX = 1024,
    TENANT_BYTES_MAX = 64,
};

enum side {
    SIDE_DEBTOR,
    SIDE_CREDITOR,
};
enum {
    SIDES = 2
};

struct money {
    struct amount amount;
    struct text currency; /* upper case; empty if there is no amount */
};

/* The texts in these structs are the KEEP rows of fields.h, each as it was written. */
#define X(in, member, ...) struct text member;

struct location {
    LOCATION_FIELDS(X, SKIP_FIELD, location)
};

/* The movement of money that a message orders, proposes or reports on. */
struct transfer {
    ORIGINAL_FIELDS(X, SKIP_FIELD, transfer)
    int64_t time_ms;
    REFERENCE_FIELDS(X, SKIP_FIELD, transfer)
    struct money instructed;
    struct money settled;
    MONEY_FIELDS(X, SKIP_FIELD, transfer)
    struct party parties[SIDES];
    DETAIL_FIELDS(X, SKIP_FIELD, transfer)
    struct location location;
};

struct message {
    enum message_kind kind;
    HEADER_FIELDS(X, SKIP_FIELD, message)
    int32_t position; /* among the message's transactions, from 0 */
    TIME_FIELDS(X, SKIP_FIELD, message)
    int64_t time_ms;
    uint64_t digest; /* of the content, whatever its layout: tells a resend from a conflict */
    STATUS_FIELDS(X, SKIP_FIELD, message)
    bool is_group_status;   /* it concludes every transfer of the original message */
    struct amount returned; /* by a return that is joined, in the currency of transfer_money() */

    /*
     * A status as read has only what it says of its transfer here, with OrgnlMsgId as
     * `message_id` and, in a return, the amounts that come back. Ingest replaces that with the
     * transfer itself.
     */
    struct transfer transfer;
};

#undef X

/* Where a row's text lies in a message: `message->MEMBER_OF(debtor, name)`. */
#define MEMBER_OF(in, member) MEMBER_OF_##in(member)
#define MEMBER_OF_message(member) member
#define MEMBER_OF_transfer(member) transfer.member
#define MEMBER_OF_debtor(member) transfer.parties[SIDE_DEBTOR].member
#define MEMBER_OF_creditor(member) transfer.parties[SIDE_CREDITOR].member
#define MEMBER_OF_location(member) transfer.location.member

/* By its type; without one, the usual family of its kind. */
enum message_family message_family(const struct message *message);

static inline bool message_is_return(const struct message *message)
{
    return message->kind == MESSAGE_STATUS && message_family(message) == FAMILY_RETURN;
}

/* The type that it names, or else the default of its family. */
struct text message_type(const struct message *message);

/*
 * The identity: tenant, sender, MsgId and position. Its high half depends on tenant and MsgId
 * alone, so one index also finds a message by what people and statuses know it by.
 */
struct id message_identity(const struct message *message);
uint64_t message_identity_prefix(struct text tenant, struct text message_id);

/* The key of its record on ingress, which puts a status on the partition of its transfer. */
struct text message_ingress_key(const struct message *message);

/* The instructed amount, else the settled one. */
const struct money *transfer_money(const struct transfer *transfer);

MUST_USE bool tenant_check(struct text tenant, struct error *error);
