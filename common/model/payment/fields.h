/*
 * The one table of a payment's fields. It makes the structs in message.h, the paths that are read
 * from XML and JSON, the names in the flat record and in CSV, the layout on the wire, the output of
 * `doria inspect` and the fields that rules can read. CONTRIBUTING.md shows how to add one.
 *
 * A row is either KEEP, a text that is stored as it was written, or PARSE, a text from which
 * formats/message/facts.c works out something else. Its columns are:
 *
 *     in         where it belongs: message, transfer, debtor, creditor or location
 *     member     its name in that struct; with `in` it makes a constant, as FIELD_debtor_name
 *     flat name  in the flat record and CSV, after "debtor" or "creditor"; "" for none
 *     form       see `enum field_form`
 *     rules      NONE, CURRENT if rules can read it of the judged payment, or PAST if of any
 *     rule name  in declarative rules, after "debtor.", "creditor." or "location."
 *     paths      each below an element, see `enum field_scope`; the first that has a value wins
 *
 * The rows are in the order of the flat record. Within a section, the KEEP rows are also in the
 * order of the Avro schemas.
 */
#pragma once

/* clang-format off */

#define HEADER_FIELDS(KEEP, PARSE, in)                                                             \
    KEEP(in, type, "txTp", UNIQUE, NONE, "", {IN_ROOT, "TxTp"})                                    \
    PARSE(in, header_type, "", IDENTIFIER, NONE, "", {IN_HEADER, "MsgDefIdr"})                     \
    KEEP(in, tenant, "tenant", UNIQUE, NONE, "", {IN_ROOT, "TenantId"})                            \
    KEEP(in, sender, "sender", IDENTIFIER, NONE, "",                                               \
         {IN_BODY, "GrpHdr.InstgAgt.FinInstnId.BICFI"},                                            \
         {IN_BODY, "GrpHdr.InstgAgt.FinInstnId.BIC"},                                              \
         {IN_BODY, "GrpHdr.InstgAgt.FinInstnId.ClrSysMmbId.MmbId"},                                \
         {IN_BODY, "GrpHdr.InstgAgt.FinInstnId.Othr.Id"},                                          \
         {IN_HEADER, "Fr.FIId.FinInstnId.BICFI"},                                                  \
         {IN_HEADER, "Fr.FIId.FinInstnId.BIC"},                                                    \
         {IN_HEADER, "Fr.OrgId.Id.OrgId.AnyBIC"},                                                  \
         {IN_HEADER, "Fr.FIId.FinInstnId.ClrSysMmbId.MmbId"},                                      \
         {IN_HEADER, "Fr.FIId.FinInstnId.Othr.Id"})                                                \
    KEEP(in, message_id, "msgId", IDENTIFIER, NONE, "", {IN_BODY, "GrpHdr.MsgId"})                 \
    PARSE(in, position, "position", IDENTIFIER, NONE, "", NO_PATH)

#define TIME_FIELDS(KEEP, PARSE, in)                                                               \
    KEEP(in, time_text, "creDtTm", TIME, NONE, "", {IN_BODY, "GrpHdr.CreDtTm"})

#define REFERENCE_FIELDS(KEEP, PARSE, in)                                                          \
    KEEP(in, end_to_end_id, "endToEndId", IDENTIFIER, NONE, "",                                    \
         {IN_TRANSACTION, "PmtId.EndToEndId"}, {IN_STATUS, "OrgnlEndToEndId"})                     \
    KEEP(in, uetr, "uetr", IDENTIFIER, NONE, "",                                                   \
         {IN_TRANSACTION, "PmtId.UETR"}, {IN_STATUS, "OrgnlUETR"})                                 \
    KEEP(in, transaction_id, "txId", IDENTIFIER, NONE, "",                                         \
         {IN_TRANSACTION, "PmtId.TxId"}, {IN_STATUS, "OrgnlTxId"})                                 \
    KEEP(in, instruction_id, "instrId", IDENTIFIER, NONE, "",                                      \
         {IN_TRANSACTION, "PmtId.InstrId"}, {IN_STATUS, "OrgnlInstrId"})

