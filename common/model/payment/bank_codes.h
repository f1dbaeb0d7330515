/* IBANs, BICs, and the words that stand where there is no ID, however they are written. */
#pragma once

#include "common/base/text.h"

enum {
    BANK_CODE_BYTES_MAX = 256, /* of a folded one; the rest is dropped */
    BIC_BYTES_WITHOUT_BRANCH = 8,
};

/* Of a known country and length, with the right check digits. Ignores case and any spaces. */
bool is_iban(struct text text);
/* Eight or eleven characters, in capitals. */
bool is_bic(struct text text);
/* NOTPROVIDED, NULL, \N, N/A or NaN, in any letter case. */
bool is_placeholder(struct text text);

/* As they are compared: in capitals and without spaces. Both return a view of `folded`. */
struct text iban_fold(struct text iban, char folded[BANK_CODE_BYTES_MAX]);
/* The head office's branch code, XXX, is dropped too. */
struct text bic_fold(struct text bic, char folded[BANK_CODE_BYTES_MAX]);
