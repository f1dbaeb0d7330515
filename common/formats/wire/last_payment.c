#include "common/formats/wire/last_payment.h"

struct move {
    uintptr_t from;
    const char *to;
};

static inline void move_text(struct text *text, struct move move)
{
    if (text->size > 0)
        text->data = move.to + ((uintptr_t)text->data - move.from);
}

static inline void move_party(struct party *party, struct move move)
{
    move_text(&party->name, move);
    move_text(&party->entity, move);
    move_text(&party->entity_scheme, move);
    move_text(&party->birth_date, move);
    move_text(&party->country, move);
    move_text(&party->account, move);
    move_text(&party->account_scheme, move);
    move_text(&party->agent, move);
}

static void move_transfer(struct transfer *transfer, struct move move)
{
    move_text(&transfer->message_id, move);
    move_text(&transfer->time_text, move);
    move_text(&transfer->end_to_end_id, move);
    move_text(&transfer->uetr, move);
    move_text(&transfer->transaction_id, move);
    move_text(&transfer->instruction_id, move);
    move_text(&transfer->instructed.currency, move);
    move_text(&transfer->settled.currency, move);
    move_text(&transfer->exchange_rate, move);
    move_party(&transfer->parties[SIDE_DEBTOR], move);
    move_party(&transfer->parties[SIDE_CREDITOR], move);
    move_text(&transfer->purpose, move);
    move_text(&transfer->category_purpose, move);
    move_text(&transfer->channel, move);
    move_text(&transfer->description, move);
    move_text(&transfer->location.latitude, move);
    move_text(&transfer->location.longitude, move);
    move_text(&transfer->location.city, move);
    move_text(&transfer->location.region, move);
    move_text(&transfer->location.country, move);
}

static void move_payment(struct payment *payment, struct move move)
{
    struct message *message = &payment->message;
    move_text(&message->type, move);
    move_text(&message->tenant, move);
    move_text(&message->sender, move);
    move_text(&message->message_id, move);
    move_text(&message->time_text, move);
    move_text(&message->status, move);
    move_transfer(&message->transfer, move);
    move_text(&payment->traceparent, move);
}

void last_payment_keep(struct last_payment *last, struct text bytes, const struct payment *payment)
{
    last->bytes.size = 0;
    buffer_add(&last->bytes, bytes);
    last->address = (uintptr_t)bytes.data;
    last->payment = *payment;
}

bool last_payment_recall(const struct last_payment *last, struct text bytes,
                         struct payment *payment)
{
    if (bytes.size == 0 || !text_equal(bytes, buffer_text(&last->bytes)))
        return false;
    *payment = last->payment;
    move_payment(payment, (struct move){last->address, bytes.data});
    return true;
}

void last_payment_fini(struct last_payment *last)
{
    buffer_fini(&last->bytes);
}
