#include "common/traffic/untidy.h"

#include "common/base/memory.h"

#include <inttypes.h>

enum {
    PLACEHOLDER_EVERY = 60, /* parties */
    IBAN_EVERY = 4,         /* accounts */
    IBAN_GROUP = 4,         /* characters */
};

struct maker {
    struct untidy_payment *payment;
    struct untidy_source source;
    struct random *random;
    struct arena *arena;
};

static bool one_in(struct maker *maker, int64_t n)
{
    return random_one_in(maker->random, n);
}

static struct transfer *transfer_of(struct maker *maker)
{
    return &maker->payment->messages[0].transfer;
}

/* A German one, with valid check digits: "DE00" counts as 131400. */
static struct text iban_of(struct maker *maker, uint64_t number)
{
    static const struct text spaces[] = {{"", 0}, {" ", 1}, {"\xC2\xA0", 2}};
    uint64_t digits = number % UINT64_C(1000000000000000000);
    struct text plain =
        arena_format(maker->arena, "%s%02" PRIu64 "%018" PRIu64, one_in(maker, 4) ? "de" : "DE",
                     98 - (digits % 97 * 1000000 + 131400) % 97, digits);
    struct text space = spaces[random_between(maker->random, 0, COUNT_OF(spaces) - 1)];
    struct text iban = text_clip(plain, IBAN_GROUP);
    for (size_t start = IBAN_GROUP; start < plain.size; start += IBAN_GROUP)
        iban =
            ARENA_JOIN(maker->arena, iban, space, text_clip(text_from(plain, start), IBAN_GROUP));
    return iban;
}

/* Except for a placeholder, an account stays one account however it is written. */
static void respell(struct maker *maker, struct party *party)
{
    uint64_t number = hash_text(party->account, 0);
    if (one_in(maker, PLACEHOLDER_EVERY)) {
        party->account = one_in(maker, 2) ? TEXT("NOTPROVIDED") : TEXT("N/A");
    } else if (party->account.size > 0 && number % IBAN_EVERY == 0) {
        party->account = iban_of(maker, number);
        party->account_scheme = TEXT("IBAN");
    } else if (party->agent.size > 0 && one_in(maker, 3)) {
        party->member_id = party->agent;
        party->agent = TEXT("RIMBIDJA");
        party->agent_is_bic = true;
    }
}

static struct text new_uetr(struct maker *maker)
{
    uint64_t high = random_next(maker->random), low = random_next(maker->random);
    struct id id = {(high & ~UINT64_C(0xF000)) | 0x4000, low >> 2 | UINT64_C(1) << 63};
    return id_format(id, ARENA_ARRAY(maker->arena, char, ID_STRING_SIZE));
}

static struct message *add_message(struct maker *maker)
{
    struct untidy_payment *payment = maker->payment;
    ASSERT(payment->count < UNTIDY_MESSAGES_MAX);
    struct message *message = &payment->messages[payment->count++];
    *message = payment->messages[0];
    message->message_id =
        arena_format(maker->arena, "%.*s-%zu", TEXT_ARG(message->message_id), payment->count);
    return message;
}

static struct message *add_status(struct maker *maker, struct text code)
{
    const struct transfer *transfer = transfer_of(maker);
    struct message *status = add_message(maker);
    status->kind = MESSAGE_STATUS;
    status->type = family_default_type(FAMILY_STATUS_REPORT);
    status->status = code;
    status->transfer = (struct transfer){
        .message_id = maker->payment->messages[0].message_id,
        .end_to_end_id = transfer->end_to_end_id,
        .uetr = transfer->uetr,
        .transaction_id = transfer->transaction_id,
    };
    return status;
}

static struct message *conclude(struct maker *maker)
{
    return add_status(maker, maker->source.status);
}

static void go_through_pending(struct maker *maker)
{
    add_status(maker, one_in(maker, 2) ? TEXT("PDNG") : TEXT("RCVD"));
    if (!one_in(maker, 4))
        conclude(maker);
}

static void report_pending_late(struct maker *maker)
{
    conclude(maker);
    add_status(maker, TEXT("PDNG"));
}

static void send_back(struct maker *maker)
{
    add_status(maker, TEXT("ACCC"));
    struct message *back = add_status(maker, TEXT(""));
    back->type = family_default_type(FAMILY_RETURN);
    back->transfer.settled = transfer_of(maker)->settled;
    if (one_in(maker, 2))
        back->transfer.settled.amount.digits = (back->transfer.settled.amount.digits + 1) / 2;
}

static void retry(struct maker *maker)
{
    transfer_of(maker)->uetr = new_uetr(maker);
    struct text message_id = add_message(maker)->message_id;
    conclude(maker)->transfer.message_id = message_id;
    maker->payment->needs_order = true;
}

static void conclude_as_group(struct maker *maker)
{
    struct message *status = conclude(maker);
    status->is_group_status = true;
    status->transfer = (struct transfer){.message_id = status->transfer.message_id};
}

/* Now and then the status has nothing else to go by, which can make its join a guess. */
static void share_reference(struct maker *maker)
{
    transfer_of(maker)->end_to_end_id = maker->source.shared_reference;
    if (one_in(maker, 3))
        transfer_of(maker)->uetr = new_uetr(maker);
    struct message *status = conclude(maker);
    if (one_in(maker, 3))
        status->transfer.message_id = TEXT("");
    maker->payment->needs_order = true;
}

static void give_no_reference(struct maker *maker)
{
    struct transfer *transfer = transfer_of(maker);
    transfer->transaction_id = transfer->end_to_end_id;
    transfer->end_to_end_id = TEXT("NOTPROVIDED");
    conclude(maker);
}

void untidy_payment_make(struct untidy_payment *payment, struct untidy_source source,
                         struct random *random, struct arena *arena)
{
    static void (*const courses[])(struct maker *) = {
        go_through_pending, report_pending_late, send_back,        retry,
        conclude_as_group,  share_reference,     give_no_reference};
    struct maker maker = {payment, source, random, arena};
    *payment = (struct untidy_payment){.messages = {*source.transfer}, .count = 1};
    for (size_t side = 0; side < SIDES; side++)
        respell(&maker, &transfer_of(&maker)->parties[side]);
    if (one_in(&maker, 2))
        conclude(&maker);
    else
        courses[random_between(random, 0, COUNT_OF(courses) - 1)](&maker);
}
