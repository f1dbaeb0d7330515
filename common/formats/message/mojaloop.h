/* What Mojaloop's form of ISO 20022 means by the members that it has. */
#pragma once

#include "common/model/payment/message.h"

/*
 * A party with no account gets its own ID at its provider as one. The ID of the transfer, which
 * Mojaloop puts in TxId and keeps unique, becomes the UETR if there is none.
 */
void mojaloop_complete(struct transfer *transfer);