/* An AMOUNT's path leads to its currency too, which is the next row. */
#define MONEY_FIELDS(KEEP, PARSE, in)                                                              \
    PARSE(in, settled, "amount", AMOUNT, NONE, "",                                                 \
          {IN_DETAILS, "IntrBkSttlmAmt"}, {IN_RETURN, "RtrdIntrBkSttlmAmt"})                       \
    PARSE(in, currency, "currency", IDENTIFIER, PAST, "currency", NO_PATH)                         \
    PARSE(in, instructed, "instructedAmount", AMOUNT, NONE, "",                                    \
          {IN_DETAILS, "Amt.InstdAmt"}, {IN_DETAILS, "InstdAmt"}, {IN_RETURN, "RtrdInstdAmt"})     \
    PARSE(in, instructed_currency, "instructedCurrency", IDENTIFIER, NONE, "", NO_PATH)            \
    PARSE(in, equivalent, "", AMOUNT, NONE, "", {IN_DETAILS, "Amt.EqvtAmt.Amt"})                   \
    PARSE(in, equivalent_currency, "", IDENTIFIER, NONE, "", NO_PATH)                              \
    KEEP(in, exchange_rate, "exchangeRate", DECIMAL, NONE, "", {IN_DETAILS, "XchgRate"})

/* party.h says how these settle who the party is. `agent` is its bank. */
#define PARTY_FIELDS(KEEP, PARSE, in)                                                              \
    KEEP(in, name, "Name", TEXT, CURRENT, "name",                                                  \
         {IN_PARTY, "Nm"}, {IN_PARTY, "Name"}, {IN_BANK_PARTY, "Nm"})                              \
    KEEP(in, entity, "Id", IDENTIFIER, CURRENT, "id",                                              \
         {IN_PARTY, "Id.PrvtId.Othr.Id"}, {IN_2006_PARTY, "PrvtId.OthrId.Id"},                     \
         {IN_2006_PARTY, "PrvtId.CstmrNb"}, {IN_2006_PARTY, "PrvtId.IdntyCardNb"},                 \
         {IN_2006_PARTY, "PrvtId.PsptNb"}, {IN_2006_PARTY, "PrvtId.SclSctyNb"},                    \
         {IN_2006_PARTY, "PrvtId.TaxIdNb"})                                                        \
    KEEP(in, entity_scheme, "IdScheme", IDENTIFIER, NONE, "",                                      \
         {IN_PARTY, "Id.PrvtId.Othr.SchmeNm.Prtry"}, {IN_PARTY, "Id.PrvtId.Othr.SchmeNm.Cd"},      \
         {IN_2006_PARTY, "PrvtId.OthrId.IdTp"})                                                    \
    PARSE(in, organisation, "", IDENTIFIER, NONE, "",                                              \
          {IN_PARTY, "Id.OrgId.Othr.Id"}, {IN_PARTY, "Id.OrgId.LEI"},                              \
          {IN_PARTY, "Id.OrgId.AnyBIC"}, {IN_PARTY, "Id.OrgId.BICOrBEI"},                          \
          {IN_BANK_PARTY, "BICFI"}, {IN_BANK_PARTY, "BIC"},                                        \
          {IN_BANK_PARTY, "ClrSysMmbId.MmbId"}, {IN_BANK_PARTY, "LEI"},                            \
          {IN_BANK_PARTY, "Othr.Id"},                                                              \
          {IN_2006_PARTY, "OrgId.PrtryId.Id"}, {IN_2006_PARTY, "OrgId.BkPtyId"},                   \
          {IN_2006_PARTY, "OrgId.TaxIdNb"}, {IN_2006_PARTY, "OrgId.BIC"},                          \
          {IN_2006_PARTY, "OrgId.BEI"})                                                            \
    PARSE(in, organisation_scheme, "", IDENTIFIER, NONE, "",                                       \
          {IN_PARTY, "Id.OrgId.Othr.SchmeNm.Prtry"}, {IN_PARTY, "Id.OrgId.Othr.SchmeNm.Cd"},       \
          {IN_BANK_PARTY, "Othr.SchmeNm.Prtry"}, {IN_BANK_PARTY, "Othr.SchmeNm.Cd"})               \
    KEEP(in, birth_date, "BirthDate", DATE, NONE, "",                                              \
         {IN_PARTY, "Id.PrvtId.DtAndPlcOfBirth.BirthDt"})                                          \
    KEEP(in, country, "Country", TEXT, PAST, "country",                                            \
         {IN_PARTY, "PstlAdr.Ctry"}, {IN_PARTY, "CtryOfRes"}, {IN_BANK_PARTY, "PstlAdr.Ctry"})     \
    KEEP(in, account, "Account", IDENTIFIER, CURRENT, "account", {IN_ACCOUNT, "Id.Othr.Id"},       \
         {IN_2006_ACCOUNT, "BBAN"}, {IN_2006_ACCOUNT, "UPIC"}, {IN_2006_ACCOUNT, "PrtryAcct.Id"})  \
    KEEP(in, account_scheme, "AccountScheme", IDENTIFIER, NONE, "",                                \
         {IN_ACCOUNT, "Id.Othr.SchmeNm.Prtry"}, {IN_ACCOUNT, "Id.Othr.SchmeNm.Cd"})                \
    PARSE(in, iban, "", IDENTIFIER, NONE, "", {IN_ACCOUNT, "Id.IBAN"})                             \
    KEEP(in, agent, "Agent", IDENTIFIER, PAST, "bank", NO_PATH)                                    \
    KEEP(in, member_id, "MemberId", IDENTIFIER, NONE, "",                                          \
         {IN_AGENT, "FinInstnId.ClrSysMmbId.MmbId"},                                               \
         {IN_2006_AGENT, "ClrSysMmbId.Id"}, {IN_2006_AGENT, "ClrSysMmbId.Prtry"},                  \
         {IN_2006_AGENT, "CmbndId.ClrSysMmbId.Id"}, {IN_2006_AGENT, "CmbndId.ClrSysMmbId.Prtry"})  \
    KEEP(in, other_agent_id, "", IDENTIFIER, NONE, "", {IN_AGENT, "FinInstnId.Othr.Id"},           \
         {IN_2006_AGENT, "PrtryId.Id"}, {IN_2006_AGENT, "CmbndId.PrtryId.Id"})                     \
    KEEP(in, branch, "Branch", TEXT, NONE, "", {IN_ACCOUNT, "Id.Othr.Issr"})                       \
    KEEP(in, proxy, "Proxy", TEXT, NONE, "", {IN_ACCOUNT, "Prxy.Id"})                              \
    PARSE(in, proxy_scheme, "", TEXT, NONE, "",                                                    \
          {IN_ACCOUNT, "Prxy.Tp.Cd"}, {IN_ACCOUNT, "Prxy.Tp.Prtry"})                               \
    PARSE(in, bic, "", IDENTIFIER, NONE, "",                                                       \
          {IN_AGENT, "FinInstnId.BICFI"}, {IN_AGENT, "FinInstnId.BIC"},                            \
          {IN_2006_AGENT, "CmbndId.BIC"})                                                          \
    PARSE(in, agent_scheme, "AgentScheme", IDENTIFIER, NONE, "", NO_PATH)

