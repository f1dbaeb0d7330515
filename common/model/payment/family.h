/* The ISO 20022 messages that Doria reads, whatever their version, and the part that each plays. */
#pragma once

#include "common/base/text.h"

/* The part that a message plays in a payment. Stored, and no schema lets it gain a member. */
enum message_kind {
    MESSAGE_TRANSFER,
    MESSAGE_STATUS, /* joined to its transfer, as a return is too */
    MESSAGE_QUOTE_REQUEST,
    MESSAGE_QUOTE_RESPONSE,
};
enum {
    MESSAGE_KINDS = MESSAGE_QUOTE_RESPONSE + 1
};

/* What maps route and conditions name. The first four are the usual ones of each kind. */
enum message_family {
    FAMILY_CREDIT_TRANSFER = MESSAGE_TRANSFER,      /* pacs.008 */
    FAMILY_STATUS_REPORT = MESSAGE_STATUS,          /* pacs.002 */
    FAMILY_QUOTE_REQUEST = MESSAGE_QUOTE_REQUEST,   /* pain.001 */
    FAMILY_QUOTE_RESPONSE = MESSAGE_QUOTE_RESPONSE, /* pain.013 */
    FAMILY_RETURN,                                  /* pacs.004 */
    FAMILY_DIRECT_DEBIT,                            /* pacs.003 */
    FAMILY_BANK_TRANSFER,                           /* pacs.009 */
};
enum {
    MESSAGE_FAMILIES = FAMILY_BANK_TRANSFER + 1
};

/* For "is not ..." */
#define FAMILY_NAMES "pacs.008, pacs.002, pacs.003, pacs.004, pacs.009, pain.001 or pain.013"

enum message_kind family_kind(enum message_family family);
/* pacs.008 and so on. */
struct text family_name(enum message_family family);
/* The version that a message is taken to be if it names none: Tazama's, where it has one. */
struct text family_default_type(enum message_family family);
/* The names that Doria writes, such as FIToFICstmrCdtTrf and CdtTrfTxInf. It reads others too. */
const char *family_root_element(enum message_family family);
const char *family_transaction_element(enum message_family family);
/* Takes pacs.008 with or without a version. Leaves `family` if it returns false. */
bool family_of_type(struct text type, enum message_family *family);
