/* How much of a payment a pacs.004 takes back. */
#pragma once

#include "common/model/payment/message.h"

/*
 * In the currency of transfer_money(paid), from the amounts that the return states. A return that
 * states none takes back all. False if it states them only in currencies that the transfer lacks.
 */
MUST_USE bool payment_return_amount(const struct transfer *paid, const struct transfer *stated,
                                    struct amount *returned);