#define DETAIL_FIELDS(KEEP, PARSE, in)                                                             \
    KEEP(in, purpose, "purpose", TEXT, PAST, "purpose",                                            \
         {IN_DETAILS, "Purp.Cd"}, {IN_DETAILS, "Purp.Prtry"})                                      \
    KEEP(in, category_purpose, "categoryPurpose", TEXT, PAST, "categoryPurpose",                   \
         {IN_PAYMENT_TYPE, "CtgyPurp.Prtry"}, {IN_PAYMENT_TYPE, "CtgyPurp.Cd"})                    \
    KEEP(in, channel, "channel", TEXT, PAST, "channel", {IN_PAYMENT_TYPE, "ClrChanl"},             \
         {IN_PAYMENT_TYPE, "LclInstrm.Cd"}, {IN_PAYMENT_TYPE, "LclInstrm.Prtry"})                  \
    KEEP(in, description, "description", PROSE, PAST, "description",                               \
         {IN_BODY, "RmtInf.Ustrd"}, {IN_DETAILS, "RmtInf.Ustrd"})                                  \
    PARSE(in, covered_customer, "", TEXT, NONE, "",                                                \
          {IN_TRANSACTION, "UndrlygCstmrCdtTrf.Dbtr.Nm"},                                          \
          {IN_TRANSACTION, "UndrlygCstmrCdtTrf.DbtrAcct.Id.IBAN"},                                 \
          {IN_TRANSACTION, "UndrlygCstmrCdtTrf.DbtrAcct.Id.Othr.Id"},                              \
          {IN_TRANSACTION, "UndrlygCstmrCdtTrf.Cdtr.Nm"},                                          \
          {IN_TRANSACTION, "UndrlygCstmrCdtTrf.CdtrAcct.Id.IBAN"},                                 \
          {IN_TRANSACTION, "UndrlygCstmrCdtTrf.CdtrAcct.Id.Othr.Id"})

