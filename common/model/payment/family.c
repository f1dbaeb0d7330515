#include "common/model/payment/family.h"

enum {
    NAME_BYTES = sizeof "pacs.008" - 1
};

static const struct {
    char default_type[sizeof "pacs.008.001.10"];
    enum message_kind kind;
    const char *root;
    const char *transaction;
} families[MESSAGE_FAMILIES] = {
    [FAMILY_CREDIT_TRANSFER] = {"pacs.008.001.10", MESSAGE_TRANSFER, "FIToFICstmrCdtTrf",
                                "CdtTrfTxInf"},
    [FAMILY_STATUS_REPORT] = {"pacs.002.001.12", MESSAGE_STATUS, "FIToFIPmtSts", "TxInfAndSts"},
    [FAMILY_QUOTE_REQUEST] = {"pain.001.001.11", MESSAGE_QUOTE_REQUEST, "CstmrCdtTrfInitn",
                              "CdtTrfTxInf"},
    [FAMILY_QUOTE_RESPONSE] = {"pain.013.001.09", MESSAGE_QUOTE_RESPONSE, "CdtrPmtActvtnReq",
                               "CdtTrfTxInf"},
    [FAMILY_RETURN] = {"pacs.004.001.11", MESSAGE_STATUS, "PmtRtr", "TxInf"},
    [FAMILY_DIRECT_DEBIT] = {"pacs.003.001.09", MESSAGE_TRANSFER, "FIToFICstmrDrctDbt",
                             "DrctDbtTxInf"},
    [FAMILY_BANK_TRANSFER] = {"pacs.009.001.10", MESSAGE_TRANSFER, "FICdtTrf", "CdtTrfTxInf"},
};

enum message_kind family_kind(enum message_family family)
{
    return families[family].kind;
}

struct text family_name(enum message_family family)
{
    return (struct text){families[family].default_type, NAME_BYTES};
}

struct text family_default_type(enum message_family family)
{
    return (struct text){families[family].default_type, sizeof families[family].default_type - 1};
}

const char *family_root_element(enum message_family family)
{
    return families[family].root;
}

const char *family_transaction_element(enum message_family family)
{
    return families[family].transaction;
}

bool family_of_type(struct text type, enum message_family *family)
{
    if (type.size > NAME_BYTES && type.data[NAME_BYTES] != '.')
        return false;
    for (enum message_family each = 0; (int)each < MESSAGE_FAMILIES; each++) {
        if (text_starts_with(type, family_name(each))) {
            *family = each;
            return true;
        }
    }
    return false;
}
