/* IBANs, BICs, and the words that stand where there is no ID, however they are written. */
#pragma once

#include "common/base/text.h"

enum {
    BANK_CODE_BYTES_MAX = 256, /* of a folded one; the rest is dropped */
    BIC_BYTES_WITHOUT_BRANCH = 8,
};

/* Of a known country and length, with the right check digits. Ignores case and any spaces. */
bool is_iban(struct text text);
/* Whether a folded text is laid out as an IBAN is, even if its check digits are wrong. */
bool has_iban_form(struct text folded);
/* Eight or eleven characters, in capitals. */
bool is_bic(struct text text);
/* NOTPROVIDED, NULL, \N, N/A or NaN, in any letter case. */
bool is_placeholder(struct text text);

static inline struct text unless_placeholder(struct text id)
{
    return is_placeholder(id) ? (struct text){0} : id;
}

/* As they are compared: in capitals and without spaces. Both return a view of `folded`. */
struct text iban_fold(struct text iban, char folded[BANK_CODE_BYTES_MAX]);
/* The head office's branch code, XXX, is dropped too. */
struct text bic_fold(struct text bic, char folded[BANK_CODE_BYTES_MAX]);
/* Of a folded BIC: the part that names the whole bank. Anything else is returned as it is. */
struct text bic_without_branch(struct text bic);