#define LOCATION_FIELDS(KEEP, PARSE, in)                                                           \
    KEEP(in, latitude, "latitude", DECIMAL, NONE, "", {IN_LOCATION, "Lat"})                        \
    KEEP(in, longitude, "longitude", DECIMAL, NONE, "", {IN_LOCATION, "Long"})                     \
    KEEP(in, city, "city", TEXT, PAST, "city", {IN_LOCATION, "City"})                              \
    KEEP(in, region, "region", TEXT, PAST, "region", {IN_LOCATION, "Region"})                      \
    KEEP(in, country, "country", TEXT, PAST, "country", {IN_LOCATION, "Country"})

#define STATUS_FIELDS(KEEP, PARSE, in)                                                             \
    KEEP(in, status, "status", IDENTIFIER, NONE, "",                                               \
         {IN_STATUS, "TxSts"}, {IN_GROUP_STATUS, "GrpSts"})

/* The message that made the transfer. Only a status has to say which that was. */
#define ORIGINAL_FIELDS(KEEP, PARSE, in)                                                           \
    KEEP(in, message_id, "originalMsgId", IDENTIFIER, NONE, "",                                    \
         {IN_STATUS, "OrgnlGrpInf.OrgnlMsgId"}, {IN_GROUP_STATUS, "OrgnlMsgId"})                   \
    KEEP(in, time_text, "", TIME, NONE, "", NO_PATH)

#define ALL_FIELDS(KEEP, PARSE)             \
    HEADER_FIELDS(KEEP, PARSE, message)     \
    TIME_FIELDS(KEEP, PARSE, message)       \
    REFERENCE_FIELDS(KEEP, PARSE, transfer) \
    MONEY_FIELDS(KEEP, PARSE, transfer)     \
    PARTY_FIELDS(KEEP, PARSE, debtor)       \
    PARTY_FIELDS(KEEP, PARSE, creditor)     \
    DETAIL_FIELDS(KEEP, PARSE, transfer)    \
    LOCATION_FIELDS(KEEP, PARSE, location)  \
    STATUS_FIELDS(KEEP, PARSE, message)     \
    ORIGINAL_FIELDS(KEEP, PARSE, transfer)

/* clang-format on */

/* For the kind of row that a use of the table has no interest in. */
#define SKIP_FIELD(...)
