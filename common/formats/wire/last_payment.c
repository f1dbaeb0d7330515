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

static void move_payment(struct payment *payment, struct move move)
{
    struct message *message = &payment->message;
#define X(in, member, ...) move_text(&message->MEMBER_OF(in, member), move);
    ALL_FIELDS(X, SKIP_FIELD)
#undef X
    move_text(&message->transfer.instructed.currency, move);
    move_text(&message->transfer.settled.currency, move);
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
