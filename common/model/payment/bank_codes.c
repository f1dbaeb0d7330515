#include "common/model/payment/bank_codes.h"

#include "common/base/memory.h"

#include <ctype.h>

enum {
    IBAN_BYTES_MIN = 15,
    IBAN_BYTES_MAX = 34,
    IBAN_PREFIX_BYTES = 4, /* the country and the check digits */
    IBAN_MODULUS = 97,
    BIC_LETTERS = 6,
    BIC_BYTES_WITH_BRANCH = 11,
};

/* Each country and the length of its IBANs (ISO 13616). */
static const char iban_lengths[] =
    "AD24 AE23 AL28 AT20 AZ28 BA20 BE16 BG22 BH22 BI27 BR29 BY28 CH21 CR22 CY28 CZ24 DE22 DJ27 "
    "DK18 DO28 EE20 EG29 ES24 FI18 FK18 FO18 FR27 GB22 GE22 GI23 GL18 GR27 GT28 HN28 HR21 HU28 "
    "IE22 IL23 IQ23 IS26 IT27 JO30 KW30 KZ20 LB28 LC32 LI21 LT20 LU20 LV21 LY25 MC27 MD24 ME22 "
    "MK19 MN20 MR27 MT31 MU30 NI28 NL18 NO15 OM23 PK24 PL28 PS29 PT25 QA29 RO24 RS22 RU33 SA24 "
    "SC31 SD18 SE24 SI19 SK24 SM27 SO23 ST25 SV28 TL23 TN24 TR26 UA29 VA22 VG24 XK20 YE30";

bool has_iban_form(struct text folded)
{
    if (folded.size < IBAN_BYTES_MIN || folded.size > IBAN_BYTES_MAX)
        return false;
    for (size_t i = 0; i < folded.size; i++) {
        unsigned char c = (unsigned char)folded.data[i];
        if (!(i < 2 ? isalpha(c) : isalnum(c)))
            return false;
    }
    return true;
}

bool is_iban(struct text text)
{
    /* Most account numbers start with a digit, and need no more than this. */
    if (text.size < IBAN_BYTES_MIN || isdigit((unsigned char)text.data[0]))
        return false;
    char iban[BANK_CODE_BYTES_MAX];
    size_t size = iban_fold(text, iban).size;
    if (!has_iban_form((struct text){iban, size}))
        return false;
    char entry[] = {iban[0], iban[1], (char)('0' + size / 10), (char)('0' + size % 10), '\0'};
    if (!strstr(iban_lengths, entry))
        return false;
    int remainder = 0;
    for (size_t i = 0; i < size; i++) {
        char c = iban[(i + IBAN_PREFIX_BYTES) % size];
        remainder = c <= '9' ? remainder * 10 + c - '0' : remainder * 100 + c - 'A' + 10;
        remainder %= IBAN_MODULUS;
    }
    return remainder == 1;
}

bool is_bic(struct text text)
{
    if (text.size != BIC_BYTES_WITHOUT_BRANCH && text.size != BIC_BYTES_WITH_BRANCH)
        return false;
    for (size_t i = 0; i < text.size; i++) {
        unsigned char c = (unsigned char)text.data[i];
        if (!isupper(c) && (i < BIC_LETTERS || !isdigit(c)))
            return false;
    }
    return true;
}

bool is_placeholder(struct text text)
{
    static const char *const placeholders[] = {"NOTPROVIDED", "NULL", "\\N", "N/A", "NaN"};
    if (text.size == 0 || ((text.data[0] | ' ') != 'n' && text.data[0] != '\\'))
        return false;
    for (size_t i = 0; i < COUNT_OF(placeholders); i++) {
        if (text_equal_ignoring_case(text, text_of(placeholders[i])))
            return true;
    }
    return false;
}

struct text iban_fold(struct text iban, char folded[BANK_CODE_BYTES_MAX])
{
    size_t size = 0;
    while (iban.size > 0 && size < BANK_CODE_BYTES_MAX) {
        size_t space = text_space_size(iban);
        if (space == 0)
            folded[size++] = (char)toupper((unsigned char)iban.data[0]);
        iban = text_from(iban, MAX(space, 1));
    }
    return (struct text){folded, size};
}

struct text bic_fold(struct text bic, char folded[BANK_CODE_BYTES_MAX])
{
    bic = iban_fold(bic, folded);
    if (text_is(text_from(bic, BIC_BYTES_WITHOUT_BRANCH), "XXX"))
        bic.size = BIC_BYTES_WITHOUT_BRANCH;
    return bic;
}

struct text bic_without_branch(struct text bic)
{
    if (bic.size == BIC_BYTES_WITH_BRANCH)
        bic.size = BIC_BYTES_WITHOUT_BRANCH;
    return bic;
}
