/* The texts of a transfer that rules read by name. */
#pragma once

#include "common/model/payment/message.h"

/* Those up to the description are also kept of past payments. */
#define FIELDS(X)                                                                           \
    X(FIELD_CURRENCY, "currency", transfer_money(transfer)->currency)                       \
    X(FIELD_PURPOSE, "purpose", text_or(transfer->purpose, transfer->category_purpose))     \
    X(FIELD_CATEGORY_PURPOSE, "categoryPurpose", transfer->category_purpose)                \
    X(FIELD_CHANNEL, "channel", transfer->channel)                                          \
    X(FIELD_DEBTOR_COUNTRY, "debtor.country", transfer->parties[SIDE_DEBTOR].country)       \
    X(FIELD_CREDITOR_COUNTRY, "creditor.country", transfer->parties[SIDE_CREDITOR].country) \
    X(FIELD_DEBTOR_BANK, "debtor.bank", transfer->parties[SIDE_DEBTOR].agent)               \
    X(FIELD_CREDITOR_BANK, "creditor.bank", transfer->parties[SIDE_CREDITOR].agent)         \
    X(FIELD_LOCATION_COUNTRY, "location.country", transfer->location.country)               \
    X(FIELD_LOCATION_REGION, "location.region", transfer->location.region)                  \
    X(FIELD_LOCATION_CITY, "location.city", transfer->location.city)                        \
    X(FIELD_DESCRIPTION, "description", transfer->description)                              \
    X(FIELD_DEBTOR_NAME, "debtor.name", transfer->parties[SIDE_DEBTOR].name)                \
    X(FIELD_CREDITOR_NAME, "creditor.name", transfer->parties[SIDE_CREDITOR].name)          \
    X(FIELD_DEBTOR_ID, "debtor.id", transfer->parties[SIDE_DEBTOR].entity)                  \
    X(FIELD_CREDITOR_ID, "creditor.id", transfer->parties[SIDE_CREDITOR].entity)            \
    X(FIELD_DEBTOR_ACCOUNT, "debtor.account", transfer->parties[SIDE_DEBTOR].account)       \
    X(FIELD_CREDITOR_ACCOUNT, "creditor.account", transfer->parties[SIDE_CREDITOR].account)

enum field {
#define X(constant, name, value) constant,
    FIELDS(X)
#undef X
};
enum {
    FIELDS_KEPT = FIELD_DESCRIPTION + 1,
    FIELD_COUNT = FIELD_CREDITOR_ACCOUNT + 1,
};

const char *field_name(enum field field);
struct text field_of(const struct transfer *transfer, enum field field);
