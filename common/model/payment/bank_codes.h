/* Recognises IBANs and BICs where a message does not say that they are. */
#pragma once

#include "common/base/text.h"

/* Of its country's length and with the right check digits, in any case, with or without spaces. */
bool is_iban(struct text text);

/* 8 or 11 capitals and digits, of which the first 6 are capitals. */
bool is_bic(struct text text);
