/*
 * The payment that was last decoded. The two sides of a payment carry the same bytes and tend to be
 * read one after the other, and comparing them costs a fraction of decoding. Zeroed, it has none.
 */
#pragma once

#include "common/base/buffer.h"
#include "common/model/payment/payment.h"

struct last_payment {
    struct buffer bytes;
    uintptr_t address;      /* where the bytes were, which may be gone */
    struct payment payment; /* its texts point there */
};

/* The payment's texts must point into `bytes`. */
void last_payment_keep(struct last_payment *last, struct text bytes, const struct payment *payment);
/* False unless these are the same bytes. The payment's texts point into them. */
bool last_payment_recall(const struct last_payment *last, struct text bytes,
                         struct payment *payment);
void last_payment_fini(struct last_payment *last);
